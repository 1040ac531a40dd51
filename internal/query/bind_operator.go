package query

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

var comparisons = map[string]Op{"=": OpEq, "<>": OpNe, "!=": OpNe, "<": OpLt, "<=": OpLe, ">": OpGt, ">=": OpGe, "<=>": OpDistinct}

var arithmetic = map[string]Op{"+": OpAdd, "-": OpSub, "*": OpMul, "/": OpDiv, "%": OpMod, "div": OpDiv, "mod": OpMod}

// otherOperators exist on the server for the types that we have.
var otherOperators = wordset.Of(`& | # << >> ~ @ |/ ||/ ^ ^@ @@ ~<~ ~<=~ ~>~ ~>=~ -> ->>`)

// likeOperators are LIKE and its kin as pg_dump writes them.
var likeOperators = wordset.Of("~~ ~~* !~~ !~~*")

func (b *binder) operatorError(name string, span Span) *Error {
	if otherOperators[name] {
		return NotSupported(span, "the operator "+name)
	}
	return Invalidf(CodeUnknownOperator, span, "there is no operator %s", name).named(name)
}

// operator binds what the parser gives as an operator. It goes by the author's word, since translation may
// have put another of the same precedence in its place.
func (b *binder) operator(node *pg.A_Expr, sc *scope) *Expr {
	node = b.regrouped(node)
	i := b.at(node.Location)
	switch node.Kind {
	case pg.A_Expr_Kind_AEXPR_OP:
		if node.Lexpr == nil {
			return b.unary(i, b.expr(node.Rexpr, sc))
		}
		return b.binary(i, b.operand(node.Lexpr, sc), b.operand(node.Rexpr, sc))
	case pg.A_Expr_Kind_AEXPR_DISTINCT, pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
		e := b.comparison(OpDistinct, b.operand(node.Lexpr, sc), b.operand(node.Rexpr, sc))
		e.Negated = node.Kind == pg.A_Expr_Kind_AEXPR_NOT_DISTINCT
		return e
	case pg.A_Expr_Kind_AEXPR_NULLIF:
		return b.call(plainCall("nullif", node.Location, node.Lexpr, node.Rexpr), sc)
	case pg.A_Expr_Kind_AEXPR_IN:
		return b.inList(node, node.Rexpr.GetList().GetItems(), b.Word(i) == "not", sc)
	case pg.A_Expr_Kind_AEXPR_OP_ANY, pg.A_Expr_Kind_AEXPR_OP_ALL:
		return b.overArray(node, sc)
	case pg.A_Expr_Kind_AEXPR_LIKE, pg.A_Expr_Kind_AEXPR_ILIKE:
		return b.like(node, sc)
	case pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN:
		return b.between(node, sc)
	case pg.A_Expr_Kind_AEXPR_SIMILAR:
		return b.similar(node, sc)
	default:
		return symmetric(b.between(node, sc), b.between(node, sc))
	}
}

func (b *binder) between(node *pg.A_Expr, sc *scope) *Expr {
	e := b.infix(OpBetween, boolType, b.exprs(append([]*pg.Node{node.Lexpr}, node.Rexpr.GetList().GetItems()...), sc)...)
	e.Negated = node.Kind == pg.A_Expr_Kind_AEXPR_NOT_BETWEEN || node.Kind == pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM
	if and := b.After(e.Args[1].Outer); b.Word(and) != "and" {
		panic(b.SyntaxError(and))
	}
	b.checkChain(e)
	b.unify("BETWEEN", e.Span, e.Args, asOperands)
	b.order(OpLe, e.Args)
	return e
}

func (b *binder) unary(i int, x *Expr) *Expr {
	word := b.Word(i)
	if word == "!" && b.Dialect.COperators {
		return b.negation(i, x)
	}
	if word == "binary" {
		return b.prefix(OpCast, binaryType, i, b.toText(x))
	}
	if word != "-" && word != "+" {
		panic(b.operatorError(word, b.Span(i, i)))
	}
	if b.Dialect.Coerces {
		x = b.toNumber(x)
	} else if word == "+" && isOpen(x) {
		x = b.convert(x, floatType)
	}
	e := b.prefix(OpNeg, x.Type, i, x)
	if !x.Type.Kind.IsNumber() && (x.Type.Kind != Interval || word == "+") {
		panic(mismatch(word, e.Span, x))
	}
	e.Type.Unsigned = false
	if b.Dialect.DoubleMath && word == "-" && x.Type == realType {
		e.Type = floatType
	}
	switch {
	case word == "-":
	case x.Op == OpConst:
		return b.place(x, e.Span)
	default:
		e.Op = OpCast
	}
	return e
}

