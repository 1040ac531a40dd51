package nudge

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// denied lists the subqueries whose rows count against a row: those of NOT EXISTS, NOT IN and EXCEPT.
func denied(root *query.Query) (all []*query.Query) {
	root.WalkExprs(func(e *query.Expr) {
		switch {
		case e.Op == query.OpNot && operand(e, 0).Query != nil:
			all = append(all, operand(e, 0).Query)
		case e.Op == query.OpAny && e.Negated, e.Op == query.OpAll && e.Compare == query.OpNe:
			all = append(all, e.Query)
		}
	})
	root.Walk(func(q *query.Query) {
		if q.Set != nil && q.Set.Kind == query.Except {
			all = append(all, q.Set.Right)
		}
	})
	return all
}

// countedAgainst is the subquery with whose count a block's HAVING compares its own.
func countedAgainst(block *query.Select) *query.Expr {
	for _, e := range block.Having.Conjuncts() {
		if all := e.Subqueries(); e.Op == query.OpEq && len(all) == 1 && e.Find(aggregateOf("count")) != nil && find(all[0].Query, aggregateOf("count")) != nil {
			return all[0]
		}
	}
	return nil
}

// someForEvery keeps a row for one match, where the question is about all its matches or about having none:
//
//	SELECT s.bar FROM serves s JOIN likes l ON l.beer = s.beer WHERE l.drinker = 'Eve'  -- serves every beer she likes
//	SELECT drinker FROM likes WHERE beer <> 'Bock'                                      -- never likes Bock
func (h *hint) someForEvery() *culprit {
	root := h.Learner.Root
	if root.Select == nil || root.Select.Having != nil || denied(root) != nil || conditions(root.Select) == nil ||
		find(root, func(e *query.Expr) bool { return e.Op == query.OpAll || e.Op == query.OpIsNull && !e.Negated }) != nil {
		return nil
	}
	// A figure that is worked out from all the matches is not met by one of them.
	if slices.ContainsFunc(blocks(root)[1:], func(q *query.Query) bool {
		return slices.ContainsFunc(q.Select.Items, func(item *query.Item) bool { return item.Expr.Has(query.OpAggregate) || item.Expr.Has(query.OpWindow) })
	}) {
		return nil
	}
	universal := denied(h.target())
	if block := h.target().Select; block != nil && countedAgainst(block) != nil {
		universal = append(universal, countedAgainst(block).Query)
	}
	if h.Fixed != nil {
		universal = append(universal, denied(h.Fixed.Root)...)
	}
	isText := func(e *query.Expr) bool { return isConstant(e) && e.Value.Kind == query.Text }
	for _, q := range universal {
		// Rows are missing only where "every" holds for want of anything to check.
		if !h.shows(tooMany) && (!h.shows(emptyTable) || denied(q) == nil) {
			continue
		}
		// The learner must have written what the subquery is about, or it is a condition that is simply missing.
		var own []*query.Source
		for _, source := range q.AllSources() {
			if i := slices.IndexFunc(root.AllSources(), func(s *query.Source) bool { return s.Table == source.Table }); source.Table != nil && i >= 0 {
				own = append(own, root.AllSources()[i])
			} else if source.Table != nil {
				own = nil
				break
			}
		}
		texts := find(q, isText)
		unwritten := func(e *query.Expr) bool { return !strings.Contains(h.Learner.Text, e.Value.Text) }
		ranks := find(q, func(e *query.Expr) bool { return isOrdering(e) && twoRoles(e.Args[0], e.Args[1]) }) != nil
		if own == nil || ranks || slices.ContainsFunc(texts, unwritten) || texts == nil && len(root.AllSources()) == 1 {
			continue
		}
		return blame(root.Select.Span, "One match in {} is enough for your query to keep a row. Does the question ask about some of them, every one, or none?", list(slicex.Map(own, h.sourceName)))
	}
	return nil
}

// divisionByNothing counts matches to test for "every", which fails when there is nothing to match:
//
//	SELECT s.bar FROM serves s JOIN likes l ON … GROUP BY s.bar HAVING COUNT(*) = (SELECT COUNT(*) FROM likes …)
func (h *hint) divisionByNothing() *culprit {
	block := h.Learner.Root.Select
	if block == nil || len(block.GroupBy) == 0 || len(h.Example.Actual) > 0 {
		return nil
	}
	total := countedAgainst(block)
	if total == nil || total.Query.Select == nil {
		return nil
	}
	count, ok := h.run(total.Query)
	if rows, known := h.rowsOf(h.Learner.Root, groupKeys(block)...); !ok || !known || len(rows) > 0 || len(count.Rows) != 1 || rowKey(count.Rows[0]) != "0" {
		return nil
	}
	return blame(total.Span, "When the subquery on {} counts 0, your query has no rows to group, and gives nothing. Which rows meet the question's demand then?",
		list(slicex.Map(total.Query.Select.Sources(), h.sourceName)))
}
