package repair

import (
	"context"

	"qrhint/solver"
)

const (
	maxModels = 64 * len(column{})
	// maxUnknowns ends the questions early, since each Unknown has cost the solver's whole effort.
	maxUnknowns = 3
)

// column holds one bit for each model.
type column [4]uint64

var allOnes = column{}.not()

func (a column) and(b column) column {
	return column{a[0] & b[0], a[1] & b[1], a[2] & b[2], a[3] & b[3]}
}

func (a column) or(b column) column {
	return column{a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]}
}

func (a column) not() column { return column{^a[0], ^a[1], ^a[2], ^a[3]} }

func (a *column) set(i int) { a[i/64] |= 1 << (i % 64) }

func (a column) join(op Op, b column) column {
	if op == And {
		return a.and(b)
	}
	return a.or(b)
}

func neutralColumn(op Op) column {
	if op == And {
		return allOnes
	}
	return column{}
}

// prover answers questions about props wherever a task's facts hold. It keeps each model that the solver
// finds, and asks the solver only what no model settles.
type prover struct {
	*props
	ctx      context.Context
	solver   *solver.Solver
	models   []solver.Model
	present  column // the bits that stand for a model
	answers  map[*prop]solver.Result
	checks   int // how many more the budget allows
	unknowns int
}

func newProver(ctx context.Context, z *solver.Context, facts []solver.Term, checks int) *prover {
	pr := &prover{props: newProps(z), ctx: ctx, solver: z.NewSolver(), answers: map[*prop]solver.Result{}, checks: checks}
	pr.solver.Assert(facts...)
	return pr
}

// spent reports whether every further question for the solver will be answered Unknown.
func (pr *prover) spent() bool {
	return pr.checks <= 0 || pr.unknowns >= maxUnknowns || pr.ctx.Err() != nil
}

// check asks the solver whether p can hold.
func (pr *prover) check(p *prop) solver.Result {
	if pr.spent() {
		return solver.Unknown
	}
	pr.checks--
	var assumed []solver.Term
	for _, conjunct := range p.operands(And) {
		assumed = append(assumed, pr.termOf(conjunct))
	}
	answer := pr.solver.Check(pr.ctx, assumed...)
	if answer == solver.Unknown {
		pr.unknowns++
	}
	return answer
}

// truth is the column of p. Atoms are evaluated only now, so a Near atom that no one asks about costs nothing.
func (pr *prover) truth(p *prop) column {
	if p.known == len(pr.models) {
		return p.bits
	}
	switch p.op {
	case Atom:
		for i := p.known; i < len(pr.models); i++ {
			if pr.models[i].Bool(p.term) {
				p.bits.set(i)
			}
		}
	case Not:
		p.bits = pr.truth(p.args[0]).not()
	default:
		p.bits = neutralColumn(p.op)
		for _, arg := range p.args {
			p.bits = p.bits.join(p.op, pr.truth(arg))
		}
	}
	p.known = len(pr.models)
	return p.bits
}

// within reports whether every model in a is in b.
func (pr *prover) within(a, b column) bool { return a.and(b.not()).and(pr.present) == column{} }

// refuted reports whether a model shows that the premise does not imply p.
func (pr *prover) refuted(premise, p *prop) bool { return !pr.within(pr.truth(premise), pr.truth(p)) }

// impossible reports whether p is proved never to hold. If it can, the model is kept.
func (pr *prover) impossible(p *prop) bool {
	answer, asked := pr.answers[p]
	if !asked {
		answer = pr.check(p)
		pr.answers[p] = answer
		if answer == solver.Sat && len(pr.models) < maxModels {
			pr.present.set(len(pr.models))
			pr.models = append(pr.models, pr.solver.Model())
		}
	}
	return answer == solver.Unsat
}

// implies is true only with a proof.
func (pr *prover) implies(premise, p *prop) bool {
	return evident(premise, p) || !pr.refuted(premise, p) && pr.impossible(pr.and(premise, pr.not(p)))
}

// equivalent is true only with a proof.
func (pr *prover) equivalent(a, b *prop) bool {
	if a == b {
		return true
	}
	return !pr.refuted(a, b) && !pr.refuted(b, a) &&
		pr.impossible(pr.or(pr.and(a, pr.not(b)), pr.and(b, pr.not(a))))
}

// implied tells which of the candidates the premise is proved to imply. It asks about all at once, so
// that one check clears any number of them.
func (pr *prover) implied(premise *prop, candidates []*prop) []bool {
	proved := make([]bool, len(candidates))
	for {
		var open []*prop
		for _, p := range candidates {
			if !evident(premise, p) && !pr.refuted(premise, p) {
				open = append(open, p)
			}
		}
		all := pr.and(open...)
		cleared := pr.implies(premise, all)
		if !cleared && pr.refuted(premise, all) {
			continue
		}
		for i, p := range candidates {
			if cleared {
				proved[i] = !pr.refuted(premise, p)
			} else {
				proved[i] = pr.implies(premise, p)
			}
		}
		return proved
	}
}
