package tutor

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func TestRefusals(t *testing.T) {
	c, good := newChecker(t), builtin(t, "company", "SELECT name FROM employee")
	with := func(change func(*Problem)) Problem {
		p := good
		change(&p)
		return p
	}
	for _, tc := range []struct {
		problem Problem
		text    string
		verdict Verdict
		says    string
	}{
		{good, "SELECT naim FROM employee", Invalid, "naim"},
		{good, "DROP TABLE employee", Invalid, "DROP"},
		{good, "SELECT array_agg(job) FROM employee", Unsupported, "ARRAY_AGG"},
		{good, "SELECT 1" + strings.Repeat(" ", 32<<10), Failed, "32 KiB"},
		{good, "SELECT 1" + strings.Repeat(",1", 2001), Failed, "4000 tokens"},
		{good, "SELECT " + strings.Repeat("(", 101) + "1" + strings.Repeat(")", 101), Failed, "100 levels"},
		{with(func(p *Problem) { p.Dialect = "oracle" }), "SELECT 1", Failed, "oracle"},
		{with(func(p *Problem) { p.Schema = "\nCREATE TABLE (" }), "SELECT 1", Failed, "line 2"},
		{with(func(p *Problem) { p.Dialect, p.Solutions = "mysql", []string{"SELECT name FROM employee GROUP BY job"} }), "SELECT 1", Unsupported, "ONLY_FULL_GROUP_BY"},
		{with(func(p *Problem) { p.Solutions = nil }), "SELECT 1", Failed, "no target"},
		{with(func(p *Problem) { p.Solutions = []string{"SELECT 1", "SELEC"} }), "SELECT 1", Failed, "Alternative 1"},
	} {
		if r := c.Check(t.Context(), tc.problem, tc.text); r.Verdict != tc.verdict || !strings.Contains(r.Message, tc.says) {
			t.Errorf("%.40q: got %s %q, want %s with %q", tc.text, r.Verdict, r.Message, tc.verdict, tc.says)
		}
	}
}

func TestCancelledCheckSaysNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c, problem := newChecker(t), builtin(t, "beers", rankTarget)
	for _, text := range []string{rankTarget, rankAttempt} {
		if r := c.Check(ctx, problem, text); r.Verdict != Failed || r.Sites != nil {
			t.Errorf("got %+v", r)
		}
	}
	if r := c.Check(t.Context(), problem, rankTarget); r.Verdict != Correct {
		t.Errorf("after cancelled checks, the target is %s", r.Verdict)
	}
}

// No cubes of positive numbers add up to a cube, but Z3 cannot show it within any budget. The search never sees
// the condition fail, and so is no evidence either.
func TestSpentSolverNeverSaysCorrect(t *testing.T) {
	problem := Problem{Schema: "CREATE TABLE t (a int, b int, c int)", Solutions: []string{"SELECT a FROM t WHERE a > 0 AND b > 0 AND c > 0"}}
	r := newChecker(t).Check(t.Context(), problem, problem.Solutions[0]+" AND a*a*a + b*b*b <> c*c*c")
	if r.Verdict != Unsupported || len(r.Sites) != 1 || r.Sites[0].Start != len(problem.Solutions[0]+" AND ") {
		t.Errorf("got %+v", r)
	}
}

func TestReportDoesNotDependOnHistory(t *testing.T) {
	problem, used := builtin(t, "beers", rankTarget), newChecker(t)
	follow(t, used, problem, "SELECT beer, bar, price FROM serves")
	got, want := used.Check(t.Context(), problem, rankAttempt), newChecker(t).Check(t.Context(), problem, rankAttempt)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("a used checker gave\n%+v\nand a new one\n%+v", got, want)
	}
}

func TestExampleMarksTheDifference(t *testing.T) {
	problem := builtin(t, "company", "SELECT name AS secret FROM department WHERE budget > 5")
	e := newChecker(t).Check(t.Context(), problem, "SELECT name FROM department WHERE budget >= 5").Example
	if len(e.Tables) != 1 || fmt.Sprint(e.Tables[0].Columns) != "[id name budget]" || len(e.Tables[0].Rows) != 1 || e.Tables[0].Rows[0].Cells[2].Text != "5" {
		t.Fatalf("want one department with a budget of 5, got %+v", e.Tables)
	}
	if len(e.Expected.Rows) != 0 || len(e.Actual.Rows) != 1 || !e.Actual.Rows[0].Differs || e.Expected.Columns[0] != "" {
		t.Errorf("expected %+v, actual %+v", e.Expected, e.Actual)
	}
}

func TestMoreSchemasThanAreKept(t *testing.T) {
	c := newChecker(t)
	for i := range 2*schemasKept + 3 {
		name := fmt.Sprint("t", i%(schemasKept+1))
		problem := Problem{Schema: "CREATE TABLE " + name + " (a int)", Solutions: []string{"SELECT a FROM " + name}}
		if r := c.Check(t.Context(), problem, "SELECT a + 1 FROM "+name); r.Stage != Select {
			t.Fatalf("check %d: %+v", i, r)
		}
	}
	if len(c.schemas) != schemasKept || len(c.exercises) != schemasKept {
		t.Errorf("%d schemas and %d exercises are kept", len(c.schemas), len(c.exercises))
	}
}

func TestRun(t *testing.T) {
	c := newChecker(t)
	problem := Problem{Schema: "CREATE TABLE t (a int, b numeric(4,2))", Data: "INSERT INTO t VALUES (1, 2.5), (0, NULL)"}
	got, err := c.Run(t.Context(), problem, "SELECT b FROM t ORDER BY a")
	want := Table{Columns: []string{"b"}, Rows: []Row{{Cells: []Cell{{Text: "NULL", Null: true}}}, {Cells: []Cell{{Text: "2.50", Number: true}}}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for text, says := range map[string]string{"SELECT 1 / a FROM t": "division by zero", "DROP TABLE t": "DROP"} {
		if _, err := c.Run(t.Context(), problem, text); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v, want %q", text, err, says)
		}
	}
}

// An author may accept answers that differ. A database that tells the query from the first must not hide the others.
func TestProofOfAnySolutionWins(t *testing.T) {
	problem := Problem{Schema: "CREATE TABLE t (a int, b int)", Solutions: []string{
		"SELECT a FROM t WHERE b > 1", "SELECT a FROM t WHERE b >= 1", "SELECT a FROM t WHERE b BETWEEN 5 AND 9",
	}}
	c := newChecker(t)
	for text, want := range map[string]Verdict{
		"SELECT a FROM t WHERE 1 <= b": Correct, "SELECT a FROM t WHERE b > 4 AND b < 10": Correct, "SELECT a FROM t WHERE b < 1": Incorrect,
	} {
		if r := c.Check(t.Context(), problem, text); r.Verdict != want {
			t.Errorf("%s: got %s, want %s", text, r.Verdict, want)
		}
	}
}
