package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/bipartite"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
)

func (g *guesser) guessOperators(c query.SetChain) {
	for _, op := range c.Operators {
		g.add(&g.maybe, From, siteAt(op.OpSpan, g.SetOperator(&query.SetOp{Kind: op.Kind, All: !op.All}), setDuplicates))
		for kind := query.Union; kind <= query.Except; kind++ {
			if kind != op.Kind {
				g.add(&g.maybe, From, siteAt(op.OpSpan, g.SetOperator(&query.SetOp{Kind: kind}), setOperator))
			}
		}
	}
}

func (g *guesser) guessBlock(q *query.Query) {
	s := q.Select
	distinct := siteAt(s.DistinctSpan, g.Keyword(" DISTINCT"), duplicates)
	if !s.DistinctSpan.Empty() {
		distinct = siteAt(s.DistinctSpan, "", lostDuplicates)
	}
	if at, open := g.at.spot(Select); open && q == g.Root {
		g.distinct = &touch{at, []site{distinct}}
	} else {
		g.add(&g.maybe, Select, distinct)
	}
	for _, join := range s.Joins() {
		if join.Kind != query.InnerJoin && !join.Natural {
			g.add(&g.maybe, From, siteAt(join.KindSpan, g.Keyword("JOIN"), paddedRows))
		} else if join.On != nil && !join.Natural {
			g.add(&g.maybe, From, siteAt(join.KindSpan, g.Keyword("LEFT JOIN"), lostRows))
		}
	}
	for _, key := range s.GroupBy {
		g.add(&g.maybe, GroupBy, site{Edit: textedit.Delete(key.Span), drop: true, mistake: groupsTooFine})
	}
	for _, key := range q.OrderBy {
		g.add(&g.maybe, OrderBy, g.turned(key, sortDirection))
	}
	if q.HasLimit() {
		g.add(&g.maybe, OrderBy, siteAt(q.LimitClause, "", wrongLimit))
	}
}

// guessConditions drops each conjunct, and adds each of the solution's that tests one table alone.
func (g *guesser) guessConditions(s *query.Select) {
	eachClause(g.at.query, func(stage Stage, root *query.Expr) {
		for _, e := range root.Conjuncts() {
			if _, _, link := e.ColumnEquality(); stage != Select && !link && !e.HasSubquery() {
				g.add(&g.maybe, stage, site{Edit: textedit.Delete(e.Outer), drop: true, mistake: extraCondition})
			}
		}
	})
	if s.Where != nil && s.Where.Op == query.OpOr && s.Where.Outer == s.Where.Span {
		return
	}
	end, lead := ending(g.Document, clause{expr: s.Where, owner: s}, false, false)
	if item := s.Items[0].Expr; g.at.query != g.Root && len(s.Items) == 1 && !item.Implicit && item.StripImplicitCasts().Op == query.OpColumn {
		g.add(&g.maybe, Where, siteAt(end, lead+g.Expr(item)+g.Keyword(" IS NOT NULL"), notInNull))
	}
	for _, e := range s.Where.Conjuncts() {
		if block := e.Query.PlainBlock(); block != nil && e.In && e.Negated && block.Where != nil && !block.Items[0].Star {
			unfiltered := textedit.ApplyWithin(g.Text, e.Span, []textedit.Edit{textedit.Replace(e.OpSpan, g.Keyword("IN")), textedit.Delete(block.WhereClause), g.TrailingSpace(block.WhereClause)})
			opposite := textedit.ApplyWithin(g.Text, e.Span, []textedit.Edit{textedit.Replace(e.OpSpan, g.Keyword("IN")), textedit.Replace(block.Where.Span, g.Negation(block.Where))})
			g.add(&g.maybe, Where, siteAt(end, lead+unfiltered, vacuous))
			g.add(&g.maybe, Where, siteAt(end, lead+opposite, vacuous))
		}
	}
	g.walk.solution.Root.Walk(func(goal *query.Query) {
		if goal.Select == nil {
			return
		}
		for _, e := range conjunctsOf(flatten(goal).conditions()) {
			used := e.FreeSources()
			for _, source := range s.Sources() {
				if len(used) != 1 || source.Table == nil || source.Table != used[0].Table || e.HasSubquery() {
					continue
				}
				p := g.walk.wholly(role{})
				p.sources = map[*query.Source]*query.Source{used[0]: source}
				if !slices.ContainsFunc(s.Where.Conjuncts(), func(mine *query.Expr) bool { return p.alike(mine, e) }) {
					g.add(&g.maybe, Where, siteAt(end, lead+phraseOf(p.speller(s, &hint{}).expr(e), e).under(repair.And), missingCondition))
				}
			}
		}
	})
}

// guessOutputs brings the outermost list of columns into line with the solution's.
func (g *guesser) guessOutputs(mine []*query.Item) {
	first := g.walk.solution.Root.SetChain().Branches[0].Select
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
	var sites []site
	var texts []string
	for j, item := range mine {
		if !slices.Contains(match, j) {
			sites = append(sites, site{Edit: textedit.Delete(item.Span), drop: true, mistake: extraColumn})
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
			sites = append(sites, siteAt(textedit.Place(mine[0].Span.Start), texts[i]+", ", missingColumn))
		} else {
			sites = append(sites, siteAt(textedit.Place(mine[max(0, slices.Max(match[:i]))].Span.End), ", "+texts[i], missingColumn))
		}
	}
	if !slices.IsSorted(slices.DeleteFunc(match, func(j int) bool { return j < 0 })) {
		sites = []site{siteAt(textedit.Between(mine[0].Span.Start, mine[len(mine)-1].Span.End), strings.Join(texts, ", "), columnOrder)}
	}
	g.add(&g.sure, Select, sites...)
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
		digits = ", " + g.walk.solution.word(goal.Args[1].Span)
	}
	g.add(&g.maybe, Select, siteAt(mine.Span, g.Keyword("ROUND(")+mine.Span.Of(g.Text)+digits+")", rounding))
}
