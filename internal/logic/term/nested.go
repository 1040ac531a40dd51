package term

import (
	"slices"

	"qrhint/solver"
)

// These bound the branches over which a least value is taken apart, and the ways tried to match two lists of rows.
const (
	maxLeastBranches = 4
	maxMatchings     = 24
)

// unnestedTotal takes a total of counts or totals over the inner members themselves: Σᵢ w(i)·Σⱼ v(i,j) is the total of
// w(i)·v(i,j) over the pairs. An empty inner bag adds nothing to either. What the inner bag depends on must
// follow from the outer member's identity. In a sum of distinct counts it does not: one member stands for several bags.
func (b *Builder) unnestedTotal(bag Bag, atom *Term) (*Term, bool) {
	if !b.Deep {
		return nil, false
	}
	factors := b.factors(atom)
	i := slices.IndexFunc(factors, func(t *Term) bool { return t.applies(Count) || t.applies(Total) })
	if i < 0 || !b.Decide(bag, bag.Identity, slices.Concat(factors, factors[i].Args)) {
		return b.totalOfPinned(bag, atom)
	}
	inner := b.Open(factors[i])
	weight := b.product(slices.Delete(slices.Clone(factors), i, i+1))
	if len(inner.Values) > 0 {
		weight = b.Mul(weight, inner.Values[0])
	}
	pairs := b.paired(bag, inner, weight, b.Lt(b.Zero, b.Count(inner)))
	return b.Total(pairs, pairs.Values[0]), true
}

// totalOfPinned takes a weight out of a total if keys leave only one row for each variable that it reads.
func (b *Builder) totalOfPinned(bag Bag, atom *Term) (*Term, bool) {
	from, to, free := b.pins(bag)
	s := b.Substitute(from, to)
	if Mentions(free...)(s.Term(atom)) {
		return nil, false
	}
	bag.Vars = free
	return b.times(s.Term(atom), b.Count(s.Bag(bag))), true
}

// unnestedLeast takes the least of the branches' own least values, and a least of least values over the inner
// members themselves. Every inner bag must have a member, since the value of an empty one is not among them.
func (b *Builder) unnestedLeast(bag Bag) (*Term, bool) {
	if !b.Deep {
		return nil, false
	}
	if branches := b.split(bag, maxBranches, always); 1 < len(branches) && len(branches) <= maxLeastBranches {
		least, found := b.Zero, b.False
		for _, branch := range branches {
			own, some := b.Least(branch.Vars, branch.Holds, branch.Values[0]), b.Some(branch.Vars, branch.Holds)
			least, found = b.Ite(b.And(found, b.Implies(some, b.Le(least, own))), least, own), b.Or(found, some)
		}
		return least, true
	}
	if !bag.Values[0].applies(Least) {
		return nil, false
	}
	inner := b.Open(bag.Values[0])
	some := b.Some(inner.Vars, inner.Holds)
	inhabited := b.among(some, bag.Holds) || matching(inner.Vars, bag.Vars, func(outer []*Term) bool {
		return b.among(b.Substitute(inner.Vars, outer).Term(inner.Holds), bag.Holds)
	})
	if !inhabited {
		return nil, false
	}
	pairs := b.paired(bag, inner, inner.Values[0], some)
	return b.Least(pairs.Vars, pairs.Holds, pairs.Values[0]), true
}

// Ungrouped lists bags of which one has a member just when the given bag has. Where that holds groups that must have
// some row, they hold those rows.
func (b *Builder) Ungrouped(bag Bag) []Bag {
	branches := b.Branches(bag)
	for i, branch := range branches {
		branch.Identity = nil
		for _, conjunct := range branch.Holds.Conjuncts() {
			app := conjunct
			if t := b.Not(conjunct); t.Op == OpLe && t.Args[0].applies(Count) && t.Args[1] == b.Zero {
				app = t.Args[0]
			} else if !app.applies(Some) {
				continue
			}
			if rows := b.paired(branch, b.Open(app), b.One, conjunct); len(rows.Vars) <= len(branch.Vars) {
				branches[i] = rows
			}
		}
	}
	return branches
}

func (t *Term) applies(binder Binder) bool { return t.Op == OpApply && t.Func.Binder == binder }

// among reports whether each conjunct of t is one of holds.
func (b *Builder) among(t, holds *Term) bool { return b.And(t, holds) == holds }

// paired is the bag of each outer member with each of its inner ones. implied follows from any inner member.
func (b *Builder) paired(outer, inner Bag, value, implied *Term) Bag {
	conjuncts := slices.DeleteFunc(slices.Clone(outer.Holds.Conjuncts()), func(t *Term) bool { return b.among(t, implied) })
	pairs := Bag{
		Vars: slices.Concat(outer.Vars, inner.Vars), Holds: b.And(append(conjuncts, inner.Holds)...),
		Values: []*Term{value}, Identity: slices.Concat(outer.Identity, inner.Identity),
	}
	matching(inner.Vars, outer.Vars, func(group []*Term) (merged bool) {
		pairs, merged = b.merged(pairs, group, inner.Vars)
		return merged
	})
	// What follows from the rows in an identity adds nothing to it.
	rows := slices.DeleteFunc(slices.Clone(pairs.Identity), func(t *Term) bool { return t.Op != OpVar })
	follows := b.fixedBy(pairs, rows)
	pairs.Identity = slices.DeleteFunc(pairs.Identity, func(t *Term) bool { return t.Op != OpVar && follows(t) })
	return pairs
}

