package diagnose

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

func (q *diagnoser) column() *Diagnosis {
	if d := q.splitName(); d != nil {
		return d
	}
	if q.err.Qualifier != "" {
		return q.qualifiedColumn()
	}
	return q.first((*diagnoser).quotedText, (*diagnoser).selectAlias, (*diagnoser).wordForColumn, (*diagnoser).columnElsewhere, (*diagnoser).unknownName)
}

func columnNames(sources ...*query.Source) []string {
	var names []string
	seen := map[string]bool{}
	for _, source := range sources {
		for _, field := range source.Columns {
			if !seen[field.Name] {
				names, seen[field.Name] = append(names, field.Name), true
			}
		}
	}
	return names
}

func (q *diagnoser) qualifiedColumn() *Diagnosis {
	e := q.err
	last := q.lastOf(e.Span)
	name, table := q.quote(q.one(last)), q.quote(q.span(q.at, last-2))
	d := state(unknownColumn, q.one(last), "%s has no column %s.", table, name)
	i := slices.IndexFunc(e.Scope, func(s *query.Source) bool { return s.Name == e.Qualifier })
	if i < 0 {
		return d
	}
	source := e.Scope[i]
	if source.Table != nil && !source.AliasSpan.Empty() {
		d.Message = table + " stands for " + q.quote(source.NameSpan) + ", which has no column " + name + "."
	}
	if others := q.allCalled(having(e.Scope, e.Name)); others != nil && source.Table != nil {
		d.Code, d.Span = string(wrongTable), e.Span
		d.Message += " There is one in " + series(others, "and") + "."
		// The column may be misspelt instead; and a comparison should not end up within one table.
		similar := slices.ContainsFunc(source.Columns, func(f query.Field) bool { return strings.Contains(f.Name, e.Name) })
		opposite := q.isComparison(q.at-1) && q.word(q.valueStart(q.at-2)) == strings.ToUpper(others[0]) ||
			q.isComparison(last+1) && q.word(last+2) == strings.ToUpper(others[0])
		if len(others) > 1 || similar || opposite {
			return d
		}
		return q.offer(d, others[0]+"."+q.written(last))
	}
	switch near, owners := closest(e.Name, columnNames(source)), q.owners(e.Name); {
	case source.Table == nil && (near == nil || owners != nil):
		d.Message += " A subquery has only the columns that it selects, here " + series(columnNames(source), "and") + "."
	case owners != nil:
		d.Code = string(tableNotInFrom)
		d.Message += " There is one in " + series(owners, "and") + "."
	case near != nil:
		return q.suggest(d, near)
	default:
		d.Message += " It has " + series(columnNames(source), "and") + "."
	}
	return d
}

func (q *diagnoser) quotedText() *Diagnosis {
	e := q.err
	text := e.Span.Of(q.text)
	if len(text) < 2 || text[0] != '"' && text[0] != '`' {
		return nil
	}
	content, marks := text[1:len(text)-1], "Double quotes"
	if q.dialect.NameQuote == "`" {
		marks = "Backticks"
	}
	if lower := strings.ToLower(content); having(e.Scope, lower) != nil && !q.expectsValue(q.at) {
		return q.offer(state(wrongQuotes, e.Span, "Within double quotes, capitals count, and the column is called %s. It needs no quotes.", brief(lower)), q.spell(lower))
	}
	if !q.expectsValue(q.at) && (!q.inList(q.at) || q.is(q.at-1, "(")) && !q.is(q.at-1, "||") {
		return nil
	}
	return q.offer(state(wrongQuotes, e.Span, "%s make this the name of a column, and there is no such column. Text goes between single quotes.", marks), asText(content))
}

func (q *diagnoser) selectAlias() *Diagnosis {
	e := q.err
	if e.Select == nil || q.is(q.at-1, "LIKE") {
		return nil
	}
	i := slices.IndexFunc(e.Select.Items, func(item *query.Item) bool { return item.Name == e.Name && item.Span != item.Expr.Outer && !item.Star })
	if i < 0 {
		return nil
	}
	expr, written := e.Select.Items[i].Expr, q.quote(e.Span)
	d := state(aliasTooEarly, e.Span, "%s is an alias from SELECT, and %s is worked out before SELECT, so it cannot see it. Write the expression itself.", written, e.Clause)
	switch {
	case e.Clause != "WHERE" && e.Clause != "HAVING":
		d.Message = written + " is an alias from SELECT, and cannot be used inside another expression here. Write out what it stands for."
	case expr.Has(query.OpWindow):
		d.Message = written + " is a window function's result, which " + e.Clause + " cannot see. Put this query in FROM or WITH, and filter outside it."
		return d
	case e.Clause == "WHERE" && expr.Has(query.OpAggregate):
		d.Message = written + " is an alias for an aggregate, and WHERE is worked out before rows are grouped. A condition on an aggregate goes in HAVING."
		return d
	}
	fix := expr.Span.Of(q.text)
	if q.valueStart(q.lastOf(expr.Span)) != q.index(expr.Span.Start) {
		fix = "(" + fix + ")"
	}
	return q.offer(d, fix)
}

