package query

import (
	"slices"
	"strings"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/function"
)

var parameterTypes = map[string]Type{
	"text": {Kind: Text}, "int": intType, "bool": boolType, "float": floatType, "numeric": numericType(AnyScale),
	"number": floatType, "N": floatType,
	"date": {Kind: Date}, "timestamp": {Kind: Timestamp}, "time": {Kind: Time}, "interval": {Kind: Interval},
}

// accepts reports whether PostgreSQL passes the argument for the parameter without an explicit cast.
func accepts(param string, arg *Expr) bool {
	want, got := parameterTypes[param], arg.Type
	switch {
	case param == "T" || param == "any" || isOpen(arg):
		return true
	case param == "int":
		return got.Kind == Int && got.Precision <= 32
	default:
		return want.Kind.SameFamily(got.Kind) && got.Named == nil || want.Kind == Timestamp && got.Kind == Date ||
			want.Kind == Interval && got.Kind == Time
	}
}

func (b *binder) badArguments(e *Expr) *Error {
	name := e.OpSpan.Of(b.Text)
	for _, arg := range e.Args {
		if arg.Type.Named.IsOpaque() && arg.Type != recordType {
			return NotSupported(e.Span, name+" of "+arg.Type.String())
		}
	}
	err := mismatch(name, e.Span, e.Args...).named(strings.ToLower(name))
	if err.Code = CodeArguments; len(e.Args) == 0 {
		err.Message = name + " needs an argument"
	}
	return err
}

// apply makes e a call of the named function: it picks the form, converts the arguments and sets the type.
func (b *binder) apply(e *Expr, name string) *Expr {
	if e.Name = name; b.Dialect.Affinities {
		return b.sqliteApply(e)
	}
	forms := e.Function().Overloads()
	for _, f := range forms {
		params, fits := f.Spread(len(e.Args))
		for i := 0; fits && i < len(params) && !b.Dialect.Coerces; i++ {
			// A quoted literal cannot choose among the forms.
			fits = accepts(params[i], e.Args[i]) && (len(forms) == 1 || i < len(params)-1 || !isOpen(e.Args[i]))
		}
		if fits {
			e.Type = b.pass(e, params, f.Result)
			b.refine(e)
			return e
		}
	}
	panic(b.badArguments(e))
}

// pass converts the arguments to the parameters, and returns the type of the result.
func (b *binder) pass(e *Expr, params []string, result string) Type {
	var shared []*Expr
	var number Type
	text := b.textType()
	for i, param := range params {
		arg := e.Args[i]
		switch param {
		case "T":
			shared = append(shared, arg)
		case "any":
			b.settle(arg)
		case "text":
			arg = b.toText(arg)
			text.Collation = collation.Common(text.Collation, arg.Type.Collation)
		case "date", "timestamp":
			if b.Dialect.Coerces {
				arg = b.toMoment(arg)
			}
			arg = b.convert(arg, parameterTypes[param])
		default:
			if arg = b.convert(arg, parameterTypes[param]); param == "int" && arg.Type.Kind != Int {
				arg = implied(arg, OpCast, intType, arg)
			}
		}
		if e.Args[i] = arg; param == "N" {
			number = merge(number, arg.Type)
		}
	}
	e.Fold = e.Fold || text.Collation.IgnoresCase() && (e.Name == "strpos" || strings.HasPrefix(e.Name, "regexp_"))
	switch result {
	case "T":
		why := asResult
		if e.Name == "nullif" || strings.HasPrefix(e.Name, "mysql_") {
			why = asOperands
		}
		if e.Function().Kind == function.Window && !b.Dialect.Coerces && !slices.ContainsFunc(shared, func(x *Expr) bool { return !isOpen(x) }) {
			panic(b.badArguments(e)) // nothing gives the result a type
		}
		t := b.unify(strings.ToUpper(e.Name), e.Span, shared, why)
		for i, param := range params {
			if param == "T" {
				e.Args[i], shared = shared[0], shared[1:]
			}
		}
		return t
	case "N":
		return number
	case "text":
		return text
	}
	return parameterTypes[result]
}

