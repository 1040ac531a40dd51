// Package results works out what a class's stored answers come to: points as of the deadlines, verdicts after a problem
// has changed, the wrong answers by their mistake, and the answers that are oddly alike.
package results

import (
	"context"

	"qrhint/internal/marks"
	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tutor"
)

// Progress makes the function that hears how many of total are done.
type Progress func(total int) func(done int)

// judge is a term.Judge for one problem. It checks only the texts that have no verdict under the problem as it is now.
type judge struct {
	ctx      context.Context
	checker  marks.Checker
	problem  tutor.Problem
	source   *problems.Problem
	verdicts map[string]tutor.Verdict
	marks    map[string]marks.Mark
}

func newJudge(ctx context.Context, checker marks.Checker, problem *problems.Problem, attempts []progress.Judged) *judge {
	j := &judge{ctx, checker, problem.Tutor(), problem, map[string]tutor.Verdict{}, map[string]marks.Mark{}}
	version := progress.Version(j.problem)
	for _, a := range attempts {
		if a.Against == version && !j.verdicts[a.Query].Accepted() { // what a student was told is solved stays so
			j.verdicts[a.Query] = a.Verdict
		}
	}
	return j
}

func (j *judge) Verdict(text string) tutor.Verdict {
	if j.verdicts[text] == "" {
		j.verdicts[text] = j.checker.Check(j.ctx, j.problem, text).Verdict
	}
	return j.verdicts[text]
}

func (j *judge) Share(text string) (float64, bool) {
	mark, known := j.marks[text]
	if !known {
		mark = marks.AssessIn(j.ctx, j.checker, j.source, text)
		j.marks[text] = mark
	}
	return mark.Share, mark.Unjudged == ""
}