// wordForColumn explains a keyword, a function or a table that was read as a column.
func (q *diagnoser) wordForColumn() *Diagnosis {
	e, i := q.err, q.at
	if q.isColumn(i) {
		return nil
	}
	if q.beginsValue(i + 1) {
		if d := q.misspelt(i); d != nil {
			return d
		}
		if d := q.glued(i); d != nil {
			return d
		}
	}
	switch {
	case q.is(i, "COUNT", "SUM", "AVG", "MIN", "MAX"):
		return state(missingParens, e.Span, "%s is a function, and needs its argument in parentheses, as in %[1]s(column).", q.word(i))
	case q.is(i, "ROWNUM"):
		return q.foreign(e.Span, "ROWNUM", firstRows.advice)
	case q.is(i, "SYSDATE"):
		return q.offer(q.foreign(e.Span, "SYSDATE", now.advice), q.cased(now.template))
	case q.isTable(i) && e.Scope == nil:
		return state(missingFrom, e.Span, "%s is a table, not a column. Tables go after FROM, and SELECT lists the columns to show.", q.show(i))
	case q.isTable(i) && !q.comparedWithText():
		return state(unknownColumn, e.Span, "%s is a table, not a column. Name one of its columns, as in table.column.", q.show(i))
	}
	return nil
}

func (q *diagnoser) columnElsewhere() *Diagnosis {
	e := q.err
	written, owners := q.quote(e.Span), q.owners(e.Name)
	switch {
	case e.Clause == "ORDER BY" && e.Select == nil:
		return q.setOrder()
	case e.Scope == nil && e.Clause != "LIMIT" && e.Select != nil && e.Select.FromClause.Empty():
		if d := q.tableAsAlias(); d != nil {
			return d
		}
		return state(missingFrom, e.Span, "This SELECT has no FROM, so there is no table in which to look for %s.", written)
	case having(e.OutOfReach, e.Name) != nil:
		return q.unreachable(written)
	case owners != nil && e.Clause == "ON" && slices.ContainsFunc(owners, func(table string) bool { return q.comesLater(strings.ToLower(table)) }):
		return q.unreachable(written)
	case owners != nil && e.Scope != nil:
		return state(tableNotInFrom, e.Span, "No table in this FROM has a column %s. There is one in %s.", written, series(owners, "and"))
	}
	return nil
}

// tableAsAlias explains SELECT name employee.
func (q *diagnoser) tableAsAlias() *Diagnosis {
	last := q.clauseEnd(q.clause(q.at))
	if d := q.glued(last); d != nil {
		return d
	}
	if !q.isTable(last) || !q.endsValue(last-1) {
		return nil
	}
	return q.guess(state(missingFrom, q.one(last), "FROM seems to be missing before %s.", q.show(last)), q.cased("FROM ")+q.written(last))
}

// comparedWithText reports whether the unknown name is set against a column that holds text.
func (q *diagnoser) comparedWithText() bool {
	other := q.at - 2
	if open := q.opener[q.at]; q.is(open-1, "IN") && open > q.clause(q.at) {
		other = open - 2
	}
	if q.is(other, "NOT") {
		other--
	}
	return q.expectsValue(q.at) && (q.is(q.at-1, "LIKE", "ILIKE", "THEN", "ELSE") || slices.ContainsFunc(q.err.Scope, func(s *query.Source) bool {
		return slices.ContainsFunc(s.Columns, func(f query.Field) bool { return f.Name == q.folded(other) && f.Type.Kind == query.Text })
	}))
}

func (q *diagnoser) unknownName() *Diagnosis {
	e := q.err
	written, names := q.quote(e.Span), columnNames(e.Scope...)
	near := closest(e.Name, names)
	// A short value, such as F or CD, is near some column by chance.
	const short = 4
	if q.comparedWithText() && (near == nil || len(e.Name) <= short || q.is(q.at-1, "LIKE") || slices.Contains(near, q.folded(q.at-2)) && !q.is(q.at-3, ".")) {
		d := state(unquotedValue, e.Span, "Without quotes, %s is read as a column, and there is no such column. If it is text, put it in single quotes.", written)
		return q.offer(d, asText(e.Span.Of(q.text)))
	}
	d := state(unknownColumn, e.Span, "There is no column %s here.", written)
	if near == nil {
		near = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !resembles(e.Name, name) })
	}
	if table, column, found := strings.Cut(e.Name, "_"); found && q.schema.Table(table) != nil && hasColumn(q.schema.Table(table).Self, column) {
		return q.offer(state(missingDot, e.Span, "There is no column %s. A table's column is written with a dot: table.column.", written), strings.Replace(e.Span.Of(q.text), "_", ".", 1))
	}
	if len(near) > 0 {
		return q.suggest(d, near)
	}
	if names != nil {
		d.Message += " The columns are " + series(names, "and") + "."
	}
	return d
}

// resembles reports whether one name is much of the start or the end of the other, as name is of cname.
func resembles(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	return len(a) > 1 && 2*len(a) >= len(b) && (strings.HasPrefix(b, a) || strings.HasSuffix(b, a))
}
