package mistake

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

func textOf(e *query.Expr) (string, bool) {
	e = e.StripImplicitCasts()
	return e.Value.Text, e.Op == query.OpConst && e.Value.Kind == query.Text
}

func classifyText(working, fix *query.Expr) Kind {
	if a, ok := textOf(working); ok {
		if b, ok := textOf(fix); ok {
			return ClassifySpelling(a, b)
		}
	}
	if working.Op == query.OpIn && fix.Op == query.OpIn && working.Negated == fix.Negated && similarity.Fingerprint(working.Args[0]) == similarity.Fingerprint(fix.Args[0]) {
		return classifyList(working.Args[1:], fix.Args[1:])
	}
	if len(working.Args) != 2 || len(fix.Args) != 2 || similarity.Fingerprint(working.Args[0]) != similarity.Fingerprint(fix.Args[0]) {
		return ""
	}
	written, first := textOf(working.Args[1])
	target, second := textOf(fix.Args[1])
	switch {
	case first && second && working.Op == query.OpLike && fix.Op == query.OpEq && strings.ContainsAny(written, "%_"):
		return WrongPattern
	case !first || !second || fix.Op != query.OpLike || written == target && working.Op == fix.Op:
		return ""
	case working.Op != query.OpLike && strings.ContainsAny(written, "%_"):
		return WildcardNoLike
	case working.Op != query.OpLike:
		return WrongOperator
	case strings.EqualFold(written, target):
		return ConstantCase
	case !strings.ContainsAny(written, "%_") && strings.ContainsAny(target, "%_"):
		return LikeNoWildcard
	}
	return WrongPattern
}

func classifyList(working, fix []*query.Expr) Kind {
	kept := slicex.Map(fix, similarity.Fingerprint)
	for _, e := range working {
		if slices.Contains(kept, similarity.Fingerprint(e)) {
			continue
		}
		for _, other := range fix {
			if kind := classifyText(e, other); kind != "" && kind != WrongConstant {
				return kind
			}
		}
	}
	return WrongList
}

// A text is a misspelling of another if they share so much, in order. Shorter runs match by chance.
const (
	fewestLetters = 3
	misspeltShare = 2.0 / 3
)

// ClassifySpelling names the mistake of writing one text constant for another.
func ClassifySpelling(written, target string) Kind {
	a, b := []rune(query.Fold(written)), []rune(query.Fold(target))
	switch shared := len(textedit.LCS(a, b)); {
	case strings.EqualFold(written, target):
		return ConstantCase
	case withoutSpaces(written) == withoutSpaces(target):
		return ConstantSpace
	case slices.Equal(a, b) && !strings.EqualFold(withoutSpaces(written), withoutSpaces(target)):
		return ConstantAccent
	case shared >= fewestLetters && float64(shared)/float64(max(len(a), len(b))) >= misspeltShare:
		return ConstantSpelling
	}
	return WrongConstant
}

func withoutSpaces(text string) string { return strings.Join(strings.Fields(text), "") }
