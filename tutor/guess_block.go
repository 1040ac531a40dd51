package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/bipartite"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/mistake"
	"qrhint/tutor/internal/render"
	"qrhint/tutor/internal/stage"
)

func (g *guesser) guessOperators(c query.SetChain) {
	for _, op := range c.Operators {
		g.add(&g.maybe, stage.From, siteAt(op.OpSpan, g.SetOperator(&query.SetOp{Kind: op.Kind, All: !op.All}), mistake.SetDuplicates))
		for kind := query.Union; kind <= query.Except; kind++ {
			if kind != op.Kind {
				g.add(&g.maybe, stage.From, siteAt(op.OpSpan, g.SetOperator(&query.SetOp{Kind: kind}), mistake.SetOperator))
			}
		}
	}
}

func (g *guesser) guessBlock(q *query.Query) {
	s := q.Select
	distinct := siteAt(s.DistinctSpan, g.Keyword(" DISTINCT"), mistake.Duplicates)
	if !s.DistinctSpan.Empty() {
		distinct = siteAt(s.DistinctSpan, "", mistake.LostDuplicates)
	}
	if at, open := g.at.spot(stage.Select); open && q == g.Root {
		g.distinct = &touch{at, []render.Site{distinct}}
	} else {
		g.add(&g.maybe, stage.Select, distinct)
	}
	for _, join := range s.Joins() {
		if join.Kind != query.InnerJoin && !join.Natural {
			g.add(&g.maybe, stage.From, siteAt(join.KindSpan, g.Keyword("JOIN"), mistake.PaddedRows))
		} else if join.On != nil && !join.Natural {
			g.add(&g.maybe, stage.From, siteAt(join.KindSpan, g.Keyword("LEFT JOIN"), mistake.LostRows))
		}
	}
	for _, key := range s.GroupBy {
		g.add(&g.maybe, stage.GroupBy, render.Site{Edit: textedit.Delete(key.Span), Drop: true, Mistake: mistake.GroupsTooFine})
	}
	for _, key := range q.OrderBy {
		g.add(&g.maybe, stage.OrderBy, g.turned(key, mistake.SortDirection))
	}
	if q.HasLimit() {
		g.add(&g.maybe, stage.OrderBy, siteAt(q.LimitClause, "", mistake.WrongLimit))
	}
}

// guessConditions drops each conjunct, and adds each of the solution's that tests one table alone.
func (g *guesser) guessConditions(s *query.Select) {
	eachClause(g.at.query, func(st stage.Stage, root *query.Expr) {
		for _, e := range root.Conjuncts() {
			if _, _, link := e.ColumnEquality(); st != stage.Select && !link && !e.HasSubquery() {
				g.add(&g.maybe, st, render.Site{Edit: textedit.Delete(e.Outer), Drop: true, Mistake: mistake.ExtraCondition})
			}
		}
	})
	if s.Where != nil && s.Where.Op == query.OpOr && s.Where.Outer == s.Where.Span {
		return
	}
	end, lead := render.ClauseEnd(g.Document, align.Clause{Expr: s.Where, Owner: s}, false, false)
	if item := s.Items[0].Expr; g.at.query != g.Root && len(s.Items) == 1 && !item.Implicit && item.StripImplicitCasts().Op == query.OpColumn {
		g.add(&g.maybe, stage.Where, siteAt(end, lead+g.Expr(item)+g.Keyword(" IS NOT NULL"), mistake.NotInNull))
	}
	for _, e := range s.Where.Conjuncts() {
		if block := e.Query.PlainBlock(); block != nil && e.In && e.Negated && block.Where != nil && !block.Items[0].Star {
			unfiltered := textedit.ApplyWithin(g.Text, e.Span, []textedit.Edit{textedit.Replace(e.OpSpan, g.Keyword("IN")), textedit.Delete(block.WhereClause), g.TrailingSpace(block.WhereClause)})
			opposite := textedit.ApplyWithin(g.Text, e.Span, []textedit.Edit{textedit.Replace(e.OpSpan, g.Keyword("IN")), textedit.Replace(block.Where.Span, g.Negation(block.Where))})
			g.add(&g.maybe, stage.Where, siteAt(end, lead+unfiltered, mistake.Vacuous))
			g.add(&g.maybe, stage.Where, siteAt(end, lead+opposite, mistake.Vacuous))
		}
	}
	g.task.Solution.Root.Walk(func(goal *query.Query) {
		if goal.Select == nil {
			return
		}
		for _, e := range align.Conjuncts(align.Flatten(goal).Conditions()) {
			used := e.FreeSources()
			for _, source := range s.Sources() {
				if len(used) != 1 || source.Table == nil || source.Table != used[0].Table || e.HasSubquery() {
					continue
				}
				p := align.Scope{Doc: g.task.Doc, Solution: g.task.Solution}.EmptyPair()
				p.Sources = map[*query.Source]*query.Source{used[0]: source}
				if !slices.ContainsFunc(s.Where.Conjuncts(), func(mine *query.Expr) bool { return p.Alike(mine, e) }) {
					g.add(&g.maybe, stage.Where, siteAt(end, lead+render.PhraseOf(render.NewUnparser(p, s, &render.Fix{}).Expr(e), e).Under(repair.And), mistake.MissingCondition))
				}
			}
		}
	})
}

