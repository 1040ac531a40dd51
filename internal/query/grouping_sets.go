package query

import (
	"slices"

	"qrhint/internal/query/dialect"
)

// GroupingSets is the number of ways in which the block groups its rows, by ROLLUP, CUBE or GROUPING SETS. It is 0
// for a plain GROUP BY, and for a nil block.
func (s *Select) GroupingSets() int {
	if s == nil || len(s.GroupBy) == 0 {
		return 0
	}
	return len(s.GroupBy[0].Omitted)
}

// IsIn reports whether one of the block's grouping sets has the key.
func (k *GroupKey) IsIn(set int) bool { return k.Omitted == nil || !k.Omitted[set] }

// KeyFor is the first key of GROUP BY that is the same as e, or nil. It matches no key that holds a subquery.
func (s *Select) KeyFor(e *Expr) *GroupKey {
	for _, key := range s.GroupBy {
		if sameTree(withoutIdleCasts(key.Expr), withoutIdleCasts(e), noText) {
			return key
		}
	}
	return nil
}

func noText(_, _ Span) bool { return false }

func withoutIdleCasts(e *Expr) *Expr {
	for e.Op == OpCast && e.Type == e.Args[0].Type {
		e = e.Args[0]
	}
	return e
}

// IsGrouping reports whether e is GROUPING(…), which has a bit for each key that the row's grouping set omits.
func (e *Expr) IsGrouping() bool { return e.Op == OpAggregate && e.Name == "grouping" }

// GroupingIn is the value of GROUPING(…) in one of its block's grouping sets.
func (e *Expr) GroupingIn(set int) (bits int) {
	for _, arg := range e.Args {
		if bits *= 2; !e.Block.KeyFor(arg).IsIn(set) {
			bits++
		}
	}
	return bits
}

// WithoutSets spells out the grouping sets of q's own block: it reads from a UNION ALL with one plain GROUP BY for
// each, in which an omitted key is NULL. The branches share the sources of q. Any other query is returned as it is.
func (q *Query) WithoutSets(d *dialect.Dialect) *Query {
	s := q.Select
	if s.GroupingSets() == 0 {
		return q
	}
	u := &setUnion{block: s, own: s.Sources(), source: &Source{}, dialect: d}
	out := q.withOutputs(u.lift)
	outer := out.Select
	outer.From, outer.Where, outer.Grouped, outer.GroupBy, outer.Having = []*From{{Source: u.source}}, u.lift(s.Having), false, nil, nil
	if u.values == nil {
		u.column(impliedInt(placeholder(s.GroupClause), 1))
	}
	u.source.Query = u.branches(0, s.GroupingSets())
	return out
}

// setUnion is the UNION ALL that stands for a block's groups.
type setUnion struct {
	block   *Select
	own     []*Source
	dialect *dialect.Dialect
	source  *Source
	values  []*Expr // of its columns: keys, aggregates, and columns that the keys determine
}

// lift restates an expression on a group as one on a row of the union.
func (u *setUnion) lift(e *Expr) *Expr {
	switch {
	case e == nil:
		return nil
	case u.block.KeyFor(e) != nil, e.Op == OpAggregate && e.Block == u.block, e.Op == OpColumn && slices.Contains(u.own, e.Source):
		return u.column(e)
	}
	out := *e
	out.Args, out.Filter = u.liftAll(e.Args), u.lift(e.Filter)
	if e.Window != nil {
		window := *e.Window
		window.PartitionBy, window.OrderBy, out.Window = u.liftAll(window.PartitionBy), nil, &window
		for _, key := range e.Window.OrderBy {
			lifted := *key
			lifted.Expr = u.lift(key.Expr)
			window.OrderBy = append(window.OrderBy, &lifted)
		}
	}
	return &out
}

func (u *setUnion) liftAll(exprs []*Expr) []*Expr {
	var lifted []*Expr
	for _, e := range exprs {
		lifted = append(lifted, u.lift(e))
	}
	return lifted
}

func (u *setUnion) column(e *Expr) *Expr {
	i := slices.IndexFunc(u.values, func(known *Expr) bool { return sameTree(known, e, noText) })
	if i < 0 {
		i, u.values = len(u.values), append(u.values, e)
		u.source.Columns = append(u.source.Columns, Field{Type: e.Type})
	}
	return columnAt(u.source, i, e)
}

// branches unites a run of the sets, as a shallow tree.
func (u *setUnion) branches(first, end int) *Query {
	q := &Query{Columns: u.source.Columns}
	if middle := (first + end) / 2; middle > first {
		q.Set = &SetOp{Kind: Union, All: true, Left: u.branches(first, middle), Right: u.branches(middle, end)}
		return q
	}
	s := &Select{From: u.block.From, Where: u.block.Where, Grouped: true}
	for _, key := range u.block.GroupBy {
		if key.IsIn(first) && u.block.KeyFor(key.Expr) == key {
			s.GroupBy = append(s.GroupBy, &GroupKey{Expr: key.Expr, Span: key.Span})
		}
	}
	for _, e := range u.values {
		s.Items = append(s.Items, &Item{Expr: u.valueIn(e, first, s)})
	}
	if s.GroupBy == nil && u.dialect.TotalNeedsRows {
		at := placeholder(u.block.GroupClause)
		count := implied(at, OpAggregate, bigintType)
		count.Name, count.Block = "count", s
		s.Having = implied(at, OpGt, boolType, count, impliedInt(at, 0))
	}
	q.Select = s
	return q
}

func (u *setUnion) valueIn(e *Expr, set int, branch *Select) *Expr {
	switch key := u.block.KeyFor(e); {
	case key != nil && !key.IsIn(set):
		return impliedConst(e, Value{}, e.Type)
	case e.IsGrouping():
		return impliedInt(e, int64(e.GroupingIn(set)))
	case e.Op == OpAggregate:
		aggregate := *e
		aggregate.Block = branch
		return &aggregate
	}
	return e
}
