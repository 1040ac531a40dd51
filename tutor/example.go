package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/internal/witness"
)

// example lays out a counterexample.
func (x *exercise) example(learner *query.Statement, sites []Site, found *witness.Counterexample) *Example {
	e := &Example{
		SQL: x.schema.Inserts(found.Database), Failure: found.Failure, OrderOnly: found.OrderOnly,
		Expected: table("", x.target().Columns, found.Expected), Actual: table("", learner.Root.Columns, found.Actual),
	}
	clear(e.Expected.Columns)
	markDifferences(e.Expected.Rows, found.Expected, found.Actual, found.OrderOnly)
	markDifferences(e.Actual.Rows, found.Actual, found.Expected, found.OrderOnly)

	read := columnsRead(learner.Root, x.target())
	for _, t := range x.tablesToShow(learner, sites, found.Database) {
		var fields []query.Field
		rows := make([]query.Row, len(found.Database[t.Index]))
		for i, c := range t.Columns {
			if read[t][i] || t.HasPrimary && slices.Contains(t.Keys[0], i) || !t.HasPrimary && i == 0 {
				fields = append(fields, query.Field{Name: c.Name, Type: c.Type})
				for r, row := range found.Database[t.Index] {
					rows[r] = append(rows[r], row[i])
				}
			}
		}
		e.Tables = append(e.Tables, table(t.Name, fields, rows))
	}
	return e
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
	for _, source := range x.target().AllSources() {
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
			text += v.Literal(query.Type{}, query.Postgres) + ","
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
