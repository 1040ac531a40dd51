// Package logic gives SQL its meaning in logic, and proves queries equivalent.
//
// A query becomes a bag of package term: one generic row, the condition under which it is derived, and the terms
// that tell its rows apart. Package ground replaces the binders of subqueries and aggregates by facts for the
// solver. World offers those terms to the tutor's stages, and Compare proves two whole queries equal.
package logic

import (
	"qrhint/internal/logic/ground"
	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/solver"
)

// World holds generic rows of one unknown database.
type World struct {
	z      *solver.Context
	tr     *translator
	theory *ground.Theory
	facts  []solver.Term
}

// NewWorld makes a world without rows. It lives until z's next Release.
func NewWorld(z *solver.Context, schema *query.Schema) *World {
	tr := newTranslator(schema)
	return &World{z: z, tr: tr, theory: ground.New(tr.Builder, z)}
}

// Env is one generic row of a block's FROM.
type Env struct {
	world *World
	frame *frame
}

// Enter makes a new row of sel's FROM, within the row of an enclosing block if outer is not nil. The block may be
// put together from the nodes of several trees.
func (w *World) Enter(sel *query.Select, outer *Env) *Env {
	var around *frame
	if outer != nil {
		around = outer.frame
	}
	env := &Env{world: w}
	w.tr.Try(func() {
		w.tr.NewBatch()
		env.frame = w.tr.enter(sel, around)
		env.frame.entered = true
		env.frame.maskKeys()
	})
	return env
}

// lower gives a formula to the solver. Of one that is too large to make, nothing is known.
func (w *World) lower(formula func() *term.Term) (lowered solver.Term) {
	if !w.tr.Try(func() { lowered = w.theory.Lower(formula()) }) {
		return w.z.Var(solver.Bool)
	}
	return lowered
}

// Row says that the row exists: its parts are in their tables, and each join's condition holds or its row is
// padded. It says nothing of WHERE, nor of the enclosing row.
func (e *Env) Row() solver.Term {
	return e.world.lower(func() *term.Term { return e.frame.from.holds })
}

// True says that a condition is true at the row.
//
// An aggregate that belongs to no block around it ranges over the row's group: the rows of the entered block that
// pass its WHERE and agree with this one on its GROUP BY. With GROUP BY it has a meaning only where the row itself
// exists and passes WHERE; without, the group may be empty.
func (e *Env) True(x *query.Expr) solver.Term {
	return e.world.lower(func() *term.Term { return e.frame.truth(x).yes })
}

// False says that a condition is false at the row, which is more than that it is not true.
func (e *Env) False(x *query.Expr) solver.Term {
	return e.world.lower(func() *term.Term { return e.frame.truth(x).no })
}

// Same says that x at a's row is not distinct from y at b's, as GROUP BY sees it.
func Same(a *Env, x *query.Expr, b *Env, y *query.Expr) solver.Term {
	return agree(a, x, b, y, a.world.tr.grouping)
}

// Identical says that x at a's row would be shown as y at b's is. Unlike Same, it minds case in all text.
func Identical(a *Env, x *query.Expr, b *Env, y *query.Expr) solver.Term {
	return agree(a, x, b, y, a.world.tr.exactly)
}

func agree(a *Env, x *query.Expr, b *Env, y *query.Expr, view func(...value) []*term.Term) solver.Term {
	tr := a.world.tr
	return a.world.lower(func() *term.Term {
		if !tr.sameFamily(x.Type, y.Type) {
			return tr.False
		}
		p, q := a.frame.value(x), b.frame.value(y)
		p.typ.Collation = collation.Common(p.typ.Collation, q.typ.Collation)
		q.typ.Collation = p.typ.Collation
		return tr.AllEq(view(p), view(q))
	})
}

// Facts returns what holds on every database of the terms made so far. Call it after making them all.
func (w *World) Facts() []solver.Term {
	w.tr.Try(func() {
		budget := ground.Budget{Pairs: 12, Instances: 6, Terms: w.theory.Size() + 1000, Wide: w.theory.Uneven()}
		for range 2 {
			w.theory.Relate(budget)
			w.theory.Instantiate(budget)
		}
		w.facts = append(w.facts, w.theory.Facts()...)
	})
	return w.facts
}
