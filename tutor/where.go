package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
)

// The steps of the WHERE and HAVING stages, in order.
const (
	stepConditions = iota
	stepTests
)

// where repairs the conditions on rows: that of each outer join, and all the others as one predicate.
// It goes on into their subqueries.
func (p *pair) where() *hint {
	tests := p.pairSubqueries(p.mine.conditions(), conjunctsOf(p.goal.conditions()))
	h := p.newHint(Where, stepConditions)
	if p.ownRoad && p.role.label == "" && p.lacksSubquery() {
		h.detour, h.broken = true, true
		return h
	}
	var all []*predicate
	for _, s := range p.mine.sides {
		if twin := p.twins[s]; twin != nil {
			all = append(all, &predicate{pair: p, hint: h, side: s, given: s.filters, target: conjunctsOf(twin.filters)})
		}
	}
	all = append(all, &predicate{pair: p, hint: h, given: p.mine.filters, target: p.goalConditions()})
	for _, c := range all {
		c.repair(func() *scene { return p.rowScene(c.side) })
	}
	blameMoves(h, all)
	p.respellJoins(h)
	if h.orNil() != nil {
		return h
	}
	return p.descend(tests, Where, stepTests, func() *scene { return p.filteredScene(p.rows(nil)) })
}

// lacksSubquery reports whether a subquery of the solution's conditions has none of the learner's to stand in for it.
func (p *pair) lacksSubquery() bool {
	return slices.ContainsFunc(conjunctsOf(p.goal.conditions()), func(e *query.Expr) bool {
		return slices.ContainsFunc(p.goal.tests(e, nil), func(t test) bool { return p.standIns[t.mine.Query] == nil })
	})
}

// rowScene is a row that the open side's condition, or else WHERE, is about to be tested on.
func (p *pair) rowScene(open *side) *scene {
	s := p.enter(p.rows(open))
	var known []*query.Expr
	if open != nil && open.join.Kind != query.FullJoin {
		// What WHERE says of the other tables holds in every row of which the join's outcome matters.
		known = slices.DeleteFunc(p.plainConditions(), func(e *query.Expr) bool {
			return slices.ContainsFunc(e.FreeSources(), func(source *query.Source) bool {
				l := p.mine.leaf(source)
				return l != nil && l.side != nil
			})
		})
	}
	s.assume(s.env, known)
	return s
}

// filteredScene is a row that passes the conditions of WHERE that hold no subquery.
func (p *pair) filteredScene(rows *query.Select) *scene {
	s := p.enter(rows)
	s.assume(s.env, p.plainConditions())
	return s
}

// releaseTo takes out of an outer join's condition what WHERE gains and the solution's join lacks. The
// repair leaves it, since beside that WHERE it would do no harm.
func (c *predicate) releaseTo(where *predicate) {
	for _, e := range conjunctsOf(c.given) {
		key := similarity.Fingerprint(c.resolve(e))
		is := func(other change) bool { return other.print == key }
		wanted := slices.ContainsFunc(c.target, func(goal *query.Expr) bool { return c.alike(e, goal) })
		if !e.Implicit && !wanted && slices.ContainsFunc(where.inserted, is) && !slices.ContainsFunc(c.removed, is) {
			c.removed = append(c.removed, change{key, len(c.hint.sites)})
			c.hint.markDropped(e.Outer, onForWhere)
		}
	}
}

// blameMoves finds conditions that are right but stand on the wrong side of an outer join.
func blameMoves(h *hint, all []*predicate) {
	for _, from := range all {
		for _, to := range all {
			if (from.side == nil) == (to.side == nil) {
				continue
			}
			moved := onForWhere
			if from.side == nil {
				moved = whereForOn
			}
			if from.side != nil {
				from.releaseTo(to)
			}
			for _, out := range from.removed {
				for _, in := range to.inserted {
					if out.print == in.print {
						h.sites[out.site].mistake, h.sites[in.site].mistake = moved, moved
					}
				}
			}
		}
	}
}
