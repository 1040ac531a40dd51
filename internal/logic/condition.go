package logic

import (
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

func isCondition(op query.Op) bool { return query.OpAnd <= op && op <= query.OpAll }

// truth translates an expression of type Bool.
func (f *frame) truth(x *query.Expr) truth {
	t, ok := f.truths[x]
	if !ok {
		t = f.condition(x)
		f.truths[x] = t
	}
	return t
}

func (f *frame) condition(x *query.Expr) truth {
	switch x.Op {
	case query.OpAnd, query.OpOr:
		parts := make([]truth, len(x.Args))
		for i, arg := range x.Args {
			parts[i] = f.truth(arg).negated(x.Op == query.OpOr)
		}
		return f.every(parts).negated(x.Op == query.OpOr)
	case query.OpNot:
		return f.truth(x.Args[0]).negated(true)
	case query.OpEq, query.OpNe, query.OpLt, query.OpLe, query.OpGt, query.OpGe:
		return f.compareRows(x.Op, f.fields(x.Args[0]), f.fields(x.Args[1]))
	case query.OpDistinct:
		return f.notDistinct(f.fields(x.Args[0]), f.fields(x.Args[1])).negated(!x.Negated)
	case query.OpIsNull:
		// A row is NULL if all its fields are, and NOT NULL if none is.
		var parts []truth
		for _, v := range f.fields(x.Args[0]) {
			parts = append(parts, f.decided(f.False, v.null, v.fails).negated(x.Negated))
		}
		return f.every(parts)
	case query.OpIsTrue, query.OpIsFalse:
		t := f.truth(x.Args[0]).negated(x.Op == query.OpIsFalse)
		return f.decided(f.False, t.yes, t.fails).negated(x.Negated)
	case query.OpBetween:
		v := f.fields(x.Args[0])
		return f.every([]truth{
			f.compareRows(query.OpGe, v, f.fields(x.Args[1])), f.compareRows(query.OpLe, v, f.fields(x.Args[2])),
		}).negated(x.Negated)
	case query.OpIn:
		var parts []truth
		for _, item := range x.Args[1:] {
			parts = append(parts, f.compareRows(query.OpNe, f.fields(x.Args[0]), f.fields(item)))
		}
		return f.every(parts).negated(!x.Negated)
	case query.OpLike:
		return f.like(x).negated(x.Negated)
	case query.OpExists:
		r := f.relation(x.Query)
		return f.decided(f.False, f.Some(r.vars, r.holds), r.fails).negated(x.Negated)
	case query.OpAny, query.OpAll:
		return f.quantified(x).negated(x.Negated)
	}
	v := f.value(x)
	return f.decided(v.null, f.Not(f.Eq(v.datum, f.Zero)), v.fails)
}

// every is AND, which stops at the first part that is false.
func (tr *translator) every(parts []truth) truth {
	yes, no, fails := make([]*term.Term, len(parts)), make([]*term.Term, len(parts)), tr.False
	for i, part := range slices.Backward(parts) {
		yes[i], no[i] = part.yes, part.no
		fails = tr.Or(part.fails, tr.And(tr.Not(part.no), fails))
	}
	return truth{tr.And(yes...), tr.Or(no...), fails}
}

// quantified translates ANY, which is true if some comparison is and false if all are, and ALL, its dual.
func (f *frame) quantified(x *query.Expr) truth {
	r, operand, all := f.relation(x.Query), f.fields(x.Args[0]), x.Op == query.OpAll
	each := f.compareRows(x.Compare, operand, r.columns).negated(all)
	return truth{
		yes:   f.Some(r.vars, f.And(r.holds, each.yes)),
		no:    f.Not(f.Some(r.vars, f.And(r.holds, f.Not(each.no)))),
		fails: f.Or(r.fails, each.fails),
	}.negated(all)
}

// compareRows compares two values, or two rows of values from left to right.
func (tr *translator) compareRows(op query.Op, xs, ys []value) truth {
	result := tr.compare(op, xs[len(xs)-1], ys[len(ys)-1])
	for i := len(xs) - 2; i >= 0; i-- {
		equal := tr.compare(query.OpEq, xs[i], ys[i])
		fails := tr.Or(equal.fails, result.fails)
		switch op {
		case query.OpEq:
			result = tr.every([]truth{equal, result})
		case query.OpNe:
			result = tr.every([]truth{equal, result.negated(true)}).negated(true)
		default:
			first := tr.compare(op, xs[i], ys[i])
			result = truth{yes: tr.Ite(equal.yes, result.yes, first.yes), no: tr.Ite(equal.yes, result.no, first.no)}
		}
		result.fails = fails
	}
	return result
}

func (tr *translator) compare(op query.Op, x, y value) truth {
	tr.noteComparison(x.datum, y.datum)
	p, q := tr.keysOf(op, x, y)
	if x.typ.Kind == query.Numeric || y.typ.Kind == query.Numeric {
		if apart := tr.Sub(p, q); tr.uncut(apart, tr.Zero) != apart {
			p, q = tr.uncut(apart, tr.Zero), tr.Zero
		}
	}
	if op == query.OpGt || op == query.OpGe {
		op, p, q = op.Mirror(), q, p
	}
	var holds *term.Term
	switch op {
	case query.OpEq:
		holds = tr.Eq(p, q)
	case query.OpNe:
		holds = tr.Not(tr.Eq(p, q))
	case query.OpLt:
		holds = tr.Lt(p, q)
	default:
		holds = tr.Le(p, q)
	}
	return tr.decided(tr.Or(x.null, y.null), holds, tr.Or(x.fails, y.fails))
}

// keysOf gives the numbers by which two values compare with each other.
func (tr *translator) keysOf(op query.Op, x, y value) (*term.Term, *term.Term) {
	key := func(v, other value) *term.Term {
		switch {
		case other.typ.Kind == query.Float:
			v = tr.as(v, double)
		case other.typ.Padded && !v.typ.Padded && v.typ.Varying && tr.schema.Dialect.PadsChar:
			v.datum = tr.unpadded(v.datum)
		}
		v.typ.Collation = collation.Common(v.typ.Collation, other.typ.Collation)
		if op == query.OpEq || op == query.OpNe {
			return tr.key(v)
		}
		return tr.rank(v)
	}
	return key(x, y), key(y, x)
}

func (tr *translator) notDistinct(xs, ys []value) truth {
	same, fails := tr.True, tr.False
	for i, x := range xs {
		equal := tr.compare(query.OpEq, x, ys[i])
		same, fails = tr.And(same, tr.Or(equal.yes, tr.And(x.null, ys[i].null))), tr.Or(fails, equal.fails)
	}
	return tr.decided(tr.False, same, fails)
}
