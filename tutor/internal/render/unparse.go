package render

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/align"
)

// An Unparser writes parts of the target as the learner would at one place in their own query. It copies the
// target's tokens and changes only names and letter case, so it needs no printer for a dialect.
type Unparser struct {
	*align.Pair
	at  *query.Select // the learner's block that the text goes into
	fix *Fix          // takes the edits that the text relies on

	nested  bool                     // inside a copied subquery, where a bare name could be captured
	used    []string                 // the qualifiers that copied subqueries must not hide
	renamed map[*query.Source]string // new aliases for the copied sources that would
}

// NewUnparser writes for a SELECT of the pair's working block.
func NewUnparser(p *align.Pair, at *query.Select, fix *Fix) *Unparser {
	return &Unparser{Pair: p, at: at, fix: fix, renamed: map[*query.Source]string{}}
}

// Qualified makes the unparser name the table of every column.
func (u *Unparser) Qualified() *Unparser {
	u.nested = true
	return u
}

// Expr spells an expression of the target.
func (u *Unparser) Expr(e *query.Expr) string {
	e = e.StripImplicitCasts()
	if name, ok := u.viewColumn(e); ok {
		return name
	}
	switch {
	case e.Op == query.OpColumn:
		if definition := u.Definition(e); definition != nil {
			return u.Expr(definition)
		}
		return u.column(u.Counterpart(query.ColumnRef{Source: e.Source, Index: e.Column}))
	case e.Op == query.OpAggregate && u.at != u.Working.Core && u.Working.Core != u.Working.Top:
		inner := NewUnparser(u.Pair, u.Working.Core, u.fix).Expr(e)
		return u.expose(u.Working.Top.From[0].Source, inner, u.Doc.Identifier(e.Name+"_value"))
	case e.Implicit:
		return u.implicit(e)
	}
	own := e.SubquerySources()
	return u.copy(e.Span, own, func(edits *[]textedit.Edit) { u.substitute(e, e, own, e.Span, edits) })
}

// Operand spells an expression so that it can stand beside any operator.
func (u *Unparser) Operand(e *query.Expr) string {
	text := u.Expr(e)
	if _, named := u.viewColumn(e); !named && u.Unfold(e).IsCompound() {
		return "(" + text + ")"
	}
	return text
}

// conjunct spells a condition so that it can stand beside AND.
func (u *Unparser) conjunct(e *query.Expr) string {
	if u.Unfold(e).Op == query.OpOr {
		return "(" + u.Expr(e) + ")"
	}
	return u.Expr(e)
}

// Conjunction spells conditions of the target, joined by AND.
func (u *Unparser) Conjunction(exprs []*query.Expr) string {
	return strings.Join(slicex.Map(exprs, u.conjunct), u.Doc.Keyword(" AND "))
}

// implicit spells what has no text of its own in the target, such as an equality that USING implies.
func (u *Unparser) implicit(e *query.Expr) string {
	switch e.Op {
	case query.OpEq, query.OpNe, query.OpLt, query.OpLe, query.OpGt, query.OpGe:
		return u.Expr(e.Args[0]) + " " + e.Op.Symbol() + " " + u.Expr(e.Args[1])
	case query.OpCoalesce:
		return u.Doc.Keyword("COALESCE(") + strings.Join(slicex.Map(e.Args, u.Expr), ", ") + ")"
	case query.OpConst:
		return e.Value.Literal(e.Type, u.Doc.Schema.Dialect)
	default:
		return e.Span.Of(u.Solution.Text)
	}
}

// Query spells a whole query of the target.
func (u *Unparser) Query(q *query.Query) string {
	own := q.AllSources()
	return u.copy(q.Span, own, func(edits *[]textedit.Edit) { u.substituteIn(q, own, q.Span, edits) })
}

// Source spells a FROM entry of the target, without its alias.
func (u *Unparser) Source(source *query.Source) string {
	if source.Query.Series() != nil {
		return u.Query(source.Query)
	}
	if source.Query != nil && !source.View {
		return "(" + u.Query(source.Query) + ")"
	}
	return u.Tokens(source.NameSpan, nil)
}

// copy spells a span of the target with the edits that gather finds. It gathers twice, since the
// first round tells which of the span's own sources hide a name that the learner's columns need.
func (u *Unparser) copy(span query.Span, own []*query.Source, gather func(*[]textedit.Edit)) string {
	var edits []textedit.Edit
	gather(&edits)
	clash := false
	for _, source := range own {
		if slices.Contains(u.used, source.Name) && u.renamed[source] == "" {
			u.renamed[source], clash = u.freshName(source.Name[:1]), true
		}
	}
	if clash {
		edits = nil
		gather(&edits)
	}
	return u.Tokens(span, edits)
}

