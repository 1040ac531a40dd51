package logic

import (
	"context"
	"slices"

	"qrhint/internal/logic/ground"
	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// Effort says how hard Compare tries.
type Effort uint8

// The efforts.
const (
	// Quick pairs each table of one query with one of the other.
	Quick Effort = iota
	// Thorough also proves queries over different tables, and sketches a row for each query.
	Thorough
)

// Outcome is the result of Compare. The lack of a proof says nothing about the queries.
type Outcome struct {
	Proved bool
	// Sketches suggests databases on which the queries may differ, when there is no proof.
	Sketches []query.Sketch
}

// Compare tries to prove that the learner's query is right on every database of the schema: that it gives the
// target's rows, in an order that the target allows, and fails only where the target may. docs/proofs.md lists what
// a proof assumes. The caller releases z.
func Compare(ctx context.Context, z *solver.Context, schema *query.Schema, target, learner *query.Query, effort Effort) Outcome {
	p := newProver(ctx, z, schema, plans[effort])
	if p.proveInAnyOrder(target, learner, plans[effort]) {
		return Outcome{Proved: true}
	}
	return Outcome{Sketches: p.sketches}
}

// Proves is Compare for a caller who has no use for sketches, and spends nothing on them.
func Proves(ctx context.Context, z *solver.Context, schema *query.Schema, target, learner *query.Query, effort Effort) bool {
	plan := plans[effort]
	plan.sketches = 0
	return newProver(ctx, z, schema, plan).proveInAnyOrder(target, learner, plan)
}

func (p *prover) prove(target, learner *query.Query) (proved bool) {
	return p.ctx.Err() == nil && p.Try(func() {
		if p.Deep {
			p.queries = []*query.Query{target, learner}
		}
		want, wantEffects := p.statement(target, term.Left)
		got, gotEffects := p.statement(learner, term.Right)
		p.Side = term.Auxiliary
		pairRivals(wantEffects, gotEffects)

		// A real is shown with fewer digits than the same number of any other type. NULL is shown alike in all.
		matching := slices.EqualFunc(want.columns, got.columns, func(x, y value) bool {
			return p.sameFamily(x.typ, y.typ) && single(x.typ) == single(y.typ) || x.null == p.True || y.null == p.True
		})
		swaying := func(e effects) []*term.Func {
			return e.presorted[:min(len(e.presorted), max(wantEffects.swaying, gotEffects.swaying))]
		}
		matching = matching && slices.Equal(swaying(wantEffects), swaying(gotEffects))
		chancy := wantEffects.randomCalls+gotEffects.randomCalls > 0 || wantEffects.literalOnly || gotEffects.literalOnly
		if p.schema.Dialect.Affinities {
			matching = matching && followsCollations(target) && followsCollations(learner)
		}
		proved = matching && (p.identical(want, got) || !chancy && p.equivalent(want, got)) &&
			p.refute(p.And(got.fails, p.Not(want.fails)))
		if !proved && (p.thorough() || len(p.sketches) == 0) {
			p.illustrate(want)
			p.illustrate(got)
		}
	}) && proved
}

func (tr *translator) statement(q *query.Query, side term.Side) (relation, effects) {
	tr.Side, tr.effects = side, effects{}
	if tr.Deep {
		tr.earlyCuts = earlyCuts(q)
	}
	r := tr.stored(tr.newFrame(nil, nil).relation(q))
	if tr.alwaysFails {
		r.fails = tr.True
	}
	return r, tr.effects
}

// identical reports whether two relations are one term, but for the names of their variables.
func (p *prover) identical(x, y relation) bool {
	closed := func(r relation) *term.Term {
		return p.Opaque("query", solver.Object, r.bag(slices.Concat(p.exactly(r.columns...), r.order)...))
	}
	return closed(x) == closed(y)
}

// ordering is what a proof must show about the order of rows.
type ordering struct {
	want, got []*term.Term
	// mutual demands the same order. Otherwise the learner may break the target's ties.
	mutual bool
}

func (p *prover) equivalent(want, got relation) bool {
	if want.whole != nil && got.whole != nil && slices.Equal(want.cut, got.cut) {
		// Equal bags in the same order can be cut in the same ways.
		order := ordering{want.whole.order, got.whole.order, true}
		if p.equalBags(p.result(*want.whole), p.result(*got.whole), order) {
			return true
		}
		// Only a first row that is described by its value may still be equal.
		if len(want.vars)+len(got.vars) > 0 {
			return false
		}
	}
	order := ordering{want: want.order}
	if want.order != nil {
		order.got = got.order
	}
	x, y := p.result(want), p.result(got)
	return want.order == nil && p.equalBranches(x, y) || p.equalByKey(x, y, order) || p.equalBags(x, y, order)
}

func (p *prover) result(r relation) term.Bag { return r.bag(p.exactly(r.columns...)...) }

// equalBranches pairs off the branches of UNION ALL, in any order.
func (p *prover) equalBranches(x, y term.Bag) bool {
	xs, ys := p.Branches(x), p.Branches(y)
	if len(xs) == 1 && len(ys) == 2 {
		xs = p.matchedAndPadded(x)
	} else if len(xs) == 2 && len(ys) == 1 {
		ys = p.matchedAndPadded(y)
	}
	if len(xs) < 2 || len(xs) != len(ys) {
		return false
	}
	for _, branch := range xs {
		i := slices.IndexFunc(ys, func(other term.Bag) bool { return p.equalBags(branch, other, ordering{}) })
		if i < 0 {
			return false
		}
		ys = slices.Delete(ys, i, i+1)
	}
	return true
}

// equalBags tries the likeliest links between two bags.
func (p *prover) equalBags(x, y term.Bag, order ordering) bool {
	const tried = 6
	mappings := ground.Mappings(x, y, tried)
	if ground.SameRanges(x.Vars, y.Vars) {
		for _, mapping := range mappings {
			if p.linked(ground.NewLink(p.Builder, x, y, mapping), order) {
				return true
			}
		}
		if unmerged(x) && unmerged(y) {
			return false
		}
	} else if !p.thorough() {
		return p.linked(ground.NewLink(p.Builder, x, y, mappings[0]), order)
	}
	if !p.thorough() {
		return false
	}
	for _, mapping := range looser(x, y, mappings) {
		if p.linked(ground.NewLink(p.Builder, x, y, mapping), order) {
			return true
		}
	}
	x, y, ok := ground.ByIdentity(p.Builder, x, y)
	return ok && p.linked(ground.NewLink(p.Builder, x, y, nil), order)
}

// unmerged reports whether each combination of rows is a member of its own. Between such bags over the same
// tables, a looser link than a mapping of all rows is hardly ever a bijection.
func unmerged(bag term.Bag) bool { return slices.Equal(bag.Identity, bag.Vars) }

// looser lists mappings that leave some variables free: the largest ones, then those that keep only the rows
// that tell members apart in one of the bags, then the empty one.
func looser(x, y term.Bag, largest []ground.Mapping) []ground.Mapping {
	var all []ground.Mapping
	add := func(mapping ground.Mapping) {
		whole := len(mapping) == len(x.Vars) && len(mapping) == len(y.Vars)
		if !whole && !slices.ContainsFunc(all, func(old ground.Mapping) bool { return slices.Equal(old, mapping) }) {
			all = append(all, mapping)
		}
	}
	keeping := func(mapping ground.Mapping, keep func(v, w *term.Term) bool) ground.Mapping {
		return slices.DeleteFunc(slices.Clone(mapping), func(m [2]int) bool {
			return x.Vars[m[0]].Sort != solver.Object || !keep(x.Vars[m[0]], y.Vars[m[1]])
		})
	}
	for _, mapping := range largest[:min(len(largest), 2)] {
		add(keeping(mapping, func(_, _ *term.Term) bool { return true }))
		add(keeping(mapping, func(v, w *term.Term) bool { return slices.Contains(x.Identity, v) || slices.Contains(y.Identity, w) }))
	}
	add(nil)
	return all
}

// linked proves that a link is a bijection that keeps values and order.
func (p *prover) linked(link *ground.Link, order ordering) bool {
	// Most wrong queries, and most wrong links, fail on the plain values, where the check is small.
	if plain, fewer := link.Plain(); fewer && !p.covered(plain) || !p.covered(link) {
		return false
	}
	return p.oneToOne(link, order)
}

// oneToOne proves that linked derivations agree on which are one member, and on their order.
func (p *prover) oneToOne(link *ground.Link, order ordering) bool {
	twice := link.Twice()
	want, got := link.ForX.Terms(order.want), link.ForY.Terms(order.got)
	wanted, kept := p.before(want, twice.Second.Terms(want)), p.before(got, twice.Second.Terms(got))
	disorder := p.And(wanted, p.Not(kept))
	if order.mutual || wanted == kept {
		disorder = p.Not(p.Eq(wanted, kept))
	}
	return p.refute(p.And(twice.Linked, p.Or(p.Not(p.Eq(twice.SameX, twice.SameY)), disorder)))
}

// covered proves that each derivation of either bag is linked to one of the other.
func (p *prover) covered(link *ground.Link) bool {
	onlyX, onlyY := link.Unlinked()
	if link.Total() {
		return p.refute(p.Or(onlyX, onlyY))
	}
	return p.refute(onlyX) && p.refute(onlyY)
}
