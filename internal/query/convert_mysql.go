package query

import (
	"math/big"
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// mysqlCommonType is the type to which MySQL converts values of mixed types.
func (b *binder) mysqlCommonType(span Span, exprs []*Expr, why purpose) Type {
	var of [Interval + 1]int
	var t Type
	values, plainNumbers := 0, 0
	for _, e := range exprs {
		kind := e.Type.Kind
		if kind == Interval {
			b.settle(e)
		}
		if kind == Null {
			continue
		}
		values++
		of[kind]++
		if kind.IsNumber() && e.Op == OpConst && isMySQLMoment(e) {
			plainNumbers++
		}
		if t.Kind == Null || t.Kind.SameFamily(kind) {
			t = merge(t, e.Type)
		}
	}
	numbers, moments := of[Bool]+of[Int]+of[Numeric]+of[Float], of[Date]+of[Timestamp]
	switch {
	case values == of[t.Kind]:
		return t
	case values == numbers:
		return floatType
	case values == moments:
		return Type{Kind: Timestamp}
	case why == asResult:
		return b.textType()
	case values == moments+of[Text]+plainNumbers && moments > 0:
		return comparedMoment(exprs)
	case values == of[Time]+of[Text]:
		return Type{Kind: Time}
	case of[Time] > 0 || exprs[0].Type.Kind == Text && of[Text] > 1:
		panic(NotSupported(span, "comparing this mix of types"))
	}
	return floatType
}

// comparedMoment is Date if every operand is a whole day, and else Timestamp.
func comparedMoment(exprs []*Expr) Type {
	for _, e := range exprs {
		if e.Type.Kind != Date && e.Type.Kind != Null && !isWholeDay(e) {
			return Type{Kind: Timestamp}
		}
	}
	return Type{Kind: Date}
}

func isMySQLMoment(e *Expr) bool {
	_, err := parseMoment(e.Value.String(), Timestamp, dialect.MySQL)
	return e.Op == OpConst && err == nil
}

// isWholeDay reports whether e is a literal that spells a date with no time of day.
func isWholeDay(e *Expr) bool {
	v, err := parseMoment(e.Value.String(), Timestamp, dialect.MySQL)
	return e.Op == OpConst && e.Type.Kind != Timestamp && err == nil && v.Num.IsInt() && v.Num.Num().Int64()%SecondsPerDay == 0
}

// toNumber reads any value as MySQL does in arithmetic: text by its leading digits, a date as YYYYMMDD.
func (b *binder) toNumber(e *Expr) *Expr {
	if b.Dialect.Affinities {
		return b.sqliteToNumber(e)
	}
	cast := implied(e, OpCast, bigintType, e)
	cast.Lenient = true
	switch kind := b.settle(e).Type.Kind; {
	case kind.IsNumber():
		return e
	case kind == Null:
		e.Type = intType
		return e
	case kind == Bool && e.Op == OpConst:
		e.Value.Kind, e.Type = Int, intType
		return e
	case kind == Text && e.Type.Named != nil:
		panic(NotSupported(e.Span, "a value of type "+e.Type.Named.Name+" as a number"))
	case kind == Text && e.Op == OpConst:
		e.Value, e.Type = leadingNumber(e.Value.Text, e.Span)
		return e
	case kind == Text:
		cast.Type = floatType
	case kind == Time:
		panic(NotSupported(e.Span, "a time of day as a number"))
	case kind == Date:
		cast.Args[0] = b.formatted(e, e, "%Y%m%d")
	case kind == Timestamp:
		cast.Args[0] = b.formatted(e, e, "%Y%m%d%H%i%s")
	}
	return cast
}

func leadingNumber(text string, span Span) (Value, Type) {
	text = strings.TrimLeft(text, " \t\n")
	sign := min(1, syntax.RunOf(text, func(c byte) bool { return c == '-' || c == '+' }))
	n := syntax.NumberLength(text[sign:])
	if n == 0 {
		return Value{Kind: Float, Num: new(big.Rat)}, floatType
	}
	v, _ := numberLiteral(text[:sign+n], span, dialect.MySQL)
	v.Kind = Float
	return v, floatType
}

// formatted spells a moment with a format of DATE_FORMAT.
func (b *binder) formatted(from, moment *Expr, format string) *Expr {
	return impliedCall(from, "date_format", b.textType(), b.convert(moment, Type{Kind: Timestamp}), b.impliedText(from, format))
}

// toMoment reads a value as MySQL's date functions do.
func (b *binder) toMoment(e *Expr) *Expr {
	switch {
	case e.Type.Kind.IsMoment():
		return e
	case e.Op == OpConst && !e.Value.IsNull() && !isMySQLMoment(e):
		e.Value, e.Type, e.untyped = Value{}, Type{Kind: Date}, false
		return e
	case isWholeDay(e) && len(e.Value.String()) <= len("2000-01-01"):
		return b.convert(e, Type{Kind: Date})
	case e.Type.Kind.IsNumber() && e.Op != OpConst:
		e = b.toText(e)
	}
	return b.convert(e, Type{Kind: Timestamp})
}

// shiftMoment types a date plus or minus an INTERVAL. Whole days keep a date a date.
func (b *binder) shiftMoment(e *Expr, word string) *Expr {
	at := 0
	if e.Args[0].Type.Kind == Interval {
		at = 1
	}
	step := e.Args[1-at]
	if e.Op != OpAdd && (e.Op != OpSub || at == 1) || e.Args[at].Type.Kind == Interval {
		panic(mismatch(word, e.Span, e.Args...))
	}
	if e.Args[at].Type.Kind == Time {
		panic(NotSupported(e.Span, "adding an INTERVAL to a time of day"))
	}
	moment := b.toMoment(e.Args[at])
	unit := step
	if step.Op == OpMul {
		unit = step.Args[1]
	}
	wholeDays := moment.Type.Kind == Date && unit.Value.Kind == Interval && unit.Value.Num.Sign() == 0
	if wholeDays && unit.Value.Months == 0 {
		days := impliedInt(step, int64(unit.Value.Days))
		if step.Op == OpMul {
			days = implied(step, OpMul, intType, step.Args[0], days)
		}
		e.Type, e.Args[at], e.Args[1-at] = moment.Type, moment, days
		return e
	}
	e.Type, e.Args[at] = Type{Kind: Timestamp}, b.convert(moment, Type{Kind: Timestamp})
	if wholeDays {
		return implied(e, OpCast, Type{Kind: Date}, e)
	}
	return e
}

// leavesMonth reports whether e is like DATE('2019-07-27') - 29, which is 20190698. MySQL and MariaDB put
// such a number in different places among the dates, so hardly a database would show what it does.
func leavesMonth(e *Expr) bool {
	if e.Op != OpAdd && e.Op != OpSub || !e.Args[0].IsDateAsNumber() {
		return false
	}
	date := e.Args[0].Args[0].Args[0]
	days, constant := constantNumber(e.Args[1])
	if !constant || date.Op != OpConst || date.Value.IsNull() {
		return false
	}
	step, _ := days.Float64()
	if e.Op == OpSub {
		step = -step
	}
	day := float64(date.Value.Instant().Day()) + step
	return day < 0 || day > 31
}
