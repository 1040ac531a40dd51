package engine

import (
	"math/big"
	"time"

	"qrhint/internal/query"
)

const day = query.SecondsPerDay

func interval(months, days int64, seconds *big.Rat) query.Value {
	return query.Value{Kind: query.Interval, Months: int32(months), Days: int32(days), Num: seconds}
}

// secondsOf is a Date's or Timestamp's distance from 1970, a Time's from midnight, and an Interval's time part.
func secondsOf(v query.Value) *big.Rat {
	if v.Kind == query.Date {
		return new(big.Rat).Mul(v.Num, ratOf(day))
	}
	return v.Num
}

// moment makes a value of the kind from seconds, dropping what the kind does not hold.
func moment(kind query.Kind, seconds *big.Rat) (query.Value, error) {
	if !seconds.IsInt() {
		seconds = rounded(seconds, 6, halfEven)
	}
	if size := nearest(seconds); size > 9e12 || size < -2e11 {
		return query.Value{}, failure("date out of range")
	}
	if kind == query.Timestamp || kind == query.Interval {
		return query.Value{Kind: kind, Num: seconds}, nil
	}
	days, _ := floorOf(new(big.Rat).Quo(seconds, ratOf(day)))
	if kind == query.Date {
		return whole(kind, days), nil
	}
	return query.Value{Kind: kind, Num: new(big.Rat).Sub(seconds, ratOf(days*day))}, nil
}

// isCommonEra is false for a moment outside the years 1 to 9999, where the servers part ways.
func isCommonEra(v query.Value) bool {
	if v.Kind != query.Date && v.Kind != query.Timestamp {
		return true
	}
	year := timeOf(v).Year()
	return 1 <= year && year <= 9999
}

func timeOf(v query.Value) time.Time {
	if v.Kind == query.Date {
		return time.Unix(v.Num.Num().Int64()*day, 0).UTC()
	}
	seconds, rest := floorOf(v.Num)
	return time.Unix(seconds, int64(nearest(rest)*1e6+0.5)*1000).UTC()
}

func momentAt(kind query.Kind, t time.Time) (query.Value, error) {
	seconds := ratOf(t.Unix())
	if micros := t.Nanosecond() / 1000; micros != 0 {
		seconds = new(big.Rat).Add(seconds, big.NewRat(int64(micros), 1e6))
	}
	return moment(kind, seconds)
}

func midnight(year int, month time.Month, dayOfMonth int) time.Time {
	return time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC)
}

func daysIn(year int, month time.Month) int { return midnight(year, month+1, 0).Day() }

func sinceMidnight(t time.Time) time.Duration { return t.Sub(midnight(t.Date())) }

func calendarArithmetic(e *query.Expr, a, b query.Value) (query.Value, error) {
	if e.Op != query.OpSub && e.Op != query.OpDiv && (a.Kind.IsNumber() || a.Kind == query.Interval && !b.Kind.IsNumber()) {
		a, b = b, a
	}
	switch {
	case e.Op == query.OpMul:
		return scaleInterval(a, exactly(nearest(b.Num))), nil
	case e.Op == query.OpDiv:
		return scaleInterval(a, new(big.Rat).Inv(exactly(nearest(b.Num)))), nil
	case e.Op == query.OpSub && b.Kind >= query.Date && b.Kind != query.Interval && (b.Kind != query.Time || a.Kind == query.Time):
		return difference(e.Type.Kind, a, b), nil
	case b.Kind.IsNumber():
		b = interval(0, int64(intOf(b)), ratOf(0))
	}
	seconds := secondsOf(b)
	if e.Op == query.OpSub {
		b.Months, b.Days, seconds = -b.Months, -b.Days, new(big.Rat).Neg(seconds)
	}
	if a.Kind == query.Interval {
		return interval(int64(a.Months+b.Months), int64(a.Days+b.Days), new(big.Rat).Add(a.Num, seconds)), nil
	}
	days := int64(b.Days)
	if b.Months != 0 && a.Kind != query.Time {
		// A day that the new month lacks becomes its last.
		year, month, dayOfMonth := timeOf(a).Date()
		target := month + time.Month(b.Months)
		days += (midnight(year, target, min(dayOfMonth, daysIn(year, target))).Unix() - midnight(year, month, dayOfMonth).Unix()) / day
	}
	sum := new(big.Rat).Add(secondsOf(a), seconds)
	return moment(e.Type.Kind, sum.Add(sum, ratOf(days*day)))
}

