package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// relation is the result of a query, as one generic row.
type relation struct {
	derivation
	columns []value
	order   []*term.Term // rows sort by these, lexically; nil without ORDER BY
	fails   *term.Term   // does not depend on the relation's variables

	// With LIMIT or OFFSET, whole is the relation without them, and cut holds their values.
	whole *relation
	cut   []*term.Term
}

// relation translates a query that may read the rows of f and of the frames around it.
func (f *frame) relation(q *query.Query) relation {
	var r relation
	switch q = q.WithoutSets(f.schema.Dialect); {
	case q.Series() != nil:
		r = f.series(q)
	case q.Select != nil:
		r = f.enter(q.Select, f).block(q)
	case q.Set != nil:
		r = f.setOperation(q)
		r.order = f.order(q.OrderBy, r)
	default:
		r = f.rowsOf(q.Values, q.Columns)
		r.order = f.order(q.OrderBy, r)
	}
	r.whole, r.cut = nil, nil
	r.columns = slices.Clone(r.columns)
	for i := range r.columns {
		r.columns[i].fails = f.False
	}
	if q.HasLimit() && !slices.Contains(f.earlyCuts, q) {
		return f.limited(q, r)
	}
	return r
}

// passing is the rows of FROM that pass WHERE.
func (f *frame) passing() derivation {
	if f.filtered == nil {
		rows := f.from
		f.filtered = &rows
		rows.holds = f.And(rows.holds, f.filter(f.sel.Where, rows))
		for _, key := range f.sel.GroupBy {
			for _, v := range f.fields(key.Expr) {
				f.keys = append(f.keys, f.grouping(v)...)
				f.risk(rows, v.fails)
			}
		}
	}
	return *f.filtered
}

// selected is the rows, or in a grouped block the groups, that pass HAVING too. Any row of a group derives it.
func (f *frame) selected() derivation {
	if f.kept == nil {
		rows := f.passing()
		switch {
		case len(f.sel.GroupBy) > 0:
			rows.identity = f.keys
		case f.sel.Grouped:
			rows = derivation{holds: f.True}
		}
		rows = f.suppliers(rows)
		f.kept = &rows
		if f.sel.Having != nil {
			having := f.truth(f.sel.Having)
			f.risk(rows, having.fails)
			rows.holds = f.And(rows.holds, having.yes)
		}
	}
	return *f.kept
}

// block finishes the translation of a query whose FROM has been entered.
func (f *frame) block(q *query.Query) relation {
	r := relation{derivation: f.selected()}
	for _, item := range f.sel.Items {
		v := f.value(item.Expr)
		r.columns = append(r.columns, v)
		f.risk(r.derivation, v.fails)
	}
	r.order = f.order(q.OrderBy, r)
	if len(f.sel.DistinctOn) > 0 {
		var keys []*term.Term
		for _, x := range f.sel.DistinctOn {
			keys = append(keys, f.grouping(f.value(x))...)
			f.risk(r.derivation, f.value(x).fails)
		}
		r.holds = f.And(r.holds, f.Eq(f.position(r.derivation, keys, r.order), f.One))
	}
	if f.sel.Distinct {
		r.identity = f.grouping(r.columns...)
	}
	r.fails = f.Or(f.hazards...)
	if len(r.vars) == 0 && len(f.from.vars) > 0 {
		return f.settled(r)
	}
	return r
}

// settled closes the one row of a block without GROUP BY over the rows of its FROM. MySQL lets such a block read
// a column that WHERE makes constant; the row is then some function of the rows that pass.
func (f *frame) settled(r relation) relation {
	all := slices.Concat(f.exactly(r.columns...), r.order, []*term.Term{r.holds, r.fails})
	if !slices.ContainsFunc(all, term.Mentions(f.from.vars...)) {
		return r
	}
	fields := make([]query.Field, len(r.columns))
	for i, column := range r.columns {
		fields[i].Type = column.typ
	}
	// The row without any that pass depends on the expressions too, so they are given over all rows.
	rows := derivation{f.from.vars, f.True, f.from.vars}
	handle := f.Opaque("bare columns", solver.Object, rows.bag(append(all, f.passing().holds)...))
	settled := f.opaque(handle, fields, f.Call("bare columns fail", solver.Bool, handle))
	if r.order != nil {
		settled.order = []*term.Term{f.Zero}
	}
	return settled
}

func (f *frame) order(keys []*query.SortKey, r relation) []*term.Term {
	var order []*term.Term
	for _, key := range keys {
		if key.Output >= 0 {
			order = append(order, f.sorting(r.columns[key.Output], key)...)
			continue
		}
		v := f.value(key.Expr)
		f.risk(r.derivation, v.fails)
		order = append(order, f.sorting(v, key)...)
	}
	return order
}

