// Package marks gives a wrong query part of the points, by the size of its repair.
//
// It takes one fix after another, as a learner could, until the query is accepted. The words that this changes are
// weighed against the words of the problem's shortest solution that are left, so that nothing a learner adds can
// make a repair look smaller. docs/grading.md has the scale.
package marks

import (
	"context"
	"fmt"
	"math"
	"strings"

	"qrhint/internal/textfile"
	"qrhint/tutor"
)

// Checker judges queries, as a *tutor.Checker or a student of the worker pool does.
type Checker interface {
	Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report
}

// Mark is what an answer earns.
type Mark struct {
	Report tutor.Report // on the answer as it was given
	// Unjudged says why the answer has no score, and a person must decide. It is empty if there is one.
	Unjudged   string
	Share      float64     // of the points, from 0 to 1 in hundredths; 1 only for an accepted answer
	Deductions []Deduction // which add up to 1 - Share
	// Estimated says that no repair of the answer's own approach was found, so that it was measured against a solution.
	// A smaller repair may exist.
	Estimated bool
}

// Deduction is what one mistake costs. It gives no part of the fix away.
type Deduction struct {
	Mistake string  `json:"mistake,omitempty"` // its code, if it has one
	What    string  `json:"what"`              // such as "An unknown column"
	Where   string  `json:"where,omitempty"`   // such as `WHERE, at "salry"`
	Share   float64 `json:"share"`
}

// Assess marks an answer. It takes a check for each hint between the answer and a right query.
func Assess(ctx context.Context, checker Checker, problem tutor.Problem, text string) Mark {
	m := Mark{Report: checker.Check(ctx, problem, text)}
	if m.Report.Verdict.Accepted() {
		m.Share = 1
		return m
	}
	r := newRepair(problem, text)
	if m.Unjudged = r.find(ctx, checker, m.Report); m.Unjudged != "" {
		return m
	}
	m.Deductions, m.Estimated = r.deductions(), r.estimated
	left := 100.0
	for _, d := range m.Deductions {
		left -= math.Round(100 * d.Share)
	}
	m.Share = left / 100
	return m
}

// Points is the mark's share of a problem's points, rounded down to hundredths so that a wrong answer never has
// them all. It is nil if the answer is unjudged.
func (m Mark) Points(full float64) *float64 {
	switch {
	case m.Unjudged != "":
		return nil
	case m.Share == 1:
		return &full
	}
	const noise = 1e-9
	return new(math.Floor(100*m.Share*full+noise) / 100)
}

// Explain lists the deductions, a line for each. It is empty for an accepted answer.
func (m Mark) Explain() string {
	if m.Unjudged != "" {
		return "No mark: " + m.Unjudged
	}
	if len(m.Deductions) == 0 {
		return ""
	}
	var out strings.Builder
	fmt.Fprintf(&out, "Mark: %.0f%%", 100*m.Share)
	if m.Estimated {
		out.WriteString(" (an estimate, since no small repair was found)")
	}
	for _, d := range m.Deductions {
		fmt.Fprintf(&out, "\n%5.0f%%  %s", -100*d.Share, d.What)
		if d.Where != "" {
			fmt.Fprintf(&out, " (%s)", d.Where)
		}
	}
	return textfile.Clean(out.String())
}
