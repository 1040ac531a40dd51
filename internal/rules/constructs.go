package rules

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
	"qrhint/internal/textedit"
)

// A construct is something that a rule may demand or forbid.
type construct struct {
	name   string
	phrase string // as a sentence names it
	// words holds those of which a use has at least one in its text. The tree also has nodes that only stand for
	// something else, such as a CASE for MySQL's IF.
	words string
	find  finder
}

// A finder lists the places in a query's own clauses.
type finder func(q *query.Query) []query.Span

// constructs is the closed list. docs/packs.md has it too, and a name is kept for good.
var constructs = []construct{
	{"join", "a join", "", secondSources},
	{"explicit-join", "JOIN", "join", joins(func(*query.Join) bool { return true })},
	{"comma-join", "a comma between tables", "", commaJoins},
	{"outer-join", "an outer join", "join", joins(func(j *query.Join) bool { return j.Kind != query.InnerJoin })},
	{"natural-join", "NATURAL JOIN", "natural", joins(func(j *query.Join) bool { return j.Natural })},
	{"subquery", "a subquery", "select values table", subqueries},
	{"correlated-subquery", "a correlated subquery", "select", correlated},
	{"exists", "EXISTS", "exists", operators(func(e *query.Expr) bool { return e.Op == query.OpExists })},
	{"in", "IN", "in", operators(func(e *query.Expr) bool { return e.Op == query.OpIn || e.Op == query.OpAny && e.In })},
	{"any", "ANY", "any some", operators(func(e *query.Expr) bool { return e.Op == query.OpAny && !e.In || e.Op == query.OpIn || joinsTests(e) })},
	{"all", "ALL", "all", operators(func(e *query.Expr) bool { return e.Op == query.OpAll || e.Op == query.OpIn || joinsTests(e) })},
	{"with", "WITH", "", withEntries(func(*query.CTE) bool { return true })},
	{"recursion", "WITH RECURSIVE", "", withEntries(func(c *query.CTE) bool { return c.Recursive })},
	{"set-operation", "UNION, INTERSECT or EXCEPT", "union intersect except", setOperator},
	{"union", "UNION", "union", setOperator},
	{"intersect", "INTERSECT", "intersect", setOperator},
	{"except", "EXCEPT", "except", setOperator},
	{"distinct", "DISTINCT", "distinct distinctrow", distinct},
	{"aggregate", "an aggregate function", "", operators(func(e *query.Expr) bool { return e.Op == query.OpAggregate })},
	{"group-by", "GROUP BY", "group", clause(func(s *query.Select) query.Span { return s.GroupClause })},
	{"having", "HAVING", "having", clause(func(s *query.Select) query.Span { return s.HavingClause })},
	{"window", "a window function", "", operators(func(e *query.Expr) bool { return e.Op == query.OpWindow })},
	{"case", "CASE", "case", operators(func(e *query.Expr) bool { return e.Op == query.OpCase })},
	{"like", "LIKE", "like ilike", operators(func(e *query.Expr) bool { return e.Op == query.OpLike || joinsTests(e) })},
	{"between", "BETWEEN", "between", operators(func(e *query.Expr) bool { return e.Op == query.OpBetween || joinsTests(e) })},
	{"order-by", "ORDER BY", "order", func(q *query.Query) []query.Span { return []query.Span{q.OrderClause} }},
	{"limit", "LIMIT", "limit offset fetch", func(q *query.Query) []query.Span { return []query.Span{q.LimitClause} }},
	{"star", "SELECT *", "*", stars},
}

// uses lists the places at which a statement's author wrote the construct, in the order of the text.
func (c construct) uses(s *query.Statement) []query.Span {
	inViews := map[*query.Query]bool{}
	var spans []query.Span
	visit := func(q *query.Query) {
		if inViews[q] {
			return
		}
		for _, source := range sources(q) {
			if source.View {
				source.Query.Walk(func(inner *query.Query) { inViews[inner] = true })
			}
		}
		spans = append(spans, c.find(q)...)
	}
	s.Root.Walk(visit)
	for _, value := range onConflict(s.Root) {
		value.Walk(func(e *query.Expr) bool {
			if e.Query != nil {
				e.Query.Walk(visit)
			}
			return true
		})
	}
	words := strings.Fields(c.words)
	spans = slices.DeleteFunc(spans, func(span query.Span) bool {
		return span.Empty() || c.name == "star" && inExists(s, span) || len(words) > 0 && !slices.ContainsFunc(textedit.TokensIn(s.Tokens, span), func(t query.Token) bool {
			return slices.Contains(words, strings.ToLower(t.Span.Of(s.Text)))
		})
	})
	slices.SortFunc(spans, func(a, b query.Span) int { return a.Start - b.Start })
	return slices.Compact(spans)
}

// call is the construct of a function, under any of its names in the statement's dialect.
func call(name string, s *query.Statement) finder {
	canonical := function.Canonical(s.Schema.Dialect, name)
	return operators(func(e *query.Expr) bool {
		written := strings.EqualFold(e.OpSpan.Of(s.Text), name)
		// A column that a FULL JOIN merges is a COALESCE too, but not a call.
		return written || e.Name == canonical || name == "coalesce" && e.Op == query.OpCoalesce && strings.HasSuffix(e.Span.Of(s.Text), ")")
	})
}

