package engine

import (
	"math"
	"math/big"
	"slices"

	"qrhint/internal/query"
)

// widthBucket numbers the equal parts between two bounds from 1. What lies outside goes into 0, or one past the last.
func widthBucket(m *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	x, low, high, count := args[0].Num, args[1].Num, args[2].Num, int64(intOf(args[3]))
	if count < 1 || low.Cmp(high) == 0 {
		return query.Value{}, failure("WIDTH_BUCKET needs a count above zero and two different bounds")
	}
	place := new(big.Rat).Quo(new(big.Rat).Sub(x, low), new(big.Rat).Sub(high, low))
	switch {
	case place.Sign() < 0:
		return whole(query.Int, 0), nil
	case place.Cmp(ratOf(1)) >= 0:
		return whole(query.Int, count+1), nil
	}
	bucket, _ := floorOf(place.Mul(place, ratOf(count)))
	// Without a decimal among the arguments the server works in doubles, in an order that depends on its version.
	has := func(kind query.Kind) bool {
		return slices.ContainsFunc(args, func(v query.Value) bool { return v.Kind == kind })
	}
	n, along, width := float64(count), nearest(x)-nearest(low), nearest(high)-nearest(low)
	m.markUnstable((has(query.Float) || !has(query.Numeric)) && (int64(n*along/width) != bucket || int64(n*(along/width)) != bucket))
	return whole(query.Int, bucket+1), nil
}

// correlation is CORR. It is computed exactly, and its margin allows for a server that adds doubles row by row.
func (m *machine) correlation(rows []query.Row) (query.Value, error) {
	rows = slices.DeleteFunc(rows, func(row query.Row) bool { return row[0].IsNull() || row[1].IsNull() })
	sum := func(i, j int) *big.Rat {
		total := new(big.Rat)
		for _, row := range rows {
			factor := ratOf(1)
			if j >= 0 {
				factor = row[j].Num
			}
			total.Add(total, new(big.Rat).Mul(row[i].Num, factor))
		}
		return total
	}
	// spread is the sum of the products of deviations, times the number of rows.
	spread := func(i, j int) float64 {
		return nearest(new(big.Rat).Sub(new(big.Rat).Mul(sum(i, j), ratOf(int64(len(rows)))), new(big.Rat).Mul(sum(i, -1), sum(j, -1))))
	}
	noise := 0.0
	for i := range 2 {
		if spread(i, i) == 0 {
			// Equal fractions may leave the server with a spread that is not quite zero.
			m.markUnstable(len(rows) > 2 && !rows[0][i].Num.IsInt())
			return query.Value{}, nil
		}
		noise += 8 * float64(len(rows)) * roundoff(doubleType) * math.Sqrt(nearest(sum(i, i))*float64(len(rows))/spread(i, i))
	}
	for _, v := range slices.Concat(rows...) {
		margin, _ := m.marginOf(v)
		m.markUnstable(margin > 0)
	}
	v, err := m.float(doubleType, spread(0, 1)/math.Sqrt(spread(0, 0))/math.Sqrt(spread(1, 1)))
	if err != nil {
		return v, err
	}
	return m.approximate(v, noise), nil
}
