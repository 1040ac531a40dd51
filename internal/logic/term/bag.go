package term

import (
	"slices"

	"qrhint/solver"
)

// Bag describes a finite bag of tuples. Each assignment to Vars under which Holds is true derives a member.
// Derivations with equal Identity derive the same member, whose tuple is Values.
//
// A variable ranges over all objects, so Holds must itself say that a row is in its table.
type Bag struct {
	Vars     []*Term
	Holds    *Term
	Values   []*Term
	Identity []*Term
}

func (bag Bag) each(f func(*Term) *Term) Bag {
	return Bag{Vars: each(bag.Vars, f), Holds: f(bag.Holds), Values: each(bag.Values, f), Identity: each(bag.Identity, f)}
}

// Binder says what a function makes of its bag.
type Binder uint8

// The binders.
const (
	NoBinder Binder = iota
	Some            // whether it has a member
	Count           // the number of members
	Total           // the sum of the members' one value
	Least           // the least of the members' one value, and zero without members
	Opaque          // a function, known by its name alone, of the derivations and their values
)

// maxBranches bounds the splitting of a bag on its Boolean variables.
const maxBranches = 16

// Branches splits a bag on Boolean variables into bags that have no member in common and together all.
func (b *Builder) Branches(bag Bag) []Bag {
	return b.split(bag, maxBranches, func(bag Bag, v *Term) bool { return slices.Contains(bag.Identity, v) })
}

func (b *Builder) split(bag Bag, room int, may func(Bag, *Term) bool) []Bag {
	if bag = b.Simplified(bag); bag.Holds == b.False {
		return nil
	}
	bag = trimmed(bag)
	for i, v := range bag.Vars {
		if v.Sort != solver.Bool || room < 2 || !may(bag, v) {
			continue
		}
		bag.Vars = slices.Delete(slices.Clone(bag.Vars), i, i+1)
		first := b.split(b.Substitute([]*Term{v}, []*Term{b.False}).Bag(bag), room-1, may)
		return append(first, b.split(b.Substitute([]*Term{v}, []*Term{b.True}).Bag(bag), room-len(first), may)...)
	}
	return []Bag{bag}
}

// trimmed drops the variables that nothing mentions, which cannot tell derivations apart.
func trimmed(bag Bag) Bag {
	used, bound := map[*Term]bool{}, Mentions(bag.Vars...)
	Walk(func(t *Term) bool {
		used[t] = true
		return bound(t)
	}, slices.Concat([]*Term{bag.Holds}, bag.Values, bag.Identity)...)
	bag.Vars = slices.DeleteFunc(slices.Clone(bag.Vars), func(v *Term) bool { return !used[v] })
	return bag
}

func always(Bag, *Term) bool { return true }

// Cases splits a formula on those of the variables that are Boolean. It can be true just when one of the cases can.
func (b *Builder) Cases(vars []*Term, holds *Term) []Bag {
	return b.split(Bag{Vars: vars, Holds: holds}, maxBranches, always)
}

// Some is true when some assignment to vars makes holds true.
func (b *Builder) Some(vars []*Term, holds *Term) *Term {
	var cases []*Term
	for _, bag := range b.Cases(vars, holds) {
		bag, _ = b.pinned(bag)
		var inside, outside []*Term
		bound := Mentions(bag.Vars...)
		for _, conjunct := range bag.Holds.Conjuncts() {
			if bound(conjunct) {
				inside = append(inside, conjunct)
			} else {
				outside = append(outside, conjunct)
			}
		}
		if inside != nil {
			outside = append(outside, b.bind(Some, "", solver.Bool, Bag{Vars: bag.Vars, Holds: b.And(inside...)}))
		}
		cases = append(cases, b.And(outside...))
	}
	return b.Or(cases...)
}

// Count is the number of the bag's members.
func (b *Builder) Count(bag Bag) *Term { return b.Total(bag, b.One) }

