package tutor

import (
	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// having repairs the conditions on groups as where does those on rows, and goes on into their subqueries.
func (p *pair) having() *hint {
	target := conjunctsOf(p.goal.having)
	tests := p.pairSubqueries(p.mine.having, target)
	h := p.newHint(Having, stepConditions)
	(&predicate{pair: p, hint: h, given: p.mine.having, target: target}).repair(p.groupScene)
	if h.orNil() != nil {
		return h
	}
	return p.descend(tests, Having, stepTests, p.groupScene)
}

// groupScene is a row that stands for its group, or for itself where neither block has groups.
func (p *pair) groupScene() *scene {
	rows := p.rows(nil)
	rows.Where = query.Conjunction(p.resolveAll(p.goalConditions()))
	rows.Grouped = p.mine.core.Grouped || p.goal.core.Grouped
	keys := p.mine.keys()
	if len(keys) == 0 {
		keys = p.goal.keys()
	}
	rows.GroupBy = slicex.Map(p.resolveAll(keys), func(e *query.Expr) *query.GroupKey { return &query.GroupKey{Expr: e} })
	s := p.enter(rows)
	// Without GROUP BY there is a group even when there is no row.
	if !rows.Grouped || len(keys) > 0 {
		s.assume(s.env, rows.Where.Conjuncts())
	}
	return s
}
