package engine

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

//go:embed testdata/sqlite_grammar.txt
var sqliteGrammar string

const nativeColumnsDDL = `(id INTEGER PRIMARY KEY, i INT, j SERIAL, n DECIMAL(6, 2), r REAL, s TEXT, v VARCHAR(5), c TEXT COLLATE NOCASE,
	d DATE, w DATETIME, b BOOLEAN, u);`

const nativeSchema = "CREATE TABLE t " + nativeColumnsDDL + "CREATE TABLE u " + nativeColumnsDDL

// nativeCells has the values of each column but the first. Those after the bar do not fit its type.
var nativeCells = []string{
	"0,1,2,-1,10|'x',1.5", "1,2,3|''", "0.5,1,2,2.25,10|'n/a'", "0.5,1.0,2.25,-1.5|'1,5'", "'a','A','1','1.0','10','2x','','a\\b'|",
	"'a','b ','1',' 2','2020'|'far too long'", "'a','A','b','1'|", "'2020-01-31','2020-02-29','2019-12-30'|'31/1/2020',2020",
	"'2020-01-31 00:00:00','2020-03-01 13:05:09'|'2020-01-31'", "0,1|'yes',2", "1,1.5,'1','a'|",
}

func nativeRows(random *rand.Rand, misfits bool) string {
	var inserts strings.Builder
	for _, table := range []string{"t", "u"} {
		for id := range random.IntN(6) {
			row := []string{fmt.Sprint(id)}
			for _, cells := range nativeCells {
				fitting, others, _ := strings.Cut(cells, "|")
				if misfits && others != "" {
					fitting += "," + others
				}
				choices := regexp.MustCompile(`'[^']*'|[^,]+`).FindAllString(fitting+",NULL", -1)
				row = append(row, choices[random.IntN(len(choices))])
			}
			fmt.Fprintf(&inserts, "INSERT INTO %s VALUES (%s);\n", table, list(row))
		}
	}
	return inserts.String()
}

// nativeGenerator expands the rules of sqlite_grammar.txt.
type nativeGenerator struct {
	*rand.Rand
	shallow, all map[string][]string
}

func newNativeGenerator(seed uint64) *nativeGenerator {
	g := &nativeGenerator{rand.New(rand.NewPCG(seed, 3)), map[string][]string{}, map[string][]string{}}
	for line := range strings.Lines(sqliteGrammar) {
		if rule, choices, ok := strings.Cut(strings.TrimSpace(line), ":"); ok && line[0] != '#' {
			if g.all[rule] = append(g.all[rule], strings.Split(choices, ";")...); g.shallow[rule] == nil {
				g.shallow[rule] = g.all[rule]
			}
		}
	}
	return g
}

var nativePlaceholder = regexp.MustCompile(`\{(\w+)#?(\w*)\}`)

func (g *nativeGenerator) expand(rule, alias string, depth int) string {
	choices := g.all[rule]
	if depth <= 0 {
		choices = g.shallow[rule]
	}
	choice := strings.ReplaceAll(strings.TrimSpace(choices[g.IntN(len(choices))]), "@", alias)
	return nativePlaceholder.ReplaceAllStringFunc(choice, func(name string) string {
		m := nativePlaceholder.FindStringSubmatch(name)
		if m[2] == "" {
			m[2] = alias
		}
		return g.expand(m[1], m[2], depth-1)
	})
}

func spellRows(rows []query.Row, ordered bool) []string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		for _, v := range row {
			if v.Kind.IsNumber() { // of equal numbers, either may stand for the other
				lines[i] += fmt.Sprintf("%.9g|", nearest(v.Num))
			} else {
				lines[i] += fmt.Sprintf("%d %q|", v.Kind, v.Text)
			}
		}
	}
	if !ordered {
		slices.Sort(lines)
	}
	return lines
}

// hasType reports whether a value is what the tree promises a proof.
func hasType(v query.Value, t query.Type) bool {
	switch {
	case v.IsNull() || t.Named != nil || v.Kind == t.Kind:
		return true
	case t.Kind == query.Bool:
		return v.Kind == query.Int && v.Num.Sign() >= 0 && v.Num.Num().BitLen() <= 1
	case t.Kind == query.Numeric:
		return v.Kind.IsNumber()
	}
	// A small number is read as a day before the common era.
	return v.Kind == query.Text && t.Kind > query.Text && regexp.MustCompile(`^-?\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$`).MatchString(v.Text)
}

