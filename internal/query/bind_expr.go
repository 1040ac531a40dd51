package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"
	"google.golang.org/protobuf/reflect/protoreflect"

	"qrhint/internal/query/function"
	"qrhint/internal/query/syntax"
)

// expr binds an expression that must have one value.
func (b *binder) expr(node *pg.Node, sc *scope) *Expr { return b.single(b.operand(node, sc)) }

func (b *binder) exprs(nodes []*pg.Node, sc *scope) []*Expr {
	var all []*Expr
	for _, node := range nodes {
		all = append(all, b.expr(node, sc))
	}
	return all
}

// operand binds an expression that may also be a row, or a subquery of several columns.
func (b *binder) operand(node *pg.Node, sc *scope) *Expr {
	if b.habits.operand != nil {
		if e := b.habits.operand(b, node, sc); e != nil {
			return e
		}
	}
	switch n := node.Node.(type) {
	case *pg.Node_ColumnRef:
		return b.column(n.ColumnRef, sc)
	case *pg.Node_AConst:
		return b.constant(n.AConst)
	case *pg.Node_AExpr:
		return b.operator(n.AExpr, sc)
	case *pg.Node_BoolExpr:
		return b.connective(n.BoolExpr, sc)
	case *pg.Node_NullTest:
		return b.nullTest(n.NullTest, sc)
	case *pg.Node_BooleanTest:
		return b.truthTest(n.BooleanTest, sc)
	case *pg.Node_SubLink:
		return b.sublink(n.SubLink, sc)
	case *pg.Node_CaseExpr:
		return b.caseExpr(n.CaseExpr, sc)
	case *pg.Node_TypeCast:
		return b.cast(n.TypeCast, sc)
	case *pg.Node_FuncCall:
		return b.call(n.FuncCall, sc)
	case *pg.Node_CoalesceExpr:
		return b.call(plainCall("coalesce", n.CoalesceExpr.Location, n.CoalesceExpr.Args...), sc)
	case *pg.Node_MinMaxExpr:
		return b.call(plainCall(b.Word(b.at(n.MinMaxExpr.Location)), n.MinMaxExpr.Location, n.MinMaxExpr.Args...), sc)
	case *pg.Node_SqlvalueFunction:
		return b.clock(n.SqlvalueFunction)
	case *pg.Node_RowExpr:
		first := b.at(n.RowExpr.Location)
		open := b.own(first)
		return b.place(&Expr{Op: OpRow, Args: b.exprs(n.RowExpr.Args, sc)}, b.Span(first, b.Partner[open]))
	case *pg.Node_CollateClause:
		return b.collated(n.CollateClause, sc)
	case *pg.Node_ParamRef:
		panic(b.SyntaxError(b.at(n.ParamRef.Location)))
	case *pg.Node_SetToDefault:
		panic(b.SyntaxError(b.at(n.SetToDefault.Location)))
	case *pg.Node_AIndirection:
		return b.element(n.AIndirection, sc)
	case *pg.Node_GroupingFunc:
		return b.call(plainCall("grouping", n.GroupingFunc.Location, n.GroupingFunc.Args...), sc)
	default:
		i := b.locate(node)
		panic(NotSupported(b.Span(i, i), strings.ToUpper(b.Word(i))))
	}
}

// locate finds the lexeme of any kind of node that has a location.
func (b *binder) locate(node *pg.Node) int {
	i := 0
	node.ProtoReflect().Range(func(_ protoreflect.FieldDescriptor, v protoreflect.Value) bool {
		if field := v.Message().Descriptor().Fields().ByName("location"); field != nil {
			i = b.at(int32(v.Message().Get(field).Int()))
		}
		return false
	})
	return i
}

