package engine

import (
	"math"
	"math/big"
	"slices"

	"qrhint/internal/query"
)

// orderedSet is an aggregate over rows of its fraction, if it has one, and the value of WITHIN GROUP.
func (m *machine) orderedSet(e *query.Expr, keys []sortKey) func() accumulator {
	return m.gather(func(rows []query.Row) (query.Value, error) {
		column, fraction := len(e.Args), 0.0
		if column > 0 {
			if rows[0][0].IsNull() {
				return query.Value{}, nil
			}
			if fraction = nearest(rows[0][0].Num); fraction < 0 || fraction > 1 {
				return query.Value{}, failure("percentile value %g is not between 0 and 1", fraction)
			}
		}
		rows = slices.DeleteFunc(rows, func(row query.Row) bool { return row[column].IsNull() })
		if len(rows) == 0 {
			return query.Value{}, nil
		}
		m.sort(rows, keys)
		switch e.Name {
		case "mode":
			return m.commonest(rows, keys)[column], nil
		case "percentile_disc":
			return rows[max(0, int(math.Ceil(fraction*float64(len(rows))))-1)][column], nil
		}
		place := fraction * float64(len(rows)-1)
		return m.interpolate(rows[int(place)][column], rows[int(math.Ceil(place))][column], place-math.Floor(place))
	})
}

// commonest is the first row of the first longest run of equal rows.
func (m *machine) commonest(rows []query.Row, keys []sortKey) query.Row {
	best, longest := 0, 0
	for start, end := 0, 0; start < len(rows); start = end {
		for end < len(rows) && m.compareRows(rows[start], rows[end], keys) == 0 {
			end++
		}
		if end-start > longest {
			best, longest = start, end-start
		}
	}
	return rows[best]
}

// interpolate goes a share of the way from one value to another, as PostgreSQL does: in doubles, or in intervals.
func (m *machine) interpolate(from, to query.Value, share float64) (query.Value, error) {
	if from.Kind == query.Interval {
		way := scaleInterval(interval(int64(to.Months-from.Months), int64(to.Days-from.Days), new(big.Rat).Sub(to.Num, from.Num)), exactly(share))
		return calendarArithmetic(&query.Expr{Op: query.OpAdd}, from, way)
	}
	low, high := nearest(from.Num), nearest(to.Num)
	// The conversion keeps the product and the sum from being fused into one rounding.
	v, err := m.float(doubleType, low+float64(share*(high-low)))
	lowMargin, _ := m.marginOf(from)
	highMargin, _ := m.marginOf(to)
	if margin := max(lowMargin, highMargin); err == nil && margin > 0 {
		m.approximate(v, margin)
	}
	return v, err
}
