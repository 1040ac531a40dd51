package logic

import (
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// derivation is a term.Bag without values: the ways in which a row comes about, and which of them are one row.
type derivation struct {
	vars     []*term.Term
	holds    *term.Term
	identity []*term.Term
}

func (d derivation) bag(values ...*term.Term) term.Bag {
	return term.Bag{Vars: d.vars, Holds: d.holds, Identity: d.identity, Values: values}
}

func (tr *translator) product(x, y derivation) derivation {
	return derivation{slices.Concat(x.vars, y.vars), tr.And(x.holds, y.holds), slices.Concat(x.identity, y.identity)}
}

// masked blanks the terms wherever present is false.
func (tr *translator) masked(present *term.Term, terms []*term.Term) []*term.Term {
	masked := make([]*term.Term, len(terms))
	for i, t := range terms {
		masked[i] = tr.Ite(present, t, tr.Blank(t))
	}
	return masked
}

// enter binds the sources of a block to one row of its FROM.
func (tr *translator) enter(sel *query.Select, outer *frame) *frame {
	f := tr.newFrame(sel, outer)
	f.from.holds = tr.True
	for _, entry := range sel.From {
		f.from = tr.product(f.from, f.entry(entry, f.from))
	}
	return f
}

// entry binds the sources of one entry of FROM. A lateral one may read the rows to its left.
func (f *frame) entry(entry *query.From, left derivation) derivation {
	if entry.Join != nil {
		return f.join(entry.Join, left)
	}
	r := f.source(entry.Source)
	f.columns[entry.Source] = r.columns
	f.risk(left, r.fails)
	return r.derivation
}

func (f *frame) source(source *query.Source) relation {
	switch {
	case source.Table != nil:
		t := f.table(source.Table)
		row := f.Var(solver.Object, t.has, f.depth)
		rows := []*term.Term{row}
		return relation{derivation: derivation{rows, f.Apply(t.has, row), rows}, columns: f.cells(t, row), fails: f.False}
	case source.Query == nil:
		self := f.selves[source.CTE]
		if self == nil {
			self = f.Call("recursive "+source.CTE.Name, solver.Object)
		}
		return f.opaque(self, source.Columns, f.False)
	case source.CTE != nil && source.CTE.Recursive:
		return f.recursive(source)
	}
	r := f.relation(source.Query)
	if r.order != nil && !slices.Contains(f.earlyCuts, source.Query) {
		f.presorted = append(f.presorted, f.Opaque("sorted", solver.Object, r.bag(r.order...)).Func)
	}
	if !merges(source.Query) {
		return f.stored(r)
	}
	return r
}

// merges reports whether MySQL reads a subquery in FROM as part of the block around it.
func merges(q *query.Query) bool {
	s, windowed := q.Select, false
	for _, root := range q.Exprs() {
		root.Walk(func(e *query.Expr) bool {
			windowed = windowed || e.Op == query.OpWindow
			return true
		})
	}
	return s != nil && len(s.From) > 0 && !s.Grouped && !s.Distinct && q.Limit == nil && !windowed
}

// opaque is the relation that a handle stands for.
func (f *frame) opaque(handle *term.Term, fields []query.Field, fails *term.Term) relation {
	row := f.Var(solver.Object, f.virtualTable(), f.depth)
	rows := []*term.Term{row}
	return relation{
		derivation: derivation{rows, f.Apply(row.Func, handle, row), rows},
		columns:    f.virtual(handle, row, fields), fails: fails,
	}
}

// recursive describes a recursive CTE by what its seed and its step make of every possible previous result.
func (f *frame) recursive(source *query.Source) relation {
	self := f.Var(solver.Object, nil, f.depth)
	f.selves[source.CTE] = self
	defer delete(f.selves, source.CTE)
	body, name := source.Query, "recursion"
	parts := []*query.Query{body}
	if set := body.Set; set != nil && set.Kind == query.Union && body.Limit == nil && body.Offset == nil {
		parts, name = []*query.Query{set.Left, set.Right}, "recursive union"
		if set.All {
			name += " all"
		}
		for _, column := range source.Columns {
			name = signature(name, column.Type, nil) // whose collation says which rows are new
		}
	}
	var handles []*term.Term
	// Each step reads the one before, so a choice in it comes after every source.
	defer f.leaveChoice()
	for _, part := range parts {
		r := f.relation(part)
		each := f.product(derivation{[]*term.Term{self}, f.True, []*term.Term{self}}, r.derivation)
		handles = append(handles,
			f.Opaque("step", solver.Object, each.bag(append(f.exactly(r.columns...), self)...)),
			f.Opaque("failing step", solver.Object, term.Bag{Vars: []*term.Term{self}, Holds: r.fails}))
	}
	handle := f.Call(name, solver.Object, handles...)
	return f.opaque(handle, source.Columns, f.Call("fails or never ends", solver.Bool, handle))
}

// join binds both sides. In an outer join any rows of the padded side that do not match stand for the padding,
// which is a row only if no rows match.
func (f *frame) join(join *query.Join, before derivation) derivation {
	left := f.entry(join.Left, before)
	right := f.entry(join.Right, f.product(before, left))
	both := f.product(left, right)
	on := f.filter(join.On, f.product(before, both))
	kept, padded, paddedEntry := left, right, join.Right
	switch join.Kind {
	case query.InnerJoin:
		both.holds = f.And(both.holds, on)
		return both
	case query.RightJoin:
		kept, padded, paddedEntry = right, left, join.Left
	}
	matched := f.And(padded.holds, on)
	both.holds = f.And(kept.holds, f.Or(matched, f.Not(f.Some(padded.vars, matched))))
	both.identity = kept.identity
	if join.Kind == query.FullJoin {
		rightOnly := f.Var(solver.Bool, nil, f.depth)
		lonely := f.And(right.holds, f.Not(f.Some(left.vars, f.And(left.holds, on))))
		both.vars = append(both.vars, rightOnly)
		both.holds = f.Ite(rightOnly, lonely, both.holds)
		both.identity = append(f.masked(f.Not(rightOnly), left.identity), rightOnly)
		matched = f.Or(rightOnly, matched)
		f.pad(join.Left, f.Not(rightOnly))
	}
	both.identity = slices.Concat(both.identity, []*term.Term{matched}, f.masked(matched, padded.identity))
	f.pad(paddedEntry, matched)
	return both
}

// pad makes the columns of an entry NULL wherever present is false.
func (f *frame) pad(entry *query.From, present *term.Term) {
	for _, source := range entry.Sources() {
		columns := slices.Clone(f.columns[source])
		for i := range columns {
			columns[i].null = f.Or(f.Not(present), columns[i].null)
		}
		f.columns[source] = columns
	}
	clear(f.values)
	clear(f.truths)
}

// filter is the formula for rows that pass a condition, which may be nil. A server may test each conjunct as soon
// as it has the rows that the conjunct reads, so only earlier conditions on those same rows keep it from failing.
func (f *frame) filter(condition *query.Expr, rows derivation) *term.Term {
	var passed []*term.Term
	for _, conjunct := range condition.Conjuncts() {
		t := f.truth(conjunct)
		if t.fails != f.False {
			unread := term.Mentions(slices.DeleteFunc(slices.Clone(rows.vars), func(v *term.Term) bool { return term.Mentions(v)(t.fails) })...)
			guards := slices.DeleteFunc(slices.Concat(rows.holds.Conjuncts(), passed), unread)
			f.risk(derivation{vars: rows.vars, holds: f.And(guards...)}, t.fails)
		}
		passed = append(passed, t.yes)
	}
	return f.And(passed...)
}

// risk records that the block fails if one of the rows does.
func (f *frame) risk(rows derivation, fails *term.Term) {
	if fails == f.False {
		return
	}
	if term.Mentions(rows.vars...)(fails) {
		fails = f.Some(rows.vars, f.And(rows.holds, fails))
	}
	f.hazards = append(f.hazards, fails)
}
