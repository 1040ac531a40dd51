package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// regexpLikeWithFlags binds REGEXP_LIKE(text, pattern, 'i') as the operator that it spells.
func (b *binder) regexpLikeWithFlags(e *Expr) *Expr {
	flags := e.Args[2]
	if flags.Op != OpConst || flags.Value.Kind != Text || strings.Trim(flags.Value.Text, "ic") != "" {
		panic(NotSupported(flags.Span, "a flag of REGEXP_LIKE other than 'i' and 'c'"))
	}
	e.Args = e.Args[:2]
	if b.apply(e, "regexp_like"); flags.Value.Text != "" {
		e.Fold = strings.HasSuffix(flags.Value.Text, "i")
	}
	return e
}

// element binds (REGEXP_MATCH(text, pattern))[n], the one use of an array that gives a plain value, as the
// REGEXP_SUBSTR that takes the same group.
func (b *binder) element(node *pg.A_Indirection, sc *scope) *Expr {
	call, index := node.Arg.GetFuncCall(), node.Indirection[0].GetAIndices()
	if call == nil || b.Dialect.Translated || lastName(call.Funcname) != "regexp_match" || len(call.Args) < 2 || len(call.Args) > 3 ||
		len(node.Indirection) > 1 || index.GetIsSlice() || index.GetUidx().GetAConst().GetIval().GetIval() < 1 {
		panic(NotSupported(b.operand(node.Arg, sc).Outer, "taking an element or a field of a value"))
	}
	first := b.at(call.Location)
	whole := b.enclose(b.Span(first, b.Partner[b.own(first)]))
	e := b.place(&Expr{Op: OpCall, OpSpan: b.Span(first, first)}, b.Span(b.First(whole), b.Partner[b.After(whole)]))
	args := append(b.exprs(call.Args, sc), b.impliedText(e, ""))
	e.Args = []*Expr{args[0], args[1], impliedInt(e, 1), impliedInt(e, 1), args[2], b.expr(index.Uidx, sc)}
	return b.apply(e, "regexp_substr")
}

// mysqlRegexpName chooses the entry for a call on matches. MySQL takes PostgreSQL's options but for a group, and
// MariaDB none.
func (b *binder) mysqlRegexpName(e *Expr) string {
	counts := map[string][2]int{"regexp_replace": {3, 6}, "regexp_substr": {2, 5}, "regexp_instr": {2, 6}}[e.Name]
	plain, most := counts[0], counts[1]
	if n := len(e.Args); n > most || n > plain && !b.Dialect.ICURegexps {
		panic(b.badArguments(e))
	} else if n > plain && e.Name == "regexp_replace" {
		return "regexp_replace_from"
	}
	return e.Name
}
