package logic

import (
	"slices"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// TestSketchHoldsTheRowThatTellsQueriesApart uses differences that chance would not find.
func TestSketchHoldsTheRowThatTellsQueriesApart(t *testing.T) {
	for _, test := range []struct {
		dialect                *dialect.Dialect
		table, target, learner string
		column                 int
		want                   string
	}{
		{dialect.Postgres, "item", "price * 3 > 1000", "price * 3 > 1000.03", 4, "333.34"},
		{dialect.Postgres, "item", "stock IS NULL OR stock < 5", "stock < 5", 5, "NULL"},
		{dialect.Postgres, "item", "added + 60 > '2024-03-01'", "added + 60 >= '2024-03-01'", 6, "2024-01-01"},
		{dialect.Postgres, "shop", "city >= 'Bogotá'", "city > 'Bogotá'", 2, "Bogotá"},
		{dialect.Postgres, "shop", "name LIKE 'x_z'", "name LIKE 'x_z' AND name <> 'xyz'", 1, "xyz"},
		{dialect.Postgres, "shop", "name LIKE 'Quay 9'", "false", 1, "Quay 9"},
		{dialect.Postgres, "shop", "name LIKE '%quay'", "false", 1, "aquay"},
		{dialect.MariaDB, "shop", "city IN ('Oslo', 'Rome')", "city = 'OSLO'", 2, "Rome"},
	} {
		c := newFixture(t, test.dialect)
		head := "SELECT id FROM " + test.table + " WHERE "
		sketches := c.compare(t.Context(), c.parse(t, head+test.target), c.parse(t, head+test.learner), Quick).Sketches
		if len(sketches) == 0 || !slices.ContainsFunc(sketches[0], func(row query.SketchRow) bool {
			cell, ok := row.Cells[test.column]
			return row.Table.Name == test.table && ok && cell.String() == test.want
		}) {
			t.Errorf("%s, %s: want a cell %s, got %v", test.target, test.learner, test.want, sketches)
		}
	}
}
