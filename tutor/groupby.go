package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver"
	"qrhint/solver/repair"
)

// A couple is two rows that pass WHERE, for asking what it takes for them to fall into one group.
type couple struct {
	*pair
	scene   *scene
	other   *logic.Env
	same    map[string]solver.Term
	checker *solver.Solver
}

// couple must be given every expression that will be asked about.
func (p *pair) couple(exprs ...[]*query.Expr) *couple {
	rows := p.rows(nil)
	c := &couple{pair: p, scene: p.filteredScene(rows), same: map[string]solver.Term{}}
	c.other = c.scene.world.Enter(rows, c.scene.outer)
	c.scene.assume(c.other, p.plainConditions())
	for _, e := range p.resolveAll(slices.Concat(exprs...)) {
		if key := similarity.Fingerprint(e); c.same[key] == (solver.Term{}) {
			c.same[key] = logic.Same(c.scene.env, e, c.other, e)
		}
	}
	c.checker = c.scene.solver()
	return c
}

// determine reports whether two rows that agree on the keys are proved to agree on all of exprs.
func (c *couple) determine(keys []*query.Expr, exprs ...*query.Expr) bool {
	agree := func(exprs []*query.Expr) solver.Term {
		return c.z.And(slicex.Map(c.resolveAll(exprs), func(e *query.Expr) solver.Term { return c.same[similarity.Fingerprint(e)] })...)
	}
	return c.checker.Check(c.ctx, agree(keys), c.z.Not(agree(exprs))) == solver.Unsat
}

// groupBy checks that both blocks make the same groups. Where groups are only listed, GROUP BY and
// DISTINCT can do each other's work.
func (p *pair) groupBy() *hint {
	mine, goal := p.mine.keys(), p.goal.keys()
	if similarity.SameSet(p.resolveAll(mine), p.resolveAll(goal)) {
		return nil
	}
	outputs := p.goal.rowOutputs()
	plain := !p.goal.aggregated() && len(outputs) == len(p.goal.top.Items)
	merges := !p.countsDuplicates() || p.goal.top.Distinct
	if p.role.use == asTest && plain {
		outputs = nil
	}
	identity, keyed := p.rowIdentity()
	c := p.couple(mine, goal, outputs, identity)
	h := p.newHint(GroupBy)
	h.detour = slices.ContainsFunc(p.mine.outputs(), (*query.Expr).HasSubquery) != slices.ContainsFunc(p.goal.outputs(), (*query.Expr).HasSubquery)
	switch {
	case len(mine) == 0 && plain && (merges || c.determine(outputs, goal...)):
		return nil
	case len(mine) == 0:
		p.addKeys(h, goal, missingGrouping)
	case plain && merges:
		c.fixGrouping(h, outputs, !p.countsDuplicates() || p.mine.top.Distinct)
	case len(goal) > 0:
		c.fixGrouping(h, goal, plain && p.mine.top.Distinct && c.determine(outputs, goal...))
	case p.goal.core.Grouped || !keyed || !c.determine(mine, identity...):
		p.ungroup(h)
	}
	return h.orNil()
}

// rowOutputs lists the outputs that depend on one row alone.
func (b *block) rowOutputs() []*query.Expr {
	return slices.DeleteFunc(b.outputs(), func(e *query.Expr) bool { return b.aggregates(e) || e.Has(query.OpWindow) })
}

// rowIdentity lists columns that tell any two rows of FROM apart, if there are such.
func (p *pair) rowIdentity() ([]*query.Expr, bool) {
	var all []*query.Expr
	for _, l := range p.mine.leaves {
		source := l.source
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

// fixGrouping is the paper's FixGrouping. A key of the learner's is wrong if it can split one of the
// solution's groups, and one of the solution's is missing if the others so far leave it open. (The paper
// adds that the two rows differ on a key that it has just put in; they must agree.)
func (c *couple) fixGrouping(h *hint, goal []*query.Expr, finerWillDo bool) {
	var kept, missing []*query.Expr
	var wrong []*query.GroupKey
	for _, key := range c.mine.core.GroupBy {
		if finerWillDo || c.determine(goal, key.Expr) {
			kept = append(kept, key.Expr)
		} else {
			wrong = append(wrong, key)
		}
	}
	for _, key := range goal {
		if !c.determine(slices.Concat(kept, missing), key) {
			missing = append(missing, key)
		}
	}
	s := c.speller(c.mine.core, h)
	if len(kept)+len(missing) == 0 && len(goal) > 0 {
		missing = goal[:1]
	}
	for _, key := range wrong {
		if len(missing) == 0 {
			h.markDropped(key.Span, groupsTooFine)
			continue
		}
		nearest := 0
		for i, e := range missing {
			if c.likeness(key.Expr, e) > c.likeness(key.Expr, missing[nearest]) {
				nearest = i
			}
		}
		h.mark(key.Span, s.expr(missing[nearest]), wrongGrouping)
		missing = slices.Delete(slices.Clone(missing), nearest, nearest+1)
	}
	c.addKeys(h, missing, groupsTooCoarse)
	h.groups = goal
}

func (p *pair) addKeys(h *hint, keys []*query.Expr, kind mistake) {
	if len(keys) == 0 {
		return
	}
	core, lead := p.mine.core, ", "
	if len(core.GroupBy) == 0 {
		lead = p.learner.ClauseGap(core) + p.learner.Keyword("GROUP BY ")
	}
	h.mark(textedit.Place(core.GroupClause.End), lead+strings.Join(slicex.Map(keys, p.speller(core, h).expr), ", "), kind)
}

// ungroup takes GROUP BY away, with what cannot do without it.
func (p *pair) ungroup(h *hint) {
	core := p.mine.core
	h.mark(core.GroupClause, "", extraGrouping)
	h.detour = p.mine.aggregated() && !p.goal.core.Grouped
	moved := false
	for _, e := range core.Having.Conjuncts() {
		if !p.mine.aggregates(e) {
			at, lead := ending(p.learner, clause{expr: core.Where, owner: core}, false, moved)
			h.accompany(at, lead+phraseOf(e.Span.Of(p.learner.Text), e).under(repair.And))
			moved = true
		}
		if !p.mine.aggregates(e) || !p.goal.core.Grouped {
			h.dropped = append(h.dropped, e.Outer)
		}
	}
	if p.goal.core.Grouped {
		return
	}
	for _, key := range p.mine.query.OrderBy {
		if p.mine.aggregates(key.Expr) {
			h.dropped = append(h.dropped, key.Span)
		}
	}
	for _, item := range core.Items {
		item.Expr.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpAggregate && e.Block == core {
				h.accompany(e.Span, singletonAggregate(p.learner, e))
			}
			return e.Op != query.OpAggregate
		})
	}
}

// singletonAggregate spells what an aggregate of the learner's comes to on a group of one row.
func singletonAggregate(s textedit.Document, aggregate *query.Expr) string {
	if aggregate.Name == "count" || len(aggregate.Args) == 0 {
		return "1"
	}
	arg := aggregate.Args[0].StripImplicitCasts()
	if arg.IsCompound() {
		return "(" + arg.Span.Of(s.Text) + ")"
	}
	return arg.Span.Of(s.Text)
}
