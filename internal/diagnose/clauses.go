package diagnose

import (
	"slices"

	"qrhint/internal/query"
)

func (q *diagnoser) empty() *Diagnosis {
	return state(noQuery, q.err.Span, "There is no query yet. A query begins with SELECT.")
}

func (q *diagnoser) otherStatement() *Diagnosis {
	if d := q.brokenStep(); d != nil {
		return d
	}
	return state(notQuery, q.err.Span, "%s is not part of a query that only reads, so this is not run. Answer with a plain SELECT.", brief(q.word(q.at)))
}

func (q *diagnoser) afterSemicolon() *Diagnosis {
	i := q.at
	if q.is(i, "SELECT", "WITH") {
		return state(severalQueries, q.err.Span, "A second query begins here. The answer must be a single query.")
	}
	if q.is(i-1, ";") && q.isKind(i, query.TokenKeyword) {
		if d := q.guess(state(earlySemicolon, q.one(i-1), "This semicolon ends the query, so %s is cut off from it.", q.show(i)), q.spaced(q.after(i-1), "")[1:]); d != nil {
			return d
		}
	}
	return state(severalQueries, q.err.Span, "The semicolon before this ends the query, and nothing may follow it.")
}

func (q *diagnoser) emptySelect() *Diagnosis {
	return state(incomplete, q.err.Span, "SELECT needs the columns to show after it, or * for all of them.")
}

func (q *diagnoser) starWithoutFrom() *Diagnosis {
	return state(missingFrom, q.err.Span, "* means every column of the tables in FROM, but this SELECT has no FROM.")
}

func (q *diagnoser) badStart() *Diagnosis {
	if q.at > 0 || !q.has(0) {
		return nil
	}
	if i := q.next(q.clauseEnd(0)); q.is(0, "FROM") && q.is(i, "SELECT") {
		return q.swap(0, i)
	}
	if q.isName(0) && q.is(1, "AS") && q.is(2, "(") {
		return q.offer(state(missingKeyword, q.one(0), "WITH is missing: it goes before the first named subquery."), q.cased("WITH ")+q.written(0))
	}
	if q.isKind(0, query.TokenKeyword) {
		return state(noSelect, q.one(0), "A query cannot begin with %s. Write the whole of it, starting with SELECT … FROM ….", q.show(0))
	}
	return state(noSelect, q.one(0), "A query begins with SELECT, as in SELECT … FROM …, and not with %s.", q.show(0))
}

// needs says what must follow a word.
var needs = map[string]string{
	"SELECT": "the columns to show", "DISTINCT": "the columns to show", "FROM": "a table", "JOIN": "a table",
	"WHERE": "a condition", "HAVING": "a condition", "ON": "a condition", "AND": "a condition", "OR": "a condition",
	"NOT": "a condition", "WHEN": "a condition", "BY": "a column", "LIMIT": "a number", "OFFSET": "a number", "AS": "a name",
	"THEN": "a value", "ELSE": "a value", "LIKE": "a pattern", "BETWEEN": "two values with AND between them",
	"IN": "a list or a subquery in parentheses", "EXISTS": "a subquery in parentheses", "IS": "NULL or NOT NULL",
	"UNION": "a second query", "INTERSECT": "a second query", "EXCEPT": "a second query", ".": "a column's name",
	"(": "something inside", "WITH": "a name, AS and a query in parentheses",
	"OVER": "a window in parentheses", "USING": "columns in parentheses",
	"NATURAL": "JOIN", "INNER": "JOIN", "LEFT": "JOIN", "RIGHT": "JOIN", "OUTER": "JOIN", "CROSS": "JOIN",
}

func (q *diagnoser) unfinished() *Diagnosis {
	i := q.at
	if q.is(i-1, "FROM") && q.is(i-2, "SELECT") {
		return state(incomplete, q.span(i-2, i-1), "SELECT needs the columns to show after it, and FROM needs a table.")
	}
	if q.is(i-1, "AND", "OR", "WHERE", "HAVING", "ON") && (q.isComparison(i) || q.is(i, "IN", "LIKE", "BETWEEN", "IS")) {
		return state(halfCondition, q.span(i-1, i), "%s has nothing on its left. Each condition must name the column or value that it tests.", q.show(i))
	}
	if q.is(i-1, "NATURAL") && q.isName(i) && q.is(i+1, "JOIN") {
		return q.offer(state(clauseOrder, q.span(i-1, i), "NATURAL JOIN belongs together, between the two tables."), q.written(i)+" "+q.written(i-1))
	}
	need := needs[q.word(i-1)]
	if q.isComparison(i-1) || q.is(i-1, "+", "-", "/", "*", "||") && q.endsValue(i-2) {
		need = "a value"
	}
	if q.is(i-1, "AND") && q.is(i-3, "BETWEEN") {
		need = "a value"
	}
	if q.is(i-1, "NOT") && q.is(i-2, "IS") {
		need = "NULL"
	}
	if need == "" || !q.endsClause(i) && !q.isComparison(i) && !q.is(i, "AND", "OR", "||", "THEN", "END", "AS", "ASC", "DESC", ",") {
		return q.unfinishedConstruct()
	}
	span := q.one(i - 1)
	switch {
	case q.is(i-1, "BY"):
		span = q.span(i-2, i-1)
	case q.is(i-1, "("):
		return state(incomplete, span, "This parenthesis needs something inside it.")
	case q.is(i-1, "AND", "OR") && q.is(i, "WHERE") && q.is(q.clause(i), "WHERE"):
		return q.offer(state(repeatedClause, q.span(i-1, i), "WHERE is written only once. Further conditions follow after AND or OR alone."), q.written(i-1))
	}
	if !q.has(i) {
		return state(incomplete, span, "%s needs %s after it.", q.show(i-1), need)
	}
	return state(incomplete, span, "%s needs %s after it, before %s.", q.show(i-1), need, q.show(i))
}