// joinsTests reports whether e stands for several tests, as LIKE ANY (ARRAY[…]) does. Its words say which.
func joinsTests(e *query.Expr) bool {
	return e.Op == query.OpCast && e.Type.Kind == query.Bool && e.Args[0].Implicit
}

func sources(q *query.Query) []*query.Source {
	if q.Select == nil {
		return nil
	}
	return q.Select.Sources()
}

// onConflict lists what an INSERT tests and assigns on a conflict, which is no part of its query. The test may be nil.
func onConflict(q *query.Query) (values []*query.Expr) {
	if q.Change != nil && q.Change.Kind == query.Insert {
		values = append(values, q.Change.Conflict.Where)
		for _, assignment := range q.Change.Set {
			values = append(values, assignment.Value)
		}
	}
	return values
}

// written visits the expressions of a query's own clauses that have text of their own.
func written(q *query.Query, visit func(*query.Expr)) {
	for _, root := range append(q.Exprs(), onConflict(q)...) {
		root.Walk(func(e *query.Expr) bool {
			if !e.Implicit {
				visit(e)
			}
			return true
		})
	}
}

func operators(is func(*query.Expr) bool) finder {
	return func(q *query.Query) (spans []query.Span) {
		written(q, func(e *query.Expr) {
			switch {
			case !is(e):
			case e.OpSpan.Empty():
				spans = append(spans, e.Span)
			default:
				spans = append(spans, e.OpSpan)
			}
		})
		return spans
	}
}

func clause(of func(*query.Select) query.Span) finder {
	return func(q *query.Query) []query.Span {
		if q.Select == nil {
			return nil
		}
		return []query.Span{of(q.Select)}
	}
}

func joins(is func(*query.Join) bool) finder {
	return func(q *query.Query) (spans []query.Span) {
		if q.Select == nil {
			return nil
		}
		for _, join := range q.Select.Joins() {
			if is(join) {
				spans = append(spans, join.KindSpan)
			}
		}
		return spans
	}
}

func secondSources(q *query.Query) (spans []query.Span) {
	for i, source := range sources(q) {
		if i > 0 && !source.Implicit {
			spans = append(spans, source.Span)
		}
	}
	return spans
}

func commaJoins(q *query.Query) (spans []query.Span) {
	first := 1
	if q.Change != nil && !q.Change.OthersClause.Empty() { // no comma parts the changed table from the others
		first = 2
	}
	for i := first; q.Select != nil && i < len(q.Select.From) && !q.Select.From[i].Sources()[0].Implicit; i++ {
		spans = append(spans, textedit.Between(q.Select.From[i-1].Span().End, q.Select.From[i].Sources()[0].Span.End))
	}
	return spans
}

// inner lists the subqueries of a query's own clauses. The entries of WITH are none.
func inner(q *query.Query) (all []*query.Query) {
	for _, source := range sources(q) {
		if source.Query != nil && source.CTE == nil && !source.View && !source.Implicit && source.Query.Series() == nil {
			all = append(all, source.Query)
		}
	}
	written(q, func(e *query.Expr) {
		if e.Query != nil {
			all = append(all, e.Query)
		}
	})
	return all
}

func subqueries(q *query.Query) (spans []query.Span) {
	for _, sub := range inner(q) {
		spans = append(spans, sub.Span)
	}
	return spans
}

func correlated(q *query.Query) (spans []query.Span) {
	for _, sub := range inner(q) {
		if sub.Correlated() {
			spans = append(spans, sub.Span)
		}
	}
	return spans
}

// withEntries finds only entries that are read.
func withEntries(is func(*query.CTE) bool) finder {
	return func(q *query.Query) (spans []query.Span) {
		for _, source := range sources(q) {
			if source.CTE != nil && is(source.CTE) {
				spans = append(spans, source.CTE.Span)
			}
		}
		return spans
	}
}

func setOperator(q *query.Query) []query.Span {
	if q.Set == nil {
		return nil
	}
	return []query.Span{q.Set.OpSpan}
}

func distinct(q *query.Query) (spans []query.Span) {
	if q.Select != nil {
		spans = append(spans, q.Select.DistinctSpan)
	}
	written(q, func(e *query.Expr) {
		if e.Op == query.OpAggregate && e.Distinct {
			spans = append(spans, e.Span)
		}
	})
	return spans
}

func stars(q *query.Query) (spans []query.Span) {
	if q.Select == nil {
		return nil
	}
	for _, item := range q.Select.Items {
		if item.Star {
			spans = append(spans, item.Span)
		}
	}
	return spans
}

// inExists knows the star of EXISTS (SELECT * …), which selects nothing.
func inExists(s *query.Statement, star query.Span) (found bool) {
	s.Root.WalkExprs(func(e *query.Expr) { found = found || e.Op == query.OpExists && slices.Contains(stars(e.Query), star) })
	return found
}
