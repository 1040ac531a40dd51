package diagnose

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textedit"
)

// BadVerb explains a text that should be a change, and begins neither as one nor as a query. It reports false for a
// text that begins as a query, or as another statement that the server knows.
func BadVerb(text string, d *dialect.Dialect) (Diagnosis, bool) {
	t := scan(text, d)
	switch {
	case !t.has(0):
		return *state(noQuery, query.Span{}, "There is no statement yet. One that changes data begins with INSERT, UPDATE or DELETE."), true
	case t.is(0, "SELECT", "WITH", "(", "VALUES") || query.OtherStatements[strings.ToLower(t.word(0))]:
		return Diagnosis{}, false
	}
	for _, verb := range []string{"INSERT", "UPDATE", "DELETE"} {
		if Near(t.word(0), verb) {
			found := state(misspeltKeyword, t.one(0), "%s is not a keyword of SQL. Did you mean %s?", t.show(0), verb)
			found.Fix, found.Fixed = verb, textedit.Apply(text, []textedit.Edit{textedit.Replace(found.Span, verb)})
			return *found, true
		}
	}
	return *state(notChange, t.one(0), "A statement that changes data begins with INSERT, UPDATE or DELETE, and not with %s.", t.show(0)), true
}

// updateFrame explains the slips around SET.
func (q *diagnoser) updateFrame() *Diagnosis {
	verb, i := q.verb(), q.at
	set := q.find(verb, "SET")
	switch {
	case !isSyntax(q.err):
	case q.is(verb, "UPDATE") && !q.has(set) && q.isTable(verb+1):
		if last := i - 1; q.has(i) && Near(q.word(last), "SET") {
			return q.offer(state(misspeltKeyword, q.one(last), "%s is not a keyword of SQL. Did you mean SET?", q.show(last)), q.cased("SET"))
		}
		if column := verb + 2; q.isColumn(column) && q.is(column+1, "=") {
			return q.offer(state(missingKeyword, q.one(column), "The assignments of an UPDATE begin with SET."), q.cased("SET")+" "+q.written(column))
		}
	case q.is(verb, "UPDATE") && q.is(i, "WHERE", "FROM") && i < set && q.has(set):
		return state(clauseOrder, q.one(i), "SET comes right after the table, and %s after the assignments.", q.word(i))
	case i > set+1 && q.has(i) && q.isColumn(i-1) && q.is(i-2, "SET", ",") && q.opener[i] < 0 && i <= q.find(set, "FROM", "WHERE") && !q.is(i, "=="):
		return state(invalidChange, q.span(i-1, i), "An assignment is a column, then =, then its whole new value. That value may use the column's old one.")
	case q.is(i, "JOIN", "INNER", "LEFT") && i > set && q.find(set, "FROM") > i && q.dialect.UpdateFrom:
		return state(invalidChange, q.one(i), "To use other tables, an UPDATE lists them in FROM, and joins them to its own in WHERE.")
	case q.is(i, "GROUP", "HAVING") && !q.is(verb, "INSERT", "REPLACE") && q.opener[i] < 0:
		return state(invalidChange, q.one(i), "%s works on single rows, and takes no %s. Form the groups in a subquery.", q.word(verb), q.show(i))
	}
	return nil
}

