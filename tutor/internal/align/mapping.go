package align

import (
	"cmp"
	"context"
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

const (
	mappingsRanked = 24 // by signature
	mappingsWalked = 4  // of those, through the stages
)

// edge outweighs any sum of similarities, so that a matching with more pairs always comes first.
const edge = 1000

func (p *Pair) weights() [][]float64 {
	var working, target map[*query.Source]*signature
	return slicex.Map(p.Target.Relations, func(t *Relation) []float64 {
		return slicex.Map(p.Working.Relations, func(m *Relation) float64 {
			a, b := m.Source, t.Source
			switch {
			case a.Table != b.Table || a.View != b.View || (a.Query == nil) != (b.Query == nil):
				return 0
			case a.View && !textedit.EqualASCIIFold(a.NameSpan.Of(p.Doc.Text), b.NameSpan.Of(p.Solution.Text)):
				return 0
			case a.Query != nil:
				if score := similarity.OfQuery(a.Query).Similarity(similarity.OfQuery(b.Query)); score > 0 {
					return edge + maxSim*score
				}
				return 0
			case p.Working.Count(a.Table)+p.Target.Count(a.Table) == 2 || a.Table == nil:
				return edge
			case working == nil:
				working, target = p.signatures(p.Working), p.signatures(p.Target)
			}
			return edge + working[a].similarity(target[b], len(a.Columns))
		})
	})
}

// Mappings returns the table mappings worth walking, likeliest first. Signatures see one alias at a time,
// so their best few are ranked again by how much of the whole block then reads the same.
func (s Scope) Mappings(ctx context.Context, working, target *query.Query) []*Pair {
	matchings := bipartite.TopMatchings(s.newPair(working, target).weights())
	var pairs []*Pair
	for _, m := range matchings[:min(len(matchings), mappingsRanked)] {
		if int(m.Weight/edge) < int(matchings[0].Weight/edge) || len(pairs) > 0 && ctx.Err() != nil {
			break
		}
		p := s.newPair(working, target)
		for t, to := range m.To {
			if to >= 0 {
				p.Sources[p.Target.Relations[t].Source] = p.Working.Relations[to].Source
			}
		}
		pairs = append(pairs, p)
	}
	if len(pairs) == 1 {
		return pairs
	}
	for _, p := range pairs {
		if ctx.Err() != nil {
			return pairs[:1]
		}
		p.Mismatch = p.mismatch()
	}
	slices.SortStableFunc(pairs, func(a, b *Pair) int { return cmp.Compare(a.Mismatch, b.Mismatch) })
	least := pairs[0].Mismatch
	pairs = slices.DeleteFunc(pairs, func(p *Pair) bool { return p.Mismatch > least+mismatchSpread })
	return pairs[:min(len(pairs), mappingsWalked)]
}

// Mismatch is counted in conditions of the target that the working query lacks.
const (
	// nearMissCredit is the most that a similar condition makes up for: it must still be repaired.
	nearMissCredit = 0.5
	// laterMismatch is for a key, an output or a kind of join. Conditions define the role of an alias, so
	// one of them outweighs two of these.
	laterMismatch = 0.4
	// lostUseMismatch is for each use of a table that the mapping leaves out. It is meant to break ties.
	lostUseMismatch = 0.15
	// mismatchSpread is how much worse than the best a mapping may fit and still be worth a walk.
	mismatchSpread = 1.5
)

// mismatch counts the parts of each block that have no look-alike in the other.
func (p *Pair) mismatch() float64 {
	equal := p.Equalities(p.Working)
	same := func(a, b *query.Expr) bool {
		x, first := a.ColumnRef()
		y, second := b.ColumnRef()
		return first && second && equal.Same(x, y) || similarity.Fingerprint(a) == similarity.Fingerprint(b)
	}
	total := 0.0
	working := p.ResolveAll(Conjuncts(append(p.Working.Conditions(), p.Working.Having...)))
	prints, kinds := slicex.Map(working, similarity.Fingerprint), slicex.Map(working, similarity.OfExpr)
	for _, e := range p.ResolveAll(Conjuncts(append(p.Target.Conditions(), p.Target.Having...))) {
		if slices.Contains(prints, similarity.Fingerprint(e)) || e.Op == query.OpEq && same(e.Args[0], e.Args[1]) {
			continue
		}
		nearest, kind := 0.0, similarity.OfExpr(e)
		for _, other := range kinds {
			nearest = max(nearest, kind.Similarity(other))
		}
		total += 1 - nearMissCredit*nearest
	}
	keys, outputs := p.ResolveAll(p.Working.Keys()), p.ResolveAll(p.Working.Outputs())
	for _, key := range p.ResolveAll(p.Target.Keys()) {
		if !slices.ContainsFunc(keys, func(e *query.Expr) bool { return same(e, key) }) {
			total += laterMismatch
		}
	}
	for i, output := range p.ResolveAll(p.Target.Outputs()) {
		if i >= len(outputs) || !same(outputs[i], output) {
			total += laterMismatch
		}
	}
	// Of two copies of a table, the one that the learner makes more use of should stay.
	p.Working.Query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && p.Working.Relation(e.Source) != nil && p.TargetRelation(e.Source) == nil {
			total += lostUseMismatch
		}
	})
	for _, r := range p.Target.Relations {
		if m := p.Working.Relation(p.Sources[r.Source]); m != nil && (m.Side == nil) != (r.Side == nil) {
			total += laterMismatch
		}
	}
	return total
}
