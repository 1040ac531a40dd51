package repair

import (
	"cmp"
	"slices"
)

// alignment is edits, and what the edited node then means.
type alignment struct {
	edits   []Edit
	meaning *prop
}

// align makes given agree with target wherever care holds. It relies only on what is proved, so its
// result is true whatever the solver leaves unknown.
func (s *search) align(given, target *part, care *prop) alignment {
	if given.prop == target.prop {
		return alignment{meaning: given.prop}
	}
	best := alignment{[]Edit{replacement(given, target)}, target.prop}
	for _, op := range sharedOperators(given, target) {
		if s.alignments--; s.alignments < 0 {
			break
		}
		site := given.outer
		if given.op == op {
			site = given.inner
		}
		g := s.newGroup(op, given, target, care)
		found := g.align(site)
		if g.survives(found.edits) && s.cost(found.edits...) < s.cost(best.edits...) {
			best = found
		}
	}
	return best
}

// group aligns the members of two conjunctions. A disjunction is handled as the conjunction of its
// members' negations.
type group struct {
	*search
	op            Op
	given, target []*part
	care          *prop
	correct       []bool  // for each given member: the target implies it, so it can stay
	missing       []*part // target members that the correct ones leave unsaid
}

func (s *search) newGroup(op Op, given, target *part, care *prop) *group {
	g := &group{search: s, op: op, target: target.operands(op), care: care}
	g.given = s.membersFacing(op, given, g.target)
	g.correct = s.implied(s.and(care, g.conjunct(target.prop)), g.conjuncts(g.given))
	g.findMissing()
	return g
}

func (g *group) conjunct(p *prop) *prop {
	if g.op == Or {
		return g.not(p)
	}
	return p
}

func (g *group) conjuncts(parts []*part) []*prop {
	list := make([]*prop, len(parts))
	for i, p := range parts {
		list[i] = g.conjunct(p.prop)
	}
	return list
}

// staying lists the conjuncts of the correct members, but for the one at the given index.
func (g *group) staying(except int) []*prop {
	var list []*prop
	for i, member := range g.given {
		if g.correct[i] && i != except {
			list = append(list, g.conjunct(member.prop))
		}
	}
	return list
}

func (g *group) assuming(lists ...[]*prop) *prop {
	return g.and(append(slices.Concat(lists...), g.care)...)
}

func (g *group) findMissing() {
	said := g.staying(-1)
	for j, implied := range g.implied(g.assuming(said), g.conjuncts(g.target)) {
		if !implied {
			g.missing = append(g.missing, g.target[j])
		}
	}
	if len(g.missing) < 2 {
		return
	}
	// Of members that imply each other, keep the ones that the learner seems to have attempted.
	attempted := map[*part]int{}
	for _, t := range g.missing {
		for i, member := range g.given {
			if !g.correct[i] {
				attempted[t] = max(attempted[t], g.gain(member, t))
			}
		}
	}
	order := slices.Clone(g.missing)
	slices.Reverse(order)
	slices.SortStableFunc(order, func(a, b *part) int { return cmp.Compare(attempted[a], attempted[b]) })
	for _, t := range order {
		others := slices.DeleteFunc(slices.Clone(g.missing), func(other *part) bool { return other == t })
		if g.implies(g.assuming(said, g.conjuncts(others)), g.conjunct(t.prop)) {
			g.missing = others
		}
	}
}

// align pairs the wrong members with the missing ones, drops and adds the rest, and mends each pair in
// the context of all the others as they then stand.
func (g *group) align(site place) alignment {
	partner := g.pair()
	var edits []Edit
	said, supplied := g.staying(-1), g.conjuncts(g.missing)
	unpaired := slices.Clone(g.missing)
	for _, j := range partner {
		if j >= 0 {
			unpaired[j] = nil
		}
	}
	for i, member := range g.given {
		switch j := partner[i]; {
		case j >= 0:
			mended := g.search.align(member, g.missing[j], g.assuming(said, supplied[:j], supplied[j+1:]))
			supplied[j] = g.conjunct(mended.meaning)
			edits = append(edits, g.keepingWhatItSaid(member, mended.edits, unpaired)...)
		case !g.correct[i]:
			edits = append(edits, Edit{Kind: Drop, Site: member.outer.node})
		}
	}
	for _, t := range unpaired {
		if t != nil {
			edits = append(edits, addition(site, g.op, t))
		}
	}
	return alignment{edits, g.conjunct(g.and(append(said, supplied...)...))}
}

