package query

import (
	"slices"
	"strings"
)

// mysqlArities gives the least and most arguments of the functions that the registry lacks, or allows more or fewer.
var mysqlArities = map[string][2]int{
	"if": {3, 3}, "ifnull": {2, 2}, "nvl": {2, 2}, "coalesce": {1, MaxQueryTokens}, "isnull": {1, 1}, "mod": {2, 2}, "trim": {1, 2},
	"locate": {2, 3}, "field": {2, MaxQueryTokens}, "strcmp": {2, 2}, "log": {1, 2}, "log2": {1, 1}, "trunc": {2, 2},
	"ltrim": {1, 1}, "rtrim": {1, 1}, "concat": {1, MaxQueryTokens}, "concat_ws": {2, MaxQueryTokens},
	"mysql_greatest": {2, MaxQueryTokens}, "mysql_least": {2, MaxQueryTokens},
	"date": {1, 1}, "datediff": {2, 2}, "date_add": {2, 2}, "date_sub": {2, 2}, "adddate": {2, 2}, "subdate": {2, 2},
	"timestampadd": {3, 3}, "to_days": {1, 1}, "week": {1, 2}, "monthname": {1, 1}, "dayname": {1, 1},
}

func mysqlBinds(name string) bool {
	_, special := mysqlArities[name]
	return special || mysqlFields[name].name != ""
}

// checkTight refuses a space after the function's name at lexeme i, where the dialect does.
func (b *binder) checkTight(i int) {
	if gap := (Span{Start: b.Get(i).Span.End, End: b.Get(i + 1).Span.Start}); !gap.Empty() && b.Dialect.TightCalls[b.Word(i)] {
		err := Invalidf(CodeSpacedCall, gap, "%s allows no space between %s and its parenthesis", b.Dialect.Server, strings.ToUpper(b.Word(i)))
		err.Whole = b.Span(i, i)
		panic(err.named(b.Word(i)))
	}
}

func (b *binder) mysqlCall(e *Expr) *Expr {
	n := len(e.Args)
	if arity, ok := mysqlArities[e.Name]; ok && (n < arity[0] || n > arity[1]) {
		panic(b.badArguments(e))
	}
	for _, arg := range e.Args {
		if arg.Op == OpCast && b.Word(b.First(arg.Span)) == "binary" {
			panic(NotSupported(arg.Span, "BINARY in a function's argument"))
		}
	}
	switch e.Name {
	case "coalesce", "ifnull", "nvl":
		return b.coalesce(e)
	case "if":
		e.Op, e.Name, e.Args[0] = OpCase, "", b.condition(e.Args[0], "IF")
		e.Type = b.unify("IF", e.Span, e.Args[1:], asResult)
		return e
	case "isnull":
		b.settle(e.Args[0])
		e.Op, e.Name, e.Type = OpIsNull, "", boolType
		return e
	case "nullif":
		if n == 2 && e.Args[0].Type.Kind == Text && !isTextual(e.Args[1]) { // it would return the converted value
			panic(NotSupported(e.Span, "NULLIF of text and another type"))
		}
	case "field", "strcmp":
		return b.choice(e)
	case "mod":
		e.Op, e.Name = OpMod, ""
		return b.arithmetic(e, "mod")
	case "log2":
		e.Name, e.Args = "log", []*Expr{impliedInt(e, 2), e.Args[0]}
	case "log":
		if n == 1 {
			e.Name = "ln"
		}
	case "random", "now", "current_time":
		if n > 0 {
			panic(NotSupported(e.Span, strings.ToUpper(e.OpSpan.Of(b.Text))+" with an argument"))
		}
	}
	if bound := b.mysqlDateCall(e); bound != nil {
		return bound
	}
	return b.mysqlTextCall(e)
}

// choice binds FIELD and STRCMP as the CASE that they stand for.
func (b *binder) choice(e *Expr) *Expr {
	b.unify(strings.ToUpper(e.Name), e.Span, e.Args, asOperands)
	x, others := e.Args[0], e.Args[1:]
	x.WalkDeep(func(*Expr) { b.grow(len(e.Args) + 1) })
	var arms []*Expr
	last := impliedInt(e, 0)
	if e.Name == "strcmp" {
		x, last = b.toText(x), impliedConst(e, Value{}, intType)
		for n, op := range []Op{OpLt, OpEq, OpGt} {
			arms = append(arms, implied(e, op, boolType, x, b.toText(others[0])), impliedInt(e, int64(n-1)))
		}
	} else {
		for n, other := range others {
			arms = append(arms, implied(other, OpEq, boolType, x, other), impliedInt(other, int64(n+1)))
		}
	}
	arms = append(arms, last)
	e.Op, e.Name, e.Type, e.Args = OpCase, "", intType, arms
	return e
}

