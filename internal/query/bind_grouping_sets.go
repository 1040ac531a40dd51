package query

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// maxGroupingSets is what a CUBE of six keys makes. Each set is a pass over the block's rows.
const maxGroupingSets = 64

// A groupingSet holds indexes into the block's GroupBy.
type groupingSet []int

// groupClause binds GROUP BY, whose entries multiply their sets.
func (b *binder) groupClause(node *pg.SelectStmt, sc *scope) {
	s := sc.block
	sets := []groupingSet{nil}
	for _, entry := range node.GroupClause {
		sets = b.product(sets, b.setsOf(entry, sc), s)
	}
	if len(sets) == 1 {
		return
	}
	if s.GroupBy == nil {
		panic(NotSupported(s.GroupClause, "GROUPING SETS without any key"))
	}
	for _, key := range s.GroupBy {
		if key.Expr.HasSubquery() || !key.Expr.Has(OpColumn) {
			panic(NotSupported(key.Span, "a constant or a subquery as a key for subtotals"))
		}
	}
	var omissions [][]bool
	for _, set := range sets {
		omitted := make([]bool, len(s.GroupBy))
		for i, key := range s.GroupBy {
			omitted[i] = !slices.ContainsFunc(set, func(k int) bool { return s.KeyFor(s.GroupBy[k].Expr) == s.KeyFor(key.Expr) })
		}
		if !node.GroupDistinct || !slices.ContainsFunc(omissions, func(known []bool) bool { return slices.Equal(known, omitted) }) {
			omissions = append(omissions, omitted)
		}
	}
	for _, omitted := range omissions {
		for i, key := range s.GroupBy {
			key.Omitted = append(key.Omitted, omitted[i])
		}
	}
}

func (b *binder) product(left, right []groupingSet, s *Select) []groupingSet {
	if len(left)*len(right) > maxGroupingSets {
		panic(NotSupported(s.GroupClause, "a GROUP BY of so many grouping sets"))
	}
	var sets []groupingSet
	for _, x := range left {
		for _, y := range right {
			sets = append(sets, slices.Concat(x, y))
		}
	}
	return sets
}

// setsOf binds one entry of GROUP BY or of GROUPING SETS.
func (b *binder) setsOf(node *pg.Node, sc *scope) []groupingSet {
	list := node.GetGroupingSet()
	if list == nil {
		var keys groupingSet
		before := len(sc.block.GroupBy)
		b.groupBy([]*pg.Node{node}, sc)
		for i := before; i < len(sc.block.GroupBy); i++ {
			keys = append(keys, i)
		}
		return []groupingSet{keys}
	}
	if i := b.at(list.Location); b.Word(i) != "by" { // as it is for WITH ROLLUP
		b.own(i)
	}
	sets := []groupingSet{nil}
	if list.Kind == pg.GroupingSetKind_GROUPING_SET_SETS {
		sets = nil
	}
	for _, entry := range list.Content {
		switch inner := b.setsOf(entry, sc); list.Kind {
		case pg.GroupingSetKind_GROUPING_SET_ROLLUP:
			sets = slices.Insert(sets, 0, slices.Concat(sets[0], inner[0]))
		case pg.GroupingSetKind_GROUPING_SET_CUBE:
			sets = b.product(sets, append(inner, nil), sc.block)
		default:
			sets = append(sets, inner...)
		}
	}
	return sets
}

// checkSets finishes a block that may have grouping sets or GROUPING. Size is the number of its nodes.
func (b *binder) checkSets(q *Query, size int) {
	s := q.Select
	if !s.Grouped {
		return
	}
	q.WalkExprs(func(e *Expr) {
		for i := 0; e.IsGrouping() && e.Block == s && i < len(e.Args); i++ {
			if arg := e.Args[i]; arg.HasSubquery() {
				b.postpone(NotSupported(arg.Span, "a subquery in GROUPING"))
			} else if s.KeyFor(arg) == nil {
				panic(Invalidf(CodeGroupingArgument, arg.Span, "GROUPING takes only keys of this GROUP BY").about(arg))
			}
		}
	})
	if b.Dialect.WithRollup {
		b.checkRollup(q)
	}
	if s.GroupingSets() == 0 {
		return
	}
	b.grow(size * (s.GroupingSets() - 1))
	own := s.Sources()
	check := func(root *Expr) *Expr {
		root.Walk(func(e *Expr) bool {
			if e.Query != nil && slices.ContainsFunc((&Expr{Query: e.Query}).FreeSources(), func(used *Source) bool { return slices.Contains(own, used) }) {
				b.postpone(NotSupported(e.Query.Outer, "a subquery that uses a key of ROLLUP, CUBE or GROUPING SETS"))
			}
			return e.Op != OpAggregate
		})
		return root
	}
	q.withOutputs(check)
	check(s.Having)
}
