package query

import (
	"fmt"
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/syntax"
)

// purpose is why values must have one type. MySQL has a rule for each.
type purpose uint8

const (
	asOperands purpose = iota // they are compared
	asResult                  // any of them may be the result
)

func (b *binder) textType() Type { return TextType(b.Dialect) }

// isOpen reports whether e takes its type from its context.
func isOpen(e *Expr) bool { return e.untyped || e.Type.Kind == Null }

func isTextual(e *Expr) bool { return e.Type.Kind == Text || e.Type.Kind == Null }

// isString is isTextual without the types that we merely hold as text.
func isString(e *Expr) bool { return isTextual(e) && e.Type.Named == nil }

// settle closes a literal that its context leaves without a type: it is text. MySQL leaves NULL open.
func (b *binder) settle(e *Expr) *Expr {
	if !b.Dialect.IntervalValues && e.Type.Kind == Interval {
		panic(Invalidf(CodeSyntax, e.Span, "an INTERVAL can only be added to a date or taken from one"))
	}
	if e.untyped = false; e.Type.Kind == Null && !b.Dialect.Coerces {
		e.Type = b.textType()
	}
	return e
}

func mismatch(name string, span Span, exprs ...*Expr) *Error {
	types := make([]string, len(exprs))
	for i, e := range exprs {
		types[i] = e.Type.String()
	}
	return Invalidf(CodeTypeMismatch, span, "%s cannot take %s", name, strings.Join(types, " and ")).named(name).about(exprs...)
}

// unify converts the expressions, in place, to one family, and returns the type that holds them all.
func (b *binder) unify(name string, span Span, exprs []*Expr, why purpose) Type {
	var target Type
	switch {
	case b.Dialect.Affinities:
		return b.sqliteUnify(name, span, exprs, why)
	case b.Dialect.Coerces:
		target = b.mysqlCommonType(span, exprs, why)
	case why == asResult && name == "CASE": // PostgreSQL looks at ELSE first
		target = resultType(b.commonType(name, span, exprs), slices.Concat(exprs[len(exprs)-1:], exprs))
	case why == asResult:
		target = resultType(b.commonType(name, span, exprs), exprs)
	default:
		target = b.commonType(name, span, exprs)
	}
	if target.Kind == Text {
		b.checkCollations(span, exprs...)
	}
	var all Type
	for i, e := range exprs {
		idle := e.IsNull() && (b.Dialect.Coerces || isOpen(e))
		if e.untyped && (exprs[0].Type == realType || exprs[0].Type.Padded) && why == asOperands && !b.Dialect.Coerces {
			e = b.convert(e, exprs[0].Type) // each is compared with the first on its own
		}
		if exprs[i] = b.convert(e, target); !idle {
			all = merge(all, exprs[i].Type)
		}
	}
	if why == asOperands {
		widenYears(exprs)
	}
	if all.Kind == Null {
		return target
	}
	all.Varying = target.Varying
	return all
}

// resultType is the type that PostgreSQL gives a choice among values of the common type. The first kind of text
// prevails over the others, and a real over exact numbers.
func resultType(common Type, exprs []*Expr) Type {
	first := slices.IndexFunc(exprs, func(e *Expr) bool { return !isOpen(e) })
	switch {
	case common.Kind == Text && first >= 0:
		common.Padded, common.Varying = exprs[first].Type.Padded, exprs[first].Type.Varying
	case common.Kind == Float && !slices.ContainsFunc(exprs, func(e *Expr) bool { return e.Type == floatType }):
		return realType
	}
	return common
}

// narrows reports whether PostgreSQL changes a value that passes into another type of its family unasked: a real
// rounds it, and a CHAR drops its trailing spaces.
func (b *binder) narrows(from, to Type) bool {
	return !b.Dialect.Coerces && (to == realType && (from.Kind == Int || from.Kind == Numeric) || to.Padded && from.Kind == Text && !from.Padded)
}

func (b *binder) commonType(name string, span Span, exprs []*Expr) Type {
	var t Type
	var witness *Expr
	for _, e := range exprs {
		switch {
		case isOpen(e):
		case witness == nil:
			t, witness = e.Type, e
		case t.Kind.SameFamily(e.Type.Kind) && t.Named == e.Type.Named:
			t = merge(t, e.Type)
		case t.Kind.IsMoment() && e.Type.Kind.IsMoment():
			t = Type{Kind: Timestamp}
		case t == recordType || e.Type == recordType:
			panic(mismatch(name, span, witness, e))
		case t.Named.IsOpaque() || e.Type.Named.IsOpaque() || t.Kind+e.Type.Kind == Time+Interval && min(t.Kind, e.Type.Kind) == Time:
			panic(NotSupported(span, "mixing "+t.String()+" with "+e.Type.String()))
		default:
			panic(mismatch(name, span, witness, e))
		}
	}
	if witness == nil {
		return b.textType()
	}
	return t
}