// difference is a number of days, or an interval with its whole days counted apart.
func difference(kind query.Kind, a, b query.Value) query.Value {
	seconds := new(big.Rat).Sub(secondsOf(a), secondsOf(b))
	days := rounded(new(big.Rat).Quo(seconds, ratOf(day)), 0, towardZero).Num().Int64()
	if kind != query.Interval {
		return whole(kind, days)
	}
	return interval(0, days, seconds.Sub(seconds, ratOf(days*day)))
}

// scaleInterval spills what is left of a month into days, and of a day into seconds. PostgreSQL does it in doubles.
func scaleInterval(v query.Value, factor *big.Rat) query.Value {
	split := func(x *big.Rat) (int64, *big.Rat) {
		n := rounded(x, 0, towardZero)
		return n.Num().Int64(), new(big.Rat).Sub(x, n)
	}
	times := func(n int64, x *big.Rat) *big.Rat { return exactly(nearest(new(big.Rat).Mul(ratOf(n), x))) }
	months, restOfMonth := split(times(int64(v.Months), factor))
	days, restOfDay := split(times(int64(v.Days), factor))
	spilt, restOfSpilt := split(rounded(times(30, restOfMonth), 6, halfEven))
	rest := rounded(times(day, restOfDay.Add(restOfDay, restOfSpilt)), 6, halfEven)
	carried, _ := split(new(big.Rat).Quo(rest, ratOf(day)))
	seconds := new(big.Rat).Mul(v.Num, factor)
	seconds.Add(seconds, rest).Sub(seconds, ratOf(carried*day))
	return interval(months, days+spilt+carried, rounded(seconds, 6, halfEven))
}

func clock(m *machine, e *query.Expr, _ []query.Value) (query.Value, error) {
	m.readsClock = true
	_, offset := m.now.Zone()
	return momentAt(e.Type.Kind, m.now.Add(time.Duration(offset)*time.Second))
}

func makeDate(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	t, err := validDate(intOf(args[0]), intOf(args[1]), intOf(args[2]))
	if err != nil {
		return query.Value{}, err
	}
	return momentAt(query.Date, t)
}

func validDate(year, month, dayOfMonth int) (time.Time, error) {
	if year == 0 || month < 1 || month > 12 || dayOfMonth < 1 || dayOfMonth > daysIn(year, time.Month(month)) {
		return time.Time{}, failure("there is no date %d-%02d-%02d", year, month, dayOfMonth)
	}
	if year < 0 {
		year++ // there was no year 0
	}
	return midnight(year, time.Month(month), dayOfMonth), nil
}

func lastDay(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	year, month, _ := timeOf(args[0]).Date()
	return momentAt(query.Date, midnight(year, month+1, 0))
}

// age subtracts field by field, and borrows days from the earlier moment's month.
func age(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
	later, earlier, sign := timeOf(args[0]), timeOf(args[1]), int64(1)
	if later.Before(earlier) {
		later, earlier, sign = earlier, later, -1
	}
	months, days := monthNumber(later)-monthNumber(earlier), later.Day()-earlier.Day()
	rest := sinceMidnight(later) - sinceMidnight(earlier)
	if rest < 0 {
		rest, days = rest+24*time.Hour, days-1
	}
	for days < 0 {
		days, months = days+daysIn(earlier.Year(), earlier.Month()), months-1
	}
	return interval(sign*int64(months), sign*int64(days), big.NewRat(sign*rest.Microseconds(), 1e6)), nil
}

func monthNumber(t time.Time) int { return t.Year()*12 + int(t.Month()) - 1 }

