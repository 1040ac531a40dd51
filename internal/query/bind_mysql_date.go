package query

import "strings"

// mysqlField is a part of a date as extract names it, and what MySQL adds to it.
type mysqlField struct {
	name  string
	shift int64
}

var mysqlFields = map[string]mysqlField{
	"year": {"year", 0}, "quarter": {"quarter", 0}, "month": {"month", 0}, "day": {"day", 0}, "dayofmonth": {"day", 0},
	"hour": {"hour", 0}, "minute": {"minute", 0}, "second": {"second", 0}, "dayofyear": {"doy", 0},
	"dayofweek": {"dow", 1}, "weekday": {"isodow", -1}, "weekofyear": {"week", 0},
}

// daysBeforeEpoch is TO_DAYS('1970-01-01').
const daysBeforeEpoch = 719528

// mysqlDateCall binds a call of one of MySQL's functions on dates, and gives nil for any other.
func (b *binder) mysqlDateCall(e *Expr) *Expr {
	name, date := e.Name, Type{Kind: Date}
	switch name {
	case "date":
		x := b.toMoment(e.Args[0])
		if x.Op == OpConst && x.Type.Kind == Date {
			return b.place(x, e.Span)
		}
		e.Op, e.Name, e.Type, e.Args[0] = OpCast, "", date, x
	case "datediff":
		e.Op, e.Name, e.Type, e.Args = OpSub, "", intType, []*Expr{b.toDay(e.Args[0]), b.toDay(e.Args[1])}
	case "to_days":
		epoch := impliedConst(e, WholeValue(Date, 0), date)
		e.Op, e.Name, e.Type = OpAdd, "", intType
		e.Args = []*Expr{implied(e, OpSub, intType, b.toDay(e.Args[0]), epoch), impliedInt(e, daysBeforeEpoch)}
	case "date_add", "date_sub", "adddate", "subdate", "timestampadd":
		return b.shiftCall(e)
	case "monthname", "dayname":
		format := map[string]string{"monthname": "%M", "dayname": "%W"}[name]
		e.Args = append(e.Args, b.impliedText(e, format))
		b.apply(e, "date_format")
	case "str_to_date":
		b.apply(e, name).Lenient = true
		e.Type.Kind = parsedKind(e)
	case "timestampdiff":
		if b.apply(e, name); intervalUnits[e.Args[0].Value.Text] == nil {
			panic(b.SyntaxError(b.First(e.Args[0].Span)))
		}
	case "extract":
		return b.mysqlExtract(e, e.Args[0].Value.Text, e.Args[1])
	case "week":
		if len(e.Args) == 2 {
			panic(NotSupported(e.Span, "WEEK with a mode"))
		}
		return b.mysqlExtract(e, name, e.Args[0])
	default:
		if mysqlFields[name].name == "" {
			return nil
		}
		if len(e.Args) != 1 {
			panic(b.badArguments(e))
		}
		return b.mysqlExtract(e, name, e.Args[0])
	}
	return e
}

func (b *binder) toDay(e *Expr) *Expr {
	if e = b.toMoment(e); e.Type.Kind == Date {
		return e
	}
	return implied(e, OpCast, Type{Kind: Date}, e)
}

// parsedKind is the kind of value that STR_TO_DATE gives, which its format decides.
func parsedKind(e *Expr) Kind {
	has := func(letters string) bool {
		for _, letter := range letters {
			if strings.Contains(e.Args[1].Value.Text, "%"+string(letter)) {
				return true
			}
		}
		return false
	}
	switch {
	case !has("Yy") || !has("bcMm") || !has("Dde"):
		panic(NotSupported(e.Span, "STR_TO_DATE with a format that is no whole date"))
	case has("fHhIiklprSsT"):
		return Timestamp
	}
	return Date
}

