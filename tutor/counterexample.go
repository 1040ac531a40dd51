package tutor

import (
	"slices"
	"time"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/internal/witness"
)

// example lays out a counterexample.
func (x *exercise) example(learner *query.Statement, sites []Site, found *witness.Counterexample) *Example {
	if learner.Root.Change != nil {
		return x.changeExample(learner, sites, found)
	}
	e := &Example{
		SQL: ddl.Inserts(x.Schema.Schema, found.Database), Failure: found.Failure, OrderOnly: found.OrderOnly,
		Expected: table("", x.Target().Columns, found.Expected), Actual: table("", learner.Root.Columns, found.Actual),
	}
	e.Caveat = x.caveat(found)
	clear(e.Expected.Columns)
	markDifferences(e.Expected.Rows, found.Expected, found.Actual, found.OrderOnly)
	markDifferences(e.Actual.Rows, found.Actual, found.Expected, found.OrderOnly)

	read := columnsRead(learner.Root, x.Target())
	for _, t := range x.tablesToShow(learner, sites, found.Database) {
		held, cut := rowsToShow(t, found.Database, x.Schema.Schema)
		shown := someColumns(t, read[t], held)
		shown.More = cut
		e.Tables = append(e.Tables, shown)
	}
	return e
}

func (x *exercise) caveat(found *witness.Counterexample) string {
	switch {
	case found.Tie != nil && found.Tie.OneForAll:
		return "Several rows could supply one value, and your query leaves the choice to the server. This is one result that it may give."
	case found.Tie != nil && !found.OrderOnly:
		return "Some rows tie, and your query leaves their order to the server. This is one result that it may give."
	case found.ByBytes:
		return "That is on a server that sorts text by bytes, with Z before a. One that sorts by language gives other rows."
	case found.ReadsClock:
		return "That is on " + x.Schema.Finder.Now().Format(time.DateOnly) + ", since the date counts here."
	case hasNullKey(x.Schema.Schema, found.Database):
		return x.Schema.Dialect.Server + " lets this primary key hold NULL, since its column does not say NOT NULL."
	}
	return ""
}

// someColumns lays out rows of a table, with the wanted columns and those that tell the rows apart.
func someColumns(t *query.Table, wanted map[int]bool, held []query.Row) Table {
	var fields []query.Field
	rows := make([]query.Row, len(held))
	for i, c := range t.Columns {
		if wanted[i] || t.HasPrimary && slices.Contains(t.Keys[0], i) || !t.HasPrimary && i == 0 {
			fields = append(fields, query.Field{Name: c.Name, Type: c.Type})
			for r, row := range held {
				rows[r] = append(rows[r], row[i])
			}
		}
	}
	return table(t.Name, fields, rows)
}

func hasNullKey(schema *query.Schema, db query.Database) bool {
	for i, rows := range db {
		if t := schema.Tables[i]; t.HasPrimary && slices.ContainsFunc(rows, func(row query.Row) bool {
			return slices.ContainsFunc(t.Keys[0], func(column int) bool { return row[column].IsNull() })
		}) {
			return true
		}
	}
	return false
}

// givenRowsShown is the size from which a given table is cut down to the rows that the others refer to.
const givenRowsShown = 6

func rowsToShow(t *query.Table, db query.Database, schema *query.Schema) (rows []query.Row, cut bool) {
	if len(t.Given) <= givenRowsShown {
		return db[t.Index], false
	}
	for _, child := range schema.Tables {
		for _, fk := range child.ForeignKeys {
			if fk.Parent != t || child.Given != nil {
				continue
			}
			for _, row := range t.Given {
				refers := func(r query.Row) bool {
					return slices.EqualFunc(fk.Columns, fk.ParentColumns, func(c, p int) bool { return r[c].Compare(row[p]) == 0 })
				}
				if slices.ContainsFunc(db[child.Index], refers) && !slices.ContainsFunc(rows, func(r query.Row) bool { return &r[0] == &row[0] }) {
					rows = append(rows, row)
				}
			}
		}
	}
	if rows == nil {
		return t.Given, false
	}
	return rows, len(rows) < len(t.Given)
}

func columnsRead(queries ...*query.Query) map[*query.Table]map[int]bool {
	read := map[*query.Table]map[int]bool{}
	for _, q := range queries {
		q.WalkExprs(func(e *query.Expr) {
			if e.Op != query.OpColumn || e.Source.Table == nil {
				return
			}
			if read[e.Source.Table] == nil {
				read[e.Source.Table] = map[int]bool{}
			}
			read[e.Source.Table][e.Column] = true
		})
	}
	return read
}

// tablesToShow lists the tables of the marked columns, the learner's others, and then the target's that
// have rows. An empty one of the target's would give its FROM away and show nothing.
func (x *exercise) tablesToShow(learner *query.Statement, sites []Site, db query.Database) []*query.Table {
	var tables []*query.Table
	add := func(t *query.Table) {
		if t != nil && !slices.Contains(tables, t) {
			tables = append(tables, t)
		}
	}
	learner.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && slices.ContainsFunc(sites, func(s Site) bool { return textedit.Between(s.Start, s.End).Contains(e.Span) }) {
			add(e.Source.Table)
		}
	})
	for _, source := range learner.Root.AllSources() {
		add(source.Table)
	}
	for _, source := range x.Target().AllSources() {
		if source.Table != nil && len(db[source.Table.Index]) > 0 {
			add(source.Table)
		}
	}
	return tables
}

func table(name string, fields []query.Field, rows []query.Row) Table {
	t := Table{Name: name, Columns: slicex.Map(fields, func(f query.Field) string { return f.Name })}
	for _, row := range rows {
		cells := make([]Cell, len(row))
		for i, v := range row {
			cells[i] = Cell{Text: v.Format(fields[i].Type), Null: v.IsNull(), Number: v.Kind.IsNumber()}
		}
		t.Rows = append(t.Rows, Row{Cells: cells})
	}
	return t
}

// markDifferences marks the rows that the other result lacks, or with byPlace has elsewhere.
func markDifferences(shown []Row, rows, other []query.Row, byPlace bool) {
	key := func(row query.Row) string {
		text := ""
		for _, v := range row {
			text += v.Literal(query.Type{}, dialect.Default) + ","
		}
		return text
	}
	left := map[string]int{}
	for _, row := range other {
		left[key(row)]++
	}
	for i, row := range rows {
		if byPlace {
			shown[i].Differs = key(row) != key(other[i])
		} else {
			left[key(row)]--
			shown[i].Differs = left[key(row)] < 0
		}
	}
}
