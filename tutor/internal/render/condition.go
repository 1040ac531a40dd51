package render

import (
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
	"qrhint/tutor/internal/align"
)

// A Phrase is the text of a condition, with its outermost operator.
type Phrase struct {
	Text string
	Op   repair.Op
}

// Loose reports whether the phrase would come apart as an operand of parent.
func (p Phrase) Loose(parent repair.Op) bool {
	return p.Op == repair.Or && parent != repair.Or || p.Op == repair.And && parent == repair.Not
}

// Under is the text as an operand of parent, in parentheses if it needs them.
func (p Phrase) Under(parent repair.Op) string {
	if p.Loose(parent) {
		return "(" + p.Text + ")"
	}
	return p.Text
}

// PhraseOf makes a phrase of the text of a condition.
func PhraseOf(text string, e *query.Expr) Phrase {
	return Phrase{text, map[query.Op]repair.Op{query.OpAnd: repair.And, query.OpOr: repair.Or}[e.Op]}
}

// NegatedPhrase is the opposite of a condition of the working query. That of NOT (a OR b) is an OR.
func NegatedPhrase(doc textedit.Document, e *query.Expr) Phrase {
	if e.Op == query.OpNot && !e.Implicit {
		return PhraseOf(doc.Negation(e), e.Args[0])
	}
	return Phrase{Text: doc.Negation(e)}
}

// Connective spells AND or OR, with a space on each side.
func Connective(doc textedit.Document, op repair.Op) string {
	if op == repair.Or {
		return doc.Keyword(" OR ")
	}
	return doc.Keyword(" AND ")
}

// ClauseEnd gives the place at the end of a clause, and the words that lead to a further conjunct there.
func ClauseEnd(doc textedit.Document, place align.Clause, having, started bool) (query.Span, string) {
	span, keyword := place.Owner.WhereClause, "WHERE "
	if place.Join != nil {
		span, keyword = place.Join.OnClause, "ON "
	} else if having {
		span, keyword = place.Owner.HavingClause, "HAVING "
	}
	if place.Expr == nil && !started {
		return textedit.Place(span.End), doc.ClauseGap(place.Owner) + doc.Keyword(keyword)
	}
	gap := " "
	if conjuncts := place.Expr.Conjuncts(); len(conjuncts) > 1 {
		last := len(conjuncts) - 1
		gap = doc.GapBefore(doc.Separator(conjuncts[last-1].Outer, conjuncts[last].Outer).Start)
	}
	return textedit.Place(span.End), gap + doc.Keyword("AND ")
}
