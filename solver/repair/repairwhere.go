package repair

import (
	"math"
	"slices"
)

// siteWeight is the paper's w: what each site adds to the cost of a repair.
const siteWeight = 1.0 / 6

// paper runs the algorithms of the Qr-Hint paper. They are stated for two values; here they run on "is
// true" under an even number of NOTs and on "is false" under an odd number, in which a formula is monotone.
type paper struct {
	*search
	spellings    map[*prop]place // an atom for each leaf
	feasible     map[*prop]bool  // rows of truth tables
	maxVariables int             // of a truth table, which takes a solver check for each row
}

// fixes gives each site its new formula.
type fixes map[*Formula]*Formula

func newPaper(s *search, maxVariables int) *paper {
	p := &paper{search: s, spellings: map[*prop]place{}, feasible: map[*prop]bool{}, maxVariables: maxVariables}
	for _, at := range slices.Concat(newLayout(s.task.Target).nodes, s.layout.nodes) {
		if at.node.Op == Atom {
			p.spellings[s.literal(at.node, at.negated)] = at
		}
	}
	return p
}

// repairWhere returns the repair of least cost, by the paper's measure, that replaces at most maxSites
// nodes, or nil if it finds none within the budget. It takes time exponential in the number of atoms.
func (p *paper) repairWhere(maxSites int) []Edit {
	candidates := slices.DeleteFunc(slices.Clone(p.layout.nodes), func(at place) bool {
		return at.node.Op != Atom && wordless(at.node)
	})
	var best []Edit
	least := math.Inf(1)
	var extend func(sites []*Formula, rest []place)
	extend = func(sites []*Formula, rest []place) {
		if len(sites) == cap(sites) {
			if found := p.fixSites(sites); found != nil && p.repairCost(found) < least {
				if edits := p.asEdits(sites, found); edits != nil {
					best, least = edits, p.repairCost(found)
				}
			}
			return
		}
		for i, at := range rest {
			// The early stop: the number of sites alone costs too much.
			if siteWeight*float64(cap(sites)) >= least || p.spent() || p.outOfBudget() {
				return
			}
			if len(sites) == 0 || !p.layout.extents[sites[len(sites)-1]].contains(p.layout.extents[at.node]) {
				extend(append(sites, at.node), rest[i+1:])
			}
		}
	}
	for count := 1; count <= min(maxSites, len(candidates)); count++ {
		extend(make([]*Formula, 0, count), candidates)
	}
	return best
}

// fixSites returns the cheapest fixes that it can derive, or nil if the sites are not viable.
func (p *paper) fixSites(sites []*Formula) fixes {
	p.work -= len(p.layout.nodes)
	root, target := place{node: p.task.Given}, p.target.prop
	if reach := p.createBounds(root, sites); !p.implies(reach.lower, target) || !p.implies(target, reach.upper) {
		return nil
	}
	found := p.deriveFixes(root, sites, bounds{target, target})
	if joint := p.deriveFixesOPT(root, sites, bounds{target, target}); joint != nil && p.repairCost(joint) < p.repairCost(found) {
		return joint
	}
	return found
}

// repairCost is the paper's Cost.
func (p *paper) repairCost(found fixes) float64 {
	changed := 0
	for site, fix := range found {
		changed += countNodes(site) + countNodes(fix)
	}
	return siteWeight*float64(len(found)) + float64(changed)/float64(countNodes(p.task.Given)+countNodes(p.task.Target))
}

func countNodes(f *Formula) int {
	count := 1
	if f.Op != Not && len(f.Args) == 1 {
		count = 0
	}
	for _, arg := range f.Args {
		count += countNodes(arg)
	}
	return count
}

// asEdits states the fixes as edits, with a Drop for a constant that does no more than one. It returns
// nil unless they are proved.
func (p *paper) asEdits(sites []*Formula, found fixes) []Edit {
	plain := p.reshaped()
	var edits []Edit
	for _, site := range sites {
		edits = append(edits, Edit{Kind: Replace, Site: site, Fix: found[site]})
	}
	if !p.repairs(plain, edits) {
		return nil
	}
	for i, e := range edits {
		trial := slices.Clone(edits)
		if trial[i] = (Edit{Kind: Drop, Site: e.Site}); countAtoms(e.Fix) == 0 && p.repairs(plain, trial) {
			edits = trial
		}
	}
	return edits
}
