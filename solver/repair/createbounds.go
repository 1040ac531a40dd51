package repair

import "slices"

// bounds stands for the propositions that lower implies and that imply upper.
type bounds struct{ lower, upper *prop }

// createBounds bounds all that fixes at the sites can make of a place.
func (ps *props) createBounds(at place, sites []*Formula) bounds {
	switch f := at.node; {
	case slices.Contains(sites, f):
		return bounds{ps.bottom, ps.top}
	case f.Op == Atom:
		return bounds{ps.literal(f, at.negated), ps.literal(f, at.negated)}
	case f.Op == Not:
		return ps.createBounds(place{f.Args[0], !at.negated}, sites)
	}
	return ps.boundsOfArgs(at, at.node.Args, sites)
}

// boundsOfArgs bounds some of a group's operands, joined by its operator.
func (ps *props) boundsOfArgs(at place, args, sites []*Formula) bounds {
	var lowers, uppers []*prop
	for _, arg := range args {
		b := ps.createBounds(place{arg, at.negated}, sites)
		lowers, uppers = append(lowers, b.lower), append(uppers, b.upper)
	}
	op := at.node.Op.under(at.negated)
	return bounds{ps.join(op, lowers...), ps.join(op, uppers...)}
}
