package server_test

import (
	"fmt"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/problems"
)

const costlyProblem = "beers/rank"

// costlyQueries are valid for costlyProblem, and each as hard on some part of the checker as the limits allow.
func costlyQueries() []string {
	series := func(count int, separator, format string) string {
		parts := make([]string, count)
		for i := range parts {
			parts[i] = fmt.Sprintf(format, i+1, i)
		}
		return strings.Join(parts, separator)
	}
	const (
		head = "SELECT s2.beer, s2.bar, COUNT(*) FROM likes l, frequents f, serves s1, serves s2 WHERE "
		tail = " GROUP BY s2.beer, s2.bar"
	)
	return []string{
		// The most tokens, for the repair.
		head + series(query.MaxQueryTokens/21, " OR ", "(s1.price > s2.price + %d AND f.times_a_week <> %d)") + tail,
		// A product, for the table mapping and the engine.
		"SELECT t0.beer, t0.bar, COUNT(*) FROM serves t0, " + series(40, ", ", "serves t%[1]d") +
			" WHERE " + series(40, " AND ", "t%d.price <= t%d.price") + " GROUP BY t0.beer, t0.bar",
		// Arithmetic that is not linear, for the solver.
		head + series(100, " AND ", "s1.price * s1.price * s2.price <> f.times_a_week * f.times_a_week * %d + s2.price * %d") + tail,
		// Subqueries within subqueries.
		"SELECT t0.beer, t0.bar, 1 FROM serves t0 WHERE " +
			series(20, "", "NOT EXISTS (SELECT 1 FROM serves t%[1]d WHERE t%[1]d.price <> t%[2]d.price AND ") + "true" + strings.Repeat(")", 20),
		// No end, and the most bytes, for the editor.
		"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT beer, bar, COUNT(*) FROM serves, n WHERE bar <> '" +
			strings.Repeat("long ", query.MaxQueryBytes/5-40) + "' GROUP BY beer, bar",
	}
}

// A query that was refused at the door would make the load benchmark easier than it says.
func TestCostlyQueriesAreWithinTheLimits(t *testing.T) {
	pack, _, _ := strings.Cut(costlyProblem, "/")
	checked := 0
	for _, p := range problems.Builtin() {
		if p.ID != pack {
			continue
		}
		schema, err := ddl.ParseSchema(p.Schema, dialect.Postgres)
		check(t, err)
		for _, text := range costlyQueries() {
			if _, err := query.Parse(schema, text); err != nil {
				t.Errorf("%.60s: %v", text, err)
			}
			checked++
		}
	}
	if checked == 0 {
		t.Errorf("there is no pack %s", pack)
	}
}
