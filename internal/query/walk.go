package query

import "slices"

// Children lists the expressions directly under e, without those inside its subquery.
func (e *Expr) Children() []*Expr {
	if e.Filter == nil && e.Order == nil && e.Window == nil {
		return e.Args
	}
	children := append([]*Expr(nil), e.Args...)
	if e.Filter != nil {
		children = append(children, e.Filter)
	}
	children = appendKeys(children, e.Order)
	if e.Window != nil {
		children = appendKeys(append(children, e.Window.PartitionBy...), e.Window.OrderBy)
	}
	return children
}

func appendKeys(exprs []*Expr, keys []*SortKey) []*Expr {
	for _, key := range keys {
		if key.Output < 0 {
			exprs = append(exprs, key.Expr)
		}
	}
	return exprs
}

// Walk visits e and what lies under it, parents first, without entering subqueries. It skips the
// children of a node for which visit returns false. A nil e is not visited.
func (e *Expr) Walk(visit func(*Expr) bool) {
	if e == nil || !visit(e) {
		return
	}
	for _, child := range e.Children() {
		child.Walk(visit)
	}
}

// WalkDeep visits e and every expression under it, those of its subqueries too.
func (e *Expr) WalkDeep(visit func(*Expr)) {
	e.Walk(func(x *Expr) bool {
		visit(x)
		if x.Query != nil {
			x.Query.WalkExprs(visit)
		}
		return true
	})
}

// Conjuncts splits a condition at every AND above its first other operator. A nil e has none.
func (e *Expr) Conjuncts() []*Expr {
	if e == nil {
		return nil
	}
	if e.Op != OpAnd {
		return []*Expr{e}
	}
	var all []*Expr
	for _, arg := range e.Args {
		all = append(all, arg.Conjuncts()...)
	}
	return all
}

// Sources lists the leaves of a FROM entry, left to right.
func (f *From) Sources() []*Source {
	if f.Source != nil {
		return []*Source{f.Source}
	}
	return append(f.Join.Left.Sources(), f.Join.Right.Sources()...)
}

// Joins lists the joins of a FROM entry in the order in which their conditions are written.
func (f *From) Joins() []*Join {
	if f.Join == nil {
		return nil
	}
	return append(append(f.Join.Left.Joins(), f.Join.Right.Joins()...), f.Join)
}

// Span is the entry's text, with its parentheses and alias.
func (f *From) Span() Span {
	if f.Source != nil {
		return f.Source.Span
	}
	return f.Join.Outer
}

// Sources lists the block's own sources, left to right.
func (s *Select) Sources() []*Source {
	var all []*Source
	for _, from := range s.From {
		all = append(all, from.Sources()...)
	}
	return all
}

// Joins lists the block's own joins.
func (s *Select) Joins() []*Join {
	var all []*Join
	for _, from := range s.From {
		all = append(all, from.Joins()...)
	}
	return all
}

// Exprs lists the root of every expression of the query's own clauses. One that GROUP BY shares with
// an Item comes twice.
func (q *Query) Exprs() []*Expr {
	var all []*Expr
	add := func(exprs ...*Expr) {
		for _, e := range exprs {
			if e != nil {
				all = append(all, e)
			}
		}
	}
	if s := q.Select; s != nil {
		add(s.DistinctOn...)
		for _, item := range s.Items {
			add(item.Expr)
		}
		for _, join := range s.Joins() {
			add(join.On)
		}
		add(s.Where)
		for _, key := range s.GroupBy {
			add(key.Expr)
		}
		add(s.Having)
	}
	for _, row := range q.Values {
		add(row...)
	}
	all = appendKeys(all, q.OrderBy)
	add(q.Limit, q.Offset)
	return all
}

// Walk visits q and every query under it, parents first.
func (q *Query) Walk(visit func(*Query)) {
	visit(q)
	if q.Set != nil {
		q.Set.Left.Walk(visit)
		q.Set.Right.Walk(visit)
	}
	if q.Select != nil {
		for _, source := range q.Select.Sources() {
			if source.Query != nil {
				source.Query.Walk(visit)
			}
		}
	}
	for _, root := range q.Exprs() {
		root.Walk(func(e *Expr) bool {
			if e.Query != nil {
				e.Query.Walk(visit)
			}
			return true
		})
	}
}

// WalkExprs visits every expression of q and of every query under it.
func (q *Query) WalkExprs(visit func(*Expr)) {
	q.Walk(func(inner *Query) {
		for _, root := range inner.Exprs() {
			root.Walk(func(e *Expr) bool {
				visit(e)
				return true
			})
		}
	})
}

// Find returns the first node of e, outside its subqueries, that passes the test, or nil.
func (e *Expr) Find(test func(*Expr) bool) *Expr {
	var found *Expr
	e.Walk(func(x *Expr) bool {
		if found == nil && test(x) {
			found = x
		}
		return found == nil
	})
	return found
}

// Has reports whether op occurs in e outside its subqueries.
func (e *Expr) Has(op Op) bool { return e.Find(func(x *Expr) bool { return x.Op == op }) != nil }

// AllSources lists the sources of q and of every query under it.
func (q *Query) AllSources() []*Source {
	var all []*Source
	q.Walk(func(inner *Query) {
		if inner.Select != nil {
			all = append(all, inner.Select.Sources()...)
		}
	})
	return all
}

// Correlated reports whether q uses a column of an enclosing block.
func (q *Query) Correlated() (found bool) {
	own := q.AllSources()
	q.WalkExprs(func(e *Expr) { found = found || e.Op == OpColumn && !slices.Contains(own, e.Source) })
	return found
}
