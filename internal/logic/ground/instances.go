package ground

import (
	"cmp"
	"slices"
	"strconv"

	"qrhint/internal/logic/term"
	"qrhint/solver"
)

// Budget bounds one round of adding facts. It counts work, never time.
type Budget struct {
	Pairs     int // of binders related
	Instances int // of one binder
	Terms     int // given to the solver in all rounds together
	// Wide also relates bags over different tables, tells one member from two, and follows Func.Chase.
	Wide bool
}

// node is an application of a binder.
type node struct {
	app    *term.Term
	origin uint64    // the batches of the variables in app, as a Bloom filter
	bag    *term.Bag // over variables of its own, which stand for a member if there is one
	// above and below say, of a total, that some member weighs more than zero, and that some member weighs less.
	above, below *term.Term
	traits       map[uint64]bool
	witnessed    bool
	tried        map[string]bool // the instances made
}

func (th *Theory) addNode(app *term.Term) {
	n := &node{app: app, tried: map[string]bool{}}
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.OpVar {
			n.origin |= 1 << (t.Batch % 64)
		}
		return true
	}, app)
	th.nodes = append(th.nodes, n)
}

func (th *Theory) open(n *node) term.Bag {
	if n.bag == nil {
		bag := th.b.Open(n.app)
		n.bag = &bag
	}
	return *n.bag
}

// Instantiate gives each new binder a member, and applies every binder to the rows known by then. It reports
// whether that added anything.
func (th *Theory) Instantiate(budget Budget) bool {
	th.explain()
	before := len(th.stated)
	for _, n := range th.nodes {
		if !n.witnessed && th.Size() < budget.Terms {
			n.witnessed = true
			th.Assume(th.witness(n, budget))
		}
	}
	if budget.Wide && len(th.nodes) > 0 && th.Size() < budget.Terms {
		th.chase()
	}
	// The binders take turns, so that a spent budget leaves each with its likeliest instances.
	nodes := slices.DeleteFunc(slices.Clone(th.nodes), func(n *node) bool { return !n.witnessed || n.app.Func.Binder == term.Opaque })
	queues := make([][][]*term.Term, len(nodes))
	for i, n := range nodes {
		if n.app.Func.Binder != term.Total || n.above != nil {
			queues[i] = th.assignments(n, budget.Instances)
		}
	}
	for turn := range budget.Instances {
		for i, n := range nodes {
			if turn < len(queues[i]) && th.Size() < budget.Terms {
				n.tried[spell(queues[i][turn])] = true
				th.Assume(th.instance(n, th.b.At(n.app, queues[i][turn]), budget))
			}
		}
	}
	return len(th.stated) > before
}

// witness says that the node's own variables derive a member that accounts for its value.
func (th *Theory) witness(n *node, budget Budget) *term.Term {
	b, app := th.b, n.app
	if app.Func.Binder == term.Opaque || app.Func.Binder == term.Total && !budget.Wide {
		return b.True
	}
	bag := th.open(n)
	n.tried[spell(bag.Vars)] = app.Func.Binder == term.Some
	switch app.Func.Binder {
	case term.Some:
		return b.Implies(app, bag.Holds)
	case term.Least:
		return b.Implies(b.Some(bag.Vars, bag.Holds), b.And(bag.Holds, b.Eq(app, bag.Values[0])))
	case term.Total:
		other := b.Open(app)
		n.above, n.below = b.And(bag.Holds, b.Lt(b.Zero, bag.Values[0])), b.And(other.Holds, b.Lt(other.Values[0], b.Zero))
		return n.bounded(b, b.Zero)
	}
	fact := b.And(b.Le(b.Zero, app), b.Implies(b.Le(b.One, app), bag.Holds))
	if budget.Wide {
		other := b.Open(app)
		fact = b.And(fact, b.Implies(b.Lt(b.One, app), b.And(other.Holds, b.Not(b.AllEq(bag.Identity, other.Identity)))))
	}
	return fact
}

// bounded says that a total exceeds a part of itself only if a member is positive, and falls short of it only if one
// is negative.
func (n *node) bounded(b *term.Builder, part *term.Term) *term.Term {
	return b.And(b.Or(b.Le(n.app, part), n.above), b.Or(b.Le(part, n.app), n.below))
}

// instance says what follows for the node if the given derivation holds.
func (th *Theory) instance(n *node, at term.Bag, budget Budget) *term.Term {
	b, app := th.b, n.app
	switch app.Func.Binder {
	case term.Some:
		return b.Implies(at.Holds, app)
	case term.Least:
		own := th.open(n)
		return b.Implies(at.Holds, b.And(b.Le(app, at.Values[0]), own.Holds, b.Eq(app, own.Values[0])))
	case term.Total:
		return b.Implies(at.Holds, n.bounded(b, at.Values[0]))
	}
	follows := b.Le(b.One, app)
	if budget.Wide {
		follows = b.And(follows, b.Or(b.AllEq(at.Identity, th.open(n).Identity), b.Lt(b.One, app)))
	}
	return b.Implies(at.Holds, follows)
}

func spell(terms []*term.Term) string {
	var text []byte
	for _, t := range terms {
		text = strconv.AppendInt(append(text, ' '), int64(t.ID()), 36)
	}
	return string(text)
}

// assignments lists up to limit new ways to give known rows to the node's variables. Rows that were made
// together tend to belong together, so it prefers to draw on few batches.
func (th *Theory) assignments(n *node, limit int) [][]*term.Term {
	type partial struct {
		rows []*term.Term
		cost int
	}
	bag := th.open(n)
	if len(bag.Vars) > maxVariables {
		return nil
	}
	beam := []partial{{}}
	for _, v := range bag.Vars {
		var extended []partial
		choices := th.choices(v, bag.Holds)
		for _, p := range beam {
			for _, row := range choices {
				cost := p.cost
				switch {
				case row.Sort != solver.Object || row == th.b.Nowhere:
				case slices.Contains(p.rows, row):
					cost++
				case !slices.ContainsFunc(p.rows, func(r *term.Term) bool { return r.Batch == row.Batch }):
					cost += 2
				}
				if row.Batch == v.Batch && n.app.Func.Binder == term.Some {
					cost += 2
				}
				extended = append(extended, partial{append(slices.Clip(p.rows), row), cost})
			}
		}
		slices.SortStableFunc(extended, func(p, q partial) int { return cmp.Compare(p.cost, q.cost) })
		beam = extended[:min(len(extended), 2*limit+len(n.tried))]
	}
	var fresh [][]*term.Term
	for _, p := range beam {
		if len(fresh) < limit && !n.tried[spell(p.rows)] {
			fresh = append(fresh, p.rows)
		}
	}
	return fresh
}

// choices lists what a variable may stand for in an instance.
func (th *Theory) choices(v, holds *term.Term) []*term.Term {
	if v.Sort == solver.Bool {
		return []*term.Term{th.b.False, th.b.True}
	}
	required := slices.ContainsFunc(holds.Conjuncts(), func(t *term.Term) bool {
		return t.Op == term.OpApply && t.Func == v.Func && t.Args[len(t.Args)-1] == v
	})
	if required {
		return th.rows[v.Func]
	}
	return append([]*term.Term{th.b.Nowhere}, th.rows[v.Func]...)
}
