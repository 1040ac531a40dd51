package verdict

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"qrhint/internal/fault"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/witness"
	"qrhint/solver"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// fixture is a schema with a solver.
type fixture struct {
	*Schema
	t testing.TB
	z *solver.Context
}

func open(t testing.TB, definitions, data string, given ...string) fixture {
	f := fixture{must(OpenSchema(dialect.Postgres, definitions, data, given))(t), t, solver.New()}
	t.Cleanup(func() {
		f.Close()
		f.z.Close()
	})
	return f
}

func testSchema(t testing.TB) string { return string(must(os.ReadFile("testdata/schema.sql"))(t)) }

func (f fixture) parse(text string) *query.Statement {
	f.t.Helper()
	return must(query.Parse(f.Schema.Schema, text))(f.t)
}

func (f fixture) judge(target string) *Judge {
	return NewJudge(f.z, f.Schema, []*query.Statement{f.parse(target)})
}

func (f fixture) decide(j *Judge, text string) Decision {
	f.t.Helper()
	defer f.z.Release()
	return must(j.Decide(f.t.Context(), f.parse(text)))(f.t)
}

type pair struct{ place, target, want, learner string }

func readPairs(t testing.TB) []pair {
	var pairs []pair
	target := ""
	for n, line := range strings.Split(string(must(os.ReadFile("testdata/pairs.txt"))(t)), "\n") {
		switch want, learner, _ := strings.Cut(line, " "); {
		case line == "" || line[0] == '#':
			target = ""
		case target == "":
			target = line
		default:
			pairs = append(pairs, pair{fmt.Sprint("pairs.txt:", n+1), target, want, strings.TrimSpace(learner)})
		}
	}
	return pairs
}

func TestPairs(t *testing.T) {
	f, server := open(t, testSchema(t), ""), startServer(t)
	server.use(testSchema(t))
	for _, p := range readPairs(t) {
		j := f.judge(p.target)
		d := f.decide(j, p.learner)
		got := [...]string{Undecided: "undecided", Refuted: "wrong", Likely: "right", Proved: "right"}[d.Kind]
		if d.Kind == Refuted {
			example := must(j.Shrink(t.Context(), f.parse(p.learner), d.Database))(t)
			switch {
			case strings.Contains(example.Failure, "does not end"):
				got = "endless"
			case example.Tie != nil && p.want == "tie":
				got = "tie"
			}
			if !server.confirms(f.Schema.Schema, p.target, p.learner, example) {
				t.Errorf("%s: PostgreSQL shows no difference on\n%s", p.place, ddl.Inserts(f.Schema.Schema, example.Database))
			}
		}
		if got != p.want {
			t.Errorf("%s: %s, want %s. %s", p.place, got, p.want, d.Reason)
		}
	}
}

func TestAConstantForTheClockIsNeverAccepted(t *testing.T) {
	f := open(t, testSchema(t), "")
	f.Finder.SetClock(time.Date(2031, 5, 6, 12, 0, 0, 0, time.Local))
	j := f.judge("SELECT id FROM member WHERE EXTRACT(YEAR FROM joined) = EXTRACT(YEAR FROM CURRENT_DATE)")
	if d := f.decide(j, "SELECT id FROM member WHERE EXTRACT(YEAR FROM joined) = 2031"); d.Kind != Undecided || !strings.Contains(d.Reason, "today") {
		t.Errorf("got %+v", d)
	}
}

// Each row tells the queries apart for a while: the first for half a minute, the second from 40 minutes on.
func TestADifferenceMustLastWhileItIsRead(t *testing.T) {
	f := open(t, "CREATE TABLE call (at timestamp NOT NULL, n int);", "")
	f.Finder.SetClock(time.Date(2031, 5, 6, 12, 0, 0, 0, time.Local))
	target := f.parse("SELECT COUNT(*), MAX(n) FROM call WHERE at > NOW() - INTERVAL '1 day'").Root
	learner := f.parse("SELECT COUNT(*), MAX(n) FROM call WHERE at > NOW() + INTERVAL '1 day'").Root
	for rows, want := range map[string]witness.Comparison{
		"('2031-05-05 12:00:30', 1), ('2031-05-07 12:40:00', 1)": witness.Unknown,
		"('2031-05-06 09:00:00', 1)":                             witness.Differ,
	} {
		db := must(ddl.ParseData(f.Schema.Schema, "INSERT INTO call VALUES "+rows))(t)
		if got := must(f.Finder.Compare(t.Context(), target, learner, db))(t); got != want {
			t.Errorf("%s: %d, want %d", rows, got, want)
		}
	}
}

func TestALongChainOfForeignKeys(t *testing.T) {
	definitions := "CREATE TABLE t0 (id int PRIMARY KEY, a int);"
	for i := 1; i <= 30; i++ {
		definitions += fmt.Sprintf("CREATE TABLE t%d (id int PRIMARY KEY, a int, up int NOT NULL REFERENCES t%d);", i, i-1)
	}
	f := open(t, definitions, "")
	if d := f.decide(f.judge("SELECT a FROM t30"), "SELECT id FROM t30"); d.Kind != Refuted {
		t.Errorf("got %+v", d)
	}
}

