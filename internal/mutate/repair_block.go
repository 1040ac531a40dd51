package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/bipartite"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
)

func tryEveryJoinKind(g *generator, q *query.Query) {
	if g.clause = From; q.Select == nil {
		return
	}
	for _, join := range q.Select.Joins() {
		switch {
		case join.On == nil:
		case join.Kind == query.InnerJoin:
			g.rejoin(join, "RIGHT JOIN")
		case join.Kind == query.FullJoin:
			g.rejoin(join, "JOIN")
		case g.Schema.Dialect.FullJoin:
			g.rejoin(join, "FULL JOIN")
		}
	}
}

func borrowTable(g *generator, q *query.Query) {
	if g.clause = From; q.Select == nil {
		return
	}
	for _, source := range q.Select.Sources() {
		for _, t := range g.donors.tables {
			if source.Table != nil && !slices.Contains(g.own.tables, t) {
				name := source.NameSpan.Of(g.Text)
				g.add(Mutation{Edits: []textedit.Edit{textedit.Replace(source.NameSpan, g.Identifier(t.SQLName))}, Mistake: mistake.WrongTable, Names: []string{name}})
			}
		}
	}
}

func (g *generator) isUsedOutside(source *query.Source, within query.Span) (used bool) {
	g.Root.WalkExprs(func(e *query.Expr) {
		used = used || e.Op == query.OpColumn && e.Source == source && !e.Implicit && !within.Contains(e.Span)
	})
	return used
}

func dropTable(g *generator, q *query.Query) {
	if g.clause = From; q.Select == nil {
		return
	}
	for _, join := range q.Select.Joins() {
		source, span := join.Right.Source, textedit.Between(join.KindSpan.Start, join.Span.End)
		if source != nil && !g.isUsedOutside(source, span) {
			g.add(Mutation{Edits: []textedit.Edit{textedit.Delete(span)}, Mistake: mistake.ExtraTable, Names: []string{g.Qualifier(source)}})
		}
		if first := join.Left.Source; first != nil && source != nil && !g.isUsedOutside(first, join.OnClause) {
			g.add(Mutation{
				Edits: []textedit.Edit{textedit.Delete(textedit.Between(first.Span.Start, join.KindSpan.End))}, FollowUps: []textedit.Edit{textedit.Delete(join.OnClause)},
				Mistake: mistake.ExtraTable, Names: []string{g.Qualifier(first)},
			})
		}
	}
	for _, from := range q.Select.From {
		if from.Source != nil && len(q.Select.From) > 1 && !g.isUsedOutside(from.Source, query.Span{}) {
			g.add(Mutation{Dropped: []query.Span{from.Span()}, Mistake: mistake.UnusedTable, Names: []string{g.Qualifier(from.Source)}})
		}
	}
}

// groupingCandidates spells what the solutions group or partition by, as far as the block at hand has it.
func (g *generator) groupingCandidates() []string {
	var keys []string
	for _, s := range g.donors.statements {
		s.Root.Walk(func(q *query.Query) {
			for i := 0; q.Select != nil && i < len(q.Select.GroupBy); i++ {
				keys = append(keys, g.borrow(part{Expr: q.Select.GroupBy[i].Expr, in: s})...)
			}
		})
	}
	// A subquery that is tied to the outer row by a column works group by group too.
	for _, link := range g.donors.links {
		for _, c := range g.columnsFor(link[0]) {
			if link[0] == link[1] {
				keys = append(keys, g.column(c, g.Qualifies))
			}
		}
	}
	for _, call := range g.donors.calls {
		for i := 0; call.Window != nil && i < len(call.Window.PartitionBy); i++ {
			keys = append(keys, g.borrow(part{Expr: call.Window.PartitionBy[i], in: call.in})...)
		}
	}
	return keys
}

