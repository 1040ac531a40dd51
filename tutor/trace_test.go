package tutor_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/trace"
	"qrhint/internal/trace/tracing"
	"qrhint/problems"
	"qrhint/tutor"
)

func rowText(cells []tutor.Cell) string { return fmt.Sprint(cells) }

// passing spells the first so many cells of each row that a step does not drop.
func passing(step trace.Step, width int) (rows []string) {
	for _, row := range step.Rows {
		if row.Fate == trace.Dropped {
			continue
		}
		var cells []tutor.Cell
		for _, c := range row.Cells[:width] {
			cells = append(cells, tutor.Cell{Text: c.Text, Null: c.Null, Number: c.Number})
		}
		rows = append(rows, rowText(cells))
	}
	return rows
}

// checkSteps holds the steps of a trace to each other, and then those of its subqueries.
func checkSteps(t *testing.T, c *tutor.Checker, a attempt, request trace.Request) trace.Trace {
	t.Helper()
	got, err := c.Trace(t.Context(), a.problem, a.text, request)
	if err != nil {
		t.Fatalf("%s, at %v: %v", a.text, request.Path, err)
	}
	last := got.Steps[len(got.Steps)-1]
	for i, step := range got.Steps {
		if strings.HasPrefix(step.Failure, "qrhint") || step.Span.End > len(a.text) {
			t.Errorf("%s, at %v: step %s %v: %s", a.text, request.Path, step.Name, step.Span, step.Failure)
		}
		if i > 0 {
			before := got.Steps[i-1]
			follows := slices.Contains([]string{"WHERE", "GROUP BY", "HAVING", "OVER", "SELECT", "DISTINCT", "ORDER BY", "LIMIT", "result"}, step.Name)
			whole := step.Failure+before.Failure == "" && step.Omitted+before.Omitted == 0 && !strings.Contains(step.Summary, "cannot be shown")
			if n := len(passing(before, 0)); follows && whole && n != len(step.Rows) {
				t.Errorf("%s, at %v: %s passes %d rows on, and %s gets %d", a.text, request.Path, before.Name, n, step.Name, len(step.Rows))
			}
			if step.Name == "result" && whole && !strings.Contains(last.Summary, "tie") {
				own, earlier := passing(step, len(step.Columns)), passing(before, len(step.Columns))
				if slices.Sort(own); !slices.Equal(own, slices.Sorted(slices.Values(earlier))) {
					t.Errorf("%s, at %v: %s passes on %v, and the result is %v", a.text, request.Path, before.Name, earlier, own)
				}
			}
		}
		for n, subquery := range step.Subqueries {
			if !subquery.Correlated || len(step.Rows) > 0 && !strings.HasPrefix(step.Rows[0].Note, "no partner") {
				checkSteps(t, c, a, trace.Request{Example: request.Example, Path: append(slices.Clone(request.Path), trace.Entry{Step: i, Subquery: n})})
			}
		}
	}
	return got
}

func checkResult(t *testing.T, text string, last trace.Step, want tutor.Table) {
	t.Helper()
	var rows []string
	for _, row := range want.Rows[:min(len(want.Rows), len(last.Rows))] {
		rows = append(rows, rowText(row.Cells))
	}
	if got := passing(last, len(last.Columns)); !slices.Equal(got, rows) || !want.More && len(got)+last.Omitted != len(want.Rows) {
		t.Errorf("%s: the last step has %v and %d more, %q; the result is %v", text, got, last.Omitted, last.Failure, want.Rows)
	}
}

// courseQueries is every query of the built-in course, on its sample data.
func courseQueries(*testing.T) (all []attempt) {
	for _, p := range problems.Course(problems.Builtin()) {
		for _, text := range slices.Concat(p.Solutions, p.Wrong) {
			all = append(all, attempt{p.Tutor(), text})
		}
	}
	return all
}

