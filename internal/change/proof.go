package change

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// Prover reports whether it is proved that the second query gives the rows of the first on every database, in an order
// that the first allows, and fails only where the first may.
type Prover func(target, learner *query.Query) bool

// Proves reports whether the learner's change is proved to succeed wherever the target does, and to leave every table
// the same. Cascades and constraints depend on nothing but the database and the rows that a change deletes, adds and
// alters in its own table, so it is enough that those are the same. docs/proofs.md argues each condition.
func Proves(target, learner *query.Query, equal Prover) bool {
	if target.Change == nil || learner.Change == nil || target.Change.Kind != learner.Change.Kind || target.Change.Table() != learner.Change.Table() {
		return false
	}
	stamped := func(a, b *query.Assignment) bool { return a.Column == b.Column }
	if target.Change.Set != nil && !slices.EqualFunc(target.Change.Stamps, learner.Change.Stamps, stamped) {
		return false
	}
	if target.Change.Kind == query.Insert {
		return provesInsert(target, learner, equal)
	}
	return provesChosen(target, learner, equal)
}

// provesChosen proves an UPDATE or a DELETE.
func provesChosen(targetRoot, learnerRoot *query.Query, equal Prover) bool {
	var assigned []int
	for _, a := range slices.Concat(targetRoot.Change.Set, learnerRoot.Change.Set) {
		if !slices.Contains(assigned, a.Column) {
			assigned = append(assigned, a.Column)
		}
	}
	target, learner := chosen{targetRoot, assigned}, chosen{learnerRoot, assigned}
	switch {
	case targetRoot.Limit != nil || learnerRoot.Limit != nil:
		// Twin rows are no longer treated alike, so they must be counted: by one table's rows, in the same order.
		return !target.isJoined() && !learner.isJoined() && equal(target.pairs(), learner.pairs())
	case equal(target.pairs(), learner.pairs()):
		return true
	}
	if target.isJoined() || learner.isJoined() {
		if equal(target.unjoined(), learner.unjoined()) || tellsRowsApart(target.table()) && !target.folds() && equal(distinct(target.pairs()), distinct(learner.pairs())) {
			return true
		}
	}
	if assigned == nil {
		return false
	}
	// A row that gets the values it had is as good as not chosen, unless the server has other values to choose from.
	want, got := target.settled(equal), learner.settled(equal)
	if want == nil || got == nil {
		return false
	}
	if want, got = altered(want, assigned), altered(got, assigned); equal(want, got) {
		return true
	}
	columns := append(slices.Clone(target.table().Columns), slicex.Map(assigned, func(i int) query.Column { return target.table().Columns[i] })...)
	return equal(withoutNulls(want, columns), got)
}

// withoutNulls leaves out the rows that break NOT NULL. Where a statement succeeds, it has none.
func withoutNulls(rows *query.Query, declared []query.Column) *query.Query {
	source := derived(rows)
	columns := columnsOf(source)
	var known []*query.Expr
	for i, column := range declared {
		if column.NotNull && column.Fill.Sequence == nil && !column.Fill.Generated {
			known = append(known, test(query.OpNot, test(query.OpIsNull, columns[i])))
		}
	}
	return block(columns, fromOf(source), query.Conjunction(known))
}

// chosen is the block of an UPDATE or a DELETE.
type chosen struct {
	root     *query.Query
	assigned []int // the columns that it or the other statement assigns
}

func (c chosen) table() *query.Table { return c.root.Change.Table() }

func (c chosen) isJoined() bool { return len(c.root.Select.Sources()) > 1 }

// folds reports whether DISTINCT could take two different new values for one.
func (c chosen) folds() bool {
	return slices.ContainsFunc(c.assigned, func(i int) bool { return c.root.Columns[i].Type.Collation.Folds() })
}

// pairs gives each chosen row as it is, followed by its new values, once for each match.
func (c chosen) pairs() *query.Query {
	exprs := columnsOf(c.root.Change.Source)
	for _, i := range c.assigned {
		exprs = append(exprs, c.root.Select.Items[i].Expr)
	}
	q := block(exprs, c.root.Select.From, c.root.Select.Where)
	if c.root.Limit != nil {
		q.OrderBy, q.Limit = c.root.OrderBy, c.root.Limit
	}
	return q
}