// sortingCandidates spells the solutions' sort keys, each with its direction.
func (g *generator) sortingCandidates() []string {
	var keys []string
	add := func(s *query.Statement, order []*query.SortKey) {
		for _, key := range order {
			if key.Expr == nil {
				continue
			}
			for _, text := range g.borrow(part{Expr: key.Expr, in: s}) {
				keys = append(keys, text+g.Keyword(strings.Repeat(" DESC", rank(!key.Desc))))
			}
		}
	}
	for _, s := range g.donors.statements {
		s.Root.Walk(func(q *query.Query) { add(s, q.OrderBy) })
	}
	for _, call := range g.donors.calls {
		if call.Window != nil {
			add(call.in, call.Window.OrderBy)
		}
	}
	return keys
}

// primaryKeys spells the key of each table of the block at hand, if it is one column.
func (g *generator) primaryKeys() (keys []string) {
	for _, c := range ownColumns(g.block) {
		if t := c.Source.Table; t != nil && t.HasPrimary && slices.Equal(t.Keys[0], []int{c.Index}) {
			keys = append(keys, g.column(c, g.Qualifies))
		}
	}
	return keys
}

func distinctByKey(g *generator, q *query.Query) {
	if g.clause = Select; q.Select == nil || !q.Select.Distinct || q == g.Root || g.outer[q] != nil {
		return
	}
	for _, key := range g.primaryKeys() {
		g.edit(mistake.LostDuplicates, textedit.Insert(q.Select.Items[len(q.Select.Items)-1].Span.End, ", "+key))
	}
}

func alwaysGiveRow(g *generator, q *query.Query) {
	if g.clause = OrderBy; q != g.Root || q.Select == nil || len(q.Columns) != 1 || q.Limit == nil || q.Offset != nil || len(q.OrderBy) != 1 {
		return
	}
	extreme, item := g.Keyword("MIN("), q.Select.Items[0]
	if q.OrderBy[0].Desc {
		extreme = g.Keyword("MAX(")
	}
	m := Mutation{Edits: []textedit.Edit{textedit.Delete(textedit.Between(q.OrderClause.Start, q.LimitClause.End))}, Mistake: mistake.NoRowForNull}
	if m.FollowUps = []textedit.Edit{textedit.Replace(item.Expr.Outer, extreme+g.text(item.Expr)+")")}; q.Select.Grouped {
		m.FollowUps = []textedit.Edit{
			textedit.Insert(q.Select.Span.Start, g.Keyword("SELECT ")+extreme+g.Identifier(item.Name)+g.Keyword(") FROM (")),
			textedit.Insert(q.Select.Span.End, g.Keyword(") AS ")+g.Identifier("candidates")),
		}
	}
	m.Evident = g.donors.statements[0].Root.IsScalarAggregate()
	g.add(m)
}

func addGroupKey(g *generator, q *query.Query) {
	if g.clause = GroupBy; q.Select == nil || len(q.Select.GroupBy) == 0 {
		return
	}
	for _, key := range slices.Concat(g.groupingCandidates(), g.primaryKeys()) {
		g.edit(mistake.GroupsTooCoarse, textedit.Insert(q.Select.GroupClause.End, ", "+key))
	}
}

func borrowOrder(g *generator, q *query.Query) {
	g.clause = OrderBy
	target := g.donors.statements[0].Root
	if q != g.Root && !q.Picks() {
		return
	}
	keys := g.sortingCandidates()
	for _, key := range target.OrderBy {
		if q == g.Root && key.Output >= 0 && key.Output < len(q.Columns) && q.Select == nil {
			keys = append(keys, g.Identifier(q.Columns[key.Output].Name)+g.Keyword(strings.Repeat(" DESC", rank(!key.Desc))))
		}
	}
	for _, key := range keys {
		if len(q.OrderBy) == 0 {
			g.edit(mistake.MissingOrder, textedit.Insert(q.OrderClause.End, g.ClauseGap(q.Select)+g.Keyword("ORDER BY ")+key))
		} else {
			g.edit(mistake.MissingTie, textedit.Insert(q.OrderClause.End, ", "+key))
		}
	}
	switch {
	case q == g.Root && !q.HasLimit() && target.HasLimit():
		g.edit(mistake.MissingLimit, textedit.Insert(q.LimitClause.End, g.ClauseGap(q.Select)+g.Keyword(target.LimitClause.Of(g.donors.statements[0].Text))))
	case q.Limit != nil && q.Offset == nil && !q.WithTies && len(q.OrderBy) > 0 && g.Schema.Dialect.StandardOrdering:
		g.replace(mistake.WrongLimit, q.LimitClause, g.Keyword("FETCH FIRST ")+g.text(q.Limit)+g.Keyword(" ROWS WITH TIES"))
	}
}

