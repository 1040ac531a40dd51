package rewrite

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// subqueryToJoin also guesses DISTINCT, since a join repeats a row that has several matches.
func subqueryToJoin(d textedit.Document, q *query.Query, e *query.Expr) guesses {
	outer := q.Select
	block, conditions, negated := existence(d, e)
	if block == nil || negated || len(conditions) == 0 || len(outer.From) == 0 {
		return nil
	}
	edits := []textedit.Edit{
		textedit.Insert(outer.FromClause.End, ", "+fromText(d, block)), textedit.Replace(e.Span, strings.Join(conditions, " AND ")),
	}
	if outer.Distinct || outer.Grouped {
		return guesses{edits}
	}
	return guesses{edits, append(slices.Clip(edits), textedit.Replace(outer.DistinctSpan, " DISTINCT"))}
}

// subqueryToAntiJoin needs a NOT NULL column, by which to tell the rows that found no match.
func subqueryToAntiJoin(d textedit.Document, q *query.Query, e *query.Expr) guesses {
	block, conditions, negated := existence(d, e)
	if block == nil || !negated || len(conditions) == 0 || len(q.Select.From) == 0 || len(block.From) > 1 {
		return nil
	}
	first, tables := block.Sources()[0], fromText(d, block)
	if block.From[0].Join != nil {
		tables = "(" + tables + ")"
	}
	for i := range first.Columns {
		if column := (query.ColumnRef{Source: first, Index: i}).Expr(); !mayBeNull(column) {
			return guesses{{
				textedit.Insert(q.Select.FromClause.End, " LEFT JOIN "+tables+" ON "+strings.Join(conditions, " AND ")),
				textedit.Replace(e.Span, d.Expr(column)+" IS NULL"),
			}}
		}
	}
	return nil
}

// joinToIn moves the tables that hang on one equality, and give no output, into a subquery.
func joinToIn(d textedit.Document, q *query.Query, _ *query.Expr) guesses {
	block := q.Select
	sources, conjuncts, ok := innerJoins(block)
	if !ok {
		return nil
	}
	var shown []*query.Source
	for _, e := range q.Exprs() {
		if !block.FromClause.Contains(e.Span) && e != block.Where {
			shown = append(shown, e.FreeSources()...)
		}
	}
	var options guesses
	for i, link := range conjuncts {
		a, b, ok := link.ColumnEquality()
		others := slices.Delete(slices.Clone(conjuncts), i, i+1)
		for _, ends := range [][2]query.ColumnRef{{a, b}, {b, a}} {
			if !ok || !slices.Contains(sources, ends[1].Source) {
				continue
			}
			moved := query.Reachable(ends[1].Source, slicex.Map(others, (*query.Expr).FreeSources))
			isMoved := func(source *query.Source) bool { return slices.Contains(moved, source) }
			if isMoved(ends[0].Source) || slices.ContainsFunc(shown, isMoved) || !slices.Contains(sources, ends[0].Source) {
				continue
			}
			var inside, outside []string
			for _, e := range others {
				if slices.ContainsFunc(e.FreeSources(), isMoved) {
					inside = append(inside, d.Expr(e))
				} else {
					outside = append(outside, d.Expr(e))
				}
			}
			moved = slices.DeleteFunc(moved, func(source *query.Source) bool { return !slices.Contains(sources, source) })
			outside = append(outside, d.Expr(ends[0].Expr())+" IN "+subquery(d.Expr(ends[1].Expr()), commaList(d, moved), inside))
			kept := commaList(d, slices.DeleteFunc(slices.Clone(sources), isMoved))
			options = append(options, []textedit.Edit{textedit.Replace(textedit.Between(block.FromClause.Start, block.WhereClause.End), "FROM "+kept+" WHERE "+strings.Join(outside, " AND "))})
		}
	}
	return options
}

// antiJoinToNotExists turns an outer join that is kept only where it found no match into NOT EXISTS.
func antiJoinToNotExists(d textedit.Document, q *query.Query, _ *query.Expr) guesses {
	block := q.Select
	var options guesses
	for _, join := range block.Joins() {
		for _, e := range block.Where.Conjuncts() {
			if used := e.FreeSources(); join.Kind == query.LeftJoin && e.Op == query.OpIsNull && !e.Negated && len(used) == 1 && slices.Contains(join.Right.Sources(), used[0]) {
				test := "NOT EXISTS " + subquery("*", join.Right.Span().Of(d.Text), slicex.Map(join.On.Conjuncts(), d.Expr))
				options = append(options, []textedit.Edit{textedit.Replace(textedit.Between(join.KindSpan.Start, join.Span.End), ""), textedit.Replace(e.Span, test)})
			}
		}
	}
	return options
}
