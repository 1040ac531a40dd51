package term

import "slices"

// Substitution replaces variables, and remembers what it has replaced.
type Substitution struct {
	b    *Builder
	vars uint64
	done map[*Term]*Term
}

// Substitute prepares to put each term of to in the place of the variable of from.
func (b *Builder) Substitute(from, to []*Term) *Substitution {
	s := &Substitution{b: b, done: make(map[*Term]*Term, 4*len(from))}
	for i, v := range from {
		s.vars |= v.vars
		s.done[v] = to[i]
	}
	return s
}

// Term applies the substitution.
func (s *Substitution) Term(t *Term) *Term {
	if t.vars&s.vars == 0 {
		return t
	}
	result := s.done[t]
	if result == nil {
		result = s.b.rebuild(t, s.Terms(t.Args))
		s.done[t] = result
	}
	return result
}

// Terms applies the substitution to each term.
func (s *Substitution) Terms(terms []*Term) []*Term { return each(terms, s.Term) }

// Bag applies the substitution to all of a bag, its variables too.
func (s *Substitution) Bag(bag Bag) Bag { return bag.each(s.Term) }

func each(terms []*Term, f func(*Term) *Term) []*Term {
	results := make([]*Term, len(terms))
	for i, t := range terms {
		results[i] = f(t)
	}
	return results
}

// rebuild makes t's operation with other arguments.
func (b *Builder) rebuild(t *Term, args []*Term) *Term {
	if slices.Equal(args, t.Args) {
		return t
	}
	switch t.Op {
	case OpNot:
		return b.Not(args[0])
	case OpAnd:
		return b.And(args...)
	case OpOr:
		return b.Or(args...)
	case OpIte:
		return b.Ite(args[0], args[1], args[2])
	case OpEq:
		return b.Eq(args[0], args[1])
	case OpLe:
		return b.Le(args[0], args[1])
	case OpSum:
		parts := []monomial{{t.Num, b.One}}
		for i, arg := range args {
			parts = b.monomials(parts, t.Coefs[i], arg)
		}
		return b.sum(parts)
	case OpProduct:
		product := args[0]
		for _, factor := range args[1:] {
			product = b.Mul(product, factor)
		}
		return product
	default:
		return b.Apply(t.Func, args...)
	}
}

// Mentions returns a test of whether a term has one of the variables in it.
func Mentions(vars ...*Term) func(*Term) bool {
	var filter uint64
	known := map[*Term]bool{}
	for _, v := range vars {
		filter |= v.vars
		known[v] = true
	}
	var test func(*Term) bool
	test = func(t *Term) bool {
		if t.vars&filter == 0 {
			return false
		}
		found, ok := known[t]
		if !ok {
			found = slices.ContainsFunc(t.Args, test)
			known[t] = found
		}
		return found
	}
	return test
}

// Renamed makes a new batch of variables that range over the same things as vars.
func (b *Builder) Renamed(vars []*Term) []*Term {
	b.NewBatch()
	return each(vars, func(v *Term) *Term {
		fresh := b.Var(v.Sort, v.Func, 0)
		fresh.shape = mix(v.shape, 1)
		return fresh
	})
}

// Traits describes how some variables are used in a bag, whatever the bag's variables are called.
// Variables that play the same part in two bags tend to share many traits.
func Traits(bag Bag, vars ...*Term) map[uint64]bool {
	own, bound := Mentions(vars...), Mentions(bag.Vars...)
	hashes := map[*Term]uint64{}
	for _, v := range vars {
		hashes[v] = mix(v.head(), 1)
	}
	var hash func(*Term) uint64
	hash = func(t *Term) uint64 {
		if !bound(t) {
			return mix(2, uint64(t.id))
		}
		h, ok := hashes[t]
		if !ok {
			h = t.head()
			for i, arg := range t.Args {
				if t.Op == OpLe || t.Op == OpIte || t.Op == OpApply {
					h += mix(hash(arg), uint64(i))
				} else {
					h += mix(hash(arg), 99)
				}
			}
			h = mix(h, 5)
			hashes[t] = h
		}
		return h
	}
	traits := map[uint64]bool{}
	collect := func(role uint64, roots ...*Term) {
		Walk(func(t *Term) bool {
			if own(t) && t.Op != OpAnd && t.Op != OpOr {
				traits[mix(hash(t), role)] = true
			}
			return own(t)
		}, roots...)
	}
	collect(0, bag.Holds)
	collect(1, bag.Identity...)
	for i, value := range bag.Values {
		collect(uint64(2+i), value)
	}
	return traits
}
