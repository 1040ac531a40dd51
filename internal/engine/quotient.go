package engine

import (
	"math/big"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// divisionDigits is how many more digits MySQL shows of a quotient than of its dividend.
const divisionDigits = 4

// PostgreSQL holds a decimal in words of four digits, and gives a quotient at least sixteen that are significant.
const (
	wordDigits       = 4
	quotientDigits   = 16
	mostDisplayScale = 1000
)

// quotient divides decimals, for an OpDiv or an aggregate.
func (m *machine) quotient(e *query.Expr, a, b query.Value) query.Value {
	var x *big.Rat
	if top, bottom, _, ok := smallPair(a.Num, b.Num); ok && bottom > 0 {
		x = fraction(top, bottom)
	} else {
		x = new(big.Rat).Quo(a.Num, b.Num)
	}
	if m.dialect.FixedScale {
		return decimal(rounded(x, heldDigits(e), towardZero), 0)
	}
	// This is the server's select_div_scale, which guesses the quotient's size from the first words.
	weightA, wordA := leadingWord(a)
	weightB, wordB := leadingWord(b)
	weight := weightA - weightB
	if wordA <= wordB {
		weight--
	}
	scale := m.resultScale(quotientDigits-weight*wordDigits, a, b)
	return decimal(rounded(x, scale, halfAway), scale)
}

// resultScale raises the scale that a result needs to those of the operands.
func (m *machine) resultScale(needed int, a, b query.Value) int {
	m.readScale(max(needed, 0) / 2) // a product on the way here adds scales up
	return min(max(needed, int(a.Scale), int(b.Scale)), mostDisplayScale)
}

// leadingWord is the first word of a number that is not zero, and the power of 10000 that it counts.
func leadingWord(v query.Value) (weight, word int) {
	if v.Num.Sign() == 0 {
		return 0, 0
	}
	var room [48]byte
	digits, scale := appendDigits(room[:0], v.Num, int(v.Scale))
	exponent := len(digits) - scale - 1
	within := (exponent%wordDigits + wordDigits) % wordDigits
	for _, digit := range append(digits, "000"...)[:within+1] {
		word = 10*word + int(digit-'0')
	}
	return (exponent - within) / wordDigits, word
}

// holdsQuotient reports whether the digits of a decimal quotient can reach the value of e.
func holdsQuotient(e *query.Expr) bool {
	switch {
	case e.Type.Kind != query.Numeric || e.Op == query.OpCast || e.Name == "round" || e.Name == "trunc":
		return false
	case e.Op == query.OpDiv || e.Name == "avg":
		return true
	}
	return slices.ContainsFunc(e.Args, holdsQuotient)
}

// hasHiddenDigits reports whether e holds a MySQL quotient with more digits than its type shows.
func hasHiddenDigits(e *query.Expr) bool { return e.Type.Scale != query.AnyScale && holdsQuotient(e) }

// heldDigits is how many digits MySQL keeps after the point. It divides in words of nine digits.
func heldDigits(e *query.Expr) int {
	const word, mostWords = 9, 9
	if !holdsQuotient(e) {
		if e.Type.Scale == query.AnyScale {
			return 2 * word
		}
		return e.Type.Scale
	}
	inWords := func(digits int) int { return (digits + word - 1) / word * word }
	var sum, padded, most int
	for _, arg := range e.Args {
		digits := heldDigits(arg)
		sum, padded, most = sum+digits, padded+inWords(digits), max(most, digits)
	}
	switch {
	case e.Op == query.OpDiv || e.Name == "avg":
		return min(max(padded, inWords(sum+divisionDigits)), mostWords*word)
	case e.Op == query.OpMul:
		return sum
	}
	return most
}

// isShort reports whether every MySQL quotient has room to show x.
func isShort(x *big.Rat) bool { return sameNumber(x, rounded(x, divisionDigits, towardZero)) }

// shorten rounds a quotient to the digits that MySQL shows. If it then passes out of a subquery or an
// aggregate into more arithmetic, the server's plan decides whether the other digits went along.
func (m *machine) shorten(x *big.Rat, digits int) *big.Rat {
	short := rounded(x, digits, halfAway)
	if !sameNumber(x, short) {
		if m.shortened == nil {
			m.shortened = map[float64]bool{}
		}
		m.shortened[nearest(short)] = true
	}
	return short
}

// watchShortened sees an operand of arithmetic or rounding.
func (m *machine) watchShortened(operand *query.Expr, v query.Value) {
	m.markUnstable(m.shortened != nil && operand.Op != query.OpConst && v.Kind == query.Numeric && m.shortened[nearest(v.Num)])
}

// hasFixedDigits reports whether MariaDB takes e for a float of so many digits, and so shows only a few
// more of its quotients.
func hasFixedDigits(e *query.Expr) bool {
	return e.Find(func(x *query.Expr) bool {
		return x.Type.Kind == query.Float && x.Function().Is(function.Stepwise)
	}) != nil
}
