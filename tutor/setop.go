package tutor

import (
	"fmt"
	"slices"

	"qrhint/internal/query"
)

// stepBranches comes before every step of FROM, since it changes which blocks there are.
const stepBranches = -1

// The steps of FROM for a set operation.
const (
	stepOperators = iota
	stepInBranches
)

// A chain is a set operation read from left to right.
type chain struct {
	branches  []*query.Query
	operators []*query.SetOp
}

func chainOf(q *query.Query) chain {
	if q.Set == nil {
		return chain{branches: []*query.Query{q}}
	}
	c := chain{branches: []*query.Query{q.Set.Left}}
	if left := q.Set.Left; !cuts(left) && left.With == nil {
		c = chainOf(left)
	}
	return chain{append(c.branches, q.Set.Right), append(c.operators, q.Set)}
}

// commutes reports whether the order of the branches makes no difference.
func (c chain) commutes() bool {
	return !slices.ContainsFunc(c.operators, func(op *query.SetOp) bool {
		return op.Kind == query.Except || op.Kind != c.operators[0].Kind || op.All != c.operators[0].All
	})
}

// sets walks two queries of which at least one is a set operation: its operators, then the rows of each
// branch, then the columns of all branches together, since they must stay in step.
func (w *walk) sets(mine, goal *query.Query, r role) *hint {
	p, given, wanted := w.wholly(r), chainOf(mine), chainOf(goal)
	if len(given.branches) != len(wanted.branches) {
		return p.fixBranches(given, wanted)
	}
	if h := p.fixOperators(given, wanted); h != nil {
		return h
	}
	targets := wanted.branches
	if wanted.commutes() {
		targets = mapped(matchGreedily(len(targets), len(targets), func(m, g int) float64 {
			return 1 + queryTraits(given.branches[m]).likeness(queryTraits(targets[g])) + truth(m == g)/100
		}), func(g int) *query.Query { return targets[g] })
	}
	branch := func(i int, last Stage) *hint {
		inner := role{use: asValue, outer: r.outer, at: r.at, last: last, named: r.named && i == 0, label: r.inside(fmt.Sprintf("branch %d", i+1))}
		if !goal.Set.All || !r.use.countsDuplicates() && goal.Set.Kind != query.Except && !cuts(goal) {
			inner.use = asSet
		}
		return w.compare(given.branches[i], targets[i], inner)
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

func (s style) operator(op *query.SetOp) string {
	words := [...]string{"UNION", "INTERSECT", "EXCEPT"}[op.Kind]
	if op.All {
		words += " ALL"
	}
	return s.word(words)
}

func (p *pair) fixOperators(given, wanted chain) *hint {
	h := p.newHint(From, stepOperators)
	like := func(m, g int) float64 {
		return queryTraits(given.branches[m]).likeness(queryTraits(wanted.branches[g]))
	}
	if len(given.branches) == 2 && !wanted.commutes() && like(0, 1)+like(1, 0) > like(0, 0)+like(1, 1)+0.2 {
		left, right := given.branches[0].Outer, given.branches[1].Outer
		h.mark(between(left.Start, right.End), applyWithin(p.learner.Text, between(left.Start, right.End), []edit{
			{left, right.Of(p.learner.Text)}, {given.operators[0].OpSpan, p.learner.operator(wanted.operators[0])}, {right, left.Of(p.learner.Text)},
		}), branchOrder)
		return h
	}
	for i, mine := range given.operators {
		goal := wanted.operators[i]
		// A later operator without ALL drops the duplicates that this one keeps.
		merged := !p.role.use.countsDuplicates() && wanted.commutes() || slices.ContainsFunc(wanted.operators[i+1:], func(op *query.SetOp) bool { return !op.All })
		if mine.Kind != goal.Kind {
			h.mark(mine.OpSpan, p.learner.operator(goal), setOperator)
		} else if mine.All != goal.All && (!merged || goal.Kind == query.Except) {
			h.mark(mine.OpSpan, p.learner.operator(goal), setDuplicates)
		}
	}
	return h.orNil()
}

// fixBranches adds the solution's other branches around a lone block, or leaves one block of several.
func (p *pair) fixBranches(given, wanted chain) *hint {
	h := p.newHint(From, stepBranches)
	h.detour = true
	nearest := func(branches []*query.Query, to *query.Query) int {
		return matchGreedily(1, len(branches), func(_, i int) float64 { return 1 + queryTraits(to).likeness(queryTraits(branches[i])) })[0]
	}
	switch {
	case len(given.branches) == 1 && given.branches[0].Select != nil:
		own, s := given.branches[0].Select.Span, p.speller(&query.Select{}, h)
		gap := p.learner.clauseGap(given.branches[0].Select)
		at := nearest(wanted.branches, given.branches[0])
		for i, branch := range wanted.branches {
			text := s.query(branch)
			if branch.Outer != branch.Span {
				text = "(" + text + ")"
			}
			if i < at {
				h.mark(place(own.Start), text+gap+p.learner.operator(wanted.operators[i])+gap, missingBranch)
			} else if i > at {
				h.mark(place(own.End), gap+p.learner.operator(wanted.operators[i-1])+gap+text, missingBranch)
			}
		}
	case len(wanted.branches) == 1:
		at, last := nearest(given.branches, wanted.branches[0]), len(given.branches)-1
		if at > 0 {
			h.mark(between(given.branches[0].Outer.Start, given.operators[at-1].OpSpan.End), "", extraBranch)
		}
		if at < last {
			h.mark(between(given.operators[at].OpSpan.Start, given.branches[last].Outer.End), "", extraBranch)
		}
	default:
		h.broken = true
	}
	return h
}
