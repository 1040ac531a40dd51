package stage

import (
	"context"
	"slices"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/solver"
	"qrhint/tutor/internal/align"
)

// rowsOf builds a block over the working query's relations for the solver, with the target's outer-join
// conditions. The open side, if any, is cross-joined, so that its condition can be examined.
func rowsOf(p *align.Pair, open *align.Side) *query.Select {
	s := &query.Select{}
	if from := joinTree(p, nil, open); from != nil {
		s.From = []*query.From{from}
	}
	return s
}

func joinTree(p *align.Pair, within, open *align.Side) *query.From {
	var from *query.From
	join := func(kind query.JoinKind, left, right *query.From, on *query.Expr) *query.From {
		if left == nil {
			return right
		}
		return &query.From{Join: &query.Join{Kind: kind, Left: left, Right: right, On: on}}
	}
	for _, r := range p.Working.Relations {
		if r.Side == within {
			from = join(query.InnerJoin, from, &query.From{Source: r.Source}, nil)
		}
	}
	var fullLeft *query.From
	for _, s := range p.Working.Sides {
		if s.Parent != within {
			continue
		}
		filters := s.Filters
		if matched := p.MatchedSides[s]; matched != nil {
			filters = matched.Filters
		}
		inner, on := joinTree(p, s, open), query.Conjunction(p.ResolveAll(align.Conjuncts(filters)))
		switch {
		case open != nil && (s.Join == open.Join || (&align.Relation{Side: open}).Within(s)):
			from = join(query.InnerJoin, from, inner, nil)
		case s.Join.Kind != query.FullJoin:
			from = join(query.LeftJoin, from, inner, on)
		case fullLeft == nil:
			fullLeft = inner
		default:
			from, fullLeft = join(query.InnerJoin, from, join(query.FullJoin, fullLeft, inner, on), nil), nil
		}
	}
	return from
}

// A symbolicContext is a symbolic row of a block, inside a row of each block around it.
type symbolicContext struct {
	z       *solver.Context
	world   *logic.World
	outer   *logic.Env
	env     *logic.Env
	assumed []solver.Term
}

func (c *comparison) enter(rows *query.Select) *symbolicContext {
	s := &symbolicContext{z: c.z, world: logic.NewWorld(c.z, c.Doc.Schema)}
	s.outer = outerEnv(c.Outer, s)
	s.env = s.world.Enter(rows, s.outer)
	return s
}

// outerEnv gives a subquery a row to be correlated with: one that passes the block's plain conditions.
func outerEnv(p *align.Pair, s *symbolicContext) *logic.Env {
	if p == nil {
		return nil
	}
	env := s.world.Enter(rowsOf(p, nil), outerEnv(p.Outer, s))
	s.assume(env, p.PlainConditions())
	return env
}

// assume says that env's row exists and passes the conditions.
func (s *symbolicContext) assume(env *logic.Env, conditions []*query.Expr) {
	s.assumed = append(append(s.assumed, env.Row()), slicex.Map(conditions, env.True)...)
}

// facts ends the making of terms.
func (s *symbolicContext) facts() []solver.Term { return slices.Concat(s.assumed, s.world.Facts()) }

func (s *symbolicContext) solver() *solver.Solver {
	checker := s.z.NewSolver()
	checker.Assert(s.facts()...)
	return checker
}

// proveEach reports, for each claim, whether it is proved. One model refutes many claims at once.
func (s *symbolicContext) proveEach(ctx context.Context, claims ...solver.Term) []bool {
	checker := s.solver()
	proved, refuted := make([]bool, len(claims)), make([]bool, len(claims))
	for i, claim := range claims {
		if refuted[i] {
			continue
		}
		switch checker.Check(ctx, s.z.Not(claim)) {
		case solver.Unsat:
			proved[i] = true
		case solver.Sat:
			for j := i + 1; j < len(claims); j++ {
				refuted[j] = refuted[j] || !checker.Bool(claims[j])
			}
		case solver.Unknown:
		}
	}
	return proved
}

// filteredContext is a row that passes the conditions of WHERE that hold no subquery.
func (c *comparison) filteredContext(rows *query.Select) *symbolicContext {
	s := c.enter(rows)
	s.assume(s.env, c.PlainConditions())
	return s
}

// groupContext is a row that stands for its group, or for itself where neither block has groups.
func (c *comparison) groupContext() *symbolicContext {
	rows := rowsOf(c.Pair, nil)
	rows.Where = query.Conjunction(c.ResolveAll(c.TargetConditions()))
	rows.Grouped = c.Working.Core.Grouped || c.Target.Core.Grouped
	keys := c.Working.Core.GroupBy
	if len(keys) == 0 {
		keys = c.Target.Core.GroupBy
	}
	rows.GroupBy = slicex.Map(keys, func(key *query.GroupKey) *query.GroupKey {
		return &query.GroupKey{Expr: c.Resolve(key.Expr), Omitted: key.Omitted}
	})
	s := c.enter(rows)
	// Without GROUP BY there is a group even when there is no row.
	if !rows.Grouped || len(keys) > 0 {
		s.assume(s.env, rows.Where.Conjuncts())
	}
	return s
}
