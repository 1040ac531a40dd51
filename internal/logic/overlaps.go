package logic

import "qrhint/internal/query"

// overlaps translates OVERLAPS by the standard's definition. A period runs from the earlier of its two values,
// or the one that is not NULL, up to but without the other; one of no length is an instant.
func (tr *translator) overlaps(args []value) value {
	period := func(a, b value) (start, end value) {
		turned := tr.Or(a.null, tr.compare(query.OpLt, b, a).yes)
		return tr.choose(turned, b, a, a.typ), tr.choose(turned, a, b, a.typ)
	}
	s1, t1 := period(args[0], args[1])
	s2, t2 := period(args[2], args[3])
	startsWithin := func(s, t, otherStart, otherEnd value) truth {
		past := tr.every([]truth{tr.compare(query.OpGe, s, otherEnd), tr.compare(query.OpGe, t, otherEnd)})
		return tr.every([]truth{tr.compare(query.OpGt, s, otherStart), past.negated(true)})
	}
	together := tr.every([]truth{tr.compare(query.OpEq, s1, s2), tr.decided(tr.Or(t1.null, t2.null), tr.True, tr.False)})
	none := tr.every([]truth{startsWithin(s1, t1, s2, t2).negated(true), startsWithin(s2, t2, s1, t1).negated(true), together.negated(true)})
	v := tr.strict(tr.indicator(none.no), query.Type{Kind: query.Bool}, args...)
	v.null = tr.And(v.null, tr.Not(none.yes), tr.Not(none.no))
	return v
}
