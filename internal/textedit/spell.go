package textedit

import (
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// Expr is the text of one of the statement's expressions, fit to stand beside AND.
func (d Document) Expr(e *query.Expr) string {
	if e = e.StripImplicitCasts(); e.Implicit {
		return d.Implied(e)
	}
	if e.Op == query.OpOr {
		return "(" + e.Span.Of(d.Text) + ")"
	}
	return e.Outer.Of(d.Text)
}

// Implied spells what has no text of its own: a column of a star, or a condition that USING or NATURAL implies.
func (d Document) Implied(e *query.Expr) string {
	switch e = e.StripImplicitCasts(); e.Op {
	case query.OpColumn:
		return d.Qualifier(e.Source) + "." + d.ColumnName(query.ColumnRef{Source: e.Source, Index: e.Column})
	case query.OpEq:
		return d.Implied(e.Args[0]) + " = " + d.Implied(e.Args[1])
	default:
		return d.Keyword("COALESCE(") + strings.Join(slicex.Map(e.Args, d.Implied), ", ") + ")"
	}
}

// Negation spells the opposite of one of the statement's conditions, by its operator where that can be done.
func (d Document) Negation(e *query.Expr) string {
	text := e.Span.Of(d.Text)
	with := func(operator string) string {
		return ApplyWithin(d.Text, e.Span, []Edit{{e.OpSpan, d.Keyword(operator)}})
	}
	words := strings.Fields(strings.ToUpper(e.OpSpan.Of(d.Text)))
	switch {
	case e.Implicit:
	case e.Op == query.OpNot:
		return e.Args[0].Span.Of(d.Text)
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
		return d.Keyword("NOT ") + text
	}
	return d.Keyword("NOT (") + text + ")"
}

// Qualifier is the name by which the text refers to a source.
func (d Document) Qualifier(source *query.Source) string {
	if source.AliasSpan.Empty() {
		return source.NameSpan.Of(d.Text)
	}
	return source.AliasSpan.Of(d.Text)
}

// ColumnName spells a column without its qualifier, in quotes if it needs them.
func (d Document) ColumnName(c query.ColumnRef) string {
	name := c.Name()
	switch {
	case c.Source.Table != nil:
		name = c.Source.Table.Columns[c.Index].SQLName
	case !IsPlainName(name) || !d.Schema.Dialect.CaselessNames && name != strings.ToLower(name):
		name = d.Schema.Dialect.Quote(name)
	}
	return d.Identifier(name)
}

// SetOperator spells a set operator, with its ALL.
func (d Document) SetOperator(op *query.SetOp) string {
	words := [...]string{"UNION", "INTERSECT", "EXCEPT"}[op.Kind]
	if op.All {
		words += " ALL"
	}
	return d.Keyword(words)
}

var plainName = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

// IsPlainName reports whether a name is made of characters that need no quotes.
func IsPlainName(name string) bool { return plainName.MatchString(name) }