// unjoined is pairs with the other tables under EXISTS, where the new values do not read them and no join is outer.
func (c chosen) unjoined() *query.Query {
	q, own := c.pairs(), c.root.Change.Source
	s := q.Select
	readsOthers := slices.ContainsFunc(s.Items, func(item *query.Item) bool {
		return slices.ContainsFunc(item.Expr.FreeSources(), func(source *query.Source) bool { return source != own })
	})
	if !c.isJoined() || readsOthers {
		return q
	}
	var others []*query.From
	var conditions []*query.Expr
	var flatten func(*query.From) bool
	flatten = func(from *query.From) bool {
		switch j := from.Join; {
		case !slices.Contains(from.Sources(), own):
			others = append(others, from)
		case j != nil:
			conditions = append(conditions, j.On.Conjuncts()...)
			return j.Kind == query.InnerJoin && flatten(j.Left) && flatten(j.Right)
		}
		return true
	}
	if slices.ContainsFunc(s.From, func(from *query.From) bool { return !flatten(from) }) {
		return q
	}
	s.From, s.Where = fromOf(own), exists(others, query.Conjunction(append(conditions, s.Where.Conjuncts()...)))
	return q
}

// settled is pairs for a statement that is proved to give each row at most one set of new values, and else nil.
func (c chosen) settled(equal Prover) *query.Query {
	q := c.unjoined()
	if len(q.Select.Sources()) == 1 {
		return q
	}
	rows := block(columnsOf(c.root.Change.Source), q.Select.From, q.Select.Where)
	if tellsRowsApart(c.table()) && equal(distinct(rows), rows) {
		return q
	}
	return nil
}

// altered keeps the pairs in which some value is new, even if only in its spelling.
func altered(pairs *query.Query, assigned []int) *query.Query {
	source := derived(pairs)
	columns := columnsOf(source)
	news := columns[len(columns)-len(assigned):]
	differs := make([]*query.Expr, len(assigned))
	for n, i := range assigned {
		if differs[n] = test(query.OpDistinct, columns[i], news[n]); columns[i].Type.Collation.Folds() || news[n].Type.Collation.Folds() || !alike(columns[i].Type, news[n].Type) {
			return pairs
		}
	}
	return block(columns, fromOf(source), disjunction(differs))
}

// alike reports whether two values compare as they are. In SQLite a column may be given one of any type.
func alike(t, u query.Type) bool { return t.Kind.SameFamily(u.Kind) && t.Named == u.Named }

// tellsRowsApart reports whether DISTINCT never takes two rows of the table for one, unless they are the same in every
// letter. A statement treats such twins alike.
func tellsRowsApart(t *query.Table) bool {
	keyed := t.HasPrimary && !slices.ContainsFunc(t.Keys[0], func(i int) bool { return !t.Columns[i].NotNull })
	return keyed || !slices.ContainsFunc(t.Columns, func(c query.Column) bool { return c.Type.Collation.Folds() })
}

// The rest builds queries without text.

func block(exprs []*query.Expr, from []*query.From, where *query.Expr) *query.Query {
	return &query.Query{
		Columns: slicex.Map(exprs, func(e *query.Expr) query.Field { return query.Field{Type: e.Type} }),
		Select:  &query.Select{Items: slicex.Map(exprs, func(e *query.Expr) *query.Item { return &query.Item{Expr: e} }), From: from, Where: where},
	}
}

func distinct(q *query.Query) *query.Query {
	once, s := *q, *q.Select
	once.Select, s.Distinct = &s, true
	return &once
}

func derived(q *query.Query) *query.Source { return &query.Source{Query: q, Columns: q.Columns} }

func fromOf(sources ...*query.Source) []*query.From {
	return slicex.Map(sources, func(source *query.Source) *query.From { return &query.From{Source: source} })
}

func columnsOf(source *query.Source) []*query.Expr {
	columns := make([]*query.Expr, len(source.Columns))
	for i := range columns {
		columns[i] = query.ColumnRef{Source: source, Index: i}.Expr()
	}
	return columns
}

func test(op query.Op, args ...*query.Expr) *query.Expr {
	return &query.Expr{Op: op, Type: query.Type{Kind: query.Bool}, Args: args, Implicit: true}
}

func truth(holds bool) *query.Expr {
	e := test(query.OpConst)
	e.Value = query.BoolValue(holds)
	return e
}

func disjunction(exprs []*query.Expr) *query.Expr {
	return test(query.OpOr, append([]*query.Expr{truth(false), truth(false)}, exprs...)...)
}

func exists(from []*query.From, where *query.Expr) *query.Expr {
	e := test(query.OpExists)
	e.Query = block([]*query.Expr{truth(true)}, from, where)
	return e
}
