package logic

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// field is a piece of a date's format: a part in so many digits, or without digits a separator.
type field struct {
	part   string
	digits int
}

// eraYear is the year of TO_CHAR, which shows 2024 BC as 2024.
const eraYear = "year of its era"

// formatFields gives the codes of each function that show a part as digits.
var formatFields = map[string]map[string]field{
	"to_char": {
		"YYYY": {eraYear, 4}, "Q": {"quarter", 1}, "MM": {"month", 2}, "DD": {"day", 2}, "HH24": {"hour", 2}, "MI": {"minute", 2},
		"yyyy": {eraYear, 4}, "q": {"quarter", 1}, "mm": {"month", 2}, "dd": {"day", 2}, "hh24": {"hour", 2}, "mi": {"minute", 2},
	},
	"date_format": {"%Y": {"year", 4}, "%m": {"month", 2}, "%d": {"day", 2}, "%H": {"hour", 2}, "%i": {"minute", 2}},
}

// layoutOf reads the constant format of a call. It refuses one with other codes, and a repeated part, since DDDD is not DD twice.
func layoutOf(x *query.Expr) (layout []field, ok bool) {
	if formatFields[x.Name] == nil || !x.Args[0].Type.Kind.IsMoment() || x.Args[1].Op != query.OpConst {
		return nil, false
	}
	for rest := x.Args[1].Value.Text; rest != ""; {
		next, length := field{part: rest[:1]}, strings.Count("-/:. ", rest[:1])
		for code, coded := range formatFields[x.Name] {
			if strings.HasPrefix(rest, code) && !slices.Contains(layout, coded) {
				next, length, ok = coded, len(code), true
			}
		}
		if length == 0 {
			return nil, false
		}
		layout, rest = append(layout, next), rest[length:]
	}
	return layout, ok
}

// shown lists the numbers that a layout shows of a moment.
func (tr *translator) shown(layout []field, moment value) (numbers []*term.Term) {
	for _, f := range layout {
		if f.part == eraYear {
			year, _ := tr.datePart("year", tr.seconds(moment))
			numbers = append(numbers, tr.abs(year))
		} else if f.digits > 0 {
			number, _ := tr.datePart(f.part, tr.seconds(moment))
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// formatted is a moment in a layout. Its digits can be read back, and no collation takes one digit for another, so two
// texts of one layout are equal just when they show the same numbers.
func (tr *translator) formatted(layout []field, moment value, typ query.Type) *term.Term {
	numbers := tr.shown(layout, moment)
	f := tr.Func(signature(fmt.Sprint("format ", layout), typ, nil), solver.Real, slices.Repeat([]solver.Sort{solver.Int}, len(numbers))...)
	f.Axiom = func(app *term.Term) *term.Term {
		key := func(text *term.Term) *term.Term { return tr.key(value{datum: text, typ: typ}) }
		var facts []*term.Term
		for i, number := range app.Args {
			facts = append(facts, tr.Eq(number, tr.Call(fmt.Sprint(f.Name, " read at ", i), solver.Int, key(app))))
		}
		for _, l := range tr.texts.literals[:min(len(tr.texts.literals), maxPatternFacts)] {
			if read, ok := tr.read(layout, l.text); ok {
				same := tr.AllEq(app.Args, read)
				facts = append(facts, tr.Implies(same, tr.Eq(app, l.point)), tr.Eq(same, tr.Eq(key(app), key(l.point))))
			}
		}
		return tr.And(facts...)
	}
	return tr.Apply(f, numbers...)
}

// read gives the numbers in a text that has the layout.
func (tr *translator) read(layout []field, text string) (numbers []*term.Term, ok bool) {
	for _, f := range layout {
		length := max(f.digits, 1)
		if len(text) < length {
			return nil, false
		}
		if n, err := strconv.ParseUint(text[:length], 10, 16); f.digits > 0 && err == nil {
			numbers = append(numbers, tr.Int(int64(n)))
		} else if text[:length] != f.part {
			return nil, false
		}
		text = text[length:]
	}
	return numbers, text == ""
}

// formatAsNumber is the cast of one formatted part to a type that holds it, and nil for any other cast.
func (f *frame) formatAsNumber(x *query.Expr) *term.Term {
	call := x.Args[0]
	roomy := x.Type.Kind == query.Int && x.Type.Precision >= 32 || x.Type.Kind == query.Numeric && x.Type.Precision == 0
	if !roomy || call.Op != query.OpCall {
		return nil
	}
	if layout, ok := layoutOf(call); ok && len(layout) == 1 {
		return f.shown(layout, f.value(call.Args[0]))[0]
	}
	return nil
}
