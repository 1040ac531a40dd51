package rewrite

import (
	"strconv"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// maxBranches is the most grouping sets that a learner would write out.
const maxBranches = 4

// setsToUnion writes a query of its own for each grouping set.
func setsToUnion(d textedit.Document, q *query.Query, _ *query.Expr) guesses {
	s := q.Select
	if s.GroupingSets() == 0 || s.GroupingSets() > maxBranches {
		return nil
	}
	var branches []string
	for set := range s.GroupingSets() {
		var edits []textedit.Edit
		for _, item := range s.Items {
			edits = append(edits, valuesInSet(s, item.Expr, set)...)
		}
		var keys, conditions []string
		for _, key := range s.GroupBy {
			if key.IsIn(set) && s.KeyFor(key.Expr) == key {
				keys = append(keys, d.Expr(key.Expr))
			}
		}
		if s.Having != nil {
			conditions = append(conditions, "("+textedit.ApplyWithin(d.Text, s.Having.Span, valuesInSet(s, s.Having, set))+")")
		}
		text := textedit.ApplyWithin(d.Text, textedit.Between(s.Span.Start, s.WhereClause.End), edits)
		if keys != nil {
			text += " GROUP BY " + strings.Join(keys, ", ")
		} else if d.Schema.Dialect.TotalNeedsRows {
			conditions = append(conditions, "COUNT(*) > 0")
		}
		if conditions != nil {
			text += " HAVING " + strings.Join(conditions, " AND ")
		}
		branches = append(branches, text)
	}
	return guesses{{textedit.Replace(s.Span, strings.Join(branches, " UNION ALL "))}}
}

// valuesInSet puts in what an omitted key and GROUPING come to in one grouping set.
func valuesInSet(s *query.Select, root *query.Expr, set int) (edits []textedit.Edit) {
	root.Walk(func(e *query.Expr) bool {
		key := s.KeyFor(e)
		if key != nil && !key.IsIn(set) {
			edits = append(edits, textedit.Replace(e.Span, "NULL"))
		} else if e.IsGrouping() && e.Block == s {
			edits = append(edits, textedit.Replace(e.Span, strconv.Itoa(e.GroupingIn(set))))
		}
		return key == nil && e.Op != query.OpAggregate
	})
	return edits
}
