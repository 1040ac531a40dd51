package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
)

// A phrase is the text of a condition, with its outermost operator.
type phrase struct {
	text string
	op   repair.Op
}

// loose reports whether the phrase would come apart as an operand of parent.
func (p phrase) loose(parent repair.Op) bool {
	return p.op == repair.Or && parent != repair.Or || p.op == repair.And && parent == repair.Not
}

func (p phrase) under(parent repair.Op) string {
	if p.loose(parent) {
		return "(" + p.text + ")"
	}
	return p.text
}

func phraseOf(text string, e *query.Expr) phrase {
	return phrase{text, map[query.Op]repair.Op{query.OpAnd: repair.And, query.OpOr: repair.Or}[e.Op]}
}

func connect(s textedit.Document, op repair.Op) string {
	if op == repair.Or {
		return s.Keyword(" OR ")
	}
	return s.Keyword(" AND ")
}

// phrase spells a fix. What the learner wrote stays as it is.
func (c *predicate) phrase(s *speller, f *repair.Formula) phrase {
	n := c.nodes[f]
	switch {
	case n != nil && n.slip != 0:
		return phrase{text: textedit.ApplyWithin(c.learner.Text, n.expr.Span, []textedit.Edit{textedit.Replace(n.expr.OpSpan, n.slip.Symbol())})}
	case n != nil && n.mine && n.expr.HasText():
		return phrase{n.expr.Span.Of(c.learner.Text), f.Op}
	case n != nil && (f.Op == repair.Atom || !n.expr.Implicit):
		return phraseOf(s.expr(n.expr), s.unfold(n.expr))
	case f.Op == repair.Not:
		return c.opposite(s, f.Args[0])
	case len(f.Args) == 0 && f.Op == repair.And:
		return phrase{text: c.learner.Keyword("TRUE")}
	case len(f.Args) == 0:
		return phrase{text: c.learner.Keyword("FALSE")}
	case len(f.Args) == 1:
		return c.phrase(s, f.Args[0])
	}
	args := slicex.Map(f.Args, func(arg *repair.Formula) string { return c.phrase(s, arg).under(f.Op) })
	return phrase{strings.Join(args, connect(c.learner, f.Op)), f.Op}
}

func (c *predicate) opposite(s *speller, f *repair.Formula) phrase {
	switch n := c.nodes[f]; {
	case n == nil || f.Op != repair.Atom:
	case n.slip != 0:
		return phrase{text: textedit.ApplyWithin(c.learner.Text, n.expr.Span, []textedit.Edit{textedit.Replace(n.expr.OpSpan, n.slip.Opposite().Symbol())})}
	case n.mine && n.expr.HasText():
		return negatedPhrase(c.learner, n.expr)
	case n.expr.Op == query.OpNot:
		return phraseOf(s.expr(n.expr.Args[0]), s.unfold(n.expr.Args[0]))
	case n.expr.Op.IsComparison():
		return phrase{text: s.operand(n.expr.Args[0]) + " " + n.expr.Op.Opposite().Symbol() + " " + s.operand(n.expr.Args[1])}
	case n.expr.Op == query.OpExists || n.expr.Op == query.OpColumn:
		return phrase{text: c.learner.Keyword("NOT ") + s.operand(n.expr)}
	}
	return phrase{text: c.learner.Keyword("NOT (") + c.phrase(s, f).text + ")"}
}

// negatedPhrase is the opposite of a condition of the working query. That of NOT (a OR b) is an OR.
func negatedPhrase(doc textedit.Document, e *query.Expr) phrase {
	if e.Op == query.OpNot && !e.Implicit {
		return phraseOf(doc.Negation(e), e.Args[0])
	}
	return phrase{text: doc.Negation(e)}
}

// A joinChange is what a hint does to the equalities that USING or NATURAL implies.
type joinChange struct {
	dropped []*query.Expr
	added   []string
}

func (h *hint) explicit(join *query.Join) *joinChange {
	if h.joins == nil {
		h.joins = map[*query.Join]*joinChange{}
	}
	if h.joins[join] == nil {
		h.joins[join] = &joinChange{}
	}
	return h.joins[join]
}

// respellJoins writes the changed joins with ON. Their columns are then no longer merged, so the joins by
// name that follow must be written out too.
func (p *pair) respellJoins(h *hint) {
	for _, owner := range p.mine.blocks() {
		following := false
		for _, join := range owner.Joins() {
			change := h.joins[join]
			if following = following || change != nil; !following || !join.Natural && join.Using == nil {
				continue
			}
			var on []string
			for _, e := range join.On.Conjuncts() {
				if change == nil || !slices.Contains(change.dropped, e) {
					on = append(on, p.learner.Implied(e))
				}
			}
			if change != nil {
				on = append(on, change.added...)
			}
			p.respellJoin(h, join, on, change != nil)
		}
	}
}

func (p *pair) respellJoin(h *hint, join *query.Join, on []string, blamed bool) {
	if on == nil {
		on = []string{p.learner.Keyword("TRUE")}
	}
	changed := textedit.Replace(join.OnClause, p.learner.Keyword("ON ")+strings.Join(on, p.learner.Keyword(" AND ")))
	if join.Natural {
		kind := textedit.TokensIn(p.learner.Tokens, join.KindSpan)[1].Span.Start
		changed = textedit.Replace(textedit.Between(join.KindSpan.Start, join.Span.End), p.learner.Text[kind:join.Span.End]+" "+changed.Text)
	}
	if blamed {
		h.mark(changed.Span, changed.Text, naturalJoin)
	} else {
		h.accompany(changed.Span, changed.Text)
	}
}
