package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// isCount reports whether e grows with the number of rows, whatever they hold.
func isCount(e *query.Expr) bool {
	if e.Op != query.OpAggregate && e.Op != query.OpWindow {
		return false
	}
	switch {
	case e.Function().Is(function.Counts):
		return true
	case e.Name == "sum":
		arg := e.Args[0]
		return arg.Op == query.OpConst || arg.Op == query.OpCase && arg.Args[1].Op == query.OpConst ||
			arg.Op == query.OpCast && arg.Args[0].Type.Kind == query.Bool
	}
	return false
}

func (s *analysis) noteCount(q *query.Query, v query.Value) {
	if !v.Kind.IsNumber() || q == nil || float(v) < 1 || float(v) > maxGroup {
		return
	}
	if n := int(float(v)); !slices.Contains(s.counts[q], n) {
		s.counts[q], s.sizes = append(s.counts[q], n), append(s.sizes, n)
	}
	if q.Set != nil {
		s.noteCount(q.Set.Left, v)
	}
}

func (s *analysis) noteThreshold(aggregate *query.Expr, bound query.Value) {
	if bound.Kind.IsNumber() && float(bound) > smallGroup && len(s.thresholds) < maxThresholds {
		s.thresholds = append(s.thresholds, threshold{s.side, aggregate, float(bound)})
	}
}

func (s *analysis) noteLimit(q *query.Query) {
	var rows int64
	for _, e := range []*query.Expr{q.Offset, q.Limit} {
		if e != nil {
			n, _ := whole(e.Value)
			rows += n
			s.noteCount(q, intValue(rows))
		}
	}
}

// boundedSum is the SUM that e stands for, if a CHECK may keep its column too small for one row to do.
func (s *analysis) boundedSum(e *query.Expr) *query.Expr {
	switch {
	case e.Op == query.OpScalar && e.Query.Select != nil:
		return s.boundedSum(e.Query.Select.Items[0].Expr)
	case e.Op == query.OpColumn && e.Source.Query != nil && e.Source.Query.Select != nil:
		return s.boundedSum(e.Source.Query.Select.Items[e.Column].Expr)
	case e.Op == query.OpAggregate && e.Name == "sum" && s.base(e.Args[0]) != nil && s.base(e.Args[0]).checked:
		return e
	}
	return nil
}

// noteScaled finds what x must be for x * 2 or x + 1 to reach a bound.
func (s *analysis) noteScaled(e *query.Expr, bound query.Value) {
	inverses := map[query.Op]query.Op{query.OpAdd: query.OpSub, query.OpSub: query.OpAdd, query.OpMul: query.OpDiv, query.OpDiv: query.OpMul}
	inverse, ok := inverses[e.Op]
	if !ok {
		return
	}
	x, by := e.Args[0], e.Args[1]
	if x.Op == query.OpConst && (e.Op == query.OpAdd || e.Op == query.OpMul) {
		x, by = by, x
	}
	if bound, ok = arithmetic(inverse, bound, by.Value, query.Numeric); ok {
		s.unite(append(s.originsOf(x), &query.Expr{Op: query.OpConst, Value: bound}))
		s.noteScaled(x, bound)
	}
}
