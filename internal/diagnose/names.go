package diagnose

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

func (q *diagnoser) tableNames() []string {
	names := q.schema.Views()
	for _, table := range q.schema.Tables {
		names = append(names, table.Name)
	}
	return names
}

func (q *diagnoser) table() *Diagnosis {
	if d := q.splitName(); d != nil {
		return d
	}
	e := q.err
	written := q.quote(e.Span)
	d := state(unknownTable, e.Span, "There is no table %s.", written)
	names := slices.Concat(e.CTEs, q.tableNames())
	if e.Qualifier != "" && q.isTable(q.at) {
		d.Message += " FROM takes the names of tables, with commas between them and no dots."
		return d
	}
	if slices.ContainsFunc(e.Scope, func(s *query.Source) bool { return s.Name == e.Name }) {
		d.Message = written + " is only an alias, and FROM needs a real table or a name from WITH."
		return d
	}
	if near := closest(e.Name, names); near != nil {
		return q.suggest(d, near)
	}
	if owners := q.owners(e.Name); owners != nil {
		d.Message = written + " is a column of " + series(owners, "and") + ", but FROM needs a table."
	} else if names != nil {
		d.Message += " The tables are " + series(names, "and") + "."
	}
	return d
}

func sourceNames(sources []*query.Source) []string {
	var names []string
	for _, source := range sources {
		if !slices.Contains(names, source.Name) {
			names = append(names, source.Name)
		}
	}
	return names
}

// called is a source's name as the author wrote it.
func (q *diagnoser) called(source *query.Source) string {
	if !source.AliasSpan.Empty() {
		return source.AliasSpan.Of(q.text)
	}
	return q.written(q.lastOf(source.NameSpan))
}

func (q *diagnoser) allCalled(sources []*query.Source) []string {
	var names []string
	for _, source := range sources {
		if name := q.called(source); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func having(sources []*query.Source, column string) []*query.Source {
	var found []*query.Source
	for _, source := range sources {
		if hasColumn(source, column) {
			found = append(found, source)
		}
	}
	return found
}

func (q *diagnoser) qualifier() *Diagnosis {
	e := q.err
	written, last := q.quote(e.Span), q.lastOf(e.Whole)
	switch {
	case e.Candidates != nil:
		if alias := q.index(e.Candidates[0].AliasSpan.Start); q.is(alias+1, "JOIN") && len(q.word(alias)) > 2 {
			if d := q.misspelt(alias); d != nil { // of LEFT or INNER
				return d
			}
		}
		d := state(hiddenTable, e.Span, "FROM calls this table %s. Once a table has an alias, its own name no longer works.", series(q.allCalled(e.Candidates), "and"))
		if len(e.Candidates) > 1 {
			return d
		}
		return q.offer(d, q.called(e.Candidates[0]))
	case slices.ContainsFunc(e.OutOfReach, func(s *query.Source) bool { return s.Name == e.Name || s.Table != nil && s.Table.Name == e.Name }),
		e.Clause == "ON" && q.comesLater(e.Name):
		return q.unreachable(written)
	case q.schema.Table(e.Name) != nil || slices.Contains(e.CTEs, e.Name):
		return state(tableNotInFrom, e.Span, "%s is not in FROM, so its columns cannot be used here. A query sees only the tables that its FROM lists.", written)
	case q.isColumn(q.at) && (q.isTable(last) || slices.Contains(sourceNames(e.Scope), q.folded(last))):
		return q.offer(state(unknownAlias, e.Whole, "This seems to be back to front: the table goes before the dot, and the column after it."), q.written(last)+"."+q.written(q.at))
	case e.Scope == nil:
		return state(missingFrom, e.Span, "%s stands for no table, because this SELECT has no FROM.", written)
	}
	d := state(unknownAlias, e.Span, "No table in FROM is called %s.", written)
	if near := closest(e.Name, sourceNames(having(e.Scope, q.folded(last)))); near != nil {
		return q.suggest(d, near)
	}
	d.Message += " The names to use here are " + series(q.allCalled(e.Scope), "and") + "."
	if len(e.Scope) == 1 {
		d.Message = "No table in FROM is called " + written + ". The only name to use here is " + brief(q.called(e.Scope[0])) + "."
		if hasColumn(e.Scope[0], q.folded(last)) {
			return q.offer(d, q.called(e.Scope[0]))
		}
	}
	return d
}

// comesLater reports whether the rest of this FROM brings in the name.
func (q *diagnoser) comesLater(name string) bool {
	for i, last := q.at, q.clauseEnd(q.at); i <= last; i = q.next(i) {
		if q.folded(i) == name && !q.is(i+1, ".") && (q.is(i-1, "JOIN", ",", "AS") || q.isTable(i-1)) {
			return true
		}
	}
	return false
}

func (q *diagnoser) unreachable(name string) *Diagnosis {
	if q.err.Clause == "ON" {
		return state(outOfReach, q.err.Span, "%s is out of reach here. An ON sees only the tables joined so far: not later ones, nor those before a comma or inside a subquery.", name)
	}
	return state(outOfReach, q.err.Span, "%s belongs to another part of the query, and is out of reach here. A SELECT sees the tables of its own FROM, and of a subquery only the columns that it selects.", name)
}

func (q *diagnoser) ambiguity() *Diagnosis {
	e := q.err
	written, names := q.quote(e.Span), q.allCalled(e.Candidates)
	if len(names) < 2 {
		return state(ambiguousColumn, e.Span, "More than one selected column is called %s. Give them different names with AS.", brief(q.written(q.lastOf(e.Span))))
	}
	choices := make([]string, len(names))
	for i, name := range names {
		choices[i] = name + "." + written
	}
	return state(ambiguousColumn, e.Span, "More than one table here has a column called %s. Say which you mean: %s.", written, series(choices, "or"))
}

func (q *diagnoser) duplicate() *Diagnosis {
	if !q.is(q.clause(q.at), "FROM", "JOIN", "ON") || q.is(q.at, "(") || q.inList(q.at) {
		return q.restate(duplicateName)
	}
	return state(duplicateName, q.err.Span, "Two tables in this FROM are called %s. Give each an alias of its own.", q.quote(q.err.Span))
}

func (q *diagnoser) subqueryAlias() *Diagnosis {
	alias := "sub"
	for n := '2'; slices.ContainsFunc(q.words, func(word string) bool { return strings.EqualFold(word, alias) }) && n <= '9'; n++ {
		alias = "sub" + string(n)
	}
	d := state(missingAlias, q.one(q.lastOf(q.err.Span)), "A subquery in FROM needs a name. Put an alias after its closing parenthesis.")
	return q.withFix(d, ")"+q.spaced(q.after(q.lastOf(q.err.Span)), q.cased("AS ")+alias))
}

func (q *diagnoser) using() *Diagnosis {
	e := q.err
	if e.Got > 1 {
		return state(joinCondition, e.Span, "One side of this join has more than one column %s, so SQL cannot tell which to match. Use ON, and name the tables.", brief(e.Name))
	}
	return state(joinCondition, e.Span, "USING needs a column that both sides have, and there is no %s in %s. For columns with different names, use ON.", brief(e.Name), series(q.allCalled(e.Candidates), "or"))
}
