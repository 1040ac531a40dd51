package repair

import "slices"

// siblings is the sites that share a parent. They are fixed as one.
type siblings struct {
	sites   []*Formula
	op      Op // that joins them, as seen from outside all NOTs; Or for a site that is alone
	negated bool
}

// demand says within which bounds the fix of some siblings must lie.
type demand struct {
	siblings
	bounds
}

// deriveFixes fixes viable sites so that the place falls within the target bounds.
func (p *paper) deriveFixes(at place, sites []*Formula, target bounds) fixes {
	found := fixes{}
	for _, d := range p.pushDown(at, sites, target) {
		clauses, ok := p.minFix(d.bounds, d.op)
		if !ok {
			// Target itself lies within the bounds of every site.
			clauses = []*part{p.target}
		}
		p.distributeFixes(found, clauses, d.siblings)
	}
	return found
}

// pushDown carries target bounds from a place down to the sites.
func (p *paper) pushDown(at place, sites []*Formula, target bounds) []demand {
	f := at.node
	switch {
	case slices.Contains(sites, f):
		return []demand{{siblings{[]*Formula{f}, Or, at.negated}, target}}
	case !p.holdsSite(f, sites):
		return nil
	case f.Op == Not:
		return p.pushDown(place{f.Args[0], !at.negated}, sites, target)
	}
	var demands []demand
	repaired := slices.DeleteFunc(slices.Clone(f.Args), func(arg *Formula) bool { return !slices.Contains(sites, arg) })
	if len(repaired) > 1 {
		together := siblings{repaired, f.Op.under(at.negated), at.negated}
		demands = append(demands, demand{together, p.targetBounds(at, repaired, sites, target)})
	}
	for _, arg := range f.Args {
		if p.holdsSite(arg, sites) && (len(repaired) < 2 || !slices.Contains(repaired, arg)) {
			share := p.targetBounds(at, []*Formula{arg}, sites, target)
			demands = append(demands, p.pushDown(place{arg, at.negated}, sites, share)...)
		}
	}
	return demands
}

func (p *paper) holdsSite(f *Formula, sites []*Formula) bool {
	return slices.ContainsFunc(sites, func(site *Formula) bool { return p.layout.extents[f].contains(p.layout.extents[site]) })
}

// targetBounds is the share of a group's target bounds that falls to some of its operands, when the
// others give the least help that they can.
func (p *paper) targetBounds(at place, args, sites []*Formula, target bounds) bounds {
	others := slices.DeleteFunc(slices.Clone(at.node.Args), func(arg *Formula) bool { return slices.Contains(args, arg) })
	own, help := p.boundsOfArgs(at, args, sites), p.boundsOfArgs(at, others, sites)
	if at.node.Op.under(at.negated) == And {
		return bounds{target.lower, p.and(own.upper, p.or(target.upper, p.not(help.upper)))}
	}
	return bounds{p.or(own.lower, p.and(target.lower, p.not(help.lower))), target.upper}
}

// distributeFixes deals the clauses of one fix to the sites that they resemble. A site that gets none
// becomes the constant that changes nothing.
func (p *paper) distributeFixes(found fixes, clauses []*part, to siblings) {
	gains := newGains(len(clauses), len(to.sites))
	for i, clause := range clauses {
		for j, site := range to.sites {
			gains[i][j] = 1 + p.gain(p.view(place{site, to.negated}), clause)
		}
	}
	dealt := make([][]*Formula, len(to.sites))
	for i, j := range gains.match() {
		if j < 0 {
			j = slices.Index(gains[i], slices.Max(gains[i]))
		}
		dealt[j] = append(dealt[j], clauses[i].spelled(to.negated))
	}
	for j, site := range to.sites {
		found[site] = combine(to.op.under(to.negated), dealt[j])
	}
}
