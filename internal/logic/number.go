package logic

import (
	"fmt"
	"math/big"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

var half = big.NewRat(1, 2)

func (f *frame) arithmetic(x *query.Expr) value {
	args := f.all(x.Args)
	for _, arg := range args {
		if !arg.typ.Kind.IsNumber() && arg.null != f.True {
			return f.calendar(x, args)
		}
	}
	if x.Op == query.OpNeg {
		return f.strict(f.Neg(args[0].datum), x.Type, args...)
	}
	p, q := args[0].datum, args[1].datum
	v := f.strict(nil, x.Type, args...)
	switch {
	case x.Type.Kind == query.Float:
		v.datum = f.floating(x.Op, x.Type, f.as(args[0], x.Type).datum, f.as(args[1], x.Type).datum)
	case args[0].typ.Kind == query.Float || args[1].typ.Kind == query.Float:
		v.datum = f.unknown(fmt.Sprint("operator ", x.Op), x.Type, args...).datum
	case x.Op == query.OpAdd:
		v.datum = f.Add(p, q)
	case x.Op == query.OpSub:
		v.datum = f.Sub(p, q)
	case x.Op == query.OpMul:
		v.datum = f.Mul(p, q)
	case x.Op == query.OpDiv:
		v.datum = f.quotient(p, q, x)
	default:
		v.datum = f.Sub(p, f.Mul(q, f.truncated(f.Mul(p, f.Inverse(q)))))
	}
	if x.Op == query.OpDiv || x.Op == query.OpMod {
		return f.refusing(v, f.Eq(q, f.Zero), x.Lenient)
	}
	if x.Op == query.OpSub && x.Type.Kind == query.Int && x.IsUnsigned() {
		return f.refusing(v, f.Lt(v.datum, f.Zero), false)
	}
	return v
}

// stored rounds the columns of a result to their scale, as MySQL does when it shows them or keeps them in a table.
// Until then a quotient has more digits.
func (tr *translator) stored(r relation) relation {
	if !tr.schema.Dialect.FixedScale {
		return r
	}
	r.columns = slices.Clone(r.columns)
	for i, column := range r.columns {
		if column.typ.Kind == query.Numeric && column.typ.Scale != query.AnyScale {
			r.columns[i].datum = tr.rounded(column.datum, column.typ.Scale)
		}
	}
	if r.whole != nil {
		whole := tr.stored(*r.whole)
		r.whole = &whole
	}
	return r
}

func (tr *translator) abs(x *term.Term) *term.Term { return tr.Ite(tr.Le(tr.Zero, x), x, tr.Neg(x)) }

func (tr *translator) floor(x *term.Term) *term.Term {
	switch x = tr.uncut(x, tr.One); {
	case x.Sort == solver.Int:
		return x
	case x.Op == term.OpNumber:
		return tr.Number(new(big.Rat).SetInt(new(big.Int).Div(x.Num.Num(), x.Num.Denom())))
	}
	floor := tr.Func("floor", solver.Int, solver.Real)
	floor.Axiom = func(app *term.Term) *term.Term {
		return tr.And(tr.Le(app, app.Args[0]), tr.Lt(app.Args[0], tr.Add(app, tr.One)))
	}
	return tr.Apply(floor, x)
}

// truncated rounds toward zero.
func (tr *translator) truncated(x *term.Term) *term.Term {
	return tr.symmetric("truncate", tr.uncut(x, tr.One), tr.Zero)
}

// rounded rounds to the given digits after the point, and a half away from zero.
func (tr *translator) rounded(x *term.Term, digits int) *term.Term {
	bias := tr.Number(half)
	return tr.Scale(tenTo(-digits), tr.symmetric("round", tr.uncut(tr.Scale(tenTo(digits), x), bias), bias))
}

// symmetric is the floor of |x| + bias, with the sign of x.
func (tr *translator) symmetric(name string, x, bias *term.Term) *term.Term {
	switch {
	case x.Sort == solver.Int:
		return x
	case x.Op == term.OpNumber:
		return tr.Mul(tr.Int(int64(x.Num.Sign())), tr.floor(tr.Add(tr.abs(x), bias)))
	}
	f := tr.Func(name, solver.Int, solver.Real)
	f.Axiom = func(app *term.Term) *term.Term {
		floors := func(whole, x *term.Term) *term.Term {
			return tr.And(tr.Le(whole, tr.Add(x, bias)), tr.Lt(tr.Add(x, bias), tr.Add(whole, tr.One)))
		}
		x := app.Args[0]
		return tr.Ite(tr.Le(tr.Zero, x), floors(app, x), floors(tr.Neg(app), tr.Neg(x)))
	}
	return tr.Apply(f, x)
}

// numberCall translates the functions on exact numbers whose meaning is known.
func (tr *translator) numberCall(x *query.Expr, args []value) (*term.Term, bool) {
	if len(args) == 0 || !args[0].typ.Kind.IsNumber() {
		return nil, false
	}
	n, digits := args[0].datum, 0
	switch x.Name {
	case "abs":
		return tr.abs(n), true
	case "sign":
		return tr.Sub(tr.indicator(tr.Lt(tr.Zero, n)), tr.indicator(tr.Lt(n, tr.Zero))), true
	case "floor":
		return tr.floor(n), true
	case "ceil":
		return tr.Neg(tr.floor(tr.Neg(n))), true
	}
	if len(args) == 2 {
		const most = 40
		count := args[1].datum
		if count.Op != term.OpNumber || count.Sort != solver.Int || count.Num.Num().CmpAbs(big.NewInt(most)) > 0 {
			return nil, false
		}
		digits = int(count.Num.Num().Int64())
	}
	switch {
	case !exact(args[0].typ) || !exact(x.Type):
	case x.Name == "round" && x.Implicit && tr.schema.Dialect.ComparesHiddenDigits: // only shown so
		return tr.shownQuotient(tr.uncut(n, tr.Number(tenTo(-digits))), digits), true
	case x.Name == "round":
		return tr.rounded(n, digits), true
	case x.Name == "trunc":
		return tr.Scale(tenTo(-digits), tr.truncated(tr.Scale(tenTo(digits), n))), true
	}
	return nil, false
}