// merged puts the variables of to in the place of those of from, if every derivation plainly stays one of the same
// member. So the row that stands for a group gives way to the group's own row.
func (b *Builder) merged(bag Bag, from, to []*Term) (Bag, bool) {
	s, moved := b.Substitute(from, to), Mentions(from...)
	kept := composedOf(func(t *Term) bool { return !moved(t) || b.among(b.Eq(t, s.Term(t)), bag.Holds) })
	lost := func(t *Term) bool { return !kept(t) }
	if slices.ContainsFunc(slices.Concat(bag.Values, bag.Identity), lost) ||
		slices.ContainsFunc(bag.Holds.Conjuncts(), func(t *Term) bool { return !b.among(s.Term(t), bag.Holds) && lost(t) }) {
		return bag, false
	}
	bag.Vars = slices.DeleteFunc(slices.Clone(bag.Vars), moved)
	return s.Bag(bag), true
}

// matching tries ways to give each variable a candidate of its own with the same range, until one is accepted.
func matching(vars, candidates []*Term, accept func(chosen []*Term) bool) bool {
	left := maxMatchings
	var extend func(chosen []*Term) bool
	extend = func(chosen []*Term) bool {
		if len(chosen) == len(vars) {
			return accept(chosen)
		}
		v := vars[len(chosen)]
		found := slices.ContainsFunc(candidates, func(c *Term) bool {
			return left > 0 && c.Func == v.Func && c.Sort == v.Sort && !slices.Contains(chosen, c) && extend(append(slices.Clip(chosen), c))
		})
		left--
		return found
	}
	return extend(nil)
}

// composedOf returns a test of whether a term is a function of terms that pass the given test.
func composedOf(given func(*Term) bool) func(*Term) bool {
	known := map[*Term]bool{}
	var test func(*Term) bool
	test = func(t *Term) bool {
		result, ok := known[t]
		if !ok {
			result = given(t) || t.Op != OpVar && !slices.ContainsFunc(t.Args, func(arg *Term) bool { return !test(arg) })
			known[t] = result
		}
		return result
	}
	return test
}

// fixedBy returns a test of whether a term plainly has one value on any derivations of the bag that agree on the given terms.
func (b *Builder) fixedBy(bag Bag, terms []*Term) func(*Term) bool {
	fixed := map[*Term]bool{}
	var add func(*Term)
	add = func(t *Term) {
		switch fixed[t] = true; {
		case t.Op == OpSum && len(t.Args) == 1:
			add(t.Args[0])
		case t.Op != OpIte:
		case t.Args[1] == b.Zero && t.Args[2].numeric() && !fixed[b.Ite(t.Args[0], b.Zero, b.Neg(t.Args[2]))]:
			fixed[b.Ite(t.Args[0], b.Zero, b.Neg(t.Args[2]))] = true
			add(t)
		case b.among(t.Args[0], bag.Holds):
			add(t.Args[1])
		case b.among(b.Not(t.Args[0]), bag.Holds):
			add(t.Args[2])
		case t.Args[1].Op == OpNumber && t.Args[2].Op == OpNumber:
			add(t.Args[0])
		}
	}
	for _, t := range terms {
		add(t)
	}
	bound := Mentions(bag.Vars...)
	given := func(t *Term) bool { return fixed[t] || !bound(t) }
	free := func(t *Term) bool { return !given(t) }
	for grown := true; grown; {
		grown = false
		for _, t := range bag.Holds.Conjuncts() {
			if t.Op == OpEq && given(t.Args[0]) != given(t.Args[1]) {
				add(t.Args[0])
				add(t.Args[1])
				grown = true
			}
		}
	}
	return composedOf(func(t *Term) bool {
		return given(t) || t.Sort == solver.Bool && (b.among(t, bag.Holds) || b.among(b.Not(t), bag.Holds)) ||
			slices.ContainsFunc(b.keysOf(t, bag.Holds), func(key []*Term) bool { return !slices.ContainsFunc(key, free) })
	})
}

// Decide reports whether any derivations of the bag that agree on some terms plainly agree on the others.
func (b *Builder) Decide(bag Bag, terms, others []*Term) bool {
	fixed := b.fixedBy(bag, terms)
	return !slices.ContainsFunc(others, func(t *Term) bool { return !fixed(t) })
}

// keysOf lists the keys that determine a row wherever holds is true.
func (b *Builder) keysOf(row, holds *Term) (keys [][]*Term) {
	if row.Op != OpVar || row.Sort != solver.Object || row.Func == nil || len(row.Func.Keys) == 0 || !b.among(b.Apply(row.Func, row), holds) {
		return nil
	}
	for _, key := range row.Func.Keys {
		if parts, known := key.Of(row); b.among(known, holds) {
			keys = append(keys, parts)
		}
	}
	return keys
}

// Labels lists a few values that follow from a member's identity and are likely to tell it from the others: the
// identity with keys in the place of rows, and without what the bag's equations fix or repeat.
func (b *Builder) Labels(bag Bag) (labels []*Term) {
	bound, settled := Mentions(bag.Vars...), map[*Term]bool{}
	var settle func(*Term)
	settle = func(t *Term) {
		if settled[t] {
			return
		}
		settled[t] = true
		for _, conjunct := range bag.Holds.Conjuncts() {
			if i := slices.Index(conjunct.Args, t); conjunct.Op == OpEq && i >= 0 {
				settle(conjunct.Args[1-i])
			}
		}
	}
	Walk(func(t *Term) bool {
		if !bound(t) {
			settle(t)
		}
		return t.Op == OpAnd || t.Op == OpEq
	}, bag.Holds)
	for _, t := range bag.Identity {
		parts := []*Term{t}
		if keys := b.keysOf(t, bag.Holds); keys != nil {
			parts = keys[0]
		}
		for _, part := range parts {
			if part.numeric() && !settled[part] {
				labels = append(labels, part)
				settle(part)
			}
		}
	}
	return labels
}
