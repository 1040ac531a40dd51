package repair

import (
	"cmp"
	"encoding/binary"
	"slices"

	"qrhint/solver"
)

// prop is a two-valued proposition, such as "this node is true" or "this node is false". Props are
// interned up to the order, nesting and repetition of operands, so equal pointers need no proof.
type prop struct {
	id       int
	op       Op // a Not stands only over an Atom
	args     []*prop
	negation *prop
	term     solver.Term // made on demand
	bits     column      // its truth in the first known models
	known    int
}

// props interns propositions.
type props struct {
	z           *solver.Context
	leaves      map[solver.Term]*prop
	groups      map[string]*prop
	count       int
	key         []byte
	top, bottom *prop
}

func newProps(z *solver.Context) *props {
	ps := &props{z: z, leaves: map[solver.Term]*prop{}, groups: map[string]*prop{}}
	ps.top, ps.bottom = ps.intern(And, nil), ps.intern(Or, nil)
	return ps
}

func (ps *props) make(op Op, args []*prop) *prop {
	ps.count++
	return &prop{id: ps.count, op: op, args: args}
}

func (ps *props) intern(op Op, args []*prop) *prop {
	ps.key = append(ps.key[:0], byte(op))
	for _, arg := range args {
		ps.key = binary.AppendUvarint(ps.key, uint64(arg.id))
	}
	p := ps.groups[string(ps.key)]
	if p == nil {
		p = ps.make(op, args)
		ps.groups[string(ps.key)] = p
	}
	return p
}

func (ps *props) leaf(term solver.Term) *prop {
	p := ps.leaves[term]
	if p == nil {
		p = ps.make(Atom, nil)
		p.term = term
		ps.leaves[term] = p
	}
	return p
}

// literal says that the atom is true or, if negated, that it is false.
func (ps *props) literal(atom *Formula, negated bool) *prop {
	if negated {
		if atom.False == (solver.Term{}) {
			return ps.leaf(ps.z.Not(atom.True))
		}
		return ps.leaf(atom.False)
	}
	return ps.leaf(atom.True)
}

// meaning says that f is true or, if negated, that it is false.
func (ps *props) meaning(f *Formula, negated bool) *prop {
	switch f.Op {
	case Atom:
		return ps.literal(f, negated)
	case Not:
		return ps.meaning(f.Args[0], !negated)
	}
	args := make([]*prop, len(f.Args))
	for i, arg := range f.Args {
		args[i] = ps.meaning(arg, negated)
	}
	return ps.join(f.Op.under(negated), args...)
}

// under is the operator that And or Or acts as when it is its falsity that counts.
func (op Op) under(negated bool) Op {
	if negated {
		return op.dual()
	}
	return op
}

func (op Op) dual() Op {
	if op == And {
		return Or
	}
	return And
}

// neutral is the operand that changes nothing under op.
func (ps *props) neutral(op Op) *prop {
	if op == And {
		return ps.top
	}
	return ps.bottom
}

func byID(a, b *prop) int { return cmp.Compare(a.id, b.id) }

func (ps *props) join(op Op, operands ...*prop) *prop {
	size := 0
	for _, p := range operands {
		size += max(1, len(p.args))
	}
	args := make([]*prop, 0, size)
	for _, p := range operands {
		switch {
		case p.op == op:
			args = append(args, p.args...)
		case p == ps.neutral(op.dual()):
			return p
		default:
			args = append(args, p)
		}
	}
	slices.SortFunc(args, byID)
	if args = slices.Compact(args); len(args) == 1 {
		return args[0]
	}
	return ps.intern(op, args)
}

func (ps *props) and(operands ...*prop) *prop { return ps.join(And, operands...) }
func (ps *props) or(operands ...*prop) *prop  { return ps.join(Or, operands...) }

// not is the classical negation: "not true", which a NULL satisfies.
func (ps *props) not(p *prop) *prop {
	if p.negation != nil {
		return p.negation
	}
	if p.op == Atom {
		p.negation = ps.make(Not, []*prop{p})
	} else {
		args := make([]*prop, len(p.args))
		for i, arg := range p.args {
			args[i] = ps.not(arg)
		}
		p.negation = ps.join(p.op.dual(), args...)
	}
	p.negation.negation = p
	return p.negation
}

// operands lists what p joins with op; that is p itself if it is no such group.
func (p *prop) operands(op Op) []*prop {
	if p.op == op {
		return p.args
	}
	return []*prop{p}
}

// evident reports whether the premise implies p by their forms alone.
func evident(premise, p *prop) bool {
	if premise == p {
		return true
	}
	if premise.op == And {
		if _, found := slices.BinarySearchFunc(premise.args, p, byID); found {
			return true
		}
	}
	switch p.op {
	case And:
		return !slices.ContainsFunc(p.args, func(arg *prop) bool { return !evident(premise, arg) })
	case Or:
		return slices.ContainsFunc(p.args, func(arg *prop) bool { return evident(premise, arg) })
	}
	return false
}

func (ps *props) termOf(p *prop) solver.Term {
	if p.term != (solver.Term{}) {
		return p.term
	}
	args := make([]solver.Term, len(p.args))
	for i, arg := range p.args {
		args[i] = ps.termOf(arg)
	}
	switch p.op {
	case And:
		p.term = ps.z.And(args...)
	case Or:
		p.term = ps.z.Or(args...)
	default:
		p.term = ps.z.Not(args[0])
	}
	return p.term
}
