package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
)

// A marker turns the edits of a repair into sites in the learner's text.
type marker struct {
	*predicate
	edits   []repair.Edit
	appends []addition
}

// An addition is a conjunct that goes at the end of a clause.
type addition struct {
	fix     *repair.Formula
	mistake mistake
	names   []string
}

func (c *predicate) mark(edits []repair.Edit) {
	m := &marker{predicate: c}
	for _, e := range edits {
		if e.Kind == repair.Add && e.Op == repair.And && m.conjunct(e.Site) {
			m.append(e.Fix)
			continue
		}
		if e.Site == c.root {
			e.Site = c.root.Args[0]
		}
		m.edits = append(m.edits, e)
	}
	m.regroup()
	for _, e := range m.edits {
		m.edit(e)
	}
	m.finish()
}

// regroup finds a conjunct that goes, only to come back as an alternative to its neighbour. That is one
// mistake: AND for OR, inside a longer AND.
func (m *marker) regroup() {
	for _, add := range m.edits {
		parent := m.nodes[add.Site].parent
		if add.Kind != repair.Add || add.Op != repair.Or || parent == nil || parent.Op != repair.And {
			continue
		}
		for _, drop := range m.edits {
			first, second := slices.Index(parent.Args, add.Site), slices.Index(parent.Args, drop.Site)
			if drop.Kind != repair.Drop || second < 0 || max(first, second)-min(first, second) != 1 ||
				similarity.Fingerprint(m.expr(drop.Site)) != similarity.Fingerprint(m.expr(add.Fix)) {
				continue
			}
			left, right := m.nodes[parent.Args[min(first, second)]].expr.Outer, m.nodes[parent.Args[max(first, second)]].expr.Outer
			m.hint.mark(textedit.Between(left.Start, right.End), "("+left.Of(m.learner.Text)+connect(m.learner, repair.Or)+right.Of(m.learner.Text)+")", andForOr)
			m.edits = slices.DeleteFunc(m.edits, func(e repair.Edit) bool { return e == add || e == drop })
			return
		}
	}
}

// conjunct reports whether only ANDs lie between a formula of the learner's and the root.
func (m *marker) conjunct(f *repair.Formula) bool {
	if f == m.root {
		return true
	}
	parent := m.nodes[f].parent
	return parent == nil || parent.Op == repair.And && m.conjunct(parent)
}

func (m *marker) append(fix *repair.Formula) {
	for _, f := range conjunctFormulas(fix) {
		kind, names := m.recogniseMissing(m.expr(f), m.hint.stage)
		m.appends = append(m.appends, addition{f, kind, names})
	}
}

func (m *marker) edit(e repair.Edit) {
	n := m.nodes[e.Site]
	if !n.expr.HasText() {
		m.editUnwritten(e)
		return
	}
	switch e.Kind {
	case repair.Drop:
		m.drop(e.Site, m.recogniseExtra(m.expr(e.Site)))
	case repair.Replace:
		m.replace(e)
	case repair.Add:
		m.insert(e)
	case repair.Negate:
		m.hint.mark(n.expr.Span, m.within(e.Site, negatedPhrase(m.learner, n.expr)), negated)
		m.hint.detour = m.hint.detour || m.turnsRound(n.expr)
	case repair.Swap:
		m.swap(e)
	case repair.Group:
		span := textedit.Between(n.expr.Outer.Start, m.nodes[e.Last].expr.Outer.End)
		m.hint.mark(span, "("+span.Of(m.learner.Text)+")", precedence)
	case repair.Ungroup:
		m.hint.mark(n.expr.Outer, n.expr.Span.Of(m.learner.Text), precedence)
	}
}

func (m *marker) drop(f *repair.Formula, kind mistake) {
	m.removed = append(m.removed, change{similarity.Fingerprint(m.expr(f)), len(m.hint.sites)})
	m.hint.markDropped(m.nodes[f].expr.Outer, kind)
	m.hint.detour = m.hint.detour || m.nodes[f].expr.HasSubquery()
}

func (m *marker) replace(e repair.Edit) {
	n, fix := m.nodes[e.Site], m.expr(e.Fix)
	kind := m.recognise(m.expr(e.Site), fix, wrongCondition)
	if kind == wrongCondition && !shareColumn(m.expr(e.Site), fix) {
		kind = otherSubject
	}
	if !m.visible(n.clause, fix) && m.conjunct(e.Site) {
		m.drop(e.Site, kind)
		m.append(e.Fix)
		return
	}
	s := m.speller(n.clause.owner, m.hint)
	written := m.phrase(s, e.Fix)
	if to := m.nodes[e.Fix]; to != nil && !to.mine && e.Fix.Op == repair.Atom {
		written.text = s.blend(n.expr, to.expr)
	}
	m.hint.mark(n.expr.Span, m.within(e.Site, written), kind)
	m.hint.detour = m.hint.detour || m.changesForm(n.expr, fix) || kind == negated && m.turnsRound(n.expr)
}

