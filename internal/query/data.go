package query

import (
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
)

// The limits on a file of data.
const (
	maxRows  = 500_000
	maxCells = 5_000_000
)

// dataReader gathers the rows of a script.
type dataReader struct {
	*script
	schema   *Schema
	db       Database
	offsets  [][]int // of each row
	rows     int
	cells    int
	order    dateOrder
	defaults map[*Column]Value
	counters map[*sequence]int64 // the number that each gave last
	highest  map[*sequence]int64 // that a row brought itself
	reset    bool                // setval was called: every sequence goes on from its column's highest number
	formulas int                 // how many values the parser had to read
}

// ParseData reads the rows that a script's INSERT and COPY statements add, and passes over its definitions.
// It checks types and NOT NULL, but not keys or CHECKs, so rows may come in any order. Every error is an *Error.
func ParseData(schema *Schema, text string) (Database, error) {
	r, err := readData(schema, text)
	if err != nil {
		return nil, err
	}
	return r.db, nil
}

// RowOffset is where in the text ParseData found a row, or 0 if it found no such row.
func RowOffset(schema *Schema, text string, table *Table, row int) int {
	r, err := readData(schema, text)
	if err != nil || row < 0 || row >= len(r.offsets[table.Index]) {
		return 0
	}
	return r.offsets[table.Index][row]
}

func readData(schema *Schema, text string) (*dataReader, error) {
	r := &dataReader{
		schema: schema, db: make(Database, len(schema.Tables)), offsets: make([][]int, len(schema.Tables)),
		defaults: map[*Column]Value{}, counters: map[*sequence]int64{}, highest: map[*sequence]int64{},
	}
	return r, readScript(text, schema.Dialect, r.read, func() {})
}

func (r *dataReader) read(s *script, st statement) {
	r.script = s
	switch c := st.cursor; {
	case c.acceptAny("insert", "replace"):
		r.insert(c)
	case c.accept("copy"):
		r.copy(c, st.rows)
	case c.accept("delete", "from"), c.accept("truncate"), c.accept("drop", "table"):
		r.clear(c)
	case c.sees("create", "alter", "drop"):
		if c.find(c.rest(), "trigger", "rule", "function", "procedure", "event") == c.end && c.locateWords("insert", "into") >= 0 {
			c.i++
			c.passRest()
		}
	case c.sees("update"):
		panic(invalid(CodeData, c.here(), "UPDATE is not run: put the final values in the INSERT, since rows may come in any order"))
	case c.sees("do", "call"): // the schema's reader has warned of it
	default:
		if order, set := c.dateOrder(); set {
			r.order = order
		}
		r.reset = r.reset || c.locateWords("setval") >= 0
		c.passIdle()
	}
}

// clear accepts the statements with which a script empties its tables before it fills them.
func (r *dataReader) clear(c *cursor) {
	c.passRest()
	c.accept("table")
	c.accept("if", "exists")
	c.accept("only")
	for _, part := range c.split(c.rest()) {
		if table := r.schema.tables[c.over(part).objectName().name]; table != nil && r.db[table.Index] != nil {
			panic(invalid(CodeData, c.span(0, 0), "%s is not run, and %s has rows by now: leave those rows out instead", strings.ToUpper(c.word(0)), table.SQLName))
		}
	}
}

// destination is the table that a statement fills, and the columns that it gives.
type destination struct {
	*Table
	columns []int
	listed  bool
}

func (r *dataReader) destination(c *cursor) destination {
	n := c.objectName()
	d := destination{Table: r.schema.tables[n.name]}
	if d.Table == nil {
		d.Table = r.schema.partitions[n.name]
	}
	if d.Table == nil {
		panic(invalid(CodeData, n.span, "there is no table %s", n.spelled))
	}
	if d.listed = c.sees("(") && !c.is(c.i+1, "select"); d.listed && !c.accept("(", ")") {
		span := c.here()
		d.columns = d.indexes(c.columnList(), span)
	}
	return d
}

// implicitColumns are those that a statement without a list gives.
func (t *Table) implicitColumns(withGenerated bool) []int {
	var columns []int
	for i, column := range t.Columns {
		if withGenerated || !column.fill.generated {
			columns = append(columns, i)
		}
	}
	return columns
}

