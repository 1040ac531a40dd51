package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/syntax"
)

// sqliteOperand binds the expressions to which SQLite gives a meaning of its own, and gives nil for any other.
func (b *binder) sqliteOperand(node *pg.Node, sc *scope) *Expr {
	switch n := node.Node.(type) {
	case *pg.Node_ColumnRef:
		return b.sqliteName(b.columnName(n.ColumnRef), sc)
	case *pg.Node_AConst:
		e := b.constant(n.AConst)
		if number := n.AConst.GetFval(); number != nil {
			e.Value, e.Type = sqliteNumber(number.Fval, e.Span)
		}
		return e
	case *pg.Node_AExpr:
		return b.checkGrouped(b.sqliteOperator(n.AExpr, sc))
	case *pg.Node_NullTest:
		e := b.nullTest(n.NullTest, sc)
		e.Negated = n.NullTest.Nulltesttype == pg.NullTestType_IS_NOT_NULL
		return b.checkGrouped(e)
	case *pg.Node_SubLink:
		return b.sqliteSublink(n.SubLink, sc)
	case *pg.Node_TypeCast:
		first := b.at(n.TypeCast.Location)
		b.own(first)
		return b.sqliteCast(b.expr(n.TypeCast.Arg, sc), first, b.at(n.TypeCast.TypeName.Location))
	case *pg.Node_CollateClause:
		return b.sqliteCollated(b.settle(b.expr(n.CollateClause.Arg, sc)), b.at(n.CollateClause.Location))
	}
	return nil
}

func (b *binder) sqliteCollated(x *Expr, i int) *Expr {
	e := &Expr{Op: OpCast, Conversion: Collate, Type: x.Type, Args: []*Expr{x}, OpSpan: b.Span(i, i), Lenient: true}
	rules, match := b.Dialect.CollationNamed(b.Name(i + 1))
	if match != collation.Exact || x.Type.Named != nil {
		panic(NotSupported(b.Span(i, i+1), "COLLATE "+strings.ToUpper(b.Name(i+1))+" here"))
	}
	e.Type.Collation = collation.Collation{Rules: rules, Hold: collation.ByQuery}
	return b.place(e, syntax.Spanning(x.Outer, b.Span(i, i+1)))
}

// sqliteTightness ranks an operator that stands between or after its operands without parentheses of its own. It is
// 0 for one that the parser groups as SQLite does.
func (b *binder) sqliteTightness(e *Expr) int {
	const equality, order, bits = 1, 2, 3
	if e.Implicit || e.OpSpan.Start <= e.Span.Start {
		return 0
	}
	switch {
	case OpLt <= e.Op && e.Op <= OpGe:
		return order
	case OpEq <= e.Op && e.Op <= OpLike, e.Op == OpAny, e.Name == "glob":
		return equality
	case e.Op == OpCall && bitOperators[e.OpSpan.Of(b.Text)] != "":
		return bits
	}
	return 0
}

// checkGrouped refuses a run of comparisons that the parser has grouped otherwise than SQLite does.
func (b *binder) checkGrouped(e *Expr) *Expr {
	test := e
	if e.Op == OpNot && e.Args[0].Span == e.Span { // as negatedIf makes it
		test = &Expr{Op: OpLike, Args: e.Args[0].Args, Span: e.Span, OpSpan: e.OpSpan}
	}
	own := b.sqliteTightness(test)
	for i, arg := range test.Args {
		arg = arg.StripImplicitCasts()
		if inner := b.sqliteTightness(arg); inner > 0 && arg.Span == arg.Outer && (inner < own || inner == own && i > 0) && (i == 0 || e.Op != OpIn) {
			panic(NotSupported(e.Span, "this chain of comparisons without parentheses"))
		}
	}
	return e
}

func (b *binder) sqliteOperator(node *pg.A_Expr, sc *scope) *Expr {
	i := b.at(node.Location)
	switch node.Kind {
	case pg.A_Expr_Kind_AEXPR_OP:
		if node.Lexpr == nil {
			return b.sqliteUnary(i, b.expr(node.Rexpr, sc))
		}
		if op := comparisons[strings.Replace(b.Word(i), "==", "=", 1)]; op != 0 {
			return b.sqliteComparison(op, node, sc)
		}
		return b.sqliteBinary(b.Word(i), b.expr(node.Lexpr, sc), b.expr(node.Rexpr, sc))
	case pg.A_Expr_Kind_AEXPR_DISTINCT, pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
		e := b.sqliteComparison(OpDistinct, node, sc)
		if e.Negated = node.Kind == pg.A_Expr_Kind_AEXPR_NOT_DISTINCT; node.Rexpr.GetAConst().GetBoolval() != nil {
			panic(NotSupported(e.OpSpan, "this way of writing IS TRUE or IS FALSE")) // which is no comparison with 1 or 0
		}
		return e
	case pg.A_Expr_Kind_AEXPR_IN:
		return b.sqliteIn(node, i, sc)
	case pg.A_Expr_Kind_AEXPR_LIKE:
		return b.sqliteLike(node, sc)
	}
	return b.operator(node, sc)
}

func (b *binder) sqliteComparison(op Op, node *pg.A_Expr, sc *scope) *Expr {
	e := b.infix(op, boolType, b.operand(node.Lexpr, sc), b.operand(node.Rexpr, sc))
	b.sqliteOperands(e.Span, e.Args, nil, false)
	return e
}

