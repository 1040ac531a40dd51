package trace

import (
	"slices"

	"qrhint/internal/query"
)

// The queries that steps are made of.

var (
	counter   = query.Type{Kind: query.Int, Precision: 64}
	condition = query.Type{Kind: query.Bool}
)

// A view makes the query that gives some fields for each row of a step, sorted by some of them.
type view func(fields []field, order ...*query.SortKey) *query.Query

// over is the view of the rows that a block's FROM and WHERE give.
func over(from []*query.From, where *query.Expr) view {
	return func(fields []field, order ...*query.SortKey) *query.Query {
		return selecting(&query.Select{From: from, Where: where}, fields, order)
	}
}

func selecting(s *query.Select, fields []field, order []*query.SortKey) *query.Query {
	q := &query.Query{Select: s, OrderBy: order}
	s.Items = nil
	for _, f := range fields {
		s.Items = append(s.Items, &query.Item{Expr: f.expr})
		q.Columns = append(q.Columns, query.Field{Name: f.Name, Type: f.expr.Type})
	}
	return q
}

// borrow lends out a block with another HAVING and without DISTINCT, until restore is called. It cannot be
// copied, since its aggregates know it by its address.
func borrow(s *query.Select, having *query.Expr) (v view, restore func()) {
	saved := *s
	s.Having, s.Distinct, s.DistinctOn = having, false, nil
	return func(fields []field, order ...*query.SortKey) *query.Query { return selecting(s, fields, order) }, func() { *s = saved }
}

// wrap makes a query a table, and returns its view and its columns.
func wrap(q *query.Query) (view, []field) {
	source := &query.Source{Columns: q.Columns, Query: q}
	return over([]*query.From{{Source: source}}, nil), columnsOf(source)
}

func columnsOf(source *query.Source) []field {
	fields := make([]field, len(source.Columns))
	for i, c := range source.Columns {
		fields[i] = field{Column: Column{Name: c.Name}, expr: query.ColumnRef{Source: source, Index: i}.Expr()}
	}
	return fields
}

func counting(q *query.Query) *query.Query {
	rows, _ := wrap(q)
	count := &query.Expr{Op: query.OpAggregate, Name: "count", Type: counter}
	counted := rows([]field{{expr: count}})
	counted.Select.Grouped, count.Block = true, counted.Select
	return counted
}

func constant(v query.Value, t query.Type) *query.Expr {
	return &query.Expr{Op: query.OpConst, Value: v, Type: t, Implicit: true}
}

func number(n int) *query.Expr { return constant(query.WholeValue(query.Int, int64(n)), counter) }

// values is the query that gives the rows. There must be at least one.
func values(columns []query.Field, rows []query.Row) *query.Query {
	q := &query.Query{Columns: columns}
	for _, row := range rows {
		exprs := make([]*query.Expr, len(columns))
		for i, c := range columns {
			exprs[i] = constant(row[i], c.Type)
		}
		q.Values = append(q.Values, exprs)
	}
	return q
}

func windowed(name string, w query.Window) *query.Expr {
	return &query.Expr{Op: query.OpWindow, Name: name, Type: counter, Window: &w}
}

// classOf numbers rows from 1 so that two have one number exactly if GROUP BY would take their keys for equal.
func classOf(keys []*query.Expr) *query.Expr {
	w := query.Window{End: query.FrameBound{Kind: query.CurrentRow}}
	for _, key := range keys {
		w.OrderBy = append(w.OrderBy, &query.SortKey{Output: -1, Expr: key})
	}
	return windowed("dense_rank", w)
}

func exprsOf(fields []field) []*query.Expr {
	exprs := make([]*query.Expr, len(fields))
	for i, f := range fields {
		exprs[i] = f.expr
	}
	return exprs
}

func byField(i int) *query.SortKey { return &query.SortKey{Output: i} }

// without is a query as it is before its LIMIT, and if so asked before its ORDER BY.
func without(q *query.Query, order bool) *query.Query {
	bare := *q
	bare.Limit, bare.Offset, bare.WithTies = nil, nil, false
	if bare.OrderBy = slices.Clone(q.OrderBy); order {
		bare.OrderBy = nil
	}
	return &bare
}