// guessOutputs brings the outermost list of columns into line with the solution's.
func (g *guesser) guessOutputs(mine []*query.Item) {
	first := g.task.Solution.Root.SetChain().Branches[0].Select
	if first == nil || slices.ContainsFunc(mine, func(item *query.Item) bool { return item.Star }) {
		return
	}
	goal := first.Items
	match := bipartite.Greedy(len(goal), len(mine), func(i, j int) float64 {
		a, b := goal[i].Expr.BaseColumn(), mine[j].Expr.BaseColumn()
		score := 2*truth(a != "" && a == b) + truth(strings.EqualFold(goal[i].Name, mine[j].Name))
		if len(goal) == len(mine) || a == "" && b == "" {
			score += 0.1 + truth(i == j)/10
		}
		return score
	})
	var sites []render.Site
	var texts []string
	for j, item := range mine {
		if !slices.Contains(match, j) {
			sites = append(sites, render.Site{Edit: textedit.Delete(item.Span), Drop: true, Mistake: mistake.ExtraColumn})
		}
	}
	for i, j := range match {
		if j >= 0 {
			texts = append(texts, mine[j].Span.Of(g.Text))
			g.guessRounding(mine[j].Expr, goal[i].Expr)
			continue
		}
		texts = append(texts, g.columnFor(goal[i].Expr.BaseColumn()))
		if i == 0 {
			sites = append(sites, siteAt(textedit.Place(mine[0].Span.Start), texts[i]+", ", mistake.MissingColumn))
		} else {
			sites = append(sites, siteAt(textedit.Place(mine[max(0, slices.Max(match[:i]))].Span.End), ", "+texts[i], mistake.MissingColumn))
		}
	}
	if !slices.IsSorted(slices.DeleteFunc(match, func(j int) bool { return j < 0 })) {
		sites = []render.Site{siteAt(textedit.Between(mine[0].Span.Start, mine[len(mine)-1].Span.End), strings.Join(texts, ", "), mistake.ColumnOrder)}
	}
	g.add(&g.sure, stage.Select, sites...)
}

// columnFor spells a column of the block's FROM that has the given lineage, if there is one.
func (g *guesser) columnFor(wanted string) string {
	for _, source := range g.at.query.Select.Sources() {
		for i := range source.Columns {
			if e := (query.ColumnRef{Source: source, Index: i}).Expr(); wanted != "" && e.BaseColumn() == wanted {
				return g.Expr(e)
			}
		}
	}
	return ""
}

func (g *guesser) guessRounding(mine, goal *query.Expr) {
	if mine, goal = mine.StripImplicitCasts(), goal.StripImplicitCasts(); goal.Name != "round" || mine.Name == "round" {
		return
	}
	digits := ""
	if len(goal.Args) > 1 {
		digits = ", " + goal.Args[1].Span.Of(g.task.Solution.Text)
	}
	g.add(&g.maybe, stage.Select, siteAt(mine.Span, g.Keyword("ROUND(")+mine.Span.Of(g.Text)+digits+")", mistake.Rounding))
}
