package repair

import (
	"math"
	"slices"
)

// setting gives a value to each set of siblings, one a bit.
type setting uint

// constraint is a row of the constraint table: the settings under which the formula is right on that row.
type constraint struct {
	row      row
	settings []setting
}

// deriveFixesOPT carries the target bounds down to the lowest common ancestor of the sites, and fixes
// them jointly there. It returns nil if they are all siblings, or if minFixMult fails.
func (p *paper) deriveFixesOPT(at place, sites []*Formula, target bounds) fixes {
	for _, arg := range at.node.Args {
		below := p.layout.extents[arg]
		if slices.ContainsFunc(sites, func(site *Formula) bool { return !below.contains(p.layout.extents[site]) }) {
			continue
		}
		if at.node.Op == Not {
			return p.deriveFixesOPT(place{arg, !at.negated}, sites, target)
		}
		return p.deriveFixesOPT(place{arg, at.negated}, sites, p.targetBounds(at, []*Formula{arg}, sites, target))
	}
	if demands := p.pushDown(at, sites, target); len(demands) > 1 {
		return p.minFixMult(at, demands, target)
	}
	return nil
}

// minFixMult fixes the most constrained site first, and each later one in the light of those before.
// With NULLs an early choice can leave a later site needing what cannot be written; it then returns nil.
func (p *paper) minFixMult(at place, demands []demand, target bounds) fixes {
	outcomes := p.outcomes(at, demands)
	m := p.mapAtomPreds(append([]*prop{target.lower, target.upper}, outcomes...)...)
	table, ok := p.buildTruthTable(m, target)
	if !ok {
		return nil
	}
	constraints := initFeasibility(m, table, outcomes)
	if slices.ContainsFunc(constraints, func(c constraint) bool { return len(c.settings) == 0 }) {
		return nil
	}
	var open []int
	for i := range demands {
		open = append(open, i)
	}
	found := fixes{}
	for len(open) > 0 {
		next, needs := pickSite(constraints, open)
		d := demands[next]
		clauses, ok := p.minimise(m, needs, d.op)
		if !ok {
			return nil
		}
		p.distributeFixes(found, clauses, d.siblings)
		meanings := make([]*prop, len(clauses))
		for i, clause := range clauses {
			meanings[i] = clause.prop
		}
		updateFeasibility(constraints, next, m, p.join(d.op, meanings...))
		open = slices.DeleteFunc(open, func(i int) bool { return i == next })
	}
	return found
}

// outcomes lists what the place means under each setting: the paper's consistency table, a setting at a time.
func (p *paper) outcomes(at place, demands []demand) []*prop {
	list := make([]*prop, 1<<len(demands))
	for s := range list {
		var constants []Edit
		for i, d := range demands {
			constant := &Formula{Op: Or.under(s>>i&1 == 1).under(d.negated)}
			for _, site := range d.sites {
				constants = append(constants, Edit{Kind: Replace, Site: site, Fix: constant})
			}
		}
		list[s] = p.edited(at, constants)
	}
	return list
}

func initFeasibility(m *atomMap, table truthTable, outcomes []*prop) []constraint {
	var constraints []constraint
	for i, r := range slices.Concat(table.on, table.off) {
		c := constraint{row: r}
		for s, outcome := range outcomes {
			if m.evaluate(outcome, r) == (i < len(table.on)) {
				c.settings = append(c.settings, setting(s))
			}
		}
		constraints = append(constraints, c)
	}
	return constraints
}

// share is the fraction of the settings in which the site is true.
func (c constraint) share(site int) float64 {
	count := 0
	for _, s := range c.settings {
		count += int(s >> site & 1)
	}
	return float64(count) / float64(len(c.settings))
}

// pickSite chooses the open site whose settings are split most unevenly, and tabulates what is forced on it.
func pickSite(constraints []constraint, open []int) (site int, needs truthTable) {
	highest := -1.0
	for _, i := range open {
		priority := 0.0
		for _, c := range constraints {
			priority += math.Abs(c.share(i) - 0.5)
		}
		if priority > highest {
			site, highest = i, priority
		}
	}
	for _, c := range constraints {
		if share := c.share(site); share == 0 || share == 1 {
			needs.add(c.row, share == 1)
		}
	}
	return site, needs
}

// updateFeasibility keeps the settings that agree with the site's fix.
func updateFeasibility(constraints []constraint, site int, m *atomMap, fix *prop) {
	for i, c := range constraints {
		value := m.evaluate(fix, c.row)
		constraints[i].settings = slices.DeleteFunc(c.settings, func(s setting) bool { return (s>>site&1 == 1) != value })
	}
}
