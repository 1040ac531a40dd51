// Package ground hands terms to the solver, and replaces their binders by finitely many quantifier-free facts.
// It knows no SQL.
//
// Every fact is true of every database, given a suitable choice for the variables that the facts introduce.
// So what is unsatisfiable with the facts is impossible, while a model is only a candidate.
package ground

import (
	"math/big"
	"strconv"

	"qrhint/internal/logic/term"
	"qrhint/solver"
)

// maxChased bounds the rows from which one step of a chase sets out.
const maxChased = 24

// Theory holds the terms that were given to the solver and the facts found about them.
type Theory struct {
	b *term.Builder
	z *solver.Context

	lowered   map[*term.Term]solver.Term
	functions map[*term.Func]solver.Function
	apps      map[*term.Func][]*term.Term
	stated    map[*term.Term]bool
	facts     []solver.Term

	unexplained []*term.Term // their axioms are still to be stated
	unchased    []*term.Term
	sought      bool                        // some row is asked for that no variable stands for, so Func.Chase is likely to matter
	rows        map[*term.Func][]*term.Term // by table
	nodes       []*node
	compared    int // the nodes before this one have been considered for pairs
	pairs       []pair
}

// New makes an empty theory.
func New(b *term.Builder, z *solver.Context) *Theory {
	return &Theory{
		b: b, z: z,
		lowered:   map[*term.Term]solver.Term{},
		functions: map[*term.Func]solver.Function{},
		apps:      map[*term.Func][]*term.Term{},
		stated:    map[*term.Term]bool{},
		rows:      map[*term.Func][]*term.Term{},
	}
}

// Assume adds a formula to the facts.
func (th *Theory) Assume(formula *term.Term) {
	for _, fact := range formula.Conjuncts() {
		if fact != th.b.True && !th.stated[fact] {
			th.stated[fact] = true
			lowered := th.Lower(fact)
			th.facts = append(th.facts, lowered)
		}
	}
}

// Facts returns the facts found since it was last called.
func (th *Theory) Facts() []solver.Term {
	if th.sought {
		th.chase()
	}
	th.explain()
	facts := th.facts
	th.facts = nil
	return facts
}

// Size counts the terms given to the solver.
func (th *Theory) Size() int { return len(th.lowered) }

// Applications lists the applications of f that the solver has been given, oldest first.
func (th *Theory) Applications(f *term.Func) []*term.Term { return th.apps[f] }

// chase follows Func.Chase for two steps.
func (th *Theory) chase() {
	for range 2 {
		apps := th.unchased
		th.unchased = nil
		for _, app := range apps[:min(len(apps), maxChased)] {
			th.Assume(app.Func.Chase(app))
		}
	}
}

func (th *Theory) explain() {
	for len(th.unexplained) > 0 {
		t := th.unexplained[0]
		th.unexplained = th.unexplained[1:]
		if t.Op == term.OpProduct {
			th.Assume(th.productAxiom(t))
		} else {
			th.Assume(t.Func.Axiom(t))
			th.legislate(t)
		}
	}
}

// Lower gives a term to the solver.
func (th *Theory) Lower(t *term.Term) solver.Term {
	lowered, ok := th.lowered[t]
	if !ok {
		lowered = th.lower(t)
		th.lowered[t] = lowered
	}
	return lowered
}

func (th *Theory) lower(t *term.Term) solver.Term {
	z := th.z
	switch t.Op {
	case term.OpTrue, term.OpFalse:
		return z.Truth(t.Op == term.OpTrue)
	case term.OpNumber:
		return z.Number(t.Sort, t.Num)
	case term.OpVar:
		return z.Var(t.Sort)
	case term.OpNot:
		return z.Not(th.Lower(t.Args[0]))
	case term.OpAnd:
		return z.And(th.lowerAll(t.Args)...)
	case term.OpOr:
		return z.Or(th.lowerAll(t.Args)...)
	case term.OpIte:
		return z.Ite(th.Lower(t.Args[0]), th.lowerAs(t.Sort, t.Args[1]), th.lowerAs(t.Sort, t.Args[2]))
	case term.OpEq, term.OpLe:
		sort := max(t.Args[0].Sort, t.Args[1].Sort)
		x, y := th.lowerAs(sort, t.Args[0]), th.lowerAs(sort, t.Args[1])
		if t.Op == term.OpEq {
			return z.Eq(x, y)
		}
		return z.Le(x, y)
	case term.OpSum:
		return th.lowerSum(t)
	case term.OpProduct:
		th.unexplained = append(th.unexplained, t)
		return th.Lower(th.multiplied(t.Sort, t.Args))
	default:
		return th.lowerApplication(t)
	}
}