// mysqlExtract makes e the named part of a moment.
func (b *binder) mysqlExtract(e *Expr, name string, moment *Expr) *Expr {
	field := mysqlFields[name]
	if format := map[string]string{"week": "%U", "year_month": "%Y%m"}[name]; format != "" {
		e.Op, e.Name, e.Type, e.Lenient = OpCast, "", intType, true
		e.Args = []*Expr{b.formatted(e, b.toMoment(moment), format)}
		return e
	}
	onClock := field.name == "hour" || field.name == "minute" || field.name == "second"
	switch {
	case field.name == "", moment.Type.Kind == Time && !onClock, onClock && moment.Type.Kind == Text:
		panic(NotSupported(e.Span, "taking "+strings.ToUpper(name)+" from "+moment.Type.String()))
	case moment.Type.Kind == Time:
	case onClock:
		moment = b.convert(b.toMoment(moment), Type{Kind: Timestamp})
	default:
		moment = b.toMoment(moment)
	}
	e.Name, e.Type, e.Args = "extract", intType, []*Expr{b.impliedText(e, field.name), moment}
	switch {
	case field.name == "second": // without its fraction
		e.Name, e.Args = "floor", []*Expr{impliedCall(e, "extract", numericType(6), e.Args...)}
	case field.shift != 0:
		e.Op, e.Name, e.Args = OpAdd, "", []*Expr{impliedCall(e, "extract", intType, e.Args...), impliedInt(e, field.shift)}
	}
	return e
}

// shiftCall binds DATE_ADD and its kin as an addition or subtraction.
func (b *binder) shiftCall(e *Expr) *Expr {
	name, step := e.Name, e.Args[1]
	switch {
	case name == "timestampadd":
		e.Args = []*Expr{e.Args[2], b.duration(step, e.Args[0].Value.Text, step)}
	case step.Type.Kind == Interval:
	case name == "adddate" || name == "subdate":
		e.Args[1] = b.duration(step, "day", step)
	default:
		panic(Invalidf(CodeArguments, e.Span, "%s needs an INTERVAL, such as INTERVAL 1 DAY", strings.ToUpper(name)).named(name).about(e.Args...))
	}
	if e.Op, e.Name = OpAdd, ""; strings.Contains(name, "sub") {
		e.Op = OpSub
	}
	return b.shiftMoment(e, strings.ToUpper(name))
}

// mysqlInterval binds INTERVAL amount unit, which begins at lexeme i.
func (b *binder) mysqlInterval(i int, amount *Expr) *Expr {
	unit := b.After(amount.Outer)
	whole := b.place(&Expr{}, b.Span(i, unit))
	e := b.duration(whole, b.Word(unit), amount)
	e.Implicit = false
	return e
}

// duration makes an interval, implied by from, of so many units.
func (b *binder) duration(from *Expr, unit string, amount *Expr) *Expr {
	if intervalUnits[unit] == nil {
		panic(NotSupported(from.Span, "an INTERVAL of "+strings.ToUpper(unit)))
	}
	t := Type{Kind: Interval}
	if amount = b.toNumber(amount); amount.Op == OpConst && amount.Value.Num != nil && amount.Value.Num.IsInt() {
		v, err := parseInterval(amount.Value.Num.Num().String() + " " + strings.Replace(unit, "quarter", "month", 1))
		if err != nil || v.Months > 1<<20 || v.Months < -1<<20 {
			panic(NotSupported(from.Span, "so long an INTERVAL"))
		}
		if unit == "quarter" {
			v.Months *= 3
		}
		return impliedConst(from, v, t)
	}
	if amount.Type.Kind == Float || amount.Type.Kind == Numeric && unit == "second" && amount.Type.Scale != 0 {
		panic(NotSupported(from.Span, "an INTERVAL of a fraction"))
	}
	if amount.Type.Kind != Int {
		amount = implied(amount, OpCast, intType, amount)
	}
	return implied(from, OpMul, t, amount, b.duration(from, unit, impliedInt(from, 1)))
}
