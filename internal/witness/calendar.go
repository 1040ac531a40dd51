package witness

import (
	"math"
	"time"

	"qrhint/internal/query"
)

func dayValue(year, month, day int) query.Value {
	at := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return query.WholeValue(query.Date, at.Unix()/query.SecondsPerDay)
}

// today is what the clock reads.
func (b *builder) today(kind query.Kind) query.Value {
	_, offset := b.now.Zone()
	return inKind(b.now.Unix()+int64(offset), kind)
}

func extract(field string, v query.Value) (query.Value, bool) {
	if v.Kind == query.Interval {
		return intValue(int64(v.Months / 12)), field == "year"
	}
	if !v.Kind.IsMoment() && v.Kind != query.Time {
		return query.Value{}, false
	}
	at := v.Instant()
	var n int
	switch field {
	case "year":
		n = at.Year()
	case "quarter":
		n = (int(at.Month()) + 2) / 3
	case "month":
		n = int(at.Month())
	case "week":
		_, n = at.ISOWeek()
	case "doy":
		n = at.YearDay()
	case "day":
		n = at.Day()
	case "dow":
		n = int(at.Weekday())
	case "isodow":
		n = (int(at.Weekday())+6)%7 + 1
	case "hour":
		n = at.Hour()
	case "minute":
		n = at.Minute()
	default:
		return query.Value{}, false
	}
	return intValue(int64(n)), true
}

// age keeps to the whole months between two moments.
func age(later, earlier query.Value) (query.Value, bool) {
	if !later.Kind.IsMoment() || !earlier.Kind.IsMoment() {
		return query.Value{}, false
	}
	to, from := later.Instant(), earlier.Instant()
	span := query.WholeValue(query.Interval, 0)
	span.Months = int32(12*(to.Year()-from.Year()) + int(to.Month()-from.Month()))
	if to.Day() < from.Day() {
		span.Months--
	}
	return span, true
}

// period is the length of a field's unit.
type period struct{ months, seconds int }

var periods = map[string]period{
	"year": {months: 12}, "quarter": {months: 3}, "month": {months: 1}, "week": {seconds: 7 * query.SecondsPerDay},
	"doy": {seconds: query.SecondsPerDay}, "day": {seconds: query.SecondsPerDay},
	"dow": {seconds: query.SecondsPerDay}, "isodow": {seconds: query.SecondsPerDay},
	"hour": {seconds: 3600}, "minute": {seconds: 60},
}

// advanced is v moved by n units of a field.
func advanced(v query.Value, field string, n float64) (query.Value, bool) {
	unit, known := periods[field]
	if !known || !v.Kind.IsMoment() && v.Kind != query.Time || math.Abs(n) > 9999 {
		return v, false
	}
	at := v.Instant()
	if unit.months > 0 && n != 0 {
		at = at.AddDate(0, 0, min(0, 28-at.Day())).AddDate(0, int(n)*unit.months, 0)
	}
	return inKind(at.Unix()+int64(n)*int64(unit.seconds), v.Kind), true
}

func inKind(seconds int64, kind query.Kind) query.Value {
	if kind == query.Date {
		return query.WholeValue(kind, int64(math.Floor(float64(seconds)/query.SecondsPerDay)))
	}
	return query.WholeValue(kind, seconds)
}

// periodEdge is the first moment of the year, month or other period in which v lies, the last, or v itself
// as edge is negative, positive or zero.
func periodEdge(v query.Value, field string, edge int) (query.Value, bool) {
	unit, known := periods[field]
	if !known || !v.Kind.IsMoment() && v.Kind != query.Time || edge == 0 {
		return v, known
	}
	// Go's zero time, from which Truncate counts, is a Monday.
	start := v.Instant().Truncate(time.Duration(unit.seconds) * time.Second)
	if unit.months > 0 {
		start = time.Date(start.Year(), start.Month()-(start.Month()-1)%time.Month(unit.months), 1, 0, 0, 0, 0, time.UTC)
	}
	if edge < 0 {
		return inKind(start.Unix(), v.Kind), true
	}
	return inKind(start.AddDate(0, unit.months, 0).Unix()+int64(unit.seconds)-1, v.Kind), true
}

// steerPeriod moves a moment by n units of a field, often to an edge of the period in which it lands.
func (b *builder) steerPeriod(t *term, from query.Value, field string, n float64) bool {
	moved, ok := advanced(from, field, n)
	if ok && (!t.root().steered || b.chance(25)) {
		moved, ok = periodEdge(moved, field, b.random.IntN(3)-1)
	}
	return ok && b.steer(t, query.OpEq, moved)
}

// steerDateCall aims a function of dates, and reports whether t is one.
func (b *builder) steerDateCall(t *term, op query.Op, bound query.Value) (changed, isOne bool) {
	first, last := t.args[0], t.args[len(t.args)-1]
	switch t.expr.Name {
	case "to_char", "date_format":
		return b.steerFormatted(first, op, bound.Text), true
	case "date_trunc":
		if periods[first.value.Text].months > 0 {
			bound, _ = advanced(bound, "day", float64(b.random.IntN(28)))
		}
		return b.steerPeriod(last, bound, first.value.Text, float64(b.stepsFor(op))), true
	case "timestampdiff":
		return b.steerSpan(last, t.args[1], first.value.Text, op, bound), true
	case "extract":
		field := first.value.Text
		if last.expr != nil && last.expr.Name == "age" {
			return b.steerSpan(last.args[0], last.args[1], field, op, bound), true
		}
		now, ok := b.eval(last)
		present, known := extract(field, now)
		ok = ok && known && bound.Kind.IsNumber()
		return ok && b.steerPeriod(last, now, field, float(bound)+float64(b.stepsFor(op))-float(present)), true
	}
	return false, false
}

// steerSpan aims the number of whole units from one moment to another.
func (b *builder) steerSpan(later, earlier *term, field string, op query.Op, bound query.Value) bool {
	if !bound.Kind.IsNumber() {
		return false
	}
	n, slip := float(bound)+float64(b.stepsFor(op)), pick(b.random, []float64{0, 0, 1, 40})
	if field != "year" {
		slip = 0
	}
	if b.freest([]*term{later, earlier}) == earlier {
		later, earlier, n, slip = earlier, later, -n, -slip
	}
	from, known := b.eval(earlier)
	moved, ok := advanced(from, field, n)
	moved, _ = advanced(moved, "day", slip)
	return known && ok && b.steer(later, query.OpEq, moved)
}

// steerFormatted aims a date at text that spells its year, its year and month, or all of it.
func (b *builder) steerFormatted(date *term, op query.Op, text string) bool {
	for _, form := range [][2]string{{"", "day"}, {"-15", "month"}, {"-06-15", "year"}} {
		if day, ok := convert(query.TextValue(text+form[0]), query.Date); ok {
			return b.steerPeriod(date, day, form[1], float64(b.stepsFor(op)))
		}
	}
	return false
}