var (
	unitMonths = map[string]int{"month": 1, "quarter": 3, "year": 12, "decade": 120, "century": 1200, "millennium": 12000}
	unitLength = map[string]time.Duration{"microsecond": time.Microsecond, "millisecond": time.Millisecond,
		"second": time.Second, "minute": time.Minute, "hour": time.Hour, "day": 24 * time.Hour, "week": 7 * 24 * time.Hour}
)

func unitsBetween(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	if months, ok := unitMonths[args[0].Text]; ok {
		span, err := age(m, e, []query.Value{args[2], args[1]})
		return whole(query.Int, int64(int(span.Months)/months)), err
	}
	micros := timeOf(args[2]).UnixMicro() - timeOf(args[1]).UnixMicro()
	return whole(query.Int, micros/unitLength[args[0].Text].Microseconds()), nil
}

func truncateDate(_ *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	t := timeOf(args[1])
	months, ok := unitMonths[args[0].Text]
	if !ok {
		// Go counts from a Monday, so weeks come out right too.
		return momentAt(e.Type.Kind, t.Truncate(unitLength[args[0].Text]))
	}
	start := 0
	if months >= unitMonths["century"] {
		start = 12 // centuries begin with their year 1
	}
	n := (monthNumber(t)-start)/months*months + start
	return momentAt(e.Type.Kind, midnight(n/12, time.Month(n%12+1), 1))
}

func extract(_ *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	unit, v := args[0].Text, args[1]
	x := partOfClock(unit, v)
	if x == nil && v.Kind != query.Time {
		part := partOfDate
		if v.Kind == query.Interval {
			part = partOfInterval
		}
		if n, ok := part(unit, v); ok {
			x = ratOf(int64(n))
		}
	}
	switch {
	case x == nil:
		return query.Value{}, failure("the unit %q does not apply to this type", unit)
	case e.Type.Kind == query.Int && unit == "microsecond":
		x = ratOf(int64(timeOf(v).Nanosecond() / 1000)) // MySQL leaves the seconds out
	case e.Type.Kind == query.Int:
		x = rounded(x, 0, towardZero)
	case e.Type.Kind == query.Numeric && unit == "millisecond":
		return decimal(x, 3), nil
	}
	return number(e, x)
}

// partOfClock is nil for a unit of a day or more.
func partOfClock(unit string, v query.Value) *big.Rat {
	if unit == "epoch" {
		const year = 365*day + day/4
		return new(big.Rat).Add(secondsOf(v), ratOf(int64(v.Months/12)*year+(int64(v.Months%12)*30+int64(v.Days))*day))
	}
	if length, ok := unitLength[unit]; !ok || length > time.Hour {
		return nil
	}
	micros := sinceMidnight(timeOf(v)).Microseconds()
	if v.Kind == query.Interval {
		micros, _ = floorOf(new(big.Rat).Mul(v.Num, powerOfTen(6)))
	}
	switch unit {
	case "hour":
		return ratOf(micros / 3600e6)
	case "minute":
		return ratOf(micros / 60e6 % 60)
	}
	return big.NewRat(micros%60e6, unitLength[unit].Microseconds())
}

func partOfInterval(unit string, v query.Value) (int, bool) {
	switch months := int(v.Months); unit {
	case "day":
		return int(v.Days), true
	case "month":
		return months % 12, true
	case "quarter":
		return months%12/3 + 1, true
	default:
		size, ok := unitMonths[unit]
		return months / max(size, 1), ok
	}
}

func partOfDate(unit string, v query.Value) (int, bool) {
	t := timeOf(v)
	switch unit {
	case "day":
		return t.Day(), true
	case "month":
		return int(t.Month()), true
	case "quarter":
		return (int(t.Month()) + 2) / 3, true
	case "year":
		return t.Year(), true
	case "decade":
		return t.Year() / 10, true
	case "century":
		return (t.Year() + 99) / 100, true
	case "millennium":
		return (t.Year() + 999) / 1000, true
	case "dow":
		return int(t.Weekday()), true
	case "isodow":
		return (int(t.Weekday())+6)%7 + 1, true
	case "doy":
		return t.YearDay(), true
	case "week":
		_, week := t.ISOWeek()
		return week, true
	case "isoyear":
		year, _ := t.ISOWeek()
		return year, true
	}
	return 0, false
}