func (r *dataReader) insert(c *cursor) {
	for c.acceptAny("ignore", "delayed", "low_priority", "high_priority", "or", "replace") {
	}
	if c.accept("into"); r.sqlite && isSQLiteTable(c.name(c.i)) {
		return
	}
	d := r.destination(c)
	if c.accept("overriding", "system", "value"); c.accept("default", "values") {
		r.add(destination{Table: d.Table}, c.here(), nil)
		return
	}
	if c.sees("select", "with", "set", "(") {
		panic(unsupported(c.here(), "an INSERT without VALUES"))
	}
	if !c.accept("value") {
		c.expect("values")
	}
	if !d.listed {
		d.columns = d.implicitColumns(!r.sqlite)
	}
	for more := true; more; more = c.accept(",") {
		span := c.here()
		parts := c.split(c.group())
		given := d
		// Without a list, PostgreSQL lets the last columns be left out, and MySQL all of them.
		if !d.listed && len(parts) < len(d.columns) && (c.dialect.ShortRows || parts == nil) {
			given.columns = d.columns[:len(parts)]
		}
		given.checkCount(len(parts), span)
		r.add(given, span, func(n int, column *Column) (Value, bool) {
			cell := c.over(parts[n])
			if cell.accept("default") {
				return Value{}, false
			}
			return r.value(cell, column), true
		})
	}
	if c.accept("on", "conflict", "do", "nothing"); c.sees("on") {
		panic(unsupported(c.here(), "an INSERT that updates rows"))
	}
	c.expectEnd()
}

func (d destination) checkCount(values int, span Span) {
	if values != len(d.columns) {
		panic(invalid(CodeData, span, "this row of %s has %d values for %d columns", d.SQLName, values, len(d.columns)))
	}
}

// add appends a row. The function gives its nth value, or false for the column's default.
func (r *dataReader) add(d destination, span Span, cell func(n int, column *Column) (Value, bool)) {
	if r.rows, r.cells = r.rows+1, r.cells+len(d.Columns); r.rows > maxRows || r.cells > maxCells {
		panic(tooLarge(span, "the data has more than %d rows or %d values", maxRows, maxCells))
	}
	row, given := make(Row, len(d.Columns)), make([]bool, len(d.Columns))
	for n, i := range d.columns {
		row[i], given[i] = cell(n, &d.Columns[i])
	}
	for i := range d.Columns {
		column := &d.Columns[i]
		if s := column.fill.sequence; s != nil {
			row[i] = r.number(s, column, row[i], given[i], span)
		} else if !given[i] && column.fill.fallback != nil {
			row[i] = r.fallback(column, span)
		}
	}
	for i := range d.Columns {
		column := &d.Columns[i]
		if column.fill.generated && !given[i] {
			row[i] = column.derive(row, span)
		}
		if column.NotNull && row[i].IsNull() {
			panic(invalid(CodeData, span, "this row of %s has no value for %s, which is NOT NULL", d.SQLName, column.SQLName))
		}
	}
	r.db[d.Index], r.offsets[d.Index] = append(r.db[d.Index], row), append(r.offsets[d.Index], span.Start)
}

// number gives a row its value in a column that a sequence fills.
func (r *dataReader) number(s *sequence, column *Column, v Value, given bool, span Span) Value {
	last, started := r.counters[s]
	if !started {
		last = s.start - s.step
	}
	if given && (!v.IsNull() || !s.followsRows) {
		if s.followsRows && v.Kind.IsNumber() {
			r.counters[s] = max(last, v.Num.Num().Int64())
		} else if v.Kind.IsNumber() {
			r.highest[s] = max(r.highest[s], v.Num.Num().Int64())
		}
		return v
	}
	if r.reset {
		last = max(last, r.highest[s])
	}
	r.counters[s] = last + s.step
	return column.assign(WholeValue(Int, last+s.step), span)
}

func (r *dataReader) fallback(column *Column, span Span) Value {
	v, known := r.defaults[column]
	if known {
		return v
	}
	s := column.fill.fallback
	if len(s.lex) == 1 && s.lex[0].kind == lexQuoted { // text, to SQLite
		v = column.store(s.written(0), dialect.Default, span)
	} else if err := attempt(func() { v = r.value(&cursor{syntax: s, end: len(s.lex), declaring: true}, column) }); err != nil {
		panic(invalid(CodeData, span, "this row needs a value for %s, whose default cannot be used: %s", column.SQLName, err.Message))
	}
	r.defaults[column] = v
	return v
}

// Derive works out the generated columns of a row from its other values. It leaves those that it cannot.
func (t *Table) Derive(row Row) {
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return c.fill.generated }) {
		return
	}
	for i := range t.Columns {
		if column := &t.Columns[i]; column.fill.generated {
			_ = attempt(func() { row[i] = column.derive(row, Span{}) })
		}
	}
}

func (c *Column) derive(row Row, span Span) Value {
	if c.fill.formula != nil {
		if v, ok := evaluate(c.fill.formula, row); ok {
			return c.assign(v, span)
		}
	}
	panic(invalid(CodeData, span, "the generated column %s cannot be worked out here: give its value", c.SQLName))
}
