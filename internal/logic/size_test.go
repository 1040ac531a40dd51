package logic

import (
	"fmt"
	"strings"
	"testing"

	"qrhint/internal/query/dialect"
	"qrhint/solver"
)

// nested wraps a query in a form again and again, with the query in the place of each "@".
func nested(core, form string, times int) string {
	for range times {
		core = strings.ReplaceAll(form, "@", core)
	}
	return core
}

func listed(form, separator string, n int) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(form, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, separator)
}

// largeQueries are within the front end's limits, and would take for ever if taken apart naively. Each has a
// "7" on which its result depends.
var largeQueries = map[string]string{
	"squares":   nested("SELECT 7.0 AS a", "SELECT a * a AS a FROM (@) t", 40),
	"powers":    nested("SELECT units + rebate + 7 AS a FROM sale", "SELECT a * a + a AS a FROM (@) t", 40),
	"cases":     "SELECT SUM(DISTINCT a), SUM(a) FROM (" + nested("SELECT units + 7 AS a, item FROM sale", "SELECT CASE WHEN a > item THEN a + 1 ELSE 0 END + CASE WHEN a < item THEN a ELSE 0 END AS a, item FROM (@) t", 30) + ") t",
	"unions":    nested("SELECT 7 AS a, item AS b FROM sale", "SELECT SUM(a) AS a, b FROM (@ UNION ALL SELECT id, kit FROM item) t GROUP BY b", 20),
	"windows":   nested("SELECT units + 7 AS a FROM sale", "SELECT a + ROW_NUMBER() OVER (ORDER BY a) AS a FROM (@) t", 30),
	"exists":    nested("SELECT 7", "SELECT id FROM item WHERE stock NOT IN (@)", 25),
	"self-join": "SELECT 7 FROM " + listed("item t#", ", ", 60) + " WHERE " + listed("t#.id < t0.kit", " AND ", 60),
	"outer":     "SELECT COUNT(*) + 7 FROM sale " + listed("FULL JOIN item t# ON t#.stock = units", " ", 30),
	"values":    "SELECT * FROM (VALUES " + listed("(#)", ", ", 900) + ") v",
	"list":      "SELECT id FROM item WHERE stock IN (" + listed("#", ", ", 1500) + ")",
	"patterns":  "SELECT 7 FROM item WHERE " + listed("name LIKE 'a#%b'", " OR ", 600),
	"sums":      "SELECT " + listed("SUM(units * rebate / #.5)", ", ", 300) + " FROM sale GROUP BY item",
}

func TestLargeQueriesEndWithoutAWrongProof(t *testing.T) {
	if testing.Short() {
		t.Skip("spends the whole budget of each proof")
	}
	c := newFixture(t, dialect.Postgres)
	for name, text := range largeQueries {
		t.Run(name, func(t *testing.T) {
			target, learner := c.parse(t, text), c.parse(t, strings.Replace(text, "7", "8", 1))
			for _, effort := range []Effort{Quick, Thorough} {
				if c.compare(t.Context(), target, learner, effort).Proved {
					t.Errorf("proved with effort %d", effort)
				}
			}
			w := NewWorld(c.z, c.schema)
			defer c.z.Release()
			a, b := w.Enter(target.Select, nil), w.Enter(target.Select, nil)
			item := target.Select.Items[0].Expr
			same := Identical(a, item, b, item)
			s := c.z.NewSolver()
			s.Assert(w.Facts()...)
			if s.Check(t.Context(), same) == solver.Unsat {
				t.Error("the world is impossible")
			}
		})
	}
}
