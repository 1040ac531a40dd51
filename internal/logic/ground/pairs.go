package ground

import (
	"cmp"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/solver"
)

// maxComparedNodes bounds the quadratic search for pairs.
const maxComparedNodes = 200

// pair is two binders that may have the same value.
type pair struct {
	x, y    *node
	promise float64
}

// Relate states, for the likeliest pairs of binders not yet related, that they differ only if their bags do.
// It reports whether there were any.
func (th *Theory) Relate(budget Budget) bool {
	th.explain()
	for ; th.compared < min(len(th.nodes), maxComparedNodes); th.compared++ {
		y := th.nodes[th.compared]
		if th.b.Deep && y.app.Func.Binder == term.Total {
			th.Assume(th.emptyTotal(y))
		}
		for _, x := range th.nodes[:th.compared] {
			if relatable(x, y, budget) {
				th.pairs = append(th.pairs, pair{x, y, th.promise(x, y)})
			}
		}
	}
	slices.SortStableFunc(th.pairs, func(p, q pair) int { return cmp.Compare(q.promise, p.promise) })
	related := 0
	for ; len(th.pairs) > 0 && related < budget.Pairs && th.Size() < budget.Terms; related++ {
		p := th.pairs[0]
		th.pairs = th.pairs[1:]
		th.Assume(th.extensionality(p.x, p.y))
	}
	return related > 0
}

// emptyTotal says that a total of no members is zero, if their count is at hand.
func (th *Theory) emptyTotal(total *node) *term.Term {
	b, count := th.b, th.b.Count(th.open(total))
	if _, known := th.lowered[count]; !known {
		return b.True
	}
	return b.Or(b.Lt(b.Zero, count), b.Eq(total.app, b.Zero))
}

// Uneven reports whether two binders of one kind range over different tables, which only a Wide budget can relate.
func (th *Theory) Uneven() bool {
	first := map[term.Binder]*term.Func{}
	return slices.ContainsFunc(th.nodes, func(n *node) bool {
		f := n.app.Func
		first[f.Binder] = cmp.Or(first[f.Binder], f)
		return !SameRanges(first[f.Binder].Ranges(), f.Ranges())
	})
}

func additive(n *node) bool {
	return n.app.Func.Binder == term.Count || n.app.Func.Binder == term.Total
}

func relatable(x, y *node, budget Budget) bool {
	f, g := x.app.Func, y.app.Func
	switch common := x.origin & y.origin; {
	case f == g || f.Sides == term.Auxiliary || g.Sides == term.Auxiliary:
		return false
	case common != x.origin && common != y.origin:
		return false
	case oneSided(f, g) && (!budget.Wide || f.Binder != term.Count || g.Binder != term.Count):
		return false
	case additive(x) && additive(y) && budget.Wide:
		return true
	}
	return f.Binder == g.Binder && f.Name == g.Name && (f.Result == g.Result || f.Binder != term.Opaque) &&
		SameRanges(f.Ranges(), g.Ranges())
}

// oneSided reports whether relating two binders would say nothing about the other party.
func oneSided(f, g *term.Func) bool {
	sides := (f.Sides | g.Sides) &^ term.Auxiliary
	return sides == term.Left || sides == term.Right
}

func (th *Theory) promise(x, y *node) float64 {
	f, g := x.app.Func, y.app.Func
	promise := similarity(th.traits(x), th.traits(y))
	for _, good := range []bool{x.origin == y.origin, f.Binder == g.Binder, !oneSided(f, g) || rivals(x, y), f.Sides&g.Sides&^term.Auxiliary == 0} {
		if good {
			promise++
		}
	}
	return promise
}

func (th *Theory) traits(n *node) map[uint64]bool {
	if n.traits == nil {
		bag := th.open(n)
		n.traits = term.Traits(bag, bag.Vars...)
	}
	return n.traits
}

// extensionality says what derivations there must be if two binders have different values. The derivations
// are new variables, so they can be taken to be the ones that show the difference.
func (th *Theory) extensionality(x, y *node) *term.Term {
	b, xs, ys := th.b, th.open(x), th.open(y)
	if rivals(x, y) {
		if fact, ok := th.containment(x, y); ok {
			return fact
		}
	}
	counts := x.app.Func.Binder == term.Count && y.app.Func.Binder == term.Count
	if additive(x) && !counts {
		xs, ys = th.weighted(xs), th.weighted(ys)
	}
	link := NewLink(b, xs, ys, Mappings(xs, ys, 1)[0])
	if additive(x) && !link.keyed() && !slices.ContainsFunc(slices.Concat(xs.Identity, ys.Identity), isRow) {
		if p, q, ok := ByIdentity(b, xs, ys); ok {
			link = NewLink(b, p, q, nil)
		}
	}
	onlyX, onlyY := link.Unlinked()
	switch x.app.Func.Binder {
	case term.Some:
		return b.And(b.Or(b.Not(x.app), y.app, onlyX), b.Or(b.Not(y.app), x.app, onlyY))
	case term.Least:
		return b.Or(b.Eq(x.app, y.app), onlyX, onlyY)
	}
	twice := link.Twice()
	if !counts {
		return b.Or(b.Eq(x.app, y.app), onlyX, onlyY, b.And(twice.Linked, b.Not(b.Eq(twice.SameX, twice.SameY))))
	}
	// A bag is no larger than another if the link takes its members to distinct members.
	return b.And(
		b.Or(b.Le(x.app, y.app), onlyX, b.And(twice.Linked, b.Not(twice.SameX), twice.SameY)),
		b.Or(b.Le(y.app, x.app), onlyY, b.And(twice.Linked, b.Not(twice.SameY), twice.SameX)))
}

func isRow(t *term.Term) bool { return t.Sort == solver.Object }

// weighted is the bag of a count or a total with each member's weight, and without the members of none.
func (th *Theory) weighted(bag term.Bag) term.Bag {
	if len(bag.Values) == 0 {
		bag.Values = []*term.Term{th.b.One}
	}
	bag.Holds = th.b.And(bag.Holds, th.b.Not(th.b.Eq(bag.Values[0], th.b.Zero)))
	return bag
}
