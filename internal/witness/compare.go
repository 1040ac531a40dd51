package witness

import (
	"math"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// compare judges the learner's answer against a target's answer that is not unsure.
func compare(target, learner *query.Query, expected, actual *answer) finding {
	f := finding{difference: inconclusive, expected: expected, actual: actual}
	switch {
	case target.Change != nil && (expected.effect == nil || len(expected.outcome.Ways) > 1):
		// The target fails, or has a choice that the learner may use.
	case actual.endless && !hasContent(expected.Rows):
		// A server may never start the recursion, if what it is joined to is empty.
	case actual.failure != "":
		f.difference = weak
	case actual.mayFail != "":
		f.doubt = &Doubt{Kind: MayFail, Detail: actual.mayFail}
	case actual.certainty == unsure:
	case target.Change != nil:
		return compareEffects(target, learner, expected, actual)
	case len(target.Columns) != len(learner.Columns) && len(expected.Rows)+len(actual.Rows) == 0:
		f.difference = weak
	case len(target.Columns) != len(learner.Columns), len(expected.Rows) != len(actual.Rows):
		f.difference = strong
	case expected.certainty == sure && actual.certainty == sure:
		comparer := comparerFor(target, learner)
		if f.difference = comparer.compareBags(expected.Rows, actual.Rows); f.difference == agreement && expected.Ranks != nil {
			f.difference, f.actual = comparer.compareOrders(expected, actual)
			f.orderOnly = f.difference > agreement
		}
	}
	return f
}

// comparer tells values apart as a person would: it overlooks 2 against 2.0, trailing spaces, a date against
// its midnight, and the last digits of a fraction, in which servers differ.
type comparer struct {
	tolerance float64
	fold      bool // the server sorts text ignoring case
}

func comparerFor(queries ...*query.Query) comparer {
	e := comparer{tolerance: 1e-12}
	for _, q := range queries {
		for _, field := range q.Columns {
			if field.Type.Kind == query.Float {
				e.tolerance = 1e-5 // it may be a 4-byte real
			}
			e.fold = e.fold || field.Type.Collation.IgnoresCase()
		}
	}
	return e
}

func counts(k query.Kind) bool { return k.IsNumber() || k == query.Bool }

func (e comparer) sameValue(v, w query.Value) bool {
	switch {
	case v.IsNull() || w.IsNull():
		return v.Kind == w.Kind
	case counts(v.Kind) && counts(w.Kind):
		x, y := float(v), float(w)
		return x == y || math.Abs(x-y) <= 1e-8+e.tolerance*math.Abs(x)
	case v.Kind == query.Text && w.Kind == query.Text:
		return strings.TrimRight(v.Text, " ") == strings.TrimRight(w.Text, " ")
	case v.Kind.IsMoment() && w.Kind.IsMoment():
		return v.Instant().Equal(w.Instant())
	case isSpan(v.Kind) && isSpan(w.Kind):
		return v.Seconds().Cmp(w.Seconds()) == 0
	}
	return false
}

func isSpan(k query.Kind) bool { return k == query.Time || k == query.Interval }

func (e comparer) sameRow(a, b query.Row) bool { return slices.EqualFunc(a, b, e.sameValue) }

// looksAlike also overlooks the types of values that are spelled alike.
func (e comparer) looksAlike(a, b query.Row) bool {
	return slices.EqualFunc(a, b, func(v, w query.Value) bool {
		return e.sameValue(v, w) || v.Kind != w.Kind && v.String() == w.String()
	})
}

// sortsAlike also overlooks what no ORDER BY could decide.
func (e comparer) sortsAlike(a, b query.Row) bool {
	return slices.EqualFunc(a, b, func(v, w query.Value) bool {
		return e.sameValue(v, w) || e.fold && v.Kind == query.Text && w.Kind == query.Text && query.Fold(v.Text) == query.Fold(w.Text)
	})
}

// compareBags takes two lists of one length.
func (e comparer) compareBags(a, b []query.Row) difference {
	if slices.EqualFunc(a, b, e.sameRow) {
		return agreement
	}
	a, b = withoutCommon(a, b)
	switch {
	case matchUp(a, b, e.sameRow):
		return agreement
	case matchUp(a, b, e.looksAlike):
		return weak
	}
	return strong
}

// withoutCommon drops the rows that are exactly equal, so that few are left to be matched one by one.
func withoutCommon(a, b []query.Row) (onlyA, onlyB []query.Row) {
	balance := make(map[uint64]int, len(a))
	for _, row := range a {
		balance[hashRow(row)]++
	}
	for _, row := range b {
		if h := hashRow(row); balance[h] > 0 {
			balance[h]--
		} else {
			onlyB = append(onlyB, row)
		}
	}
	for _, row := range a {
		if h := hashRow(row); balance[h] > 0 {
			balance[h]--
			onlyA = append(onlyA, row)
		}
	}
	return onlyA, onlyB
}

// matchUp pairs each row of a with one of b, and reorders b as it goes.
func matchUp(a, b []query.Row, equal func(x, y query.Row) bool) bool {
	for _, row := range a {
		i := slices.IndexFunc(b, func(other query.Row) bool { return equal(row, other) })
		if i < 0 {
			return false
		}
		b[0], b[i] = b[i], b[0]
		b = b[1:]
	}
	return true
}

// compareOrders takes equal bags, and returns the learner's rows in a wrong order if the query allows one.
// Only a database on which the target allows a single order counts: two of its rows are then a witness
// that needs no explaining.
func (e comparer) compareOrders(expected, actual *answer) (difference, *answer) {
	if openTie(expected, e.sameRow) > 0 {
		return agreement, actual
	}
	if !slices.EqualFunc(expected.Rows, actual.Rows, e.sortsAlike) {
		return strong, actual
	}
	at := openTie(actual, e.sortsAlike)
	if at == 0 {
		return agreement, actual
	}
	swapped := *actual
	swapped.Rows = slices.Clone(actual.Rows)
	swapped.Rows[at-1], swapped.Rows[at] = actual.Rows[at], actual.Rows[at-1]
	return weak, &swapped
}

// openTie is the first row that differs from the one before it and may change places with it, or else 0.
func openTie(a *answer, equal func(x, y query.Row) bool) int {
	for i := 1; i < len(a.Rows); i++ {
		if (a.Ranks == nil || a.Ranks[i-1] == a.Ranks[i]) && !equal(a.Rows[i-1], a.Rows[i]) {
			return i
		}
	}
	return 0
}
