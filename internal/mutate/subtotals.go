package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

func changeSubtotals(g *generator, q *query.Query) {
	s := q.Select
	if g.clause = GroupBy; s.GroupingSets() == 0 {
		return
	}
	for _, token := range textedit.TokensIn(g.Tokens, s.GroupClause) {
		if other, ok := map[string]string{"rollup": "CUBE", "cube": "ROLLUP"}[strings.ToLower(token.Span.Of(g.Text))]; ok {
			g.replace(mistake.SubtotalLevels, token.Span, g.Keyword(other))
		}
	}
	var keys []string
	for i, key := range s.GroupBy {
		if s.KeyFor(key.Expr) != key {
			continue
		}
		if keys = append(keys, key.Span.Of(g.Text)); i > 0 {
			before := s.GroupBy[i-1].Span
			between := textedit.Between(before.End, key.Span.Start).Of(g.Text)
			g.replace(mistake.SubtotalLevels, textedit.Between(before.Start, key.Span.End), key.Span.Of(g.Text)+between+before.Of(g.Text))
		}
	}
	g.replace(mistake.ExtraSubtotals, textedit.KeyList(g.Tokens, s), strings.Join(keys, ", "))
}

// addSubtotals is for solutions that get their totals in any way: by grouping sets, or from a branch of UNION.
func addSubtotals(g *generator, q *query.Query) {
	s := q.Select
	if g.clause = GroupBy; s == nil || len(s.GroupBy) == 0 || s.GroupingSets() > 0 || !slices.ContainsFunc(g.donors.statements, hasTotals) {
		return
	}
	list := textedit.KeyList(g.Tokens, s)
	g.replace(mistake.MissingSubtotals, list, g.Keyword("ROLLUP (")+list.Of(g.Text)+")")
	g.replace(mistake.MissingSubtotals, list, list.Of(g.Text)+g.Keyword(" WITH ROLLUP"))
}

func hasTotals(s *query.Statement) (found bool) {
	s.Root.Walk(func(q *query.Query) {
		found = found || q.Select.GroupingSets() > 0 || q.Set != nil && q.Set.Kind == query.Union && q.Set.Right.IsScalarAggregate()
	})
	return found
}
