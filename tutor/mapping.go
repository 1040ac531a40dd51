package tutor

import (
	"cmp"
	"fmt"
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

// classes groups the columns that a block's conditions make equal.
type classes [][]query.ColumnRef

func (p *pair) equalities(b *block) classes {
	var all classes
	for _, e := range conjunctsOf(b.conditions()) {
		if x, y, ok := p.resolve(e).ColumnEquality(); ok && !all.same(x, y) {
			merged := slices.Concat(all.class(x), all.class(y))
			all = append(slices.DeleteFunc(all, func(class []query.ColumnRef) bool { return slices.Contains(merged, class[0]) }), merged)
		}
	}
	return all
}

func (all classes) class(c query.ColumnRef) []query.ColumnRef {
	for _, class := range all {
		if slices.Contains(class, c) {
			return class
		}
	}
	return []query.ColumnRef{c}
}

func (all classes) same(a, b query.ColumnRef) bool { return slices.Contains(all.class(a), b) }

// A signature is the paper's record of how a query uses one alias, with aliases replaced by table names.
type signature struct {
	where   map[interaction]set
	grouped set
	outputs map[int]set
}

type interaction struct {
	column int
	op     query.Op
}

type set map[string]bool

var signatureOps = []query.Op{query.OpEq, query.OpLt, query.OpLe, query.OpGt, query.OpGe, query.OpLike}

// signatures must be taken before any mapping is set, so that each query keeps its own sources.
func (p *pair) signatures(b *block) map[*query.Source]*signature {
	all := map[*query.Source]*signature{}
	for _, l := range b.leaves {
		all[l.source] = &signature{map[interaction]set{}, set{}, map[int]set{}}
	}
	equal := p.equalities(b)
	each := func(e *query.Expr, visit func(query.ColumnRef, *signature)) {
		e.Walk(func(x *query.Expr) bool {
			if x.Op == query.OpColumn {
				for _, c := range equal.class(query.ColumnRef{Source: x.Source, Index: x.Column}) {
					if all[c.Source] != nil {
						visit(c, all[c.Source])
					}
				}
			}
			return true
		})
	}
	interact := func(e, other *query.Expr, op query.Op) {
		each(e, func(c query.ColumnRef, s *signature) {
			key := interaction{c.Index, op}
			if other.Op == query.OpConst {
				s.where[key] = s.where[key].with(other.Value.String())
			}
			each(other, func(d query.ColumnRef, _ *signature) {
				if d != c {
					s.where[key] = s.where[key].with(d.Source.TableName())
				}
			})
		})
	}
	for _, condition := range p.resolveAll(conjunctsOf(append(b.conditions(), b.having...))) {
		condition.Walk(func(e *query.Expr) bool {
			if slices.Contains(signatureOps, e.Op) {
				interact(e.Args[0], e.Args[1], e.Op)
				interact(e.Args[1], e.Args[0], e.Op.Mirror())
			}
			return true
		})
	}
	for _, key := range p.resolveAll(b.keys()) {
		each(key, func(c query.ColumnRef, s *signature) { s.grouped[c.Name()] = true })
	}
	for i, output := range p.resolveAll(b.outputs()) {
		each(output, func(c query.ColumnRef, s *signature) { s.outputs[c.Index] = s.outputs[c.Index].with(fmt.Sprint(i)) })
	}
	return all
}

func (s set) with(member string) set {
	if s == nil {
		s = set{}
	}
	s[member] = true
	return s
}

func (s set) jaccard(other set) float64 {
	shared := 0
	for member := range s {
		if other[member] {
			shared++
		}
	}
	if len(s)+len(other) == 0 {
		return 1
	}
	return float64(shared) / float64(len(s)+len(other)-shared)
}

// similarity is the paper's Sim, from 0 to 3, for two aliases of a table with so many columns.
func (s *signature) similarity(other *signature, columns int) float64 {
	var where, outputs float64
	for c := range columns {
		for _, op := range signatureOps {
			where += s.where[interaction{c, op}].jaccard(other.where[interaction{c, op}])
		}
		outputs += s.outputs[c].jaccard(other.outputs[c])
	}
	return where/float64(columns*len(signatureOps)) + s.grouped.jaccard(other.grouped) + outputs/float64(columns)
}

// edge outweighs any sum of similarities, so that a matching with more pairs always comes first.
const edge = 1000

func (p *pair) weights() [][]float64 {
	var mine, goal map[*query.Source]*signature
	return slicex.Map(p.goal.leaves, func(g *leaf) []float64 {
		return slicex.Map(p.mine.leaves, func(m *leaf) float64 {
			a, b := m.source, g.source
			switch {
			case a.Table != b.Table || a.View != b.View || (a.Query == nil) != (b.Query == nil):
				return 0
			case a.View && !textedit.EqualASCIIFold(a.NameSpan.Of(p.learner.Text), p.solution.word(b.NameSpan)):
				return 0
			case a.Query != nil:
				if likeness := similarity.OfQuery(a.Query).Similarity(similarity.OfQuery(b.Query)); likeness > 0 {
					return edge + 3*likeness
				}
				return 0
			case p.mine.count(a.Table)+p.goal.count(a.Table) == 2 || a.Table == nil:
				return edge
			case mine == nil:
				mine, goal = p.signatures(p.mine), p.signatures(p.goal)
			}
			return edge + mine[a].similarity(goal[b], len(a.Columns))
		})
	})
}

func (b *block) count(table *query.Table) int {
	n := 0
	for _, l := range b.leaves {
		if l.source.Table == table {
			n++
		}
	}
	return n
}

func (w *walk) pair(mine, goal *query.Query, r role) *pair {
	return &pair{
		walk: w, role: r, outer: r.outer, mine: flattenBeside(mine, goal), goal: flattenBeside(goal, mine),
		sources: map[*query.Source]*query.Source{}, columns: map[query.ColumnRef]query.ColumnRef{},
		twins: map[*side]*side{}, standIns: map[*query.Query]*query.Query{}, doubtful: map[*query.Query]bool{},
	}
}

// mappings returns the table mappings worth walking, likeliest first. Signatures see one alias at a time,
// so their best few are ranked again by how much of the whole block then reads the same.
func (w *walk) mappings(mine, goal *query.Query, r role) []*pair {
	matchings := bipartite.TopMatchings(w.pair(mine, goal, r).weights())
	var pairs []*pair
	for _, m := range matchings[:min(len(matchings), mappingsRanked)] {
		if int(m.Weight/edge) < int(matchings[0].Weight/edge) || len(pairs) > 0 && w.ctx.Err() != nil {
			break
		}
		p := w.pair(mine, goal, r)
		for g, to := range m.To {
			if to >= 0 {
				p.sources[p.goal.leaves[g].source] = p.mine.leaves[to].source
			}
		}
		pairs = append(pairs, p)
	}
	if len(pairs) == 1 {
		return pairs
	}
	for _, p := range pairs {
		if w.ctx.Err() != nil {
			return pairs[:1]
		}
		p.unlike = p.misfit()
	}
	slices.SortStableFunc(pairs, func(a, b *pair) int { return cmp.Compare(a.unlike, b.unlike) })
	least := pairs[0].unlike
	pairs = slices.DeleteFunc(pairs, func(p *pair) bool { return p.unlike > least+1.5 })
	return pairs[:min(len(pairs), mappingsWalked)]
}

// misfit counts the parts of each block that have no look-alike in the other.
func (p *pair) misfit() float64 {
	equal := p.equalities(p.mine)
	same := func(a, b *query.Expr) bool {
		x, first := a.ColumnRef()
		y, second := b.ColumnRef()
		return first && second && equal.same(x, y) || similarity.Fingerprint(a) == similarity.Fingerprint(b)
	}
	total := 0.0
	mine := p.resolveAll(conjunctsOf(append(p.mine.conditions(), p.mine.having...)))
	prints, kinds := slicex.Map(mine, similarity.Fingerprint), slicex.Map(mine, similarity.OfExpr)
	for _, e := range p.resolveAll(conjunctsOf(append(p.goal.conditions(), p.goal.having...))) {
		if slices.Contains(prints, similarity.Fingerprint(e)) || e.Op == query.OpEq && same(e.Args[0], e.Args[1]) {
			continue
		}
		nearest, kind := 0.0, similarity.OfExpr(e)
		for _, other := range kinds {
			nearest = max(nearest, kind.Similarity(other))
		}
		total += 1 - nearest/2
	}
	keys, outputs := p.resolveAll(p.mine.keys()), p.resolveAll(p.mine.outputs())
	for _, key := range p.resolveAll(p.goal.keys()) {
		if !slices.ContainsFunc(keys, func(e *query.Expr) bool { return same(e, key) }) {
			total += 0.4
		}
	}
	for i, output := range p.resolveAll(p.goal.outputs()) {
		if i >= len(outputs) || !same(outputs[i], output) {
			total += 0.4
		}
	}
	// Of two copies of a table, the one that the learner makes more use of should stay.
	p.mine.query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && p.mine.leaf(e.Source) != nil && p.goalLeaf(e.Source) == nil {
			total += 0.15
		}
	})
	for _, l := range p.goal.leaves {
		if m := p.mine.leaf(p.sources[l.source]); m != nil && (m.side == nil) != (l.side == nil) {
			total += 0.4
		}
	}
	return total
}
