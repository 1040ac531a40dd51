package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// overArray binds x op ANY (ARRAY[…]) and x op ALL (ARRAY[…]). With = ANY and <> ALL it is an IN list, and
// otherwise one test for each element.
func (b *binder) overArray(node *pg.A_Expr, sc *scope) *Expr {
	i := b.at(node.Location)
	open := b.own(i)
	if b.Dialect.Translated {
		panic(b.SyntaxError(open + 1))
	}
	x := b.expr(node.Lexpr, sc)
	elements := b.elements(node.Rexpr, b.Span(i, b.Partner[open]), sc)
	e := b.place(&Expr{Op: OpIn, Type: boolType, OpSpan: b.Span(i, open-1)}, syntax.Spanning(x.Outer, b.Span(open, b.Partner[open])))
	name, every := lastName(node.Name), node.Kind == pg.A_Expr_Kind_AEXPR_OP_ALL
	if op := comparisons[name]; len(elements) > 0 && (op == OpEq && !every || op == OpNe && every) {
		e.Negated, e.Args = every, append([]*Expr{x}, elements...)
		b.unifyOperands(name, e.Span, e.Args)
		return e
	}
	var tests []*Expr
	for n, element := range elements {
		if n > 0 {
			x = imply(b.expr(node.Lexpr, sc), x.Span)
		}
		tests = append(tests, b.elementTest(name, i, implied(e, OpCall, boolType, x, element)))
	}
	return asAtom(e, every, tests)
}

// elementTest finishes the test of one element by the operator of that name, which is written at lexeme i.
func (b *binder) elementTest(name string, i int, test *Expr) *Expr {
	test.OpSpan = b.Span(i, i)
	negated, fold := strings.HasPrefix(name, "!~"), strings.HasSuffix(name, "*")
	switch {
	case comparisons[name].IsComparison():
		test.Op = comparisons[name]
		b.unifyOperands(name, test.Span, test.Args)
		b.order(test.Op, test.Args)
		return test
	case likeOperators[name]:
		test.Op, test.Negated, test.Fold = OpLike, negated, fold
		return b.patternOperands(test)
	case strings.Trim(name, "!*") == "~":
		test.Fold = fold
		if b.apply(test, "regexp_like"); negated {
			return implied(test, OpNot, boolType, test)
		}
		return test
	}
	panic(b.quantifierError(name, i, test.OpSpan))
}

// asAtom makes e the condition that all of the tests hold, or one of them. They have no text of their own, so they go
// under a cast that changes nothing, and hints take e as a whole.
func asAtom(e *Expr, every bool, tests []*Expr) *Expr {
	joined := implied(e, OpOr, boolType, tests...)
	switch {
	case len(tests) == 0:
		joined = impliedConst(e, BoolValue(every), boolType)
	case len(tests) == 1:
		joined = tests[0]
	case every:
		joined.Op = OpAnd
	}
	e.Op, e.Args, e.Negated = OpCast, []*Expr{joined}, false
	return e
}

// symmetric turns x BETWEEN a AND b into the same with SYMMETRIC. Again is a second copy of it.
func symmetric(e, again *Expr) *Expr {
	written := implied(e, OpBetween, boolType, e.Args...)
	written.Negated = e.Negated
	imply(again, e.Span).Args[1], again.Args[2] = again.Args[2], again.Args[1]
	return asAtom(e, e.Negated, []*Expr{written, again})
}

// elements binds an array that is written out: ARRAY[1, 2] or '{1,2}', perhaps with a cast.
func (b *binder) elements(node *pg.Node, span Span, sc *scope) []*Expr {
	elements, typed := b.castElements(node, span, sc)
	if !typed {
		if len(elements) == 0 {
			panic(Invalidf(CodeTypeMismatch, span, "an empty array needs a cast that gives it a type").named("ARRAY"))
		}
		b.unify("ARRAY", span, elements, asResult)
	}
	return elements
}

// castElements also reports whether the elements need no type in common: they have one, or take that of their context.
func (b *binder) castElements(node *pg.Node, span Span, sc *scope) (elements []*Expr, typed bool) {
	if array := node.GetAArrayExpr(); array != nil {
		return b.exprs(array.Elements, sc), false
	}
	cast := node.GetTypeCast()
	if cast.GetTypeName().GetArrayBounds() == nil {
		switch y := b.expr(node, sc); {
		case y.untyped && strings.HasPrefix(strings.TrimSpace(y.Value.Text), "{"):
			return b.literalElements(y), true
		case y.Type.Named.IsOpaque() || y.IsNull():
			panic(NotSupported(span, "ANY or ALL over this array"))
		default:
			panic(Invalidf(CodeTypeMismatch, span, "ANY and ALL need a subquery or an array").named("ANY").about(y))
		}
	}
	first := b.at(cast.TypeName.Location)
	name := b.Slice(syntax.Range{Lo: first, Hi: b.Find(syntax.Range{Lo: first, Hi: len(b.List)}, "[", "array")})
	t := ReadType(&syntax.Cursor{Lexemes: name, End: len(name.List)}, b.schema).Type
	elements, _ = b.castElements(cast.Arg, span, sc)
	for i, e := range elements {
		if isOpen(e) || e.Type.Kind != Text || t.Kind != Text || t.Length > 0 {
			elements[i] = b.finishCast(implied(e, OpCast, t, e))
		}
	}
	return elements, true
}

// literalElements reads a flat array such as '{north, "far east", NULL}'.
func (b *binder) literalElements(literal *Expr) []*Expr {
	text, closed := strings.CutSuffix(strings.TrimSpace(literal.Value.Text)[1:], "}")
	if !closed {
		panic(badLiteral(literal.Value.Text, Type{Kind: Text, Named: &NamedType{Name: "array"}}).At(literal.Span))
	}
	var elements []*Expr
	for part := range strings.SplitSeq(text, ",") {
		part = strings.TrimSpace(part)
		e := impliedConst(literal, Value{}, Type{})
		switch quoted := len(part) > 1 && part[0] == '"' && part[len(part)-1] == '"'; {
		case strings.TrimSpace(text) == "":
			return nil
		case quoted && !strings.ContainsAny(part[1:len(part)-1], `"\`):
			e = b.impliedText(literal, part[1:len(part)-1])
		case part == "" || strings.ContainsAny(part, `"\{}`):
			panic(NotSupported(literal.Span, "this spelling of an array"))
		case !strings.EqualFold(part, "null"):
			e = b.impliedText(literal, part)
		}
		e.untyped = !e.IsNull()
		elements = append(elements, e)
	}
	b.grow(len(elements))
	return elements
}
