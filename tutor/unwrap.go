package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// unwrap handles a table that seems to be missing because the learner reads it through a subquery in FROM
// that merges or cuts its rows. Without that step the subquery is inlined, and its conditions are kept.
func (p *pair) unwrap(missing, extra []*leaf) *hint {
	for _, l := range extra {
		q := l.source.Query
		if q == nil || q.Select == nil || l.source.View || l.side != nil || !slices.ContainsFunc(q.AllSources(), func(inner *query.Source) bool {
			return slices.ContainsFunc(missing, func(m *leaf) bool { return m.source.Table != nil && m.source.Table == inner.Table })
		}) {
			continue
		}
		left := 0
		p.mine.query.Walk(func(inner *query.Query) {
			if inner.Select != nil && !inlinable(&query.Source{Query: inner}, false) {
				left++
			}
		})
		// Each such hint leaves one step fewer, so the next comes later.
		h := p.newHint(From, stepBranches, -left)
		h.detour = true
		p.markSteps(h, q)
		if h.orNil() != nil {
			return h
		}
	}
	return nil
}

// markSteps marks all that a block does beyond joining and filtering.
func (p *pair) markSteps(h *hint, q *query.Query) {
	s := q.Select
	spans := []query.Span{s.DistinctSpan, s.GroupClause, s.HavingClause, q.LimitClause}
	if s.GroupBy != nil && s.Having != nil {
		spans[1], spans[2] = textedit.Between(s.GroupClause.Start, s.HavingClause.End), query.Span{}
	}
	for _, span := range spans {
		if !span.Empty() {
			h.mark(span, "", earlyStep)
		}
	}
	for _, key := range q.OrderBy {
		h.dropped = append(h.dropped, key.Span)
	}
	for _, item := range s.Items {
		item.Expr.Walk(func(e *query.Expr) bool {
			merges := e.Op == query.OpWindow || e.Op == query.OpAggregate && e.Block == s
			switch {
			case !merges:
			case len(s.Items) > 1 && (e.Op == query.OpWindow || e.Name == "count"):
				h.markDropped(item.Span, earlyStep)
			case s.GroupBy != nil:
				h.accompany(e.Span, singletonAggregate(p.learner, e))
			default:
				h.mark(e.Span, singletonAggregate(p.learner, e), earlyStep)
			}
			return !merges
		})
	}
}
