package nudge

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// countOfCase counts a CASE that is never NULL:
//
//	SELECT COUNT(CASE WHEN stars = 5 THEN 1 ELSE 0 END) FROM review
func (h *hint) countOfCase() *culprit {
	countsAll := func(e *query.Expr) bool {
		if !aggregateOf("count")(e) || e.Distinct || len(e.Args) != 1 || operand(e, 0).Op != query.OpCase {
			return false
		}
		last := operand(operand(e, 0), len(operand(e, 0).Args)-1)
		return isConstant(last) && !last.IsNull()
	}
	own := find(h.Learner.Root, countsAll)
	if len(own) <= len(find(h.Fixed.Root, countsAll)) {
		return nil
	}
	arms := operand(own[0], 0).Args
	return blame(own[0].Span, "COUNT counts every value that is not NULL, and {} is such a value. Which rows does this count?", h.spell(arms[len(arms)-1]))
}

// extremeOfOneRow groups by the row itself, so that MAX has nothing to choose from:
//
//	SELECT name, MAX(price) FROM product GROUP BY name
func (h *hint) extremeOfOneRow() *culprit {
	root := h.Learner.Root
	if root.Select == nil || len(root.Select.GroupBy) == 0 {
		return nil
	}
	keys := groupKeys(root.Select)
	for _, item := range root.Select.Items {
		extreme := item.Expr.Find(aggregateOf("min", "max"))
		if extreme == nil || find(h.target(), func(e *query.Expr) bool { return aggregateOf("min", "max")(e) && len(e.Block.GroupBy) >= len(keys) }) != nil {
			continue
		}
		picks := h.target().Picks() || find(h.target(), func(e *query.Expr) bool {
			return aggregateOf(extreme.Name)(e) || e.Op == query.OpAll || e.Op == query.OpWindow || e.Op == query.OpExists
		}) != nil
		if rows, _ := h.rowsOf(root, keys...); picks && len(rows) > 1 && len(distinct(rows)) == len(rows) {
			return blame(root.Select.GroupClause, "Grouped by {}, a row can be alone in its group, and {} is then just its own value. Which rows should it be compared with?",
				list(slicex.Map(keys, h.spell)), h.spell(extreme))
		}
	}
	return nil
}

// averagesFigures reports whether e is an average of values that are aggregates themselves.
func averagesFigures(e *query.Expr) bool {
	return aggregateOf("avg")(e) && slices.ContainsFunc(e.FreeSources(), func(s *query.Source) bool {
		return s.Query != nil && s.Query.Select != nil && s.Query.Select.Grouped
	})
}

// wrongAverage averages rows where the question averages groups of them, or the reverse:
//
//	SELECT AVG(quantity) FROM order_item  -- the average size of an order
func (h *hint) wrongAverage() *culprit {
	ofGroups := find(h.target(), func(e *query.Expr) bool {
		return averagesFigures(e) || e.Op == query.OpDiv && e.Args[1].Find(func(x *query.Expr) bool { return aggregateOf("count")(x) && x.Distinct }) != nil
	}) != nil
	for _, average := range h.offAggregates("avg") {
		if averagesFigures(average) != ofGroups && (ofGroups || find(h.target(), aggregateOf("avg")) != nil) {
			return blame(average.Span, "In {}, each row of {} counts once. Is one such row the thing that the question wants the average of?",
				h.spell(average), list(slicex.Map(average.Block.Sources(), h.sourceName)))
		}
	}
	return nil
}

// noRowForNull gives no row where an aggregate over nothing gives one, with NULL:
//
//	SELECT n FROM draw ORDER BY n DESC LIMIT 1  -- the largest n, or NULL
func (h *hint) noRowForNull() *culprit {
	root, want := h.Learner.Root, h.Example.Expected
	if root.Limit == nil || len(want) != 1 || slices.ContainsFunc(want[0], func(v query.Value) bool { return !v.IsNull() }) {
		return nil
	}
	if block := h.target().Select; block == nil || len(block.From) > 0 && !h.target().IsScalarAggregate() {
		return nil
	}
	return blame(textedit.Between(root.OrderClause.Start, root.LimitClause.End),
		"When nothing qualifies, {} has no row to keep, and your result is empty. What does the question want to see then?", h.quote(root.LimitClause))
}
