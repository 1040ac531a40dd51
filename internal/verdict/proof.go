package verdict

import (
	"context"
	"slices"

	"qrhint/internal/fault"
	"qrhint/internal/logic"
	"qrhint/internal/query"
)

// survive, when deferred, lets the search go on after a fault of the prover: it may still show the query wrong.
func (j *Judge) survive() {
	if cause := recover(); cause != nil {
		j.crashed = true
		fault.Report(cause)
	}
}

func (j *Judge) compare(ctx context.Context, target, other *query.Statement, effort logic.Effort) logic.Outcome {
	defer j.survive()
	if target.Root.Change != nil || other.Root.Change != nil {
		return j.compareChanges(ctx, target.Root, other.Root, effort, true)
	}
	return logic.Compare(ctx, j.z, j.Schema.Schema, target.Root, other.Root, effort)
}

// Proves reports whether other is proved to be a right answer where target is the solution.
func (j *Judge) Proves(ctx context.Context, target, other *query.Statement, effort logic.Effort) bool {
	defer j.survive()
	if target.Root.Change != nil || other.Root.Change != nil {
		return j.compareChanges(ctx, target.Root, other.Root, effort, false).Proved
	}
	return logic.Proves(ctx, j.z, j.Schema.Schema, target.Root, other.Root, effort)
}

// Equivalent is Proves with each effort in turn.
func (j *Judge) Equivalent(ctx context.Context, target, other *query.Statement) bool {
	return j.Proves(ctx, target, other, logic.Quick) || j.Proves(ctx, target, other, logic.Thorough)
}

// ProvesRight reports whether a query is proved equivalent to any solution.
func (j *Judge) ProvesRight(ctx context.Context, learner *query.Statement) bool {
	return slices.ContainsFunc(j.Solutions, func(s *query.Statement) bool { return j.Equivalent(ctx, s, learner) })
}
