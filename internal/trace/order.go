package trace

import (
	"fmt"
	"math"
	"slices"

	"qrhint/internal/query"
)

// The steps after SELECT.

// distinct shows equal rows together, and keeps the first of them.
func (b *block) distinct() *step {
	s := newStep("DISTINCT", b.DistinctSpan, b.outputs())
	summary, keys, sorted := "DISTINCT keeps one of each set of equal rows: ", firstColumns(len(s.fields)), []*query.SortKey(nil)
	if len(b.DistinctOn) > 0 {
		s.Name, summary, keys = "DISTINCT ON", "DISTINCT ON keeps the first of the rows that agree in its keys: ", nil
		for _, e := range b.DistinctOn {
			keys = append(keys, b.output(s, e))
		}
		for _, key := range b.query.OrderBy {
			sorted = append(sorted, &query.SortKey{Output: b.output(s, key.Expr), Desc: key.Desc, NullsFirst: key.NullsFirst})
		}
	}
	view, restore := borrow(b.Select, b.Having)
	defer restore()
	rows, f, err := b.classes(view(s.fields), keys, sorted)
	if err != nil {
		return s.fail(err, false)
	}
	kept := amount{atLeast: f.More}
	for i := range rows {
		if rows[i].Fate, rows[i].Note = Dropped, "a repeat: dropped"; i == 0 || rows[i].Group != rows[i-1].Group {
			rows[i].Fate, rows[i].Note = Kept, "kept"
			kept.n++
		}
	}
	return s.fill(rows, f.total, fmt.Sprintf("%s%s of %s.", summary, kept, f.total.of("row")))
}

// output finds a value among the outputs that a step starts with, or else adds it.
func (b *block) output(s *step, e *query.Expr) int {
	if i := slices.IndexFunc(b.Items, func(item *query.Item) bool {
		return item.Expr == e || e.Op == query.OpColumn && item.Expr.Op == query.OpColumn && item.Expr.Source == e.Source && item.Expr.Column == e.Column
	}); i >= 0 {
		return i
	}
	return s.show(b.named(e), Decisive)
}

// classes fetches a query's rows with those that agree in some columns together, as one Group.
func (t *tracer) classes(q *query.Query, keys []int, within []*query.SortKey) ([]Row, fetched, error) {
	view, fields := wrap(q)
	var exprs []*query.Expr
	for _, key := range keys {
		exprs = append(exprs, fields[key].expr)
	}
	class := len(fields)
	f, err := t.fetch(view(append(fields, field{expr: classOf(exprs)}), append([]*query.SortKey{byField(class)}, within...)...))
	rows := rowsOf(f, "", "")
	for i := range rows {
		rows[i].Group = whole(rows[i].values[class])
	}
	return rows, f, err
}

func firstColumns(n int) []int {
	columns := make([]int, n)
	for i := range columns {
		columns[i] = i
	}
	return columns
}

// sorted fetches a query's rows before its LIMIT, into a step that shows the sort keys too.
func (t *tracer) sorted(s *step, q *query.Query) (fetched, error) {
	bare := without(q, false)
	if q.Select == nil || q.Select.Distinct || len(q.Select.DistinctOn) > 0 {
		_, s.fields = wrap(q)
		return t.fetch(bare)
	}
	b := &block{tracer: t, query: q, Select: q.Select}
	s.fields = b.outputs()
	for i, key := range q.OrderBy {
		if key.Output < 0 {
			bare.OrderBy[i] = &query.SortKey{Output: b.output(s, key.Expr), Desc: key.Desc, NullsFirst: key.NullsFirst}
			b.offer(s, key.Expr)
		}
	}
	view, restore := borrow(q.Select, q.Select.Having)
	defer restore()
	return t.fetch(view(s.fields, bare.OrderBy...))
}

func ties(f fetched, i int) bool {
	return f.Ranks != nil && (i > 0 && f.Ranks[i-1] == f.Ranks[i] || i+1 < len(f.Ranks) && f.Ranks[i+1] == f.Ranks[i])
}

func (t *tracer) orderBy(q *query.Query) *step {
	s := newStep("ORDER BY", q.OrderClause, nil)
	f, err := t.sorted(s, q)
	if err != nil {
		return s.fail(err, false)
	}
	rows, summary := rowsOf(f, "", ""), "ORDER BY sorts the rows."
	for i := range rows {
		if ties(f, i) {
			rows[i].Note, summary = "ties", "ORDER BY sorts the rows. Those that tie may come in any order."
		}
	}
	return s.fill(rows, f.total, summary)
}

func (t *tracer) limit(q *query.Query) *step {
	s := newStep("LIMIT", q.LimitClause, nil)
	f, err := t.sorted(s, q)
	if err != nil {
		return s.fail(err, false)
	}
	bounds := []int{0, math.MaxInt32}
	for i, e := range []*query.Expr{q.Offset, q.Limit} {
		if e == nil {
			continue
		}
		bound, err := t.fetch(over(nil, nil)([]field{{expr: e}}))
		if err != nil {
			return s.fail(err, false)
		}
		if v := bound.Rows[0][0]; !v.IsNull() && v.Num.Sign() >= 0 {
			bounds[i] = min(whole(v), math.MaxInt32)
		}
	}
	start, end := bounds[0], bounds[0]+bounds[1]
	for q.WithTies && start < end && end < len(f.Ranks) && f.Ranks[end-1] == f.Ranks[end] {
		end++
	}
	rows, summary := rowsOf(f, Kept, "kept"), "Rows are kept by their place."
	// splits reports whether an edge of the kept rows parts row i from one that it ties with.
	splits := func(edge, i int) bool {
		return start < end && 0 < edge && edge < len(f.Ranks) && f.Ranks[edge-1] == f.Ranks[i] && f.Ranks[edge] == f.Ranks[i]
	}
	for i := range rows {
		if i < start {
			rows[i].Fate, rows[i].Note = Dropped, "skipped"
		} else if i >= end {
			rows[i].Fate, rows[i].Note = Dropped, "cut off"
		}
		if splits(start, i) || splits(end, i) {
			rows[i].Note += ", but ties"
			summary = "Rows are kept by their place. The cut falls among rows that tie, so a server may keep others of them."
		}
	}
	if len(q.OrderBy) == 0 {
		summary += " Without ORDER BY, a server may put the rows in any order."
	}
	return s.fill(rows, f.total, summary)
}

func (t *tracer) result(q *query.Query) *step {
	_, fields := wrap(q)
	s := newStep("result", q.Span, fields)
	f, err := t.fetchWithin(q, 0)
	if err != nil {
		return s.fail(err, true)
	}
	return s.fill(rowsOf(f, "", ""), f.total, "The result has "+f.total.of("row")+"."+caveat(f))
}