// convert brings e into the family of t. The caller has seen that the dialect allows it.
func (b *binder) convert(e *Expr, t Type) *Expr {
	switch {
	case b.Dialect.Affinities:
		return b.sqliteConvert(e, t)
	case t.Kind == Null:
		return e
	case e.Type.Kind == Null, b.Dialect.Coerces && e.IsNull() && e.Type.Kind == Text: // which must not be read as a literal
		e.Type = t.unbounded()
		return e
	case b.Dialect.Coerces && t.Kind.IsNumber():
		return b.toNumber(e)
	case e.untyped || b.Dialect.Coerces && e.Op == OpConst && e.Type.Kind == Text:
		return b.retype(e, t.unbounded())
	case b.narrows(e.Type, t) && e.Op == OpConst && e.Value.Kind.IsNumber():
		e.Value.Kind, e.Type = Float, t
		return e
	case b.narrows(e.Type, t):
		return implied(e, OpCast, t.unbounded(), e)
	case e.Type.Kind.SameFamily(t.Kind) && collation.Common(e.Type.Collation, t.Collation).Rules == e.Type.Collation.Rules:
		return e
	case e.Op == OpConst && e.Value.Kind == Date && t.Kind == Timestamp:
		e.Value, e.Type = WholeValue(Timestamp, e.Value.Num.Num().Int64()*SecondsPerDay), t
		return e
	case b.Dialect.Coerces && e.Op == OpConst && e.Type.Kind == Int && t.Kind.IsMoment():
		e.Value = TextValue(e.Value.String())
		return b.retype(e, t)
	case b.Dialect.Coerces && e.Type.Kind == Bool:
		e = b.toNumber(e)
	}
	cast := implied(e, OpCast, Type{Kind: t.Kind, Collation: t.Collation}, e)
	cast.Lenient = b.Dialect.Lenient
	return cast
}

// retype reads a quoted literal as a value of type t.
func (b *binder) retype(e *Expr, t Type) *Expr {
	if b.Dialect.Coerces {
		t.Named = nil
	}
	t.Padded = t.Padded && b.Dialect.PadsChar // elsewhere the collation says whether spaces count
	v, err := parseValue(e.Value.Text, t, b.Dialect)
	if t == recordType {
		err = badLiteral(e.Value.Text, t)
	}
	if err != nil && b.Dialect.Coerces { // MySQL 8 refuses some such text, and MariaDB makes a guess
		panic(NotSupported(e.Span, fmt.Sprintf("reading %q as a %s", syntax.Abridge(e.Value.Text), t)))
	}
	if err != nil {
		panic(err.At(e.Span))
	}
	if t.Kind == Numeric && t.Scale == AnyScale {
		t.Scale, _ = v.Num.FloatPrec()
	}
	e.Value, e.Type, e.untyped = v, t, false
	return e
}

func (b *binder) toText(e *Expr) *Expr {
	if e.Type.Kind == Text && e.Type != AnyType {
		return b.settle(e)
	}
	return b.convert(e, b.textType())
}

// condition makes e a truth value for the named construct.
func (b *binder) condition(e *Expr, name string) *Expr {
	switch {
	case e.Type.Kind == Bool:
		return e
	case e.Type.Kind == Null || e.untyped && !b.Dialect.Coerces:
		return b.convert(e, boolType)
	case b.Dialect.Coerces:
		return implied(e, OpNe, boolType, b.toNumber(e), impliedInt(e, 0))
	}
	panic(Invalidf(CodeNotCondition, e.Span, "%s needs a condition, not a value of type %s", name, e.Type).named(name).about(e))
}

