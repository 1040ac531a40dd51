package ddl

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// The limits on a file of data.
const (
	maxRows  = 500_000
	maxCells = 5_000_000
)

// dataReader gathers the rows of a script.
type dataReader struct {
	*script
	schema   *query.Schema
	db       query.Database
	offsets  [][]int // of each row
	rows     int
	cells    int
	order    dateOrder
	defaults map[*query.Column]query.Value
	counters map[*query.Sequence]int64 // the number that each gave last
	highest  map[*query.Sequence]int64 // that a row brought itself
	reset    bool                      // setval was called: every sequence goes on from its column's highest number
	formulas int                       // how many values the parser had to read
}

// ParseData reads the rows that a script's INSERT and COPY statements add, and passes over its definitions.
// It checks types and NOT NULL, but not keys or CHECKs, so rows may come in any order. Every error is an *Error.
func ParseData(schema *query.Schema, text string) (query.Database, error) {
	if schema.Library != nil {
		return embeddedData(schema, text)
	}
	r, err := readData(schema, text)
	if err != nil {
		return nil, err
	}
	return r.db, nil
}

// RowOffset is where in the text ParseData found a row, or 0 if it found no such row.
func RowOffset(schema *query.Schema, text string, table *query.Table, row int) int {
	r, err := readData(schema, text)
	if err != nil || row < 0 || row >= len(r.offsets[table.Index]) {
		return 0
	}
	return r.offsets[table.Index][row]
}

func readData(schema *query.Schema, text string) (*dataReader, error) {
	r := &dataReader{
		schema: schema, db: make(query.Database, len(schema.Tables)), offsets: make([][]int, len(schema.Tables)),
		defaults: map[*query.Column]query.Value{}, counters: map[*query.Sequence]int64{}, highest: map[*query.Sequence]int64{},
	}
	return r, readScript(text, schema.Dialect, r.read, func() {})
}

func (r *dataReader) read(s *script, st statement) {
	r.script = s
	switch c := st.Cursor; {
	case c.AcceptAny("insert", "replace"):
		r.insert(c)
	case c.Sees("with") && c.Is(c.Pos+4, "insert"): // as Inserts spells rows that refer to each other
		for c.AcceptAny("with", ",") {
			c.Identifier()
			c.Expect("as")
			part := c.Over(c.Group())
			part.Expect("insert")
			r.insert(part)
		}
		c.Expect("insert")
		r.insert(c)
	case c.Accept("copy"):
		r.copy(c, st.rows)
	case c.Accept("delete", "from"), c.Accept("truncate"), c.Accept("drop", "table"):
		r.clear(c)
	case c.Sees("create", "alter", "drop"):
		if c.Find(c.Rest(), "trigger", "rule", "function", "procedure", "event") == c.End && c.LocateWords("insert", "into") >= 0 {
			c.Pos++
			passRest(c)
		}
	case c.Sees("update"):
		panic(query.Invalidf(query.CodeData, c.Here(), "UPDATE is not run: put the final values in the INSERT, since rows may come in any order"))
	case c.Sees("do", "call"): // the schema's reader has warned of it
	default:
		if order, set := readDateOrder(c); set {
			r.order = order
		}
		r.reset = r.reset || c.LocateWords("setval") >= 0
		passIdle(c)
	}
}

// clear accepts the statements with which a script empties its tables before it fills them.
func (r *dataReader) clear(c *syntax.Cursor) {
	passRest(c)
	c.Accept("table")
	c.Accept("if", "exists")
	c.Accept("only")
	for _, part := range c.Split(c.Rest()) {
		if table := r.schema.Catalogue.Tables[readObjectName(c.Over(part)).name]; table != nil && r.db[table.Index] != nil {
			panic(query.Invalidf(query.CodeData, c.Span(0, 0), "%s is not run, and %s has rows by now: leave those rows out instead", strings.ToUpper(c.Word(0)), table.SQLName))
		}
	}
}

// destination is the table that a statement fills, and the columns that it gives.
type destination struct {
	*query.Table
	columns []int
	listed  bool
}

func (r *dataReader) destination(c *syntax.Cursor) destination {
	n := readObjectName(c)
	d := destination{Table: r.schema.Catalogue.Tables[n.name]}
	if d.Table == nil {
		d.Table = r.schema.Catalogue.Partitions[n.name]
	}
	if d.Table == nil {
		panic(query.Invalidf(query.CodeData, n.span, "there is no table %s", n.spelled))
	}
	if d.listed = c.Sees("(") && !c.Is(c.Pos+1, "select"); d.listed && !c.Accept("(", ")") {
		span := c.Here()
		d.columns = columnIndexes(d.Table, readColumnList(c), span)
	}
	return d
}

// implicitColumns are those that a statement without a list gives.
func implicitColumns(t *query.Table, withGenerated bool) []int {
	var columns []int
	for i, column := range t.Columns {
		if (withGenerated || !column.Fill.Generated) && !column.Invisible {
			columns = append(columns, i)
		}
	}
	return columns
}

