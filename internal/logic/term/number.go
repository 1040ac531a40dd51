package term

import (
	"math/big"
	"slices"

	"qrhint/solver"
)

// inverse names the function 1/x. Nothing is assumed of 1/0.
const inverse = "inverse"

// These bound the expansion of a product of sums, and the size of its coefficients.
const (
	maxMonomials = 64
	maxBits      = 1024
)

var (
	ratZero     = new(big.Rat)
	ratOne      = big.NewRat(1, 1)
	ratMinusOne = big.NewRat(-1, 1)
)

// Number is a constant. n must never be changed afterwards.
func (b *Builder) Number(n *big.Rat) *Term {
	sort := solver.Real
	if n.IsInt() {
		sort = solver.Int
	}
	return b.intern(Term{Op: OpNumber, Sort: sort, Num: n})
}

// Int is a whole constant.
func (b *Builder) Int(n int64) *Term { return b.Number(new(big.Rat).SetInt64(n)) }

func (t *Term) numeric() bool { return t.Sort == solver.Int || t.Sort == solver.Real }
func (t *Term) linear() bool  { return t.Op == OpNumber || t.Op == OpSum }

// discrete reports whether some multiple of t is always whole.
func (t *Term) discrete() bool {
	if t.linear() {
		return !slices.ContainsFunc(t.Args, func(arg *Term) bool { return arg.Sort != solver.Int })
	}
	return t.Sort == solver.Int
}

// denominator is the least number that makes all of t's coefficients whole.
func (t *Term) denominator() *big.Int {
	common := big.NewInt(1)
	if t.linear() {
		for _, coef := range append(slices.Clip(t.Coefs), t.Num) {
			if !coef.IsInt() {
				common = lcm(common, coef.Denom())
			}
		}
	}
	return common
}

func lcm(a, b *big.Int) *big.Int {
	n := new(big.Int).GCD(nil, nil, a, b)
	return n.Mul(n.Quo(a, n), b)
}

func times(a, b *big.Rat) *big.Rat {
	switch {
	case a == ratOne || b.Sign() == 0:
		return b
	case b == ratOne:
		return a
	}
	return new(big.Rat).Mul(a, b)
}

type monomial struct {
	coef *big.Rat
	atom *Term // One for the constant part
}

// monomials appends the parts of scale·t.
func (b *Builder) monomials(parts []monomial, scale *big.Rat, t *Term) []monomial {
	if !t.linear() {
		return append(parts, monomial{scale, t})
	}
	for i, arg := range t.Args {
		parts = append(parts, monomial{times(scale, t.Coefs[i]), arg})
	}
	if t.Num.Sign() != 0 {
		parts = append(parts, monomial{times(scale, t.Num), b.One})
	}
	return parts
}

func (b *Builder) sum(parts []monomial) *Term {
	slices.SortFunc(parts, func(x, y monomial) int { return order(x.atom, y.atom) })
	t := Term{Op: OpSum, Sort: solver.Int, Num: ratZero}
	for i := 0; i < len(parts); {
		coef, atom := parts[i].coef, parts[i].atom
		for i++; i < len(parts) && parts[i].atom == atom; i++ {
			coef = new(big.Rat).Add(coef, parts[i].coef)
		}
		if coef.Sign() == 0 {
			continue
		}
		if !coef.IsInt() || atom.Sort == solver.Real {
			t.Sort = solver.Real
		}
		if atom == b.One {
			t.Num = coef
		} else {
			t.Args, t.Coefs = append(t.Args, atom), append(t.Coefs, coef)
		}
	}
	switch {
	case len(t.Args) == 0:
		return b.Number(t.Num)
	case len(t.Args) == 1 && t.Num.Sign() == 0 && equalNumbers(t.Coefs[0], ratOne):
		return t.Args[0]
	}
	return b.intern(t)
}

// Add is the sum of the terms.
func (b *Builder) Add(terms ...*Term) *Term {
	var parts []monomial
	for _, t := range terms {
		parts = b.monomials(parts, ratOne, t)
	}
	return b.sum(parts)
}

// Sub is x - y.
func (b *Builder) Sub(x, y *Term) *Term {
	return b.sum(b.monomials(b.monomials(nil, ratOne, x), ratMinusOne, y))
}

// Neg is -t.
func (b *Builder) Neg(t *Term) *Term { return b.Scale(ratMinusOne, t) }

// Scale is n·t.
func (b *Builder) Scale(n *big.Rat, t *Term) *Term { return b.sum(b.monomials(nil, n, t)) }

func (b *Builder) factors(atom *Term) []*Term {
	switch {
	case atom == b.One:
		return nil
	case atom.Op == OpProduct:
		return atom.Args
	}
	return []*Term{atom}
}

func (b *Builder) product(factors []*Term) *Term {
	switch len(factors) {
	case 0:
		return b.One
	case 1:
		return factors[0]
	}
	slices.SortFunc(factors, order)
	return b.intern(Term{Op: OpProduct, Sort: productSort(factors...), Args: factors})
}

