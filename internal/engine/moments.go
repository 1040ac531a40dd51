package engine

import (
	"math/big"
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
	inexact      bool
}

func (s *moments) add(row query.Row) error {
	s.change(row[0], 1)
	if s.sum.Denom().BitLen() > maxBits {
		return ErrLimit
	}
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
	s.inexact = s.inexact || s.m.isInexact(v, s.e.Args[0].Type)
	s.m.watchShortened(s.e.Args[0], v)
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

func (s *moments) value() (query.Value, error) { return s.result(), nil }

func (s *moments) result() query.Value {
	e, n := s.e, s.count
	if strings.HasSuffix(e.Name, "_samp") {
		n--
	}
	if n <= 0 {
		return query.Value{}
	}
	x := ratOf(s.units)
	if s.sum.Sign() != 0 {
		x = new(big.Rat).Add(x, &s.sum)
	}
	switch {
	case e.Type.Kind == query.Interval && e.Name == "avg":
		return scaleInterval(interval(s.months, s.days, x), big.NewRat(1, n))
	case e.Type.Kind == query.Interval:
		return interval(s.months, s.days, x)
	case e.Name == "avg":
		x = s.m.quotient(e, x, ratOf(n))
	case e.Name != "sum":
		spread := new(big.Rat).Mul(x, x)
		spread.Sub(&s.squares, spread.Quo(spread, ratOf(s.count)))
		x = spread.Quo(spread, ratOf(n))
		if strings.HasPrefix(e.Name, "stddev") {
			x = s.m.squareRoot(x)
		}
	}
	s.m.markNoisy(x, s.inexact && s.count > 1)
	return query.Value{Kind: e.Type.Kind, Num: x}
}