// danglingDot finds the t. of SELECT t. FROM, where the parser takes FROM for the column.
func (q *diagnoser) danglingDot() *Diagnosis {
	for i := range min(q.at+1, len(q.list)) {
		if q.is(i, ".") && !q.touching(i) && clauseRanks[q.word(i+1)] > 0 {
			return state(incomplete, q.span(i-1, i), "This dot needs the name of a column after it.")
		}
	}
	return nil
}

func (q *diagnoser) unfinishedConstruct() *Diagnosis {
	i := q.at
	switch {
	case q.is(i, ".") && !q.isName(i-1):
		return state(incomplete, q.one(i), "This dot needs the name of a table before it.")
	case q.is(i-1, "UNION", "INTERSECT", "EXCEPT") || q.is(i-2, "UNION", "INTERSECT", "EXCEPT") && q.is(i-1, "ALL"):
		return state(noSelect, q.span(i-1, i), "Each side of UNION, INTERSECT or EXCEPT is a whole query, and begins with SELECT.")
	case q.is(i-1, "(") && q.is(i-2, "AS", "EXISTS") && q.has(i):
		return state(noSelect, q.span(i-1, i), "These parentheses must hold a whole query, which begins with SELECT.")
	case q.is(i, "FROM") && q.opener[i] > q.clause(i) && !q.is(q.opener[i]-1, "EXTRACT") && q.isBalanced() && q.try(q.after(q.opener[i]), "SELECT ") > stuck:
		return state(noSelect, q.one(q.opener[i]), "SELECT seems to be missing after this parenthesis: a subquery is a whole query.")
	case q.is(q.valueStart(i-1)-1, "BETWEEN") && (q.endsClause(i) || q.is(i, "OR", ",", "TO")):
		return state(incomplete, q.span(q.valueStart(i-1)-1, i-1), "BETWEEN needs two values with AND between them.")
	case !q.has(i) && q.is(0, "WITH") && q.is(i-1, ")") && q.clause(i) < 0 && q.opener[i] < 0:
		return state(incomplete, q.after(i), "WITH only names subqueries. The main SELECT must follow them.")
	case !q.has(i) && q.inCase(i):
		return state(incomplete, q.after(i), "The CASE is not finished. Its form is CASE WHEN condition THEN value ELSE value END.")
	case !q.has(i) && q.is(0, "WITH") && q.clause(i) < 0:
		return state(incomplete, q.span(0, i), "WITH needs %s after it.", needs["WITH"])
	case q.is(i-1, "LEFT", "RIGHT", "INNER", "OUTER", "NATURAL", "CROSS") && q.is(q.clause(i), "FROM", "JOIN", "ON") && !q.isTable(i):
		return state(missingKeyword, q.span(i-1, i), "%s needs JOIN after it.", q.word(i-1))
	}
	return nil
}

// order explains a clause that comes too late, or for a second time.
func (q *diagnoser) order() *Diagnosis {
	i := q.at
	keyword := i
	for q.is(keyword, "NATURAL", "INNER", "LEFT", "RIGHT", "FULL", "OUTER", "CROSS") {
		keyword++
	}
	earlier := q.clausesBefore(i)
	if q.isSetOperator(i) && earlier != nil && q.is(earlier[0], "ORDER", "LIMIT") {
		return state(clauseOrder, q.span(earlier[0], i-1), "%s goes once, after the last query of %s. To apply it to one side only, put that side in parentheses.", q.show(earlier[0]), q.word(i))
	}
	rank := q.rank(keyword)
	if rank == 0 || q.is(keyword, "ON", "SELECT") {
		return nil
	}
	if n := slices.IndexFunc(earlier, func(j int) bool { return q.word(j) == q.word(keyword) }); n >= 0 && !q.is(keyword, "JOIN") {
		advice := "List everything in one, with commas."
		if q.is(i, "WHERE", "HAVING") {
			advice = "Join the conditions with AND or OR."
		}
		return state(repeatedClause, q.keywordSpan(i), "This SELECT already has its %s, and may have only one. %s", q.show(i), advice)
	}
	first := -1
	for _, j := range earlier {
		if q.rank(j) > rank {
			first = j
		}
	}
	if first < 0 {
		return nil
	}
	return q.swap(first, i)
}

