package engine

import (
	"math/big"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

func (p *printer) groupAggregate(e *query.Expr) string {
	g := p.groupings[e.Block]
	if g == nil || !g.above {
		return p.refuse("an aggregate of an outer query in this place")
	}
	// A server may apply part of HAVING before it groups.
	defer p.skippable(p.mayFilterEarly(e.Block))()
	g.above = false
	sql := p.aggregateOver(e, e.Order, "")
	g.above = true
	return g.export(sql)
}

// aggregateOver prints an aggregate over a group, or with an OVER clause over a frame. Order is the order
// in which it takes its rows.
func (p *printer) aggregateOver(e *query.Expr, order []*query.SortKey, over string) string {
	if e.Filter != nil {
		over = " FILTER (WHERE " + p.expr(e.Filter) + ")" + over
	}
	if e.IsGrouping() { // under a plain GROUP BY
		return "0"
	}
	if e.Summarised() == nil {
		return "count(*)" + over
	}
	if p.m.dialect.Embedded {
		return p.nativeAggregate(e, order, over)
	}
	isExtreme, extreme := e.Function().Is(function.Least|function.Greatest), "min"
	if e.Function().Is(function.Greatest) {
		extreme = "max"
	}
	switch first := e.Summarised(); {
	case e.Name == "count" && len(e.Args) == 1 && e.Distinct:
		return "count(DISTINCT " + p.keyed(p.expr(first), first.Type) + ")" + over
	case e.Name == "count" && len(e.Args) == 1:
		return "count(" + p.expr(first) + ")" + over
	case isExtreme && (first.Type.Collation.Folds() || first.Type.Kind == query.Numeric):
		return extreme + "(" + p.merged(p.expr(first), first.Type) + ")" + over
	case isExtreme:
		return extreme + "(" + p.collated(p.expr(first), first.Type) + ")" + over
	}

	outer := p.summing
	p.summing = p.m.dialect.FixedScale && e.Type.Kind.IsNumber()
	args, kinds := p.operands(e), argumentKinds(e.Args)
	p.summing = outer
	var keys []sortKey
	if e.Name == "string_agg" || e.Function().Is(function.OrderedSet) {
		for _, key := range order {
			keys = append(keys, sortKey{len(args), key.Expr.Type.Collation, key.Desc, key.NullsFirst})
			args, kinds = append(args, p.expr(key.Expr)), append(kinds, key.Expr.Type.Kind)
		}
		keys = append(keys, p.tiebreak(1)...)
	}
	start := p.m.accumulatorFor(e, keys)
	if start == nil {
		return p.refuse("the aggregate " + e.Name)
	}
	if e.Name == "count" {
		return "coalesce(" + p.aggregate(kinds, args, start) + over + ", 0)"
	}
	return p.aggregate(kinds, args, start) + over
}

func (p *printer) window(e *query.Expr) string {
	defer p.branching()()
	w := e.Window
	partition := ""
	if len(w.PartitionBy) > 0 {
		keys := make([]string, len(w.PartitionBy))
		for i, key := range w.PartitionBy {
			keys[i] = p.keyed(p.key(key), key.Type)
		}
		partition = "PARTITION BY " + list(keys)
	}
	ordered := partition + p.windowOrder(w)
	over := " OVER (" + ordered + p.windowTiebreak(e) + p.frame(w) + ")"

	var sql string
	switch {
	case e.Function().Kind == function.Aggregate:
		sql = p.aggregateOver(e, w.OrderBy, over)
	case e.Name == "percent_rank":
		sql = p.share("rank() OVER ("+ordered+") - 1", "count(*) OVER ("+partition+") - 1")
	case e.Name == "cume_dist":
		sql = p.share("count(*) OVER ("+ordered+")", "count(*) OVER ("+partition+")")
	case e.Name == "lag" || e.Name == "lead":
		sql = p.neighbour(e, over)
	case e.Name == "ntile" || e.Name == "nth_value":
		if n := e.Args[len(e.Args)-1]; n.Op != query.OpConst || n.Value.IsNull() || intOf(n.Value) < 1 {
			return p.refuse(e.Name + " with anything but a positive constant")
		}
		fallthrough
	default:
		sql = e.Name + "(" + list(p.exprs(e.Args)) + ")" + over
	}
	return p.watchPeers(e, sql, ordered)
}

func (p *printer) share(part, total string) string {
	return p.call([]query.Kind{query.Int, query.Int}, []string{part, total}, func(args []query.Value) (query.Value, error) {
		if args[1].Num.Sign() == 0 {
			return whole(query.Float, 0), nil
		}
		return p.m.share(nearest(args[0].Num) / nearest(args[1].Num))
	})
}

// neighbour prints LAG and LEAD. SQLite's LAG cannot look ahead, so a negative offset turns it round.
func (p *printer) neighbour(e *query.Expr, over string) string {
	name, args := e.Name, p.exprs(arguments(e))
	if len(args) > 1 {
		switch offset := e.Args[1]; {
		case offset.Op != query.OpConst:
			return p.refuse(name + " with an offset that is not a constant")
		case offset.Value.IsNull():
			return "NULL"
		case intOf(offset.Value) < 0:
			name = map[string]string{"lag": "lead", "lead": "lag"}[name]
			args[1] = p.constant(whole(query.Int, -int64(intOf(offset.Value))))
		}
	}
	return name + "(" + list(args) + ")" + over
}

func (p *printer) windowOrder(w *query.Window) string {
	if len(w.OrderBy) == 0 {
		return ""
	}
	keys := make([]string, len(w.OrderBy))
	for i, key := range w.OrderBy {
		keys[i] = p.keyed(p.key(key.Expr), key.Expr.Type)
		if hasRangeOffset(w) {
			keys[i] = p.call([]query.Kind{key.Expr.Type.Kind}, keys[i:i+1], strictly(p.m.rangeUnits))
		}
		if key.Desc {
			keys[i] += " DESC"
		}
		if key.NullsFirst {
			keys[i] += " NULLS FIRST"
		} else {
			keys[i] += " NULLS LAST"
		}
	}
	return " ORDER BY " + list(keys)
}

func hasRangeOffset(w *query.Window) bool {
	return w.Mode == query.FrameRange && (w.Start.Offset != nil || w.End.Offset != nil)
}

// rangeUnits measures a key or an offset of a RANGE frame in millionths, since SQLite adds them itself
// and is exact only on whole numbers.
func (m *machine) rangeUnits(args []query.Value) (query.Value, error) {
	n := args[0].Num
	switch args[0].Kind {
	case query.Date:
		n = secondsOf(args[0])
	case query.Interval:
		n = args[0].Seconds()
	default:
	}
	n = new(big.Rat).Mul(n, powerOfTen(6))
	m.markUnstable(!n.IsInt() || !n.Num().IsInt64())
	return query.Value{Kind: query.Int, Num: n}, nil
}

var (
	frameModes = [...]string{query.FrameRange: " RANGE", query.FrameRows: " ROWS", query.FrameGroups: " GROUPS"}
	boundKinds = [...]string{
		query.UnboundedPreceding: "UNBOUNDED PRECEDING", query.Preceding: " PRECEDING", query.CurrentRow: "CURRENT ROW",
		query.Following: " FOLLOWING", query.UnboundedFollowing: "UNBOUNDED FOLLOWING",
	}
)

func (p *printer) frame(w *query.Window) string {
	bound := func(b query.FrameBound) string {
		if b.Offset == nil {
			return boundKinds[b.Kind]
		}
		offset := b.Offset.Value
		if b.Offset.Op != query.OpConst || offset.IsNull() || offset.Months != 0 || offset.Days < 0 || offset.Num.Sign() < 0 {
			return p.refuse("a window frame whose offset is negative, in months or not a constant")
		}
		if w.Mode == query.FrameRange {
			offset, _ = p.m.rangeUnits([]query.Value{offset})
		}
		return rounded(offset.Num, 0, halfAway).RatString() + boundKinds[b.Kind]
	}
	return frameModes[w.Mode] + " BETWEEN " + bound(w.Start) + " AND " + bound(w.End)
}

// countsRows reports whether a window function depends on where the current row stands among its peers.
func countsRows(e *query.Expr) bool {
	switch w := e.Window; {
	case e.Function().Is(function.ByPosition):
		return true
	case e.Function().Is(function.ByRank):
		return false
	default:
		return w.Mode == query.FrameRows && (w.Start.Kind != query.UnboundedPreceding || w.End.Kind != query.UnboundedFollowing)
	}
}

// watchPeers makes a window function unstable if the order among tied rows could show. It cannot
// show when the tied rows agree in all that is used of them.
func (p *printer) watchPeers(e *query.Expr, sql, ordered string) string {
	var used []*query.Expr
	alone := true
	switch {
	case countsRows(e):
		used, alone = p.usedOfRow(e.Window)
	case e.Function().Is(function.FromFrame):
		used = e.Args[:1]
	default:
		return sql
	}
	m := p.m
	watch := p.aggregate(argumentKinds(used), p.exprs(used), func() accumulator { return &peers{m: m, at: e.Window.Span, mustBeOne: !alone} })
	return "coalesce(" + watch + " OVER (" + ordered + " RANGE CURRENT ROW), " + sql + ")"
}

// usedOfRow lists the values of a row that the current block's output depends on. It also reports
// whether w is the only ordering that counts rows: two such could each order equal rows their own way.
func (p *printer) usedOfRow(w *query.Window) (used []*query.Expr, alone bool) {
	s := p.block.Select
	sources, roots := s.Sources(), slices.Clone(s.DistinctOn)
	for _, item := range s.Items {
		roots = append(roots, item.Expr)
	}
	for _, key := range p.block.OrderBy {
		roots = append(roots, key.Expr)
	}
	alone = true
	var visit func(*query.Expr) bool
	visit = func(x *query.Expr) bool {
		switch {
		case x.Op == query.OpColumn && slices.Contains(sources, x.Source), x.Op == query.OpAggregate && x.Block == s:
			used = append(used, x)
			return false
		case x.Op == query.OpWindow && countsRows(x):
			alone = alone && sameOrdering(w, x.Window)
		case x.Query != nil:
			x.Query.Walk(func(inner *query.Query) {
				for _, root := range inner.Exprs() {
					root.Walk(func(y *query.Expr) bool { return y.Query != nil || visit(y) })
				}
			})
		}
		return true
	}
	for _, root := range roots {
		root.Walk(visit)
	}
	return used, alone
}

func sameOrdering(a, b *query.Window) bool {
	return slices.EqualFunc(a.PartitionBy, b.PartitionBy, sameShape) &&
		slices.EqualFunc(a.OrderBy, b.OrderBy, func(x, y *query.SortKey) bool {
			return x.Desc == y.Desc && x.NullsFirst == y.NullsFirst && sameShape(x.Expr, y.Expr)
		})
}
