package marks

import (
	"context"
	"math"
	"strings"
	"testing"

	"qrhint/problems"
	"qrhint/tutor"
)

const right = "SELECT e.name, d.city FROM employee e JOIN department d ON d.id = e.department WHERE e.salary >= 3000 AND e.job = 'Analyst' ORDER BY e.name"

var staff = tutor.Problem{
	Schema: `CREATE TABLE department (id int PRIMARY KEY, city text NOT NULL);
		CREATE TABLE employee (id int PRIMARY KEY, name text NOT NULL UNIQUE, job text, salary int NOT NULL, department int REFERENCES department)`,
	Solutions: []string{right},
}

func with(changes ...string) string { return strings.NewReplacer(changes...).Replace(right) }

func newChecker(t *testing.T) *tutor.Checker {
	checker := tutor.NewChecker()
	t.Cleanup(checker.Close)
	return checker
}

func TestShareFallsWithTheRepair(t *testing.T) {
	checker := newChecker(t)
	for _, c := range []struct {
		text      string
		low, high float64
	}{
		{right, 1, 1},
		{with("FROM", "FORM"), .95, .95},
		{with("'Analyst'", "'Analist'"), .95, .95},
		{with("salary", "salry", "d.city", "d.city,"), .9, .9},
		// The tutor has no clear fix for these.
		{with("e.job =", "e.job"), .95, .95},
		{with("e.job", "ejob", "FROM", "FORM"), .9, .9},
		{with("WHERE e", "WHERE (e", "AND e.job = 'Analyst'", "AND e.id IN (SELECT id FROM employee WHERE job = 'Analyst')"), .95, .95},
		{with(">=", ">"), .85, .9},
		{with(">=", ">", "FROM", "FORM"), .8, .85},
		{with(">=", ">", " ORDER BY e.name", ""), .5, .75},
		{with(" WHERE e.salary >= 3000 AND e.job = 'Analyst'", ""), .1, .5},
		{"SELECT 1", 0, 0},
		{"SELECT * FROM employee", 0, 0},
		{"SELECT city, count(*) FROM department d JOIN employee e ON d.id = e.department GROUP BY city", 0, 0},
		{"I ran out of time", 0, 0},
		{"", 0, 0},
	} {
		m := Assess(t.Context(), checker, staff, c.text)
		total := m.Share
		for _, d := range m.Deductions {
			total += d.Share
		}
		if m.Unjudged != "" || m.Share < c.low || m.Share > c.high || math.Abs(total-1) > 1e-9 {
			t.Errorf("%s:\n%s", c.text, m.Explain())
		}
	}
}

func TestPaddingRaisesNoMark(t *testing.T) {
	checker := newChecker(t)
	for _, text := range []string{with(">=", ">"), with(" AND e.job = 'Analyst'", ""), "SELECT * FROM employee e WHERE e.id > 0"} {
		plain := Assess(t.Context(), checker, staff, text)
		for _, padding := range []string{"1 = 1 AND 'a' <> 'b' AND", "e.salary = e.salary AND", "/* " + right + " */", strings.Repeat("e.id IS NOT NULL AND ", 5)} {
			padded := strings.Replace(text, "WHERE", "WHERE "+padding, 1)
			if m := Assess(t.Context(), checker, staff, padded); m.Share > plain.Share {
				t.Errorf("%s has %v, and without the padding %v", padded, m.Share, plain.Share)
			}
		}
	}
}

func TestWrappingRaisesNoMark(t *testing.T) {
	const text = "SELECT name, job, salary FROM employee WHERE salary > 10 AND job = 'x' AND id < 4"
	checker, problem := newChecker(t), tutor.Problem{Schema: staff.Schema, Solutions: []string{strings.Replace(text, ", job, salary", "", 1)}}
	plain, wrapped := Assess(t.Context(), checker, problem, text), Assess(t.Context(), checker, problem, "SELECT * FROM ("+text+") AS t;")
	if wrapped.Share != plain.Share || plain.Share == 0 {
		t.Errorf("%v, and wrapped %v", plain.Share, wrapped.Share)
	}
}

func TestAnotherProblemsSolutionEarnsNothing(t *testing.T) {
	checker, pack, twin := newChecker(t), &problems.Pack{Schema: staff.Schema}, with(">=", "<")
	problem := &problems.Problem{Pack: pack, Solutions: staff.Solutions}
	pack.Problems = []*problems.Problem{problem, {Pack: pack, Solutions: []string{twin}}}
	if m := AssessIn(t.Context(), checker, problem, "-- mine\n"+twin+";"); m.Share != 0 {
		t.Error(m.Explain())
	}
	problem.Wrong = []string{twin}
	if m := AssessIn(t.Context(), checker, problem, twin); m.Share < .8 {
		t.Error(m.Explain())
	}
}

func TestChanges(t *testing.T) {
	const raise = "UPDATE employee SET salary = salary + 100 WHERE job = 'Analyst' AND salary < 3000"
	checker, problem := newChecker(t), tutor.Problem{Schema: staff.Schema, Solutions: []string{raise}}
	for text, want := range map[string]float64{
		strings.Replace(raise, "<", "<=", 1): .89, strings.Replace(raise, "WHERE", "WHRE", 1): .95, "DELETE FROM employee": 0, "SELECT * FROM employee": 0,
	} {
		if m := Assess(t.Context(), checker, problem, text); m.Unjudged != "" || m.Share != want {
			t.Errorf("%s:\n%s", text, m.Explain())
		}
	}
}

func TestDeductionsQuoteOnlyTheAnswer(t *testing.T) {
	got := Assess(t.Context(), newChecker(t), staff, with("salary >= 3000", "salry >= 2000")).Explain()
	if !strings.Contains(got, `-5%  An unknown column (at "salry")`) || !strings.Contains(got, "(WHERE") || strings.Contains(got, "3000") {
		t.Error(got)
	}
}

func TestBrokenRules(t *testing.T) {
	checker, problem := newChecker(t), staff
	problem.Rules = tutor.Rules{Forbid: []string{"comma-join"}, Columns: []string{"name", "city"}}
	for text, want := range map[string]float64{with("d.city", "d.city AS town"): .95, with(" JOIN", ",", "WHERE", "AND", " ON", " WHERE"): .5} {
		if m := Assess(t.Context(), checker, problem, text); m.Share != want {
			t.Errorf("%s:\n%s", text, m.Explain())
		}
	}
}

// stopping lets one check through, and stops the rest.
type stopping struct {
	*tutor.Checker
	stop context.CancelFunc
}

func (s stopping) Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	defer s.stop()
	return s.Checker.Check(ctx, problem, text)
}

func TestWhatCannotBeJudgedHasNoScore(t *testing.T) {
	checker := newChecker(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	for _, m := range []Mark{
		Assess(t.Context(), checker, staff, with("d.city", "pg_typeof(d.city)")),
		Assess(t.Context(), checker, staff, with("d.city", "pg_typeof(d.city)", "FROM", "FORM")),
		Assess(ctx, stopping{checker, stop}, staff, with(">=", ">")),
	} {
		if m.Points(10) != nil || !strings.HasPrefix(m.Explain(), "No mark") {
			t.Errorf("%+v", m)
		}
	}
}

func TestWrongAnswerNeverRoundsToFull(t *testing.T) {
	for full, want := range map[float64]float64{0.05: 0.04, 1: 0.95, 3: 2.85} {
		if got := *(Mark{Share: .95}).Points(full); got != want {
			t.Errorf("of %v: %v", full, got)
		}
	}
}
