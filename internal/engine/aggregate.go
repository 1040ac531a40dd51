package engine

import (
	"math/big"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// accumulator is the state of one aggregate over one group or frame. Rows leave in the order they came.
type accumulator interface {
	add(row query.Row) error
	remove(row query.Row)
	value() (query.Value, error)
	release()
}

// accumulatorFor returns nil for an aggregate that it does not know. The keys order a string_agg.
func (m *machine) accumulatorFor(e *query.Expr, keys []sortKey) func() accumulator {
	var total func(rows []query.Row) (query.Value, error)
	switch e.Name {
	case "sum", "avg", "var_pop", "var_samp", "stddev_pop", "stddev_samp":
		if !e.Distinct {
			return func() accumulator { return &moments{m: m, e: e} }
		}
		total = func(rows []query.Row) (query.Value, error) {
			sums := &moments{m: m, e: e}
			for _, row := range rows {
				sums.change(row[0], 1)
			}
			return sums.value()
		}
	case "count":
		total = func(rows []query.Row) (query.Value, error) {
			rows = slices.DeleteFunc(rows, func(row query.Row) bool { return slices.ContainsFunc(row, query.Value.IsNull) })
			return whole(query.Int, int64(len(rows))), nil
		}
	case "string_agg":
		total = func(rows []query.Row) (query.Value, error) { return m.joinTexts(rows, keys), nil }
	case "any_value":
		total = func(rows []query.Row) (query.Value, error) {
			m.choose(m.splitsTie(rows, 1, &layout{width: 1}))
			return rows[0][0], nil
		}
	default:
		return nil
	}
	if !e.Distinct {
		return m.gather(total)
	}
	return m.gather(func(rows []query.Row) (query.Value, error) { return total(m.distinct(rows, e)) })
}

func (m *machine) distinct(rows []query.Row, e *query.Expr) []query.Row {
	keys := make([]sortKey, len(e.Args))
	for i, arg := range e.Args {
		keys[i] = sortKey{column: i, fold: arg.Type.Fold}
	}
	m.sort(rows, keys)
	return slices.CompactFunc(rows, func(a, b query.Row) bool {
		equal := m.compareRows(a, b, keys) == 0
		m.choose(equal && e.Name == "string_agg" && !sameRow(a, b))
		return equal
	})
}

// joinTexts is string_agg over rows of a text, a separator and the keys.
func (m *machine) joinTexts(rows []query.Row, keys []sortKey) query.Value {
	rows = slices.DeleteFunc(rows, func(row query.Row) bool { return row[0].IsNull() })
	if len(rows) == 0 {
		return query.Value{}
	}
	m.sort(rows, keys)
	var joined strings.Builder
	for i, row := range rows {
		// MariaDB sorts a NULL key as if it were zero.
		m.choose(m.dialect == query.MySQL && len(rows) > 1 && slices.ContainsFunc(row[2:], query.Value.IsNull))
		if i > 0 {
			m.choose(m.compareRows(rows[i-1], row, keys) == 0 && !sameRow(rows[i-1][:2], row[:2]))
			joined.WriteString(row[1].Text)
		}
		joined.WriteString(row[0].Text)
	}
	return query.TextValue(joined.String())
}

// gathered is an aggregate that needs all its rows at once. Over none it is NULL.
type gathered struct {
	m     *machine
	rows  []query.Row
	total func(rows []query.Row) (query.Value, error) // may reorder and overwrite the slice
}

func (m *machine) gather(total func([]query.Row) (query.Value, error)) func() accumulator {
	return func() accumulator { return &gathered{m: m, total: total} }
}

func (g *gathered) add(row query.Row) error {
	g.rows = append(g.rows, slices.Clone(row))
	return g.m.hold(row)
}

func (g *gathered) remove(query.Row) {
	g.m.memory += rowBytes(g.rows[0])
	g.rows = g.rows[1:]
}

func (g *gathered) value() (query.Value, error) {
	if err := g.m.spend(len(g.rows) * callSteps); err != nil || len(g.rows) == 0 {
		return query.Value{}, err
	}
	return g.total(slices.Clone(g.rows))
}

func (g *gathered) release() {
	for len(g.rows) > 0 {
		g.remove(nil)
	}
}

// weightless is part of an accumulator that holds no rows.
type weightless struct{}

func (weightless) release() {}

// onlyRow is the value of a scalar subquery.
type onlyRow struct {
	weightless
	avoidable bool
	seen      bool
	only      query.Value
}

func (o *onlyRow) add(row query.Row) error {
	if o.seen {
		return &RuntimeError{"more than one row returned by a subquery used as an expression", o.avoidable}
	}
	o.seen, o.only = true, row[0]
	return nil
}

func (o *onlyRow) remove(query.Row)            {}
func (o *onlyRow) value() (query.Value, error) { return o.only, nil }

// peers runs over rows that tie in a window's order, and doubts the run if they differ. It is always NULL.
type peers struct {
	weightless
	m         *machine
	mustBeOne bool // even equal rows are a doubt
	frame     []query.Row
	checked   bool
}

func (p *peers) add(row query.Row) error {
	p.frame, p.checked = append(p.frame, slices.Clone(row)), false
	return nil
}

func (p *peers) remove(query.Row) { p.frame = p.frame[1:] }

func (p *peers) value() (query.Value, error) {
	if !p.checked && len(p.frame) > 1 {
		p.m.choose(p.mustBeOne || p.m.splitsTie(p.frame, 1, &layout{width: len(p.frame[0])}))
	}
	p.checked = true
	return query.Value{}, nil
}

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

func (s *moments) value() (query.Value, error) {
	e, n := s.e, s.count
	if strings.HasSuffix(e.Name, "_samp") {
		n--
	}
	if n <= 0 {
		return query.Value{}, nil
	}
	x := ratOf(s.units)
	if s.sum.Sign() != 0 {
		x = new(big.Rat).Add(x, &s.sum)
	}
	switch {
	case e.Type.Kind == query.Interval && e.Name == "avg":
		return scaleInterval(interval(s.months, s.days, x), big.NewRat(1, n)), nil
	case e.Type.Kind == query.Interval:
		return interval(s.months, s.days, x), nil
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
	return query.Value{Kind: e.Type.Kind, Num: x}, nil
}
