package engine

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// moments keeps the exact sums behind SUM, AVG and the variances.
type moments struct {
	weightless
	m            *machine
	e            *query.Expr
	count        int64
	units        int64 // the part of the sum that came from small whole numbers
	sum, squares big.Rat
	months, days int64
	scales       []int32 // how many terms have each scale above zero, from 1 up to the greatest that any has
	floats       floatSum
	margin       float64 // of all terms that were ever added
	approximate  bool
}

func (s *moments) add(row query.Row) error {
	s.change(row[0], 1)
	return nil
}

func (s *moments) remove(row query.Row) { s.change(row[0], -1) }

func (s *moments) change(v query.Value, sign int64) {
	if v.IsNull() {
		return
	}
	s.count += sign
	s.months += sign * int64(v.Months)
	s.days += sign * int64(v.Days)
	s.countScale(int(v.Scale), int32(sign))
	s.m.watchShortened(s.e.Args[0], v)
	if margin, approximate := s.m.marginOf(v); approximate && sign > 0 && mayHaveMargin(s.e.Args[0].Type) {
		s.margin, s.approximate = s.margin+margin, true
	}
	if s.e.Type.Kind == query.Float && sign > 0 {
		s.floats.add(nearest(v.Num))
	} else if s.e.Type.Kind == query.Float {
		s.floats.remove()
	}
	combine := (*big.Rat).Add
	if sign < 0 {
		combine = (*big.Rat).Sub
	}
	if v.Num.IsInt() && v.Num.Num().BitLen() < 32 {
		s.units += sign * v.Num.Num().Int64()
	} else {
		combine(&s.sum, &s.sum, v.Num)
	}
	if s.e.Name != "sum" && s.e.Name != "avg" {
		combine(&s.squares, &s.squares, new(big.Rat).Mul(v.Num, v.Num))
	}
}

func (s *moments) countScale(scale int, change int32) {
	if scale == 0 {
		return
	}
	if missing := scale - len(s.scales); missing > 0 {
		s.scales = append(s.scales, slices.Repeat([]int32{0}, missing)...)
	}
	s.scales[scale-1] += change
	for n := len(s.scales); n > 0 && s.scales[n-1] == 0; n-- {
		s.scales = s.scales[:n-1]
	}
}

func (s *moments) value() (query.Value, error) {
	e, n := s.e, s.count
	if strings.HasSuffix(e.Name, "_samp") {
		n--
	}
	if n <= 0 {
		return query.Value{}, nil
	}
	sum := ratOf(s.units)
	if s.sum.Sign() != 0 {
		sum = new(big.Rat).Add(sum, &s.sum)
	}
	switch {
	case e.Type.Kind == query.Interval && e.Name == "avg":
		return scaleInterval(interval(s.months, s.days, sum), big.NewRat(1, n)), nil
	case e.Type.Kind == query.Interval:
		return interval(s.months, s.days, sum), nil
	case e.Type.Kind == query.Int:
		return number(e, sum)
	case e.Type.Kind == query.Float:
		return s.floatValue(sum, float64(n))
	}
	v, margin := decimal(sum, len(s.scales)), s.margin
	switch e.Name {
	case "sum":
	case "avg":
		v = s.m.quotient(e, v, whole(query.Int, n))
		margin = margin/float64(n) + math.Pow10(-int(v.Scale))
	default:
		s.m.markUnstable(s.approximate)
		v = s.decimalSpread(sum, n)
	}
	if s.approximate {
		s.m.approximate(v, margin)
	}
	return v, nil
}

// deviations is the count times the sum of the squared distances from the mean.
func (s *moments) deviations(sum *big.Rat) *big.Rat {
	x := new(big.Rat).Mul(&s.squares, ratOf(s.count))
	return x.Sub(x, new(big.Rat).Mul(sum, sum))
}

func (s *moments) decimalSpread(sum *big.Rat, n int64) query.Value {
	deviations := s.deviations(sum)
	if deviations.Sign() == 0 {
		return decimal(deviations, 0)
	}
	v := s.m.quotient(s.e, decimal(deviations, 2*len(s.scales)), whole(query.Int, s.count*n))
	if strings.HasPrefix(s.e.Name, "stddev") {
		v.Num = squareRoot(v.Num, int(v.Scale))
	}
	return v
}

func (s *moments) floatValue(exact *big.Rat, n float64) (query.Value, error) {
	t := s.e.Type
	f, margin := s.floats.settle(t, nearestIn(t, exact), s.m.dialect)
	if s.margin > 0 {
		margin += s.margin + 2*float64(s.count-1)*roundoff(t)*s.floats.magnitude
	}
	switch s.e.Name {
	case "sum":
	case "avg":
		f, margin = f/n, max((f+margin)/n-f/n, f/n-(f-margin)/n)
		s.m.markUnstable(s.m.dialect.FixedDigitFloats && hasFixedDigits(s.e) && !math.IsInf(f, 0) && !isShort(shortest(t, f)))
	default:
		f, margin = s.floatSpread(exact, n, margin)
	}
	v, err := s.m.float(t, f)
	if err == nil && margin > 0 {
		s.m.approximate(v, margin)
	}
	return v, err
}

// floatSpread bounds the error of a variance that is updated row by row, as both servers do it.
func (s *moments) floatSpread(sum *big.Rat, n, sumMargin float64) (f, margin float64) {
	count := float64(s.count)
	deviations := nearest(s.deviations(sum)) / count
	if s.floats.additions > 1 && (deviations > 0 || sumMargin > 0 || !s.floats.isExact(doubleType)) {
		noise := 4*float64(s.floats.additions)*roundoff(doubleType)*s.floats.magnitude + s.margin
		margin = noise * (2*math.Sqrt(deviations) + noise) / n
	}
	if f = deviations / n; strings.HasPrefix(s.e.Name, "stddev") {
		return math.Sqrt(f), max(math.Sqrt(f+margin)-math.Sqrt(f), math.Sqrt(f)-math.Sqrt(max(f-margin, 0)))
	}
	return f, margin
}