func (b *binder) constant(node *pg.A_Const) *Expr {
	first := b.at(node.Location)
	last, depth := first, 0
	for ; b.Is(last, "-", "+", "("); last++ { // the parser folds -(5) into one constant
		if b.Word(last) == "(" {
			depth++
		}
	}
	if b.Get(last).Kind == syntax.Number {
		b.noteSpelling(last)
	}
	e := &Expr{Op: OpConst}
	switch v := node.Val.(type) {
	case *pg.A_Const_Ival:
		e.Value, e.Type = WholeValue(Int, int64(v.Ival.Ival)), intType
	case *pg.A_Const_Fval:
		e.Value, e.Type = numberLiteral(plainNumber(v.Fval.Fval), b.Span(first, last), b.Dialect)
	case *pg.A_Const_Boolval:
		e.Value, e.Type = BoolValue(v.Boolval.Boolval), boolType
	case *pg.A_Const_Sval:
		e.Value, e.Type, e.untyped = TextValue(v.Sval.Sval), b.textType(), true
		if b.Dialect.Translated && b.Get(last).Kind == syntax.String {
			for e.Value.Text = b.StringAt(last); b.Get(last+1).Kind == syntax.String; last++ {
				e.Value.Text += b.StringAt(last + 1)
			}
		}
	case *pg.A_Const_Bsval:
		panic(NotSupported(b.Span(first, last), "a bit string"))
	}
	return b.place(e, b.Span(first, last+depth))
}

// connective binds AND, OR and NOT.
func (b *binder) connective(node *pg.BoolExpr, sc *scope) *Expr {
	i := b.at(node.Location)
	if node.Boolop == pg.BoolExprType_NOT_EXPR {
		if link := node.Args[0].GetSubLink(); link != nil && link.Location == node.Location {
			return b.sublink(link, sc) // x NOT IN (…)
		}
		return b.negation(i, b.expr(node.Args[0], sc))
	}
	op, name := OpAnd, "AND"
	if node.Boolop == pg.BoolExprType_OR_EXPR {
		op, name = OpOr, "OR"
	}
	// The parser flattens (a AND b) AND c; a closing parenthesis within the chain restores the group.
	var chain []*Expr
	for n, arg := range node.Args {
		e := b.condition(b.expr(arg, sc), name)
		chain = append(chain, e)
		if n == len(node.Args)-1 || b.Word(b.After(e.Outer)) == ")" {
			chain = []*Expr{b.chain(op, chain)}
		}
	}
	return chain[0]
}

// chain joins conditions. MySQL's XOR reaches the parser as OR, and binds more tightly.
func (b *binder) chain(op Op, conditions []*Expr) *Expr {
	args := conditions[:1:1]
	for _, e := range conditions[1:] {
		last := len(args) - 1
		if b.Word(b.After(args[last].Outer)) == "xor" {
			args[last] = b.infix(OpNe, boolType, args[last], e)
		} else {
			args = append(args, e)
		}
	}
	if len(args) == 1 {
		return args[0]
	}
	return b.infix(op, boolType, args...)
}

// infix makes a node whose operator stands between its first two operands.
func (b *binder) infix(op Op, t Type, args ...*Expr) *Expr {
	e := &Expr{Op: op, Type: t, Args: args, OpSpan: b.Span(b.After(args[0].Outer), b.First(args[1].Outer)-1)}
	return b.place(e, syntax.Spanning(args[0].Outer, args[len(args)-1].Outer))
}

// prefix makes a node whose operator is lexeme i.
func (b *binder) prefix(op Op, t Type, i int, x *Expr) *Expr {
	return b.place(&Expr{Op: op, Type: t, Args: []*Expr{x}, OpSpan: b.Span(i, i)}, syntax.Spanning(b.Span(i, i), x.Outer))
}

func (b *binder) negation(i int, x *Expr) *Expr {
	return b.prefix(OpNot, boolType, i, b.condition(x, "NOT"))
}

// postfix makes the node for IS [NOT] NULL and its kin.
func (b *binder) postfix(op Op, x *Expr) *Expr {
	first := b.After(x.Outer)
	last := first
	for b.Is(last, "is", "not") {
		last++
	}
	e := &Expr{Op: op, Type: boolType, Args: []*Expr{x}, OpSpan: b.Span(first, last), Negated: last == first+2 || b.Word(last) == "notnull"}
	return b.place(e, syntax.Spanning(x.Outer, e.OpSpan))
}

