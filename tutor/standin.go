package tutor

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/solver"
	"qrhint/solver/repair"
)

// A doubt lets a test of a subquery that is still to be repaired come out either way.
type doubt struct{ asWritten, otherwise solver.Term }

// loosen keeps a repair from relying on what a stand-in says now. If it did, a condition that only the
// learner's wrong subquery implies would be found missing after that subquery was mended.
func (c *predicate) loosen(f *repair.Formula, e *query.Expr, mine bool) {
	if mine && c.misread(e) {
		f.True = c.z.Var(solver.Bool)
		f.False = c.z.Not(f.True)
		return
	}
	negated := e.Op == query.OpNot
	if negated {
		e = e.Args[0].StripImplicitCasts()
	}
	standIn := cmp.Or(c.standIns[e.Query], e.Query)
	if e.Op != query.OpExists && !e.In || !c.doubtful[standIn] {
		return
	}
	if c.doubts == nil {
		c.doubts = map[*query.Query]doubt{}
	}
	if _, made := c.doubts[standIn]; !made {
		c.doubts[standIn] = doubt{c.z.Var(solver.Bool), c.z.Var(solver.Bool)}
	}
	d := c.doubts[standIn]
	yes, no := d.otherwise, c.z.Not(d.otherwise)
	if negated != e.Negated {
		yes, no = no, yes
	}
	f.True, f.False = c.z.Ite(d.asWritten, f.True, yes), c.z.Ite(d.asWritten, f.False, no)
}

// misread reports whether an atom holds a subquery of one row that stands in for a list of rows. Over the
// stand-in, ALL and a plain comparison would seem the same.
func (c *predicate) misread(e *query.Expr) bool {
	return slices.ContainsFunc(e.Subqueries(), func(mine *query.Expr) bool {
		return mine.Op == query.OpScalar && mine.Query.IsScalarAggregate() && slices.ContainsFunc(slices.Concat(slicex.Map(c.target, (*query.Expr).Subqueries)...), func(goal *query.Expr) bool {
			return c.standIns[goal.Query] == mine.Query && goal.Op != query.OpScalar && !goal.Query.IsScalarAggregate()
		})
	})
}

// standInsOf lists the learner's subqueries that a formula holds, or that stand in for those it holds.
func (c *predicate) standInsOf(f *repair.Formula) []*query.Query {
	n := c.nodes[f]
	if n == nil {
		return slices.Concat(slicex.Map(f.Args, c.standInsOf)...)
	}
	all := slicex.Map(n.expr.Subqueries(), func(e *query.Expr) *query.Query { return cmp.Or(c.standIns[e.Query], e.Query) })
	return slices.DeleteFunc(all, func(q *query.Query) bool { return !c.standsIn(q) })
}

// copiesSubquery reports whether a fix would repeat one of the learner's subqueries away from its place.
func (c *predicate) copiesSubquery(e repair.Edit) bool {
	return e.Fix != nil && slices.ContainsFunc(c.standInsOf(e.Fix), func(q *query.Query) bool {
		return e.Kind != repair.Replace || !slices.Contains(c.standInsOf(e.Site), q)
	})
}