// Total is the sum of weight over the bag's members, as a combination of the totals of its monomials.
func (b *Builder) Total(bag Bag, weight *Term) *Term {
	bag.Values = []*Term{weight}
	var parts []*Term
	for _, branch := range b.Branches(bag) {
		if branch.Values[0].Op != OpNumber && slices.ContainsFunc(branch.Identity, compound) {
			// Derivations of one member agree on a + b, say, but not on a: there is no total of a alone.
			parts = append(parts, b.totalOf(branch, branch.Values[0]))
			continue
		}
		bound := Mentions(branch.Vars...)
		for _, m := range b.monomials(nil, ratOne, branch.Values[0]) {
			var varying, fixed []*Term
			for _, factor := range b.factors(m.atom) {
				if bound(factor) {
					varying = append(varying, factor)
				} else {
					fixed = append(fixed, factor)
				}
			}
			parts = append(parts, b.Scale(m.coef, b.times(b.product(fixed), b.totalOf(branch, b.product(varying)))))
		}
	}
	return b.Add(parts...)
}

// times is a weight times a total, without a product where the total is only zero or one.
func (b *Builder) times(weight, total *Term) *Term {
	if b.Deep && total.Op == OpIte && total.Args[1].Op == OpNumber && total.Args[2].Op == OpNumber {
		return b.Ite(total.Args[0], b.Mul(weight, total.Args[1]), b.Mul(weight, total.Args[2]))
	}
	return b.Mul(weight, total)
}

// compound reports whether t's value can be that of several atoms taken together.
func compound(t *Term) (found bool) {
	Walk(func(t *Term) bool {
		found = found || t.Op == OpProduct || t.Op == OpSum && len(t.Args) > 1
		return t.Op == OpIte || t.Op == OpSum
	}, t)
	return found
}

func (b *Builder) totalOf(bag Bag, atom *Term) *Term {
	bound := Mentions(bag.Vars...)
	bag.Identity = slices.DeleteFunc(slices.Clone(bag.Identity), func(t *Term) bool { return !bound(t) })
	slices.SortFunc(bag.Identity, order)
	bag.Identity, bag.Values = slices.Compact(bag.Identity), nil
	if one, ok := b.pinned(Bag{Vars: bag.Vars, Holds: bag.Holds, Values: []*Term{atom}}); ok {
		return b.Ite(one.Holds, one.Values[0], b.Zero)
	}
	switch {
	case atom == b.One && len(bag.Identity) == 0:
		return b.Ite(b.Some(bag.Vars, bag.Holds), b.One, b.Zero)
	case atom == b.One:
		return b.bind(Count, "", solver.Int, bag)
	case atom.Op == OpIte && (atom.Args[1] == b.Zero || atom.Args[2] == b.Zero):
		// Members of no weight may as well be left out.
		chosen, weight := atom.Args[0], atom.Args[1]
		if weight == b.Zero {
			chosen, weight = b.Not(chosen), atom.Args[2]
		}
		bag.Holds = b.And(bag.Holds, chosen)
		return b.Total(bag, weight)
	}
	if total, ok := b.unnestedTotal(bag, atom); ok {
		return total
	}
	bag.Values = []*Term{atom}
	return b.bind(Total, "", atom.Sort, bag)
}

// Least is the least value over the assignments to vars that make holds true, if there are any.
func (b *Builder) Least(vars []*Term, holds, value *Term) *Term {
	if !Mentions(vars...)(value) {
		return value
	}
	if value.Op == OpSum {
		// A shift and a positive factor commute with taking the least.
		parts := b.monomials(nil, ratOne, b.Sub(value, b.Number(value.Num)))
		scale := b.Number(primitiveScale(parts))
		if bare := b.Scale(scale.Num, b.sum(parts)); bare != value {
			return b.Add(b.Mul(b.Inverse(scale), b.Least(vars, holds, bare)), b.Number(value.Num))
		}
	}
	bag, single := b.pinned(trimmed(b.Simplified(Bag{Vars: vars, Holds: holds, Values: []*Term{value}})))
	if single {
		return bag.Values[0]
	}
	if least, ok := b.unnestedLeast(bag); ok {
		return least
	}
	return b.bind(Least, "", value.Sort, bag)
}

// Opaque applies a function of bags about which nothing is known but its name.
func (b *Builder) Opaque(name string, result solver.Sort, bag Bag) *Term {
	return b.bind(Opaque, name, result, trimmed(bag))
}
