package align

import (
	"fmt"
	"slices"

	"qrhint/internal/query"
)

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
func (p *Pair) signatures(b *Block) map[*query.Source]*signature {
	all := map[*query.Source]*signature{}
	for _, r := range b.Relations {
		all[r.Source] = &signature{map[interaction]set{}, set{}, map[int]set{}}
	}
	equal := p.Equalities(b)
	each := func(e *query.Expr, visit func(query.ColumnRef, *signature)) {
		e.Walk(func(x *query.Expr) bool {
			if x.Op == query.OpColumn {
				for _, c := range equal.Class(query.ColumnRef{Source: x.Source, Index: x.Column}) {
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
	for _, condition := range p.ResolveAll(Conjuncts(append(b.Conditions(), b.Having...))) {
		condition.Walk(func(e *query.Expr) bool {
			if slices.Contains(signatureOps, e.Op) {
				interact(e.Args[0], e.Args[1], e.Op)
				interact(e.Args[1], e.Args[0], e.Op.Mirror())
			}
			return true
		})
	}
	for _, key := range p.ResolveAll(b.Keys()) {
		each(key, func(c query.ColumnRef, s *signature) { s.grouped[c.Name()] = true })
	}
	for i, output := range p.ResolveAll(b.Outputs()) {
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

// maxSim is the most that the paper's Sim gives. The similarity of subqueries is scaled to it.
const maxSim = 3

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
