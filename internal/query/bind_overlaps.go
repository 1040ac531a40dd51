package query

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// overlaps binds (a, b) OVERLAPS (c, d), whose keyword is lexeme i, as a call on the four ends. An end may be
// written as a length.
func (b *binder) overlaps(node *pg.FuncCall, i int, sc *scope) *Expr {
	if b.Dialect.Translated {
		panic(b.SyntaxError(i))
	}
	first, last := b.own(b.Partner[i-1]), b.Partner[b.own(i)]
	if b.Word(first-1) == "row" {
		first--
	}
	e := b.place(&Expr{Op: OpCall, Name: "overlaps", Type: boolType, OpSpan: b.Span(i, i), Args: b.exprs(node.Args, sc)}, b.Span(first, last))
	for _, end := range []int{1, 3} {
		if length := e.Args[end]; length.Type.Kind == Interval {
			start := imply(b.expr(node.Args[end-1], sc), length.Span)
			if isOpen(start) {
				panic(NotSupported(e.Span, "OVERLAPS of a period whose start has no type"))
			}
			e.Args[end] = b.arithmetic(implied(length, OpAdd, Type{}, start, length), "+")
		}
	}
	known := slices.DeleteFunc(slices.Clone(e.Args), isOpen)
	if len(known) == 0 {
		panic(b.badArguments(e))
	}
	t := b.commonType("OVERLAPS", e.Span, known)
	if !t.Kind.IsMoment() && t.Kind != Time {
		panic(b.badArguments(e))
	}
	if t.Kind == Date && len(known) < len(e.Args) { // a quoted literal may have a time of day
		t.Kind = Timestamp
	}
	for n, arg := range e.Args {
		e.Args[n] = b.convert(arg, t)
	}
	return e
}
