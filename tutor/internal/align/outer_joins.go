package align

import (
	"slices"

	"qrhint/internal/query"
)

// rejectsNulls reports whether a condition cannot be true when every column of the null-extended sources is NULL.
func rejectsNulls(e *query.Expr, nullExtended func(*query.Source) bool) bool {
	switch e.Op {
	case query.OpAnd:
		return slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return rejectsNulls(arg, nullExtended) })
	case query.OpOr:
		return !slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return !rejectsNulls(arg, nullExtended) })
	case query.OpIsNull:
		return e.Negated && isStrictIn(e.Args[0], nullExtended)
	case query.OpAny:
		return !e.Negated && isStrictIn(e.Args[0], nullExtended)
	default:
		return isStrictIn(e, nullExtended)
	}
}

func isStrictIn(e *query.Expr, nullExtended func(*query.Source) bool) bool {
	switch {
	case e.Op == query.OpColumn:
		return nullExtended(e.Source)
	case e.Op == query.OpIn || e.Op == query.OpBetween:
		return isStrictIn(e.Args[0], nullExtended)
	case e.Op.IsComparison() || e.Op == query.OpNot || e.Op == query.OpLike || e.Op == query.OpCast ||
		query.OpAdd <= e.Op && e.Op <= query.OpConcat || e.Name == "extract":
		return slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return isStrictIn(arg, nullExtended) })
	}
	return false
}

// NullExtended reports whether an outer join of the working block can fill a source's columns with NULLs.
func (p *Pair) NullExtended(source *query.Source) bool {
	r := p.Working.Relation(source)
	return r != nil && r.Side != nil
}

// Members lists the learner's sources for the relations of a side of either block.
func (p *Pair) Members(b *Block, s *Side) []*query.Source {
	var all []*query.Source
	for _, r := range b.Relations {
		if source := p.Sources[r.Source]; r.Within(s) && source != nil {
			all = append(all, source)
		} else if r.Within(s) {
			all = append(all, r.Source)
		}
	}
	return all
}

// rejectsNullExtension reports whether one of the conditions throws away every row in which a side is null-extended.
func (p *Pair) rejectsNullExtension(b *Block, s *Side, conditions []*query.Expr) bool {
	members := p.Members(b, s)
	return s.Join.Kind != query.FullJoin && s.Parent == nil && slices.ContainsFunc(p.ResolveAll(conditions), func(e *query.Expr) bool {
		return rejectsNulls(e, func(source *query.Source) bool {
			return slices.Contains(members, source) || slices.Contains(members, p.Sources[source])
		})
	})
}

// alwaysMatched reports whether a side is one table joined along a NOT NULL foreign key and nothing else.
func (p *Pair) alwaysMatched(b *Block, s *Side) bool {
	i := slices.IndexFunc(b.Relations, func(r *Relation) bool { return r.Side == s })
	if i < 0 || s.Join.Kind == query.FullJoin || len(p.Members(b, s)) != 1 {
		return false
	}
	links := p.foreignKeyJoin(b, b.Relations[i], nil)
	return links != nil && len(links) == len(Conjuncts(s.Filters))
}

// simplifyWhile reads outer joins as inner ones for as long as the test finds one.
func simplifyWhile(b *Block, inner func(*Side) bool) {
	for i := slices.IndexFunc(b.Sides, inner); i >= 0; i = slices.IndexFunc(b.Sides, inner) {
		b.simplifyOuterJoin(b.Sides[i])
	}
}

// SimplifyTargetJoins reads as inner joins those of the target's outer joins whose null-extended rows never
// reach the result, as in a LEFT JOIN b ON … WHERE b.x > 0.
func (p *Pair) SimplifyTargetJoins() {
	simplifyWhile(p.Target, func(s *Side) bool {
		return p.rejectsNullExtension(p.Target, s, Conjuncts(p.Target.Filters)) || p.alwaysMatched(p.Target, s)
	})
}

// SharedMembers lists the members of a side that both blocks have.
func (p *Pair) SharedMembers(b *Block, s *Side) []*query.Source {
	members := p.Members(b, s)
	var shared []*query.Source
	for _, r := range p.Working.Relations {
		if slices.Contains(members, r.Source) && p.TargetRelation(r.Source) != nil {
			shared = append(shared, r.Source)
		}
	}
	return shared
}

func (p *Pair) matchedSide(s *Side) *Side {
	for _, other := range p.Target.Sides {
		if (other.Join.Kind == query.FullJoin) == (s.Join.Kind == query.FullJoin) && slices.Equal(p.SharedMembers(p.Target, other), p.SharedMembers(p.Working, s)) {
			return other
		}
	}
	return nil
}

// MatchSides pairs the null-supplying sides of the two blocks, and reports whether all have a match. Unless
// strict, an outer join whose null-extended rows never reach the result counts as an inner one.
func (p *Pair) MatchSides(strict bool) bool {
	simplifyWhile(p.Working, func(s *Side) bool {
		return !strict && p.matchedSide(s) == nil && len(p.SharedMembers(p.Working, s)) > 0 &&
			(p.rejectsNullExtension(p.Working, s, Conjuncts(p.Working.Filters)) || p.alwaysMatched(p.Working, s))
	})
	agree := true
	for _, s := range p.Working.Sides {
		if matched := p.matchedSide(s); matched != nil {
			p.MatchedSides[s] = matched
		} else if len(p.SharedMembers(p.Working, s)) > 0 {
			agree = false
		}
	}
	return agree && len(p.MatchedSides) == len(p.Target.Sides)
}