// limited keeps the rows whose position lies in the range that LIMIT and OFFSET give.
func (f *frame) limited(q *query.Query, whole relation) relation {
	bound := func(x *query.Expr) value {
		if x == nil {
			return value{f.True, f.Zero, query.Type{}, f.False}
		}
		v := f.value(x)
		v.datum = f.rounded(v.datum, 0)
		return f.refusing(v, f.Lt(v.datum, f.Zero), false)
	}
	limit, offset := bound(q.Limit), bound(q.Offset)
	skipped := f.Ite(offset.null, f.Zero, offset.datum)
	whole.fails = f.Or(whole.fails, limit.fails, offset.fails)
	r := whole
	r.whole, r.cut = &whole, append(f.exactly(limit), skipped, f.Truth(q.WithTies))
	if limit.null == f.False && limit.datum == f.One && skipped == f.Zero && !q.WithTies {
		if first, ok := f.first(q, whole); ok {
			r.derivation, r.columns, r.order = first.derivation, first.columns, []*term.Term{f.Zero}
			return r
		}
	}
	if q.WithTies {
		// Of the rows after the offset, those are kept that have fewer rows ahead than the offset and limit.
		f.counts++
		ahead := f.ahead(f.others(whole.derivation, nil), whole.order)
		r.holds = f.And(r.holds, f.Or(limit.null, f.And(f.Lt(f.Zero, limit.datum), f.Lt(ahead, f.Add(skipped, limit.datum)))))
		if skipped != f.Zero {
			r.holds = f.And(r.holds, f.Lt(skipped, f.position(whole.derivation, nil, whole.order)))
		}
		return r
	}
	position := f.position(whole.derivation, nil, whole.order)
	f.noteComparison(position, f.Add(skipped, f.One))
	r.holds = f.And(r.holds, f.Lt(skipped, position), f.Or(limit.null, f.Le(position, f.Add(skipped, limit.datum))))
	return r
}

// first describes the first row of a query whose columns are among its sort keys. Ties then do not matter: each key is
// the least or greatest of the rows that the earlier keys leave, or NULL if that sorts first or there is nothing else.
func (f *frame) first(q *query.Query, r relation) (relation, bool) {
	keys := make([]int, len(r.columns))
	for j, v := range r.columns {
		keys[j] = slices.IndexFunc(q.OrderBy, func(key *query.SortKey) bool {
			i := 2 * slices.Index(q.OrderBy, key)
			return (i == 0 || f.Deep) && f.rank(v) == v.datum && slices.Equal(f.sorting(v, key), r.order[i:i+2])
		})
		if keys[j] < 0 {
			return r, false
		}
	}
	first := relation{derivation: derivation{holds: f.Some(r.vars, r.holds)}}
	for j, v := range r.columns {
		earlier := r.order[:2*keys[j]]
		holds := f.And(r.holds, f.AllEq(earlier, f.leastKeys(r.vars, r.holds, earlier)))
		first.columns = append(first.columns, f.foremost(r.vars, holds, v, q.OrderBy[keys[j]]))
	}
	return first, true
}

// foremost is the value that sorts first among some rows.
func (f *frame) foremost(vars []*term.Term, holds *term.Term, v value, key *query.SortKey) value {
	known := f.And(holds, f.Not(v.null))
	extreme := value{f.Not(f.Some(vars, known)), f.extreme(vars, known, v.datum, key.Desc), v.typ, f.False}
	if key.NullsFirst {
		extreme.null = f.Or(extreme.null, f.Some(vars, f.And(holds, v.null)))
	}
	return extreme
}

func (f *frame) setOperation(q *query.Query) relation {
	set := q.Set
	left, right := f.retyped(f.relation(set.Left), q.Columns), f.retyped(f.relation(set.Right), q.Columns)
	r := left
	r.fails = f.Or(left.fails, right.fails)
	same := f.AllEq(f.grouping(left.columns...), f.grouping(right.columns...))
	switch {
	case set.Kind == query.Union:
		r = f.unionAll(left, right)
	case set.All:
		if rows, ok := f.counted(set.Kind, left, right); ok {
			r.derivation = rows
			break
		}
		handle := func(side relation) *term.Term {
			return f.Opaque("bag", solver.Object, side.bag(f.exactly(side.columns...)...))
		}
		name := signature(fmt.Sprint("all of set operation ", set.Kind), query.Type{}, left.columns)
		return f.opaque(f.Call(name, solver.Object, handle(left), handle(right)), q.Columns, r.fails)
	case set.Kind == query.Intersect:
		// As a join, its sides can be paired with another query's in either order.
		r.derivation = f.product(left.derivation, right.derivation)
		r.holds = f.And(r.holds, same)
	default:
		r.holds = f.And(left.holds, f.Not(f.Some(right.vars, f.And(right.holds, same))))
	}
	if !set.All {
		r.identity = f.grouping(r.columns...)
	}
	return r
}

func (tr *translator) retyped(r relation, fields []query.Field) relation {
	for i, field := range fields {
		r.columns[i] = tr.as(r.columns[i], field.Type)
	}
	return r
}

// unionAll derives a row from the side that a Boolean variable picks.
func (f *frame) unionAll(left, right relation) relation {
	second := f.Var(solver.Bool, nil, f.depth)
	r := relation{fails: f.Or(left.fails, right.fails)}
	r.vars = slices.Concat(left.vars, right.vars, []*term.Term{second})
	r.holds = f.Ite(second, right.holds, left.holds)
	r.identity = slices.Concat([]*term.Term{second}, f.masked(f.Not(second), left.identity), f.masked(second, right.identity))
	for i, column := range left.columns {
		r.columns = append(r.columns, f.choose(second, right.columns[i], column, column.typ))
	}
	return r
}

// rowsOf translates VALUES.
func (f *frame) rowsOf(rows [][]*query.Expr, fields []query.Field) relation {
	if half := len(rows) / 2; half > 0 {
		return f.unionAll(f.rowsOf(rows[:half], fields), f.rowsOf(rows[half:], fields))
	}
	r := relation{derivation: derivation{holds: f.True}, columns: f.all(rows[0])}
	r.fails = f.strict(nil, query.Type{}, r.columns...).fails
	return f.retyped(r, fields)
}
