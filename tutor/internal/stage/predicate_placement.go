package stage

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

// placeAdditions puts each missing conjunct at the end of the clause that suits it best.
func (m *marker) placeAdditions() {
	started := map[align.Clause]bool{}
	for _, a := range m.appends {
		place := m.placement(m.expr(a.fix))
		written := m.phrase(m.unparser(place.Owner, m.finding), a.fix)
		text := written.Under(repair.And)
		if len(m.appends) == 1 && (place.Expr == nil || textedit.AllDeleted(place.Expr, m.finding.DroppedPieces())) {
			text = written.Text
		}
		if place.Expr != nil && !place.Expr.HasText() {
			on := m.finding.joinChange(place.Join)
			on.added = append(on.added, text)
			continue
		}
		m.inserted = append(m.inserted, movedCondition{similarity.Fingerprint(m.expr(a.fix)), len(m.finding.Sites)})
		m.finding.ChangesApproach = m.finding.ChangesApproach || m.expr(a.fix).HasSubquery()
		switch {
		case !started[place] && isTrue(place.Expr) && !textedit.AllDeleted(place.Expr, m.finding.DroppedPieces()):
			m.finding.Mark(place.Expr.Outer, written.Under(repair.And), a.mistake, a.names...)
		case !started[place] && place.Expr != nil && textedit.AllDeleted(place.Expr, m.finding.DroppedPieces()):
			m.inserted = m.inserted[:len(m.inserted)-1]
			m.exchange(place.Expr, text)
		default:
			at, lead := render.ClauseEnd(m.Doc, place, m.finding.Stage == Having && place.Owner == m.Working.Core, started[place])
			closes := !started[place] && m.endsInOr(place)
			if closes {
				m.finding.AddFollowUp(textedit.Place(place.Expr.Span.Start), "(")
			}
			m.finding.Sites = append(m.finding.Sites, render.Site{Edit: textedit.Replace(at, lead+text), Closes: closes, Mistake: a.mistake, Names: a.names})
		}
		started[place] = true
	}
}

// isTrue reports whether a condition is the bare TRUE that stands where a join has no condition yet.
func isTrue(e *query.Expr) bool {
	return e != nil && e.Op == query.OpConst && e.HasText() && e.Value.Kind == query.Bool && e.Value.Num.Sign() != 0
}

// exchange turns the sites that drop all of a clause into one that gives it a new condition.
func (m *marker) exchange(condition *query.Expr, text string) {
	for i := range m.finding.Sites {
		if s := &m.finding.Sites[i]; s.Drop && condition.Outer.Contains(s.Span) {
			*s = render.Site{Edit: textedit.Replace(condition.Outer, text), Mistake: mistake.WrongCondition}
		}
	}
}

// endsInOr reports whether a clause, once edited, is an OR without parentheses.
func (m *marker) endsInOr(place align.Clause) bool {
	if place.Expr == nil || place.Expr.Outer != place.Expr.Span {
		return false
	}
	or := place.Expr.Op == query.OpOr
	for _, e := range m.edits {
		n := m.nodes[e.Site]
		switch {
		case n.clause != place:
		case e.Kind == repair.Group || e.Kind == repair.Negate && n.parent == nil:
			or = false
		case e.Kind == repair.Swap && (n.parent == nil || e.Last != nil), e.Kind == repair.Add && n.parent == nil:
			or = e.Op == repair.Or
		case e.Kind == repair.Replace && n.parent == nil:
			or = e.Fix.Op == repair.Or
		}
	}
	return or
}

// placement is the clause for a new conjunct. Its expr is nil if the learner has yet to write that clause.
func (m *marker) placement(fix *query.Expr) align.Clause {
	b := m.Working
	switch {
	case m.side != nil:
		return align.Clause{Expr: m.side.Join.On, Owner: m.side.Owner, Join: m.side.Join}
	case m.finding.Stage == Having && b.Core != b.Top && b.Core.Having == nil && b.Top.Where != nil:
		return align.Clause{Expr: b.Top.Where, Owner: b.Top}
	case m.finding.Stage == Having:
		return align.Clause{Expr: b.Core.Having, Owner: b.Core}
	}
	for _, written := range m.clauses {
		if written.Join != nil && (isTrue(written.Expr) || textedit.AllDeleted(written.Expr, m.finding.DroppedPieces())) && len(fix.FreeSources()) > 1 && m.visible(written, fix) {
			return written
		}
	}
	place := align.Clause{Expr: b.Core.Where, Owner: b.Core}
	for _, view := range b.Selects()[1:] {
		nullExtended := slices.ContainsFunc(b.Relations, func(r *align.Relation) bool { return r.Owner == view && r.Side != nil })
		if inner := (align.Clause{Expr: view.Where, Owner: view}); !nullExtended && len(fix.FreeSources()) > 0 && m.visible(inner, fix) {
			place = inner
		}
	}
	return place
}

// visible reports whether all that a resolved condition refers to can be named where a clause stands.
func (c *comparison) visible(at align.Clause, e *query.Expr) bool {
	from := at.Owner.From
	if at.Join != nil {
		from = []*query.From{{Join: at.Join}}
	}
	reach := (&query.Query{Select: &query.Select{From: from}}).AllSources()
	if slices.ContainsFunc(e.FreeSources(), func(source *query.Source) bool {
		return c.Working.Relation(source) != nil && !slices.Contains(reach, source)
	}) {
		return false
	}
	lookAhead := at.Join == nil && at.Expr != nil && !c.Working.Aggregates(at.Expr) && len(c.Working.Core.GroupBy) > 0 && c.Working.Core.GroupingSets()+c.Target.Core.GroupingSets() == 0 &&
		(at.Owner == c.Working.Core && at.Owner.HavingClause.Contains(at.Expr.Span) || at.Owner == c.Working.Top && at.Owner != c.Working.Core)
	keys := slicex.Map(c.ResolveAll(c.Working.Keys()), similarity.Fingerprint)
	return !lookAhead || e.Has(query.OpAggregate) || e.Find(func(x *query.Expr) bool {
		return x.Op == query.OpColumn && c.Working.Relation(x.Source) != nil && !slices.Contains(keys, similarity.Fingerprint(x))
	}) == nil
}