// How much each likeness speaks for two output columns being the same one.
const (
	sameBaseColumn = 2
	sameName       = 1
	sameKind       = 0.2
	samePlace      = 0.1
)

// alignOutputs brings the outermost list of columns into line with the first solution's.
func alignOutputs(g *generator, q *query.Query) {
	solution := g.donors.statements[0]
	first := solution.Root.SetChain().Branches[0].Select
	if g.clause = Select; q != g.Root || q.Select == nil || first == nil {
		return
	}
	own, wanted := q.Select.Items, first.Items
	match := bipartite.Greedy(len(wanted), len(own), func(i, j int) float64 {
		a, b := wanted[i].Expr.BaseColumn(), own[j].Expr.BaseColumn()
		score := similarity.Bonus(a != "" && a == b || g.own.joins(a, b), sameBaseColumn) + similarity.Bonus(strings.EqualFold(wanted[i].Name, own[j].Name), sameName)
		if len(wanted) == len(own) || a == "" && b == "" {
			score += similarity.Bonus(wanted[i].Expr.Type.ComparableWith(own[j].Expr.Type), sameKind) + similarity.Bonus(i == j, samePlace) + samePlace
		}
		return score
	})
	texts := make([]string, len(wanted))
	for i, j := range match {
		borrowed := g.borrow(part{Expr: wanted[i].Expr, in: solution})
		switch {
		case j >= 0 && own[j].Star:
			texts[i] = g.column(query.ColumnRef{Source: own[j].Expr.Source, Index: own[j].Expr.Column}, false)
		case j >= 0:
			texts[i] = own[j].Span.Of(g.Text)
			for _, text := range borrowed {
				g.replace(mistake.WrongOutput, own[j].Expr.StripImplicitCasts().Span, text)
			}
		case len(borrowed) == 0:
			return
		default:
			texts[i] = borrowed[0]
		}
	}
	g.fitOutputs(own, match, texts)
}

// fitOutputs drops, adds and reorders columns. Match holds the learner's column for each wanted one, or -1.
func (g *generator) fitOutputs(own []*query.Item, match []int, texts []string) {
	kept := slices.DeleteFunc(slices.Clone(match), func(j int) bool { return j < 0 })
	whole := []textedit.Edit{textedit.Replace(textedit.Between(own[0].Span.Start, own[len(own)-1].Span.End), strings.Join(texts, ", "))}
	switch star := slices.ContainsFunc(own, func(item *query.Item) bool { return item.Star }); {
	case len(kept) == len(own) && len(kept) == len(match) && slices.IsSorted(kept):
		return
	case star:
		g.add(Mutation{Edits: whole, Mistake: mistake.SelectStar, Evident: true})
		return
	case !slices.IsSorted(kept):
		g.add(Mutation{Edits: whole, Mistake: mistake.ColumnOrder, Evident: true})
		return
	case len(kept) == 0:
		g.add(Mutation{Edits: whole, Mistake: mistake.WrongOutput, Evident: true})
		return
	}
	for j, item := range own {
		if !slices.Contains(match, j) {
			g.add(Mutation{Dropped: []query.Span{item.Span}, Mistake: mistake.ExtraColumn, Evident: true})
		}
	}
	for i, j := range match {
		if j >= 0 {
			continue
		}
		edit := textedit.Insert(own[kept[0]].Span.Start, texts[i]+", ")
		if before := slices.Max(append(slices.Clone(match[:i]), -1)); before >= 0 {
			edit = textedit.Insert(own[before].Span.End, ", "+texts[i])
		}
		g.add(Mutation{Edits: []textedit.Edit{edit}, Mistake: mistake.MissingColumn, Evident: true})
	}
}
