package engine

import (
	"math/big"
	"slices"

	"qrhint/internal/query"
)

// divisionDigits is how many more digits MySQL shows of a quotient than of its dividend.
const divisionDigits = 4

// quotient divides for an OpDiv or an AVG.
func (m *machine) quotient(e *query.Expr, a, b *big.Rat) *big.Rat {
	var x *big.Rat
	if top, bottom, _, ok := smallPair(a, b); ok && bottom > 0 {
		x = fraction(top, bottom)
	} else {
		x = new(big.Rat).Quo(a, b)
	}
	switch {
	case e.Type.Kind == query.Int:
		return rounded(x, 0, towardZero)
	case e.Type.Kind == query.Numeric && m.dialect == query.MySQL:
		return rounded(x, heldDigits(e), towardZero)
	case m.dialect == query.MySQL && hasFixedDigits(e):
		m.doubt(!isShort(x))
	}
	return x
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
	m.doubt(m.shortened != nil && operand.Op != query.OpConst && v.Kind == query.Numeric && m.shortened[nearest(v.Num)])
}

// hasFixedDigits reports whether MariaDB takes e for a float of so many digits, and so shows only a few
// more of its quotients.
func hasFixedDigits(e *query.Expr) bool {
	return e.Find(func(x *query.Expr) bool {
		return x.Type.Kind == query.Float && slices.Contains([]string{"round", "trunc", "floor", "ceil", "sign"}, x.Name)
	}) != nil

}
