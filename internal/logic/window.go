package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/solver"
)

// ahead counts the rows of a group that sort before the current one.
func (tr *translator) ahead(g group, order []*term.Term) *term.Term {
	g.holds = tr.And(g.holds, tr.before(g.Terms(order), order))
	return tr.Count(g.bag())
}

// denseRank is one more than the distinct keys before the current row's, or as many as those up to it. It is spelled as
// the counts that it may be compared with are.
func (tr *translator) denseRank(g group, order []*term.Term) *term.Term {
	g.identity = g.Terms(order)
	if !slices.ContainsFunc(tr.queries, countsUpTo) {
		return tr.Add(tr.One, tr.ahead(g, order))
	}
	g.holds = tr.And(g.holds, tr.Not(tr.before(order, g.Terms(order))))
	return tr.Count(g.bag())
}

// countsUpTo reports whether a query has COUNT(DISTINCT …), and compares two columns with <= or >=.
func countsUpTo(q *query.Query) bool {
	counts, upTo := false, false
	q.WalkExprs(func(e *query.Expr) {
		counts = counts || e.Name == "count" && e.Distinct
		upTo = upTo || (e.Op == query.OpLe || e.Op == query.OpGe) && e.Args[0].Op == query.OpColumn && e.Args[1].Op == query.OpColumn
	})
	return counts && upTo
}

// position numbers the rows of each partition from 1 in the given order. Ties are broken in a way that depends
// only on the tied rows.
func (tr *translator) position(rows derivation, partition, order []*term.Term) *term.Term {
	tr.leaveChoice()
	peers := tr.others(rows, slices.Concat(partition, order))
	tied := tr.Some(peers.vars, tr.And(peers.holds, tr.Not(peers.isCurrent)))
	among := tr.Ite(tied, tr.Opaque("tie", solver.Int, peers.bag(peers.isCurrent)), tr.Zero)
	return tr.numbered(tr.Add(tr.One, tr.ahead(tr.others(rows, partition), order), among), rows, partition, order, broken)
}

// window translates a window function: by counts and aggregates where ties cannot matter, and otherwise as an
// unknown function of the partition in which the current row is marked.
func (f *frame) window(x *query.Expr) value {
	rows, w := f.selected(), x.Window
	var partition []*term.Term
	for _, key := range f.all(w.PartitionBy) {
		partition = append(partition, f.grouping(key)...)
		f.risk(rows, key.fails)
	}
	order := f.order(w.OrderBy, relation{derivation: rows})
	g := f.others(rows, partition)
	fromStart := x.Function().Kind == function.Aggregate && w.Start.Kind == query.UnboundedPreceding && x.Name != "string_agg"
	switch {
	case x.Name == "row_number":
		return value{f.False, f.position(rows, partition, order), x.Type, f.False}
	case x.Name == "dense_rank":
		return value{f.False, f.numbered(f.denseRank(g, order), rows, partition, order, shared), x.Type, f.False}
	case x.Name == "rank":
		return value{f.False, f.numbered(f.Add(f.One, f.ahead(g, order)), rows, partition, order, sharedWithGaps), x.Type, f.False}
	case fromStart && w.End.Kind == query.CurrentRow && w.Mode != query.FrameRows:
		g.holds = f.And(g.holds, f.Not(f.before(order, g.Terms(order))))
		fallthrough
	case fromStart && w.End.Kind == query.UnboundedFollowing:
		return f.summarise(x, g, rows)
	}
	if v, ok := f.framed(x, g, rows, partition, order); ok {
		return v
	}
	f.leaveChoice()
	x = plainWindow(x)
	args := f.all(x.Args)
	for _, bound := range []query.FrameBound{w.Start, w.End} {
		if bound.Offset != nil {
			args = append(args, f.value(bound.Offset))
		}
	}
	if x.Filter != nil {
		args = append(args, f.value(x.Filter))
	}
	f.risk(rows, f.strict(nil, x.Type, args...).fails)
	name := fmt.Sprint(x.Name, " over ", w.Mode, w.Start.Kind, w.End.Kind, len(x.Args), len(order), x.Distinct)
	bag := g.bag(append(g.Terms(slices.Concat(f.exactly(args...), order)), g.isCurrent)...)
	v := f.opaqueValue(signature(name, x.Type, args), x.Type, bag)
	f.risk(rows, f.miscounted(x))
	return v
}

// miscounted says that a number of rows given to a window function is out of range.
func (f *frame) miscounted(x *query.Expr) *term.Term {
	var cases []*term.Term
	below := func(count *query.Expr, least *term.Term) {
		if count != nil {
			v := f.value(count)
			cases = append(cases, f.Or(v.null, f.Lt(f.rank(v), least)))
		}
	}
	below(x.Window.Start.Offset, f.Zero)
	below(x.Window.End.Offset, f.Zero)
	if x.Name == "ntile" || x.Name == "nth_value" {
		below(x.Args[len(x.Args)-1], f.One)
	}
	return f.Or(cases...)
}