// No search makes up text whose reverse is a given word, but the sample has it.
const needle = "SELECT id FROM word WHERE TRANSLATE(REVERSE(w), 'abc', 'xyz') = 'ztxy'"

func TestTheSampleIsEvidence(t *testing.T) {
	const definitions = "CREATE TABLE word (id int PRIMARY KEY, w text NOT NULL);"
	blind := open(t, definitions, "")
	if d := blind.decide(blind.judge(needle), "SELECT id FROM word WHERE false"); d.Kind != Undecided {
		t.Errorf("without the sample: %+v", d)
	}
	f := open(t, definitions, "INSERT INTO word VALUES (1, 'cat'), (2, 'batc'), (3, 'dog')")
	j := f.judge(needle)
	d := f.decide(j, "SELECT id FROM word WHERE false")
	if d.Kind != Refuted {
		t.Fatalf("with the sample: %+v", d)
	}
	if rows := must(j.Shrink(t.Context(), f.parse("SELECT id FROM word WHERE false"), d.Database))(t).Database[0]; len(rows) != 1 {
		t.Errorf("shrunk to %v", rows)
	}
}

func TestSurvivorsAreTheBlindSpots(t *testing.T) {
	f := open(t, "CREATE TABLE word (id int PRIMARY KEY, w text NOT NULL);", "")
	for target, want := range map[string]string{
		"SELECT id FROM word WHERE w > 'k' ORDER BY w DESC, id LIMIT 12": "",
		"SELECT DISTINCT id FROM word WHERE w > 'k' AND id < 40":         "",
		needle: "= 'ztxyx'",
	} {
		survivors := must(f.judge(target).Survivors(t.Context()))(t)
		if got := fmt.Sprint(survivors); want == "" && survivors != nil || !strings.Contains(got, want) {
			t.Errorf("%s: %s, want %q", target, got, want)
		}
	}
}

func TestGivenTables(t *testing.T) {
	const (
		definitions = `CREATE TABLE course (id text PRIMARY KEY, title text NOT NULL);
			CREATE TABLE exam (student int, course text NOT NULL REFERENCES course, mark int NOT NULL);`
		target  = "SELECT student FROM exam WHERE course = 'db1'"
		byTitle = "SELECT student FROM exam JOIN course c ON c.id = course WHERE title = "
	)
	few := "INSERT INTO course VALUES ('db1', 'Databases 1'), ('db2', 'Databases 2');"
	many := few
	for i := range 300 {
		many += fmt.Sprintf("INSERT INTO course VALUES ('c%d', 'Course %d');", i, i)
	}
	if f := open(t, definitions, few); f.decide(f.judge(target), byTitle+"'Databases 1'").Kind != Refuted {
		t.Error("a table that is not given has the sample's rows")
	}
	for data, accepted := range map[string]Kind{few: Proved, many: Likely} {
		f := open(t, definitions, data, "course")
		j := f.judge(target)
		if d := f.decide(j, byTitle+"'Databases 1'"); d.Kind != accepted {
			t.Errorf("by title: %+v, want %d", d, accepted)
		}
		if d := f.decide(j, "SELECT student FROM exam WHERE course = (SELECT id FROM course WHERE title = 'Databases 1')"); !d.Kind.Accepted() {
			t.Errorf("by a subquery: %+v", d)
		}
		d := f.decide(j, byTitle+"'Databases 2'")
		if d.Kind != Refuted {
			t.Fatalf("another title: %+v", d)
		}
		db := must(j.Shrink(t.Context(), f.parse(byTitle+"'Databases 2'"), d.Database))(t).Database
		if len(db[0]) != len(f.Tables[0].Given) || len(db[1]) != 1 {
			t.Errorf("the example is\n%s", ddl.Inserts(f.Schema.Schema, db))
		}
	}
}

func TestACrashOfTheProverIsNeverSolved(t *testing.T) {
	var faults []fault.Fault
	defer fault.SetHandler(func(f fault.Fault) { faults = append(faults, f) })()
	f := open(t, testSchema(t), "")
	// Without a solver, the prover crashes on its first question.
	j := NewJudge(nil, f.Schema, []*query.Statement{f.parse("SELECT id FROM member WHERE bonus > 4")})
	if d, err := j.Decide(t.Context(), f.parse("SELECT id FROM member WHERE bonus >= 5 OR bonus > 7")); !errors.Is(err, ErrCrashed) {
		t.Errorf("a right query: %+v, %v", d, err)
	}
	if d, err := j.Decide(t.Context(), f.parse("SELECT id FROM member WHERE bonus > 5")); err != nil || d.Kind != Refuted {
		t.Errorf("a wrong query: %+v, %v", d, err)
	}
	if len(faults) == 0 || !strings.Contains(faults[0].Stack, "internal/logic") {
		t.Errorf("reported: %v", faults)
	}
}