// refine sets what Forms cannot say of a result.
func (b *binder) refine(e *Expr) {
	var x Type
	if len(e.Args) > 0 {
		x = e.Args[0].Type
	}
	if e.Function().Is(function.Counts) {
		e.Type = bigintType
	} else if e.Function().Is(function.Stepwise) {
		e.Type = b.roundedType(e)
	}
	switch e.Name {
	case "sum":
		e.Type = b.sumType(x)
	case "avg", "stddev_pop", "stddev_samp", "var_pop", "var_samp":
		if x.Kind == Float || b.Dialect.DoubleMath && e.Name != "avg" {
			e.Type = floatType
		} else if b.Dialect.FixedScale && x.Scale != AnyScale {
			e.Type = numericType(x.Scale + divisionDigits)
		}
	case "min", "max", "greatest", "least":
		if (e.Type.Kind == Bool || e.Type == recordType) && !b.Dialect.Coerces && e.Op != OpCall {
			panic(b.badArguments(e))
		}
		if e.Type.Named.IsOpaque() && e.Type.Named.Name == "uuid" && !b.Dialect.Coerces && e.Op != OpCall {
			panic(mismatch(e.OpSpan.Of(b.Text), e.Span, e.Args...))
		}
		b.checkComparable(OpLt, e.Args[0])
		e.Type.Varying = e.Type.Varying && e.Op == OpCall // the aggregates take text
	case "abs":
		if b.Dialect.DoubleMath && x == realType {
			e.Type = floatType
		}
	case "nullif":
		if e.Type.Varying = false; x == realType || b.Dialect.FixedScale && x.Kind == Numeric && e.Type.Kind == Numeric {
			e.Type = x
		}
		// The result has the type in which the two are compared.
		y := e.Args[1].Type
		e.Type.Padded = e.Type.Padded || b.Dialect.PadsChar && (x.Padded && y.Varying || x.Varying && y.Padded)
	case "power", "sqrt", "exp", "ln", "log10", "log":
		switch {
		case e.Name == "log" && e.Type.Kind == Float && !b.Dialect.DoubleMath:
			panic(b.badArguments(e))
		case !b.Dialect.DoubleMath && (e.Type.Kind == Numeric || e.Name == "log"):
			e.Type = numericType(AnyScale)
		default:
			e.Type, e.Lenient = floatType, b.Dialect.Lenient
		}
	case "extract", "date_trunc":
		b.checkField(e)
	}
}

func (b *binder) sumType(x Type) Type {
	switch {
	case x.Kind == Int && x.Precision <= 32 && !b.Dialect.FixedScale:
		return bigintType
	case x.Kind == Int || x.Kind == Numeric:
		return numericType(x.Scale)
	}
	if b.Dialect.DoubleMath {
		return Type{Kind: x.Kind}
	}
	return x
}

func (b *binder) roundedType(e *Expr) Type {
	x := e.Args[0].Type
	if b.Dialect.RoundKeepsScale && len(e.Args) == 2 && x.Kind == Numeric && x.Scale != AnyScale {
		digits, shown := e.Args[1], WholeValue(Int, int64(x.Scale))
		if n, constant := constantNumber(digits); digits.Op != OpConst && (!constant || n.Cmp(shown.Num) > 0) {
			e.Args[1] = impliedCall(digits, "mysql_least", intType, digits, impliedConst(digits, shown, intType))
		} else if digits.Op == OpConst && !digits.Value.IsNull() && digits.Value.Compare(shown) > 0 {
			digits.Value = shown
		}
	}
	if b.Dialect.FixedScale {
		e.Args[0] = unrounded(e.Args[0])
	}
	switch {
	case x.Kind == Float && len(e.Args) == 2 && !b.Dialect.DoubleMath:
		panic(b.badArguments(e))
	case x.Kind == Float || x.Kind == Int && len(e.Args) == 1 && !b.Dialect.DoubleMath:
		return floatType
	case x.Kind == Int && b.Dialect.FixedScale:
		return bigintType
	case len(e.Args) == 1:
		return numericType(0)
	}
	if digits, ok := constantNumber(e.Args[1]); ok && digits.Num().IsInt64() && digits.Num().Int64() <= MaxDigits {
		return numericType(int(max(0, digits.Num().Int64())))
	}
	return numericType(AnyScale)
}

var (
	clockFields    = []string{"microsecond", "millisecond", "second", "minute", "hour"}
	calendarFields = []string{"dow", "isodow", "doy", "isoyear"}
)

// checkField makes the first argument of extract or date_trunc canonical.
func (b *binder) checkField(e *Expr) {
	arg, kind := e.Args[0], e.Args[1].Type.Kind
	if arg.Value.Kind != Text {
		panic(NotSupported(arg.Span, "a field of a date that is not a constant"))
	}
	field := strings.ToLower(arg.Value.Text)
	if unit := intervalUnits[field]; unit != nil {
		field = unit.name
	}
	if field == "julian" || strings.HasPrefix(field, "timezone") {
		panic(NotSupported(arg.Span, "the field "+field))
	}
	onClock, onCalendar := slices.Contains(clockFields, field), slices.Contains(calendarFields, field)
	known := intervalUnits[field] != nil || e.Name == "extract" && (onCalendar || field == "epoch")
	if !known || kind == Date && onClock || kind == Time && !onClock && field != "epoch" || kind == Interval && (onCalendar || field == "week") {
		panic(Invalidf(CodeArguments, e.Span, "a %s has no field %q", e.Args[1].Type, arg.Value.Text).named(e.Name).about(e.Args...))
	}
	if arg.Value = TextValue(field); e.Name == "extract" {
		e.Type = numericType(0)
		if field == "second" || field == "millisecond" || field == "epoch" && kind != Date {
			e.Type.Scale = 6
		}
	}
}
