package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// A speller writes parts of the solution as the learner would at one place in their own query. It copies
// the solution's tokens, so it needs to know no dialect.
type speller struct {
	*pair
	at   *query.Select // the learner's block that the text goes into
	hint *hint         // takes the edits that the text relies on

	nested  bool                     // inside a copied subquery, where a bare name could be captured
	used    []string                 // the qualifiers that copied subqueries must not hide
	renamed map[*query.Source]string // new aliases for the copied sources that would
}

func (p *pair) speller(at *query.Select, h *hint) *speller {
	return &speller{pair: p, at: at, hint: h, renamed: map[*query.Source]string{}}
}

// qualified makes the speller name the table of every column.
func (s *speller) qualified() *speller {
	s.nested = true
	return s
}

// expr spells an expression of the solution.
func (s *speller) expr(e *query.Expr) string {
	e = e.StripImplicitCasts()
	if name, ok := s.viewColumn(e); ok {
		return name
	}
	switch {
	case e.Op == query.OpColumn:
		if definition := s.definition(e); definition != nil {
			return s.expr(definition)
		}
		return s.column(s.counterpart(query.ColumnRef{Source: e.Source, Index: e.Column}))
	case e.Op == query.OpAggregate && s.at != s.mine.core && s.mine.core != s.mine.top:
		inner := s.speller(s.mine.core, s.hint).expr(e)
		return s.expose(s.mine.top.From[0].Source, inner, e.Name+"_value")
	case e.Implicit:
		return s.implicit(e, s.expr)
	}
	own := e.SubquerySources()
	return s.copy(e.Span, own, func(edits *[]textedit.Edit) { s.substitute(e, e, own, e.Span, edits) })
}

// operand spells an expression so that it can stand beside any operator.
func (s *speller) operand(e *query.Expr) string {
	text := s.expr(e)
	if _, named := s.viewColumn(e); !named && s.unfold(e).IsCompound() {
		return "(" + text + ")"
	}
	return text
}

// conjunct spells a condition so that it can stand beside AND.
func (s *speller) conjunct(e *query.Expr) string {
	if s.unfold(e).Op == query.OpOr {
		return "(" + s.expr(e) + ")"
	}
	return s.expr(e)
}

func (s *speller) conjunction(exprs []*query.Expr) string {
	return strings.Join(slicex.Map(exprs, s.conjunct), s.learner.Keyword(" AND "))
}

// unfold follows columns of inlined sources to what they stand for.
func (p *pair) unfold(e *query.Expr) *query.Expr {
	e = e.StripImplicitCasts()
	if definition := p.definition(e); definition != nil {
		return p.unfold(definition)
	}
	return e
}

func (s *speller) implicit(e *query.Expr, spell func(*query.Expr) string) string {
	switch e.Op {
	case query.OpEq, query.OpNe, query.OpLt, query.OpLe, query.OpGt, query.OpGe:
		return spell(e.Args[0]) + " " + e.Op.Symbol() + " " + spell(e.Args[1])
	case query.OpOr:
		return strings.Join(slicex.Map(e.Args, spell), s.learner.Keyword(" OR "))
	case query.OpAnd:
		return strings.Join(slicex.Map(e.Args, spell), s.learner.Keyword(" AND "))
	case query.OpCoalesce:
		return s.learner.Keyword("COALESCE(") + strings.Join(slicex.Map(e.Args, spell), ", ") + ")"
	case query.OpConst:
		return e.Value.Literal(e.Type, s.learner.Schema.Dialect)
	default:
		return s.solution.word(e.Span)
	}
}

// query spells a whole query of the solution.
func (s *speller) query(q *query.Query) string {
	own := q.AllSources()
	return s.copy(q.Span, own, func(edits *[]textedit.Edit) { s.substituteIn(q, own, q.Span, edits) })
}

// source spells a FROM entry of the solution, without its alias.
func (s *speller) source(source *query.Source) string {
	if source.Query != nil && !source.View {
		return "(" + s.query(source.Query) + ")"
	}
	return s.tokens(source.NameSpan, nil)
}

// copy spells a span of the solution with the edits that gather finds. It gathers twice, since the
// first round tells which of the span's own sources hide a name that the learner's columns need.
func (s *speller) copy(span query.Span, own []*query.Source, gather func(*[]textedit.Edit)) string {
	var edits []textedit.Edit
	gather(&edits)
	clash := false
	for _, source := range own {
		if slices.Contains(s.used, source.Name) && s.renamed[source] == "" {
			s.renamed[source], clash = s.freshName(source.Name[:1]), true
		}
	}
	if clash {
		edits = nil
		gather(&edits)
	}
	return s.tokens(span, edits)
}

