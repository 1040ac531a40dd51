package logic

import (
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// framed translates the window functions that reach to nearby rows, where ties cannot matter: an aggregate over a range
// of values, and whatever counts rows in an order that has no ties. It reports false for any other.
func (f *frame) framed(x *query.Expr, g group, rows derivation, partition, order []*term.Term) (value, bool) {
	if !f.Deep {
		return value{}, false
	}
	w, untied := x.Window, f.Decide(rows.bag(), slices.Concat(partition, order), rows.identity)
	switch {
	case untied && (x.Name == "lag" || x.Name == "lead"):
		return f.neighbour(x, g, rows, order)
	case x.Function().Kind != function.Aggregate || x.Function().Is(function.Arbitrary):
	case w.Mode == query.FrameRange || untied:
		start, startKnown := f.edge(w, w.Start, order)
		end, endKnown := f.edge(w, w.End, order)
		if !startKnown || !endKnown {
			break
		}
		if start != nil {
			g.holds = f.And(g.holds, f.Not(f.before(g.Terms(order), start)))
		}
		if end != nil {
			g.holds = f.And(g.holds, f.Not(f.before(end, g.Terms(order))))
		}
		g.inhabited = w.Start.Kind <= query.CurrentRow && w.End.Kind >= query.CurrentRow
		return f.summarise(x, g, rows), true
	}
	return value{}, false
}

// edge is the place in the order at which a frame starts or ends, and nil if it is unbounded. An offset must be a
// constant that is not negative, on a key that is exact and never NULL.
func (f *frame) edge(w *query.Window, bound query.FrameBound, order []*term.Term) ([]*term.Term, bool) {
	switch bound.Kind {
	case query.UnboundedPreceding, query.UnboundedFollowing:
		return nil, true
	case query.CurrentRow:
		return order, len(order) > 0
	}
	if w.Mode != query.FrameRange || len(order) != 2 || order[0] != f.Zero || bound.Offset.Op != query.OpConst || f.schema.Dialect.Affinities {
		return nil, false
	}
	key, offset := w.OrderBy[0].Expr.Type, f.value(bound.Offset)
	step := offset.datum
	switch parts, isInterval := intervalParts(step); {
	case exact(key) && exact(offset.typ) && (key.Kind == query.Int || !f.schema.Dialect.FixedScale): // no hidden digits
	case key.Kind == query.Timestamp && isInterval && parts[0] == f.Zero:
		step = f.duration(step)
	case key.Kind == query.Date && isInterval && parts[0] == f.Zero && parts[2] == f.Zero:
		step = parts[1]
	default:
		return nil, false
	}
	if offset.null != f.False || step.Num.Sign() < 0 || key.Kind == query.Int && !step.Num.IsInt() {
		return nil, false
	}
	if bound.Kind == query.Preceding {
		step = f.Neg(step)
	}
	return []*term.Term{f.Zero, f.Add(order[1], step)}, true
}

// neighbour is LAG or LEAD by one row. Without ties, that row is the one on its side with none between.
func (f *frame) neighbour(x *query.Expr, g group, rows derivation, order []*term.Term) (value, bool) {
	args := f.all(x.Args)
	if len(args) > 1 && (args[1].datum != f.One || args[1].null != f.False) || !f.Decide(rows.bag(), rows.identity, order) {
		return value{}, false
	}
	f.risk(rows, f.strict(nil, x.Type, args...).fails)
	if x.Name == "lead" {
		order = slices.Clone(order)
		for i, key := range order {
			order[i] = f.Neg(key)
		}
	}
	earlier := f.And(g.holds, f.before(g.Terms(order), order))
	between := f.others(derivation{g.vars, earlier, g.identity}, nil)
	passed := f.Some(between.vars, f.And(between.holds, f.before(g.Terms(order), between.Terms(g.Terms(order)))))
	own := f.as(args[0], x.Type)
	known := f.And(earlier, f.Not(passed), f.Not(g.Term(own.null)))
	v := value{f.Not(f.Some(g.vars, known)), f.Least(g.vars, known, g.Term(own.datum)), x.Type, f.False}
	if len(args) == 3 {
		v = f.choose(f.Some(g.vars, earlier), v, args[2], x.Type)
	}
	return v, true
}

// plainWindow is a window function without the arguments that only spell out a default.
func plainWindow(x *query.Expr) *query.Expr {
	plain := *x
	if len(plain.Args) == 3 && plain.Args[2].IsNull() {
		plain.Args = plain.Args[:2]
	}
	if len(plain.Args) != 2 {
		return &plain
	}
	if n, _ := wholeConstant(plain.Args[1]); n == 1 {
		switch x.Name {
		case "nth_value":
			plain.Name, plain.Args = "first_value", plain.Args[:1]
		case "lag", "lead":
			plain.Args = plain.Args[:1]
		}
	}
	return &plain
}
