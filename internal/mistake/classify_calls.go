package mistake

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
)

// OfArgument names the mistake in one argument of a call, where the argument has a role of its own: a bound, a step,
// a pattern or a picture. For any other it is empty.
func OfArgument(call *query.Expr, index int) Kind {
	switch {
	case call.Name == "generate_series" && index < 2:
		return SeriesBound
	case call.Name == "generate_series":
		return SeriesStep
	case index != 1:
		return ""
	case call.Name == "format_number":
		return NumberPicture
	case strings.HasPrefix(call.Name, "regexp_") && call.Name != "regexp_like", call.Name == "substring_matching":
		return WrongRegexp
	case call.Op == query.OpLike && call.Implicit: // one of LIKE ANY
		return WrongPattern
	}
	return ""
}

// OnlyArgument is the one argument in which two calls of a function differ, if it has a role of its own, or else -1.
func OnlyArgument(working, fix *query.Expr, alike func(working, fix *query.Expr) bool) int {
	if working.Op != query.OpCall || working.Name != fix.Name || len(working.Args) != len(fix.Args) {
		return -1
	}
	found := -1
	for i, arg := range working.Args {
		if alike(arg, fix.Args[i]) {
			continue
		}
		if found >= 0 || OfArgument(working, i) == "" {
			return -1
		}
		found = i
	}
	return found
}

func sameTree(a, b *query.Expr) bool { return similarity.Fingerprint(a) == similarity.Fingerprint(b) }

func classifyCall(working, fix *query.Expr) Kind {
	if i := OnlyArgument(working, fix, sameTree); i >= 0 {
		return OfArgument(working, i)
	}
	asksForTotals := func(e *query.Expr) bool { return e.Find((*query.Expr).IsGrouping) != nil }
	isPercentile := func(e *query.Expr) bool { return strings.HasPrefix(e.Name, "percentile_") }
	switch {
	case asksForTotals(fix) && !asksForTotals(working) && (working.Has(query.OpCoalesce) || working.Has(query.OpIsNull)):
		return TotalOrNull
	case isPercentile(working) && isPercentile(fix) && working.Name != fix.Name:
		return PercentileKind
	case working.Name == "regexp_replace" && fix.Name == working.Name && len(working.Args) == 3 && len(fix.Args) == 4 &&
		fix.Args[3].Value.Text == "g" && slices.EqualFunc(working.Args, fix.Args[:3], sameTree):
		return FirstMatchOnly
	}
	return classifyElements(working, fix)
}

// classifyElements is for two tests of one value against the same list or array.
func classifyElements(working, fix *query.Expr) Kind {
	own, ownTest, ownEvery := elementsOf(working)
	wanted, wantedTest, wantedEvery := elementsOf(fix)
	switch {
	case own == nil || !slices.EqualFunc(own, wanted, sameTree):
		return ""
	case ownTest == wantedTest && ownEvery != wantedEvery:
		return AnyAll
	case ownTest == query.OpEq && wantedTest == query.OpLike:
		return WildcardNoLike
	}
	return ""
}

// elementsOf reads IN, or ANY or ALL over an array, as the value followed by the elements, and the test of each.
func elementsOf(e *query.Expr) (operands []*query.Expr, test query.Op, every bool) {
	if e.Op == query.OpIn && e.Negated {
		return e.Args, query.OpNe, true
	} else if e.Op == query.OpIn {
		return e.Args, query.OpEq, false
	}
	if e.Op != query.OpCast || !e.Args[0].Implicit || e.Args[0].Op != query.OpAnd && e.Args[0].Op != query.OpOr {
		return nil, 0, false
	}
	tests := e.Args[0].Args
	operands = tests[0].Args[:1:1]
	for _, each := range tests {
		operands = append(operands, each.Args[len(each.Args)-1])
	}
	return operands, tests[0].Op, e.Args[0].Op == query.OpAnd
}