func (s *speller) substitute(root, e *query.Expr, own []*query.Source, span query.Span, edits *[]textedit.Edit) {
	e.Walk(func(x *query.Expr) bool {
		outside := x.Op == query.OpColumn && !slices.Contains(own, x.Source)
		switch {
		case outside && !x.Implicit, x != root && !s.nested && x.Op == query.OpAggregate:
			if x.Outer != x.Span {
				*edits = append(*edits, textedit.Replace(x.Span, s.expr(x)))
			} else {
				*edits = append(*edits, textedit.Replace(x.Span, s.operand(x)))
			}
			return false
		case x.Op == query.OpColumn && !x.Qualifier.Empty() && s.renamed[x.Source] != "":
			*edits = append(*edits, textedit.Replace(x.Qualifier, s.renamed[x.Source]))
		case s.standIn(x.Query) != nil:
			*edits = append(*edits, textedit.Replace(x.Query.Span, s.keptSubquery(x)))
		case x.Query != nil:
			s.substituteIn(x.Query, own, span, edits)
		}
		return true
	})
}

// keptSubquery spells the learner's subquery for one of the solution's. Under ALL or ANY it does without
// the MAX or MIN that they replace.
func (s *speller) keptSubquery(goal *query.Expr) string {
	mine := s.standIn(goal.Query)
	var edits []textedit.Edit
	if goal.Op != query.OpScalar && mine.IsScalarAggregate() && goal.Query.Select != nil && !goal.Query.Select.Grouped {
		if item := mine.Select.Items[0].Expr.StripImplicitCasts(); item.Name == "max" || item.Name == "min" {
			edits = append(edits, textedit.Replace(item.Span, singletonAggregate(s.learner, item)))
		}
	}
	return textedit.ApplyWithin(s.learner.Text, mine.Span, edits)
}

func (s *speller) substituteIn(q *query.Query, own []*query.Source, span query.Span, edits *[]textedit.Edit) {
	defer func(was bool) { s.nested = was }(s.nested)
	s.nested = true
	if q.Set != nil {
		s.substituteIn(q.Set.Left, own, span, edits)
		s.substituteIn(q.Set.Right, own, span, edits)
	}
	for _, e := range q.Exprs() {
		s.substitute(nil, e, own, span, edits)
	}
	if q.Select == nil {
		return
	}
	for _, source := range q.Select.Sources() {
		alias := s.renamed[source]
		if source.CTE != nil && source.Query != nil && !span.Contains(source.CTE.Span) {
			*edits = append(*edits, textedit.Replace(source.NameSpan, s.source(source)))
			if alias == "" && source.AliasSpan.Empty() {
				alias = s.solution.word(source.NameSpan)
			}
		} else if source.Query != nil && !source.View {
			s.substituteIn(source.Query, own, span, edits)
		}
		if alias != "" && source.AliasSpan.Empty() {
			*edits = append(*edits, textedit.Replace(source.AliasSpan, " "+alias))
		} else if alias != "" {
			*edits = append(*edits, textedit.Replace(source.AliasSpan, alias))
		}
	}
}

// tokens copies a span of the solution on one line, without its comments, in the learner's letter case.
func (s *speller) tokens(span query.Span, edits []textedit.Edit) string {
	tokens := textedit.TokensIn(s.solution.Tokens, span)
	end := span.Start
	for i, token := range tokens {
		text := s.solution.word(token.Span)
		if gap := (textedit.Replace(textedit.Between(end, token.Span.Start), " ")); !gap.Span.Empty() {
			if text == ")" || i > 0 && s.solution.word(tokens[i-1].Span) == "(" {
				gap.Text = ""
			}
			edits = append(edits, gap)
		}
		end = token.Span.End
		call := i+1 < len(tokens) && s.solution.word(tokens[i+1].Span) == "(" && textedit.IsPlainName(text)
		if token.Kind == query.TokenKeyword || token.Kind == query.TokenName && call {
			edits = append(edits, textedit.Replace(token.Span, s.learner.Keyword(text)))
		} else if token.Kind == query.TokenName && s.learner.Schema.Dialect == query.Postgres {
			edits = append(edits, textedit.Replace(token.Span, s.learner.Identifier(text)))
		}
	}
	return textedit.ApplyWithin(s.solution.Text, span, edits)
}