// turnsRound reports whether negating a test would leave its subquery to be repaired too. The learner may
// have asked for the opposite rows on purpose.
func (m *marker) turnsRound(test *query.Expr) bool {
	return slices.ContainsFunc(test.Subqueries(), func(e *query.Expr) bool { return m.doubtful[e.Query] })
}

// changesForm reports whether a fix gives up a subquery of the learner's, or puts it to another use.
func (m *marker) changesForm(mine, fix *query.Expr) bool {
	forms := func(e *query.Expr) []query.Op {
		return slicex.Map(e.Subqueries(), func(x *query.Expr) query.Op {
			if x.Op == query.OpAll {
				return query.OpAny
			}
			return x.Op
		})
	}
	return !slices.Equal(forms(m.resolve(mine)), forms(fix)) || slices.ContainsFunc(mine.Subqueries(), func(x *query.Expr) bool {
		return !m.standsIn(x.Query)
	})
}

// within parenthesises a phrase if it would not hold together in the place of f.
func (m *marker) within(f *repair.Formula, written phrase) string {
	n := m.nodes[f]
	if f.Parenthesised || n.parent == nil {
		return written.text
	}
	return written.under(n.parent.Op)
}

// insert adds an operand inside a condition.
func (m *marker) insert(e repair.Edit) {
	n := m.nodes[e.Site]
	text := connect(m.learner, e.Op) + m.phrase(m.speller(n.clause.owner, m.hint), e.Fix).under(e.Op)
	span, loose := n.expr.Span, !e.Site.Parenthesised
	if e.Op == repair.And && e.Site.Op == repair.Or {
		if span, loose = n.expr.Outer, true; !e.Site.Parenthesised {
			m.hint.accompany(textedit.Place(span.Start), "(")
			text = ")" + text
		}
	}
	if loose && n.parent != nil && (phrase{op: e.Op}).loose(n.parent.Op) {
		m.hint.accompany(textedit.Place(span.Start), "(")
		m.hint.closing = append(m.hint.closing, textedit.Insert(span.End, ")"))
	}
	kind := missingCondition
	if e.Op == repair.Or {
		kind = missingCase
	}
	if fix := m.expr(e.Fix); fix.Op == query.OpIsNull && fix.Negated == (e.Op == repair.And) {
		kind = forgottenNull
	}
	m.hint.mark(textedit.Place(span.End), text, kind)
}

func (m *marker) swap(e repair.Edit) {
	site := m.nodes[e.Site].expr
	span, neighbours := site.Span, slicex.Map(site.Args, func(arg *query.Expr) query.Span { return arg.Outer })
	if e.Last != nil {
		span, neighbours = textedit.Between(site.Outer.Start, m.nodes[e.Last].expr.Outer.End), nil
		m.nodes[e.Site].clause.expr.Walk(func(x *query.Expr) bool {
			operand := span.Contains(x.Outer) && (x.Outer != x.Span || !connective(x) && x.Op != query.OpNot)
			if operand {
				neighbours = append(neighbours, x.Outer)
			}
			return !operand
		})
	}
	var words []textedit.Edit
	for i := range neighbours[1:] {
		word := m.learner.Separator(neighbours[i], neighbours[i+1])
		words = append(words, textedit.Spaced(m.learner.Text, textedit.Replace(word, strings.TrimSpace(connect(m.learner, e.Op)))))
	}
	kind := andForOr
	if e.Op == repair.And {
		kind = orForAnd
	}
	if e.Last != nil && slices.ContainsFunc(m.edits, func(other repair.Edit) bool { return other.Last == e.Site || other.Site == e.Last }) {
		for _, word := range words {
			m.hint.mark(word.Span, word.Text, kind)
		}
		return
	}
	m.hint.mark(span, textedit.ApplyWithin(m.learner.Text, span, words), kind)
}

// editUnwritten changes an equality that USING or NATURAL implies.
func (m *marker) editUnwritten(e repair.Edit) {
	n := m.nodes[e.Site]
	if n.clause.join == nil || e.Kind != repair.Drop && e.Kind != repair.Replace {
		m.hint.broken = true
		return
	}
	on := m.hint.explicit(n.clause.join)
	on.dropped = append(on.dropped, n.expr.Conjuncts()...)
	if e.Kind == repair.Replace && m.visible(n.clause, m.expr(e.Fix)) {
		on.added = append(on.added, m.phrase(m.speller(n.clause.owner, m.hint).qualified(), e.Fix).under(repair.And))
	} else if e.Kind == repair.Replace {
		m.append(e.Fix)
	}
}
