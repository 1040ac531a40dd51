package engine

import (
	"errors"
	"math"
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
	if a.IsInt() && b.IsInt() && a.Num().BitLen() < 32 && b.Num().BitLen() < 32 {
		switch x, y := a.Num().Int64(), b.Num().Int64(); {
		case e.Op == query.OpAdd:
			return ratOf(x + y)
		case e.Op == query.OpSub:
			return ratOf(x - y)
		case e.Op == query.OpMul:
			return ratOf(x * y)
		case e.Op == query.OpMod:
			return ratOf(x % y)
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

type rounding uint8

const (
	halfAway rounding = iota
	halfEven
	towardZero
	down
	up
)

func powerOfTen(n int) *big.Rat {
	if 0 <= n && n <= 18 {
		return ratOf(int64(math.Pow10(n)))
	}
	x := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, -n))), nil))
	if n < 0 {
		x.Inv(x)
	}
	return x
}

// rounded keeps so many digits after the point.
func rounded(x *big.Rat, digits int, mode rounding) *big.Rat {
	if digits >= 0 && x.IsInt() {
		return x
	}
	unit := powerOfTen(max(-1000, min(digits, 1000)))
	divisor := new(big.Int).Mul(x.Denom(), unit.Denom())
	n := new(big.Int).Mul(x.Num(), unit.Num())
	n, rest := n.QuoRem(n, divisor, new(big.Int))
	if rest.Sign() == 0 {
		return x
	}
	half := rest.Lsh(rest, 1).CmpAbs(divisor)
	if mode == halfAway && half >= 0 || mode == halfEven && (half > 0 || half == 0 && n.Bit(0) == 1) ||
		mode == down && x.Sign() < 0 || mode == up && x.Sign() > 0 {
		n.Add(n, big.NewInt(int64(x.Sign())))
	}
	return new(big.Rat).SetFrac(n.Mul(n, unit.Denom()), unit.Num())
}

// intOf reads a count or a position. One beyond 32 bits is as good as the largest within them.
func intOf(v query.Value) int {
	n := rounded(v.Num, 0, halfAway).Num()
	if n.BitLen() > 31 {
		return n.Sign() * math.MaxInt32
	}
	return int(n.Int64())
}

// floorOf splits x, which fits 64 bits, into a whole number and a fraction that is not negative.
func floorOf(x *big.Rat) (int64, *big.Rat) {
	if x.IsInt() {
		return x.Num().Int64(), ratOf(0)
	}
	n := rounded(x, 0, down)
	return n.Num().Int64(), new(big.Rat).Sub(x, n)
}
