package query

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v6"
)

var (
	//go:embed functions_postgres.txt
	postgresFunctionList string
	//go:embed functions_mysql.txt
	mysqlFunctionList string

	// The names of the servers' own functions tell one that we lack from one that does not exist.
	postgresFunctions = sync.OnceValue(func() wordSet { return words(postgresFunctionList) })
	mysqlFunctions    = sync.OnceValue(func() wordSet { return words(mysqlFunctionList) })
)

// postgresNames maps PostgreSQL's other spellings to the canonical names.
var postgresNames = map[string]string{
	"char_length": "length", "character_length": "length", "substr": "substring", "position": "strpos",
	"ceiling": "ceil", "pow": "power", "every": "bool_and", "stddev": "stddev_samp", "variance": "var_samp",
	"transaction_timestamp": "now", "statement_timestamp": "now", "clock_timestamp": "now",
}

// castFunctions are the types whose names PostgreSQL also takes as functions.
var castFunctions = words("date text int2 int4 int8 float4 float8 bool")

func (b *binder) serverHas(name string) bool {
	if b.mysql {
		return mysqlFunctions()[name] || strings.HasPrefix(name, "json_") || strings.HasPrefix(name, "st_")
	}
	return postgresFunctions()[name] || strings.HasPrefix(name, "pg_")
}

func (b *binder) unknownFunction(name string, span, whole Span) *Error {
	if b.serverHas(name) || b.schema.routines[name] {
		return unsupported(span, "the function "+strings.ToUpper(name))
	}
	err := invalid(CodeUnknownFunction, span, "there is no function %q", name).named(name)
	err.Whole = whole
	return err
}

// plainCall dresses as a call what has a node of its own in the parser's tree.
func plainCall(name string, location int32, args ...*pg.Node) *pg.FuncCall {
	return &pg.FuncCall{Funcname: []*pg.Node{pg.MakeStrNode(name)}, Args: args, Location: location}
}

func (b *binder) call(node *pg.FuncCall, sc *scope) *Expr {
	name, first := lastName(node.Funcname), b.at(node.Location)
	if b.mysql && b.word(first) == "interval" {
		return b.mysqlInterval(first, b.expr(node.Args[0], sc))
	}
	if node.Funcformat == pg.CoercionForm_COERCE_SQL_SYNTAX && b.is(first, "at", "overlaps", "is") || node.Location < 0 {
		panic(unsupported(b.span(first, first), strings.ToUpper(strings.Replace(name, "timezone", "at time zone", 1))))
	}
	open := b.own(first)
	over := b.skip(open)
	if node.AggWithinGroup {
		over = b.skip(over + 2)
	}
	if node.AggFilter != nil {
		over = b.skip(over + 1)
	}
	end := over
	if node.Over != nil {
		end = b.skip(over + 1)
	}
	e := b.place(&Expr{Op: OpCall, OpSpan: b.span(first, open-1), Distinct: node.AggDistinct}, b.span(first, end-1))
	if qualifiers := nameList(node.Funcname); len(qualifiers) > 1 && qualifiers[0] != "pg_catalog" && !b.schema.routines[name] {
		name = strings.Join(qualifiers, ".")
	}
	if b.mysql && open == first+1 {
		b.checkTight(first)
		name = b.name(first) // the parser renames TRIM
	}
	e.Name = b.canonicalName(name, e)
	f := functions[e.Name]
	if f.Op == OpAggregate || f.Op == OpWindow {
		return b.overRows(e, node, b.span(over+1, end-1), sc)
	}
	if node.AggStar || node.AggDistinct || node.AggOrder != nil || node.AggFilter != nil || node.Over != nil || node.FuncVariadic {
		panic(invalid(CodeArguments, e.Span, "%s is not an aggregate or window function", strings.ToUpper(name)).named(name))
	}
	if e.Name == "coalesce" || e.Name == "if" {
		b.guards++
		defer func() { b.guards-- }()
	}
	for _, arg := range node.Args {
		if arg.GetAConst().GetLocation() < 0 { // the start that SUBSTRING(x FOR n) implies
			e.Args = append(e.Args, impliedInt(e, 1))
		} else {
			e.Args = append(e.Args, b.expr(arg, sc))
		}
	}
	if b.mysql {
		return b.mysqlCall(e)
	}
	return b.postgresCall(e)
}

// canonicalName is the name under which we bind a function. It refuses one that the server or we lack.
func (b *binder) canonicalName(name string, e *Expr) string {
	canonical, known := name, false
	if b.mysql {
		canonical, known = mysqlName(name)
	} else {
		if other := postgresNames[name]; other != "" {
			canonical = other
		}
		_, known = functions[canonical]
		known = known || castFunctions[name] || slices.Contains([]string{"coalesce", "mod", "div", "date_part"}, name)
	}
	if !known || !b.serverHas(name) {
		panic(b.unknownFunction(name, e.OpSpan, e.Span))
	}
	return canonical
}

func (b *binder) postgresCall(e *Expr) *Expr {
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
	case name == "substring" && n > 1 && isTextual(e.Args[0]) && isTextual(e.Args[1]) && b.word(b.first(e.Span)) == name && (n == 2 || isTextual(e.Args[2])):
		panic(unsupported(e.Span, "SUBSTRING with a pattern"))
	case name == "to_char" && n == 2 && !e.Args[0].Type.Kind.IsMoment() && !isTextual(e.Args[0]):
		panic(unsupported(e.Span, "TO_CHAR of "+e.Args[0].Type.String()))
	case name == "to_timestamp" && n == 1, name == "regexp_like" && n == 3, name == "date_trunc" && (n == 3 || n == 2 && e.Args[1].Type.Kind >= Time):
		panic(unsupported(e.Span, "this form of "+strings.ToUpper(name)))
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
				if arg.Type.named != nil {
					e.Args[i] = implied(arg, OpCast, b.textType(), arg)
				}
			}
		}
	}
	return b.apply(e, name)
}

func (b *binder) coalesce(e *Expr) *Expr {
	e.Op, e.Name, e.Type = OpCoalesce, "", b.unify("COALESCE", e.Span, e.Args, asResult)
	return e
}
