package query

import "slices"

// MySQL drops the clauses that cannot change a result before it checks them, so it takes some that would be wrong
// anywhere else. We drop a clause only where it would fail the check.

// dropIdleClauses does so for a block that has been bound. Grouped says whether it was so before its ORDER BY.
func (b *binder) dropIdleClauses(q *Query, grouped bool) {
	s := q.Select
	if !grouped && s.Grouped && s.GroupBy == nil {
		for _, key := range q.OrderBy {
			if e := key.Expr.Find(func(e *Expr) bool { return e.Op == OpAggregate && e.Block == s }); e != nil {
				panic(misplaced(e, e.Span, &scope{block: s, clause: "the ORDER BY of a query without groups"}))
			}
		}
	}
	facts := b.factsOfGroups(s)
	loose := func(key *SortKey) bool { // or might fail, where there is only one row to sort
		return s.Grouped && (facts.loose(key.Expr) != nil || s.GroupBy == nil && key.Expr.Has(OpScalar))
	}
	unselected := func(key *SortKey) bool { return s.Distinct && !b.selected(key.Expr, s) }
	switch {
	case s.Grouped && s.GroupBy == nil, q.LimitClause.Empty() && b.givesOnlyValues(q):
		for _, key := range q.OrderBy {
			if loose(key) || unselected(key) { // the key stays, for its text, and sorts nothing
				key.Expr, key.Output = impliedInt(key.Expr, 0), -1
			}
		}
	case s.Grouped && s.GroupingSets() == 0 && slices.ContainsFunc(q.OrderBy, unselected):
		// Groups differ in their keys, so they are distinct already if those are selected.
		s.Distinct = slices.ContainsFunc(s.GroupBy, func(key *GroupKey) bool { return !b.isOutput(key.Expr, s) })
	}
}

// givesOnlyValues reports whether q is a subquery of an expression or a side of a set operation, and not a table.
func (b *binder) givesOnlyValues(q *Query) bool {
	before := b.First(q.Span) - 1
	if b.Word(before) != "(" {
		return false
	}
	after := b.Partner[before] + 1
	return b.Is(before-1, "exists", "in", "any", "some", "all", "union", "intersect", "except") || comparisons[b.Word(before-1)] != 0 ||
		b.Is(after, "union", "intersect", "except")
}

// groupsIdly reports whether q only tests for rows or values, and has a GROUP BY that no aggregate needs.
func (b *binder) groupsIdly(q *Query) bool {
	before, s := b.First(q.Span)-1, q.Select
	aggregates := slices.ContainsFunc(q.Exprs(), func(e *Expr) bool { return e.Has(OpAggregate) || e.Has(OpWindow) })
	return b.Word(before) == "(" && b.Is(before-1, "exists", "in", "any", "some", "all") && b.Word(before-2) != "union" &&
		s.Having == nil && s.GroupBy != nil && s.GroupingSets() == 0 && q.LimitClause.Empty() && !aggregates
}

func (b *binder) isOutput(e *Expr, s *Select) bool {
	return slices.ContainsFunc(s.Items, func(item *Item) bool { return b.same(item.Expr, e) })
}

// isAliasCopy reports whether e stands for the name of an output column, and so has no columns of its own writing.
func isAliasCopy(e *Expr) bool {
	return e.Implicit && e.Find(func(x *Expr) bool { return !x.Implicit }) == nil
}
