package diagnose

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

func (q *diagnoser) ungrouped() *Diagnosis {
	e := q.err
	written := q.quote(e.Span)
	if strings.HasSuffix(written, "*") {
		return state(ungroupedColumn, e.Span, "This query gives one row for each group, but * includes columns that may differ within a group. List only grouped columns and aggregates.")
	}
	switch s := e.Select; {
	case e.Clause == "IN":
		return state(ungroupedColumn, e.Span, "%s cannot test IN against the grouped expression %s. Move the grouping into a subquery in FROM, and select its column from there.", q.dialect.Server, q.quote(e.Whole))
	case !e.Whole.Empty():
		return state(ungroupedColumn, e.Span, "%s knows the grouped %s only where it stands alone, not inside a larger expression. Group by that whole expression too, or work it out in a query around this one.", q.dialect.Server, q.quote(e.Whole))
	case s != nil && len(s.GroupBy) > 0 && s.HavingClause.Contains(e.Span):
		return state(ungroupedColumn, e.Span, "HAVING tests a whole group, which may hold several values of %s. Say which with an aggregate, or test single rows in WHERE.", written)
	case s == nil || len(s.GroupBy) > 0:
		return state(ungroupedColumn, e.Span, "%s is not in GROUP BY, so one group may hold several values of it. Group by it too, or use it only inside an aggregate.", written)
	case s.Having != nil && !s.Having.Has(query.OpAggregate):
		return state(ungroupedColumn, e.Span, "HAVING without GROUP BY makes one group of all rows, in which %s has no single value. A condition on single rows goes in WHERE.", written)
	}
	// The aggregate may be the mistake as well as the column, so the advice covers both.
	switch name := selectedAggregate(e.Select); name {
	case "SUM", "AVG":
		return state(ungroupedColumn, e.Span, "%s merges all rows into one, in which %s has no single value. For a result from each row, leave out %[1]s; for one from each group of rows, add a GROUP BY.", name, written)
	case "MIN", "MAX":
		return state(ungroupedColumn, e.Span, "%s merges all rows into one, in which %s has no single value: it does not pick a row. To pick rows, use WHERE; for a result from each group of rows, add a GROUP BY.", name, written)
	}
	return state(ungroupedColumn, e.Span, "An aggregate without GROUP BY makes one group of all rows, in which %s has no single value. Add a GROUP BY, or leave the column out.", written)
}

// selectedAggregate names the aggregate that a block selects, or is empty if there are none or several kinds.
func selectedAggregate(s *query.Select) string {
	var names []string
	for _, item := range s.Items {
		item.Expr.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpAggregate {
				names = append(names, strings.ToUpper(e.Name))
			}
			return true
		})
	}
	if names = slices.Compact(names); len(names) != 1 {
		return ""
	}
	return names[0]
}

func (q *diagnoser) aggregatePlace() *Diagnosis {
	e := q.err
	name := strings.ToUpper(brief(e.Name))
	switch e.Clause {
	case "WHERE", "ON":
		return state(misplacedAggregate, e.Span, "%s tests one row at a time, before any grouping, so it cannot use %s. Test a group in HAVING, or work out the value in a subquery.", e.Clause, name)
	case "GROUP BY":
		return state(misplacedAggregate, e.Span, "GROUP BY cannot use %s: an aggregate is worked out only after the groups are made. Group by plain columns.", name)
	}
	return q.restate(misplacedAggregate)
}

func (q *diagnoser) nestedAggregates() *Diagnosis {
	span := q.err.Whole
	if span.Empty() {
		span = q.err.Span
	}
	return state(nestedAggregate, span, "One aggregate cannot stand inside another. Work out the inner one in a subquery, and apply the outer one to its result.")
}

func (q *diagnoser) windowPlace() *Diagnosis {
	switch e := q.err; e.Clause {
	case "WHERE", "HAVING", "ON", "GROUP BY":
		return state(invalidWindow, e.Span, "A window function cannot be used in %s, or inside an aggregate. Select it in a subquery, and use its result outside.", e.Clause)
	}
	return q.restate(invalidWindow)
}

func (q *diagnoser) missingOver() *Diagnosis {
	return state(invalidWindow, q.err.Span, "%s is a window function, and needs OVER (…) after it to say which rows it looks at and in what order.", strings.ToUpper(brief(q.err.Name)))
}

func (q *diagnoser) columns() *Diagnosis {
	e := q.err
	switch {
	case q.isSetOperator(q.at):
		return state(columnCount, e.Span, "Both sides of %s must have the same number of columns. The first has %d and the second %d.", q.word(q.at), e.Want, e.Got)
	case e.Want == 1 && e.Got > 1 && q.is(q.at, "(") && q.is(q.at+1, "SELECT"):
		return state(columnCount, q.span(q.at+1, q.clauseEnd(q.at+1)), "This subquery selects %d columns, but in this place it must give exactly one.", e.Got)
	case e.Want == 1 && e.Got > 1 && q.is(q.at, "("):
		return state(columnCount, e.Span, "These parentheses hold %d values where one is needed. Only IN takes a list.", e.Got)
	}
	return q.restate(columnCount)
}

func (q *diagnoser) position() *Diagnosis {
	e := q.err
	if q.isKind(q.at, query.TokenString) {
		d := state(wrongQuotes, e.Span, "These quotes make %s a piece of text, but %s needs a column.", q.show(q.at), e.Clause)
		return q.offer(d, q.spell(q.folded(q.at)))
	}
	return state(invalidKey, e.Span, "A constant in %s stands for a column of SELECT, counted from 1, and there is no column %s.", e.Clause, q.quote(e.Span))
}

func (q *diagnoser) distinctOrder() *Diagnosis {
	if s := q.err.Select; s == nil || !s.Distinct {
		return q.restate(invalidKey)
	}
	return state(invalidKey, q.err.Span, "With DISTINCT, ORDER BY can use only what is selected: one row of the result may stand for several values of %s.", q.quote(q.err.Span))
}

func (q *diagnoser) setOrder() *Diagnosis {
	return state(invalidKey, q.err.Span, "After UNION, INTERSECT or EXCEPT, ORDER BY can use only the result's columns, by the names that the first query gives them or by position.")
}