func (r *dataReader) insert(c *syntax.Cursor) {
	for c.AcceptAny("ignore", "delayed", "low_priority", "high_priority", "or", "replace") {
	}
	if c.Accept("into"); r.sqlite && isSQLiteTable(c.Name(c.Pos)) {
		return
	}
	d := r.destination(c)
	if c.Accept("overriding", "system", "value"); c.Accept("default", "values") {
		r.add(destination{Table: d.Table}, c.Here(), nil)
		return
	}
	if c.Sees("select", "with", "set", "(") {
		panic(query.NotSupported(c.Here(), "an INSERT without VALUES"))
	}
	if !c.Accept("value") {
		c.Expect("values")
	}
	if !d.listed {
		d.columns = implicitColumns(d.Table, !r.sqlite)
	}
	for more := true; more; more = c.Accept(",") {
		span := c.Here()
		parts := c.Split(c.Group())
		given := d
		// Without a list, PostgreSQL lets the last columns be left out, and MySQL all of them.
		if !d.listed && len(parts) < len(d.columns) && (c.Dialect.ShortRows || parts == nil) {
			given.columns = d.columns[:len(parts)]
		}
		given.checkCount(len(parts), span)
		r.add(given, span, func(n int, column *query.Column) (query.Value, bool) {
			cell := c.Over(parts[n])
			if cell.Accept("default") {
				return query.Value{}, false
			}
			return r.value(cell, column), true
		})
	}
	if c.Accept("on", "conflict", "do", "nothing"); c.Sees("on") {
		panic(query.NotSupported(c.Here(), "an INSERT that updates rows"))
	}
	expectEnd(c)
}

func (d destination) checkCount(values int, span query.Span) {
	if values != len(d.columns) {
		panic(query.Invalidf(query.CodeData, span, "this row of %s has %d values for %d columns", d.SQLName, values, len(d.columns)))
	}
}

// add appends a row. The function gives its nth value, or false for the column's default.
func (r *dataReader) add(d destination, span query.Span, cell func(n int, column *query.Column) (query.Value, bool)) {
	if r.rows, r.cells = r.rows+1, r.cells+len(d.Columns); r.rows > maxRows || r.cells > maxCells {
		panic(query.TooLargef(span, "the data has more than %d rows or %d values", maxRows, maxCells))
	}
	row, given := make(query.Row, len(d.Columns)), make([]bool, len(d.Columns))
	for n, i := range d.columns {
		row[i], given[i] = cell(n, &d.Columns[i])
	}
	for i := range d.Columns {
		column := &d.Columns[i]
		if s := column.Fill.Sequence; s != nil {
			row[i] = r.number(s, column, row[i], given[i], span)
		} else if !given[i] && column.Fill.Fallback != nil {
			row[i] = r.fallback(column, span)
		}
	}
	for i := range d.Columns {
		column := &d.Columns[i]
		if column.Fill.Generated && !given[i] {
			row[i] = derive(column, row, span)
		}
		if column.NotNull && row[i].IsNull() {
			panic(query.Invalidf(query.CodeData, span, "this row of %s has no value for %s, which is NOT NULL", d.SQLName, column.SQLName))
		}
	}
	r.db[d.Index], r.offsets[d.Index] = append(r.db[d.Index], row), append(r.offsets[d.Index], span.Start)
}

// number gives a row its value in a column that a sequence fills.
func (r *dataReader) number(s *query.Sequence, column *query.Column, v query.Value, given bool, span query.Span) query.Value {
	last, started := r.counters[s]
	if !started {
		last = s.Start - s.Step
	}
	if given && (!v.IsNull() || !s.FollowsRows) {
		if s.FollowsRows && v.Kind.IsNumber() {
			r.counters[s] = max(last, v.Num.Num().Int64())
		} else if v.Kind.IsNumber() {
			r.highest[s] = max(r.highest[s], v.Num.Num().Int64())
		}
		return v
	}
	if r.reset {
		last = max(last, r.highest[s])
	}
	r.counters[s] = last + s.Step
	return assign(column, query.WholeValue(query.Int, last+s.Step), span)
}

func (r *dataReader) fallback(column *query.Column, span query.Span) query.Value {
	v, known := r.defaults[column]
	if known {
		return v
	}
	s := column.Fill.Fallback
	if len(s.List) == 1 && s.List[0].Kind == syntax.Quoted { // text, to SQLite
		v = store(column, s.Written(0), dialect.Default, span)
	} else if err := query.Attempt(func() { v = r.value(&syntax.Cursor{Lexemes: s, End: len(s.List), Declaring: true}, column) }); err != nil {
		panic(query.Invalidf(query.CodeData, span, "this row needs a value for %s, whose default cannot be used: %s", column.SQLName, err.Message))
	}
	r.defaults[column] = v
	return v
}

// Derive works out the generated columns of a row from its other values. It leaves those that it cannot.
func Derive(t *query.Table, row query.Row) {
	if !slices.ContainsFunc(t.Columns, func(c query.Column) bool { return c.Fill.Generated }) {
		return
	}
	for i := range t.Columns {
		if column := &t.Columns[i]; column.Fill.Generated {
			_ = query.Attempt(func() { row[i] = derive(column, row, query.Span{}) })
		}
	}
}

func derive(c *query.Column, row query.Row, span query.Span) query.Value {
	if c.Fill.Formula != nil {
		if v, ok := evaluate(c.Fill.Formula, row); ok {
			return assign(c, v, span)
		}
	}
	panic(query.Invalidf(query.CodeData, span, "the generated column %s cannot be worked out here: give its value", c.SQLName))
}