// keepingWhatItSaid moves into the fix of a replaced atom the unpaired members that the atom did say,
// as a range says both of its ends: those are not missing.
func (g *group) keepingWhatItSaid(member *part, edits []Edit, unpaired []*part) []Edit {
	if member.op != Atom || len(edits) != 1 || edits[0].Kind != Replace {
		return edits
	}
	site := member.inner
	if edits[0].Site != site.node {
		site = member.outer
	}
	said, fixes := g.conjunct(member.prop), []*Formula{edits[0].Fix}
	for j, t := range unpaired {
		if t != nil && g.implies(said, g.conjunct(t.prop)) && !g.implies(said, g.bottom) {
			fixes, unpaired[j] = append(fixes, t.spelled(site.negated)), nil
		}
	}
	edits[0].Fix = combine(g.op.under(site.negated), fixes)
	return edits
}

// survives reports whether the edits leave something of the group.
func (g *group) survives(edits []Edit) bool {
	return slices.ContainsFunc(g.given, func(member *part) bool {
		return !slices.Contains(edits, Edit{Kind: Drop, Site: member.outer.node})
	})
}

// pair gives each given member the index of the missing member that it was meant to be, or -1.
// A member that gets one is no longer correct.
func (g *group) pair() []int {
	gains := newGains(len(g.given), len(g.missing))
	for i, member := range g.given {
		if g.correct[i] && hasEquivalent(member, g.target) && !hasEquivalent(member, g.given[:i]) {
			continue
		}
		for j, t := range g.missing {
			switch {
			case !g.correct[i] && g.unrelated(member, t):
				gains[i][j] = g.gain(member, t) * 2 / 3
			case !g.correct[i]:
				gains[i][j] = g.gain(member, t) + g.relatedness(member, t)
			case g.redundant(i) && g.tooWeak(i, t):
				// Among equals, a member that must change anyway comes first.
				gains[i][j] = max(0, g.gain(member, t)-costLostGroup)
			}
		}
	}
	partner := gains.match()
	g.unpairUnrelated(partner)
	for i := range g.given {
		if partner[i] < 0 || !g.correct[i] {
			continue
		}
		if g.redundant(i) {
			g.correct[i] = false
		} else {
			partner[i] = -1
		}
	}
	return partner
}

// relatedness stands in for a nil Likeness: atoms that imply or exclude each other speak of the same thing.
func (g *group) relatedness(given, target *part) int {
	if g.task.Likeness != nil || given.op != Atom || target.op != Atom || len(g.given)*len(g.missing) == 1 {
		return 0
	}
	a, b := given.prop, target.prop
	if g.implies(a, b) || g.implies(b, a) || g.implies(a, g.not(b)) {
		return (costUnrelated - costSlip) / 2
	}
	return 0
}

// redundant reports whether the correct member at index i adds nothing once the missing ones are there.
func (g *group) redundant(i int) bool {
	return g.implies(g.assuming(g.staying(i), g.conjuncts(g.missing)), g.conjunct(g.given[i].prop))
}

// tooWeak reports whether the redundant member at index i looks like a feeble attempt at t, rather than
// a condition in its own right.
func (g *group) tooWeak(i int, t *part) bool {
	member := g.given[i]
	said, wanted := g.conjunct(member.prop), g.conjunct(t.prop)
	others, atoms := g.staying(i), member.op == Atom && t.op == Atom
	context := g.assuming(others)
	similar := atoms && g.similarity(member, t) >= alike || !atoms && g.distance(member, t) < addCost(t.atoms)
	if g.implies(context, said) {
		// It says nothing new. A tautology or a repetition is a slip, but a consequence of several others,
		// such as the third side of a triangle of equalities, is only thoroughness.
		return similar && slices.ContainsFunc(append(others, g.top), func(other *prop) bool {
			return g.implies(g.and(g.care, other), said)
		})
	}
	if similar && !atoms || g.implies(g.and(g.care, wanted), said) {
		return true
	}
	return slices.ContainsFunc(member.inner.node.Near, func(near *Formula) bool {
		meant := g.conjunct(g.meaning(near, member.inner.negated))
		return g.equivalent(g.and(context, meant), g.and(context, wanted))
	})
}

// unpairUnrelated undoes the pairs of atoms that have nothing in common, unless they account for all that
// is wrong and all that is missing. Otherwise nothing says which was meant for which.
func (g *group) unpairUnrelated(partner []int) {
	paired, dropped := 0, 0
	for i, j := range partner {
		if j >= 0 {
			paired++
		} else if !g.correct[i] {
			dropped++
		}
	}
	if dropped == 0 && paired == len(g.missing) {
		return
	}
	for i, j := range partner {
		if j >= 0 && !g.correct[i] && g.unrelated(g.given[i], g.missing[j]) {
			partner[i] = -1
		}
	}
}
