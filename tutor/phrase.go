package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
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

func (s style) connect(op repair.Op) string {
	if op == repair.Or {
		return s.word(" OR ")
	}
	return s.word(" AND ")
}

// phrase spells a fix. What the learner wrote stays as it is.
func (c *predicate) phrase(s *speller, f *repair.Formula) phrase {
	n := c.nodes[f]
	switch {
	case n != nil && n.slip != 0:
		return phrase{text: applyWithin(c.learner.Text, n.expr.Span, []edit{{n.expr.OpSpan, n.slip.Symbol()}})}
	case n != nil && n.mine && hasText(n.expr):
		return phrase{n.expr.Span.Of(c.learner.Text), f.Op}
	case n != nil && (f.Op == repair.Atom || !n.expr.Implicit):
		return phraseOf(s.expr(n.expr), s.unfold(n.expr))
	case f.Op == repair.Not:
		return c.opposite(s, f.Args[0])
	case len(f.Args) == 0 && f.Op == repair.And:
		return phrase{text: c.learner.word("TRUE")}
	case len(f.Args) == 0:
		return phrase{text: c.learner.word("FALSE")}
	case len(f.Args) == 1:
		return c.phrase(s, f.Args[0])
	}
	args := mapped(f.Args, func(arg *repair.Formula) string { return c.phrase(s, arg).under(f.Op) })
	return phrase{strings.Join(args, c.learner.connect(f.Op)), f.Op}
}

func (c *predicate) opposite(s *speller, f *repair.Formula) phrase {
	switch n := c.nodes[f]; {
	case n == nil || f.Op != repair.Atom:
	case n.slip != 0:
		return phrase{text: applyWithin(c.learner.Text, n.expr.Span, []edit{{n.expr.OpSpan, n.slip.Opposite().Symbol()}})}
	case n.mine && hasText(n.expr):
		return c.learner.negation(n.expr)
	case n.expr.Op == query.OpNot:
		return phraseOf(s.expr(n.expr.Args[0]), s.unfold(n.expr.Args[0]))
	case n.expr.Op.IsComparison():
		return phrase{text: s.operand(n.expr.Args[0]) + " " + n.expr.Op.Opposite().Symbol() + " " + s.operand(n.expr.Args[1])}
	case n.expr.Op == query.OpExists || n.expr.Op == query.OpColumn:
		return phrase{text: c.learner.word("NOT ") + s.operand(n.expr)}
	}
	return phrase{text: c.learner.word("NOT (") + c.phrase(s, f).text + ")"}
}

// negation spells the opposite of a condition of the learner's, by its operator where that can be done.
func (s style) negation(e *query.Expr) phrase {
	text := e.Span.Of(s.Text)
	with := func(operator string) phrase {
		return phrase{text: applyWithin(s.Text, e.Span, []edit{{e.OpSpan, s.word(operator)}})}
	}
	words := strings.Fields(strings.ToUpper(e.OpSpan.Of(s.Text)))
	switch {
	case e.Implicit:
	case e.Op == query.OpNot:
		return phraseOf(e.Args[0].Span.Of(s.Text), e.Args[0])
	case e.Op.IsComparison():
		return with(e.Op.Opposite().Symbol())
	case e.Op == query.OpIsNull && e.Negated && len(words) > 1:
		return with("IS NULL")
	case e.Op == query.OpIsNull && len(words) > 1:
		return with("IS NOT NULL")
	case len(words) == 2 && words[0] == "NOT":
		return with(words[1])
	case len(words) == 1 && slices.Contains([]string{"IN", "LIKE", "ILIKE", "BETWEEN"}, words[0]):
		return with("NOT " + words[0])
	case e.Op == query.OpExists || e.Op == query.OpColumn:
		return phrase{text: s.word("NOT ") + text}
	}
	return phrase{text: s.word("NOT (") + text + ")"}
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
					on = append(on, p.learner.unwritten(e))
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
		on = []string{p.learner.word("TRUE")}
	}
	changed := edit{join.OnClause, p.learner.word("ON ") + strings.Join(on, p.learner.word(" AND "))}
	if join.Natural {
		kind := tokensIn(p.learner.Tokens, join.KindSpan)[1].Span.Start
		changed = edit{between(join.KindSpan.Start, join.Span.End), p.learner.Text[kind:join.Span.End] + " " + changed.text}
	}
	if blamed {
		h.mark(changed.span, changed.text, naturalJoin)
	} else {
		h.accompany(changed.span, changed.text)
	}
}

// unwritten spells a condition that the learner's USING or NATURAL implies.
func (s style) unwritten(e *query.Expr) string {
	switch e = bare(e); e.Op {
	case query.OpColumn:
		return s.qualifier(e.Source) + "." + s.columnName(column{e.Source, e.Column})
	case query.OpEq:
		return s.unwritten(e.Args[0]) + " = " + s.unwritten(e.Args[1])
	default:
		return s.word("COALESCE(") + strings.Join(mapped(e.Args, s.unwritten), ", ") + ")"
	}
}
