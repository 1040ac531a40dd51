package stage

import (
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/solver"
	"qrhint/solver/repair"
	"qrhint/tutor/internal/align"
)

// A predicate is a condition of the learner's beside the target's, on its way through package repair.
type predicate struct {
	*comparison
	finding         *Finding
	side            *align.Side // the outer join whose condition it is, if any
	clauses         []align.Clause
	targetConjuncts []*query.Expr

	root         *repair.Formula
	nodes        map[*repair.Formula]*node
	atoms        map[string]*repair.Formula // by fingerprint, so that each is translated once
	env          *logic.Env
	abstractions map[*query.Query]abstraction

	removed, inserted []movedCondition
}

// A node says where a formula came from.
type node struct {
	expr     *query.Expr
	working  bool
	clause   align.Clause    // if working
	parent   *repair.Formula // if working; nil at the root of a clause
	nearMiss query.Op        // for a near miss of the learner's comparison expr, its operator
	features similarity.Features
}

// A movedCondition is a whole condition that a site takes out or puts in.
type movedCondition struct {
	fingerprint string
	site        int
}

// repair adds to the finding the sites at which the learner's condition differs from the target's.
func (c *predicate) repair(enter func() *symbolicContext) {
	if similarity.SameSet(c.ResolveAll(align.Conjuncts(c.clauses)), c.ResolveAll(c.targetConjuncts)) {
		return
	}
	s := enter()
	c.env, c.nodes, c.atoms = s.env, map[*repair.Formula]*node{}, map[string]*repair.Formula{}
	c.root = &repair.Formula{Op: repair.And, Joined: true}
	for _, written := range c.clauses {
		c.root.Args = append(c.root.Args, c.formula(written.Expr, node{working: true, clause: written}))
	}
	target := &repair.Formula{Op: repair.And}
	for _, e := range c.targetConjuncts {
		target.Args = append(target.Args, c.formula(e, node{}))
	}
	facts := s.facts()
	edits := repair.Search(c.ctx, c.z, repair.Task{Given: c.root, Target: target, Facts: facts, Likeness: c.atomSimilarity})
	if len(edits) == 0 {
		return
	}
	// Nobody will use a repair that was cut short, and a large one is slow to word.
	if c.ctx.Err() != nil {
		c.finding.Unrenderable = true
		return
	}
	first := len(c.finding.Sites)
	if slices.ContainsFunc(edits, c.spansClauses) || slices.ContainsFunc(edits, c.copiesSubquery) {
		edits = c.byConjuncts(target)
	}
	c.mark(c.supersedeDateParts(edits, facts))
	c.blameContradiction(c.finding.Sites[first:], facts)
}

func connective(e *query.Expr) bool {
	return e.Op == query.OpAnd || e.Op == query.OpOr || e.Op == query.OpNot && connective(e.Args[0].StripImplicitCasts())
}

