package engine

import (
	"math"
	"math/bits"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// floatSum follows the terms of a sum of floats, to tell what the order of adding them can do to it.
type floatSum struct {
	terms     []float64
	additions int
	magnitude float64 // of all terms that were ever added
	grain     float64 // the largest power of two that divides them all
}

// mostOrdered is the number of terms up to which every order is tried.
const mostOrdered = 7

func (s *floatSum) add(f float64) {
	s.terms, s.additions = append(s.terms, f), s.additions+1
	if f == 0 {
		return
	}
	mantissa, exponent := math.Frexp(math.Abs(f))
	grain := math.Ldexp(1, exponent-53+bits.TrailingZeros64(uint64(math.Ldexp(mantissa, 53))))
	if s.magnitude == 0 || grain < s.grain {
		s.grain = grain
	}
	s.magnitude += math.Abs(f)
}

func (s *floatSum) remove() { s.terms, s.additions = s.terms[1:], s.additions+1 }

// roundoff is the greatest relative error of one operation.
func roundoff(t query.Type) float64 {
	if isSingle(t) {
		return 0x1p-24
	}
	return 0x1p-53
}

// isExact reports whether no partial sum needs rounding.
func (s *floatSum) isExact(t query.Type) bool {
	return s.magnitude*roundoff(t) < s.grain || s.magnitude == 0
}

// settle takes the float that is nearest to the exact sum, and returns a sum that does not hang on the order of
// the rows, with its greatest distance from any that does. MySQL subtracts the terms that leave a frame.
func (s *floatSum) settle(t query.Type, ideal float64, d *dialect.Dialect) (sum, margin float64) {
	switch {
	case s.isExact(t):
		return ideal, 0
	case len(s.terms) > mostOrdered || d.DoubleMath && s.additions > len(s.terms):
		return ideal, float64(s.additions) * roundoff(t) * s.magnitude
	}
	// Rounding keeps order, so the least sum of a set comes from the least sum of all but one of its terms.
	var least, most [1 << mostOrdered]float64
	all := 1<<len(s.terms) - 1
	for set := 1; set <= all; set++ {
		least[set], most[set] = math.Inf(1), math.Inf(-1)
		for i, term := range s.terms {
			if rest := set &^ (1 << i); rest != set {
				least[set], most[set] = min(least[set], narrowed(t, least[rest]+term)), max(most[set], narrowed(t, most[rest]+term))
			}
		}
	}
	sum = max(least[all], min(ideal, most[all]))
	return sum, max(sum-least[all], most[all]-sum)
}
