package rules

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

func (set Set) statedNames() string {
	switch {
	case len(set.columns) == 0:
		return ""
	case len(set.columns) == 1 && set.columns[0] != "":
		return "Name the column " + set.columns[0] + "."
	case !slices.Contains(set.columns, ""):
		return "Name the columns " + listed(set.columns, "and") + "."
	}
	var parts []string
	for i, name := range set.columns {
		if name != "" {
			parts = append(parts, fmt.Sprintf("column %d %s", i+1, name))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "Name " + listed(parts, "and") + "."
}

// namingBlock is the block whose items name the columns of the result, if there is one.
func namingBlock(q *query.Query) *query.Select {
	for q.Set != nil {
		q = q.Set.Left
	}
	return q.Select
}

// misnamed lists the columns that lack their names. Case does not count, since PostgreSQL folds what is not quoted.
func (set Set) misnamed(s *query.Statement) (columns []int) {
	for i, column := range s.Root.Columns[:min(len(s.Root.Columns), len(set.columns))] {
		if set.columns[i] != "" && !strings.EqualFold(column.Name, set.columns[i]) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (set Set) nameBreaches(s *query.Statement) (breaches []Breach) {
	if len(set.columns) > 0 && len(set.columns) != len(s.Root.Columns) {
		return []Breach{{ColumnName, s.Root.Span, fmt.Sprintf("The problem names %d columns, and the query has %d.", len(set.columns), len(s.Root.Columns))}}
	}
	for _, i := range set.misnamed(s) {
		span := s.Root.Span
		if block := namingBlock(s.Root); block != nil {
			span = block.Items[i].Span
		}
		breaches = append(breaches, Breach{ColumnName, span, fmt.Sprintf("Column %d must be named %s.", i+1, set.columns[i])})
	}
	return breaches
}

// Renamings returns the edits that give the columns their names, in GROUP BY and ORDER BY too. It returns none if
// a column has no text of its own. The caller must see that the query still means the same.
func (set Set) Renamings(s *query.Statement) (edits []textedit.Edit) {
	block, doc := namingBlock(s.Root), textedit.NewDocument(s)
	for _, i := range set.misnamed(s) {
		if block == nil || block.Items[i].Star {
			return nil
		}
		item, name := block.Items[i], spelt(s, set.columns[i])
		value := textedit.Between(item.Span.Start, item.Expr.Outer.End).Of(s.Text)
		edits = append(edits, textedit.Replace(item.Span, value+" "+doc.Keyword("AS")+" "+name))
		rename := func(key query.Span) {
			if strings.EqualFold(strings.Trim(key.Of(s.Text), "\"`"), item.Name) && !strings.EqualFold(value, item.Name) {
				edits = append(edits, textedit.Replace(key, name))
			}
		}
		for _, key := range s.Root.OrderBy {
			if key.Output == i {
				rename(key.KeySpan)
			}
		}
		for _, key := range block.GroupBy {
			if key.Expr == item.Expr {
				rename(key.Span)
			}
		}
	}
	return edits
}

// spelt puts a name in the dialect's quotes, if it needs them.
func spelt(s *query.Statement, name string) string {
	for _, quote := range []string{"", "`", `"`} {
		quoted := name
		if quote != "" {
			quoted = quote + strings.ReplaceAll(name, quote, quote+quote) + quote
		}
		probe, err := query.Parse(s.Schema, "SELECT 1 AS "+quoted)
		if err == nil && strings.EqualFold(probe.Root.Columns[0].Name, name) {
			return quoted
		}
	}
	return name
}
