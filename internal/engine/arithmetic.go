package engine

import (
	"errors"
	"math/big"
	"slices"

	"qrhint/internal/query"
)

// lenient turns a failure into NULL where the node says so.
func lenient(e *query.Expr) func(query.Value, error) (query.Value, error) {
	return func(v query.Value, err error) (query.Value, error) {
		if err != nil && e.Lenient {
			if _, failed := errors.AsType[*RuntimeError](err); failed {
				return query.Value{}, nil
			}
		}
		return v, err
	}
}

func (m *machine) arithmetic(e *query.Expr, args []query.Value) (query.Value, error) {
	a, b := args[0], args[len(args)-1]
	if e.Op == query.OpNeg {
		a.Num, a.Months, a.Days = new(big.Rat).Neg(a.Num), -a.Months, -a.Days
		m.markNoisy(a.Num, m.isNoisy(b.Num))
		return a, nil
	}
	if (e.Op == query.OpDiv || e.Op == query.OpMod) && b.Num.Sign() == 0 {
		return lenient(e)(query.Value{}, failure("division by zero"))
	}
	if a.Kind >= query.Date || b.Kind >= query.Date {
		v, err := calendarArithmetic(e, a, b)
		m.doubt(err != nil || !isCommonEra(v))
		return lenient(e)(v, err)
	}
	x := m.combine(e, a.Num, b.Num)
	inexact := false
	for i, v := range args {
		t := e.Args[i].Type
		if e.Type.Kind == query.Float {
			t = e.Type
		}
		inexact = inexact || m.isInexact(v, t)
		m.watchShortened(e.Args[i], v)
	}
	m.markNoisy(x, inexact && (x.Sign() != 0 || e.Op != query.OpMul && e.Op != query.OpDiv))
	m.doubt(inexact && e.Op == query.OpMod)
	// Overflow is no part of the meaning that is proved, so it must not tell two queries apart.
	m.doubt(e.Type.Kind == query.Int && (!fitsInt(x, e.Type) || x.Sign() < 0 && isUnsigned(e)))
	return query.Value{Kind: e.Type.Kind, Num: x}, nil
}

// isUnsigned reports whether MySQL computes e without a sign, and so fails on a negative result.
func isUnsigned(e *query.Expr) bool {
	if query.OpAdd <= e.Op && e.Op <= query.OpDiv {
		return slices.ContainsFunc(e.Args, isUnsigned)
	}
	return e.Type.Unsigned
}

func (m *machine) combine(e *query.Expr, a, b *big.Rat) *big.Rat {
	if x, y, denominator, ok := smallPair(a, b); ok {
		switch {
		case e.Op == query.OpAdd:
			return fraction(x+y, denominator)
		case e.Op == query.OpSub:
			return fraction(x-y, denominator)
		case e.Op == query.OpMod:
			return fraction(x%y, denominator)
		case e.Op == query.OpMul:
			return fraction(a.Num().Int64()*b.Num().Int64(), denominator)
		case e.Type.Kind == query.Int:
			return ratOf(x / y)
		}
	}
	switch x := new(big.Rat); e.Op {
	case query.OpAdd:
		return x.Add(a, b)
	case query.OpSub:
		return x.Sub(a, b)
	case query.OpMul:
		return x.Mul(a, b)
	case query.OpMod:
		return new(big.Rat).Sub(a, new(big.Rat).Mul(b, rounded(x.Quo(a, b), 0, towardZero)))
	default:
		return m.quotient(e, a, b)
	}
}

// smallPair puts two small numbers over one denominator.
func smallPair(a, b *big.Rat) (x, y, denominator int64, ok bool) {
	if max(a.Num().BitLen(), a.Denom().BitLen(), b.Num().BitLen(), b.Denom().BitLen()) > 31 {
		return 0, 0, 0, false
	}
	p, q := a.Denom().Int64(), b.Denom().Int64()
	return a.Num().Int64() * q, b.Num().Int64() * p, p * q, true
}

func fitsInt(x *big.Rat, t query.Type) bool {
	bits := t.Precision
	if bits == 0 {
		bits = 64
	}
	switch n := x.Num(); {
	case t.Unsigned:
		return n.Sign() >= 0 && n.BitLen() <= bits
	case n.BitLen() < bits:
		return true
	default:
		return n.Sign() < 0 && new(big.Int).Not(n).BitLen() < bits
	}
}
