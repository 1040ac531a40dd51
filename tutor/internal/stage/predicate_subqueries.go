package stage

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/solver"
	"qrhint/solver/repair"
)

// A abstraction lets a test of a subquery that is still to be repaired come out either way.
type abstraction struct{ asWritten, otherwise solver.Term }

// abstractSubquery keeps a repair from relying on what a matched subquery says now. If it did, a condition that only the
// learner's wrong subquery implies would be found missing after that subquery was mended.
func (c *predicate) abstractSubquery(f *repair.Formula, e *query.Expr, working bool) {
	if working && c.scalarForSet(e) {
		f.True = c.z.Var(solver.Bool)
		f.False = c.z.Not(f.True)
		return
	}
	negated := e.Op == query.OpNot
	if negated {
		e = e.Args[0].StripImplicitCasts()
	}
	matched := cmp.Or(c.MatchedSubqueries[e.Query], e.Query)
	if e.Op != query.OpExists && !e.In || !c.Differing[matched] {
		return
	}
	if c.abstractions == nil {
		c.abstractions = map[*query.Query]abstraction{}
	}
	if _, made := c.abstractions[matched]; !made {
		c.abstractions[matched] = abstraction{c.z.Var(solver.Bool), c.z.Var(solver.Bool)}
	}
	d := c.abstractions[matched]
	yes, no := d.otherwise, c.z.Not(d.otherwise)
	if negated != e.Negated {
		yes, no = no, yes
	}
	f.True, f.False = c.z.Ite(d.asWritten, f.True, yes), c.z.Ite(d.asWritten, f.False, no)
}

// scalarForSet reports whether an atom holds a subquery of one row that is matched with a list of rows. Over that
// one row, ALL and a plain comparison would seem the same.
func (c *predicate) scalarForSet(e *query.Expr) bool {
	return slices.ContainsFunc(e.Subqueries(), func(working *query.Expr) bool {
		return working.Op == query.OpScalar && working.Query.IsScalarAggregate() && slices.ContainsFunc(slices.Concat(slicex.Map(c.targetConjuncts, (*query.Expr).Subqueries)...), func(target *query.Expr) bool {
			return c.MatchedSubqueries[target.Query] == working.Query && target.Op != query.OpScalar && !target.Query.IsScalarAggregate()
		})
	})
}

// matchedSubqueriesOf lists the learner's subqueries that a formula holds, or that are matched with those it holds.
func (c *predicate) matchedSubqueriesOf(f *repair.Formula) []*query.Query {
	n := c.nodes[f]
	if n == nil {
		return slices.Concat(slicex.Map(f.Args, c.matchedSubqueriesOf)...)
	}
	all := slicex.Map(n.expr.Subqueries(), func(e *query.Expr) *query.Query { return cmp.Or(c.MatchedSubqueries[e.Query], e.Query) })
	return slices.DeleteFunc(all, func(q *query.Query) bool { return !c.IsMatched(q) })
}

// copiesSubquery reports whether a fix would repeat one of the learner's subqueries away from its place.
func (c *predicate) copiesSubquery(e repair.Edit) bool {
	return e.Fix != nil && slices.ContainsFunc(c.matchedSubqueriesOf(e.Fix), func(q *query.Query) bool {
		return e.Kind != repair.Replace || !slices.Contains(c.matchedSubqueriesOf(e.Site), q)
	})
}
