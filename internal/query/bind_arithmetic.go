package query

import "math/big"

// divisionDigits is what MySQL's division adds to the scale of the dividend.
const divisionDigits = 4

// arithmetic types e, which has its Op and Args. The word is its operator as written.
func (b *binder) arithmetic(e *Expr, word string) *Expr {
	if b.Dialect.Coerces {
		return b.mysqlArithmetic(e, word)
	}
	b.typeOpenOperand(e, word)
	x, y := e.Args[0].Type, e.Args[1].Type
	if !x.Kind.IsNumber() || !y.Kind.IsNumber() {
		return b.temporalArithmetic(e, word)
	}
	e.Type = arithmeticType(e.Op, x, y)
	if e.Op == OpMod && e.Type.Kind == Float {
		panic(mismatch(word, e.Span, e.Args...))
	}
	if e.Op == OpDiv || e.Op == OpMod {
		// The planner works out constants, and so fails on these even with no rows.
		if divisor, ok := constantNumber(e.Args[1]); ok && divisor.Sign() == 0 {
			if _, constant := constantNumber(e.Args[0]); !constant {
				return e
			}
			if b.guards > 0 {
				panic(NotSupported(e.Span, "a constant division by zero that a condition may avoid"))
			}
			panic(Invalidf(CodeDivisionByZero, e.Span, "division by zero"))
		}
	}
	return e
}

// typeOpenOperand gives a quoted literal or a NULL the type that PostgreSQL's operators suggest.
func (b *binder) typeOpenOperand(e *Expr, word string) {
	for i, arg := range e.Args {
		if !isOpen(arg) {
			continue
		}
		other := e.Args[1-i]
		t := other.Type
		switch kind := t.Kind; {
		case isOpen(other) || kind == Text || kind == Bool || kind == Date && e.Op != OpSub:
			panic(mismatch(word, e.Span, e.Args...))
		case e.Op == OpAdd && (kind == Timestamp || kind == Time):
			t = Type{Kind: Interval}
		case kind == Interval && (e.Op == OpMul || e.Op == OpDiv):
			t = floatType
		}
		e.Args[i] = b.convert(arg, t)
	}
}

func arithmeticType(op Op, x, y Type) Type {
	t := merge(x, y)
	t.Unsigned = false
	if t.Kind != Numeric {
		return t
	}
	t.Precision = 0
	switch {
	case op == OpDiv:
		t.Scale = AnyScale
	case op == OpMul && t.Scale != AnyScale:
		t.Scale = x.Scale + y.Scale
	}
	return t
}

func (b *binder) temporalArithmetic(e *Expr, word string) *Expr {
	x, y := e.Args[0].Type, e.Args[1].Type
	if (e.Op == OpAdd && x.Kind != Date && x.Kind != Timestamp && x.Kind != Time) || e.Op == OpMul && x.Kind != Interval {
		x, y = y, x // these commute
	}
	additive := e.Op == OpAdd || e.Op == OpSub
	moment := x.Kind == Date || x.Kind == Timestamp
	switch {
	case additive && x.Kind == Date && y.Kind == Int && y.Precision <= 32:
		e.Type.Kind = Date
		return e
	case e.Op == OpSub && x.Kind == Date && y.Kind == Date:
		e.Type = intType
		return e
	case additive && moment && y.Kind == Interval:
		e.Type.Kind = Timestamp
	case additive && y.Kind == Interval && (x.Kind == Interval || x.Kind == Time):
		e.Type.Kind = x.Kind
	case e.Op == OpSub && (moment && (y.Kind == Date || y.Kind == Timestamp) || x.Kind == Time && y.Kind == Time),
		(e.Op == OpMul || e.Op == OpDiv) && x.Kind == Interval && y.Kind.IsNumber():
		e.Type.Kind = Interval
	case additive && moment && y.Kind == Time, e.Op == OpAdd && x.Kind == Time && (y.Kind == Date || y.Kind == Timestamp):
		panic(NotSupported(e.Span, "arithmetic on a date and a time of day"))
	default:
		panic(mismatch(word, e.Span, e.Args...))
	}
	for i, arg := range e.Args {
		if arg.Type.Kind == Date {
			e.Args[i] = b.convert(arg, Type{Kind: Timestamp})
		}
	}
	return e
}

func (b *binder) mysqlArithmetic(e *Expr, word string) *Expr {
	if e.Args[0].Type.Kind == Interval || e.Args[1].Type.Kind == Interval {
		return b.shiftMoment(e, word)
	}
	e.Args[0], e.Args[1] = b.toNumber(e.Args[0]), b.toNumber(e.Args[1])
	x, y := e.Args[0].Type, e.Args[1].Type
	e.Type, e.Lenient = arithmeticType(e.Op, x, y), e.Op == OpDiv || e.Op == OpMod
	if e.Type.Kind == Float {
		e.Type = floatType
	}
	inexact := false
	for i, arg := range e.Args {
		e.Args[i] = unrounded(arg)
		inexact = inexact || e.Args[i].Type.Scale == AnyScale
	}
	switch {
	case word == "div":
		e.Type = bigintType
	case e.Type.Kind == Float:
	case e.Op == OpDiv && x.Scale == AnyScale:
		e.Type = numericType(AnyScale)
	case e.Op == OpDiv:
		e.Type = numericType(x.Scale + divisionDigits)
	case inexact && e.Type.Scale != AnyScale:
		shown := e.Type
		e.Type.Scale = AnyScale
		return impliedCall(e, "round", shown, e, impliedInt(e, int64(shown.Scale)))
	}
	return e
}

// unrounded undoes the rounding of a MySQL quotient that goes into more arithmetic: the server keeps
// further digits until the value is shown or compared, so that 1/3*3 is 1.0000.
func unrounded(e *Expr) *Expr {
	switch {
	case e.Type.Kind != Numeric:
	case e.Op == OpDiv || e.Op == OpAggregate && e.Name == "avg":
		e.Type.Scale = AnyScale
	case e.Op == OpCall && e.Name == "round" && e.Implicit && e.OpSpan.Empty():
		return e.Args[0]
	}
	return e
}

// constantNumber works out plain arithmetic on numeric constants, unless they are so long that it would be slow.
func constantNumber(e *Expr) (*big.Rat, bool) {
	if e.Op == OpConst {
		return e.Value.Num, e.Value.Kind.IsNumber()
	}
	if e.Op < OpAdd || e.Op > OpNeg || e.Op == OpMod {
		return nil, false
	}
	x, ok := constantNumber(e.Args[0])
	if !ok {
		return nil, false
	}
	if e.Op == OpNeg {
		return new(big.Rat).Neg(x), true
	}
	y, ok := constantNumber(e.Args[1])
	switch {
	case !ok || e.Op == OpDiv && y.Sign() == 0 || isLong(x) || isLong(y):
		return nil, false
	case e.Op == OpAdd:
		return new(big.Rat).Add(x, y), true
	case e.Op == OpSub:
		return new(big.Rat).Sub(x, y), true
	case e.Op == OpMul:
		return new(big.Rat).Mul(x, y), true
	}
	quotient := new(big.Rat).Quo(x, y)
	if e.Type.Kind == Int {
		quotient.SetInt(new(big.Int).Quo(quotient.Num(), quotient.Denom()))
	}
	return quotient, true
}

func isLong(n *big.Rat) bool { return n.Num().BitLen()+n.Denom().BitLen() > 256 }