// cast binds CAST(x AS t), x::t and t 'x'.
func (b *binder) cast(node *pg.TypeCast, sc *scope) *Expr {
	typeAt := b.at(node.TypeName.Location)
	if node.TypeName.Location < 0 { // the parser's own, as in SUBSTRING(x FOR n)
		return b.expr(node.Arg, sc)
	}
	first := b.at(node.Location)
	called := node.Location >= 0 && b.Word(first) != "::"
	if called {
		b.own(first)
		b.checkTight(first)
	}
	x := b.expr(node.Arg, sc)
	c := &syntax.Cursor{Lexemes: b.Lexemes, Pos: typeAt, End: len(b.List)}
	if b.Word(typeAt) == "n" && node.Location < 0 { // N'text'
		return b.place(x, syntax.Spanning(b.Span(typeAt, typeAt), x.Span))
	}
	t := b.castType(c, called)
	if t.Kind == Text && x.Type.Kind == Text && !b.Dialect.CharacterSets {
		t.Collation = x.Type.Collation
	}
	e := &Expr{Op: OpCast, Type: t, Args: []*Expr{x}, OpSpan: b.Span(first, first), Lenient: b.Dialect.Lenient}
	switch {
	case called:
		return b.finishCast(b.place(e, b.Span(first, b.Partner[first+1])))
	case node.Location >= 0:
		b.place(e, syntax.Spanning(x.Outer, b.Span(typeAt, c.Pos-1)))
	default:
		if c.Pos++; t.Kind == Interval {
			readIntervalFields(c)
		}
		b.place(e, b.Span(typeAt, c.Pos-1))
		e.Lenient = false
	}
	if t.Kind == Interval && x.untyped && intervalUnits[b.Word(c.Pos-1)] != nil {
		x.Value.Text = restrictInterval(x.Value.Text, b.Word(c.Pos-1), x.Span)
	}
	return b.finishCast(e)
}

func (b *binder) castType(c *syntax.Cursor, called bool) Type {
	if called && b.habits.castType != nil {
		return b.habits.castType(c)
	}
	first := c.Pos
	if b.Word(first+1) == "." && b.Word(first) != "pg_catalog" && !b.schema.hasNamespace(b.Name(first)) {
		panic(Invalidf(CodeUnknownType, b.Span(first, first+2), "there is no type %q", b.Span(first, first+2).Of(b.Text)).named(b.Name(first + 2)))
	}
	declared := ReadType(c, b.schema)
	if declared.Named.IsOpaque() || declared.Checks != nil {
		panic(NotSupported(b.Span(first, c.Pos-1), "a cast to "+b.Span(first, c.Pos-1).Of(b.Text)))
	}
	if declared.Padded && declared.Length == 1 && c.Get(c.Pos).Kind == syntax.String {
		declared.Length = 0 // CHAR 'abc' keeps its letters
	}
	return declared.Type
}

// casts lists, for each kind, the other families that PostgreSQL can make of it, text apart.
var casts = map[Kind][]Kind{Date: {Timestamp}, Timestamp: {Date, Time}, Time: {Interval}, Interval: {Time}}

// finishCast checks an explicit cast, and makes a constant of one that only gives a literal its type.
func (b *binder) finishCast(e *Expr) *Expr {
	x, to := e.Args[0], e.Type
	from := x.Type
	if isOpen(x) && x.Op == OpConst && (!e.Lenient || x.Value.IsNull() || to.Kind.IsMoment() && isMySQLMoment(x)) {
		if x.untyped {
			if letters := []rune(x.Value.Text); to.Length > 0 && len(letters) > to.Length {
				x.Value.Text = string(letters[:to.Length])
			}
			b.retype(x, to)
		} else {
			x.Type = to
		}
		x.Span, x.Outer = e.Span, e.Outer
		return x
	}
	b.settle(x)
	plainInt := func(t Type) bool { return t.Kind == Int && t.Precision == 32 }
	switch {
	case b.Dialect.Coerces && to.Kind.IsNumber() && from.Kind != Text:
		e.Args[0] = unrounded(b.toNumber(x))
	case b.Dialect.Coerces && from.Kind == Bool:
		e.Args[0] = b.toNumber(x)
	case b.Dialect.Coerces && from.Kind.IsNumber() && to.Kind != Text:
		e.Args[0] = b.toText(x)
	case b.Dialect.Coerces, from.Kind.SameFamily(to.Kind), from.Kind == Text && from != recordType, to.Kind == Text, slices.Contains(casts[from.Kind], to.Kind),
		plainInt(from) && to.Kind == Bool, from.Kind == Bool && plainInt(to):
	default:
		err := Invalidf(CodeTypeMismatch, e.Span, "%s cannot be cast to %s", from, to).named("CAST").about(x)
		err.Types = append(err.Types, to)
		panic(err)
	}
	return e
}
