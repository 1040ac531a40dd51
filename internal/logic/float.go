package logic

import (
	"fmt"
	"math/big"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// double is the float of eight bytes, in which a server compares any float with an exact number.
var double = query.Type{Kind: query.Float}

// single reports whether a type is the float of four bytes.
func single(typ query.Type) bool { return typ.Kind == query.Float && typ.Precision == 24 }

// floating is arithmetic on floats. It rounds, so all that is known is that sums and products commute.
func (tr *translator) floating(op query.Op, typ query.Type, x, y *term.Term) *term.Term {
	f := tr.Func(fmt.Sprint("float operator ", op, single(typ)), solver.Real, solver.Real, solver.Real)
	if op == query.OpAdd || op == query.OpMul {
		f.Axiom = func(app *term.Term) *term.Term { return tr.Eq(app, tr.Apply(f, app.Args[1], app.Args[0])) }
	}
	return tr.Apply(f, x, y)
}

// as is v in a type that its context gives it without a cast. That changes only a number that becomes a float.
func (tr *translator) as(v value, typ query.Type) value {
	if typ.Kind == query.Float && (exact(v.typ) || v.typ.Kind == query.Float && single(typ) && !single(v.typ)) {
		v.datum = tr.nearestFloat(v.datum, typ)
	}
	v.typ = typ
	return v
}

// nearestFloat rounds a number to a float. Whole numbers are taken to be small enough for a double.
func (tr *translator) nearestFloat(x *term.Term, typ query.Type) *term.Term {
	if tr.schema.Dialect.Affinities {
		return x
	}
	if x.Op == term.OpNumber {
		nearest, _ := x.Num.Float64()
		if short, _ := x.Num.Float32(); single(typ) {
			nearest = float64(short)
		}
		if n := new(big.Rat).SetFloat64(nearest); n != nil {
			return tr.Number(n)
		}
	} else if x.Sort == solver.Int && !single(typ) {
		return x
	}
	return tr.Call(fmt.Sprint("nearest float ", single(typ)), solver.Real, x)
}

// wholeFloat is arithmetic on doubles that are whole and of moderate size, which is exact. A product needs a positive constant, since
// others can be the zero that is shown as -0.
func (f *frame) wholeFloat(x *query.Expr) *term.Term {
	if x.Type.Kind != query.Float || single(x.Type) || !x.Args[0].Type.Kind.IsNumber() || !x.Args[1].Type.Kind.IsNumber() {
		return nil
	}
	p, q := f.as(f.value(x.Args[0]), x.Type).datum, f.as(f.value(x.Args[1]), x.Type).datum
	positive := func(t *term.Term) bool { return t.Op == term.OpNumber && t.Num.Sign() > 0 }
	whole := func(t *term.Term) bool {
		return t.Sort == solver.Int && (t.Op != term.OpNumber || t.Num.Num().BitLen() <= 24)
	}
	switch {
	case !whole(p) || !whole(q):
	case x.Op == query.OpAdd:
		return f.Add(p, q)
	case x.Op == query.OpSub:
		return f.Sub(p, q)
	case positive(p) || positive(q):
		return f.Mul(p, q)
	}
	return nil
}