func (c *predicate) formula(e *query.Expr, n node) *repair.Formula {
	e = e.StripImplicitCasts()
	if !n.working {
		e = c.expanded(e)
	}
	f := &repair.Formula{Parenthesised: e.Outer != e.Span}
	n.expr = e
	c.nodes[f] = &n
	if !connective(e) {
		resolved := c.Resolve(e)
		n.features = similarity.OfExpr(resolved)
		f.True, f.False = c.truth(resolved)
		c.abstractSubquery(f, e, n.working)
		if n.working && e.Op.IsComparison() && !e.Implicit && !resolved.HasSubquery() && e.Args[0].Op != query.OpRow {
			f.Near = c.operatorVariants(n, resolved)
		}
		return f
	}
	f.Op = map[query.Op]repair.Op{query.OpAnd: repair.And, query.OpOr: repair.Or, query.OpNot: repair.Not}[e.Op]
	for _, arg := range e.Args {
		f.Args = append(f.Args, c.formula(arg, node{working: n.working, clause: n.clause, parent: f}))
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

// operatorVariants lists a comparison under the other operators that its author may have meant.
func (c *predicate) operatorVariants(n node, resolved *query.Expr) []*repair.Formula {
	op := resolved.Op
	// Where the target has the same operator on the same value, it is the other operand that slipped.
	// Not so for a day, which a question names as the last one where a solution may name the next.
	if op == query.OpEq || op == query.OpNe || resolved.Args[1].Type.Kind != query.Date && slices.ContainsFunc(c.targetConjuncts, func(target *query.Expr) bool {
		return target.Find(func(e *query.Expr) bool { return e.Op == op && c.Alike(n.expr.Args[0], e.Args[0]) }) != nil
	}) {
		return nil
	}
	return slicex.Map([]query.Op{op.Opposite().Mirror(), op.Mirror()}, func(nearMiss query.Op) *repair.Formula {
		changed, near, f := *resolved, n, &repair.Formula{}
		changed.Op, near.nearMiss = nearMiss, nearMiss
		f.True, f.False = c.truth(&changed)
		c.nodes[f] = &near
		return f
	})
}

// expanded opens the target's BETWEEN or IN list into comparisons, if that is how the learner tests
// the same value, so that each of theirs is judged by itself.
func (c *predicate) expanded(e *query.Expr) *query.Expr {
	if e.Op != query.OpBetween && e.Op != query.OpIn || e.Args[0].Op == query.OpRow {
		return e
	}
	compared, listed := false, false
	for _, written := range c.clauses {
		written.Expr.Walk(func(x *query.Expr) bool {
			if x.Op == e.Op {
				listed = listed || c.Alike(x.Args[0], e.Args[0])
			} else if x.Op.IsComparison() || x.Op == query.OpLike {
				compared = compared || c.Alike(x.Args[0], e.Args[0]) || c.Alike(x.Args[1], e.Args[0])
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

func (c *predicate) atomSimilarity(working, target *repair.Formula) float64 {
	if c.nodes[working] == nil || c.nodes[target] == nil {
		return 0
	}
	return c.nodes[working].features.Similarity(c.nodes[target].features)
}

// spansClauses reports whether an edit treats clauses that are written apart as if they were one text.
func (c *predicate) spansClauses(e repair.Edit) bool {
	return e.Site == c.root && len(c.root.Args) != 1 && (e.Kind != repair.Add || e.Op != repair.And)
}

func conjunctFormulas(f *repair.Formula) []*repair.Formula {
	if f.Op != repair.And {
		return []*repair.Formula{f}
	}
	return slices.Concat(slicex.Map(f.Args, conjunctFormulas)...)
}

const (
	// leastSimilarity2 is what two conjuncts must share for one to replace the other: about one column.
	leastSimilarity = 0.3
	// sharedSubqueryBonus outweighs any similarity, so that a subquery of the learner's stays in its place.
	sharedSubqueryBonus = 1
)

// byConjuncts is the repair that needs no solver: it keeps the conjuncts that read the same, and exchanges
// the others.
func (c *predicate) byConjuncts(target *repair.Formula) []repair.Edit {
	only := func(these, those []*repair.Formula) []*repair.Formula {
		return slices.DeleteFunc(slices.Clone(these), func(f *repair.Formula) bool {
			return slices.ContainsFunc(those, func(other *repair.Formula) bool { return c.Alike(c.nodes[f].expr, c.nodes[other].expr) })
		})
	}
	have, want := conjunctFormulas(c.root), conjunctFormulas(target)
	wrong, missing := only(have, want), only(want, have)
	match := bipartite.Greedy(len(wrong), len(missing), func(i, j int) float64 {
		shared := slices.ContainsFunc(c.matchedSubqueriesOf(wrong[i]), func(q *query.Query) bool { return slices.Contains(c.matchedSubqueriesOf(missing[j]), q) })
		return similarity.Bonus(shared, sharedSubqueryBonus) + c.Similarity(c.nodes[wrong[i]].expr, c.nodes[missing[j]].expr) - leastSimilarity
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

// expr is what a formula says, over the working query's relations.
func (c *predicate) expr(f *repair.Formula) *query.Expr {
	if n := c.nodes[f]; n != nil {
		e := c.Resolve(n.expr)
		if n.nearMiss != 0 {
			e.Op = n.nearMiss
		}
		return e
	}
	op := map[repair.Op]query.Op{repair.And: query.OpAnd, repair.Or: query.OpOr, repair.Not: query.OpNot}[f.Op]
	return &query.Expr{Op: op, Type: query.Type{Kind: query.Bool}, Args: slicex.Map(f.Args, c.expr), Implicit: true}
}
