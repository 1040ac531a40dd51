package query

import (
	"math/big"
	"regexp"
	"strings"

	"qrhint/internal/query/syntax"
)

// intervalUnit is a unit of time. Exactly one of its lengths is set.
type intervalUnit struct {
	name                 string
	months, days, micros int64
}

// intervalUnits holds each unit under all its spellings.
var intervalUnits = func() map[string]*intervalUnit {
	units := map[string]*intervalUnit{}
	for spellings, unit := range map[string]intervalUnit{
		"microsecond us usec usecs": {micros: 1}, "millisecond ms msec msecs": {micros: 1e3},
		"second s sec secs": {micros: 1e6}, "minute m min mins": {micros: 60e6}, "hour h hr hrs": {micros: 3600e6},
		"day d": {days: 1}, "week w": {days: 7}, "month mon mons": {months: 1}, "quarter qtr": {months: 3},
		"year y yr yrs": {months: 12}, "decade dec": {months: 120}, "century centuries c": {months: 1200},
		"millennium millennia mil": {months: 12000},
	} {
		names := strings.Fields(spellings)
		unit.name = names[0]
		for _, name := range append(names, unit.name+"s") {
			units[name] = &unit
		}
	}
	return units
}()

var (
	intervalPart = regexp.MustCompile(`^[ ,@]*(?:([+-]?)(\d+):(\d+)(?::(\d+(?:\.\d+)?))?|([+-]?)(\d+)-(\d+)|([+-]? *(?:\d+\.?\d*|\.\d+)) *([a-z]*))`)
	isoInterval  = regexp.MustCompile(`^p(?:([\d.]+)y)?(?:([\d.]+)m)?(?:([\d.]+)w)?(?:([\d.]+)d)?(?:t(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?)?$`)
)

// duration adds up the parts of an interval.
type duration struct{ months, days, seconds big.Rat }

// add takes in an amount of a unit. What is left of a month goes to the days, and of a day to the seconds.
func (d *duration) add(amount string, unitName string) bool {
	unit := intervalUnits[unitName]
	n, ok := ParseDecimal(strings.ReplaceAll(amount, " ", ""))
	if !ok || unit == nil {
		return false
	}
	times := func(x *big.Rat, num, denom int64) *big.Rat { return new(big.Rat).Mul(x, big.NewRat(num, denom)) }
	months, days, seconds := times(n, unit.months, 1), times(n, unit.days, 1), times(n, unit.micros, 1e6)
	if unit.months > 1 {
		months = FitNumber(months, intType).Num
	}
	days.Add(days, times(moveWhole(&d.months, months), 30, 1))
	seconds.Add(seconds, times(moveWhole(&d.days, days), SecondsPerDay, 1))
	d.seconds.Add(&d.seconds, seconds)
	return true
}

// moveWhole adds the whole part of n to sum, and returns the rest.
func moveWhole(sum, n *big.Rat) *big.Rat {
	whole := new(big.Rat).SetInt(new(big.Int).Quo(n.Num(), n.Denom()))
	sum.Add(sum, whole)
	return whole.Sub(n, whole)
}

func (d *duration) value() (Value, bool) {
	months, days := d.months.Num(), d.days.Num()
	v := Value{Kind: Interval, Num: FitNumber(&d.seconds, numericType(6)).Num, Months: int32(months.Int64()), Days: int32(days.Int64())}
	return v, fitsBits(months, intType) && fitsBits(days, intType)
}

func parseInterval(text string) (Value, *Error) {
	var d duration
	rest, ago := strings.CutSuffix(strings.ToLower(text), " ago")
	ok := rest != ""
	if iso := isoInterval.FindStringSubmatch(rest); iso != nil && len(rest) > 2 {
		for i, unit := range [...]string{"year", "month", "week", "day", "hour", "minute", "second"} {
			ok = ok && (iso[i+1] == "" || d.add(iso[i+1], unit))
		}
		rest = ""
	}
	for ok && rest != "" {
		m := intervalPart.FindStringSubmatch(rest)
		if m == nil {
			return Value{}, badLiteral(text, Type{Kind: Interval})
		}
		switch rest = rest[len(m[0]):]; {
		case m[2] != "":
			ok = d.add(m[1]+m[2], "hour") && d.add(m[1]+m[3], "minute") && (m[4] == "" || d.add(m[1]+m[4], "second"))
		case m[6] != "":
			ok = syntax.Atoi(m[7]) < 12 && d.add(m[5]+m[6], "year") && d.add(m[5]+m[7], "month")
		case m[9] != "":
			ok = !strings.HasPrefix(m[9], "q") && d.add(m[8], m[9])
		case rest == "":
			ok = d.add(m[8], "second")
		default:
			ok = strings.Contains(rest, ":") && d.add(m[8], "day")
		}
	}
	v, fits := d.value()
	if !ok || !fits {
		return Value{}, badLiteral(text, Type{Kind: Interval})
	}
	if ago {
		v.Months, v.Days, v.Num = -v.Months, -v.Days, new(big.Rat).Neg(v.Num)
	}
	return v, nil
}

// restrictInterval respells the text of INTERVAL '3' DAY, whose last field gives a bare number its unit.
func restrictInterval(text, field string, span Span) string {
	text = strings.TrimSpace(text)
	if n, ok := ParseDecimal(text); ok && (n.IsInt() || field == "second") {
		return text + " " + field
	}
	v, err := parseInterval(text)
	unit := intervalUnits[field]
	// Anything finer than the field would be cut off.
	if err == nil && field != "second" && (v.Num.Sign() != 0 || unit.months > 0 && (v.Days != 0 || int64(v.Months)%unit.months != 0)) {
		panic(NotSupported(span, "an interval that its fields cut short"))
	}
	return text
}
