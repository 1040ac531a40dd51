package stage

import (
	"fmt"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/tutor/internal/align"
)

// descend returns the first finding inside the paired subqueries of a stage.
func (c *comparison) descend(subqueries []align.SubqueryPair, stage Stage, phase Phase, enter func() *symbolicContext) *Finding {
	for i, t := range subqueries {
		if t.Target == nil {
			continue
		}
		place := stage.String()
		if stage == Having && t.Owner != nil && t.Owner.WhereClause.Contains(t.Working.Span) {
			place = "the outer WHERE" // of a block around the groups, which the stages read as their HAVING
		}
		r := role{use: asSet, underNotIn: t.Working.In && t.Working.Negated, outer: c.Pair, host: t.Owner, label: "subquery in " + place}
		if len(subqueries) > 1 {
			r.label = fmt.Sprintf("subquery %d in %s", i+1, place)
		}
		r.label = Label(r.label, c.role.label)
		switch t.Target.Op {
		case query.OpExists:
			r.use = asTest
		case query.OpScalar:
			r.use = asValue
		default:
		}
		if f := c.compare(t.Working.Query, t.Target.Query, r); f != nil && !c.interchangeable(t, enter) {
			return f.under(stage, phase, i)
		}
	}
	return nil
}

// interchangeable reports whether two subqueries that are built differently are proved to have one effect.
func (c *comparison) interchangeable(t align.SubqueryPair, enter func() *symbolicContext) bool {
	matched := c.Resolve(t.Target)
	delete(c.MatchedSubqueries, t.Target.Query)
	own := c.Resolve(t.Target)
	c.MatchedSubqueries[t.Target.Query] = t.Working.Query
	s := enter()
	return s.proveEach(c.ctx, logic.Same(s.env, matched, s.env, own))[0]
}
