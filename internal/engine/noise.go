package engine

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"qrhint/internal/query"
)

// Numbers here are exact, while a server rounds 1/3, and as a float 0.1 too. That never shows, unless
// further arithmetic lands exactly on an edge: there 1/3*3 is less than 1, and FLOOR makes it 0. So a
// result of rounded operands is marked as noisy, and a run that meets one on an edge is unstable.

func mayBeInexact(t query.Type) bool {
	return t.Kind == query.Float || t.Kind == query.Numeric && t.Scale == query.AnyScale
}

func hasInexactArithmetic(q *query.Query) (found bool) {
	q.WalkExprs(func(e *query.Expr) {
		if query.OpAdd <= e.Op && e.Op <= query.OpMod || e.Name != "" {
			found = found || e.Type.Kind == query.Float ||
				slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return mayBeInexact(arg.Type) })
		}
	})
	return found
}

// isInexact reports whether a server that holds v in the type holds only something near it.
func (m *machine) isInexact(v query.Value, t query.Type) bool {
	switch {
	case !mayBeInexact(t):
		return false
	case m.isNoisy(v.Num):
		return true
	case v.Num.IsInt():
		return false
	case t.Kind == query.Float:
		return v.Num.Denom().TrailingZeroBits() != uint(v.Num.Denom().BitLen()-1)
	}
	digits, ends := v.Num.FloatPrec()
	return !ends || digits > 16
}

func (m *machine) markNoisy(x *big.Rat, noisy bool) {
	if !noisy {
		return
	}
	if m.noisy == nil {
		m.noisy = map[float64]bool{}
	}
	m.noisy[nearest(x)] = true
}

func (m *machine) isNoisy(x *big.Rat) bool { return m.noisy != nil && m.noisy[nearest(x)] }

// watchTie sees both sides of a comparison, and returns the second.
func (m *machine) watchTie(args []query.Value) (query.Value, error) {
	if a, b := args[0], args[1]; m.noisy != nil && !a.IsNull() && !b.IsNull() {
		x, y := nearest(a.Num), nearest(b.Num)
		m.doubt((m.noisy[x] || m.noisy[y]) && math.Abs(x-y) <= 1e-13*math.Abs(x))
	}
	return args[1], nil
}

// watchKey sees each value of one key by which rows are grouped or ranked, and returns it.
func (m *machine) watchKey(site int) operation {
	return strictly(func(args []query.Value) (query.Value, error) {
		if m.keys == nil {
			m.keys = map[keyValue]int{}
		}
		key := keyValue{site, nearest(args[0].Num)}
		if m.keys[key]++; m.keys[key] == 1 {
			m.memory -= 48
		}
		return args[0], nil
	})
}

type keyValue struct {
	site  int
	value float64
}

// doubtNoisyKeys waits for the end of a run, since a value may turn out noisy only at its second coming.
func (m *machine) doubtNoisyKeys() {
	for key, times := range m.keys {
		m.doubt(times > 1 && m.noisy[key.value])
	}
}

// isSingle reports whether t is a float of four bytes.
func isSingle(t query.Type) bool { return t.Kind == query.Float && t.Precision == 24 }

// isBeyondSingle reports whether a four-byte float only comes near v. There 2.2 is not equal to 2.2.
func isBeyondSingle(v query.Value) bool {
	if v.IsNull() {
		return false
	}
	_, exact := v.Num.Float32()
	return !exact
}

// round rounds the value of an operand, and doubts the result if the value is inexact and on the edge.
func (m *machine) round(v query.Value, operand *query.Expr, digits int, mode rounding) *big.Rat {
	result := rounded(v.Num, digits, mode)
	m.watchShortened(operand, v)
	if m.isInexact(v, operand.Type) {
		for _, factor := range []*big.Rat{big.NewRat(1e13-1, 1e13), big.NewRat(1e13+1, 1e13)} {
			m.doubt(!sameNumber(result, rounded(factor.Mul(factor, v.Num), digits, mode)))
		}
	}
	return result
}

// approximate takes in a finite result of floating-point arithmetic.
func (m *machine) approximate(f float64) *big.Rat {
	x := significant(f, 15)
	if !x.IsInt() {
		m.irrational = true
		m.markNoisy(x, true)
	}
	return x
}

func significant(f float64, digits int) *big.Rat {
	x, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', digits-1, 64))
	return x
}

// dropNoise rounds away the digits in which two ways to one irrational number differ.
func dropNoise(row query.Row) {
	for i, v := range row {
		if v.Kind.IsNumber() && !v.Num.IsInt() && v.Num.Denom().BitLen() > 32 && !math.IsInf(nearest(v.Num), 0) {
			row[i].Num = rounded(significant(nearest(v.Num), 12), 11, halfAway)
		}
	}
}
