package logic

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/solver"
)

var lawTrials = flag.Int("logic.laws", 40, "how often to try each law on SQLite")

const affinitySchema = `CREATE TABLE t (id INTEGER PRIMARY KEY, i INT, n DECIMAL(4, 1), r REAL, s TEXT, v TEXT, c TEXT COLLATE NOCASE,
	d DATE, w DATETIME, b BOOLEAN, u)`

// affinityCells has few values for each column, and many that are equal only under some affinity or collation.
var affinityCells = [][]string{
	{"0", "1", "2", "3"}, {"0.5", "1", "3"}, {"0.1", "1.0", "3.0"}, {"'1'", "'01'", "'1.0'", "'a'", "'3'", "'10'"}, {"'1'", "'A'", "'a'", "'2020'"},
	{"'a'", "'A'", "'1'"}, {"'2020-01-31'", "'2019-12-30'"}, {"'2020-01-31 00:00:00'", "'2019-12-30 13:05:09'"}, {"0", "1"}, {"1", "1.0", "'1'", "'a'", "3"},
}

var affinityValues = strings.Split(`@i; @n; @r; @s; @v; @c; @d; @w; @b; @u; @i; @s; +@s; +@i; @i + 0; @n + @n; @i * 1.0; @i || ''; coalesce(@n, 1.0); coalesce(@i, @s);
	CAST(@s AS INTEGER); CAST(@i AS TEXT); CAST(@r AS NUMERIC); round(@i); date(@w); max(@i, @r); nullif(@s, @i); @v COLLATE NOCASE;
	1; 1.0; 3; 0.1; '1'; '01'; 'a'; '2020'; '2020-01-31'; TRUE`, ";")

// laws hold where a value has one type, and equal values cannot be told apart. A, B and C are values of one row, and
// Y is one of another.
var laws = [][2]string{
	{"SELECT id FROM t x WHERE A = B", "SELECT id FROM t x WHERE B = A"},
	{"SELECT id FROM t x WHERE A = B AND B = C", "SELECT id FROM t x WHERE A = B AND A = C"},
	{"SELECT id FROM t x WHERE A < B AND B < C", "SELECT id FROM t x WHERE A < B AND B < C AND A < C"},
	{"SELECT id FROM t x WHERE A IN (B, C)", "SELECT id FROM t x WHERE A = B OR A = C"},
	{"SELECT id FROM t x WHERE A BETWEEN B AND C", "SELECT id FROM t x WHERE B <= A AND NOT A > C"},
	{"SELECT id FROM t x WHERE A = B", "SELECT id FROM t x WHERE +A = B"},
	{"SELECT id FROM t x WHERE A = B", "SELECT id FROM t x WHERE coalesce(A, NULL) = B"},
	{"SELECT id FROM t x WHERE A", "SELECT id FROM t x WHERE A <> 0"},
	{"SELECT id FROM t x WHERE A > 1", "SELECT id FROM t x WHERE A >= 2"},
	{"SELECT id FROM t x WHERE A LIKE B", "SELECT id FROM t x WHERE A LIKE B OR A = B"},
	{"SELECT id FROM t x WHERE strftime('%Y', A) = '2020'", "SELECT id FROM t x WHERE A LIKE '2020%'"},
	{"SELECT id FROM t x WHERE substr(A, 1, 7) = '2020-01'", "SELECT id FROM t x WHERE A BETWEEN '2020-01-01' AND '2020-01-31'"},
	{"SELECT id FROM t x WHERE date(A) <= date('2019-12-30')", "SELECT id FROM t x WHERE A <= '2019-12-30'"},
	{"SELECT id FROM t x WHERE strftime('%Y', A) >= B", "SELECT id FROM t x WHERE A >= B"},
	{"SELECT id FROM t x WHERE A LIKE '1'", "SELECT id FROM t x WHERE A = '1'"},
	{"SELECT avg(A) FROM t x", "SELECT sum(A) * 1.0 / count(A) FROM t x"},
	{"SELECT A FROM t x WHERE A = B", "SELECT B FROM t x WHERE A = B"},
	{"SELECT A / 2 FROM t x WHERE A = B", "SELECT B / 2 FROM t x WHERE A = B"},
	{"SELECT A || '' FROM t x WHERE A = B", "SELECT B || '' FROM t x WHERE A = B"},
	{"SELECT typeof(A) FROM t x WHERE A = B", "SELECT typeof(B) FROM t x WHERE A = B"},
	{"SELECT A % B FROM t x", "SELECT A - B * (A / B) FROM t x"},
	{"SELECT A + 0 FROM t x", "SELECT A FROM t x"},
	{"SELECT A * 1.0 / B FROM t x", "SELECT A / B FROM t x"},
	{"SELECT nullif(A, B) FROM t x", "SELECT CASE WHEN A = B THEN NULL ELSE A END FROM t x"},
	{"SELECT max(A, B) FROM t x", "SELECT CASE WHEN A >= B THEN A WHEN A < B THEN B END FROM t x"},
	{"SELECT avg(A) FROM t x", "SELECT sum(A) / count(A) FROM t x"},
	{"SELECT total(A) FROM t x", "SELECT sum(A) FROM t x"},
	{"SELECT count(DISTINCT A) FROM t x WHERE A = B", "SELECT count(DISTINCT B) FROM t x WHERE A = B"},
	{"SELECT id FROM t x WHERE A IN (SELECT Y FROM t y)", "SELECT id FROM t x WHERE EXISTS (SELECT 1 FROM t y WHERE A = Y)"},
	{"SELECT id FROM t x WHERE A IN (SELECT Y FROM t y)", "SELECT id FROM t x WHERE A = (SELECT Y FROM t y)"},
	{"SELECT id FROM t x WHERE A IN (SELECT Y FROM t y)", "SELECT id FROM t x WHERE A IN (SELECT Y FROM t y GROUP BY y.b)"},
	{"SELECT id FROM t x WHERE A = (SELECT max(Y) FROM t y)", "SELECT id FROM t x WHERE A = (SELECT Y FROM t y ORDER BY 1 DESC LIMIT 1)"},
	{"SELECT (SELECT Y FROM t y ORDER BY id)", "SELECT (SELECT Y FROM t y ORDER BY id DESC)"},
	{"SELECT id FROM (SELECT id, A AS a FROM t x) WHERE a = '1'", "SELECT id FROM t x WHERE A = '1'"},
	{"SELECT A FROM t x INTERSECT SELECT Y FROM t y", "SELECT DISTINCT A FROM t x WHERE EXISTS (SELECT 1 FROM t y WHERE A IS Y)"},
	{"SELECT id FROM t x GROUP BY b HAVING min(A) NOT NULL", "SELECT id FROM t x GROUP BY b HAVING max(A) NOT NULL"},
	{"SELECT id, count(A) FROM t x GROUP BY id", "SELECT id, A NOT NULL FROM t x"},
}

