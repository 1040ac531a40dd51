package diagnose

import (
	"strings"

	"qrhint/internal/query"
)

// operators maps the spellings of other languages, and slips, to SQL's.
var operators = map[string]string{
	"==": "=", "===": "=", "!==": "<>", "=!": "<>", "><": "<>", "=/=": "<>", "/=": "<>", "~=": "<>", "NOT=": "<>", "=<": "<=", "=>": ">=", ":=": "=",
	">=": ">=", "<=": "<=", "<>": "<>", "!=": "!=", "&&": "AND", "&": "AND", "||": "OR", "|": "OR", "!": "NOT",
	"EQUALS": "=", "EQUAL": "=",
}

// respellOperator tries the tokens from first to last as one operator.
func (q *diagnoser) respellOperator(first, last int) *Diagnosis {
	written := q.word(first)
	if last > first {
		written += q.word(last)
	}
	span, right := q.span(first, last), operators[written]
	switch {
	case right == "" || q.word(first) == "" || q.word(last) == "" || right == span.Of(q.text):
		return nil
	case right == written:
		return q.offer(state(wrongOperator, span, "%s is one operator, written without a space.", right), right)
	case right == "AND" || right == "OR" || right == "NOT":
		if q.dialect.COperators {
			return nil
		}
		return q.guess(state(wrongOperator, span, "%s does not work on conditions in this SQL. Did you mean %s?", written, right), q.spaced(span, q.cased(right)))
	}
	return q.offer(state(wrongOperator, span, "SQL has no comparison %s. Did you mean %s?", q.quote(span), right), right)
}

