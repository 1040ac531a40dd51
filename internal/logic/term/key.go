package term

import (
	"slices"

	"qrhint/solver"
)

// Key says that a row of a table is Finder applied to the row's own key, wherever that is known.
type Key struct {
	Finder *Func
	Of     func(row *Term) (key []*Term, known *Term)
}

// pinned is the bag without variables, if keys leave each of them only one row to stand for. Every derivation
// then assigns those rows, so the bag has that one derivation or none.
func (b *Builder) pinned(bag Bag) (Bag, bool) {
	from, to, free := b.pins(bag)
	if len(free) > 0 {
		return bag, false
	}
	bag.Vars = nil
	return b.Substitute(from, to).Bag(bag), true
}

// Pinned reports whether keys leave each of the variables only one row to stand for.
func (b *Builder) Pinned(vars []*Term, holds *Term) bool {
	_, _, free := b.pins(Bag{Vars: vars, Holds: holds})
	return len(free) == 0
}

// pins lists the variables that keys leave only one row to stand for, those rows, and the other variables.
func (b *Builder) pins(bag Bag) (from, to, free []*Term) {
	conjuncts, free := bag.Holds.Conjuncts(), slices.Clone(bag.Vars)
	for i := 0; i < len(free); i++ {
		if row := b.pin(free[i], conjuncts, free); row != nil {
			row = b.Substitute(from, to).Term(row)
			from, to = append(from, free[i]), append(to, row)
			free, i = slices.Delete(free, i, i+1), -1
		}
	}
	return from, to, free
}

// pin finds the row that the conjuncts make v, in terms that mention no free variable.
func (b *Builder) pin(v *Term, conjuncts, free []*Term) *Term {
	if v.Func == nil || len(v.Func.Keys) == 0 || !slices.Contains(conjuncts, b.Apply(v.Func, v)) {
		return nil
	}
	open := Mentions(free...)
	missing := func(t *Term) bool { return t != b.True && !slices.Contains(conjuncts, t) }
	for _, key := range v.Func.Keys {
		parts, known := key.Of(v)
		values := each(parts, func(part *Term) *Term { return equated(part, conjuncts, open) })
		if !slices.Contains(values, nil) && !slices.ContainsFunc(known.Conjuncts(), missing) {
			return b.Apply(key.Finder, values...)
		}
	}
	return nil
}

// equated finds a term that is not open, fits t's sort, and is equal to t by one of the conjuncts.
func equated(t *Term, conjuncts []*Term, open func(*Term) bool) *Term {
	for _, conjunct := range conjuncts {
		if i := slices.Index(conjunct.Args, t); conjunct.Op == OpEq && i >= 0 {
			if other := conjunct.Args[1-i]; !open(other) && (other.Sort == t.Sort || other.Sort == solver.Int) {
				return other
			}
		}
	}
	return nil
}