// insertFrame explains the slips around VALUES.
func (q *diagnoser) insertFrame() *Diagnosis {
	verb, i := q.verb(), q.at
	values, open := q.find(verb, "VALUES"), q.opener[i]
	inList := open >= 0 && q.opener[open] < 0 && q.isTable(open-1) && q.is(open-2, "INTO")
	switch {
	case !isSyntax(q.err) || !q.is(verb, "INSERT", "REPLACE"):
	case i == verb && q.is(verb, "REPLACE"), q.is(i, "DUPLICATE", "IGNORE", "OR") && (i == verb+1 || q.is(i-1, "ON")) && q.dialect.OnConflict:
		return state(otherDialect, q.one(i), "%s deals with a key that is taken by INSERT … ON CONFLICT.", q.dialect.Server)
	case q.is(i, "CONFLICT") && q.dialect.OnDuplicateKey, q.is(i, "ON") && q.is(i+1, "CONFLICT") && q.dialect.OnDuplicateKey:
		return state(otherDialect, q.one(i), "%s deals with a key that is taken by ON DUPLICATE KEY UPDATE or INSERT IGNORE.", q.dialect.Server)
	case q.is(i, "UPDATE", "NOTHING") && q.is(i-1, ")", "CONFLICT"):
		return q.offer(state(missingKeyword, q.one(i), "After ON CONFLICT, the action begins with DO."), q.cased("DO")+" "+q.written(i))
	case inList && !q.has(values) && !q.has(q.find(verb, "SELECT")):
		return q.offer(state(missingKeyword, q.one(open), "Right after the table, parentheses list columns. A row of values needs VALUES before it."), q.cased("VALUES")+" (")
	case inList && q.isKind(i, query.TokenString) && q.isColumn(i):
		return state(wrongQuotes, q.one(i), "These quotes make %s a piece of text, but the name of a column is needed here.", q.show(i))
	case !q.has(values) && q.has(i) && Near(q.word(i), "VALUES"):
		return q.offer(state(misspeltKeyword, q.one(i), "%s is not a keyword here. Did you mean VALUES?", q.show(i)), q.cased("VALUES"))
	case i == values+1 && q.beginsValue(i) && !q.is(i, "("):
		return state(missingParens, q.span(i, len(q.list)-1), "Each row of VALUES needs parentheses around it.")
	case i > values && q.is(i, "(") && q.is(i-1, ")") && open < 0:
		return q.offer(state(missingComma, q.one(i-1), "The rows of VALUES take commas between them."), "),")
	case q.is(i, "SET") && open < 0 && q.isTable(i-1):
		return state(otherDialect, q.one(i), "In %s, an INSERT lists its columns after the table, and their values after VALUES.", q.dialect.Server)
	}
	return nil
}

// changeNames explains the faults of names and aggregates that a query's words would not fit.
func (q *diagnoser) changeNames() *Diagnosis {
	verb, i, err := q.verb(), q.at, q.err
	if slices.ContainsFunc(q.opener[:i+1], func(open int) bool { return q.is(open+1, "SELECT") && q.closers[open] > i }) || q.find(verb, "SELECT") < i && q.find(verb, "CONFLICT") > i {
		return nil // it lies in a query
	}
	elsewhere := err.Code == query.CodeUnknownColumn && err.Qualifier == "" && q.isColumn(i) && q.is(i+1, "=", "<", ">", "<=", ">=", "<>", "IN", "LIKE", "IS", ")", "")
	switch {
	case err.Code == query.CodeAmbiguousColumn && len(err.Candidates) == 2 && err.Candidates[1].Span.Empty():
		return state(ambiguousColumn, err.Span, "This could be %s of the stored row or of the new one. Write %s.%[1]s for the first, or %[3]s.%[1]s for the second.",
			brief(err.Name), brief(err.Candidates[0].Name), brief(err.Candidates[1].Name))
	case err.Code == query.CodeAggregatePlace:
		return state(misplacedAggregate, err.Span, "%s works on one row at a time, so it cannot use an aggregate here. Work the value out in a subquery.", q.word(verb))
	case err.Code == query.CodeDuplicateName && q.is(verb, "UPDATE", "DELETE") && !q.dialect.JoinedChanges && q.is(i-1, "FROM", "USING") && i > verb+2:
		return state(duplicateName, err.Span, "The table that is changed is already part of the statement. List only other tables here, or give a second copy an alias.")
	case elsewhere && q.is(verb, "INSERT", "REPLACE") && i > q.find(verb, "VALUES"):
		return state(outOfReach, err.Span, "VALUES reads no table, so %s means nothing here. To use stored values, write a subquery or INSERT … SELECT.", q.show(i))
	case elsewhere && q.is(i-1, "SET", ",") && q.is(i+1, "=") && q.opener[i] < 0:
		return state(wrongTable, err.Span, "SET assigns only to the table that is changed, and %s is a column of %s.", q.show(i), series(q.owners(q.folded(i)), "and"))
	case !q.is(verb, "INSERT", "REPLACE") && (elsewhere || err.Code == query.CodeUnknownQualifier && q.isTable(i) && err.Candidates == nil && err.OutOfReach == nil):
		return state(tableNotInFrom, err.Span, "%s belongs to a table that this statement does not read. Bring that table in with a subquery or a join.", q.quote(cmp.Or(err.Whole, err.Span)))
	}
	return nil
}
