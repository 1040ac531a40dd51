package marks

import (
	"context"
	"slices"

	"qrhint/internal/query/dialect"
	"qrhint/problems"
)

// AssessIn is Assess with what a pack knows besides: the problem's starter, and the other problems. The solution of
// a similar one may be few words from right, but it is no work on this one.
func AssessIn(ctx context.Context, checker Checker, problem *problems.Problem, text string) Mark {
	m := AssessFrom(ctx, checker, problem.Tutor(), problem.Starter, text)
	if m.Share == 0 || m.Share == 1 {
		return m
	}
	d := dialect.OrDefault(problem.Pack.Dialect)
	own := wordsOf(text, d).texts()
	isAnswer := func(other string) bool { return slices.Equal(wordsOf(other, d).texts(), own) }
	// What the author expects as a wrong answer here, or differs from a right one in no word, is an attempt.
	if slices.ContainsFunc(slices.Concat(problem.Wrong, problem.Solutions), isAnswer) {
		return m
	}
	if slices.ContainsFunc(problem.Pack.Problems, func(other *problems.Problem) bool { return slices.ContainsFunc(other.Solutions, isAnswer) }) {
		return Mark{Report: m.Report, Deductions: []Deduction{{What: "This answers another question", Share: 1}}}
	}
	return m
}
