package tutor

import (
	"context"
	"slices"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/solver"
)

// rows builds a block over the learner's leaves for the solver, with the solution's outer-join conditions.
// The open side, if any, is joined without condition or padding, so that its condition can be examined.
func (p *pair) rows(open *side) *query.Select {
	s := &query.Select{}
	if from := p.joined(nil, open); from != nil {
		s.From = []*query.From{from}
	}
	return s
}

func (p *pair) joined(within, open *side) *query.From {
	var from *query.From
	join := func(kind query.JoinKind, left, right *query.From, on *query.Expr) *query.From {
		if left == nil {
			return right
		}
		return &query.From{Join: &query.Join{Kind: kind, Left: left, Right: right, On: on}}
	}
	for _, l := range p.mine.leaves {
		if l.side == within {
			from = join(query.InnerJoin, from, &query.From{Source: l.source}, nil)
		}
	}
	var fullLeft *query.From
	for _, s := range p.mine.sides {
		if s.parent != within {
			continue
		}
		filters := s.filters
		if twin := p.twins[s]; twin != nil {
			filters = twin.filters
		}
		inner, on := p.joined(s, open), query.Conjunction(p.resolveAll(conjunctsOf(filters)))
		switch {
		case open != nil && (s.join == open.join || (&leaf{side: open}).within(s)):
			from = join(query.InnerJoin, from, inner, nil)
		case s.join.Kind != query.FullJoin:
			from = join(query.LeftJoin, from, inner, on)
		case fullLeft == nil:
			fullLeft = inner
		default:
			from, fullLeft = join(query.InnerJoin, from, join(query.FullJoin, fullLeft, inner, on), nil), nil
		}
	}
	return from
}

// A scene is a symbolic row of a block, inside a row of each block around it.
type scene struct {
	z       *solver.Context
	world   *logic.World
	outer   *logic.Env
	env     *logic.Env
	assumed []solver.Term
}

func (p *pair) enter(rows *query.Select) *scene {
	s := &scene{z: p.z, world: logic.NewWorld(p.z, p.learner.Schema)}
	s.outer = p.outer.context(s)
	s.env = s.world.Enter(rows, s.outer)
	return s
}

// context gives a subquery a row to be correlated with: one that passes the block's plain conditions.
func (p *pair) context(s *scene) *logic.Env {
	if p == nil {
		return nil
	}
	env := s.world.Enter(p.rows(nil), p.outer.context(s))
	s.assume(env, p.plainConditions())
	return env
}

// assume says that env's row exists and passes the conditions.
func (s *scene) assume(env *logic.Env, conditions []*query.Expr) {
	s.assumed = append(append(s.assumed, env.Row()), slicex.Map(conditions, env.True)...)
}

// facts ends the making of terms.
func (s *scene) facts() []solver.Term { return slices.Concat(s.assumed, s.world.Facts()) }

func (s *scene) solver() *solver.Solver {
	checker := s.z.NewSolver()
	checker.Assert(s.facts()...)
	return checker
}

// certain reports, for each claim, whether it is proved. One model refutes many claims at once.
func (s *scene) certain(ctx context.Context, claims ...solver.Term) []bool {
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
