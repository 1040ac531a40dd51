package tutor

import (
	"fmt"
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
)

// A test is a subquery in one of the learner's expressions, with the solution's that it is meant to be.
type test struct {
	mine, goal *query.Expr // goal is nil if there is none
	owner      *query.Select
}

// tests lists the subqueries that e uses, those behind columns of inlined sources too.
func (b *block) tests(e *query.Expr, owner *query.Select) []test {
	var all []test
	e.Walk(func(x *query.Expr) bool {
		if definition := b.definition(x); definition != nil {
			all = append(all, b.tests(definition, x.Source.Query.Select)...)
		} else if x.Query != nil {
			all = append(all, test{mine: x, owner: owner})
		}
		return true
	})
	return all
}

// pairSubqueries lets the learner's subqueries stand in for the solution's that they resemble, so that a
// stage can judge what is around them first. It returns the learner's, in the order of the text.
func (p *pair) pairSubqueries(given []clause, target []*query.Expr) []test {
	var mine, goal []test
	gather := func(into []test, found []test) []test {
		for _, t := range found {
			if p.standIns[t.mine.Query] == nil && !p.standsIn(t.mine.Query) && !slices.Contains(into, t) {
				into = append(into, t)
			}
		}
		return into
	}
	for _, c := range given {
		mine = gather(mine, p.mine.tests(c.expr, c.owner))
	}
	for _, e := range target {
		goal = gather(goal, p.goal.tests(e, nil))
	}
	slices.SortStableFunc(mine, func(a, b test) int { return a.mine.Query.Span.Start - b.mine.Query.Span.Start })
	match := bipartite.Greedy(len(mine), len(goal), func(i, j int) float64 { return p.kinship(mine[i].mine, goal[j].mine) })
	for i, j := range match {
		if j >= 0 {
			mine[i].goal = goal[j].mine
			p.doubtful[mine[i].mine.Query] = p.kinship(mine[i].mine, goal[j].mine) < identical
			p.standIns[goal[j].mine.Query] = mine[i].mine.Query
		}
	}
	return mine
}

func (p *pair) standsIn(mine *query.Query) bool {
	for _, standIn := range p.standIns {
		if standIn == mine {
			return true
		}
	}
	return false
}

// identical is the kinship of two subqueries that read the same.
const identical = 3

// kinship rates two subqueries as attempts at one thing. It is zero unless the learner's could be written
// where the solution's is.
func (p *pair) kinship(mine, goal *query.Expr) float64 {
	fits := slices.EqualFunc(mine.Query.Columns, goal.Query.Columns, func(a, b query.Field) bool { return a.Type.ComparableWith(b.Type) })
	if (mine.Op == query.OpExists) != (goal.Op == query.OpExists) || goal.Op != query.OpExists && !fits {
		return 0
	}
	a, b := p.resolve(mine), p.resolve(goal)
	if similarity.QueryFingerprint(a.Query) == similarity.QueryFingerprint(b.Query) {
		return identical
	}
	score := similarity.OfQuery(a.Query).Similarity(similarity.OfQuery(b.Query))
	if score < 0.2 {
		return 0
	}
	score += truth(mine.Op == goal.Op && mine.Negated == goal.Negated) / 4
	if len(a.Args) > 0 && len(b.Args) > 0 {
		score += similarity.OfExpr(a.Args[0]).Similarity(similarity.OfExpr(b.Args[0])) / 2
	}
	return score
}

// descend returns the first hint inside the paired subqueries of a stage.
func (p *pair) descend(tests []test, stage Stage, step int, enter func() *scene) *hint {
	for i, t := range tests {
		if t.goal == nil {
			continue
		}
		r := role{use: asSet, excludes: t.mine.In && t.mine.Negated, outer: p, at: t.owner, label: fmt.Sprintf("subquery in %s", stage)}
		if len(tests) > 1 {
			r.label = fmt.Sprintf("subquery %d in %s", i+1, stage)
		}
		r.label = p.role.inside(r.label)
		switch t.goal.Op {
		case query.OpExists:
			r.use = asTest
		case query.OpScalar:
			r.use = asValue
		default:
		}
		if h := p.compare(t.mine.Query, t.goal.Query, r); h != nil && !p.interchangeable(t, enter) {
			return h.under(stage, step, i)
		}
	}
	return nil
}

// interchangeable reports whether two subqueries that are built differently are proved to have one effect.
func (p *pair) interchangeable(t test, enter func() *scene) bool {
	standIn := p.resolve(t.goal)
	delete(p.standIns, t.goal.Query)
	own := p.resolve(t.goal)
	p.standIns[t.goal.Query] = t.mine.Query
	s := enter()
	return s.certain(p.ctx, logic.Same(s.env, standIn, s.env, own))[0]
}
