package repair

import "slices"

// costSurprise is added to each enumerated edit: it ignores how Target is built, so it must be clearly
// cheaper to be the better explanation.
const costSurprise = 15

// slot is a place where one edit can go: over the node if op is Atom, and else beside it, joined by op.
type slot struct {
	at      place
	index   int // of the node in the layout
	op      Op
	choices []choice // made on demand
}

type choice struct {
	edit    Edit
	meaning *prop
	cost    int
}

// hole is a slot, with the value that it is being tried at.
type hole struct {
	*slot
	value column
}

// enumerator tries sets of slots in one shape. CreateBounds on the models' bits rejects nearly all of
// them, and only a choice of edits that fits every model goes to the solver.
type enumerator struct {
	*search
	shape    *shape
	tree     *layout
	meanings []*prop // of each node
	ends     []int   // the index of each node's last descendant
}

// enumerate looks for a repair of the shape, with count more edits, that is cheaper than the best.
func (s *search) enumerate(sh *shape, count int) {
	e := enumerator{search: s, shape: sh, tree: newLayout(sh.root)}
	var slots []*slot
	for i, at := range e.tree.nodes {
		e.meanings = append(e.meanings, s.view(at).prop)
		e.ends = append(e.ends, e.tree.extents[at.node].last)
		for _, op := range e.operatorsAt(at) {
			if _, ok := sh.original(Edit{Kind: kindOfSlot(op), Site: at.node}); ok {
				slots = append(slots, &slot{at: at, index: i, op: op})
			}
		}
	}
	s.work -= 2 * len(e.tree.nodes)
	e.pick(slots, make([]hole, 0, count))
}

func kindOfSlot(op Op) EditKind {
	if op == Atom {
		return Replace
	}
	return Add
}

func (e *enumerator) operatorsAt(at place) []Op {
	parent := e.tree.parents[at.node]
	switch {
	case parent == nil:
		return []Op{And}
	case wordless(at.node) && at.node.Op != Atom:
		return nil
	case parent.Op == Not:
		return []Op{Atom, And, Or}
	}
	// An Add with the parent's operator belongs to the parent.
	return []Op{Atom, parent.Op.under(at.negated).dual()}
}

// pick fills the holes, up to their capacity, with each set of slots in turn.
func (e *enumerator) pick(slots []*slot, holes []hole) {
	if len(holes) == cap(holes) {
		e.fill(holes, nil, e.cost(e.shape.reshapes...))
		return
	}
	for i, next := range slots {
		if e.outOfBudget() || e.spent() {
			return
		}
		covered := slices.ContainsFunc(holes, func(h hole) bool { return h.op == Atom && next.index <= e.ends[h.index] })
		if !covered {
			e.pick(slots[i+1:], append(holes, hole{slot: next}))
		}
	}
}

// fill tries each choice for the first hole that has no edit yet.
func (e *enumerator) fill(holes []hole, chosen []choice, cost int) {
	if !e.viable(holes, chosen) {
		return
	}
	if len(chosen) == len(holes) {
		var edits []Edit
		for _, c := range chosen {
			edits = append(edits, c.edit)
		}
		if surprise := costSurprise * len(edits); e.price(e.shape, edits)+surprise < e.best.cost && e.repairs(e.shape, edits) {
			e.offer(e.shape, edits, surprise)
		}
		return
	}
	later := (len(holes) - len(chosen) - 1) * (costSlip + costSurprise)
	for _, c := range e.choicesAt(holes[len(chosen)].slot) {
		if cost+c.cost+later >= e.best.cost || e.outOfBudget() {
			continue
		}
		before := len(e.models)
		e.fill(holes, append(chosen, c), cost+c.cost)
		if len(e.models) > before && !e.viable(holes, chosen) {
			return
		}
	}
}

// viable reports whether Target lies, on every model, within the bounds that the open holes allow.
func (e *enumerator) viable(holes []hole, chosen []choice) bool {
	e.work--
	bound := func(open column) column {
		for i := range holes {
			holes[i].value = open
			if i < len(chosen) {
				holes[i].value = e.truth(chosen[i].meaning)
			}
		}
		return e.value(0, holes)
	}
	target := e.truth(e.target.prop)
	return e.within(target, bound(allOnes)) && e.within(bound(column{}), target)
}

func (e *enumerator) value(index int, holes []hole) column {
	below := false
	for _, h := range holes {
		below = below || index < h.index && h.index <= e.ends[index]
	}
	at := e.tree.nodes[index]
	var value column
	switch {
	case !below:
		value = e.truth(e.meanings[index])
	case at.node.Op == Not:
		value = e.value(index+1, holes)
	default:
		op := at.node.Op.under(at.negated)
		value = neutralColumn(op)
		for arg := index + 1; arg <= e.ends[index]; arg = e.ends[arg] + 1 {
			value = value.join(op, e.value(arg, holes))
		}
	}
	for _, h := range holes {
		switch {
		case h.index != index:
		case h.op == Atom:
			value = h.value
		default:
			value = value.join(h.op, h.value)
		}
	}
	return value
}

func (e *enumerator) choicesAt(sl *slot) []choice {
	if sl.choices != nil {
		return sl.choices
	}
	site, negated := sl.at.node, sl.at.negated
	allow := func(edit Edit, meaning *prop) {
		sl.choices = append(sl.choices, choice{edit, meaning, e.cost(edit) + costSurprise})
	}
	if sl.op == Atom {
		for _, near := range site.Near {
			allow(Edit{Kind: Replace, Site: site, Fix: near}, e.meaning(near, negated))
		}
		allow(Edit{Kind: Negate, Site: site}, e.meaning(site, !negated))
		if parent := e.tree.parents[site]; parent.Op == And || len(parent.Args) > 1 {
			allow(Edit{Kind: Drop, Site: site}, e.neutral(parent.Op.under(negated)))
		}
	}
	e.target.walk(func(t *part) {
		switch {
		case sl.op == Atom && t.op == Atom && !e.unrelated(e.view(sl.at), t):
			allow(Edit{Kind: Replace, Site: site, Fix: t.spelled(negated)}, t.prop)
		case sl.op != Atom && t.op != sl.op && t.atoms > 0: // under its own operator a group is several Adds
			allow(addition(sl.at, sl.op, t), t.prop)
		}
	})
	e.work -= len(sl.choices)
	return sl.choices
}
