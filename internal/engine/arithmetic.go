package engine

import (
	"errors"
	"math/big"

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
	if e.Op == query.OpNeg && a.Kind != query.Float {
		a.Num, a.Months, a.Days = new(big.Rat).Neg(a.Num), -a.Months, -a.Days
		return a, nil
	}
	if (e.Op == query.OpDiv || e.Op == query.OpMod) && b.Num.Sign() == 0 {
		return lenient(e)(query.Value{}, failure("division by zero"))
	}
	if a.Kind >= query.Date || b.Kind >= query.Date {
		v, err := calendarArithmetic(e, a, b)
		m.markUnstable(err != nil || !isCommonEra(v))
		return lenient(e)(v, err)
	}
	m.watchShortened(e.Args[0], a)
	m.watchShortened(e.Args[len(args)-1], b)
	switch {
	case e.Type.Kind == query.Float:
		return m.floatArithmetic(e, nearest(a.Num), nearest(b.Num))
	case e.Type.Kind == query.Int:
		// MySQL's DIV takes any numbers, as decimals.
		x := combine(e.Op, m.toDecimal(a, doubleType).Num, m.toDecimal(b, doubleType).Num)
		// Overflow is no part of the meaning that is proved, so it must not tell two queries apart.
		m.markUnstable(!fitsInt(x, e.Type) || x.Sign() < 0 && e.IsUnsigned())
		return number(e, x)
	case e.Op == query.OpDiv:
		return m.quotient(e, a, b), nil
	case e.Op == query.OpMul:
		return decimal(combine(e.Op, a.Num, b.Num), int(a.Scale)+int(b.Scale)), nil
	}
	return decimal(combine(e.Op, a.Num, b.Num), int(max(a.Scale, b.Scale))), nil
}

// combine is exact, and its quotient is a whole number.
func combine(op query.Op, a, b *big.Rat) *big.Rat {
	if x, y, denominator, ok := smallPair(a, b); ok {
		switch op {
		case query.OpAdd:
			return fraction(x+y, denominator)
		case query.OpSub:
			return fraction(x-y, denominator)
		case query.OpMod:
			return fraction(x%y, denominator)
		case query.OpMul:
			return fraction(a.Num().Int64()*b.Num().Int64(), denominator)
		default:
			return ratOf(x / y)
		}
	}
	switch x := new(big.Rat); op {
	case query.OpAdd:
		return x.Add(a, b)
	case query.OpSub:
		return x.Sub(a, b)
	case query.OpMul:
		return x.Mul(a, b)
	case query.OpMod:
		return new(big.Rat).Sub(a, new(big.Rat).Mul(b, combine(query.OpDiv, a, b)))
	default:
		return rounded(x.Quo(a, b), 0, towardZero)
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
