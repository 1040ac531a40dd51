package mutate

import (
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// comparisonOf gives the operator of a comparison, and the ANY or ALL after it.
func comparisonOf(e *query.Expr) (op query.Op, quantifier string, ok bool) {
	switch {
	case e.Op == query.OpAny && !e.In:
		return e.Compare, " ANY", true
	case e.Op == query.OpAll:
		return e.Compare, " ALL", true
	}
	return e.Op, "", e.Op.IsComparison()
}

func changeComparison(g *generator, e *query.Expr) {
	op, quantifier, ok := comparisonOf(e)
	switch {
	case !ok:
	case op == query.OpEq || op == query.OpNe:
		g.replace(mistake.Negated, e.OpSpan, op.Opposite().Symbol()+g.Keyword(quantifier))
	default:
		g.replace(mistake.Boundary, e.OpSpan, op.Opposite().Mirror().Symbol()+g.Keyword(quantifier))
		g.replace(mistake.Reversed, e.OpSpan, op.Mirror().Symbol()+g.Keyword(quantifier))
	}
}

func changeQuantifier(g *generator, e *query.Expr) {
	if op, quantifier, _ := comparisonOf(e); quantifier != "" {
		g.replace(mistake.AnyAll, e.OpSpan, op.Symbol()+g.Keyword(map[string]string{" ANY": " ALL", " ALL": " ANY"}[quantifier]))
	}
}

func changeConnective(g *generator, e *query.Expr) {
	other, kind := "OR", mistake.AndForOr
	if e.Op == query.OpOr {
		other, kind = "AND", mistake.OrForAnd
	}
	for i := 1; (e.Op == query.OpAnd || e.Op == query.OpOr) && i < len(e.Args); i++ {
		g.replace(kind, g.Separator(e.Args[i-1].Outer, e.Args[i].Outer), g.Keyword(other))
	}
}

func negate(g *generator, e *query.Expr) {
	words := textedit.TokensIn(g.Tokens, e.OpSpan)
	if len(words) == 0 || words[0].Kind != query.TokenKeyword {
		return
	}
	for _, word := range words {
		if strings.EqualFold(word.Span.Of(g.Text), "not") {
			g.edit(mistake.Negated, textedit.Delete(word.Span))
			return
		}
	}
	switch e.Op {
	case query.OpIsNull, query.OpDistinct, query.OpIsTrue, query.OpIsFalse:
		g.edit(mistake.Negated, textedit.Insert(words[0].Span.End, g.Keyword(" NOT")))
	case query.OpIn, query.OpLike, query.OpBetween, query.OpAny, query.OpExists:
		g.edit(mistake.Negated, textedit.Insert(words[0].Span.Start, g.Keyword("NOT ")))
	default:
	}
}

func dropCondition(g *generator, q *query.Query) {
	var each func(e *query.Expr)
	each = func(e *query.Expr) {
		switch {
		case !e.HasText():
		case e.Op == query.OpAnd || e.Op == query.OpOr:
			for _, arg := range e.Args {
				each(arg)
			}
		default:
			g.drop(mistake.ExtraCondition, e.Outer)
		}
	}
	EachClause(q, func(clause Clause, root *query.Expr) {
		if g.clause = clause; clause == Where || clause == Having {
			each(root)
		}
	})
}
