package tutor

import (
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/solver"
	"qrhint/solver/repair"
)

// A predicate is a condition of the learner's beside the solution's, on its way through package repair.
type predicate struct {
	*pair
	hint   *hint
	side   *side // the outer join whose condition it is, if any
	given  []clause
	target []*query.Expr

	root   *repair.Formula
	nodes  map[*repair.Formula]*node
	atoms  map[string]*repair.Formula // by fingerprint, so that each is translated once
	env    *logic.Env
	doubts map[*query.Query]doubt

	removed, inserted []change
}

// A node says where a formula came from.
type node struct {
	expr   *query.Expr
	mine   bool
	clause clause          // if mine
	parent *repair.Formula // if mine; nil at the root of a clause
	slip   query.Op        // for a near miss of the learner's comparison expr, its operator
	traits similarity.Features
}

// A change is a whole condition that a site takes out or puts in.
type change struct {
	print string
	site  int
}

// repair adds to the hint the sites at which the learner's condition differs from the solution's.
func (c *predicate) repair(enter func() *scene) {
	if similarity.SameSet(c.resolveAll(conjunctsOf(c.given)), c.resolveAll(c.target)) {
		return
	}
	s := enter()
	c.env, c.nodes, c.atoms = s.env, map[*repair.Formula]*node{}, map[string]*repair.Formula{}
	c.root = &repair.Formula{Op: repair.And, Joined: true}
	for _, written := range c.given {
		c.root.Args = append(c.root.Args, c.formula(written.expr, node{mine: true, clause: written}))
	}
	target := &repair.Formula{Op: repair.And}
	for _, e := range c.target {
		target.Args = append(target.Args, c.formula(e, node{}))
	}
	facts := s.facts()
	edits := repair.Search(c.ctx, c.z, repair.Task{Given: c.root, Target: target, Facts: facts, Likeness: c.atomLikeness})
	if len(edits) == 0 {
		return
	}
	// Nobody will use a repair that was cut short, and a large one is slow to word.
	if c.ctx.Err() != nil {
		c.hint.broken = true
		return
	}
	first := len(c.hint.sites)
	if c.coarse || slices.ContainsFunc(edits, c.wholesale) || slices.ContainsFunc(edits, c.copiesSubquery) {
		edits = c.byConjuncts(target)
	}
	c.mark(edits)
	c.blameContradiction(c.hint.sites[first:], facts)
}

func connective(e *query.Expr) bool {
	return e.Op == query.OpAnd || e.Op == query.OpOr || e.Op == query.OpNot && connective(e.Args[0].StripImplicitCasts())
}

func (c *predicate) formula(e *query.Expr, n node) *repair.Formula {
	e = e.StripImplicitCasts()
	if !n.mine {
		e = c.spelledOut(e)
	}
	f := &repair.Formula{Parenthesised: e.Outer != e.Span}
	n.expr = e
	c.nodes[f] = &n
	if !connective(e) {
		resolved := c.resolve(e)
		n.traits = similarity.OfExpr(resolved)
		f.True, f.False = c.truth(resolved)
		c.loosen(f, e, n.mine)
		if n.mine && e.Op.IsComparison() && !e.Implicit && !resolved.HasSubquery() && e.Args[0].Op != query.OpRow {
			f.Near = c.slips(n, resolved)
		}
		return f
	}
	f.Op = map[query.Op]repair.Op{query.OpAnd: repair.And, query.OpOr: repair.Or, query.OpNot: repair.Not}[e.Op]
	for _, arg := range e.Args {
		f.Args = append(f.Args, c.formula(arg, node{mine: n.mine, clause: n.clause, parent: f}))
	}
	return f
}

func (c *predicate) truth(resolved *query.Expr) (yes, no solver.Term) {
	key := similarity.Fingerprint(resolved)
	if c.atoms[key] == nil {
		c.atoms[key] = &repair.Formula{True: c.env.True(resolved), False: c.env.False(resolved)}
	}
	return c.atoms[key].True, c.atoms[key].False
}

// slips lists a comparison under the other operators that its author may have meant.
func (c *predicate) slips(n node, resolved *query.Expr) []*repair.Formula {
	op := resolved.Op
	// Where the solution has the same operator on the same value, it is the other operand that slipped.
	// Not so for a day, which a question names as the last one where a solution may name the next.
	if op == query.OpEq || op == query.OpNe || resolved.Args[1].Type.Kind != query.Date && slices.ContainsFunc(c.target, func(goal *query.Expr) bool {
		return goal.Find(func(e *query.Expr) bool { return e.Op == op && c.alike(n.expr.Args[0], e.Args[0]) }) != nil
	}) {
		return nil
	}
	return slicex.Map([]query.Op{op.Opposite().Mirror(), op.Mirror()}, func(nearMiss query.Op) *repair.Formula {
		changed, near, f := *resolved, n, &repair.Formula{}
		changed.Op, near.slip = nearMiss, nearMiss
		f.True, f.False = c.truth(&changed)
		c.nodes[f] = &near
		return f
	})
}

