package tutor

import (
	"fmt"
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// stepBranches comes before every step of FROM, since it changes which blocks there are.
const stepBranches = -1

// The steps of FROM for a set operation.
const (
	stepOperators = iota
	stepInBranches
)

// sets walks two queries of which at least one is a set operation: its operators, then the rows of each
// branch, then the columns of all branches together, since they must stay in step.
func (w *walk) sets(mine, goal *query.Query, r role) *hint {
	p, given, wanted := w.wholly(r), mine.SetChain(), goal.SetChain()
	if len(given.Branches) != len(wanted.Branches) {
		return p.fixBranches(given, wanted)
	}
	if h := p.fixOperators(given, wanted); h != nil {
		return h
	}
	targets := wanted.Branches
	if wanted.Commutes() {
		targets = slicex.Map(bipartite.Greedy(len(targets), len(targets), func(m, g int) float64 {
			return 1 + similarity.OfQuery(given.Branches[m]).Similarity(similarity.OfQuery(targets[g])) + truth(m == g)/100
		}), func(g int) *query.Query { return targets[g] })
	}
	branch := func(i int, last Stage) *hint {
		inner := role{use: asValue, outer: r.outer, at: r.at, last: last, named: r.named && i == 0, label: r.inside(fmt.Sprintf("branch %d", i+1))}
		if !goal.Set.All || !r.use.countsDuplicates() && goal.Set.Kind != query.Except && !goal.HasLimit() {
			inner.use = asSet
		}
		return w.compare(given.Branches[i], targets[i], inner)
	}
	for i := range targets {
		if h := branch(i, Having); h != nil {
			return h.under(From, stepInBranches, i)
		}
	}
	if r.last != "" {
		return nil
	}
	var hints []*hint
	for i := range targets {
		if h := branch(i, ""); h != nil {
			hints = append(hints, h.under(Select, stepColumnSubqueries, i))
		}
	}
	if hints != nil {
		return p.together(hints)
	}
	h, o := p.newHint(OrderBy), w.setOrdering(mine, goal)
	if r.sorted(goal) {
		o.fixKeys(h)
	}
	o.fixLimit(h, r)
	return h.orNil()
}

// together makes one hint of the branches' hints about their columns. Failing any, it returns the first.
func (p *pair) together(hints []*hint) *hint {
	all := p.newHint(Select, stepColumnOrder)
	all.entered = true
	for _, h := range hints {
		if inner := h.path[3:]; inner[0] == stageIndex(Select) && inner[1] <= stepColumnOrder {
			all.path[1] = min(all.path[1], inner[1])
			all.sites, all.also = append(all.sites, h.sites...), append(all.also, h.also...)
			all.closing, all.dropped = append(all.closing, h.closing...), append(all.dropped, h.dropped...)
			all.broken, all.pair = all.broken || h.broken, nil
			for source, name := range h.added {
				all.nameSource(source, name)
			}
		}
	}
	if all.orNil() == nil {
		return hints[0]
	}
	return all
}

func (p *pair) fixOperators(given, wanted query.SetChain) *hint {
	h := p.newHint(From, stepOperators)
	like := func(m, g int) float64 {
		return similarity.OfQuery(given.Branches[m]).Similarity(similarity.OfQuery(wanted.Branches[g]))
	}
	if len(given.Branches) == 2 && !wanted.Commutes() && like(0, 1)+like(1, 0) > like(0, 0)+like(1, 1)+0.2 {
		left, right := given.Branches[0].Outer, given.Branches[1].Outer
		h.mark(textedit.Between(left.Start, right.End), textedit.ApplyWithin(p.learner.Text, textedit.Between(left.Start, right.End), []textedit.Edit{
			textedit.Replace(left, right.Of(p.learner.Text)), textedit.Replace(given.Operators[0].OpSpan, p.learner.SetOperator(wanted.Operators[0])), textedit.Replace(right, left.Of(p.learner.Text)),
		}), branchOrder)
		return h
	}
	for i, mine := range given.Operators {
		goal := wanted.Operators[i]
		// A later operator without ALL drops the duplicates that this one keeps.
		merged := !p.role.use.countsDuplicates() && wanted.Commutes() || slices.ContainsFunc(wanted.Operators[i+1:], func(op *query.SetOp) bool { return !op.All })
		if mine.Kind != goal.Kind {
			h.mark(mine.OpSpan, p.learner.SetOperator(goal), setOperator)
		} else if mine.All != goal.All && (!merged || goal.Kind == query.Except) {
			h.mark(mine.OpSpan, p.learner.SetOperator(goal), setDuplicates)
		}
	}
	return h.orNil()
}

// fixBranches adds the solution's other branches around a lone block, or leaves one block of several.
func (p *pair) fixBranches(given, wanted query.SetChain) *hint {
	h := p.newHint(From, stepBranches)
	h.detour = true
	nearest := func(branches []*query.Query, to *query.Query) int {
		return bipartite.Greedy(1, len(branches), func(_, i int) float64 { return 1 + similarity.OfQuery(to).Similarity(similarity.OfQuery(branches[i])) })[0]
	}
	switch {
	case len(given.Branches) == 1 && given.Branches[0].Select != nil:
		own, s := given.Branches[0].Select.Span, p.speller(&query.Select{}, h)
		gap := p.learner.ClauseGap(given.Branches[0].Select)
		at := nearest(wanted.Branches, given.Branches[0])
		for i, branch := range wanted.Branches {
			text := s.query(branch)
			if branch.Outer != branch.Span {
				text = "(" + text + ")"
			}
			if i < at {
				h.mark(textedit.Place(own.Start), text+gap+p.learner.SetOperator(wanted.Operators[i])+gap, missingBranch)
			} else if i > at {
				h.mark(textedit.Place(own.End), gap+p.learner.SetOperator(wanted.Operators[i-1])+gap+text, missingBranch)
			}
		}
	case len(wanted.Branches) == 1:
		at, last := nearest(given.Branches, wanted.Branches[0]), len(given.Branches)-1
		if at > 0 {
			h.mark(textedit.Between(given.Branches[0].Outer.Start, given.Operators[at-1].OpSpan.End), "", extraBranch)
		}
		if at < last {
			h.mark(textedit.Between(given.Operators[at].OpSpan.Start, given.Branches[last].Outer.End), "", extraBranch)
		}
	default:
		h.broken = true
	}
	return h
}
