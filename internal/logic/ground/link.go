package ground

import (
	"slices"

	"qrhint/internal/logic/term"
)

// Link relates the derivations of two bags that agree on the mapped variables and on their values.
//
// If every derivation of each bag is linked to one of the other, and linked derivations agree on which are the
// same member, then the link is a bijection between the members that keeps their values: the bags are equal.
// That is so for any mapping, and the choice decides only whether the proof goes through.
type Link struct {
	b *term.Builder
	// X and Y are the bags over new variables, the mapped ones shared.
	X, Y term.Bag
	// ForX and ForY carry other terms of the original bags over to the new variables.
	ForX, ForY   *term.Substitution
	onlyX, onlyY []*term.Term
}

// NewLink links two bags.
func NewLink(b *term.Builder, x, y term.Bag, mapping Mapping) *Link {
	fresh := b.Renamed(slices.Concat(x.Vars, y.Vars))
	xs, ys := fresh[:len(x.Vars)], fresh[len(x.Vars):]
	for _, m := range mapping {
		ys[m[1]] = xs[m[0]]
	}
	l := &Link{b: b, ForX: b.Substitute(x.Vars, xs), ForY: b.Substitute(y.Vars, ys), onlyX: without(xs, ys), onlyY: without(ys, xs)}
	l.X, l.Y = l.ForX.Bag(x), l.ForY.Bag(y)
	return l
}

func without(vars, others []*term.Term) []*term.Term {
	return slices.DeleteFunc(slices.Clone(vars), func(v *term.Term) bool { return slices.Contains(others, v) })
}

// Total reports whether every variable is mapped.
func (l *Link) Total() bool { return len(l.onlyX)+len(l.onlyY) == 0 }

// keyed reports whether keys determine the variables that are not mapped.
func (l *Link) keyed() bool { return l.b.Pinned(l.onlyX, l.X.Holds) && l.b.Pinned(l.onlyY, l.Y.Holds) }

// Plain is the link without the values that hold a binder, and reports whether there were any.
func (l *Link) Plain() (*Link, bool) {
	plain := *l
	plain.X.Values, plain.Y.Values = nil, nil
	for i, x := range l.X.Values {
		if y := l.Y.Values[i]; !x.Binds() && !y.Binds() {
			plain.X.Values, plain.Y.Values = append(plain.X.Values, x), append(plain.Y.Values, y)
		}
	}
	return &plain, len(plain.X.Values) < len(l.X.Values)
}

// Unlinked gives the formulas for a derivation of X, and of Y, that is linked to none of the other bag.
func (l *Link) Unlinked() (x, y *term.Term) {
	b := l.b
	agree := b.AllEq(l.X.Values, l.Y.Values)
	return b.And(l.X.Holds, b.Not(b.Some(l.onlyY, b.And(l.Y.Holds, agree)))),
		b.And(l.Y.Holds, b.Not(b.Some(l.onlyX, b.And(l.X.Holds, agree))))
}

// Twice is a second pair of derivations beside a Link's own.
type Twice struct {
	// Second carries terms over to the second pair.
	Second *term.Substitution
	// Linked says that both pairs are derived and linked.
	Linked *term.Term
	// SameX and SameY say that the two derivations of that bag are the same member.
	SameX, SameY *term.Term
}

// Twice makes a second pair of derivations.
func (l *Link) Twice() Twice {
	b, vars := l.b, slices.Concat(l.X.Vars, l.onlyY)
	second := b.Substitute(vars, b.Renamed(vars))
	linked := b.And(l.X.Holds, l.Y.Holds, b.AllEq(l.X.Values, l.Y.Values))
	return Twice{
		Second: second,
		Linked: b.And(linked, second.Term(linked)),
		SameX:  b.AllEq(l.X.Identity, second.Terms(l.X.Identity)),
		SameY:  b.AllEq(l.Y.Identity, second.Terms(l.Y.Identity)),
	}
}

// ByIdentity adds each bag's identity to its values, so that a link pairs members with equal identities. It
// reports false if the identities cannot be equal.
func ByIdentity(b *term.Builder, x, y term.Bag) (term.Bag, term.Bag, bool) {
	x.Values, y.Values = slices.Concat(x.Values, x.Identity), slices.Concat(y.Values, y.Identity)
	return x, y, b.AllEq(x.Identity, y.Identity) != b.False
}
