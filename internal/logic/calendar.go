package logic

import (
	"fmt"
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// maxYears bounds the years whose calendar is spelled out to the solver.
const maxYears = 8

// seconds is a date or a timestamp as seconds since 1970.
func (tr *translator) seconds(v value) *term.Term {
	if v.typ.Kind == query.Date {
		return tr.Mul(v.datum, tr.Int(query.SecondsPerDay))
	}
	return v.datum
}

// interval makes an interval from its parts. Different ones may be equally long, like 1 day and 24 hours.
func (tr *translator) interval(months, days, seconds *term.Term) *term.Term {
	f := tr.Func("interval", solver.Real, solver.Real, solver.Real, solver.Real)
	f.Axiom = func(app *term.Term) *term.Term { return tr.Eq(tr.Call("duration", solver.Real, app), tr.duration(app)) }
	return tr.Apply(f, months, days, seconds)
}

func intervalParts(t *term.Term) ([]*term.Term, bool) {
	return t.Args, t.Op == term.OpApply && t.Func.Name == "interval"
}

// duration is the length of an interval in seconds, with 30 days to a month.
func (tr *translator) duration(interval *term.Term) *term.Term {
	parts, ok := intervalParts(interval)
	if !ok {
		return tr.Call("duration", solver.Real, interval)
	}
	return tr.Add(tr.Mul(tr.Add(tr.Mul(parts[0], tr.Int(30)), parts[1]), tr.Int(query.SecondsPerDay)), parts[2])
}

// calendar is arithmetic on dates, times and intervals.
func (f *frame) calendar(x *query.Expr, args []value) value {
	if datum, ok := f.shifted(x, args); ok {
		return f.strict(datum, x.Type, args...)
	}
	v := f.unknown(fmt.Sprint("operator ", x.Op), x.Type, args...)
	if x.Op == query.OpDiv {
		return f.refusing(v, f.Eq(args[1].datum, f.Zero), x.Lenient)
	}
	return v
}

// shifted translates the sums and differences that are linear. Months vary in length, so only a constant takes them.
func (tr *translator) shifted(x *query.Expr, args []value) (*term.Term, bool) {
	if x.Op != query.OpAdd && x.Op != query.OpSub {
		return nil, false
	}
	isMoment := func(typ query.Type) bool { return typ.Kind == query.Date || typ.Kind == query.Timestamp }
	moment, step, combine := args[0], args[1], tr.Sub
	if x.Op == query.OpAdd {
		combine = func(p, q *term.Term) *term.Term { return tr.Add(p, q) }
		if isMoment(step.typ) {
			moment, step = step, moment
		}
	}
	parts, known := intervalParts(step.datum)
	if known && parts[0] != tr.Zero && isMoment(moment.typ) {
		// Months are added first.
		if later := tr.monthsLater(tr.seconds(moment), combine(tr.Zero, parts[0])); later != nil {
			if moment.datum = later; moment.typ.Kind == query.Date {
				moment.datum = tr.units(later, query.SecondsPerDay)
			}
			parts = []*term.Term{tr.Zero, parts[1], parts[2]}
			step.datum = tr.interval(tr.Zero, parts[1], parts[2])
		}
	}
	switch from, by, to := moment.typ.Kind, step.typ.Kind, x.Type.Kind; {
	case from == query.Date && (by == query.Int && to == query.Date || by == query.Date && to == query.Int):
		return combine(moment.datum, step.datum), true
	case isMoment(moment.typ) && isMoment(step.typ) && to == query.Interval:
		apart := combine(tr.seconds(moment), tr.seconds(step))
		day := tr.Int(query.SecondsPerDay)
		days := tr.truncated(tr.Mul(apart, tr.Inverse(day)))
		return tr.interval(tr.Zero, days, tr.Sub(apart, tr.Mul(days, day))), true
	case !isMoment(moment.typ) || by != query.Interval || !known || parts[0] != tr.Zero:
	case to == query.Timestamp:
		return combine(tr.seconds(moment), tr.duration(step.datum)), true
	case from == query.Date && to == query.Date && parts[2] == tr.Zero:
		return combine(moment.datum, parts[1]), true
	}
	return nil, false
}

// noteYear remembers the year of a constant moment, or a constant number that looks like a year.
func (tr *translator) noteYear(c query.Value) {
	year := 0
	switch {
	case c.Kind == query.Date || c.Kind == query.Timestamp:
		year = c.Instant().Year()
	case c.Num.IsInt() && c.Num.Num().IsInt64():
		year = int(c.Num.Num().Int64())
	}
	if 1500 <= year && year <= 2500 && len(tr.years) < maxYears && !slices.Contains(tr.years, year) {
		tr.years = append(tr.years, year)
	}
}

// partRanges gives the least and greatest value of the whole parts of a moment.
var partRanges = map[string][2]int64{
	"quarter": {1, 4}, "month": {1, 12}, "week": {1, 53}, "day": {1, 31}, "doy": {1, 366},
	"dow": {0, 6}, "isodow": {1, 7}, "hour": {0, 23}, "minute": {0, 59},
}

// datePart is EXTRACT, with the calendar of the years that the queries mention.
func (tr *translator) datePart(part string, moment *term.Term) (*term.Term, bool) {
	bounds, bounded := partRanges[part]
	if !bounded && part != "year" {
		return nil, false
	}
	f := tr.Func("extract "+part, solver.Int, solver.Real)
	f.Axiom = func(app *term.Term) *term.Term {
		since := func(year, month int) *term.Term {
			return tr.Le(tr.monthStart(year, month), app.Args[0])
		}
		var facts []*term.Term
		if bounded {
			facts = append(facts, tr.Le(tr.Int(bounds[0]), app), tr.Le(app, tr.Int(bounds[1])))
		}
		if tr.Deep {
			facts = append(facts, tr.partFacts(part, app))
		}
		months := map[string]int{"month": 1, "quarter": 3}[part]
		for _, year := range tr.years {
			for next := year; part == "year" && next <= year+1; next++ {
				facts = append(facts, tr.Eq(tr.Le(tr.Int(int64(next)), app), since(next, 1)))
			}
			for month := 1; months > 0 && month <= 12; month += months {
				within := tr.And(since(year, month), tr.Not(since(year, month+months)))
				facts = append(facts, tr.Implies(within, tr.Eq(app, tr.Int(int64((month-1)/months+1)))))
			}
		}
		return tr.And(facts...)
	}
	return tr.Apply(f, moment), true
}
