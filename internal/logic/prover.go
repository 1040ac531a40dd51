package logic

import (
	"context"
	"reflect"
	"slices"

	"qrhint/internal/logic/ground"
	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// plan bounds the work of one comparison. It counts terms, rounds and the solver's steps, never time, so that load
// does not change a result.
type plan struct {
	budget      ground.Budget // for each goal
	rounds      int           // for each goal
	terms, work int           // for all goals together
	sketches    int
}

var plans = [...]plan{
	Quick:    {budget: ground.Budget{Pairs: 12, Instances: 4, Terms: 600}, rounds: 1, terms: 1500, work: 100_000, sketches: 2},
	Thorough: {budget: ground.Budget{Pairs: 12, Instances: 12, Terms: 2500, Wide: true}, rounds: 3, terms: 4000, work: 200_000, sketches: 6},
}

// prover refutes the goals of one comparison.
type prover struct {
	*translator
	ctx      context.Context
	z        *solver.Context
	solver   *solver.Solver // made on first use
	left     plan
	refuted  map[*term.Term]bool
	sketches []query.Sketch
}

func newProver(ctx context.Context, z *solver.Context, schema *query.Schema, plan plan) *prover {
	tr := newTranslator(schema)
	if plan.budget.Wide {
		tr.deepen()
	}
	return &prover{translator: tr, ctx: ctx, z: z, left: plan, refuted: map[*term.Term]bool{tr.False: true}}
}

func (p *prover) thorough() bool { return p.left.budget.Wide }

// refute reports that a formula holds on no database. If the solver finds a model instead, it is sketched.
func (p *prover) refute(goal *term.Term) bool {
	if p.refuted[goal] || p.left.terms <= 0 || p.left.work <= 0 {
		return p.refuted[goal]
	}
	theory := p.open(goal)
	defer p.close(theory)
	budget := p.left.budget
	budget.Terms = theory.Size() + min(budget.Terms, p.left.terms)
	const nesting = 3
	for depth := 0; depth < nesting && theory.Relate(budget); {
		depth++
	}
	result := p.check(theory)
	for round := 0; result == solver.Sat && round < p.left.rounds && p.left.work > 0; round++ {
		grown := theory.Instantiate(budget)
		if !theory.Relate(budget) && !grown {
			break
		}
		result = p.check(theory)
	}
	if result == solver.Sat && len(p.sketches) < p.left.sketches {
		p.keep(p.sketch(theory, p.solver))
	}
	p.refuted[goal] = result == solver.Unsat
	return p.refuted[goal]
}

// illustrate sketches a database on which a relation may have a row.
func (p *prover) illustrate(r relation) {
	if len(p.sketches) >= p.left.sketches {
		return
	}
	if r.whole != nil {
		r = *r.whole
	}
	theory := p.open(r.holds)
	defer p.close(theory)
	budget := ground.Budget{Instances: 4, Terms: theory.Size() + 300}
	theory.Instantiate(budget)
	theory.Instantiate(budget)
	if p.check(theory) == solver.Sat {
		p.keep(p.sketch(theory, p.solver))
	}
}

func (p *prover) keep(sketch query.Sketch) {
	if !slices.ContainsFunc(p.sketches, func(old query.Sketch) bool { return reflect.DeepEqual(old, sketch) }) {
		p.sketches = append(p.sketches, sketch)
	}
}

func (p *prover) open(goal *term.Term) *ground.Theory {
	if p.solver == nil {
		p.solver = p.z.NewSolver()
		p.solver.SetEffort(uint(p.left.work))
	}
	p.solver.Push()
	theory := ground.New(p.Builder, p.z)
	theory.Assume(goal)
	return theory
}

func (p *prover) close(theory *ground.Theory) {
	p.solver.Pop()
	p.left.terms -= theory.Size()
}

func (p *prover) check(theory *ground.Theory) solver.Result {
	before := p.solver.Work()
	p.solver.Assert(theory.Facts()...)
	result := p.solver.Check(p.ctx)
	p.left.work -= int(p.solver.Work() - before)
	if result == solver.Unknown {
		// Further goals would be as hard, or as cancelled.
		p.left.work, p.left.sketches = 0, 0
	}
	return result
}
