package diagnose

// statementStart is the first token of the statement that holds token i.
func (q *diagnoser) statementStart(i int) int {
	for i > 0 && !q.is(i-1, ";") {
		i--
	}
	return i
}

// brokenStep explains a step of an answer, such as CREATE VIEW, that lacks its AS or runs into the next statement.
func (q *diagnoser) brokenStep() *Diagnosis {
	i, first := q.at, q.statementStart(q.at)
	if q.is(i, "USE") {
		i += 2
	}
	for q.is(first, "SET") && q.has(i) && !q.is(i, "SELECT", "WITH", "CREATE", "DROP") {
		i++
	}
	if i == first || !q.is(first, "CREATE", "DROP", "USE", "SET") || !q.is(i, "SELECT", "WITH", "CREATE", "DROP") || q.opener[i] >= 0 {
		return nil
	}
	named := q.before(i - 1) // the view's name, before any list of columns
	if q.is(first, "CREATE") && (q.is(i-2, "VIEW") || q.is(i-1, ")") && q.is(named-1, "VIEW")) {
		return q.guess(state(missingKeyword, q.after(i-1), "AS is missing: it goes between a view's name and its query."), q.cased(" AS"))
	}
	return q.guess(state(missingSemicolon, q.after(i-1), "A semicolon is missing: it must end this step before %s begins the next.", q.show(i)), ";")
}

// withRollup explains MySQL's way to ask for totals, where the server lacks it.
func (q *diagnoser) withRollup() *Diagnosis {
	group := q.clause(q.at)
	if q.dialect.WithRollup || !q.is(q.at, "WITH") || !q.is(q.at+1, "ROLLUP") || !q.is(group, "GROUP") || group+2 >= q.at {
		return nil
	}
	if !q.dialect.GroupingSets {
		return q.foreign(q.span(q.at, q.at+1), "WITH ROLLUP", "add each total by a query of its own, with UNION ALL")
	}
	d := q.foreign(q.span(group+2, q.at+1), "WITH ROLLUP", "ROLLUP goes before the keys, in parentheses")
	return q.offer(d, q.cased("ROLLUP (")+q.span(group+2, q.at-1).Of(q.text)+")")
}
