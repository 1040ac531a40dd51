package tutor

import (
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver"
)

// The steps of the SELECT stage, in order.
const (
	stepColumns = iota
	stepColumnOrder
	stepColumnSubqueries
	stepDuplicates
)

// selectList is the paper's FixSelect, with columns matched by meaning before position, so that a missing
// one does not make the later ones wrong. It ends with DISTINCT.
func (p *pair) selectList() *hint {
	if p.role.use == asTest {
		return p.testedRows()
	}
	items := slicex.Map(p.mine.top.Items, func(item *query.Item) clause { return clause{expr: item.Expr, owner: p.mine.top} })
	tests := p.pairSubqueries(items, p.goal.outputs())
	p.matchOutputs()
	if h := p.fixColumns(); h != nil {
		return h
	}
	if h := p.fixColumnOrder(); h != nil {
		return h
	}
	if h := p.descend(tests, Select, stepColumnSubqueries, p.groupScene); h != nil {
		return h
	}
	return p.distinct()
}

// testedRows checks the one thing about its columns that EXISTS can tell: an aggregate without GROUP BY
// gives a row even where there was none.
func (p *pair) testedRows() *hint {
	if p.mine.query.IsScalarAggregate() == p.goal.query.IsScalarAggregate() {
		return nil
	}
	h := p.newHint(Select, stepColumns)
	items, text := p.mine.top.Items, "*"
	if p.goal.query.IsScalarAggregate() {
		text = p.learner.Keyword("COUNT(*)")
	}
	h.mark(textedit.Between(items[0].Span.Start, items[len(items)-1].Span.End), text, alwaysRow)
	return h
}

// needed reports whether the learner must have one of the solution's outputs.
func (p *pair) needed(output int) bool {
	return p.role.use != asSource || p.goal.top.Distinct || p.role.wanted[output]
}

// matchOutputs finds, for each of the solution's outputs, one of the learner's with the same value.
func (p *pair) matchOutputs() {
	mine, goal := p.resolveAll(p.mine.outputs()), p.resolveAll(p.goal.outputs())
	equal := map[[2]int]bool{}
	match := func() {
		p.matched = bipartite.Greedy(len(goal), len(mine), func(g, m int) float64 {
			return truth(equal[[2]int{g, m}]) * (1 + truth(g == m) + truth(p.needed(g))*2)
		})
	}
	prints := slicex.Map(mine, func(e *query.Expr) string { return similarity.Fingerprint(e.StripImplicitCasts()) })
	for g, e := range goal {
		wanted := similarity.Fingerprint(e.StripImplicitCasts())
		for m := range mine {
			equal[[2]int{g, m}] = prints[m] == wanted
		}
	}
	match()

	var open [][2]int
	for g, to := range p.matched {
		for m := range mine {
			loose := to < 0 && !slices.Contains(p.matched, m) || to != g && m == g && p.role.use != asSource
			if loose && p.needed(g) && !equal[[2]int{g, m}] && mine[m].Type.ComparableWith(goal[g].Type) {
				open = append(open, [2]int{g, m})
			}
		}
	}
	if len(open) == 0 {
		return
	}
	s := p.groupScene()
	claims := slicex.Map(open, func(at [2]int) solver.Term { return logic.Identical(s.env, goal[at[0]], s.env, mine[at[1]]) })
	for i, proved := range s.certain(p.ctx, claims...) {
		equal[open[i]] = proved
	}
	match()
}

// strays lists the solution's outputs that the learner lacks, and the learner's that match none.
func (p *pair) strays() (missing, extra []int) {
	for g, m := range p.matched {
		if m < 0 && p.needed(g) {
			missing = append(missing, g)
		}
	}
	for m := range p.mine.top.Items {
		if !slices.Contains(p.matched, m) {
			extra = append(extra, m)
		}
	}
	return missing, extra
}

func (p *pair) fixColumns() *hint {
	mine, goal := p.mine.top.Items, p.goal.top.Items
	missing, extra := p.strays()
	spareWillDo := p.role.use == asSource && !p.goal.top.Distinct
	if len(missing) == 0 && (len(extra) == 0 || spareWillDo) {
		return nil
	}
	h := p.newHint(Select, stepColumns)
	starred := slices.ContainsFunc(extra, func(m int) bool { return mine[m].Star })
	if starred && !spareWillDo {
		p.replaceColumns(h, selectStar)
		return h
	}
	if p.coarse && p.role.use != asSource {
		p.replaceColumns(h, wrongOutput)
		return h
	}
	s, planned := p.speller(p.mine.top, h), slices.Clone(p.matched)
	attempts := bipartite.Greedy(len(missing), len(extra), func(g, m int) float64 { return p.attempt(missing[g], extra[m], spareWillDo) })
	for i, g := range missing {
		if attempts[i] >= 0 {
			planned[g] = extra[attempts[i]]
			p.replaceColumn(s, planned[g], goal[g].Expr)
		}
	}
	shifted := len(mine)
	for _, m := range extra {
		if !slices.Contains(planned, m) && !spareWillDo {
			h.markDropped(mine[m].Span, p.recogniseExtraColumn(m))
			pinKeys(p.learner, h, p.mine.query, func(item int, _, _ bool) bool { return item == m })
			shifted = min(shifted, m)
		}
	}
	for _, g := range missing {
		if planned[g] < 0 {
			shifted = min(shifted, p.addColumn(s, g, planned))
		}
	}
	pinKeys(p.learner, h, p.mine.query, func(item int, numbered, _ bool) bool { return numbered && item >= shifted })
	return h
}

// attempt rates one of the learner's columns as a try at one of the solution's.
func (p *pair) attempt(g, m int, spareWillDo bool) float64 {
	mine, goal := p.mine.top.Items[m], p.goal.top.Items[g]
	score := p.likeness(mine.Expr, goal.Expr) + truth(mine.Name == goal.Name)/2
	if a, b := p.resolve(mine.Expr), p.resolve(goal.Expr); a.StripImplicitCasts().Op != query.OpColumn && b.StripImplicitCasts().Op != query.OpColumn {
		score += 0.3
	} else if spareWillDo && score < 0.5 {
		return 0
	}
	if mine.Star {
		return 0
	}
	if spareWillDo {
		return score
	}
	return score + 0.1 + truth(g == m)/4
}

func (p *pair) fixColumnOrder() *hint {
	var misplaced []int
	for g, m := range p.matched {
		if g != m && p.role.use != asSource {
			misplaced = append(misplaced, g)
		}
	}
	if misplaced == nil {
		return nil
	}
	h, items := p.newHint(Select, stepColumnOrder), p.mine.top.Items
	if first, last := misplaced[0], misplaced[len(misplaced)-1]; items[first].Star || items[last].Star {
		p.replaceColumns(h, columnOrder)
	} else {
		p.replaceRun(h, first, last, first, last, columnOrder)
	}
	return h
}