func (u *Unparser) substitute(root, e *query.Expr, own []*query.Source, span query.Span, edits *[]textedit.Edit) {
	e.Walk(func(x *query.Expr) bool {
		outside := x.Op == query.OpColumn && !slices.Contains(own, x.Source)
		switch {
		case outside && !x.Implicit, x != root && !u.nested && x.Op == query.OpAggregate:
			if x.Outer != x.Span {
				*edits = append(*edits, textedit.Replace(x.Span, u.Expr(x)))
			} else {
				*edits = append(*edits, textedit.Replace(x.Span, u.Operand(x)))
			}
			return false
		case x.Op == query.OpColumn && !x.Qualifier.Empty() && u.renamed[x.Source] != "":
			*edits = append(*edits, textedit.Replace(x.Qualifier, u.renamed[x.Source]))
		case u.MatchedSubqueries[x.Query] != nil:
			*edits = append(*edits, textedit.Replace(x.Query.Span, u.keptSubquery(x)))
		case x.Query != nil:
			u.substituteIn(x.Query, own, span, edits)
		}
		return true
	})
}

// keptSubquery spells the learner's subquery for one of the target's. Under ALL or ANY it does without
// the MAX or MIN that they replace.
func (u *Unparser) keptSubquery(target *query.Expr) string {
	working := u.MatchedSubqueries[target.Query]
	var edits []textedit.Edit
	if target.Op != query.OpScalar && working.IsScalarAggregate() && target.Query.Select != nil && !target.Query.Select.Grouped {
		if item := working.Select.Items[0].Expr.StripImplicitCasts(); item.Name == "max" || item.Name == "min" {
			edits = append(edits, textedit.Replace(item.Span, SingletonAggregate(u.Doc, item)))
		}
	}
	return textedit.ApplyWithin(u.Doc.Text, working.Span, edits)
}

func (u *Unparser) substituteIn(q *query.Query, own []*query.Source, span query.Span, edits *[]textedit.Edit) {
	defer func(was bool) { u.nested = was }(u.nested)
	u.nested = true
	if q.Set != nil {
		u.substituteIn(q.Set.Left, own, span, edits)
		u.substituteIn(q.Set.Right, own, span, edits)
	}
	for _, e := range q.Exprs() {
		u.substitute(nil, e, own, span, edits)
	}
	if q.Select == nil {
		return
	}
	for _, source := range q.Select.Sources() {
		alias := u.renamed[source]
		if source.CTE != nil && source.Query != nil && !span.Contains(source.CTE.Span) {
			*edits = append(*edits, textedit.Replace(source.NameSpan, u.Source(source)))
			if alias == "" && source.AliasSpan.Empty() {
				alias = source.NameSpan.Of(u.Solution.Text)
			}
		} else if source.Query != nil && !source.View {
			u.substituteIn(source.Query, own, span, edits)
		}
		if alias != "" && source.AliasSpan.Empty() {
			*edits = append(*edits, textedit.Replace(source.AliasSpan, " "+alias))
		} else if alias != "" {
			*edits = append(*edits, textedit.Replace(source.AliasSpan, alias))
		}
	}
}

// Tokens copies a span of the target on one line, without its comments, in the learner's letter case.
func (u *Unparser) Tokens(span query.Span, edits []textedit.Edit) string {
	tokens := textedit.TokensIn(u.Solution.Tokens, span)
	end := span.Start
	for i, token := range tokens {
		text := token.Span.Of(u.Solution.Text)
		if gap := (textedit.Replace(textedit.Between(end, token.Span.Start), " ")); !gap.Span.Empty() {
			if text == ")" || i > 0 && tokens[i-1].Span.Of(u.Solution.Text) == "(" {
				gap.Text = ""
			}
			edits = append(edits, gap)
		}
		end = token.Span.End
		call := i+1 < len(tokens) && tokens[i+1].Span.Of(u.Solution.Text) == "(" && textedit.IsPlainName(text)
		if token.Kind == query.TokenKeyword || token.Kind == query.TokenName && call {
			edits = append(edits, textedit.Replace(token.Span, u.Doc.Keyword(text)))
		} else if token.Kind == query.TokenName && !u.Doc.Schema.Dialect.TableNameCase {
			edits = append(edits, textedit.Replace(token.Span, u.Doc.Identifier(text)))
		}
	}
	return textedit.ApplyWithin(u.Solution.Text, span, edits)
}

// SingletonAggregate spells what an aggregate of the learner's comes to on a group of one row.
func SingletonAggregate(doc textedit.Document, aggregate *query.Expr) string {
	if aggregate.Name == "count" || aggregate.Summarised() == nil {
		return "1"
	}
	arg := aggregate.Summarised().StripImplicitCasts()
	if arg.IsCompound() {
		return "(" + arg.Span.Of(doc.Text) + ")"
	}
	return arg.Span.Of(doc.Text)
}
