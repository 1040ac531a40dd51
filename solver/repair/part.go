package repair

// part is a node seen with NOT pushed to the atoms and with nested groups of one operator merged.
// That makes a formula monotone in its parts, NULLs or not.
type part struct {
	op      Op // Atom, And or Or
	members []*part
	nested  []*part // the members before merging
	prop    *prop
	atoms   int
	// inner is the atom or group as written, and outer is the same with the NOTs before it.
	inner, outer place
}

// place is a node, and whether it stands under an odd number of NOTs, so that its falsity is what counts.
type place struct {
	node    *Formula
	negated bool
}

func (s *search) view(at place) *part {
	if p := s.parts[at]; p != nil {
		return p
	}
	p := &part{inner: at, outer: at}
	switch at.node.Op {
	case Atom:
		p.prop, p.atoms = s.literal(at.node, at.negated), 1
	case Not:
		*p = *s.view(place{at.node.Args[0], !at.negated})
		p.outer = at
	default:
		p.op = at.node.Op.under(at.negated)
		meanings := make([]*prop, len(at.node.Args))
		for i, arg := range at.node.Args {
			member := s.view(place{arg, at.negated})
			p.members = append(p.members, member.operands(p.op)...)
			p.nested = append(p.nested, member)
			p.atoms += member.atoms
			meanings[i] = member.prop
		}
		if len(p.members) == 1 {
			p = p.members[0]
		} else {
			p.prop = s.join(p.op, meanings...)
		}
	}
	s.parts[at] = p
	return p
}

// operands lists what p joins with op; that is p itself if it is no such group.
func (p *part) operands(op Op) []*part {
	if p.op == op {
		return p.members
	}
	return []*part{p}
}

func (p *part) walk(visit func(*part)) {
	visit(p)
	for _, member := range p.members {
		member.walk(visit)
	}
}

// spelled is a formula that means p at a place that is negated or not.
func (p *part) spelled(negated bool) *Formula {
	switch negated {
	case p.inner.negated:
		return p.inner.node
	case p.outer.negated:
		return p.outer.node
	}
	return &Formula{Op: Not, Args: []*Formula{p.inner.node}}
}

// replacement is the edit that turns given into target, with as few NOTs as can be.
func replacement(given, target *part) Edit {
	site := given.inner
	if site.negated != target.inner.negated && given.outer.negated == target.inner.negated {
		site = given.outer
	}
	return Edit{Kind: Replace, Site: site.node, Fix: target.spelled(site.negated)}
}

// addition is the edit that joins target to the site with op, as seen from outside all NOTs.
func addition(site place, op Op, target *part) Edit {
	return Edit{Kind: Add, Site: site.node, Op: op.under(site.negated), Fix: target.spelled(site.negated)}
}
