package witness

import (
	"slices"

	"qrhint/internal/query"
)

// Tied rows stay in the order in which they arrive. This file tells from the query when that is not the order
// in which they are stored.

// tieSite is the place in a query at which rows tie.
type tieSite struct {
	query *query.Query
	call  *query.Expr // a window function or STRING_AGG; nil at a LIMIT or DISTINCT ON
}

func locateTie(root *query.Query, at query.Span) tieSite {
	holds := func(s query.Span) bool { return s.Start <= at.Start && at.End <= s.End }
	site := tieSite{query: root}
	root.Walk(func(q *query.Query) {
		if holds(q.Span) && q.Span.End-q.Span.Start <= site.query.Span.End-site.query.Span.Start {
			site.query = q
		}
	})
	for _, e := range site.query.Exprs() {
		if call := e.Find(func(x *query.Expr) bool {
			return x.Op == query.OpWindow && x.Window.Span == at || x.Op == query.OpAggregate && x.Span == at
		}); call != nil {
			site.call = call
		}
	}
	return site
}

func (s tieSite) inAggregate() bool { return s.call != nil && s.call.Op == query.OpAggregate }

// followsHashing reports whether the rows come out of a grouping, in the order of the server's hash function.
func (s tieSite) followsHashing() bool {
	block := s.query.Select
	switch {
	case block == nil:
		return hashes(s.query)
	case len(block.GroupBy) > 0 && !s.inAggregate(), block.Distinct && s.call == nil:
		return true
	}
	return readsHashed(block)
}

func hashes(q *query.Query) bool {
	if q.Set != nil {
		return q.Set.Kind != query.Union || !q.Set.All || hashes(q.Set.Left) || hashes(q.Set.Right)
	}
	return q.Select != nil && (q.Select.Distinct || len(q.Select.GroupBy) > 0 || readsHashed(q.Select))
}

func readsHashed(block *query.Select) bool {
	return slices.ContainsFunc(block.Sources(), func(s *query.Source) bool { return s.Query != nil && hashes(s.Query) })
}

// keepsOrderInMySQL reports whether tied rows come as stored, or backwards. The sort for a window or a LIMIT
// shuffles them, and so does the temporary table of a join.
func (s tieSite) keepsOrderInMySQL() bool {
	block := s.query.Select
	oneTable := block != nil && len(block.Sources()) == 1 && block.Sources()[0].Table != nil
	return oneTable && (s.inAggregate() || s.call == nil && len(s.query.OrderBy) == 0)
}

// readsOneLongTable reports whether the orders of one table's rows are all the orders that can reach the site.
func (s tieSite) readsOneLongTable(db query.Database) bool {
	if s.query.Select == nil {
		return false
	}
	long := slices.DeleteFunc(slices.Clone(s.query.Select.Sources()), func(source *query.Source) bool {
		return source.Table != nil && len(db[source.Table.Index]) < 2
	})
	return len(long) == 1 && long[0].Table != nil
}

// indexScan is a reading of a table in the order of one of its keys.
type indexScan struct {
	table int
	key   []int
}

// indexScans lists those that would spare the server a search or a sort: the block filters, joins, groups or
// sorts by the key's first column, and needs no order that the key does not give.
func (s tieSite) indexScans() []indexScan {
	block := s.query.Select
	if block == nil {
		return nil
	}
	order, conditions := s.order(), block.Where.Conjuncts()
	for _, join := range block.Joins() {
		conditions = slices.Concat(conditions, join.On.Conjuncts())
	}
	uses := slices.Concat(order, conditions)
	var scans []indexScan
	for _, source := range block.Sources() {
		if source.Table == nil {
			continue
		}
		among := func(columns []int) func(*query.Expr) bool {
			return func(e *query.Expr) bool {
				return e.Op == query.OpColumn && e.Source == source && slices.Contains(columns, e.Column)
			}
		}
		for _, key := range source.Table.Keys {
			used := slices.ContainsFunc(uses, func(e *query.Expr) bool { return e.Find(among(key[:1])) != nil })
			given := func(e *query.Expr) bool { return slices.ContainsFunc(equalsOf(e, conditions), among(key)) }
			if used && len(slices.DeleteFunc(slices.Clone(order), given)) == 0 {
				scans = append(scans, indexScan{source.Table.Index, key})
			}
		}
	}
	return scans
}

// descends reports whether a server would read an index backwards to give the rows their order.
func (s tieSite) descends() bool {
	return s.call == nil && len(s.query.OrderBy) > 0 && s.query.OrderBy[0].Desc
}

// equalsOf lists e and what the conditions equate it with, if it is a column.
func equalsOf(e *query.Expr, conditions []*query.Expr) []*query.Expr {
	isIt := func(x *query.Expr) bool {
		return x.Op == query.OpColumn && e.Op == query.OpColumn && x.Source == e.Source && x.Column == e.Column
	}
	all := []*query.Expr{e}
	for _, c := range conditions {
		if c.Op == query.OpEq && slices.ContainsFunc(c.Args, isIt) {
			all = append(all, c.Args...)
		}
	}
	return all
}

// order lists what the rows must be sorted by when they reach the site. An aggregate sorts its group by itself.
func (s tieSite) order() []*query.Expr {
	var order []*query.Expr
	keys := s.query.OrderBy
	switch {
	case s.inAggregate():
		for _, key := range s.query.Select.GroupBy {
			order = append(order, key.Expr)
		}
		return order
	case s.call != nil:
		order, keys = slices.Clone(s.call.Window.PartitionBy), s.call.Window.OrderBy
	}
	for _, key := range keys {
		order = append(order, key.Expr)
	}
	return order
}
