package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

func changeJoinKind(g *generator, q *query.Query) {
	if g.clause = From; q.Select == nil {
		return
	}
	others := map[query.JoinKind][]string{
		query.InnerJoin: {"LEFT JOIN"}, query.LeftJoin: {"JOIN", "RIGHT JOIN"},
		query.RightJoin: {"JOIN", "LEFT JOIN"}, query.FullJoin: {"LEFT JOIN", "RIGHT JOIN"},
	}
	for _, join := range q.Select.Joins() {
		for _, kind := range others[join.Kind] {
			if join.On != nil {
				g.rejoin(join, kind)
			}
		}
	}
}

func (g *generator) rejoin(join *query.Join, kind string) {
	if join.Natural {
		kind = "NATURAL " + kind
	}
	g.replace(joinMistake(join.Kind, kind), join.KindSpan, g.Keyword(kind))
}

func joinMistake(written query.JoinKind, fix string) mistake.Kind {
	switch {
	case written == query.InnerJoin || strings.Contains(fix, "FULL"):
		return mistake.LostRows
	case written == query.FullJoin || !strings.Contains(fix, "LEFT") && !strings.Contains(fix, "RIGHT"):
		return mistake.PaddedRows
	}
	return mistake.JoinSide
}

func changeSetOperator(g *generator, q *query.Query) {
	if g.clause = From; q.Set == nil {
		return
	}
	g.replace(mistake.SetDuplicates, q.Set.OpSpan, g.SetOperator(&query.SetOp{Kind: q.Set.Kind, All: !q.Set.All}))
	for kind := query.Union; kind <= query.Except; kind++ {
		if kind != q.Set.Kind {
			g.replace(mistake.SetOperator, q.Set.OpSpan, g.SetOperator(&query.SetOp{Kind: kind}))
		}
	}
}

func dropGroupKey(g *generator, q *query.Query) {
	if g.clause = GroupBy; q.Select != nil {
		for _, key := range q.Select.GroupBy {
			g.drop(mistake.GroupsTooFine, key.Span)
		}
	}
}

func toggleDistinct(g *generator, q *query.Query) {
	switch g.clause = Select; {
	case q.Select == nil:
	case q.Select.DistinctSpan.Empty():
		lacksDistinct := func(s *query.Statement) bool { return s.Root.Select == nil || !s.Root.Select.Distinct }
		g.add(Mutation{
			Edits: []textedit.Edit{textedit.Replace(q.Select.DistinctSpan, g.Keyword(" DISTINCT"))}, Mistake: mistake.Duplicates,
			Evident: q == g.Root && !q.Select.Grouped && !slices.ContainsFunc(g.donors.statements, lacksDistinct),
		})
	default:
		g.edit(mistake.LostDuplicates, textedit.Delete(q.Select.DistinctSpan))
	}
}

func changeSortKey(g *generator, q *query.Query) {
	g.clause = OrderBy
	for _, key := range q.OrderBy {
		g.reverse(mistake.SortDirection, key)
		g.drop(mistake.WrongSortKey, key.Span)
	}
}

func (g *generator) reverse(kind mistake.Kind, key *query.SortKey) {
	text := key.KeySpan.Of(g.Text)
	if !key.Desc {
		text += g.Keyword(" DESC")
	}
	g.replace(kind, key.Span, text)
}

func dropLimit(g *generator, q *query.Query) {
	if g.clause = OrderBy; q.HasLimit() {
		g.edit(mistake.WrongLimit, textedit.Delete(q.LimitClause))
	}
}