func (b *binder) sqliteUnary(i int, x *Expr) *Expr {
	switch b.Word(i) {
	case "+":
		e := b.prefix(OpCast, b.settle(x).Type, i, x)
		e.Conversion, e.Lenient = UnaryPlus, true
		return e
	case "~":
		e := b.prefix(OpCall, bigintType, i, b.toNumber(x))
		e.Name, e.Lenient = "~", true
		return e
	}
	x = b.toNumber(x)
	return b.prefix(OpNeg, x.Type, i, x)
}

func (b *binder) sqliteBinary(word string, x, y *Expr) *Expr {
	e := b.infix(OpCall, bigintType, b.settle(x), b.settle(y))
	switch e.Lenient = true; {
	case word == "||":
		e.Op, e.Type, e.Args = OpConcat, b.textType(), []*Expr{b.toText(x), b.toText(y)}
	case arithmetic[word] != 0:
		e.Op, e.Args = arithmetic[word], []*Expr{b.toNumber(x), b.toNumber(y)}
		if kind := max(e.Args[0].Type.Kind, e.Args[1].Type.Kind); kind == Float {
			e.Type = floatType
		} else if kind == Numeric {
			e.Type = numericType(AnyScale)
		}
	case word == "->":
		e.Name, e.Type = word, b.textType()
	case word == "->>":
		e.Name, e.Type = word, AnyType
	default: // on bits
		e.Name = word
	}
	return e
}

func (b *binder) sqliteIn(node *pg.A_Expr, i int, sc *scope) *Expr {
	e := &Expr{Op: OpIn, Type: boolType, Negated: b.Word(i) == "not", Args: []*Expr{b.operand(node.Lexpr, sc)}}
	next := b.Find(syntax.Range{Lo: i, Hi: len(b.List)}, "in") + 1
	e.OpSpan = b.Span(i, next-1)
	if b.Word(next) == "(" {
		b.own(next)
		for _, item := range node.Rexpr.GetList().GetItems() {
			e.Args = append(e.Args, b.operand(item, sc))
		}
	} else {
		e.Op, e.Compare, e.In, e.Query = OpAny, OpEq, true, b.wholeTable(next, sc)
	}
	b.place(e, syntax.Spanning(e.Args[0].Outer, b.Span(next, b.Skip(next)-1)))
	b.sqliteOperands(e.Span, e.Args, e.Query, true)
	return e
}

// wholeTable is the query that the name at lexeme i stands for after IN.
func (b *binder) wholeTable(i int, sc *scope) *Query {
	source := b.namedSource(&pg.RangeVar{Relname: b.Name(i), Location: int32(b.starts[i])}, i, sc)
	span, end := source.Span, syntax.EndOf(source.Span)
	s := &Select{Span: span, From: []*From{{Source: source}}, FromClause: span, DistinctSpan: syntax.StartOf(span), WhereClause: end, GroupClause: end, HavingClause: end}
	q := &Query{Span: span, Outer: span, Select: s, WithClause: syntax.StartOf(span), OrderClause: end, LimitClause: end}
	for _, column := range namespaceOf(source).columns {
		e := b.reference(column, span)
		s.Items, q.Columns = append(s.Items, &Item{Expr: e, Name: column.name, Span: span, Star: true}), append(q.Columns, Field{column.name, e.Type})
	}
	return q
}

func (b *binder) sqliteSublink(node *pg.SubLink, sc *scope) *Expr {
	if node.SubLinkType != pg.SubLinkType_ANY_SUBLINK || node.OperName != nil {
		e := b.sublink(node, sc)
		e.Lenient = e.Op == OpScalar
		return e
	}
	x := b.operand(node.Testexpr, sc)
	first := b.After(x.Outer)
	open := b.own(first)
	e := &Expr{Op: OpAny, Type: boolType, Compare: OpEq, In: true, Negated: b.Word(first) == "not", OpSpan: b.Span(first, open-1), Args: []*Expr{x}}
	e.Query = b.subquery(node.Subselect, open, sc)
	b.place(e, syntax.Spanning(x.Outer, e.Query.Outer))
	b.sqliteOperands(e.Span, e.Args, e.Query, false)
	return b.checkGrouped(e)
}

// sqliteLike binds LIKE, which has no escape unless it names one, and GLOB.
func (b *binder) sqliteLike(node *pg.A_Expr, sc *scope) *Expr {
	pattern := node.Rexpr
	var escape *Expr
	if call := pattern.GetFuncCall(); call != nil && call.Location == node.Location {
		pattern, escape = call.Args[0], b.expr(call.Args[1], sc)
	}
	e := b.patternOperands(b.infix(OpLike, boolType, b.expr(node.Lexpr, sc), b.expr(pattern, sc)))
	negated := b.Word(b.First(e.OpSpan)) == "not"
	switch word := b.Word(b.After(e.OpSpan) - 1); {
	case word == "glob":
		e.Op, e.Name, e.Lenient = OpCall, word, true
		return negatedIf(negated, e)
	case word != "like":
		panic(Invalidf(CodeUnknownOperator, e.OpSpan, "SQLite has no %s of its own", strings.ToUpper(word)).named(word))
	case escape != nil:
		respellEscape(e.Args[1], escape)
		b.place(e, syntax.Spanning(e.Span, escape.Outer))
	case e.Args[1].Op == OpConst:
		e.Args[1].Value.Text = strings.ReplaceAll(e.Args[1].Value.Text, `\`, `\\`)
	default:
		e.Args[1] = converted(e.Args[1], AsPattern, b.textType())
	}
	e.Negated, e.Fold = negated, true
	return e
}
