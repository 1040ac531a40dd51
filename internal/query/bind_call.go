package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/function"
)

func (b *binder) unknownFunction(name string, span, whole Span) *Error {
	if b.Dialect.HasFunction(name) || b.schema.Catalogue.Routines[name] {
		return NotSupported(span, "the function "+strings.ToUpper(name))
	}
	err := Invalidf(CodeUnknownFunction, span, "there is no function %q", name).named(name)
	err.Whole = whole
	return err
}

// plainCall dresses as a call what has a node of its own in the parser's tree.
func plainCall(name string, location int32, args ...*pg.Node) *pg.FuncCall {
	return &pg.FuncCall{Funcname: []*pg.Node{pg.MakeStrNode(name)}, Args: args, Location: location}
}

func (b *binder) call(node *pg.FuncCall, sc *scope) *Expr {
	name, first := lastName(node.Funcname), b.at(node.Location)
	if b.Dialect.Translated && b.Word(first) == "interval" {
		return b.mysqlInterval(first, b.expr(node.Args[0], sc))
	}
	if node.Funcformat == pg.CoercionForm_COERCE_SQL_SYNTAX && b.Is(first, "overlaps") {
		return b.overlaps(node, first, sc)
	}
	if node.Funcformat == pg.CoercionForm_COERCE_SQL_SYNTAX && b.Is(first, "at", "is") || node.Location < 0 {
		panic(NotSupported(b.Span(first, first), strings.ToUpper(strings.Replace(name, "timezone", "at time zone", 1))))
	}
	open := b.own(first)
	over := b.Skip(open)
	if node.AggWithinGroup {
		over = b.Skip(over + 2)
	}
	if node.AggFilter != nil {
		over = b.Skip(over + 1)
	}
	end := over
	if node.Over != nil {
		end = b.Skip(over + 1)
	}
	e := b.place(&Expr{Op: OpCall, OpSpan: b.Span(first, open-1), Distinct: node.AggDistinct}, b.Span(first, end-1))
	if qualifiers := nameList(node.Funcname); len(qualifiers) > 1 && qualifiers[0] != "pg_catalog" && !b.schema.Catalogue.Routines[name] {
		name = strings.Join(qualifiers, ".")
	}
	if b.Dialect.Translated && open == first+1 {
		b.checkTight(first)
		name = b.Name(first) // the parser renames TRIM
	}
	e.Name = b.canonicalName(name, len(node.Args), e)
	if e.Function().Is(function.OrderedSet) {
		return b.orderedSet(e, node, sc)
	}
	if e.Function().Kind != function.Scalar && !isSeries(e) {
		return b.overRows(e, node, b.Span(over+1, end-1), sc)
	}
	if node.AggStar || node.AggDistinct || node.AggOrder != nil || node.AggFilter != nil || node.Over != nil || node.FuncVariadic {
		panic(Invalidf(CodeArguments, e.Span, "%s is not an aggregate or window function", strings.ToUpper(name)).named(name))
	}
	if e.Name == "coalesce" || e.Name == "if" {
		b.guards++
		defer func() { b.guards-- }()
	}
	switch e.Name {
	case "unnest":
		b.unnest(e, node, sc)
		return b.seriesCall(e, sc)
	case "make_interval":
		return b.makeInterval(e, node, sc)
	}
	for _, arg := range node.Args {
		if arg.GetAConst().GetLocation() < 0 { // the start that SUBSTRING(x FOR n) implies
			e.Args = append(e.Args, impliedInt(e, 1))
		} else {
			e.Args = append(e.Args, b.expr(arg, sc))
		}
	}
	if isSeries(e) {
		return b.seriesCall(e, sc)
	}
	return b.habits.call(b, e)
}

// canonicalName is the name under which we bind a function. It refuses one that the server or we lack.
func (b *binder) canonicalName(name string, arguments int, e *Expr) string {
	if b.habits.name != nil {
		return b.habits.name(b, name, arguments, e)
	}
	canonical := function.Canonical(b.Dialect, name)
	if function.Lookup(canonical).Name == "" && !b.habits.binds(name) || !b.Dialect.HasFunction(name) {
		panic(b.unknownFunction(name, e.OpSpan, e.Span))
	}
	return canonical
}

func (b *binder) coalesce(e *Expr) *Expr {
	e.Op, e.Name, e.Type = OpCoalesce, "", b.unify("COALESCE", e.Span, e.Args, asResult)
	return e
}