func (b *binder) binary(i int, x, y *Expr) *Expr {
	word := b.Word(i)
	if op := comparisons[word]; op != 0 && (b.Dialect.COperators || op != OpDistinct) {
		e := b.comparison(op, x, y)
		e.Negated = op == OpDistinct
		return e
	}
	x, y = b.single(x), b.single(y)
	if op := arithmetic[word]; op != 0 {
		return b.arithmetic(b.infix(op, Type{}, x, y), word)
	}
	e := b.infix(OpCall, Type{}, x, y)
	switch {
	case bitOperators[word] != "" && (b.Dialect.COperators || word != "^"):
		return b.bitwise(e, word)
	case b.Dialect.COperators:
	case word == "||":
		if !isString(x) && !isString(y) {
			panic(mismatch(word, e.Span, x, y))
		}
		e.Op, e.Type, e.Args = OpConcat, b.textType(), []*Expr{b.toText(x), b.toText(y)}
		e.Type.Collation = CommonCollation(e.Args...)
		return e
	case likeOperators[word]:
		e.Op, e.Type, e.Negated, e.Fold = OpLike, boolType, word[0] == '!', strings.HasSuffix(word, "*")
		return b.patternOperands(e)
	case word == "^":
		return b.apply(e, "power")
	case word == "~" || word == "~*" || word == "!~" || word == "!~*":
		e.Fold = strings.HasSuffix(word, "*")
		return negatedIf(word[0] == '!', b.apply(e, "regexp_like"))
	}
	panic(b.operatorError(word, e.OpSpan))
}

// negatedIf puts a NOT, which bears the text, above an operation that has no negated form.
func negatedIf(negated bool, e *Expr) *Expr {
	if !negated {
		return e
	}
	e.Implicit = true
	return &Expr{Op: OpNot, Type: boolType, Args: []*Expr{e}, Span: e.Span, Outer: e.Outer, OpSpan: e.OpSpan}
}

func (b *binder) comparison(op Op, x, y *Expr) *Expr {
	e := b.infix(op, boolType, x, y)
	if b.Dialect.ChecksComparedDates {
		b.checkComparedDate(x, y)
	}
	b.unifyOperands(e.OpSpan.Of(b.Text), e.Span, e.Args)
	b.order(op, e.Args)
	return e
}

// checkComparable refuses an order that text does not give. MySQL compares an enum as text.
func (b *binder) checkComparable(op Op, x *Expr) {
	if op >= OpLt && op <= OpGe && !b.Dialect.Coerces {
		b.checkOrdered(x.Type, x.Span)
	}
}

// order readies, in place, the operands of a comparison that may ask which is the less.
func (b *binder) order(op Op, operands []*Expr) {
	if op < OpLt || op > OpGe {
		return
	}
	for i, x := range operands {
		if !b.Dialect.Coerces {
			operands[i] = b.ranked(x, x.Span)
		} else if b.Dialect.ServersDiffer && leavesMonth(x) && slices.ContainsFunc(operands, (*Expr).IsDateAsNumber) {
			b.postpone(NotSupported(x.Span, "leaving a date's month by + or - without INTERVAL"))
		}
	}
}

// ranked is what orders the values of e: for an enum the place of the label, and else e itself.
// MySQL makes plain text of an enum that is anything but a table's column.
func (b *binder) ranked(e *Expr, span Span) *Expr {
	named := e.Type.Named
	if named == nil || named.IsOpaque() || b.Dialect.Coerces && (e.Op != OpColumn || e.Source.Table == nil) {
		b.checkOrdered(e.Type, span)
		return e
	}
	e.WalkDeep(func(*Expr) { b.grow(len(named.Labels)) })
	var arms []*Expr
	for n, label := range named.Labels {
		arms = append(arms, implied(e, OpEq, boolType, e, impliedConst(e, TextValue(label), e.Type)), impliedInt(e, int64(n)))
	}
	return implied(e, OpCase, intType, append(arms, impliedConst(e, Value{}, intType))...)
}

// unranked undoes ranked.
func unranked(e *Expr) *Expr {
	if e.Op == OpCase && e.Implicit && e.Args[0].Op == OpEq && e.Args[0].Args[0].Type.Named != nil && e.Args[0].Args[0].Span == e.Span {
		return e.Args[0].Args[0]
	}
	return e
}

func (b *binder) checkOrdered(t Type, span Span) {
	if t.Named != nil && t.Named != AnyType.Named {
		b.postpone(NotSupported(span, "ordering values of type "+t.Named.Name))
	}
}

func (b *binder) inList(node *pg.A_Expr, items []*pg.Node, negated bool, sc *scope) *Expr {
	i := b.at(node.Location)
	open := b.own(i)
	e := &Expr{Op: OpIn, Type: boolType, Negated: negated, OpSpan: b.Span(i, open-1), Args: []*Expr{b.operand(node.Lexpr, sc)}}
	for _, item := range items {
		e.Args = append(e.Args, b.operand(item, sc))
	}
	b.place(e, syntax.Spanning(e.Args[0].Outer, b.Span(open, b.Partner[open])))
	b.checkChain(e)
	if !b.Dialect.Coerces {
		b.unifyConstants(e)
	}
	b.unifyOperands("IN", e.Span, e.Args)
	return e
}

// unifyConstants gives the constant items of an IN list, if there are several, the type that prevails among them
// and the value on the left. So on a real, rating IN (4.1, 4.2) finds the rows that rating = 4.1 misses.
func (b *binder) unifyConstants(e *Expr) {
	var places []int
	together := []*Expr{e.Args[0]}
	for i, item := range e.Args[1:] {
		if len(sourcesOf(item)) == 0 {
			places, together = append(places, i+1), append(together, item)
		}
	}
	if left := e.Args[0].Type; len(places) < 2 || left != realType && !left.Padded {
		return
	}
	t := resultType(b.commonType("IN", e.Span, together), together)
	for _, i := range places {
		e.Args[i] = b.convert(e.Args[i], t)
	}
}
