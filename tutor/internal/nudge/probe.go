package nudge

import (
	"fmt"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// probeLimits keep a hint quick. What needs more is left unsaid.
var probeLimits = engine.Limits{Rows: 500, Steps: 100_000}

// run runs a query, or a subquery that stands by itself, on the example.
func (h *hint) run(q *query.Query) (engine.Result, bool) {
	if q.Correlated() || slices.ContainsFunc(q.AllSources(), func(s *query.Source) bool { return s.Table == nil && s.Query == nil }) {
		return engine.Result{}, false
	}
	result, err := h.Judge.Schema.Run(h.ctx, h.Example.Database, q, probeLimits)
	return result, err == nil && !result.More
}

// rowsOf gives the values of some expressions in each row that passes a block's FROM and WHERE on the example.
func (h *hint) rowsOf(block *query.Query, exprs ...*query.Expr) ([]query.Row, bool) {
	if block.Select == nil || len(exprs) == 0 || slices.ContainsFunc(exprs, func(e *query.Expr) bool { return e.Has(query.OpAggregate) }) {
		return nil, false
	}
	probe := &query.Query{With: block.With, Select: &query.Select{From: block.Select.From, Where: block.Select.Where}}
	for i, e := range exprs {
		name := fmt.Sprint("c", i)
		probe.Columns = append(probe.Columns, query.Field{Name: name, Type: e.Type})
		probe.Select.Items = append(probe.Select.Items, &query.Item{Expr: e, Name: name})
	}
	result, ok := h.run(probe)
	return result.Rows, ok && !result.Unstable
}

// identity lists the columns that tell the rows of a source apart, and is nil if it has no primary key.
func identity(source *query.Source) []*query.Expr {
	if source.Table == nil || !source.Table.HasPrimary {
		return nil
	}
	return slicex.Map(source.Table.Keys[0], func(i int) *query.Expr { return query.ColumnRef{Source: source, Index: i}.Expr() })
}
