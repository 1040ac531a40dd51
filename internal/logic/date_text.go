package logic

import (
	"fmt"
	"sort"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// In SQLite a stored date is text, whose start rises with the date. So each literal parts the dates at one place, and
// strftime('%Y', d) = '2009', d LIKE '2009%' and d BETWEEN '2009-01-01' AND '2009-12-31' say the same.

// datePrefixes gives the length of the start of a date that each format spells.
var datePrefixes = map[string]int{"%Y": 4, "%Y-%m": 7, "%Y-%m-%d": 10, "%F": 10}

// The moments of the years 0 to 9999, which are all that have the usual form.
const firstSecond, endOfSeconds = -62167219200, 253402300800

// secondsIn is the step from one moment of a kind to the next.
func secondsIn(kind query.Kind) int64 {
	if kind == query.Date {
		return query.SecondsPerDay
	}
	return 1
}

// isStoredMoment reports whether x is a column of dates or timestamps, and so surely well formed.
func isStoredMoment(x *query.Expr) bool {
	return x.Op == query.OpColumn && x.Source.Table != nil && x.Type.Kind.IsMoment()
}

// dateText translates the text of a stored moment, the start of that, and its date. It reports false for anything else.
func (f *frame) dateText(x *query.Expr) (value, bool) {
	spelled := func(e *query.Expr) bool { return e.Conversion == query.AsText && isStoredMoment(e.Args[0]) }
	number := func(e *query.Expr) int64 {
		if e.Op != query.OpConst || e.Value.Kind != query.Int {
			return 0
		}
		return e.Value.Num.Num().Int64()
	}
	switch n := len(x.Args); {
	case spelled(x):
		return f.startOf(x.Args[0], x.Type, 1<<10), true
	case x.Name == "strftime" && n == 2 && x.Args[0].Op == query.OpConst && datePrefixes[x.Args[0].Value.Text] > 0 && isStoredMoment(x.Args[1]):
		return f.startOf(x.Args[1], x.Type, int64(datePrefixes[x.Args[0].Value.Text])), true
	case x.Name == "mysql_substring" && n == 3 && spelled(x.Args[0]) && number(x.Args[1]) == 1 && number(x.Args[2]) > 0:
		return f.startOf(x.Args[0].Args[0], x.Type, number(x.Args[2])), true
	case x.Name == "date" && n == 1 && isStoredMoment(x.Args[0]):
		v := f.value(x.Args[0])
		v.datum = f.floor(f.Mul(f.seconds(v), f.Inverse(f.Int(query.SecondsPerDay))))
		return v, true
	case x.Name == "date" && n == 1 && x.Args[0].Op == query.OpConst:
		day, ok := query.CalendarValue(x.Args[0].Value.Text, query.Date)
		return f.constant(day, x.Type), ok
	}
	return value{}, false
}

// startOf is the first so many characters of a moment.
func (f *frame) startOf(x *query.Expr, typ query.Type, length int64) value {
	v, kind, unit := f.value(x), x.Type.Kind, secondsIn(x.Type.Kind)
	length = min(length, int64(len(query.WholeValue(kind, 0).String())))
	start := f.Func(fmt.Sprint("start of moment ", kind, length), solver.Real, sortOf(x.Type))
	// from is the first moment whose start passes the test.
	from := func(passes func(string) bool) *term.Term {
		first := firstSecond / unit
		return f.Int(first + int64(sort.Search(int(endOfSeconds/unit-first), func(i int) bool {
			return passes(query.WholeValue(kind, first+int64(i)).String()[:length])
		})))
	}
	start.Axiom = func(app *term.Term) *term.Term {
		moment := app.Args[0]
		var facts []*term.Term
		for _, l := range f.texts.literals[:min(len(f.texts.literals), maxPatternFacts)] {
			facts = append(facts,
				f.Eq(f.Le(l.point, app), f.Le(from(func(text string) bool { return text >= l.text }), moment)),
				f.Eq(f.Lt(l.point, app), f.Le(from(func(text string) bool { return text > l.text }), moment)))
		}
		return f.Implies(f.And(f.Le(f.Int(firstSecond/unit), moment), f.Lt(moment, f.Int(endOfSeconds/unit))), f.And(facts...))
	}
	return f.strict(f.Apply(start, v.datum), typ, v)
}
