package ground

import (
	"slices"

	"qrhint/internal/logic/term"
)

// Of a function with a Law, these bound the earlier applications against which a new one is held, and those that are
// chased, since each row that a chase brings in is held against the others too.
const (
	maxRelatedByLaw = 6
	maxChasedByLaw  = 3
)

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

// containment compares two counts whose members are each known by a label. If no label of one is missing from the other,
// it is no larger, and it is smaller if the other has one more. This is why counting can stand for "all of".
func (th *Theory) containment(x, y *node) (*term.Term, bool) {
	b, xs, ys := th.b, th.open(x), th.open(y)
	xs.Values, ys.Values = b.Labels(xs), b.Labels(ys)
	if len(xs.Values) == 0 || len(xs.Values) != len(ys.Values) || !b.Decide(xs, xs.Values, xs.Identity) || !b.Decide(ys, ys.Values, ys.Identity) {
		return nil, false
	}
	link := NewLink(b, xs, ys, nil)
	onlyX, onlyY := link.Unlinked()
	moreX, moreY := b.Some(link.X.Vars, onlyX), b.Some(link.Y.Vars, onlyY)
	return b.And(
		b.Or(moreX, b.Ite(moreY, b.Lt(x.app, y.app), b.Eq(x.app, y.app))),
		b.Or(moreY, b.Not(moreX), b.Lt(y.app, x.app))), true
}
