package engine

import (
	"math"
	"math/big"

	"qrhint/internal/query"
)

// libraryError bounds the relative distance between Go's logarithm or exponential and a server's.
const libraryError = 0x1p-50

// estimated takes in a result that the server's library gives to within the margin.
func (m *machine) estimated(e *query.Expr, args []query.Value, f, margin float64) (query.Value, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		// These overflow in MySQL too, and a decimal has room for more than a double.
		m.markUnstable((e.Name == "power" || e.Name == "exp") && (e.Lenient || math.IsInf(f, 0) && args[0].Num.Sign() != 0))
		return query.Value{}, failure("%s is not defined, or out of range, for %s", e.Name, args[0])
	}
	if e.Type.Kind == query.Numeric {
		// The server starts from the decimal, and not from the double nearest to it.
		if margin > 0 {
			margin = 4*margin + libraryError
		}
		return m.approximate(decimal(shortest(doubleType, f), 0), margin), nil
	}
	v, err := m.float(e.Type, f)
	if margin > 0 {
		m.approximate(v, margin)
	}
	return v, err
}

func exponential(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	x := nearest(args[0].Num)
	f := math.Exp(x)
	m.markUnstable(f == 0) // underflow
	if args[0].Num.Sign() == 0 {
		return m.estimated(e, args, 1, 0)
	}
	return m.estimated(e, args, f, f*libraryError*max(1, math.Abs(x)/8))
}

// logarithm is ln, log10 and log.
func logarithm(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	x, base := args[len(args)-1].Num, ratOf(10)
	f := math.Log(nearest(x))
	if e.Name == "log" {
		base = args[0].Num
	}
	if base.Sign() <= 0 {
		f = math.NaN()
	} else if e.Name != "ln" {
		f /= math.Log(nearest(base))
	}
	if f == 0 && sameNumber(x, ratOf(1)) {
		return m.estimated(e, args, 0, 0)
	}
	// MySQL divides two logarithms for any base but ten, and so may miss a whole number.
	if n := math.Round(f); math.Abs(n) <= 22 && (e.Name == "log10" || e.Name == "log" && !m.dialect.DoubleMath) &&
		sameNumber(x, wholePower(base, int64(n))) {
		return m.estimated(e, args, n, 0)
	}
	return m.estimated(e, args, f, math.Abs(f)*libraryError*max(1, 1/math.Abs(math.Log(nearest(base)))))
}

func wholePower(base *big.Rat, exponent int64) *big.Rat {
	n := big.NewInt(max(exponent, -exponent))
	x := new(big.Rat).SetFrac(new(big.Int).Exp(base.Num(), n, nil), new(big.Int).Exp(base.Denom(), n, nil))
	if exponent < 0 {
		x.Inv(x)
	}
	return x
}

func power(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	base, exponent := args[0], args[1].Num
	if e.Type.Kind == query.Float {
		base.Num, exponent = exactly(nearest(base.Num)), exactly(nearest(exponent))
	}
	x, y := nearest(base.Num), nearest(exponent)
	if !exponent.IsInt() || math.Abs(y)*float64(max(bitsOf(base), 1)) > maxBits || x == 0 && y < 0 {
		f := math.Pow(x, y)
		m.markUnstable(f == 0 && x != 0) // underflow
		if x == 0 || x == 1 || y == 0.5 && x > 0 && !math.IsInf(f, 0) && sameNumber(wholePower(shortest(doubleType, f), 2), base.Num) {
			return m.estimated(e, args, f, 0)
		}
		return m.estimated(e, args, f, math.Abs(f)*libraryError*(1+math.Abs(y)*max(1, math.Abs(math.Log(math.Abs(x)))/8)))
	}
	exact := wholePower(base.Num, int64(y))
	if err := m.spend(stepsFor(query.Value{Num: exact})); err != nil {
		return query.Value{}, err
	}
	if e.Type.Kind == query.Float {
		f := nearest(exact)
		m.markUnstable(f == 0 && x != 0)
		if sameNumber(exact, exactly(f)) {
			return m.estimated(e, args, f, 0)
		}
		return m.estimated(e, args, f, math.Abs(f)*0x1p-52)
	}
	// Versions of PostgreSQL differ in how many digits they keep, but none keeps fewer than these.
	scale := max(quotientDigits, int(base.Scale))
	v := decimal(rounded(exact, scale, halfAway), scale)
	if !sameNumber(v.Num, exact) {
		m.approximate(v, max(1, math.Abs(nearest(exact)))*math.Pow10(1-quotientDigits))
	}
	return v, nil
}

func root(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	x := args[0]
	switch {
	case x.Num.Sign() < 0:
		return query.Value{}, failure("cannot take the square root of a negative number")
	case e.Type.Kind == query.Float:
		return m.float(e.Type, math.Sqrt(nearest(x.Num)))
	}
	weight, _ := leadingWord(x)
	scale := m.resultScale(quotientDigits-((weight+1)*wordDigits/2-1), x, x)
	return decimal(squareRoot(x.Num, scale), scale), nil
}

// squareRoot is rounded to so many digits after the point.
func squareRoot(x *big.Rat, digits int) *big.Rat {
	unit := powerOfTen(digits + 1).Num()
	n := new(big.Int).Mul(x.Num(), unit)
	n.Quo(n.Mul(n, unit), x.Denom())
	return rounded(new(big.Rat).SetFrac(n.Sqrt(n), unit), digits, halfAway)
}