// TestSQLiteBearsOutEachProof fills laws with values at random, and runs the texts of those that are proved on the library.
func TestSQLiteBearsOutEachProof(t *testing.T) {
	schema, err := ddl.ParseSchema(affinitySchema, dialect.SQLite)
	if err != nil {
		t.Fatal(err)
	}
	e, err := engine.New(schema)
	if err != nil {
		t.Fatal(err)
	}
	defer e.Close()
	z := solver.New()
	defer z.Close()
	random := rand.New(rand.NewPCG(1, 4))
	databases := []string{"", affinityRows(random, 4), affinityRows(random, 300)}
	value := func(alias string) string {
		return "(" + strings.ReplaceAll(strings.TrimSpace(affinityValues[random.IntN(len(affinityValues))]), "@", alias) + ")"
	}
	proofs := 0
	for _, law := range laws {
		for range *lawTrials {
			fill := strings.NewReplacer(" A ", " "+value("x.")+" ", " B ", " "+value("x.")+" ", " C ", " "+value("x.")+" ", " Y ", " "+value("y.")+" ")
			spaced := strings.NewReplacer("(", "(  ", ")", "  )", ",", "  ,", "+", "+ ", " ", "  ")
			texts := [2]string{fill.Replace(spaced.Replace(law[0] + " ")), fill.Replace(spaced.Replace(law[1] + " "))}
			left, leftErr := query.Parse(schema, texts[0])
			right, rightErr := query.Parse(schema, texts[1])
			proved := leftErr == nil && rightErr == nil && Proves(t.Context(), z, schema, left.Root, right.Root, Thorough)
			if z.Release(); !proved {
				continue
			}
			proofs++
			for _, inserts := range databases {
				if !slices.Equal(replayed(t, e, inserts, texts[0]), replayed(t, e, inserts, texts[1])) {
					t.Errorf("proved, but SQLite tells them apart:\n%s\n%s", strings.Join(strings.Fields(texts[0]), " "), strings.Join(strings.Fields(texts[1]), " "))
					break
				}
			}
		}
	}
	if tried := len(laws) * *lawTrials; proofs < tried/5 {
		t.Errorf("only %d of %d were proved, too few to show anything", proofs, tried)
	}
}

func affinityRows(random *rand.Rand, n int) string {
	rows := make([]string, n)
	for id := range rows {
		cells := []string{fmt.Sprint(id)}
		for _, choices := range affinityCells {
			cells = append(cells, append(slices.Clip(choices), "NULL")[random.IntN(len(choices)+1)])
		}
		rows[id] = "(" + strings.Join(cells, ",") + ")"
	}
	return "INSERT INTO t VALUES " + strings.Join(rows, ",")
}

func replayed(t *testing.T, e *engine.Engine, inserts, text string) (lines []string) {
	t.Helper()
	rows, err := e.Replay(inserts, text, engine.Limits{})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	for _, row := range rows {
		line := ""
		for _, v := range row {
			line += fmt.Sprint(v.Kind == query.Text, v, "|")
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return lines
}
