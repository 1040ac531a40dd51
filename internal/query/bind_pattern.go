package query

import (
	"regexp"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

func (b *binder) like(node *pg.A_Expr, sc *scope) *Expr {
	i, pattern := b.at(node.Location), node.Rexpr
	var escape *Expr
	if call := pattern.GetFuncCall(); call != nil && call.Location == node.Location {
		pattern, escape = call.Args[0], b.expr(call.Args[1], sc)
	}
	e := b.infix(OpLike, boolType, b.expr(node.Lexpr, sc), b.expr(pattern, sc))
	negated := b.Word(i) == "not"
	b.checkChain(e)
	b.patternOperands(e)
	e.Fold = node.Kind == pg.A_Expr_Kind_AEXPR_ILIKE || CommonCollation(e.Args...).IgnoresCase()
	if b.Is(b.After(e.OpSpan)-1, "regexp", "rlike") {
		e.Op, e.Name = OpCall, "regexp_like"
		return negatedIf(negated, e)
	}
	e.Negated = negated
	if escape != nil {
		respellEscape(e.Args[1], escape)
		b.place(e, syntax.Spanning(e.Span, escape.Outer))
	}
	return e
}

func (b *binder) patternOperands(e *Expr) *Expr {
	for n, arg := range e.Args {
		if !b.Dialect.Coerces && !isString(arg) {
			panic(mismatch("LIKE", e.Span, e.Args...))
		}
		e.Args[n] = b.toText(arg)
	}
	b.checkCollations(e.Span, e.Args...)
	return e
}

// respellEscape rewrites a pattern so that its escape character is the backslash.
func respellEscape(pattern, escape *Expr) {
	if pattern.Value.Kind != Text || escape.Value.Kind != Text {
		panic(NotSupported(escape.Span, "ESCAPE with a pattern or character that is not a constant"))
	}
	if len([]rune(escape.Value.Text)) > 1 {
		panic(badLiteral(escape.Value.Text, Type{Kind: Text, Length: 1}).At(escape.Span))
	}
	var out strings.Builder
	escaped := false
	for _, r := range pattern.Value.Text {
		switch {
		case escaped:
			escaped = false
		case string(r) == escape.Value.Text:
			escaped, r = true, '\\'
		case r == '\\':
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	pattern.Value = TextValue(out.String())
}

// similar binds SIMILAR TO with a constant pattern as the regular expression that it stands for.
func (b *binder) similar(node *pg.A_Expr, sc *scope) *Expr {
	args := node.Rexpr.GetFuncCall().GetArgs()
	e := b.infix(OpCall, boolType, b.expr(node.Lexpr, sc), b.expr(args[0], sc))
	pattern := e.Args[1]
	if len(args) > 1 || pattern.Value.Kind != Text {
		panic(NotSupported(e.OpSpan, "SIMILAR TO with ESCAPE, or with a pattern that is not a constant"))
	}
	var out strings.Builder
	escaped, inClass := false, false
	for _, r := range pattern.Value.Text {
		text := string(r)
		switch {
		case escaped || r == '\\':
			escaped = !escaped
		case inClass || r == '[':
			inClass = r != ']'
		case r == '%':
			text = ".*"
		case r == '_':
			text = "."
		case r == '.' || r == '^' || r == '$':
			text = regexp.QuoteMeta(text)
		}
		out.WriteString(text)
	}
	pattern.Value, pattern.Implicit = TextValue("^(?:"+out.String()+")$"), true
	return negatedIf(b.Word(b.First(e.OpSpan)) == "not", b.apply(e, "regexp_like"))
}
