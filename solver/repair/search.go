package repair

import (
	"cmp"
	"context"
	"math"
	"slices"

	"qrhint/solver"
)

// The budgets of one Search. They count work, not time, so that a repair does not depend on load.
const (
	alignChecks       = 400    // solver checks for the alignments
	enumerateChecks   = 60     // and for the enumeration
	fallbackChecks    = 150    // and for the paper's algorithm,
	fallbackVariables = 6      // with truth tables this wide
	fallbackSites     = 2      // and this many sites
	maxAlignments     = 500    // groups aligned
	phaseWork         = 60_000 // steps that need no solver, in each phase
)

type search struct {
	*prover
	task        Task
	layout      *layout // of Given
	target      *part
	targetAtoms map[*Formula]bool
	targetProps map[*prop]bool
	parts       map[place]*part
	distances   map[[2]*part]int
	work        int
	alignments  int
	best        candidate
}

// candidate is a repair that is known to be true.
type candidate struct {
	edits []Edit // of Given
	cost  int
}

// Search returns nil exactly when Given is proved to agree with Target, and otherwise the repair that
// best explains what its author got wrong. The repair is always true: a spent budget, a
// cancelled ctx or a solver's Unknown only makes it coarser.
func Search(ctx context.Context, z *solver.Context, task Task) []Edit {
	s := newSearch(ctx, z, task)
	if s.equivalent(s.view(place{node: task.Given}).prop, s.target.prop) {
		return nil
	}
	s.alignShape(s.reshaped())
	if !s.best.plain() {
		reshapes := s.reshapes()
		s.alignReshaped(reshapes)
		s.enumerateShort(reshapes)
		s.fallBack()
	}
	if len(s.best.edits) == 0 {
		return nil
	}
	return s.layout.tidy(s.best.edits)
}

func newSearch(ctx context.Context, z *solver.Context, task Task) *search {
	s := &search{
		prover: newProver(ctx, z, task.Facts, alignChecks), task: task, layout: newLayout(task.Given),
		targetAtoms: map[*Formula]bool{}, targetProps: map[*prop]bool{},
		parts: map[place]*part{}, distances: map[[2]*part]int{},
		work: phaseWork, alignments: maxAlignments, best: candidate{cost: math.MaxInt},
	}
	s.target = s.view(place{node: task.Target})
	s.target.walk(func(t *part) {
		s.targetProps[t.prop] = true
		s.targetAtoms[t.inner.node] = t.op == Atom
	})
	return s
}

// outOfBudget reports whether the phase should take no further step.
func (s *search) outOfBudget() bool { return s.work <= 0 || s.ctx.Err() != nil }

// repairs reports whether the edits are proved to make the shape agree with Target.
func (s *search) repairs(sh *shape, edits []Edit) bool {
	return s.equivalent(cmp.Or(s.edited(place{node: sh.root}, edits), s.top), s.target.prop)
}

// offer keeps a true repair of a shape if it is the cheapest so far, and can be said of Given.
func (s *search) offer(sh *shape, edits []Edit, surcharge int) {
	all := slices.Clone(sh.reshapes)
	for _, e := range edits {
		original, ok := sh.original(e)
		if !ok {
			return
		}
		all = append(all, original)
	}
	if cost := s.price(sh, edits) + surcharge; cost < s.best.cost {
		s.best = candidate{all, cost}
	}
}

func (s *search) alignShape(sh *shape) {
	root := place{node: sh.root}
	edits := s.newGroup(And, s.view(root), s.target, s.top).align(root).edits
	s.offer(sh, s.respell(sh, s.undoNeedless(sh, edits)), 0)
}

// alignReshaped aligns Given after the changes of words and parentheses that bring it nearest to Target.
func (s *search) alignReshaped(candidates []Edit) {
	s.work = phaseWork
	chosen := s.climb(candidates)
	s.work = phaseWork
	if len(chosen) == 0 {
		return
	}
	s.alignShape(s.reshaped(chosen...))
	// Shapes can mislead: a reshape may be needless, or stand in the way of another edit.
	for i := 0; len(chosen) > 1 && i < len(chosen); i++ {
		s.alignShape(s.reshaped(slices.Delete(slices.Clone(chosen), i, i+1)...))
	}
}

