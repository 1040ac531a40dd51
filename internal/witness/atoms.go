package witness

import (
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// condition is an atom of one of the two queries.
type condition struct {
	side      int
	expr      *query.Expr
	signature uint64
}

// noteConditions collects the atoms under e. The place stands for the ORs and NOTs above them.
func (s *analysis) noteConditions(side int, e *query.Expr, place uint64) {
	switch e.Op {
	case query.OpOr, query.OpNot:
		place = mix(place, uint64(e.Op)+uint64(len(e.Args))<<8)
	case query.OpAnd:
		if place != 0 {
			place = mix(place, uint64(len(e.Args)))
		}
	default:
		if e.Op != query.OpConst && e.Type.Kind == query.Bool {
			s.conditions = append(s.conditions, condition{side, e, mix(place, s.signature(e))})
		}
	}
	for _, child := range e.Children() {
		s.noteConditions(side, child, place)
	}
}

// signature is equal for expressions that say the same of the same tables, whatever the aliases.
func (s *analysis) signature(e *query.Expr) uint64 {
	if c := s.base(e); c != nil {
		return mix(5, uint64(c.id))
	}
	h := mix(mix(uint64(min(e.Op, e.Op.Mirror())), hashText(e.Name)), hashValue(e.Value, collation.Bytes)+uint64(e.Compare))
	if e.Negated || e.Distinct {
		h = mix(h, 1)
	}
	for i, arg := range e.Args {
		switch e.Op {
		case query.OpEq, query.OpNe:
			i = 0
		case query.OpGt, query.OpGe:
			i = 1 - i
		}
		h += mix(uint64(i), s.signature(arg))
	}
	return h
}

func (s *analysis) findDifferingAtoms() {
	balance := map[uint64]int{}
	for _, c := range s.conditions {
		balance[c.signature] += 1 - 2*c.side
	}
	for _, c := range s.conditions {
		if balance[c.signature] != 0 {
			s.differingAtoms = append(s.differingAtoms, c)
		}
	}
}
