package engine

import (
	"cmp"
	"math"
	"math/big"

	"qrhint/internal/query"
)

type rounding uint8

const (
	halfAway rounding = iota
	halfEven
	towardZero
	down
	up
)

var powersOfTen = func() (all [64]big.Rat) {
	all[0].SetInt64(1)
	for i := 1; i < len(all); i++ {
		all[i].Mul(&all[i-1], big.NewRat(10, 1))
	}
	return all
}()

func powerOfTen(n int) *big.Rat {
	if 0 <= n && n < len(powersOfTen) {
		return &powersOfTen[n]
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
	if x.Num().BitLen() < 32 && x.Denom().BitLen() < 62 && 0 <= digits && digits <= 9 {
		return roundedSmall(x, int64(math.Pow10(digits)), mode)
	}
	unit := powerOfTen(max(-maxScale, min(digits, maxScale)))
	divisor := new(big.Int).Mul(x.Denom(), unit.Denom())
	n := new(big.Int).Mul(x.Num(), unit.Num())
	n, rest := n.QuoRem(n, divisor, new(big.Int))
	if rest.Sign() == 0 {
		return x
	}
	if mode.goesAway(x.Sign(), rest.Lsh(rest, 1).CmpAbs(divisor), n.Bit(0) == 1) {
		n.Add(n, big.NewInt(int64(x.Sign())))
	}
	return new(big.Rat).SetFrac(n.Mul(n, unit.Denom()), unit.Num())
}

func roundedSmall(x *big.Rat, unit int64, mode rounding) *big.Rat {
	scaled, divisor, sign := x.Num().Int64()*unit, x.Denom().Int64(), x.Sign()
	n, rest := scaled/divisor, scaled%divisor
	if rest == 0 {
		return x
	}
	if mode.goesAway(sign, cmp.Compare(2*rest*int64(sign), divisor), n%2 != 0) {
		n += int64(sign)
	}
	return fraction(n, unit)
}

// goesAway reports whether a number that loses digits goes away from zero. Half compares what is lost
// with half a unit, and odd describes the last digit that stays.
func (mode rounding) goesAway(sign, half int, odd bool) bool {
	return mode == halfAway && half >= 0 || mode == halfEven && (half > 0 || half == 0 && odd) ||
		mode == down && sign < 0 || mode == up && sign > 0
}

// fraction is big.NewRat for a positive denominator, without the cost of its general way to reduce.
func fraction(n, denominator int64) *big.Rat {
	common := denominator
	for rest := max(n, -n); rest != 0; {
		common, rest = rest, common%rest
	}
	if common == denominator {
		return ratOf(n / common)
	}
	x := new(big.Rat).SetInt64(n / common)
	x.Denom().SetInt64(denominator / common)
	return x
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
