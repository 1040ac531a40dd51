package term

import (
	"slices"

	"qrhint/solver"
)

// maxPropagations bounds the rounds in which new conjuncts simplify the others.
const maxPropagations = 3

// Simplified puts true or false for each atom that a conjunct of the bag decides, everywhere but in that conjunct.
// An outer join whose padding the bag rejects thereby becomes an inner one.
func (b *Builder) Simplified(bag Bag) Bag {
	for round := 0; b.Deep && round < maxPropagations; round++ {
		atoms, rest := b.literals(bag.Holds, nil, nil)
		if len(rest) == 0 && !slices.ContainsFunc(slices.Concat(bag.Values, bag.Identity), chooses) {
			bag.Holds = b.And(atoms...)
			break
		}
		done := map[*Term]*Term{}
		for _, atom := range atoms {
			if done[atom] = b.True; atom.Op == OpNot {
				done[atom.Args[0]] = b.False
			}
		}
		var replace func(*Term) *Term
		replace = func(t *Term) *Term {
			if done[t] == nil {
				done[t] = t
				// A binder keeps its arguments, and so stays the term that it is elsewhere.
				if t.Op != OpApply {
					done[t] = b.rebuild(t, each(t.Args, replace))
				}
			}
			return done[t]
		}
		before := bag.Holds
		bag.Holds = b.And(append(atoms, each(rest, replace)...)...)
		bag.Values, bag.Identity = each(bag.Values, replace), each(bag.Identity, replace)
		if bag.Holds == before {
			break
		}
	}
	return bag
}

// chooses reports whether knowing an atom may well simplify t.
func chooses(t *Term) bool { return t.Op == OpIte || t.Sort == solver.Bool }

// literals appends the conjuncts of t that are atoms or their negations, and the others.
func (b *Builder) literals(t *Term, atoms, rest []*Term) ([]*Term, []*Term) {
	for _, conjunct := range t.Conjuncts() {
		switch negated := conjunct.Op == OpNot; {
		case negated && conjunct.Args[0].Op == OpOr:
			atoms, rest = b.literals(b.And(each(conjunct.Args[0].Args, b.Not)...), atoms, rest)
		case conjunct.Op == OpOr, negated && conjunct.Args[0].Op == OpAnd:
			rest = append(rest, conjunct)
		default:
			atoms = append(atoms, conjunct)
		}
	}
	return atoms, rest
}
