package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
)

// finish puts each missing conjunct at the end of the clause in which it is most at home.
func (m *marker) finish() {
	started := map[clause]bool{}
	for _, a := range m.appends {
		home := m.home(m.expr(a.fix))
		written := m.phrase(m.speller(home.owner, m.hint), a.fix)
		text := written.under(repair.And)
		if len(m.appends) == 1 && (home.expr == nil || textedit.AllDeleted(home.expr, m.hint.droppedPieces())) {
			text = written.text
		}
		if home.expr != nil && !home.expr.HasText() {
			on := m.hint.explicit(home.join)
			on.added = append(on.added, text)
			continue
		}
		m.inserted = append(m.inserted, change{similarity.Fingerprint(m.expr(a.fix)), len(m.hint.sites)})
		m.hint.detour = m.hint.detour || m.expr(a.fix).HasSubquery()
		if !started[home] && home.expr != nil && textedit.AllDeleted(home.expr, m.hint.droppedPieces()) {
			m.inserted = m.inserted[:len(m.inserted)-1]
			m.exchange(home.expr, text)
		} else {
			at, lead := ending(m.learner, home, m.hint.stage == Having && home.owner == m.mine.core, started[home])
			if !started[home] && m.endsInOr(home) {
				m.hint.accompany(textedit.Place(home.expr.Span.Start), "(")
				lead = ")" + lead
			}
			m.hint.mark(at, lead+text, a.mistake, a.names...)
		}
		started[home] = true
	}
}

// exchange turns the sites that drop all of a clause into one that gives it a new condition.
func (m *marker) exchange(condition *query.Expr, text string) {
	for i := range m.hint.sites {
		if s := &m.hint.sites[i]; s.drop && condition.Outer.Contains(s.Span) {
			*s = site{Edit: textedit.Replace(condition.Outer, text), mistake: wrongCondition}
		}
	}
}

// endsInOr reports whether a clause, once edited, is an OR without parentheses.
func (m *marker) endsInOr(home clause) bool {
	if home.expr == nil || home.expr.Outer != home.expr.Span {
		return false
	}
	or := home.expr.Op == query.OpOr
	for _, e := range m.edits {
		n := m.nodes[e.Site]
		switch {
		case n.clause != home:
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

// home is the clause for a new conjunct. Its expr is nil if the learner has yet to write that clause.
func (m *marker) home(fix *query.Expr) clause {
	b := m.mine
	switch {
	case m.side != nil:
		return clause{m.side.join.On, m.side.owner, m.side.join}
	case m.hint.stage == Having && b.core != b.top && b.core.Having == nil && b.top.Where != nil:
		return clause{expr: b.top.Where, owner: b.top}
	case m.hint.stage == Having:
		return clause{expr: b.core.Having, owner: b.core}
	}
	for _, written := range m.given {
		if written.join != nil && textedit.AllDeleted(written.expr, m.hint.droppedPieces()) && len(fix.FreeSources()) > 1 && m.visible(written, fix) {
			return written
		}
	}
	home := clause{expr: b.core.Where, owner: b.core}
	for _, view := range b.blocks()[1:] {
		padded := slices.ContainsFunc(b.leaves, func(l *leaf) bool { return l.owner == view && l.side != nil })
		if inner := (clause{expr: view.Where, owner: view}); !padded && len(fix.FreeSources()) > 0 && m.visible(inner, fix) {
			home = inner
		}
	}
	return home
}

// visible reports whether all that a resolved condition refers to can be named where a clause stands.
func (p *pair) visible(c clause, e *query.Expr) bool {
	from := c.owner.From
	if c.join != nil {
		from = []*query.From{{Join: c.join}}
	}
	reach := (&query.Query{Select: &query.Select{From: from}}).AllSources()
	if slices.ContainsFunc(e.FreeSources(), func(source *query.Source) bool { return p.mine.leaf(source) != nil && !slices.Contains(reach, source) }) {
		return false
	}
	lookAhead := c.join == nil && c.expr != nil && !p.mine.aggregates(c.expr) && len(p.mine.core.GroupBy) > 0 &&
		(c.owner == p.mine.core && c.owner.HavingClause.Contains(c.expr.Span) || c.owner == p.mine.top && c.owner != p.mine.core)
	keys := slicex.Map(p.resolveAll(p.mine.keys()), similarity.Fingerprint)
	return !lookAhead || e.Has(query.OpAggregate) || e.Find(func(x *query.Expr) bool {
		return x.Op == query.OpColumn && p.mine.leaf(x.Source) != nil && !slices.Contains(keys, similarity.Fingerprint(x))
	}) ==
		nil
}

// ending gives the place at the end of a clause, and the words that lead to a further conjunct there.
func ending(s textedit.Document, home clause, having, started bool) (query.Span, string) {
	span, keyword := home.owner.WhereClause, "WHERE "
	if home.join != nil {
		span, keyword = home.join.OnClause, "ON "
	} else if having {
		span, keyword = home.owner.HavingClause, "HAVING "
	}
	if home.expr == nil && !started {
		return textedit.Place(span.End), s.ClauseGap(home.owner) + s.Keyword(keyword)
	}
	gap := " "
	if conjuncts := home.expr.Conjuncts(); len(conjuncts) > 1 {
		last := len(conjuncts) - 1
		gap = s.GapBefore(s.Separator(conjuncts[last-1].Outer, conjuncts[last].Outer).Start)
	}
	return textedit.Place(span.End), gap + s.Keyword("AND ")
}