func (b *binder) nullTest(node *pg.NullTest, sc *scope) *Expr {
	var x *Expr
	if ref := node.Arg.GetColumnRef(); ref != nil {
		c := b.columnName(ref)
		if table := b.namedTable(c, sc); table != nil {
			x = b.rowOf(table, c.span)
		}
	}
	if x == nil {
		x = b.operand(node.Arg, sc)
	}
	if x.Type == recordType {
		b.postpone(NotSupported(x.Span, "testing a stored row for NULL"))
	}
	if x.Op != OpRow || !b.Dialect.RowValues || len(x.Args) == 0 {
		return b.postfix(OpIsNull, b.settle(b.single(x)))
	}
	// A row IS NULL if all its fields are, and IS NOT NULL if none is.
	e := b.postfix(OpIsNull, x)
	tests := make([]*Expr, len(x.Args))
	for i, field := range x.Args {
		tests[i] = implied(e, OpIsNull, boolType, b.settle(field))
		tests[i].Negated = e.Negated
	}
	if len(tests) == 1 {
		return tests[0]
	}
	return implied(e, OpAnd, boolType, tests...)
}

func (b *binder) truthTest(node *pg.BooleanTest, sc *scope) *Expr {
	op := OpIsNull
	switch node.Booltesttype {
	case pg.BoolTestType_IS_TRUE, pg.BoolTestType_IS_NOT_TRUE:
		op = OpIsTrue
	case pg.BoolTestType_IS_FALSE, pg.BoolTestType_IS_NOT_FALSE:
		op = OpIsFalse
	}
	return b.postfix(op, b.condition(b.expr(node.Arg, sc), "IS"))
}

func (b *binder) caseExpr(node *pg.CaseExpr, sc *scope) *Expr {
	b.guards++
	defer func() { b.guards-- }()
	var conditions, results []*Expr
	for _, arm := range node.Args {
		when := arm.GetCaseWhen()
		var condition *Expr
		if node.Arg == nil {
			condition = b.condition(b.expr(when.Expr, sc), "WHEN")
		} else {
			x, v := b.settle(b.expr(node.Arg, sc)), b.expr(when.Expr, sc)
			condition = implied(v, OpEq, boolType, x, v)
			b.unify("=", v.Span, condition.Args, asOperands)
		}
		conditions, results = append(conditions, condition), append(results, b.expr(when.Result, sc))
	}
	if node.Defresult != nil {
		results = append(results, b.expr(node.Defresult, sc))
	}
	first := b.at(node.Location)
	span := b.Span(first, b.After(results[len(results)-1].Outer))
	if node.Defresult == nil {
		results = append(results, impliedConst(placeholder(span), Value{}, Type{}))
	}
	e := &Expr{Op: OpCase, Type: b.unify("CASE", span, results, asResult), OpSpan: b.Span(first, first)}
	for i, condition := range conditions {
		e.Args = append(e.Args, condition, results[i])
	}
	e.Args = append(e.Args, results[len(conditions)])
	return b.place(e, span)
}

func (b *binder) clock(node *pg.SQLValueFunction) *Expr {
	first := b.at(node.Location)
	e := &Expr{Op: OpCall, OpSpan: b.Span(first, first)}
	switch b.Word(first) {
	case "current_date":
		e.Name, e.Type.Kind = "current_date", Date
	case "current_timestamp", "localtimestamp":
		e.Name, e.Type.Kind = "now", Timestamp
	case "current_time", "localtime":
		e.Name, e.Type.Kind = "current_time", Time
		if function.Canonical(b.Dialect, b.Word(first)) == "now" {
			e.Name, e.Type.Kind = "now", Timestamp
		}
	default:
		panic(NotSupported(e.OpSpan, strings.ToUpper(b.Word(first))))
	}
	if b.Word(first+1) != "(" {
		return b.place(e, e.OpSpan)
	}
	b.place(e, b.Span(first, b.Partner[first+1]))
	if tick := tickOf(int(node.Typmod)); tick > 0 && !b.Dialect.UnixTimestamps {
		return implied(e, OpCast, Type{Kind: e.Type.Kind, Tick: tick}, e)
	}
	return e
}
