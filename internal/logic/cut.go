package logic

import (
	"math/big"
	"slices"

	"qrhint/internal/query"
)

// cutKey is a sort key that is an output column.
type cutKey struct {
	column           int
	desc, nullsFirst bool
}

// earlyCuts lists the subqueries whose ORDER BY and LIMIT only anticipate those of the whole statement.
//
// Such a subquery sorts as the statement does and keeps at least as many rows, and each of its rows gives one or more
// of the statement's. A row that it drops then has enough rows ahead of it or tied with it, so the statement may give
// the same results with the early cut as without. Nothing on the way may fail, since the cut would spare it rows.
func earlyCuts(q *query.Query) []*query.Query {
	limit, limited := wholeConstant(q.Limit)
	skipped, known := wholeConstant(q.Offset)
	keys, sorted := cutKeys(q)
	if !limited || !known && q.Offset != nil || q.WithTies || !sorted {
		return nil
	}
	return cutsWithin(q, keys, limit+skipped)
}

// wholeConstant is the value of a literal count.
func wholeConstant(x *query.Expr) (int, bool) {
	const most = 1 << 30
	if x == nil || x.Op != query.OpConst || x.Value.Kind != query.Int || x.Value.Num.Sign() < 0 || x.Value.Num.Cmp(big.NewRat(most, 1)) > 0 {
		return 0, false
	}
	return int(x.Value.Num.Num().Int64()), true
}

func cutKeys(q *query.Query) (keys []cutKey, ok bool) {
	for _, key := range q.OrderBy {
		column := key.Output
		if column < 0 && q.Select != nil && key.Expr.Op == query.OpColumn {
			column = slices.IndexFunc(q.Select.Items, func(item *query.Item) bool {
				return item.Expr.Op == query.OpColumn && item.Expr.Source == key.Expr.Source && item.Expr.Column == key.Expr.Column
			})
		}
		if column < 0 {
			return nil, false
		}
		keys = append(keys, cutKey{column, key.Desc, key.NullsFirst})
	}
	return keys, true
}

// cutsWithin looks below a query of which only the first rows by some keys matter.
func cutsWithin(q *query.Query, keys []cutKey, rows int) (cuts []*query.Query) {
	descend := func(inner *query.Query, innerKeys []cutKey) {
		for i, key := range keys {
			if inner.Columns[innerKeys[i].column].Type != q.Columns[key.column].Type {
				return
			}
		}
		own, sorted := cutKeys(inner)
		switch limit, limited := wholeConstant(inner.Limit); {
		case !inner.HasLimit():
			cuts = append(cuts, cutsWithin(inner, innerKeys, rows)...)
		case limited && limit >= rows && inner.Offset == nil && sorted && slices.Equal(own, innerKeys) && cannotFail(inner):
			cuts = append(cuts, inner)
		}
	}
	if set := q.Set; set != nil && set.Kind == query.Union && set.All {
		descend(set.Left, keys)
		descend(set.Right, keys)
	}
	s := q.Select
	if s == nil || len(s.From) != 1 || s.Where != nil || s.Having != nil || s.Grouped || s.Distinct || s.DistinctOn != nil || !cannotFail(q) {
		return cuts
	}
	from := s.From[0]
	for from.Join != nil && from.Join.Kind == query.LeftJoin {
		from = from.Join.Left
	}
	if from.Source == nil || from.Source.Query == nil || from.Source.CTE != nil && from.Source.CTE.Recursive {
		return nil
	}
	innerKeys := slices.Clone(keys)
	for i, key := range keys {
		x := s.Items[key.column].Expr
		if x.Op != query.OpColumn || x.Source != from.Source {
			return nil
		}
		innerKeys[i].column = x.Column
	}
	descend(from.Source.Query, innerKeys)
	return cuts
}

// cannotFail reports whether a query holds only columns, constants and plain tests of them, and so no window either.
func cannotFail(q *query.Query) bool {
	plain := true
	q.WalkExprs(func(e *query.Expr) { plain = plain && e.Op <= query.OpIn })
	return plain
}
