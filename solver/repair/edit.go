package repair

import (
	"cmp"
	"slices"
)

// combine joins formulas under a new node, unless there is only one.
func combine(op Op, args []*Formula) *Formula {
	if len(args) == 1 {
		return args[0]
	}
	return &Formula{Op: op, Args: args}
}

func negation(f *Formula) *Formula {
	if f.Op == Not {
		return f.Args[0]
	}
	return &Formula{Op: Not, Args: []*Formula{f}}
}

// edited is what the place means after edits of the kinds Replace, Add, Drop and Negate. It is nil if
// all of it is dropped.
func (ps *props) edited(at place, edits []Edit) *prop {
	f := at.node
	var p *prop
	switch i := slices.IndexFunc(edits, func(e Edit) bool { return e.Site == f && e.Kind != Add }); {
	case i >= 0 && edits[i].Kind == Drop:
	case i >= 0 && edits[i].Kind == Negate:
		p = ps.meaning(f, !at.negated)
	case i >= 0:
		p = ps.meaning(edits[i].Fix, at.negated)
	case f.Op == Not:
		p = ps.edited(place{f.Args[0], !at.negated}, edits)
	case len(f.Args) == 0:
		p = ps.meaning(f, at.negated)
	default:
		args := make([]*prop, 0, len(f.Args))
		for _, arg := range f.Args {
			if meaning := ps.edited(place{arg, at.negated}, edits); meaning != nil {
				args = append(args, meaning)
			}
		}
		if len(args) > 0 {
			p = ps.join(f.Op.under(at.negated), args...)
		}
	}
	for _, e := range edits {
		if e.Site == f && e.Kind == Add {
			op := e.Op.under(at.negated)
			p = ps.join(op, cmp.Or(p, ps.neutral(op)), ps.meaning(e.Fix, at.negated))
		}
	}
	return p
}

// extent is a range of nodes, numbered in the order of the text.
type extent struct{ first, last int }

func (a extent) overlaps(b extent) bool { return a.first <= b.last && b.first <= a.last }
func (a extent) contains(b extent) bool { return a.first <= b.first && b.last <= a.last }

// layout says where each node of a formula stands.
type layout struct {
	nodes   []place // in the order of the text
	extents map[*Formula]extent
	parents map[*Formula]*Formula
}

func newLayout(root *Formula) *layout {
	l := &layout{extents: map[*Formula]extent{}, parents: map[*Formula]*Formula{}}
	l.enter(place{node: root})
	return l
}

func (l *layout) enter(at place) {
	first := len(l.nodes)
	l.nodes = append(l.nodes, at)
	for _, arg := range at.node.Args {
		l.parents[arg] = at.node
		l.enter(place{arg, at.negated != (at.node.Op == Not)})
	}
	l.extents[at.node] = extent{first, len(l.nodes) - 1}
}

func (l *layout) extentOf(e Edit) extent {
	return extent{l.extents[e.Site].first, l.extents[cmp.Or(e.Last, e.Site)].last}
}

// clash reports whether two edits may not stand in one repair.
func (l *layout) clash(a, b Edit) bool {
	x, y := l.extentOf(a), l.extentOf(b)
	if a.Kind == Swap && b.Kind == Swap && a.Last != nil && b.Last != nil && (a.Last == b.Site || b.Last == a.Site) {
		return false // the words on either side of one operand
	}
	return x.overlaps(y) && (a.Kind != Add || !x.contains(y)) && (b.Kind != Add || !y.contains(x))
}

// tidy drops a group in place of all its members, unless it is a clause, and puts the edits in the order
// in which their sites end. So an Add follows whatever its site contains.
func (l *layout) tidy(edits []Edit) []Edit {
	dropped := func(f *Formula) bool { return slices.Contains(edits, Edit{Kind: Drop, Site: f}) }
	for _, at := range slices.Backward(l.nodes) {
		f, parent := at.node, l.parents[at.node]
		clause := f.Op == And && (parent == nil || parent.Joined)
		if clause || len(f.Args) == 0 || slices.ContainsFunc(f.Args, func(arg *Formula) bool { return !dropped(arg) }) {
			continue
		}
		edits = slices.DeleteFunc(edits, func(e Edit) bool { return e.Kind == Drop && l.parents[e.Site] == f })
		edits = append(edits, Edit{Kind: Drop, Site: f})
	}
	slices.SortStableFunc(edits, func(a, b Edit) int {
		x, y := l.extentOf(a), l.extentOf(b)
		return cmp.Or(cmp.Compare(x.last, y.last), cmp.Compare(y.first, x.first))
	})
	return edits
}
