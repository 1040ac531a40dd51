package problems

import (
	"database/sql"
	"slices"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"

	"qrhint/internal/query"
	"qrhint/internal/testdb"
	"qrhint/tutor"
)

func TestCourseCoversEveryTopic(t *testing.T) {
	course := Course(Builtin())
	counts, bugs := map[string]int{}, 0
	for _, p := range course {
		counts[p.Topic]++
		if p.Pack.Lessons[p.Topic] == "" || p.Explanation == "" || len(p.Wrong) < 2 || len(p.Practises) == 0 {
			t.Errorf("%s lacks a lesson, an explanation, two wrong queries or the mistakes that it practises", p.ID)
		}
		if isBug := strings.HasPrefix(p.Title, "Find the bug"); isBug != (p.Starter != "") {
			t.Errorf("%s: a starter and the title \"Find the bug\" go together", p.ID)
		} else if isBug {
			bugs++
		}
	}
	for _, lesson := range builtinLessons() {
		if counts[lesson.topic] < 5 {
			t.Errorf("%s has %d problems", lesson.topic, counts[lesson.topic])
		}
	}
	if len(course) < 155 || len(Builtin()) < 5 || bugs < 10 {
		t.Errorf("%d problems over %d schemas, %d of them with a bug to find", len(course), len(Builtin()), bugs)
	}
}

func TestCoursePassesItsOwnCheck(t *testing.T) {
	if testing.Short() {
		t.Skip("checks every query of the course")
	}
	for _, pack := range Builtin() {
		t.Run(pack.ID, func(t *testing.T) {
			t.Parallel()
			if err := pack.CheckData(); err != nil || pack.Warnings != nil {
				t.Error(err, pack.Warnings)
			}
			if faults, remarks := pack.CheckChance(t.Context()); faults != nil || remarks != nil {
				t.Error(faults, remarks)
			}
			for _, blindSpot := range pack.CheckMutants(t.Context()) {
				t.Error(blindSpot)
			}
			checker := tutor.NewChecker()
			defer checker.Close()
			for _, p := range pack.Problems {
				faults, _ := p.Check(t.Context(), checker)
				for _, fault := range faults {
					t.Error(fault)
				}
			}
		})
	}
}

func TestWindowsNeedTheirTiebreak(t *testing.T) {
	checker, tried := tutor.NewChecker(), 0
	defer checker.Close()
	for _, p := range Course(Builtin()) {
		reference := must(query.Parse(p.Pack.schema, p.Solutions[0]))
		reference.Root.WalkExprs(func(e *query.Expr) {
			if e.Window == nil || len(e.Window.OrderBy) < 2 {
				return
			}
			keys := e.Window.OrderBy[len(e.Window.OrderBy)-2:]
			text := reference.Text[:keys[0].Span.End] + reference.Text[keys[1].Span.End:]
			if r := checker.Check(t.Context(), p.Tutor(), text); r.Verdict != tutor.Incorrect {
				t.Errorf("%s: %s for\n%s", p.ID, r.Verdict, text)
			}
			tried++
		})
	}
	if tried < 3 {
		t.Errorf("only %d windows have a tiebreak", tried)
	}
}

// TestCourseOnPostgreSQL is the opinion of a judge that shares no code with the checker.
func TestCourseOnPostgreSQL(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	db, err := sql.Open("pgx", testdb.Postgres(t).DSN)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	for _, pack := range Builtin() {
		if _, err := db.Exec("DROP SCHEMA public CASCADE; CREATE SCHEMA public; " + pack.Data); err != nil {
			t.Fatalf("%s: %v", pack.ID, err)
		}
		for _, p := range pack.Problems {
			want := rowsOn(t, db, p, p.Solutions[0])
			for i, text := range p.Solutions {
				if got := rowsOn(t, db, p, text); len(got) == 0 || !slices.Equal(got, want) {
					t.Errorf("%s: solution %d gives %v, and the first %v", p.ID, i+1, got, want)
				}
			}
			shown := false
			for _, text := range p.Wrong {
				shown = !slices.Equal(rowsOn(t, db, p, text), want) || shown
			}
			if !shown {
				t.Errorf("%s: no wrong query shows on the sample data", p.ID)
			}
			if p.Starter != "" && slices.Equal(rowsOn(t, db, p, p.Starter), want) {
				t.Errorf("%s: the bug does not show on the sample data", p.ID)
			}
		}
	}
}

// rowsOn returns the rows of a query, with fractions to six places, and sorted unless the problem is about order.
func rowsOn(t *testing.T, db *sql.DB, p *Problem, text string) []string {
	t.Helper()
	reference := must(query.Parse(p.Pack.schema, p.Solutions[0])).Root
	if reference.Change != nil {
		return tablesAfter(t, db, p, text)
	}
	const spelled = `regexp_replace(regexp_replace(q::text, '(\.\d{6})\d+', '\1', 'g'), '\.0+\M|(\.\d*[1-9])0+\M', '\1', 'g')`
	var joined sql.NullString
	if err := db.QueryRow("SELECT string_agg(" + spelled + ", E'\\n') FROM (" + strings.TrimSuffix(text, ";") + ") q").Scan(&joined); err != nil {
		t.Errorf("%s: %v in\n%s", p.ID, err, text)
	}
	if !joined.Valid {
		return nil
	}
	rows := strings.Split(joined.String, "\n")
	if len(reference.OrderBy) == 0 {
		slices.Sort(rows)
	}
	return rows
}

// tablesAfter returns the rows of all tables after a change, which is then undone, or nil if it breaks a constraint.
func tablesAfter(t *testing.T, db *sql.DB, p *Problem, text string) (tables []string) {
	t.Helper()
	tx := must(db.Begin())
	defer func() { _ = tx.Rollback() }()
	if _, err := tx.Exec(text); err != nil {
		if !strings.Contains(err.Error(), "violates") {
			t.Errorf("%s: %v in\n%s", p.ID, err, text)
		}
		return nil
	}
	for _, table := range p.Pack.schema.Tables {
		var rows sql.NullString
		if err := tx.QueryRow("SELECT string_agg(t::text, ' ' ORDER BY t::text) FROM " + table.Name + " t").Scan(&rows); err != nil {
			t.Fatal(err)
		}
		tables = append(tables, rows.String)
	}
	return tables
}

func BenchmarkLoadCourse(b *testing.B) {
	for b.Loop() {
		for _, id := range builtinIDs {
			must(builtinFolder("builtin/" + id).load())
		}
	}
}
