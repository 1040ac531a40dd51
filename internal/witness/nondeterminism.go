package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// A server's choice among tied rows often decides which rows come but not how many: so under LIMIT, under
// a filter on ROW_NUMBER, and with MySQL's ANY_VALUE. This file follows the values that may vary with a
// choice, and sees whether one reaches a place that counts rows.

// choiceFlow records the columns of subqueries that may vary.
type choiceFlow struct {
	columns map[*query.Source][]bool
	bare    []*query.Expr // the columns that some row of a group supplies
	counted bool          // a varying value decides whether some row exists
}

// hasSteadyCount reports whether every server returns the same number of rows for q, on any database.
func hasSteadyCount(q *query.Query) bool {
	w := &choiceFlow{columns: map[*query.Source][]bool{}}
	w.query(q)
	return !w.counted
}

// query says which of q's columns may vary.
func (w *choiceFlow) query(q *query.Query) []bool {
	outputs := make([]bool, len(q.Columns))
	switch {
	case q.Select != nil:
		w.block(q.Select, outputs)
	case q.Set != nil:
		left, right := w.query(q.Set.Left), w.query(q.Set.Right)
		for i := range outputs {
			outputs[i] = left[i] || right[i]
			w.counted = w.counted || outputs[i] && (q.Set.Kind != query.Union || !q.Set.All)
		}
	default:
		for _, row := range q.Values {
			for i, e := range row {
				outputs[i] = w.expr(e) || outputs[i]
			}
		}
	}
	w.count(q.Limit, q.Offset)
	if q.WithTies {
		w.counted = w.counted || slices.Contains(outputs, true)
		for _, key := range q.OrderBy {
			w.count(key.Expr)
		}
	}
	if q.Picks() {
		return slices.Repeat([]bool{true}, len(outputs))
	}
	return outputs
}

func (w *choiceFlow) block(s *query.Select, outputs []bool) {
	w.bare = append(w.bare, s.Bare...)
	for _, source := range s.Sources() {
		switch {
		case source.Query != nil:
			w.columns[source] = w.query(source.Query)
		case source.Table == nil:
			w.columns[source] = slices.Repeat([]bool{true}, len(source.Columns))
		}
	}
	if source := w.numbered(s); source != nil {
		w.columns[source] = slices.Repeat([]bool{true}, len(source.Columns))
	} else {
		w.count(s.Where)
	}
	for _, join := range s.Joins() {
		w.count(join.On)
	}
	for _, key := range s.GroupBy {
		w.count(key.Expr)
	}
	w.count(s.Having)
	w.count(s.DistinctOn...)
	for i, item := range s.Items {
		outputs[i] = w.expr(item.Expr)
		w.counted = w.counted || outputs[i] && s.Distinct
	}
}

// numbered is the block's only source, if all that WHERE does is to compare its ROW_NUMBER with a constant.
// Each partition hands out the same numbers, whichever rows get them.
func (w *choiceFlow) numbered(s *query.Select) *query.Source {
	e := s.Where
	if e == nil || len(s.From) != 1 || !e.Op.IsComparison() || e.Args[0].Op != query.OpColumn || e.Args[1].Op != query.OpConst {
		return nil
	}
	source := e.Args[0].Source
	inner := source.Query
	if source != s.From[0].Source || inner == nil || inner.Select == nil || inner.Picks() {
		return nil
	}
	number := inner.Select.Items[e.Args[0].Column].Expr
	if number.Name != "row_number" || slices.ContainsFunc(number.Window.PartitionBy, w.expr) {
		return nil
	}
	return source
}

// count notes expressions that decide which rows exist.
func (w *choiceFlow) count(exprs ...*query.Expr) {
	for _, e := range exprs {
		if w.expr(e) {
			w.counted = true
		}
	}
}

func (w *choiceFlow) expr(e *query.Expr) (varies bool) {
	e.Walk(func(x *query.Expr) bool {
		switch {
		case x.Op == query.OpColumn:
			varies = varies || w.columns[x.Source] != nil && w.columns[x.Source][x.Column] || slices.Contains(w.bare, x)
		case x.Query != nil:
			varies = slices.Contains(w.query(x.Query), true) || varies || x.Lenient && !x.Query.IsScalarAggregate()
		default:
			varies = varies || leavesChoice(x)
		}
		return true
	})
	return varies
}

// leavesChoice reports whether an operation leaves the server a choice.
func leavesChoice(e *query.Expr) bool {
	return e.Function().Is(function.Arbitrary) || e.Op == query.OpWindow && e.Name != "rank" && e.Name != "dense_rank"
}

// hasSteadyNumbers reports whether an item of q's block is a ROW_NUMBER that hands out the same numbers on every
// server, if q has a steady count.
func hasSteadyNumbers(q *query.Query, item *query.Expr) bool {
	w := &choiceFlow{columns: map[*query.Source][]bool{}}
	w.query(q)
	return item.Name == "row_number" && !slices.ContainsFunc(item.Window.PartitionBy, w.expr)
}
