package logic

import (
	"slices"

	"qrhint/internal/logic/ground"
	"qrhint/internal/logic/term"
	"qrhint/solver"
)

// equalByKey proves two bags equal whose plain values decide the others, as a group's key decides its count. If both
// have the same plain values, and any two derivations that agree on those agree on all, then each derivation is linked
// to one of the other bag. No aggregate then stands under a binder, and each branch of a union is a small goal.
func (p *prover) equalByKey(x, y term.Bag, order ordering) bool {
	if !p.thorough() || !branches(x) && !branches(y) || ground.SameRanges(x.Vars, y.Vars) {
		return false
	}
	link := ground.NewLink(p.Builder, x, y, nil)
	plain, fewer := link.Plain()
	if !fewer || !p.covered(plain) {
		return false
	}
	disagree := p.And(link.X.Holds, link.Y.Holds, p.AllEq(plain.X.Values, plain.Y.Values), p.Not(p.AllEq(link.X.Values, link.Y.Values)))
	for _, branch := range p.Cases(slices.Concat(link.X.Vars, link.Y.Vars), disagree) {
		if !p.refute(branch.Holds) {
			return false
		}
	}
	return p.oneToOne(link, order)
}

// matchedAndPadded parts the rows of a bag with one outer join as a UNION ALL would. Whether a row is padded is part of
// its identity, so none is in both parts.
func (p *prover) matchedAndPadded(bag term.Bag) []term.Bag {
	tests := slices.DeleteFunc(slices.Clone(bag.Identity), func(t *term.Term) bool { return t.Op != term.OpAnd })
	if !p.thorough() || len(tests) != 1 {
		return nil
	}
	matched, padded := bag, bag
	matched.Holds, padded.Holds = p.And(bag.Holds, tests[0]), p.And(bag.Holds, p.Not(tests[0]))
	return slices.Concat(p.Branches(matched), p.Branches(padded))
}

func branches(bag term.Bag) bool {
	return slices.ContainsFunc(bag.Vars, func(v *term.Term) bool { return v.Sort == solver.Bool })
}