func (b *binder) mysqlTextCall(e *Expr) *Expr {
	name, n := e.Name, len(e.Args)
	atLeast := func(i int, least int64) bool {
		return i < n && e.Args[i].Value.Kind == Int && e.Args[i].Value.Compare(WholeValue(Int, least)) >= 0
	}
	switch name {
	case "concat":
		return b.mysqlConcat(e)
	case "mysql_substring":
		if atLeast(1, 1) && (n == 2 || atLeast(2, 0)) {
			name = "substring"
		}
	case "mysql_left", "mysql_right":
		if atLeast(1, 0) {
			name = strings.TrimPrefix(name, "mysql_")
		}
	case "locate":
		if n == 3 {
			panic(NotSupported(e.Span, "LOCATE with a starting position"))
		}
		name = "strpos"
		slices.Reverse(e.Args)
	case "trim":
		// MySQL removes a string, and PostgreSQL a set of characters.
		if n == 2 && len([]rune(e.Args[1].Value.Text)) != 1 {
			panic(NotSupported(e.Span, "TRIM of more than one character"))
		}
		name = map[string]string{"leading": "ltrim", "trailing": "rtrim"}[b.Word(b.After(e.OpSpan)+1)]
		if name == "" {
			name = "btrim"
		}
	case "lpad", "rpad":
		if n == 2 && !b.Dialect.DefaultPadding {
			panic(b.badArguments(e))
		}
		if n > 1 && !atLeast(1, 0) || n == 3 && e.Args[2].Op == OpConst && e.Args[2].Value.String() == "" {
			panic(NotSupported(e.Span, "this form of "+strings.ToUpper(name)))
		}
	case "regexp_like":
		if n == 3 {
			return b.regexpLikeWithFlags(e)
		}
	case "regexp_replace", "regexp_substr", "regexp_instr":
		name = b.mysqlRegexpName(e)
	case "mysql_format":
		if n == 3 {
			panic(NotSupported(e.Span, "FORMAT with a locale"))
		}
		if n == 2 {
			e.Args[0] = unrounded(b.toNumber(e.Args[0]))
		}
	}
	return b.apply(e, name)
}

func (b *binder) mysqlConcat(e *Expr) *Expr {
	if len(e.Args) > MaxQueryDepth {
		panic(TooLargef(e.Span, "the query is more than %d levels deep", MaxQueryDepth))
	}
	joined := b.concatenation(e, append(e.Args, b.impliedText(e, ""))[:max(2, len(e.Args))])
	e.Op, e.Name, e.Type, e.Args = OpConcat, "", joined.Type, joined.Args
	return e
}

// concatenation joins the values as text, in nodes that from implies.
func (b *binder) concatenation(from *Expr, values []*Expr) *Expr {
	joined := b.toText(values[0])
	for _, value := range values[1:] {
		value = b.toText(value)
		joined = implied(from, OpConcat, Type{Kind: Text, Collation: CommonCollation(joined, value)}, joined, value)
	}
	return joined
}

// mysqlAggregate gives an aggregate the arguments of its canonical form.
func (b *binder) mysqlAggregate(e *Expr, sc *scope) {
	if b.Dialect.LiteralCounts {
		b.checkCount(e)
	}
	switch {
	case e.Distinct && !slices.Contains([]string{"count", "sum", "avg", "min", "max", "string_agg"}, e.Name):
		panic(Invalidf(CodeArguments, e.Span, "%s cannot take DISTINCT", strings.ToUpper(e.OpSpan.Of(b.Text))).named(e.Name))
	case e.Name == "any_value" && b.Word(b.Skip(b.After(e.OpSpan))) == "over":
		panic(Invalidf(CodeArguments, e.Span, "ANY_VALUE cannot have OVER").named(e.Name))
	case e.Name == "any_value" && (sc.block == nil || sc.block.GroupClause.Empty() || sc.clause == "WHERE" || sc.inAggregate):
		panic(NotSupported(e.Span, "ANY_VALUE outside the groups of a GROUP BY"))
	case e.Name == "string_agg" && b.Word(b.Skip(b.After(e.OpSpan))) == "over":
		panic(Invalidf(CodeArguments, e.Span, "GROUP_CONCAT cannot have OVER").named(e.Name))
	case e.Name == "string_agg" && len(e.Args) > 0:
		separator := b.impliedText(e, ",")
		if last := b.Partner[b.After(e.OpSpan)] - 1; b.Word(last-1) == "separator" {
			separator = b.place(&Expr{Op: OpConst, Value: TextValue(b.StringAt(last)), Type: b.textType()}, b.Span(last, last))
		}
		for _, key := range e.Order {
			if v := key.Expr.Value; v.Kind == Int && v.Num.Sign() > 0 && v.Compare(WholeValue(Int, int64(len(e.Args)))) <= 0 {
				key.Expr = e.Args[v.Num.Num().Int64()-1] // a position among the arguments
			}
		}
		if e.Distinct && len(e.Args) > 1 {
			panic(NotSupported(e.Span, "GROUP_CONCAT with DISTINCT and several values"))
		}
		e.Args = []*Expr{b.concatenation(e, e.Args), separator}
	case e.Order != nil:
		panic(b.SyntaxError(b.First(e.Order[0].Span) - 2))
	case (e.Name == "sum" || e.Name == "avg") && len(e.Args) == 1:
		e.Args[0] = b.toNumber(e.Args[0])
	}
}

// checkChain refuses a bare comparison as an operand of LIKE, IN or BETWEEN. The parser gives one only when
// comparisons were translated to form a chain, and MySQL would group the text otherwise.
func (b *binder) checkChain(e *Expr) {
	for i, arg := range e.Args {
		if b.Dialect.Translated && (i == 0 || e.Op != OpIn) && (arg.Op.IsComparison() || arg.Op == OpDistinct) && arg.Span == arg.Outer && !arg.Implicit {
			panic(NotSupported(e.Span, "this chain of comparisons"))
		}
	}
}