// enumerateShort tries every repair of one or two edits that could be shorter than the best.
func (s *search) enumerateShort(reshapes []Edit) {
	s.work, s.checks = phaseWork, enumerateChecks
	shapes := make([]*shape, 0, len(reshapes))
	for _, e := range reshapes {
		if s.best.plain() || s.outOfBudget() {
			break
		}
		sh := s.reshaped(e)
		s.work -= len(s.layout.nodes)
		if s.equivalent(s.view(place{node: sh.root}).prop, s.target.prop) {
			s.offer(sh, nil, 0)
		}
		shapes = append(shapes, sh)
	}
	s.work = phaseWork
	s.swapPairs(reshapes)
	s.work = phaseWork
	if s.best.steps() > 1 {
		s.enumerate(s.reshaped(), 1)
	}
	if s.best.steps() > 2 {
		s.enumerate(s.reshaped(), 2)
	}
	for _, sh := range shapes {
		if s.best.steps() > 2 && !s.outOfBudget() {
			s.enumerate(sh, 1)
		}
	}
}

// swapPairs tries two swaps of words at once, since either alone may lead away from Target.
func (s *search) swapPairs(reshapes []Edit) {
	swaps := slices.DeleteFunc(slices.Clone(reshapes), func(e Edit) bool { return e.Kind != Swap || e.Last == nil })
	for i, first := range swaps {
		for _, second := range swaps[:i] {
			if s.best.steps() <= 2 || s.outOfBudget() {
				return
			}
			if first.Op == second.Op || s.layout.clash(first, second) {
				continue
			}
			sh := s.reshaped(second, first)
			s.work -= 10 * len(s.layout.nodes)
			if s.equivalent(s.view(place{node: sh.root}).prop, s.target.prop) {
				s.offer(sh, nil, 0)
			}
		}
	}
}

// fallBack runs the paper's algorithm if the best repair rewrites several atoms at a stroke, which is
// no edit that a person would make.
func (s *search) fallBack() {
	coarse := slices.ContainsFunc(s.best.edits, func(e Edit) bool {
		return e.Kind == Replace && max(countAtoms(e.Site), countAtoms(e.Fix)) > 1
	})
	if !coarse || s.target.atoms > fallbackVariables {
		return
	}
	s.work, s.checks = phaseWork, fallbackChecks
	plain := s.reshaped()
	if edits := newPaper(s, fallbackVariables).repairWhere(fallbackSites); edits != nil {
		s.offer(plain, s.respell(plain, edits), costSurprise*len(edits))
	}
}

// plain reports whether no repair could be simpler: it has one step, and is no Add or Drop for which
// parentheses might do as well.
func (c candidate) plain() bool {
	return c.steps() == 0 || c.steps() == 1 && c.edits[0].Kind != Add && c.edits[0].Kind != Drop
}

// steps counts the edits, and one that rewrites several atoms as so many.
func (c candidate) steps() int {
	steps := 0
	for _, e := range c.edits {
		switch e.Kind {
		case Replace:
			steps += max(countAtoms(e.Site), countAtoms(e.Fix))
		case Add:
			steps += countAtoms(e.Fix)
		default:
			steps++
		}
	}
	return steps
}

// undoNeedless removes each edit that the others make needless, the costliest first.
func (s *search) undoNeedless(sh *shape, edits []Edit) []Edit {
	order := slices.Clone(edits)
	slices.SortStableFunc(order, func(a, b Edit) int { return cmp.Compare(s.cost(b), s.cost(a)) })
	for again := true; again; {
		again = false
		for _, e := range order {
			rest := slices.DeleteFunc(slices.Clone(edits), func(other Edit) bool { return other == e })
			if len(rest) < len(edits) && !s.spent() && s.repairs(sh, rest) {
				edits, again = rest, true
			}
		}
	}
	return edits
}

// respell swaps each Replace of an atom for an edit that keeps its author's spelling, if one does as well.
func (s *search) respell(sh *shape, edits []Edit) []Edit {
	for i, e := range edits {
		if e.Kind != Replace {
			continue
		}
		trial := slices.Clone(edits)
		for _, trial[i] = range s.respellings(e) {
			if s.repairs(sh, trial) {
				edits = trial
				break
			}
		}
	}
	return edits
}

// respellings lists what might stand in for a Replace, the best first.
func (s *search) respellings(e Edit) []Edit {
	var edits []Edit
	site := s.view(place{node: e.Site})
	if e.Site.Op == Not {
		edits = append(edits, Edit{Kind: Negate, Site: e.Site})
	}
	nears := len(edits)
	if site.op == Atom {
		wanted := s.meaning(e.Fix, false)
		for _, near := range site.inner.node.Near {
			nearMiss := Edit{Kind: Replace, Site: site.inner.node, Fix: near}
			if s.meaning(near, site.inner.negated) == wanted {
				return append(edits[:nears], nearMiss)
			}
			edits = append(edits, nearMiss)
		}
	}
	if e.Fix.Op == Not && e.Site.Op != Not {
		edits = append(edits, Edit{Kind: Negate, Site: e.Site})
	}
	return edits
}