// TestPrintedTreeAgreesWithTheText holds the tree, on rows in the opposite order, to the learner's own text on the real tables.
func TestPrintedTreeAgreesWithTheText(t *testing.T) {
	const queriesPerDatabase = 10
	g, e := newNativeGenerator(*seed), open(t, dialect.SQLite, nativeSchema, "")
	counts, inserts, misfits := map[string]int{}, "", false
	for n := range 2 * *queries {
		if n%queriesPerDatabase == 0 {
			misfits = g.IntN(3) == 0
			inserts = nativeRows(g.Rand, misfits)
			db, err := ddl.ParseData(e.schema, inserts)
			if err != nil {
				t.Fatal(err)
			}
			for _, rows := range db {
				slices.Reverse(rows)
			}
			if err := e.Load(db); err != nil {
				t.Fatal(err)
			}
		}
		sql := g.expand("query", "x", 2+g.IntN(2))
		statement, err := query.Parse(e.schema, sql)
		if err != nil {
			counts["not bound"]++
			continue
		}
		plan, err := e.prepare(statement.Root, variant{probed: n%2 == 0})
		if err != nil {
			t.Errorf("%s\n%v", sql, err)
			continue
		}
		got, err := plan.Run(t.Context(), Limits{})
		plan.Close()
		want, realErr := e.Replay(inserts, sql, Limits{})
		switch ordered := got.Ranks != nil && len(slices.Compact(slices.Clone(got.Ranks))) == len(got.Ranks); {
		case err != nil || realErr != nil:
			t.Errorf("%s\nwe say %v, and SQLite %v\n%s", sql, err, realErr, inserts)
		case got.Unstable:
			counts["unstable"]++
		case !slices.Equal(spellRows(got.Rows, ordered), spellRows(want, ordered)):
			t.Errorf("%s\ngot  %q\nwant %q\n%s", sql, spellRows(got.Rows, ordered), spellRows(want, ordered), inserts)
		default:
			counts["agreed"]++
		}
		for _, row := range want {
			for i, v := range row {
				if field := statement.Root.Columns[i]; !misfits && !hasType(v, field.Type) {
					t.Errorf("%s\ngives %q of kind %d in a column of type %s", sql, v, v.Kind, field.Type)
				}
			}
		}
	}
	t.Log(counts)
	if counts["agreed"] < 2**queries*8/10 {
		t.Errorf("too few queries were compared: %v", counts)
	}
}

func TestWhatSQLiteLeavesOpenIsUnstable(t *testing.T) {
	e := open(t, dialect.SQLite, "CREATE TABLE t (id INTEGER PRIMARY KEY, g TEXT, name TEXT COLLATE NOCASE, pay INT, r REAL)",
		"INSERT INTO t VALUES (1, 'x', 'Amy', 5, 0.1), (2, 'x', 'AMY', 9, 0.2), (3, 'y', 'Bo', 9, 0.3), (4, 'y', 'Cy', 1, 2.675)")
	for sql, unstable := range map[string]bool{
		"SELECT id, max(pay) FROM t GROUP BY g":                     false,
		"SELECT id, max(pay) FROM t":                                true,
		"SELECT id, min(pay) FROM t":                                false,
		"SELECT id, min(pay), max(pay) FROM t GROUP BY g":           true,
		"SELECT id, count(*) FROM t GROUP BY g":                     true,
		"SELECT g, count(*) FROM t WHERE id < 3":                    false,
		"SELECT (SELECT id FROM t WHERE pay = 9)":                   true,
		"SELECT (SELECT id FROM t ORDER BY pay)":                    false,
		"SELECT * FROM (SELECT id FROM t ORDER BY g LIMIT 1)":       true,
		"SELECT group_concat(id) FROM t":                            true,
		"SELECT group_concat(id) FROM (SELECT * FROM t ORDER BY r)": false,
		"SELECT DISTINCT g FROM t ORDER BY id":                      false,
		"SELECT DISTINCT g FROM t ORDER BY pay":                     true,
		"SELECT DISTINCT name FROM t":                               true,
		"SELECT count(DISTINCT name) FROM t":                        false,
		"SELECT sum(r) FROM t":                                      false,
		"SELECT sum(r) > 0.6 FROM t WHERE id < 4":                   true,
		"SELECT round(r, 2) FROM t":                                 true,
		"SELECT round(r, 1) FROM t":                                 false,
		"SELECT (pay / 7.0) || '' FROM t":                           true,
		"SELECT random() < 0":                                       true,
		"SELECT pay * 9223372036854775807 FROM t":                   true,
	} {
		if got, err := runSQL(t, e, sql, Limits{}); err != nil || got.Unstable != unstable {
			t.Errorf("%s: unstable is %t (%v)", sql, got.Unstable, err)
		}
	}
}

func TestSQLiteReadsTheEnginesClock(t *testing.T) {
	e := open(t, dialect.SQLite, "CREATE TABLE t (a)", "")
	e.SetClock(time.Date(2031, time.March, 4, 5, 6, 7, 0, time.UTC))
	got, err := runSQL(t, e, "SELECT date('NOW', '+1 day'), strftime('%Y'), CURRENT_TIME, datetime()", Limits{})
	if want := `[[2031-03-05 2031 05:06:07 2031-03-04 05:06:07]]`; err != nil || !got.ReadsClock || fmt.Sprint(got.Rows) != want {
		t.Errorf("got %v (%v), want %s", got.Rows, err, want)
	}
}
