package mutate

import (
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
			if join.Natural {
				kind = "NATURAL " + kind
			}
			if join.On != nil {
				g.replace(join.KindSpan, g.Keyword(kind))
			}
		}
	}
}

func changeSetOperator(g *generator, q *query.Query) {
	if g.clause = From; q.Set == nil {
		return
	}
	g.replace(q.Set.OpSpan, g.SetOperator(&query.SetOp{Kind: q.Set.Kind, All: !q.Set.All}))
	for kind := query.Union; kind <= query.Except; kind++ {
		if kind != q.Set.Kind {
			g.replace(q.Set.OpSpan, g.SetOperator(&query.SetOp{Kind: kind}))
		}
	}
}

func dropGroupKey(g *generator, q *query.Query) {
	if g.clause = GroupBy; q.Select != nil {
		for _, key := range q.Select.GroupBy {
			g.drop(key.Span)
		}
	}
}

func toggleDistinct(g *generator, q *query.Query) {
	switch g.clause = Select; {
	case q.Select == nil:
	case q.Select.DistinctSpan.Empty():
		g.replace(q.Select.DistinctSpan, g.Keyword(" DISTINCT"))
	default:
		g.edit(textedit.Delete(q.Select.DistinctSpan))
	}
}

func changeSortKey(g *generator, q *query.Query) {
	g.clause = OrderBy
	for _, key := range q.OrderBy {
		g.reverse(key)
		g.drop(key.Span)
	}
}

func (g *generator) reverse(key *query.SortKey) {
	text := key.KeySpan.Of(g.Text)
	if !key.Desc {
		text += g.Keyword(" DESC")
	}
	g.replace(key.Span, text)
}

func dropLimit(g *generator, q *query.Query) {
	if g.clause = OrderBy; q.HasLimit() {
		g.edit(textedit.Delete(q.LimitClause))
	}
}
