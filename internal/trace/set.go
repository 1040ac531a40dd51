package trace

import (
	"slices"

	"qrhint/internal/query"
)

func (t *tracer) setOperation(q *query.Query) plan {
	branch := func(name string, side *query.Query) func() *step {
		return func() *step {
			_, fields := wrap(side)
			s := newStep(name, side.Outer, fields)
			s.open(Subquery{Name: "the " + name, Span: side.Outer}, nil, func() plan { return t.plan(side) })
			f, err := t.fetch(side)
			if err != nil {
				return s.fail(err, false)
			}
			return s.fill(rowsOf(f, "", ""), f.total, "The "+name+" gives "+f.total.of("row")+".")
		}
	}
	return plan{branch("first query", q.Set.Left), branch("second query", q.Set.Right), func() *step { return t.combine(q) }}
}

// combine shows the rows of both sides with equal ones together, and which of them the operator keeps.
func (t *tracer) combine(q *query.Query) *step {
	set := q.Set
	_, fields := wrap(q)
	s := newStep([...]string{"UNION", "INTERSECT", "EXCEPT"}[set.Kind], set.OpSpan, fields)
	if set.All {
		s.Name += " ALL"
	}
	tagged := func(side *query.Query, tag int) *query.Query {
		view, fields := wrap(side)
		return view(append(fields, field{expr: number(tag)}))
	}
	tag := len(fields)
	rows, f, err := t.classes(&query.Query{
		Columns: append(slices.Clone(q.Columns), query.Field{Type: counter}),
		Set:     &query.SetOp{Kind: query.Union, All: true, Left: tagged(set.Left, 0), Right: tagged(set.Right, 1)},
	}, firstColumns(tag), []*query.SortKey{byField(tag)})
	if err != nil {
		return s.fail(err, false)
	}
	if f.More { // the last class may be incomplete
		last := rows[len(rows)-1].Group
		rows = slices.DeleteFunc(rows, func(r Row) bool { return r.Group == last })
	}
	for from, to := 0, 0; from < len(rows); from = to {
		first := 0
		for ; to < len(rows) && rows[to].Group == rows[from].Group; to++ {
			first += 1 - whole(rows[to].values[tag])
		}
		judgeClass(set, rows[from:to], first)
	}
	summary := [...]string{
		"UNION keeps the rows of both queries", "INTERSECT keeps the rows that both queries give",
		"EXCEPT keeps the rows of the first query that the second lacks",
	}[set.Kind]
	if set.All {
		return s.fill(rows, f.total, summary+". With ALL, every copy counts.")
	}
	return s.fill(rows, f.total, summary+", each once.")
}

// judgeClass gives their fates to rows that are equal. So many of them, which come first, are the first query's.
func judgeClass(set *query.SetOp, rows []Row, first int) {
	second := len(rows) - first
	kept := [...]int{query.Union: len(rows), query.Intersect: min(first, second), query.Except: max(first-second, 0)}[set.Kind]
	if !set.All {
		if kept = min(kept, 1); set.Kind == query.Except && second > 0 {
			kept = 0
		}
	}
	for i := range rows {
		side, fate, why := "first: ", Dropped, "a repeat, dropped"
		if i >= first {
			side = "second: "
		}
		switch {
		case i < kept:
			fate, why = Kept, "kept"
		case set.Kind == query.Intersect && (kept == 0 || set.All && (i < first || i-first >= kept)):
			why = "no match, dropped"
		case set.Kind == query.Intersect && i >= first:
			why = "its match"
		case set.Kind == query.Except && i >= first:
			why = "only takes rows away"
		case set.Kind == query.Except && second > 0:
			why = "also in the second, dropped"
		}
		rows[i].Fate, rows[i].Note = fate, side+why
	}
}
