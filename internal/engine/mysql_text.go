package engine

import (
	"strconv"
	"strings"

	"qrhint/internal/query"
)

// findInSet is the place of a text among the pieces of a list with commas, or 0.
func findInSet(_ *machine, e *query.Expr, args []query.Value) int {
	rules := query.CommonCollation(e.Args...).Rules
	for i, piece := range strings.Split(args[1].Text, ",") {
		if args[1].Text != "" && rules.UnpaddedKey(piece) == rules.UnpaddedKey(args[0].Text) {
			return i + 1
		}
	}
	return 0
}

// groupDigits is MySQL's FORMAT: a number rounded to so many places, with commas between its thousands.
func groupDigits(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	const mostPlaces = 30 // MariaDB has more
	x, places := args[0], min(max(intOf(args[1]), 0), mostPlaces)
	m.watchShortened(e.Args[0], x)
	m.markUnstable(intOf(args[1]) > mostPlaces)
	text := rounded(x.Num, places, halfAway).FloatString(places)
	if x.Kind == query.Float {
		f := roundFloat(nearest(x.Num), places, halfEven)
		text = strconv.FormatFloat(f, 'f', places, 64)
		m.markUnstable(f == 0 && (x.Num.Sign() < 0 || m.negativeZero) || len(text) > doubleDigits)
	}
	end := len(text)
	if places > 0 {
		end -= places + 1
	}
	for end -= 3; end > 0 && text[end-1] != '-'; end -= 3 {
		text = text[:end] + "," + text[end:]
	}
	return query.TextValue(text), nil
}