func productSort(factors ...*Term) solver.Sort {
	if slices.ContainsFunc(factors, func(t *Term) bool { return t.Sort == solver.Real }) {
		return solver.Real
	}
	return solver.Int
}

// Mul is x·y, multiplied out unless that would be too large.
func (b *Builder) Mul(x, y *Term) *Term {
	xs, ys := b.monomials(nil, ratOne, x), b.monomials(nil, ratOne, y)
	long := func(m monomial) bool {
		return len(b.factors(m.atom)) > maxMonomials || m.coef.Num().BitLen()+m.coef.Denom().BitLen() > maxBits
	}
	if min(len(xs), len(ys)) > 1 && len(xs)*len(ys) > maxMonomials || slices.ContainsFunc(xs, long) || slices.ContainsFunc(ys, long) {
		return b.Call("times", productSort(x, y), x, y)
	}
	var parts []monomial
	for _, p := range xs {
		for _, q := range ys {
			parts = append(parts, monomial{times(p.coef, q.coef), b.product(slices.Concat(b.factors(p.atom), b.factors(q.atom)))})
		}
	}
	return b.sum(parts)
}

// Inverse is 1/t where t is not zero.
func (b *Builder) Inverse(t *Term) *Term {
	switch {
	case t == b.Zero:
		return t
	case t.Op == OpNumber:
		return b.Number(new(big.Rat).Inv(t.Num))
	case t.Op == OpSum && len(t.Args) == 1 && t.Num.Sign() == 0:
		return b.Scale(new(big.Rat).Inv(t.Coefs[0]), b.Inverse(t.Args[0]))
	}
	return b.intern(Term{Op: OpApply, Sort: solver.Real, Func: b.Func(inverse, solver.Real, solver.Real), Args: []*Term{t}})
}

// Divisor returns t if the factor is 1/t, and nil otherwise.
func Divisor(factor *Term) *Term {
	if factor.Op == OpApply && factor.Func.Name == inverse {
		return factor.Args[0]
	}
	return nil
}

// Le is x ≤ y.
func (b *Builder) Le(x, y *Term) *Term {
	switch {
	case x == y:
		return b.True
	case x.linear() || y.linear():
		return b.relate(OpLe, x, y)
	}
	return b.intern(Term{Op: OpLe, Args: []*Term{x, y}})
}

// Lt is x < y.
func (b *Builder) Lt(x, y *Term) *Term { return b.Not(b.Le(y, x)) }

// relate brings x = y or x ≤ y to a form with whole, positive coefficients on both sides.
func (b *Builder) relate(op Op, x, y *Term) *Term {
	difference := b.Sub(x, y)
	if difference.Op == OpNumber {
		sign := difference.Num.Sign()
		return b.Truth(sign == 0 || sign < 0 && op == OpLe)
	}
	parts := b.monomials(nil, ratOne, difference)
	constant := ratZero
	if last := len(parts) - 1; parts[last].atom == b.One {
		constant, parts = parts[last].coef, parts[:last]
	}
	scale := primitiveScale(parts)
	flipped := parts[0].coef.Sign() < 0
	if flipped {
		scale = new(big.Rat).Neg(scale)
	}
	var left, right []monomial
	for _, part := range parts {
		if coef := times(scale, part.coef); coef.Sign() > 0 {
			left = append(left, monomial{coef, part.atom})
		} else {
			right = append(right, monomial{new(big.Rat).Neg(coef), part.atom})
		}
	}
	bound := new(big.Rat).Neg(times(scale, constant))
	whole := difference.discrete()
	if whole && op == OpEq && !bound.IsInt() {
		return b.False
	}
	if whole && op == OpLe {
		// On whole numbers left ≥ bound is not left ≤ ⌈bound⌉ - 1, so each comparison has one form.
		if flipped && bound.IsInt() {
			bound.Sub(bound, ratOne)
		}
		bound.SetInt(new(big.Int).Div(bound.Num(), bound.Denom()))
	}
	x, y = b.sum(left), b.sum(append(right, monomial{bound, b.One}))
	switch {
	case op == OpEq && x.Op == OpIte && y.Op == OpNumber && x.Args[1].Op == OpNumber:
		return b.Ite(x.Args[0], b.Eq(x.Args[1], y), b.Eq(x.Args[2], y))
	case op == OpEq:
		return b.equation(x, y)
	case flipped && whole:
		return b.Not(b.intern(Term{Op: OpLe, Args: []*Term{x, y}}))
	case flipped:
		x, y = y, x
	}
	return b.intern(Term{Op: OpLe, Args: []*Term{x, y}})
}

// primitiveScale is the positive factor that makes the coefficients whole, with no common divisor.
func primitiveScale(parts []monomial) *big.Rat {
	if len(parts) == 1 && parts[0].coef == ratOne {
		return ratOne
	}
	denominator, divisor := big.NewInt(1), new(big.Int)
	for _, part := range parts {
		if !part.coef.IsInt() {
			denominator = lcm(denominator, part.coef.Denom())
		}
		divisor.GCD(nil, nil, divisor, part.coef.Num())
	}
	return new(big.Rat).SetFrac(denominator, divisor)
}
