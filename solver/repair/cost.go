package repair

// The cost of an edit says how unlikely the mistake is that it would mend. One plain mistake costs about 100.
const (
	costSlip      = 65  // an atom for one of its Near atoms, or for its negation
	costReshape   = 85  // Swap, Group, Ungroup, or Negate of a group
	costUnrelated = 100 // an atom for one that is nothing like it
	costAdd       = 105
	costDrop      = 105

	// What each atom beyond the first adds.
	costAtomAdded   = 80
	costAtomDropped = 25
	costAtomBlamed  = 90
	costAtomInFix   = 125

	costNewGroup  = 30 // an Add whose operator is not there yet
	costLostGroup = 10 // a Drop that leaves a group with one member
	// costClutter is for each atom by which the mended formula outgrows Target. A repair that writes a
	// condition anew, and leaves the attempt at it standing, has missed the mistake.
	costClutter = 70

	// alike is the similarity from which two atoms may be taken for attempts at the same condition.
	alike = 0.5
)

func countAtoms(f *Formula) int {
	if f.Op == Atom {
		return 1
	}
	count := 0
	for _, arg := range f.Args {
		count += countAtoms(arg)
	}
	return count
}

func beyondFirst(atoms int) int { return max(0, atoms-1) }

func addCost(atoms int) int { return costAdd + costAtomAdded*beyondFirst(atoms) }

func dropCost(atoms int) int { return costDrop + costAtomDropped*beyondFirst(atoms) }

// similarity rates two atoms from 0 to 1, which means that one slip would turn one into the other.
func (s *search) similarity(given, target *part) float64 {
	atom := given.inner
	if s.literal(atom.node, !atom.negated) == target.prop {
		return 1
	}
	for _, near := range atom.node.Near {
		if s.meaning(near, atom.negated) == target.prop {
			return 1
		}
	}
	// Likeness is defined only for atoms of Target, which a Fix may lack.
	if s.task.Likeness == nil || !s.targetAtoms[target.inner.node] {
		return 0
	}
	return 0.9 * s.task.Likeness(atom.node, target.inner.node)
}

// unrelated reports whether two parts are atoms that are known to have nothing in common.
func (s *search) unrelated(given, target *part) bool {
	return s.task.Likeness != nil && given.op == Atom && target.op == Atom && s.similarity(given, target) == 0
}

func (s *search) replaceCost(given, target *part) int {
	if given.op == Atom && target.op == Atom {
		return costUnrelated - int((costUnrelated-costSlip)*s.similarity(given, target))
	}
	return costUnrelated + costAtomBlamed*beyondFirst(given.atoms) + costAtomInFix*beyondFirst(target.atoms)
}

func (s *search) cost(edits ...Edit) int {
	total := 0
	for _, e := range edits {
		switch {
		case e.Kind == Replace:
			total += s.replaceCost(s.view(place{node: e.Site}), s.view(place{node: e.Fix}))
		case e.Kind == Add && e.Site.Op != e.Op:
			total += addCost(countAtoms(e.Fix)) + costNewGroup
		case e.Kind == Add:
			total += addCost(countAtoms(e.Fix))
		case e.Kind == Drop:
			total += dropCost(countAtoms(e.Site))
		case e.Kind == Negate && countAtoms(e.Site) == 1:
			total += costSlip
		default:
			total += costReshape
		}
	}
	return total
}

// price is the cost of a whole repair of a shape.
func (s *search) price(sh *shape, edits []Edit) int {
	atoms := s.view(place{node: sh.root}).atoms
	for _, e := range edits {
		if e.Kind == Replace || e.Kind == Drop {
			atoms -= countAtoms(e.Site)
		}
		if e.Fix != nil {
			atoms += countAtoms(e.Fix)
		}
	}
	return s.cost(sh.reshapes...) + s.cost(edits...) + costClutter*max(0, atoms-s.target.atoms)
}
