package query

import (
	"slices"
	"strings"

	"qrhint/internal/query/wordset"
)

// castFunctions are the types whose names PostgreSQL also takes as functions.
var castFunctions = wordset.Of("date text int2 int4 int8 float4 float8 bool")

func postgresBinds(name string) bool {
	return castFunctions[name] || slices.Contains([]string{"coalesce", "mod", "div", "date_part", "format", "make_interval"}, name)
}

func (b *binder) postgresCall(e *Expr) *Expr {
	if e.Name == "format" {
		b.format(e)
	}
	name, n := e.Name, len(e.Args)
	switch {
	case name == "coalesce":
		return b.coalesce(e)
	case castFunctions[name] && n == 1:
		e.Op, e.Name, e.Type = OpCast, "", commonTypes[name]
		return b.finishCast(e)
	case name == "mod" && n == 2:
		e.Op, e.Name = OpMod, ""
		return b.arithmetic(e, "MOD")
	case name == "div" && n == 2:
		b.apply(e, "power")
		e.Op, e.Name, e.Type = OpDiv, "", bigintType
		return implied(e, OpCast, numericType(0), e)
	case name == "date_part" && n == 2:
		if e.Args[1].Type.Kind == Date {
			e.Args[1] = b.convert(e.Args[1], Type{Kind: Timestamp})
		}
		b.apply(e, "extract").Type = floatType
		return e
	case name == "age" && n == 1:
		e.Args = []*Expr{impliedCall(e, "current_date", Type{Kind: Date}), e.Args[0]}
	case name == "log" && n == 1:
		name = "log10"
	case name == "substring" && n > 1 && isTextual(e.Args[0]) && isTextual(e.Args[1]) && b.Word(b.First(e.Span)) == name && (n == 2 || isTextual(e.Args[2])):
		if name = "substring_matching"; n == 3 {
			panic(NotSupported(e.Span, "SUBSTRING with SIMILAR"))
		}
	case name == "regexp_replace" && n > 3 && (n > 4 || !isTextual(e.Args[3])):
		name = "regexp_replace_from"
	case name == "regexp_like" && n == 3:
		return b.regexpLikeWithFlags(e)
	case name == "width_bucket" && n == 2:
		panic(NotSupported(e.Span, "WIDTH_BUCKET with an array"))
	case name == "overlaps":
		panic(NotSupported(e.Span, "OVERLAPS written as a function"))
	case name == "to_char" && n == 2 && e.Args[0].Type.Kind.IsNumber():
		name = "format_number"
	case name == "to_char" && n == 2 && !e.Args[0].Type.Kind.IsMoment() && !isTextual(e.Args[0]):
		panic(NotSupported(e.Span, "TO_CHAR of "+e.Args[0].Type.String()))
	case name == "to_timestamp" && n == 1, name == "date_trunc" && (n == 3 || n == 2 && e.Args[1].Type.Kind >= Time):
		panic(NotSupported(e.Span, "this form of "+strings.ToUpper(name)))
	case name == "date_trunc" && n == 2 && isOpen(e.Args[1]), name == "to_char" && n == 2 && isOpen(e.Args[0]):
		panic(b.badArguments(e)) // a quoted literal cannot choose among the server's forms
	case (name == "round" || name == "trunc") && n == 2 && isOpen(e.Args[0]):
		e.Args[0] = b.convert(e.Args[0], numericType(AnyScale))
	case name == "concat" || name == "concat_ws":
		for i, arg := range e.Args {
			if arg.Type.Kind == Bool { // printed as t or f
				e.Args[i] = b.recordField(arg)
			} else if i > 0 || name == "concat" {
				e.Args[i] = b.toText(arg)
				if arg.Type.Named != nil {
					e.Args[i] = implied(arg, OpCast, b.textType(), arg)
				}
			}
		}
	}
	return b.apply(e, name)
}
