package ground

import (
	"slices"

	"qrhint/internal/logic/term"
)

// maxRelatedByLaw bounds the earlier applications against which a Func.Law is stated of a new one.
const maxRelatedByLaw = 6

// legislate states a function's law between an application and those before it.
func (th *Theory) legislate(app *term.Term) {
	if app.Func.Law == nil {
		return
	}
	apps := th.apps[app.Func]
	for _, other := range apps[:min(slices.Index(apps, app), maxRelatedByLaw)] {
		th.Assume(app.Func.Law(app, other))
		th.Assume(app.Func.Law(other, app))
	}
}

// rivals reports whether a query compares two counts with each other.
func rivals(x, y *node) bool {
	return slices.Contains(x.app.Func.Rivals, y.app.Func) || slices.Contains(y.app.Func.Rivals, x.app.Func)
}

// containment says that if labels take the members of one count to distinct members of another, then the first is no
// larger, and is smaller if a member of the other is left over. Labels follow from identities, so a derivation that is
// left over stands for a whole member. This is why counting can stand for "all of".
func (th *Theory) containment(x, y *node) (*term.Term, bool) {
	b, xs, ys := th.b, th.open(x), th.open(y)
	xs.Values, ys.Values = b.Labels(xs), b.Labels(ys)
	if len(xs.Values) == 0 || len(xs.Values) != len(ys.Values) {
		return nil, false
	}
	// Both may need a witness at once, so each has a link of its own.
	within := func(small, large *term.Term, link *Link) *term.Term {
		stray, spare := link.Unlinked()
		twice := link.Twice()
		return b.Or(stray, b.And(twice.Linked, b.Not(twice.SameX), twice.SameY),
			b.Lt(small, large), b.And(b.Eq(small, large), b.Not(b.Some(link.Y.Vars, spare))))
	}
	return b.And(within(x.app, y.app, NewLink(b, xs, ys, nil)), within(y.app, x.app, NewLink(b, ys, xs, nil))), true
}
