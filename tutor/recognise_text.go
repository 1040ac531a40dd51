package tutor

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

func recogniseText(mine, fix *query.Expr) mistake {
	if a, ok := textOf(mine); ok {
		if b, ok := textOf(fix); ok {
			return recogniseSpelling(a, b)
		}
	}
	if mine.Op == query.OpIn && fix.Op == query.OpIn && mine.Negated == fix.Negated && similarity.Fingerprint(mine.Args[0]) == similarity.Fingerprint(fix.Args[0]) {
		return recogniseList(mine.Args[1:], fix.Args[1:])
	}
	if len(mine.Args) != 2 || len(fix.Args) != 2 || similarity.Fingerprint(mine.Args[0]) != similarity.Fingerprint(fix.Args[0]) {
		return ""
	}
	written, first := textOf(mine.Args[1])
	wanted, second := textOf(fix.Args[1])
	switch {
	case first && second && mine.Op == query.OpLike && fix.Op == query.OpEq && strings.ContainsAny(written, "%_"):
		return wrongPattern
	case !first || !second || fix.Op != query.OpLike || written == wanted && mine.Op == fix.Op:
		return ""
	case mine.Op != query.OpLike && strings.ContainsAny(written, "%_"):
		return wildcardNoLike
	case mine.Op != query.OpLike:
		return wrongOperator
	case strings.EqualFold(written, wanted):
		return constantCase
	case !strings.ContainsAny(written, "%_") && strings.ContainsAny(wanted, "%_"):
		return likeNoWildcard
	}
	return wrongPattern
}

func recogniseList(mine, fix []*query.Expr) mistake {
	for _, e := range mine {
		if slices.Contains(slicex.Map(fix, similarity.Fingerprint), similarity.Fingerprint(e)) {
			continue
		}
		for _, other := range fix {
			if kind := recogniseText(e, other); kind != "" && kind != wrongConstant {
				return kind
			}
		}
	}
	return wrongList
}

func recogniseSpelling(written, wanted string) mistake {
	a, b := []rune(query.Fold(written)), []rune(query.Fold(wanted))
	switch shared := len(textedit.LCS(a, b)); {
	case strings.EqualFold(written, wanted):
		return constantCase
	case slices.Equal(a, b) && strings.TrimSpace(written) == written:
		return constantAccent
	case shared >= 3 && 3*shared >= 2*max(len(a), len(b)):
		return constantSpelling
	}
	return wrongConstant
}
