package stage

import (
	"slices"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/solver"
)

// A rowPair is two rows that pass WHERE, for asking what it takes for them to fall into one group.
type rowPair struct {
	*comparison
	context *symbolicContext
	other   *logic.Env
	same    map[string]solver.Term
	checker *solver.Solver
}

// rowPair must be given every expression that will be asked about.
func (c *comparison) rowPair(exprs ...[]*query.Expr) *rowPair {
	rows := rowsOf(c.Pair, nil)
	two := &rowPair{comparison: c, context: c.filteredContext(rows), same: map[string]solver.Term{}}
	two.other = two.context.world.Enter(rows, two.context.outer)
	two.context.assume(two.other, c.PlainConditions())
	for _, e := range c.ResolveAll(slices.Concat(exprs...)) {
		if key := similarity.Fingerprint(e); two.same[key] == (solver.Term{}) {
			two.same[key] = logic.Same(two.context.env, e, two.other, e)
		}
	}
	two.checker = two.context.solver()
	return two
}

// determine reports whether two rows that agree on the keys are proved to agree on all of exprs.
func (c *rowPair) determine(keys []*query.Expr, exprs ...*query.Expr) bool {
	agree := func(exprs []*query.Expr) solver.Term {
		return c.z.And(slicex.Map(c.ResolveAll(exprs), func(e *query.Expr) solver.Term { return c.same[similarity.Fingerprint(e)] })...)
	}
	return c.checker.Check(c.ctx, agree(keys), c.z.Not(agree(exprs))) == solver.Unsat
}

// rowIdentity lists columns that tell any two rows of FROM apart, if there are such.
func (c *comparison) rowIdentity() ([]*query.Expr, bool) {
	var all []*query.Expr
	for _, r := range c.Working.Relations {
		source := r.Source
		switch {
		case source.Table != nil && source.Table.HasPrimary:
			all = append(all, slicex.Map(source.Table.Keys[0], func(i int) *query.Expr { return query.ColumnRef{Source: source, Index: i}.Expr() })...)
		case source.Query != nil && listsOnce(source.Query):
			for i := range source.Columns {
				all = append(all, query.ColumnRef{Source: source, Index: i}.Expr())
			}
		default:
			return nil, false
		}
	}
	return all, true
}

// listsOnce reports whether a query's form rules out duplicates.
func listsOnce(q *query.Query) bool {
	if q.Select == nil {
		return q.Set != nil && !q.Set.All
	}
	return q.Select.Distinct || q.Select.Grouped && !slices.ContainsFunc(q.Select.GroupBy, func(key *query.GroupKey) bool {
		return !slices.ContainsFunc(q.Select.Items, func(item *query.Item) bool {
			return similarity.Fingerprint(item.Expr) == similarity.Fingerprint(key.Expr)
		})
	})
}
