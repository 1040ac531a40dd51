package align

import (
	"math"
	"os"
	"testing"

	"qrhint/internal/bipartite"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

const (
	rankTarget = `SELECT L.beer, S1.bar, COUNT(*) FROM Likes L, Frequents F, Serves S1, Serves S2
		WHERE L.drinker = F.drinker AND F.bar = S1.bar AND L.beer = S1.beer AND S1.beer = S2.beer AND S1.price <= S2.price
		GROUP BY F.drinker, L.beer, S1.bar HAVING F.drinker = 'Amy'`
	rankAttempt = `SELECT s2.beer, s2.bar, COUNT(*) FROM Likes, Serves s1, Serves s2
		WHERE drinker = 'Amy' AND Likes.beer = s1.beer AND Likes.beer = s2.beer AND s1.price > s2.price GROUP BY s2.beer, s2.bar`
)

// The paper's signatures leave bar out of the GROUP BY of s2, which groups by it, and tie S2.bar to F.bar,
// which the query does not. These are its weights with those entries as the queries have them, and with
// all six operators counted (its sums count five).
func TestPaperMapping(t *testing.T) {
	definitions, err := os.ReadFile("../../../problems/builtin/beers/schema.sql")
	if err != nil {
		t.Fatal(err)
	}
	schema, err := ddl.ParseSchema(string(definitions), dialect.Postgres)
	if err != nil {
		t.Fatal(err)
	}
	parse := func(text string) *query.Query {
		statement, err := query.Parse(schema, text)
		if err != nil {
			t.Fatal(err)
		}
		return statement.Root
	}
	weights := Scope{}.newPair(parse(rankAttempt), parse(rankTarget)).weights()
	for _, c := range []struct {
		name            string
		target, working int
		want            float64
	}{
		{"S1 to s1", 2, 1, (5+6+4)/18.0 + 1/2.0 + (0+1+1)/3.0},
		{"S1 to s2", 2, 2, (5+6+4)/18.0 + 1 + (1+1+1)/3.0},
		{"S2 to s1", 3, 1, (6+6+4)/18.0 + 1 + (1+1+1)/3.0},
		{"S2 to s2", 3, 2, (6+6+4)/18.0 + 1/2.0 + (0+1+1)/3.0},
	} {
		if got := weights[c.target][c.working] - edge; math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s weighs %.3f, want %.3f", c.name, got, c.want)
		}
	}
	if best := bipartite.TopMatchings(weights)[0].To; best[2] != 2 || best[3] != 1 {
		t.Errorf("the heaviest matching is %v, want S1 to s2 and S2 to s1", best)
	}
}
