package stage

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
	"qrhint/tutor/internal/render"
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
	mistake mistake.Kind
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
	m.placeAdditions()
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
			m.finding.Mark(textedit.Between(left.Start, right.End), "("+left.Of(m.Doc.Text)+render.Connective(m.Doc, repair.Or)+right.Of(m.Doc.Text)+")", mistake.AndForOr)
			m.edits = slices.DeleteFunc(m.edits, func(e repair.Edit) bool { return e == add || e == drop })
			return
		}
	}
}

// conjunct reports whether only ANDs lie between a formula of the learner's and the root.
func (c *predicate) conjunct(f *repair.Formula) bool {
	if f == c.root {
		return true
	}
	parent := c.nodes[f].parent
	return parent == nil || parent.Op == repair.And && c.conjunct(parent)
}

func (m *marker) append(fix *repair.Formula) {
	for _, f := range conjunctFormulas(fix) {
		kind, names := m.classifyMissing(m.expr(f), m.finding.Stage)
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
		m.drop(e.Site, m.classifyExtra(m.expr(e.Site)))
	case repair.Replace:
		m.replace(e)
	case repair.Add:
		m.insert(e)
	case repair.Negate:
		m.finding.Mark(n.expr.Span, m.within(e.Site, render.NegatedPhrase(m.Doc, n.expr)), mistake.Negated)
		m.finding.ChangesApproach = m.finding.ChangesApproach || m.invertsSubquery(n.expr)
	case repair.Swap:
		m.swap(e)
	case repair.Group:
		span := textedit.Between(n.expr.Outer.Start, m.nodes[e.Last].expr.Outer.End)
		m.finding.Mark(span, "("+span.Of(m.Doc.Text)+")", mistake.Precedence)
	case repair.Ungroup:
		m.finding.Mark(n.expr.Outer, n.expr.Span.Of(m.Doc.Text), mistake.Precedence)
	}
}

func (m *marker) drop(f *repair.Formula, kind mistake.Kind) {
	m.removed = append(m.removed, movedCondition{similarity.Fingerprint(m.expr(f)), len(m.finding.Sites)})
	m.finding.MarkDropped(m.nodes[f].expr.Outer, kind)
	m.finding.ChangesApproach = m.finding.ChangesApproach || m.nodes[f].expr.HasSubquery()
}

func (m *marker) replace(e repair.Edit) {
	n, fix := m.nodes[e.Site], m.expr(e.Fix)
	kind := mistake.Classify(m.Pair, m.expr(e.Site), fix, mistake.WrongCondition)
	if kind == mistake.WrongCondition && !mistake.ShareColumn(m.expr(e.Site), fix) {
		kind = mistake.OtherSubject
	}
	if !m.visible(n.clause, fix) && m.conjunct(e.Site) {
		m.drop(e.Site, kind)
		m.append(e.Fix)
		return
	}
	u := m.unparser(n.clause.Owner, m.finding)
	written := m.phrase(u, e.Fix)
	if to := m.nodes[e.Fix]; to != nil && !to.working && e.Fix.Op == repair.Atom {
		written.Text = u.MinimalChange(n.expr, to.expr)
	}
	m.finding.Mark(n.expr.Span, m.within(e.Site, written), kind)
	m.finding.ChangesApproach = m.finding.ChangesApproach || m.changesForm(n.expr, fix) || kind == mistake.Negated && m.invertsSubquery(n.expr)
}

// invertsSubquery reports whether negating a test would leave its subquery to be repaired too. The learner may
// have asked for the opposite rows on purpose.
func (m *marker) invertsSubquery(test *query.Expr) bool {
	return slices.ContainsFunc(test.Subqueries(), func(e *query.Expr) bool { return m.Differing[e.Query] })
}

// changesForm reports whether a fix gives up a subquery of the learner's, or puts it to another use.
func (m *marker) changesForm(working, fix *query.Expr) bool {
	forms := func(e *query.Expr) []query.Op {
		return slicex.Map(e.Subqueries(), func(x *query.Expr) query.Op {
			if x.Op == query.OpAll {
				return query.OpAny
			}
			return x.Op
		})
	}
	return !slices.Equal(forms(m.Resolve(working)), forms(fix)) || slices.ContainsFunc(working.Subqueries(), func(x *query.Expr) bool {
		return !m.IsMatched(x.Query)
	})
}

// within parenthesises a phrase if it would not hold together in the place of f.
func (m *marker) within(f *repair.Formula, written render.Phrase) string {
	n := m.nodes[f]
	if f.Parenthesised || n.parent == nil {
		return written.Text
	}
	return written.Under(n.parent.Op)
}

// insert adds an operand inside a condition.
func (m *marker) insert(e repair.Edit) {
	n := m.nodes[e.Site]
	text := render.Connective(m.Doc, e.Op) + m.phrase(m.unparser(n.clause.Owner, m.finding), e.Fix).Under(e.Op)
	span, loose, closes := n.expr.Span, !e.Site.Parenthesised, false
	if e.Op == repair.And && e.Site.Op == repair.Or {
		if span, loose = n.expr.Outer, true; !e.Site.Parenthesised {
			m.finding.AddFollowUp(textedit.Place(span.Start), "(")
			closes = true
		}
	}
	if loose && n.parent != nil && (render.Phrase{Op: e.Op}).Loose(n.parent.Op) {
		m.finding.AddFollowUp(textedit.Place(span.Start), "(")
		m.finding.TrailingEdits = append(m.finding.TrailingEdits, textedit.Insert(span.End, ")"))
	}
	kind := mistake.MissingCondition
	if e.Op == repair.Or {
		kind = mistake.MissingCase
	}
	if fix := m.expr(e.Fix); fix.Op == query.OpIsNull && fix.Negated == (e.Op == repair.And) {
		kind = mistake.ForgottenNull
	}
	m.finding.Sites = append(m.finding.Sites, render.Site{Edit: textedit.Insert(span.End, text), Closes: closes, Mistake: kind})
}

func (m *marker) swap(e repair.Edit) {
	site := m.nodes[e.Site].expr
	span, neighbours := site.Span, slicex.Map(site.Args, func(arg *query.Expr) query.Span { return arg.Outer })
	if e.Last != nil {
		span, neighbours = textedit.Between(site.Outer.Start, m.nodes[e.Last].expr.Outer.End), nil
		m.nodes[e.Site].clause.Expr.Walk(func(x *query.Expr) bool {
			operand := span.Contains(x.Outer) && (x.Outer != x.Span || !connective(x) && x.Op != query.OpNot)
			if operand {
				neighbours = append(neighbours, x.Outer)
			}
			return !operand
		})
	}
	var words []textedit.Edit
	for i := range neighbours[1:] {
		word := m.Doc.Separator(neighbours[i], neighbours[i+1])
		words = append(words, textedit.Spaced(m.Doc.Text, textedit.Replace(word, strings.TrimSpace(render.Connective(m.Doc, e.Op)))))
	}
	kind := mistake.AndForOr
	if e.Op == repair.And {
		kind = mistake.OrForAnd
	}
	if e.Last != nil && slices.ContainsFunc(m.edits, func(other repair.Edit) bool { return other.Last == e.Site || other.Site == e.Last }) {
		for _, word := range words {
			m.finding.Mark(word.Span, word.Text, kind)
		}
		return
	}
	m.finding.Mark(span, textedit.ApplyWithin(m.Doc.Text, span, words), kind)
}