func (th *Theory) lowerAll(terms []*term.Term) []solver.Term {
	lowered := make([]solver.Term, len(terms))
	for i, t := range terms {
		lowered[i] = th.Lower(t)
	}
	return lowered
}

func (th *Theory) lowerAs(sort solver.Sort, t *term.Term) solver.Term {
	switch {
	case t.Sort == sort:
		return th.Lower(t)
	case t.Op == term.OpNumber:
		return th.z.Number(sort, t.Num)
	}
	return th.z.ToReal(th.Lower(t))
}

func (th *Theory) lowerSum(t *term.Term) solver.Term {
	one := big.NewRat(1, 1)
	var sum solver.Term
	for i, arg := range t.Args {
		part := th.lowerAs(t.Sort, arg)
		if t.Coefs[i].Cmp(one) != 0 {
			part = th.z.Mul(th.z.Number(t.Sort, t.Coefs[i]), part)
		}
		if i > 0 {
			part = th.z.Add(sum, part)
		}
		sum = part
	}
	if t.Num.Sign() != 0 {
		sum = th.z.Add(sum, th.z.Number(t.Sort, t.Num))
	}
	return sum
}

func (th *Theory) lowerApplication(t *term.Term) solver.Term {
	f := t.Func
	function, ok := th.functions[f]
	if !ok {
		function = th.z.Function(f.Result, f.Domain...)
		th.functions[f] = function
	}
	args := make([]solver.Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = th.lowerAs(f.Domain[i], arg)
	}
	th.apps[f] = append(th.apps[f], t)
	if f.Axiom != nil {
		th.unexplained = append(th.unexplained, t)
	}
	if f.Chase != nil && (f.Law == nil || len(th.apps[f]) <= maxChasedByLaw) {
		th.unchased = append(th.unchased, t)
	}
	if f.Table {
		row := t.Args[len(t.Args)-1]
		th.rows[f], th.sought = append(th.rows[f], row), th.sought || row.Op == term.OpApply
	}
	if f.Binder != term.NoBinder {
		th.addNode(t)
	}
	return th.z.Apply(function, args...)
}

// multiplied stands for a product. It is uninterpreted, because non-linear arithmetic has no useful bound on its time.
func (th *Theory) multiplied(sort solver.Sort, factors []*term.Term) *term.Term {
	return th.b.Call("product of "+strconv.Itoa(len(factors)), sort, factors...)
}

// productAxiom says that the order of a few factors does not matter, and when a product is zero.
func (th *Theory) productAxiom(product *term.Term) *term.Term {
	b, factors := th.b, product.Args
	var facts, zeros []*term.Term
	if len(factors) <= 3 {
		permute(len(factors), len(factors), 6, func(order []int) {
			permuted := make([]*term.Term, len(order))
			for i, from := range order {
				permuted[i] = factors[from]
			}
			facts = append(facts, b.Eq(product, th.multiplied(product.Sort, permuted)))
		})
	}
	for _, factor := range factors {
		if divisor := term.Divisor(factor); divisor != nil {
			return b.And(append(facts, th.meanAxiom(product, divisor))...)
		}
		zeros = append(zeros, b.Eq(factor, b.Zero))
	}
	return b.And(append(facts, b.Eq(b.Eq(product, b.Zero), b.Or(zeros...)))...)
}

// meanAxiom says that a total divided by the count of the same bag lies between two of the bag's values.
func (th *Theory) meanAxiom(product, divisor *term.Term) *term.Term {
	b := th.b
	for _, total := range product.Args {
		if len(product.Args) != 2 || total.Op != term.OpApply || total.Func.Binder != term.Total {
			continue
		}
		if low, high := b.Open(total), b.Open(total); b.Count(low) == divisor {
			return b.Implies(b.Le(b.One, divisor),
				b.And(low.Holds, high.Holds, b.Le(low.Values[0], product), b.Le(product, high.Values[0])))
		}
	}
	return b.True
}
