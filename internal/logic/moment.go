package logic

import (
	"math/big"
	"slices"
	"time"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// unitSeconds gives the units of time that are always equally long, as they are without daylight saving.
var unitSeconds = map[string]int64{"minute": 60, "hour": 3600, "day": query.SecondsPerDay}

// unitMonths gives the units of time that are whole months.
var unitMonths = map[string]int{"month": 1, "quarter": 3, "year": 12}

// momentCall gives the datum of a function of dates whose meaning is known, and nil for any other.
func (f *frame) momentCall(x *query.Expr) *term.Term {
	switch x.Name {
	case "current_date":
		return f.units(f.Call("now", solver.Real), query.SecondsPerDay)
	case "now":
		if x.Type.Tick == 0 && len(x.Args) == 0 {
			return f.Call("now", solver.Real)
		}
	case "date_trunc":
		if x.Args[0].Op == query.OpConst && x.Args[1].Type.Kind == query.Timestamp {
			return f.truncatedTo(x.Args[0].Value.Text, f.value(x.Args[1]).datum)
		}
	case "extract":
		if x.Args[0].Op == query.OpConst && x.Args[1].Type.Kind == query.Interval {
			return f.intervalPart(x.Args[0].Value.Text, f.value(x.Args[1]).datum)
		}
	case "to_char", "date_format":
		if layout, ok := layoutOf(x); ok {
			return f.formatted(layout, f.value(x.Args[0]), x.Type)
		}
	}
	return nil
}

// units counts the whole units of time from 1970 to a moment.
func (tr *translator) units(moment *term.Term, seconds int64) *term.Term {
	return tr.floor(tr.Scale(big.NewRat(1, seconds), moment))
}

// intervalPart is EXTRACT from an interval whose parts are known. It has no months, which EPOCH counts in its own way.
func (tr *translator) intervalPart(part string, interval *term.Term) *term.Term {
	switch parts, ok := intervalParts(interval); {
	case !ok || parts[0] != tr.Zero:
	case part == "day":
		return parts[1]
	case part == "epoch":
		return tr.duration(interval)
	}
	return nil
}

// monthStart is the first moment of a month, which may lie beyond December.
func (tr *translator) monthStart(year, month int) *term.Term {
	return tr.Int(time.Date(year, time.Month(month), 1, 0, 0, 0, 0, time.UTC).Unix())
}

// truncatedTo is DATE_TRUNC. The start of a month, quarter or year is a function of its number and its year, shares them
// with the moment, and lies on the same side of each other start.
func (tr *translator) truncatedTo(unit string, moment *term.Term) *term.Term {
	if seconds, ok := unitSeconds[unit]; ok {
		return tr.Mul(tr.Int(seconds), tr.units(moment, seconds))
	}
	months, ok := unitMonths[unit]
	if !ok {
		return nil
	}
	f := tr.Func("start of "+unit, solver.Real, solver.Real)
	f.Axiom = func(start *term.Term) *term.Term {
		moment := start.Args[0]
		facts := []*term.Term{tr.Le(start, moment)}
		var parts []*term.Term
		for _, name := range slices.Compact([]string{"year", unit}) {
			part, _ := tr.datePart(name, moment)
			own, _ := tr.datePart(name, start)
			parts, facts = append(parts, part), append(facts, tr.Eq(own, part))
		}
		for _, year := range tr.years {
			for month := 1; month <= 12; month += months {
				first, next := tr.monthStart(year, month), tr.monthStart(year, month+months)
				facts = append(facts, tr.Implies(tr.Le(next, moment), tr.Le(next, start)),
					tr.Implies(tr.Le(first, moment), tr.Or(tr.Le(next, moment), tr.Eq(start, first))))
			}
		}
		return tr.And(append(facts, tr.Eq(start, tr.Call("first moment of "+unit, solver.Real, parts...)))...)
	}
	return tr.Apply(f, moment)
}

// partFacts ties a part of a moment to the other parts and to the moment itself.
func (tr *translator) partFacts(part string, app *term.Term) *term.Term {
	moment := app.Args[0]
	// within says that app counts the short units that have passed in the long one.
	within := func(short, long int64) *term.Term {
		return tr.Eq(app, tr.Sub(tr.units(moment, short), tr.Mul(tr.Int(long/short), tr.units(moment, long))))
	}
	const day, thursday = query.SecondsPerDay, 4 // as was 1 January 1970
	switch part {
	case "minute":
		return within(unitSeconds["minute"], unitSeconds["hour"])
	case "hour":
		return within(unitSeconds["hour"], day)
	case "dow":
		weeks := tr.Call("weeks", solver.Int, moment)
		return tr.Eq(tr.Add(app, tr.Mul(tr.Int(7), weeks)), tr.Add(tr.units(moment, day), tr.Int(thursday)))
	case "isodow":
		dow, _ := tr.datePart("dow", moment)
		return tr.Eq(app, tr.Ite(tr.Eq(dow, tr.Zero), tr.Int(7), dow))
	case "quarter":
		month, _ := tr.datePart("month", moment)
		return tr.Eq(app, tr.units(tr.Add(month, tr.Int(2)), 3))
	case "day":
		var facts []*term.Term
		for _, year := range tr.years {
			for month := 1; month <= 12; month++ {
				first := tr.monthStart(year, month)
				facts = append(facts, tr.Implies(tr.And(tr.Le(first, moment), tr.Lt(moment, tr.monthStart(year, month+1))),
					tr.Eq(tr.Sub(app, tr.One), tr.Sub(tr.units(moment, day), tr.units(first, day)))))
			}
		}
		return tr.And(facts...)
	}
	return tr.True
}

// monthsLater adds months to a constant moment as every server does: a day that the month lacks becomes its last.
// It gives nil for anything else, and near the ends of the calendar, where servers differ.
func (tr *translator) monthsLater(moment, months *term.Term) *term.Term {
	const earliest, latest = 1600, 9000
	small := func(t *term.Term) bool {
		return t.Op == term.OpNumber && t.Sort == solver.Int && t.Num.Num().BitLen() < 40
	}
	if !small(moment) || !small(months) || months.Num.Num().BitLen() > 20 {
		return nil
	}
	from := time.Unix(moment.Num.Num().Int64(), 0).UTC()
	to := from.AddDate(0, int(months.Num.Num().Int64()), 0)
	if to.Day() != from.Day() {
		to = to.AddDate(0, 0, -to.Day())
	}
	if min(from.Year(), to.Year()) < earliest || max(from.Year(), to.Year()) > latest {
		return nil
	}
	tr.noteYear(query.WholeValue(query.Int, int64(to.Year())))
	return tr.Int(to.Unix())
}