func (q *diagnoser) operatorSpelling() *Diagnosis {
	i := q.at
	for _, run := range [...][2]int{{i - 1, i}, {i, i + 1}, {i, i}} {
		if d := q.respellOperator(run[0], run[1]); d != nil {
			return d
		}
	}
	// To the parser, a = 1 && b = 2 goes wrong only at the second comparison.
	if j := q.valueStart(i-1) - 1; q.is(j, "&&", "||", "&", "|") {
		return q.respellOperator(j, j)
	}
	if q.is(i, "CONTAINS", "CONTAIN", "INCLUDES", "HAS") && q.endsValue(i-1) {
		d := state(wrongOperator, q.span(i, i+1), "SQL has no operator %s. To look for text inside a column, use LIKE with %% around the text.", q.word(i))
		if text := q.written(i + 1); q.isKind(i+1, query.TokenString) && len(text) > 1 && !strings.ContainsAny(text, `%_\`) {
			return q.offer(d, q.cased("LIKE ")+text[:1]+"%"+text[1:len(text)-1]+"%"+text[:1])
		}
		return d
	}
	if q.is(i, "-", "+") && q.is(i-1, ")") && q.is(i+1, "(") && q.is(i+2, "SELECT") {
		return state(wrongOperator, q.one(i), "+ and - work on numbers, not on queries. Use UNION to add one query's rows to another's, and EXCEPT to take them away.")
	}
	return nil
}

// arithmeticWords maps the words that people write for arithmetic to its operators.
var arithmeticWords = map[string]string{"X": "*", "TIMES": "*", "MULTIPLIED": "*", "DIVIDED": "/", "PLUS": "+", "MINUS": "-"}

// wordForOperator explains price x stock. In SELECT, the parser takes the x for an alias and stops after it.
func (q *diagnoser) wordForOperator() *Diagnosis {
	for _, i := range [...]int{q.at - 1, q.at} {
		operator, last := arithmeticWords[q.word(i)], i
		if q.is(i+1, "BY") {
			last++
		}
		if operator == "" || q.isColumn(i) || !q.endsValue(i-1) || !q.beginsValue(last+1) || q.is(q.clause(i), "FROM", "JOIN") {
			continue
		}
		span := q.span(i, last)
		// Between values that are no numbers, the word is more likely an alias before a missing comma.
		if next := parseError(q.schema, q.replace(span, operator)); next == nil || next.Code != query.CodeTypeMismatch {
			return q.guess(state(wrongOperator, span, "SQL has no operator %s. Did you mean %s?", q.quote(span), operator), operator)
		}
	}
	return nil
}

func (q *diagnoser) unknownOperator() *Diagnosis {
	i := q.at
	for j := i; j <= q.lastOf(q.err.Span); j++ {
		if d := q.respellOperator(j, j); d != nil {
			return d
		}
	}
	if d := q.foreignSyntax(); d != nil {
		return d
	}
	if q.is(i, ">>", "<<") {
		return state(wrongOperator, q.one(i), "%s is not a comparison. Did you mean %s or %[2]s=?", q.word(i), q.word(i)[:1])
	}
	return state(wrongOperator, q.err.Span, "SQL has no operator %s for this place. The comparisons are =, <>, <, <=, > and >=.", q.quote(q.one(i)))
}

func (q *diagnoser) badIs() *Diagnosis {
	i := q.at
	if q.is(i, "NULL") && q.is(i-1, "NOT") || q.is(i, "NOT") && q.is(i+1, "NULL") || q.is(i, "NULL") && q.endsValue(i-1) {
		if q.is(i-1, "NOT") {
			i--
		}
		return q.guess(state(missingKeyword, q.one(i), "IS seems to be missing: the tests are IS NULL and IS NOT NULL."), q.cased("IS ")+q.written(i))
	}
	is := i - 1
	if q.is(i, "NOT") {
		i++
	} else if q.is(is, "NOT") {
		is--
	}
	if q.is(i, "IS") && q.is(i+1, "IN") {
		is, i = i, i+1
	}
	if !q.is(is, "IS") || !q.has(i) {
		return nil
	}
	if q.is(i, "IN", "LIKE", "BETWEEN", "EXISTS") || q.isComparison(i) {
		return q.offer(state(misusedIs, q.span(is, i), "%s takes no IS before it. IS is for IS NULL and IS NOT NULL.", q.show(i)), q.span(is+1, i).Of(q.text))
	}
	if !q.beginsValue(i) {
		return nil
	}
	operator := "="
	if is < i-1 {
		operator = "<>"
	}
	return q.offer(state(misusedIs, q.span(is, i-1), "IS and IS NOT only test for NULL, TRUE or FALSE. Other values are compared with = or <>."), operator)
}

func (q *diagnoser) bareList() *Diagnosis {
	i := q.at
	if !q.is(i-1, "IN") || !q.beginsValue(i) || q.is(i, "(") {
		return nil
	}
	if q.isName(i) {
		if q.isKind(i-2, query.TokenString) && q.isColumn(i) {
			return state(missingParens, q.span(i-1, i), "IN needs a list or a subquery in parentheses. To look for text inside a column, use LIKE with %% around the text.")
		}
		return state(missingParens, q.span(i-1, i), "IN needs a list or a subquery in parentheses, as in IN (SELECT … FROM …). A name alone will not do.")
	}
	last := i
	for q.is(last+1, ",") && q.isKind(last+2, query.TokenString, query.TokenNumber) {
		last += 2
	}
	span := q.span(i, last)
	return q.offer(state(missingParens, span, "The values after IN need parentheses around them."), "("+span.Of(q.text)+")")
}

func (q *diagnoser) commaBetweenConditions() *Diagnosis {
	i := q.at
	// After ON, a comma may begin the next table, so the parser reads on.
	if q.is(q.clause(i), "ON") && !q.is(i, ",") {
		i = q.valueStart(i-1) - 1
	}
	if !q.is(i, ",") || !q.inCondition(i) || q.inList(i) {
		return nil
	}
	if !q.has(i+1) || q.endsClause(i+1) || q.is(i+1, "AND", "OR") {
		return q.offer(state(extraComma, q.one(i), "A condition takes no comma after it."), q.spaced(q.after(i), "")[1:])
	}
	if q.isKind(i+1, query.TokenString, query.TokenNumber) && !q.isComparison(i+2) && q.is(q.valueStart(i-1)-1, "=", "<>", "!=") {
		return state(missingConnective, q.one(i), "A comparison takes one value. To test against several, use IN or NOT IN with a list in parentheses.")
	}
	return state(missingConnective, q.one(i), "A comma cannot join conditions. Use AND if both must hold, or OR if one is enough.")
}

func (q *diagnoser) chain() *Diagnosis {
	i := q.at
	middle := q.valueStart(i - 1)
	if !q.isComparison(i) || !q.isComparison(middle-1) {
		return nil
	}
	span := q.span(middle-1, i)
	fix := q.span(middle-1, i-1).Of(q.text) + q.cased(" AND ") + q.span(middle, i).Of(q.text)
	return q.offer(state(chainedComparison, span, "SQL cannot chain comparisons. Write each in full, and join them with AND."), fix)
}

// bareWords finds text of several words that has no quotes.
func (q *diagnoser) bareWords() *Diagnosis {
	first := q.at - 1
	if q.is(q.at, "%") {
		first = q.at
	}
	for q.touching(first-1) && q.isKind(first-1, query.TokenName, query.TokenNumber) || q.is(first-1, "%") {
		first--
	}
	if q.is(first, "DATE") {
		first++
	}
	if !q.expectsValue(first) || q.isColumn(first) || !q.isBare(first) && !q.is(first, "%") && !q.is(first-1, "DATE") {
		return nil
	}
	last := first
	for q.isKind(last+1, query.TokenName, query.TokenNumber) || q.is(last+1, "%") || q.is(last+1, "-") && q.touching(last) {
		last++
	}
	span := q.span(first, last)
	return q.guess(state(unquotedValue, span, "If %s is meant as text, it needs single quotes around it.", q.quote(span)), asText(span.Of(q.text)))
}

func (q *diagnoser) omittedConnective() *Diagnosis {
	i := q.at
	if !q.inCondition(i) && !q.inCase(i) || !q.endsValue(i-1) || !q.beginsValue(i) && !q.is(i, "EXISTS", "NOT", "ALL", "ANY") {
		return nil
	}
	if q.is(i, "NOT") && q.is(i+1, "(") && !q.isComparison(q.valueStart(i-1)-1) && q.try(q.one(i), "NOT IN ") > stuck {
		return state(missingKeyword, q.span(i, i+1), "IN seems to be missing after NOT.")
	}
	first := q.valueStart(i - 1)
	if q.is(first-1, "WHERE", "HAVING", "ON", "WHEN", "AND", "OR", "&&", "||", "NOT", "(") && !q.is(first, "(") && !q.is(first-3, "BETWEEN") {
		if q.try(q.after(i-1), " = ") == stuck {
			return nil
		}
		return q.noOperator(first, i)
	}
	// A lone word would pass for a condition, too.
	end := q.next(i)
	if !q.is(i, "(", "EXISTS", "NOT") && (q.endsClause(end) || q.is(end, "AND", "OR")) || q.try(q.after(i-1), " AND ") == stuck {
		return nil
	}
	return state(missingConnective, q.span(i-1, i), "AND or OR seems to be missing between these two conditions.")
}

// columnBeforeText explains city 'Oslo', which PostgreSQL reads as a value of the type city.
func (q *diagnoser) columnBeforeText() *Diagnosis {
	last := q.lastOf(q.err.Span)
	if !q.isKind(last+1, query.TokenString) || !q.isColumn(last) {
		return nil
	}
	if q.is(q.clause(last), "SELECT") && q.is(last+2, ",", "FROM") {
		return state(missingComma, q.span(q.at, last+1), "A comma seems to be missing before this text. If it is meant as an alias, leave out the single quotes.")
	}
	return q.noOperator(q.at, last+1)
}

func (q *diagnoser) noOperator(first, i int) *Diagnosis {
	return state(missingOperator, q.span(first, i), "An operator, such as = or >, seems to be missing between %s and %s.", q.quote(q.span(first, i-1)), q.show(i))
}

func (q *diagnoser) notCondition() *Diagnosis {
	if d := q.first((*diagnoser).andForComma, (*diagnoser).bareAlternative); d != nil {
		return d
	}
	if q.is(q.at, "(") && q.is(q.at+1, "SELECT") || q.is(q.at, "SELECT") {
		return state(halfCondition, q.err.Span, "This subquery gives a value, but %s needs a condition. Compare it with something, or ask whether it has rows with EXISTS.", brief(q.err.Name))
	}
	return state(halfCondition, q.err.Span, "%s is a value, but %s needs a condition: something that is true or false, such as a comparison.", q.quote(q.err.Span), brief(q.err.Name))
}

// bareAlternative explains the 2 of a = 1 OR 2.
func (q *diagnoser) bareAlternative() *Diagnosis {
	i := q.at
	operator := q.valueStart(i-2) - 1
	if !q.is(i-1, "OR", "AND") || !q.isKind(i, query.TokenNumber, query.TokenString) || !q.isComparison(operator) && !q.is(operator, "LIKE") {
		return nil
	}
	d := state(halfCondition, q.err.Span, "Each side of %s must be a whole condition, and %s alone is not one. Say again what it is compared with.", q.word(i-1), q.quote(q.err.Span))
	subject := operator - 1
	if q.is(subject, "NOT") {
		subject--
	}
	if subject = q.valueStart(subject); !q.is(subject-1, "WHERE", "HAVING", "ON", "AND", "OR", "(", "WHEN") {
		return d
	}
	return q.offer(d, q.span(subject, operator).Of(q.text)+" "+q.err.Span.Of(q.text))
}
