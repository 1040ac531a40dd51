package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// sumsGroup ties the changes that a sum over a join tends to need together.
const sumsGroup = "sums"

// matchesOnce reports whether some columns of a table hold one of its keys.
func matchesOnce(t *query.Table, columns []int) bool {
	return slices.ContainsFunc(t.Keys, func(key []int) bool {
		return !slices.ContainsFunc(key, func(c int) bool { return !slices.Contains(columns, c) })
	})
}

// equatedColumns lists a source's columns in a join's condition, and is false if that is more than equalities.
func equatedColumns(join *query.Join, source *query.Source) (columns []int, only bool) {
	only = true
	for _, e := range join.On.Conjuncts() {
		a, b, ok := e.ColumnEquality()
		if only = only && ok; ok && a.Source == source {
			columns = append(columns, a.Index)
		} else if ok && b.Source == source {
			columns = append(columns, b.Index)
		}
	}
	return columns, only
}

// sumBeforeJoin is for a join with several matches, each of which adds the other table's numbers once more.
func sumBeforeJoin(g *generator, q *query.Query) {
	if g.clause = From; q.Select == nil || !g.own.callsAny("sum") || !g.donors.callsAny("sum") {
		return
	}
	for _, join := range q.Select.Joins() {
		source := join.Right.Source
		if source == nil || source.Table == nil {
			continue
		}
		keys, only := equatedColumns(join, source)
		summed := shownNumbers(q, source, keys)
		if !only || len(keys) == 0 || matchesOnce(source.Table, keys) || len(summed) == 0 {
			continue
		}
		var grouping, sums []string
		for _, i := range keys {
			grouping = append(grouping, g.ColumnName(query.ColumnRef{Source: source, Index: i}))
		}
		for _, i := range summed {
			name := g.ColumnName(query.ColumnRef{Source: source, Index: i})
			sums = append(sums, g.Keyword("SUM(")+name+g.Keyword(") AS ")+name)
		}
		text := g.Keyword("(SELECT ") + strings.Join(slices.Concat(grouping, sums), ", ") + g.Keyword(" FROM ") + source.NameSpan.Of(g.Text) +
			g.Keyword(" GROUP BY ") + strings.Join(grouping, ", ") + ")"
		if source.AliasSpan.Empty() {
			text += " " + g.Qualifier(source)
		}
		g.add(Mutation{
			Edits: []textedit.Edit{textedit.Replace(source.NameSpan, text)}, Mistake: mistake.MultipliedSum, Names: []string{g.Qualifier(source)},
			Group: sumsGroup, Structural: true,
		})
	}
}

// shownNumbers lists the columns that a block uses of a source beside its keys, if all are numbers in its outputs.
func shownNumbers(q *query.Query, source *query.Source, keys []int) (columns []int) {
	only := true
	EachClause(q, func(clause Clause, root *query.Expr) {
		root.WalkDeep(func(e *query.Expr) {
			if e.Op == query.OpColumn && e.Source == source && !slices.Contains(keys, e.Column) {
				only, columns = only && clause == Select && e.Type.Kind.IsNumber(), append(columns, e.Column)
			}
		})
	})
	if slices.Sort(columns); !only {
		return nil
	}
	return slices.Compact(columns)
}

// existsForJoin is for SUM(DISTINCT x) over a join that only tests for a match. DISTINCT undoes the join's repeats,
// but also merges the equal values of different rows.
func existsForJoin(g *generator, q *query.Query) {
	s := q.Select
	if s == nil || len(s.From) != 1 || s.From[0].Join == nil {
		return
	}
	join := s.From[0].Join
	source := join.Right.Source
	if join.Kind != query.InnerJoin || source == nil || join.On == nil || join.On.Implicit || s.Where != nil && s.Where.Op == query.OpOr {
		return
	}
	m := Mutation{Mistake: mistake.RepeatingJoin, Names: []string{g.Qualifier(source)}, Structural: true}
	shown := false
	EachClause(q, func(clause Clause, root *query.Expr) {
		shown = shown || clause != Where && slices.Contains(root.FreeSources(), source)
		root.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpAggregate && e.Distinct && (e.Name == "sum" || e.Name == "avg") {
				m.FollowUps = append(m.FollowUps, textedit.Replace(g.argumentsOf(e), g.text(e.Args[0])))
			}
			return true
		})
	})
	if shown || m.FollowUps == nil {
		return
	}
	inside := []string{g.Expr(join.On)}
	if join.On.Op == query.OpAnd {
		inside[0] = g.text(join.On)
	}
	var outside []string
	for _, e := range s.Where.Conjuncts() {
		if slices.Contains(e.FreeSources(), source) {
			inside = append(inside, e.Outer.Of(g.Text))
		} else {
			outside = append(outside, e.Outer.Of(g.Text))
		}
	}
	and := g.Keyword(" AND ")
	m.Edits = []textedit.Edit{textedit.Replace(
		textedit.Between(join.KindSpan.Start, join.Span.End),
		g.Keyword("WHERE EXISTS (SELECT * FROM ")+source.Span.Of(g.Text)+g.Keyword(" WHERE ")+strings.Join(inside, and)+")",
	)}
	if len(inside) > 1 {
		m.FollowUps = append(m.FollowUps, textedit.Replace(textedit.Between(join.Span.End, s.WhereClause.End), strings.Join(slices.Insert(outside, 0, ""), and)))
	} else if s.Where != nil {
		m.FollowUps = append(m.FollowUps, textedit.Replace(textedit.Between(s.WhereClause.Start, s.Where.Outer.Start), g.Keyword("AND ")))
	}
	g.clause = From
	g.add(m)
}