// spelledOut opens the solution's BETWEEN or IN list into comparisons, if that is how the learner tests
// the same value, so that each of theirs is judged by itself.
func (c *predicate) spelledOut(e *query.Expr) *query.Expr {
	if e.Op != query.OpBetween && e.Op != query.OpIn || e.Args[0].Op == query.OpRow {
		return e
	}
	compared, listed := false, false
	for _, written := range c.given {
		written.expr.Walk(func(x *query.Expr) bool {
			if x.Op == e.Op {
				listed = listed || c.alike(x.Args[0], e.Args[0])
			} else if x.Op.IsComparison() || x.Op == query.OpLike {
				compared = compared || c.alike(x.Args[0], e.Args[0]) || c.alike(x.Args[1], e.Args[0])
			}
			return true
		})
	}
	if listed || !compared {
		return e
	}
	group := &query.Expr{Op: query.OpOr, Type: e.Type, Implicit: true}
	if (e.Op == query.OpBetween) != e.Negated {
		group.Op = query.OpAnd
	}
	for i, arg := range e.Args[1:] {
		op := query.OpEq
		if e.Op == query.OpBetween {
			op = []query.Op{query.OpGe, query.OpLe}[i]
		}
		if e.Negated {
			op = op.Opposite()
		}
		group.Args = append(group.Args, &query.Expr{Op: op, Type: e.Type, Args: []*query.Expr{e.Args[0], arg}, Implicit: true})
	}
	if len(group.Args) == 1 {
		return group.Args[0]
	}
	return group
}

func (c *predicate) atomLikeness(given, target *repair.Formula) float64 {
	if c.nodes[given] == nil || c.nodes[target] == nil {
		return 0
	}
	return c.nodes[given].traits.Similarity(c.nodes[target].traits)
}

// wholesale reports whether an edit treats clauses that are written apart as if they were one text.
func (c *predicate) wholesale(e repair.Edit) bool {
	return e.Site == c.root && len(c.root.Args) != 1 && (e.Kind != repair.Add || e.Op != repair.And)
}

func conjunctFormulas(f *repair.Formula) []*repair.Formula {
	if f.Op != repair.And {
		return []*repair.Formula{f}
	}
	return slices.Concat(slicex.Map(f.Args, conjunctFormulas)...)
}

// byConjuncts is the repair that needs no solver: it keeps the conjuncts that read the same, and exchanges
// the others.
func (c *predicate) byConjuncts(target *repair.Formula) []repair.Edit {
	only := func(these, those []*repair.Formula) []*repair.Formula {
		return slices.DeleteFunc(slices.Clone(these), func(f *repair.Formula) bool {
			return slices.ContainsFunc(those, func(other *repair.Formula) bool { return c.alike(c.nodes[f].expr, c.nodes[other].expr) })
		})
	}
	given, wanted := conjunctFormulas(c.root), conjunctFormulas(target)
	wrong, missing := only(given, wanted), only(wanted, given)
	match := bipartite.Greedy(len(wrong), len(missing), func(i, j int) float64 {
		shared := slices.ContainsFunc(c.standInsOf(wrong[i]), func(q *query.Query) bool { return slices.Contains(c.standInsOf(missing[j]), q) })
		return truth(shared) + c.likeness(c.nodes[wrong[i]].expr, c.nodes[missing[j]].expr) - 0.3
	})
	var edits []repair.Edit
	for i, f := range wrong {
		if match[i] < 0 {
			edits = append(edits, repair.Edit{Kind: repair.Drop, Site: f})
		} else {
			edits = append(edits, repair.Edit{Kind: repair.Replace, Site: f, Fix: missing[match[i]]})
		}
	}
	for j, f := range missing {
		if !slices.Contains(match, j) {
			edits = append(edits, repair.Edit{Kind: repair.Add, Site: c.root, Op: repair.And, Fix: f})
		}
	}
	return edits
}

// blameContradiction renames a lone mistake of a general kind, if no row can meet the learner's condition.
func (c *predicate) blameContradiction(sites []site, facts []solver.Term) {
	if len(sites) != 1 || !slices.Contains([]mistake{andForOr, wrongCondition, otherSubject, extraCondition}, sites[0].mistake) {
		return
	}
	checker := c.z.NewSolver()
	checker.Assert(facts...)
	if checker.Check(c.ctx, c.term(c.root, true)) == solver.Unsat {
		sites[0].mistake = contradiction
	}
}

// term says that a formula has the given truth value.
func (c *predicate) term(f *repair.Formula, value bool) solver.Term {
	switch {
	case f.Op == repair.Atom && value:
		return f.True
	case f.Op == repair.Atom:
		return f.False
	case f.Op == repair.Not:
		return c.term(f.Args[0], !value)
	}
	args := slicex.Map(f.Args, func(arg *repair.Formula) solver.Term { return c.term(arg, value) })
	if (f.Op == repair.And) == value {
		return c.z.And(args...)
	}
	return c.z.Or(args...)
}

// expr is what a formula says, over the learner's leaves.
func (c *predicate) expr(f *repair.Formula) *query.Expr {
	if n := c.nodes[f]; n != nil {
		e := c.resolve(n.expr)
		if n.slip != 0 {
			e.Op = n.slip
		}
		return e
	}
	op := map[repair.Op]query.Op{repair.And: query.OpAnd, repair.Or: query.OpOr, repair.Not: query.OpNot}[f.Op]
	return &query.Expr{Op: op, Type: query.Type{Kind: query.Bool}, Args: slicex.Map(f.Args, c.expr), Implicit: true}
}