func (q *diagnoser) keywordSpan(i int) query.Span {
	if q.is(i+1, "BY") {
		return q.span(i, i+1)
	}
	return q.one(i)
}

// swap moves the clause that begins at late before the one that begins at early.
func (q *diagnoser) swap(early, late int) *Diagnosis {
	name, last := q.show(late), q.clauseEnd(late)
	if q.rank(late) == 0 {
		name = "JOIN"
	}
	message := name + " must come before " + q.show(early) + ". The order is SELECT, FROM with its joins, WHERE, GROUP BY, HAVING, ORDER BY, LIMIT."
	head, gap, tail := q.span(early, late-1).Of(q.text), q.text[q.one(late-1).End:q.one(late).Start], q.span(late, last).Of(q.text)
	if gap == "" {
		gap = " "
	}
	if d := q.guess(state(clauseOrder, q.span(early, last), "%s", message), tail+gap+head); d != nil {
		return d
	}
	return state(clauseOrder, q.keywordSpan(late), "%s", message)
}

// secondSelect explains a SELECT that stands where no query may begin.
func (q *diagnoser) secondSelect() *Diagnosis {
	i := q.at
	switch {
	case !q.is(i, "SELECT"):
		return nil
	case q.is(i-1, "(") && q.is(i-2, "MAX", "MIN", "SUM", "AVG", "COUNT"):
		return state(wrongArguments, q.span(i-2, i), "%s works on a column, not on a whole query. Put the query in FROM, or use %[1]s inside it.", q.word(i-2))
	case q.is(i-1, "(") && q.isColumn(i-2) && q.is(q.clause(i-1), "SELECT") && !q.is(q.clauseAfter(i-1), "FROM"):
		return q.guess(state(missingKeyword, q.one(i-1), "FROM seems to be missing before this subquery."), q.cased(" FROM ("))
	case q.endsValue(i-1) || q.is(i-1, "ASC", "DESC"):
		return state(severalQueries, q.one(i), "A second query begins here, with nothing to connect it to the first. The answer must be a single query.")
	}
	d := state(missingParens, q.one(i), "A query inside another query needs parentheses of its own around it.")
	last := i
	for q.has(q.next(last)) && !q.is(q.next(last), ")", ";") {
		last = q.next(last)
	}
	// Only a subquery with no conditions after it has a clear end.
	if inner := q.span(i, q.next(last)-1); q.isBalanced() && !slices.ContainsFunc(q.words[i:last], mayBeOuter) {
		if whole := q.guess(state(missingParens, inner, "%s", d.Message), "("+inner.Of(q.text)+")"); whole != nil {
			return whole
		}
	}
	return d
}

func mayBeOuter(word string) bool {
	return slices.Contains([]string{"AND", "OR", "GROUP", "HAVING", "ORDER", "LIMIT"}, word)
}

// joinsBare reports whether the JOIN at i is of a kind that takes no condition.
func (q *diagnoser) joinsBare(i int) bool {
	for q.is(i-1, "INNER", "LEFT", "RIGHT", "FULL", "OUTER") {
		i--
	}
	return q.is(i-1, "NATURAL", "CROSS")
}

func (q *diagnoser) strayOn() *Diagnosis {
	i := q.at
	switch clause := q.clause(i); {
	case !q.is(i, "ON", "USING"):
		return nil
	case q.is(clause, "JOIN") && q.joinsBare(clause):
		return state(misplacedOn, q.one(i), "A NATURAL or CROSS JOIN takes no %s. To give your own condition, use a plain JOIN.", q.word(i))
	case q.is(clause, "ON") && q.is(i, "ON"):
		return state(misplacedOn, q.one(i), "Each JOIN takes one ON, and this one has no JOIN of its own. Further conditions follow after AND.")
	}
	return state(misplacedOn, q.one(i), "%s belongs right after JOIN and its table. For tables listed with commas, the condition goes in WHERE.", q.word(i))
}

func (q *diagnoser) omittedOn() *Diagnosis {
	i := q.at
	if clause := q.clause(i); q.is(clause, "JOIN") && q.isComparison(i) && q.valueStart(i-1) == clause+1 {
		return state(joinWithoutOn, q.span(clause, i), "JOIN needs a table first, and then ON before the condition.")
	}
	if !q.endsClause(i) && !q.is(i, ",") {
		return nil
	}
	// Each ON closes the nearest open JOIN before it.
	var open []int
	ons := 0
	for j := i - 1; j >= 0 && !q.is(j, "(", "FROM"); j = q.before(j) {
		switch {
		case q.is(j, "ON", "USING"):
			ons++
		case !q.is(j, "JOIN") || q.joinsBare(j):
		case ons > 0:
			ons--
		case !q.dialect.JoinWithoutOn || q.is(j-1, "LEFT", "RIGHT", "OUTER"):
			open = append(open, j)
		}
	}
	if open == nil {
		return nil
	}
	join := open[len(open)-1]
	return state(joinWithoutOn, q.span(join, q.next(join+1)-1), "This JOIN has no ON. After the table and its alias, ON gives the condition that says which rows belong together.")
}
