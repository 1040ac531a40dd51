package align

import (
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
)

// A SubqueryPair is a subquery in one of the learner's expressions, with the target's that it is meant to be.
type SubqueryPair struct {
	Working, Target *query.Expr // Target is nil if there is none
	Owner           *query.Select
}

// subqueryUses lists the subqueries that e uses, those behind columns of inlined sources too.
func (b *Block) subqueryUses(e *query.Expr, owner *query.Select) []SubqueryPair {
	var all []SubqueryPair
	e.Walk(func(x *query.Expr) bool {
		if definition := b.definition(x); definition != nil {
			all = append(all, b.subqueryUses(definition, x.Source.Query.Select)...)
		} else if x.Query != nil {
			all = append(all, SubqueryPair{Working: x, Owner: owner})
		}
		return true
	})
	return all
}

// PairSubqueries matches the subqueries in the working query's clauses with those that they resemble in the
// target's expressions. Resolve then reads the two as one, so that a stage can judge what is around them
// first. It returns the working query's, in the order of the text.
func (p *Pair) PairSubqueries(clauses []Clause, exprs []*query.Expr) []SubqueryPair {
	var working, target []SubqueryPair
	gather := func(into []SubqueryPair, found []SubqueryPair) []SubqueryPair {
		for _, t := range found {
			if p.MatchedSubqueries[t.Working.Query] == nil && !p.IsMatched(t.Working.Query) && !slices.Contains(into, t) {
				into = append(into, t)
			}
		}
		return into
	}
	for _, c := range clauses {
		working = gather(working, p.Working.subqueryUses(c.Expr, c.Owner))
	}
	for _, e := range exprs {
		target = gather(target, p.Target.subqueryUses(e, nil))
	}
	slices.SortStableFunc(working, func(a, b SubqueryPair) int { return a.Working.Query.Span.Start - b.Working.Query.Span.Start })
	match := bipartite.Greedy(len(working), len(target), func(i, j int) float64 { return p.subquerySimilarity(working[i].Working, target[j].Working) })
	for i, j := range match {
		if j >= 0 {
			working[i].Target = target[j].Working
			p.Differing[working[i].Working.Query] = p.subquerySimilarity(working[i].Working, target[j].Working) < identical
			p.MatchedSubqueries[target[j].Working.Query] = working[i].Working.Query
		}
	}
	return working
}

// IsMatched reports whether a subquery of the working query is matched with one of the target's.
func (p *Pair) IsMatched(working *query.Query) bool {
	for _, matched := range p.MatchedSubqueries {
		if matched == working {
			return true
		}
	}
	return false
}

// Two subqueries are rated by the similarity of their features, from 0 to 1. How they are used only decides
// between candidates, since that is often the very mistake.
const (
	leastSimilarity   = 0.2  // below it they share little more than an operator
	sameTestBonus     = 0.25 // both stand under NOT IN, say
	testedValueWeight = 0.5  // for the similarity of x and y in x IN (…) and y IN (…)
	identical         = 3    // for two that read the same; more than the others can add up to
)

// subquerySimilarity rates two subqueries as attempts at one thing. It is zero unless the learner's could be written
// where the target's is.
func (p *Pair) subquerySimilarity(working, target *query.Expr) float64 {
	fits := slices.EqualFunc(working.Query.Columns, target.Query.Columns, func(a, b query.Field) bool { return a.Type.ComparableWith(b.Type) })
	if (working.Op == query.OpExists) != (target.Op == query.OpExists) || target.Op != query.OpExists && !fits {
		return 0
	}
	a, b := p.Resolve(working), p.Resolve(target)
	if similarity.QueryFingerprint(a.Query) == similarity.QueryFingerprint(b.Query) {
		return identical
	}
	score := similarity.OfQuery(a.Query).Similarity(similarity.OfQuery(b.Query))
	if score < leastSimilarity {
		return 0
	}
	score += similarity.Bonus(working.Op == target.Op && working.Negated == target.Negated, sameTestBonus)
	if len(a.Args) > 0 && len(b.Args) > 0 {
		score += similarity.OfExpr(a.Args[0]).Similarity(similarity.OfExpr(b.Args[0])) * testedValueWeight
	}
	return score
}

// LacksSubquery reports whether a subquery in the target's conditions on rows has no match.
func (p *Pair) LacksSubquery() bool {
	return slices.ContainsFunc(Conjuncts(p.Target.Conditions()), func(e *query.Expr) bool {
		return slices.ContainsFunc(p.Target.subqueryUses(e, nil), func(use SubqueryPair) bool { return p.MatchedSubqueries[use.Working.Query] == nil })
	})
}