// corpusQueries is every valid query of a corpus, on each of its problem's first databases.
func corpusQueries(name string) func(*testing.T) []attempt {
	return func(t *testing.T) (all []attempt) {
		var file struct {
			Dialect  string
			Problems []struct {
				Schema    string
				Witnesses []string
				Cases     []struct{ Query, Expect string }
			}
		}
		if err := json.Unmarshal([]byte(corpus(t, name)), &file); err != nil {
			t.Fatal(err)
		}
		for _, p := range file.Problems {
			for _, data := range append(p.Witnesses[:min(len(p.Witnesses), 2)], "") {
				for _, c := range p.Cases {
					if c.Expect != "invalid" {
						all = append(all, attempt{tutor.Problem{Dialect: file.Dialect, Schema: p.Schema, Data: data}, c.Query})
					}
				}
			}
		}
		return all
	}
}

func TestTraceEndsInTheResult(t *testing.T) {
	for name, read := range map[string]func(*testing.T) []attempt{
		"built-in": courseQueries, "course": corpusQueries("course.json"), "leetcode": corpusQueries("leetcode.json"),
		"edges": corpusQueries("edges.json"), "sqlite": corpusQueries("sqlite.json"),
		"mysql": corpusQueries("mysql8.json"), "wider": corpusQueries("wider.json"),
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name != "built-in" {
				t.Skip("short")
			}
			t.Parallel()
			c, ran := tutor.NewChecker(), 0
			defer c.Close()
			all := read(t)
			for _, a := range all {
				if want, err := c.Run(t.Context(), a.problem, a.text); err == nil && !strings.Contains(strings.ToLower(a.text), "random") {
					ran++
					steps := checkSteps(t, c, a, trace.Request{}).Steps
					checkResult(t, a.text, steps[len(steps)-1], want)
				}
			}
			if t.Logf("%d of %d run", ran, len(all)); ran < len(all)*3/4 {
				t.Errorf("only %d of %d queries run", ran, len(all))
			}
		})
	}
}

func TestTraceOfAnExampleEndsInItsRows(t *testing.T) {
	t.Parallel()
	c := tutor.NewChecker()
	defer c.Close()
	for i, a := range courseAttempts(t) {
		// The trace of a change ends in the rows that change, while its example shows the whole table.
		if i%4 != 0 || a.problem.Changes() {
			continue
		}
		report := c.Check(t.Context(), a.problem, a.text)
		if report.Example == nil || report.Example.Failure != "" || report.Example.Caveat != "" || report.Example.OrderOnly {
			continue
		}
		a.problem.Solutions = nil // a trace must do without them
		steps := checkSteps(t, c, a, trace.Request{Example: tracing.Example(report)}).Steps
		last, wrong := steps[len(steps)-1], 0
		var want []string
		for _, row := range report.Example.Actual.Rows {
			if want = append(want, rowText(row.Cells)); row.Differs {
				wrong++
			}
		}
		got := passing(last, len(last.Columns))
		marked := len(slices.DeleteFunc(slices.Clone(last.Rows), func(r trace.Row) bool { return !r.Wrong }))
		if slices.Sort(got); last.Omitted == 0 && (!slices.Equal(got, slices.Sorted(slices.Values(want))) || marked != wrong) {
			t.Errorf("%s: the trace ends in %v with %d wrong, and the example in %v with %d", a.text, got, marked, want, wrong)
		}
	}
}

// BenchmarkTrace traces each wrong answer of the built-in course on its example. The slowest is of a whole
// trace, and so bounds its slowest step.
func BenchmarkTrace(b *testing.B) {
	c := tutor.NewChecker()
	defer c.Close()
	var attempts []attempt
	var requests []trace.Request
	for _, a := range courseAttempts(nil) {
		if example := tracing.Example(c.Check(b.Context(), a.problem, a.text)); example != nil {
			attempts, requests = append(attempts, a), append(requests, trace.Request{Example: example})
		}
	}
	slowest := 0.0
	for i := 0; b.Loop(); i = (i + 1) % len(attempts) {
		before := b.Elapsed()
		if _, err := c.Trace(b.Context(), attempts[i].problem, attempts[i].text, requests[i]); err != nil {
			b.Fatal(err)
		}
		slowest = max(slowest, (b.Elapsed() - before).Seconds())
	}
	b.ReportMetric(slowest*1000, "slowest-ms")
}
