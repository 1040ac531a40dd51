package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/witness"
)

// example lays out a counterexample, the learner's tables first. It shows no empty table that only the target reads, which would give
// the target's FROM away.
func (x *exercise) example(learner *query.Statement, found *witness.Counterexample) *Example {
	e := &Example{
		SQL: x.schema.Inserts(found.Database), Failure: found.Failure, OrderOnly: found.OrderOnly,
		Expected: table("", x.target().Columns, found.Expected), Actual: table("", learner.Root.Columns, found.Actual),
	}
	clear(e.Expected.Columns)
	read := mapped(allSources(learner.Root), func(source *query.Source) *query.Table { return source.Table })
	tables := slices.Clone(x.schema.Tables)
	slices.SortStableFunc(tables, func(a, b *query.Table) int {
		return descending(truth(slices.Contains(read, a)), truth(slices.Contains(read, b)))
	})
	for _, t := range tables {
		if rows := found.Database[t.Index]; len(rows) > 0 || slices.Contains(read, t) {
			fields := mapped(t.Columns, func(c query.Column) query.Field { return query.Field{Name: c.Name, Type: c.Type} })
			e.Tables = append(e.Tables, table(t.Name, fields, rows))
		}
	}
	markDifferences(e.Expected.Rows, found.Expected, found.Actual, found.OrderOnly)
	markDifferences(e.Actual.Rows, found.Actual, found.Expected, found.OrderOnly)
	return e
}

func table(name string, fields []query.Field, rows []query.Row) Table {
	t := Table{Name: name, Columns: mapped(fields, func(f query.Field) string { return f.Name })}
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
