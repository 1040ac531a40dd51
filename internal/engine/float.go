package engine

import (
	"math"
	"math/big"
	"strconv"

	"qrhint/internal/query"
)

// Within the engine a Float's Num is the exact value of its bits. It comes in and goes out as a decimal.

// The significant digits that survive a trip through a float.
const singleDigits, doubleDigits = 6, 15

var doubleType = query.Type{Kind: query.Float}

// isSingle reports whether t is a float of four bytes.
func isSingle(t query.Type) bool { return t.Kind == query.Float && t.Precision == 24 }

// nearest is the double that is nearest to x.
func nearest(x *big.Rat) float64 {
	if x.IsInt() && x.Num().BitLen() <= 53 {
		return float64(x.Num().Int64())
	}
	if x.Num().BitLen() <= 53 && (x.Denom().BitLen() <= 53 || x.Denom().BitLen() < 64 && x.Denom().TrailingZeroBits() > 10) {
		return float64(x.Num().Int64()) / float64(x.Denom().Int64())
	}
	f, _ := x.Float64()
	return f
}

// nearestIn is the float of type t that is nearest to x.
func nearestIn(t query.Type, x *big.Rat) float64 {
	if isSingle(t) {
		f, _ := x.Float32()
		return float64(f)
	}
	return nearest(x)
}

// narrowed rounds a double to the type.
func narrowed(t query.Type, f float64) float64 {
	if isSingle(t) {
		return float64(float32(f))
	}
	return f
}

// exactly is the value of a double's bits. An infinity is taken for the largest double.
func exactly(f float64) *big.Rat {
	if f == math.Trunc(f) && math.Abs(f) < 1<<53 {
		return ratOf(int64(f))
	}
	return new(big.Rat).SetFloat64(max(-math.MaxFloat64, min(f, math.MaxFloat64)))
}

// float takes in a result of floating-point arithmetic.
func (m *machine) float(t query.Type, f float64) (query.Value, error) {
	if f = narrowed(t, f); math.IsInf(f, 0) || math.IsNaN(f) {
		m.markUnstable(true) // as any overflow is
		return query.Value{}, failure("value out of range: overflow")
	}
	m.negativeZero = m.negativeZero || f == 0 && math.Signbit(f)
	return query.Value{Kind: query.Float, Num: exactly(f)}, nil
}

// floatArithmetic works in doubles for reals too: a double has so many more bits that rounding twice does no harm.
func (m *machine) floatArithmetic(e *query.Expr, x, y float64) (query.Value, error) {
	var f float64
	switch e.Op {
	case query.OpNeg:
		return m.float(e.Type, -x)
	case query.OpAdd:
		f = x + y
	case query.OpSub:
		f = x - y
	case query.OpMul:
		f = x * y
	case query.OpDiv:
		f = x / y
	default:
		f = math.Mod(x, y)
	}
	m.markUnstable(narrowed(e.Type, f) == 0 && x != 0 && y != 0 && (e.Op == query.OpMul || e.Op == query.OpDiv)) // underflow
	v, err := m.float(e.Type, f)
	if err == nil && m.dialect.FixedDigitFloats && hasFixedDigits(e) && !isShort(shortest(doubleType, f)) {
		m.markUnstable(e.Op == query.OpDiv || !isShort(significant(f, doubleDigits-3)))
		m.approximate(v, math.Abs(f)*1e-11)
	}
	return v, err
}

// share takes in a PERCENT_RANK or a CUME_DIST, of which MariaDB keeps ten digits.
func (m *machine) share(f float64) (query.Value, error) {
	v, err := m.float(doubleType, f)
	if m.dialect.FixedDigitFloats && !isShort(shortest(doubleType, f)) {
		m.approximate(v, 1e-10)
	}
	return v, err
}

// roundFloat scales by a power of ten in floating point, as MySQL does. PostgreSQL rounds only to whole numbers.
func roundFloat(f float64, digits int, mode rounding) float64 {
	whole := [...]func(float64) float64{
		halfAway: math.RoundToEven, halfEven: math.RoundToEven, towardZero: math.Trunc, down: math.Floor, up: math.Ceil,
	}[mode]
	switch unit := math.Pow10(max(digits, -digits)); {
	case digits < 0 && math.IsInf(unit, 0):
		return 0
	case digits < 0:
		return whole(f/unit) * unit
	case math.IsInf(unit, 0) || math.IsInf(f*unit, 0):
		return f
	default:
		return whole(f*unit) / unit
	}
}

// significant rounds f to so many digits, or with none to the fewest that tell it from other doubles.
func significant(f float64, digits int) *big.Rat {
	x, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', digits-1, 64))
	return x
}

func shortest(t query.Type, f float64) *big.Rat {
	if !isSingle(t) {
		return significant(f, 0)
	}
	x, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', -1, 32))
	return x
}

// printed is the decimal that the server shows for a float.
func (m *machine) printed(t query.Type, x *big.Rat) *big.Rat {
	if x.IsInt() && x.Num().BitLen() < 20 {
		return x
	}
	f := nearest(x)
	if m.dialect.DoubleMath && isSingle(t) {
		return significant(f, singleDigits)
	}
	short := shortest(t, f)
	// PostgreSQL takes more digits than one that lies halfway between two floats, as only large ones can.
	for digits := singleDigits; !m.dialect.DoubleMath && x.IsInt() && (isHalfway(t, short, x) || nearestIn(t, short) != f); digits++ {
		short = significant(f, digits)
	}
	return short
}

// isHalfway reports whether the mirror image of the float x in the point is another float.
func isHalfway(t query.Type, point, x *big.Rat) bool {
	image := new(big.Rat).Add(point, point)
	image.Sub(image, x)
	return !sameNumber(image, x) && sameNumber(image, exactly(nearestIn(t, image)))
}

// spellFloat writes the value of e as text.
func (m *machine) spellFloat(e *query.Expr, v query.Value) string {
	f, limit := nearest(m.printed(e.Type, v.Num)), math.Pow10(doubleDigits)
	if isSingle(e.Type) && !m.dialect.DoubleMath {
		limit = math.Pow10(singleDigits)
	}
	scientific := math.Abs(f) >= limit || f != 0 && math.Abs(f) < 1e-4
	m.markUnstable(f == 0 && m.negativeZero || math.Abs(f) >= 1<<53 || m.dialect.FixedDigitFloats && (scientific || hasFixedDigits(e)))
	if scientific {
		return strconv.FormatFloat(f, 'e', -1, 64)
	}
	return strconv.FormatFloat(f, 'f', -1, 64)
}
