package term

import (
	"math/big"
	"slices"

	"qrhint/solver"
)

// Truth is the constant true or false.
func (b *Builder) Truth(value bool) *Term {
	if value {
		return b.True
	}
	return b.False
}

// Not is the negation of t.
func (b *Builder) Not(t *Term) *Term {
	switch t.Op {
	case OpTrue:
		return b.False
	case OpFalse:
		return b.True
	case OpNot:
		return t.Args[0]
	default:
		return b.intern(Term{Op: OpNot, Args: []*Term{t}})
	}
}

// And is true when all terms are.
func (b *Builder) And(terms ...*Term) *Term { return b.junction(OpAnd, b.True, b.False, terms) }

// Or is true when some term is.
func (b *Builder) Or(terms ...*Term) *Term { return b.junction(OpOr, b.False, b.True, terms) }

// Implies is true unless condition is true and consequence is false.
func (b *Builder) Implies(condition, consequence *Term) *Term {
	return b.Or(b.Not(condition), consequence)
}

func (b *Builder) junction(op Op, neutral, decisive *Term, terms []*Term) *Term {
	args := make([]*Term, 0, len(terms))
	for _, t := range terms {
		switch {
		case t == decisive:
			return decisive
		case t.Op == op:
			args = append(args, t.Args...)
		case t != neutral:
			args = append(args, t)
		}
	}
	slices.SortFunc(args, order)
	switch args = slices.Compact(args); len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	for _, t := range args {
		if t.Op == OpNot {
			if _, found := slices.BinarySearchFunc(args, t.Args[0], order); found {
				return decisive
			}
		}
	}
	return b.intern(Term{Op: op, Args: args})
}

// Conjuncts lists the terms whose conjunction t is.
func (t *Term) Conjuncts() []*Term {
	if t.Op == OpAnd {
		return t.Args
	}
	return []*Term{t}
}

// Ite is then where condition holds, and otherwise elsewhere.
func (b *Builder) Ite(condition, then, otherwise *Term) *Term {
	switch {
	case condition == b.True || then == otherwise:
		return then
	case condition == b.False:
		return otherwise
	case condition.Op == OpNot:
		return b.Ite(condition.Args[0], otherwise, then)
	case then.Op == OpIte && then.Args[0] == condition:
		return b.Ite(condition, then.Args[1], otherwise)
	case otherwise.Op == OpIte && otherwise.Args[0] == condition:
		return b.Ite(condition, then, otherwise.Args[2])
	case otherwise == b.True:
		// Its negation is then a conjunction, in which keys can be found.
		return b.Not(b.And(condition, b.Not(then)))
	case then.Sort == solver.Bool:
		return b.Or(b.And(condition, then), b.And(b.Not(condition), otherwise))
	}
	sort := then.Sort
	if otherwise.Sort == solver.Real {
		sort = solver.Real
	}
	if sort == solver.Real && then.discrete() && otherwise.discrete() {
		// Counting in a smaller unit keeps the choice among whole numbers.
		units := new(big.Rat).SetInt(lcm(then.denominator(), otherwise.denominator()))
		whole := b.Ite(condition, b.Scale(units, then), b.Scale(units, otherwise))
		return b.Scale(new(big.Rat).Inv(units), whole)
	}
	return b.intern(Term{Op: OpIte, Sort: sort, Args: []*Term{condition, then, otherwise}})
}

// Eq compares two formulas, two rows or two numbers.
func (b *Builder) Eq(x, y *Term) *Term {
	switch {
	case x == y:
		return b.True
	case x.Sort == solver.Bool:
		if x.Op == OpTrue || x.Op == OpFalse {
			x, y = y, x
		}
		if y == b.True {
			return x
		}
		if y == b.False {
			return b.Not(x)
		}
	case x.linear() || y.linear():
		return b.relate(OpEq, x, y)
	}
	return b.equation(x, y)
}

func (b *Builder) equation(x, y *Term) *Term {
	if order(x, y) > 0 {
		x, y = y, x
	}
	return b.intern(Term{Op: OpEq, Args: []*Term{x, y}})
}

// AllEq is true when two lists agree place by place. Lists of different shape never do.
func (b *Builder) AllEq(xs, ys []*Term) *Term {
	if !slices.EqualFunc(xs, ys, func(x, y *Term) bool { return x.Sort == y.Sort || x.numeric() && y.numeric() }) {
		return b.False
	}
	equal := make([]*Term, len(xs))
	for i, x := range xs {
		equal[i] = b.Eq(x, ys[i])
	}
	return b.And(equal...)
}
