package tutor

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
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
		e = bare(e.Args[0])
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
	return slices.ContainsFunc(subqueriesOf(e), func(mine *query.Expr) bool {
		return mine.Op == query.OpScalar && oneRow(mine.Query) && slices.ContainsFunc(slices.Concat(mapped(c.target, subqueriesOf)...), func(goal *query.Expr) bool {
			return c.standIns[goal.Query] == mine.Query && goal.Op != query.OpScalar && !oneRow(goal.Query)
		})
	})
}

// oneRow reports whether a query is an aggregate over all its rows.
func oneRow(q *query.Query) bool {
	return q.Select != nil && q.Select.Grouped && len(q.Select.GroupBy) == 0 && q.Select.Having == nil
}

// standInsOf lists the learner's subqueries that a formula holds, or that stand in for those it holds.
func (c *predicate) standInsOf(f *repair.Formula) []*query.Query {
	n := c.nodes[f]
	if n == nil {
		return slices.Concat(mapped(f.Args, c.standInsOf)...)
	}
	all := mapped(subqueriesOf(n.expr), func(e *query.Expr) *query.Query { return cmp.Or(c.standIns[e.Query], e.Query) })
	return slices.DeleteFunc(all, func(q *query.Query) bool { return !c.standsIn(q) })
}

// copiesSubquery reports whether a fix would repeat one of the learner's subqueries away from its place.
func (c *predicate) copiesSubquery(e repair.Edit) bool {
	return e.Fix != nil && slices.ContainsFunc(c.standInsOf(e.Fix), func(q *query.Query) bool {
		return e.Kind != repair.Replace || !slices.Contains(c.standInsOf(e.Site), q)
	})
}
