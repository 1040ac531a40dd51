package stage

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

// unwrapDerivedTable handles a table that seems to be missing because the learner reads it through a subquery in FROM
// that merges or cuts its rows. Without that step the subquery is inlined, and its conditions are kept.
func (st fromStage) unwrapDerivedTable(missing, extra []*align.Relation) *Finding {
	for _, r := range extra {
		q := r.Source.Query
		if q == nil || q.Select == nil || r.Source.View || r.Side != nil || !slices.ContainsFunc(q.AllSources(), func(inner *query.Source) bool {
			return slices.ContainsFunc(missing, func(m *align.Relation) bool { return m.Source.Table != nil && m.Source.Table == inner.Table })
		}) {
			continue
		}
		left := 0
		st.Working.Query.Walk(func(inner *query.Query) {
			if inner.Select != nil && !align.Inlinable(&query.Source{Query: inner}, false) {
				left++
			}
		})
		// Each such hint leaves one step fewer, so the next comes later.
		f := st.newFinding(From, DerivedTableSteps)
		f.Position[0].Index = -left
		f.ChangesApproach = true
		st.markSteps(f, q)
		if f.orNil() != nil {
			return f
		}
	}
	return nil
}

// markSteps marks all that a block does beyond joining and filtering.
func (st fromStage) markSteps(f *Finding, q *query.Query) {
	s := q.Select
	spans := []query.Span{s.DistinctSpan, s.GroupClause, s.HavingClause, q.LimitClause}
	if s.GroupBy != nil && s.Having != nil {
		spans[1], spans[2] = textedit.Between(s.GroupClause.Start, s.HavingClause.End), query.Span{}
	}
	for _, span := range spans {
		if !span.Empty() {
			f.Mark(span, "", mistake.EarlyStep)
		}
	}
	for _, key := range q.OrderBy {
		f.Dropped = append(f.Dropped, key.Span)
	}
	for _, item := range s.Items {
		item.Expr.Walk(func(e *query.Expr) bool {
			merges := e.Op == query.OpWindow || e.Op == query.OpAggregate && e.Block == s
			switch {
			case !merges:
			case len(s.Items) > 1 && (e.Op == query.OpWindow || e.Name == "count"):
				f.MarkDropped(item.Span, mistake.EarlyStep)
			case s.GroupBy != nil:
				f.AddFollowUp(e.Span, render.SingletonAggregate(st.Doc, e))
			default:
				f.Mark(e.Span, render.SingletonAggregate(st.Doc, e), mistake.EarlyStep)
			}
			return !merges
		})
	}
}
