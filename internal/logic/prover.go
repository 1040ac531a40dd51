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

// plan bounds the work of one comparison. It counts terms and rounds, so that load cannot change a result.
type plan struct {
	budget   ground.Budget // for each goal
	rounds   int           // for each goal
	terms    int           // for all goals together
	sketches int
}

var plans = [...]plan{
	Quick:    {budget: ground.Budget{Pairs: 12, Instances: 4, Terms: 1500}, rounds: 1, terms: 6000, sketches: 2},
	Thorough: {budget: ground.Budget{Pairs: 12, Instances: 12, Terms: 3000, Wide: true}, rounds: 3, terms: 12000, sketches: 6},
}

// prover refutes the goals of one comparison.
type prover struct {
	*translator
	ctx      context.Context
	z        *solver.Context
	solver   *solver.Solver // made on first use
	effort   Effort
	left     plan
	sketches []query.Sketch
}

func newProver(ctx context.Context, z *solver.Context, schema *query.Schema, effort Effort) *prover {
	return &prover{translator: newTranslator(schema), ctx: ctx, z: z, effort: effort, left: plans[effort]}
}

// refute reports that a formula holds on no database. If the solver finds a model instead, it is sketched.
func (p *prover) refute(goal *term.Term) bool {
	if goal == p.False {
		return true
	}
	if p.left.terms <= 0 {
		return false
	}
	theory := p.open(goal)
	defer func() { p.close(theory) }()
	budget := p.left.budget
	budget.Terms += theory.Size()
	const nesting = 3
	for depth := 0; depth < nesting && theory.Relate(budget); {
		depth++
	}
	result := p.check(theory)
	for round := 0; result == solver.Sat && round < p.left.rounds; round++ {
		grown := theory.Instantiate(budget)
		if !theory.Relate(budget) && !grown {
			break
		}
		result = p.check(theory)
	}
	if result == solver.Sat && len(p.sketches) < p.left.sketches {
		p.keep(p.sketch(theory, p.solver))
	}
	return result == solver.Unsat
}

// illustrate sketches a database on which a formula may hold.
func (p *prover) illustrate(formula *term.Term) {
	theory := p.open(formula)
	defer p.close(theory)
	budget := plans[Quick].budget
	budget.Terms += theory.Size()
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
	p.solver.Assert(theory.Facts()...)
	result := p.solver.Check(p.ctx)
	if result == solver.Unknown {
		// The solver spent all that one check may, and further goals would be as hard.
		p.left.terms = 0
	}
	return result
}
