package problems

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"qrhint/tutor"
)

// maxSteps is more fixes than any query that is being led somewhere needs.
const maxSteps = 25

// Checker judges and runs queries, as a *tutor.Checker does.
type Checker interface {
	Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report
	Run(ctx context.Context, problem tutor.Problem, text string) (tutor.Table, error)
}

// Check tries the problem's queries as learners would. Each fault and each remark names a file and line. A remark
// is on something that works, but could teach better.
func (p *Problem) Check(ctx context.Context, checker Checker) (faults, remarks []error) {
	t := trial{Problem: p, checker: checker}
	for i, code := range p.Practises {
		if tutor.MistakeTitle(code) == code {
			t.fault("practises", i, "%q is not a kind of mistake", code)
		} else if !p.Remedies(code) {
			t.remarks = append(t.remarks, p.place.errorf("practises", i, "%s: %q is too broad a kind of mistake for the problem to be suggested for it", p.ID, code))
		}
	}
	if !t.solutionsHold(ctx) {
		return t.faults, t.remarks // against faulty solutions, the other verdicts mean nothing
	}
	for i, text := range p.Wrong {
		t.lead(ctx, "wrong", i, fmt.Sprintf("wrong query %d", i+1), text)
	}
	// A starter may be a mere skeleton, which need not be valid.
	if p.Starter != "" && checker.Check(ctx, p.Tutor(), p.Starter).Verdict != tutor.Invalid {
		t.lead(ctx, "starter", 0, "the starter", p.Starter)
	}
	return t.faults, t.remarks
}

type trial struct {
	*Problem
	checker         Checker
	faults, remarks []error
}

func (t *trial) fault(key string, item int, format string, args ...any) {
	t.faults = append(t.faults, t.place.errorf(key, item, t.ID+": "+format, args...))
}

// solutionsHold reports whether each solution is valid and accepted as an answer to the first.
func (t *trial) solutionsHold(ctx context.Context) bool {
	if len(t.Solutions) == 0 {
		t.fault("solutions", 0, "the problem has no solution")
		return false
	}
	hold := true
	reference := t.Tutor()
	reference.Dialect, reference.Solutions = cmp.Or(t.former, reference.Dialect), t.Solutions[:1]
	var sample []string
	for i, text := range t.Solutions {
		report := t.checker.Check(ctx, reference, text)
		if !report.Verdict.Accepted() {
			switch report.Verdict {
			case tutor.Incorrect:
				t.fault("solutions", i, "solution %d differs from the first%s", i+1, evidence(report))
			case tutor.BreaksRule:
				t.fault("solutions", i, "solution %d breaks a rule: %s", i+1, strings.ToLower(tutor.MistakeTitle(report.Sites[0].Mistake)))
			default:
				t.fault("solutions", i, "solution %d cannot be used: %s", i+1, strings.TrimPrefix(report.Message, "The target query cannot be used: "))
			}
			if hold = false; i == 0 {
				break
			}
			continue
		}
		switch table, err := t.checker.Run(ctx, reference, text); {
		case err != nil:
			t.fault("solutions", i, "solution %d fails on the sample data: %v", i+1, err)
		case i == 0 && table.Summary != "" && len(bag(table)) == 0:
			t.fault("solutions", i, "the solution changes no rows of the sample data")
		case i == 0 && len(table.Rows) == 0:
			t.fault("solutions", i, "the solution returns no rows on the sample data")
		case table.More: // which rows were cut off is arbitrary
		case i == 0:
			sample = bag(table)
		case sample != nil && !slices.Equal(sample, bag(table)):
			t.fault("solutions", i, "solution %d differs from the first on the sample data", i+1)
		}
	}
	return hold
}

func evidence(report tutor.Report) string {
	switch {
	case report.Example == nil:
		return ""
	case strings.TrimSpace(report.Example.SQL) == "":
		return " on the empty database"
	}
	return " on this database:\n    " + strings.ReplaceAll(strings.TrimSpace(report.Example.SQL), "\n", "\n    ")
}

// bag spells rows so that their order and the trailing zeros of numbers do not count.
func bag(table tutor.Table) []string {
	if table.Summary != "" {
		table.Rows = netChange(table.Rows)
	}
	rows := make([]string, len(table.Rows))
	for i, row := range table.Rows {
		for _, cell := range row.Cells {
			if cell.Number {
				if number, ok := new(big.Rat).SetString(cell.Text); ok {
					cell.Text = number.RatString()
				}
			}
			rows[i] += fmt.Sprintf("%t%q", cell.Null, cell.Text)
		}
	}
	slices.Sort(rows)
	return rows
}

// netChange is the run of a change without what two right statements may differ in: rows that keep their values, and
// whether a row is altered or replaced.
func netChange(run []tutor.Row) (rows []tutor.Row) {
	for _, row := range run {
		if word := row.Cells[0].Text; word != tutor.SameRow {
			sign := tutor.Cell{Null: word == "old" || word == "deleted"}
			rows = append(rows, tutor.Row{Cells: append([]tutor.Cell{sign}, row.Cells[1:]...)})
		}
	}
	return rows
}

// lead sees that a query is rejected, and that taking one fix after another ends in an accepted one.
func (t *trial) lead(ctx context.Context, key string, item int, name, text string) {
	rewritten := false
	for step := range maxSteps {
		report := t.checker.Check(ctx, t.Tutor(), text)
		switch {
		case report.Verdict == tutor.Correct && step == 0:
			t.fault(key, item, "%s is proved right", name)
		case report.Verdict.Accepted() && step == 0:
			t.fault(key, item, "%s is accepted, since no database was found on which it goes wrong", name)
		case report.Verdict.Accepted() && rewritten:
			t.remarks = append(t.remarks, t.place.errorf(key, item, "%s: %s is mended only by a rewrite; a solution of its shape would give finer hints", t.ID, name))
		case report.Verdict.Accepted():
		case report.Fixed == "" && step == 0:
			t.fault(key, item, "%s gets no fix: %s", name, report.Message)
		case report.Fixed == "":
			t.fault(key, item, "the fixes of %s do not reach a solution: %s", name, report.Message)
		default:
			text, rewritten = report.Fixed, rewritten || report.Rewrite && report.Verdict != tutor.BreaksRule
			continue
		}
		return
	}
	t.fault(key, item, "the fixes of %s do not reach a solution in %d steps", name, maxSteps)
}
