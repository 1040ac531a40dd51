package diagnose

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// INSERT, UPDATE and DELETE.
var (
	notChange      = define("not-a-change", "A query where data must change", "SELECT name FROM employee")
	assignmentList = define("assignment-list", "Assignments without a comma", "UPDATE employee SET salary = 1 AND job = 'Cook'")
	qualifiedSet   = define("qualified-assignment", "A table's name in SET", "UPDATE employee e SET e.salary = 1")
	valueCount     = define("value-count", "More values than columns, or fewer", "INSERT INTO department (id, name) VALUES (1)")
	valueType      = define("value-type", "A value that its column cannot hold", "INSERT INTO department (id, name) VALUES (DATE '2024-01-31', 'Legal')")
	invalidChange  = define("invalid-change", "A faulty INSERT, UPDATE or DELETE", "DELETE * FROM employee")
)

// NotAQuery explains the verb of a change, where a query is wanted.
func NotAQuery(text string, verb query.Span) Diagnosis {
	return *state(notQuery, verb, "%s changes data, but this question wants a query that only reads. Answer with a plain SELECT.", strings.ToUpper(verb.Of(text)))
}

// NotAChange explains the first word of a query, where a change is wanted.
func NotAChange(first query.Span) Diagnosis {
	return *state(notChange, first, "This query only reads, but the question wants the data changed. Answer with an INSERT, UPDATE or DELETE.")
}

// changeRules come before all others if the text is a change.
var changeRules = []rule{
	(*diagnoser).oddCharacter, (*diagnoser).andInSet, (*diagnoser).changeNames, (*diagnoser).changeFault, (*diagnoser).changeSyntax,
	(*diagnoser).updateFrame, (*diagnoser).insertFrame,
}

// verb is the token of a change's verb, or -1.
func (q *diagnoser) verb() int {
	if span, ok := query.FindVerb(q.text, q.dialect); ok {
		return q.index(span.Start)
	}
	return -1
}

// find is the first of the words from token i on, outside parentheses, or len(list).
func (q *diagnoser) find(i int, words ...string) int {
	for q.has(i) && !q.is(i, words...) {
		i = q.next(i)
	}
	return min(i, len(q.list))
}

// andInSet explains SET a = 1 AND b = 2, with the commas left out, and with SET repeated.
func (q *diagnoser) andInSet() *Diagnosis {
	set := q.find(q.verb(), "SET")
	end := q.find(set, "FROM", "WHERE", "RETURNING")
	if q.at <= set || q.at >= end {
		return nil
	}
	var commas []textedit.Edit
	message := ""
	for i := set + 1; i < end; i = q.next(i) {
		switch assigns := q.isColumn(i+1) && q.is(i+2, "="); {
		case assigns && q.is(i, "AND") && !q.inCase(i):
			message = "AND joins conditions. The assignments of SET take commas between them."
		case assigns && q.is(i, "SET") && !q.is(i-1, ","):
			message = "SET is written once. Its assignments follow one another, with commas between them."
		case assigns && isSyntax(q.err) && q.endsValue(i) && q.at == i+1:
			message = "A comma seems to be missing between two assignments."
			commas = append(commas, textedit.Replace(q.one(i), q.written(i)+","))
			continue
		default:
			continue
		}
		commas = append(commas, textedit.Replace(textedit.Between(q.after(i-1).End, q.one(i).End), ","))
	}
	if commas == nil {
		return nil
	}
	span := textedit.Between(commas[0].Span.Start, commas[len(commas)-1].Span.End)
	return q.guess(state(assignmentList, span, "%s", message), textedit.ApplyWithin(q.text, span, commas))
}

// changeFault explains what the binder finds only in a change.
func (q *diagnoser) changeFault() *Diagnosis {
	switch q.err.Code {
	case query.CodeQualifiedAssignment:
		return q.offer(state(qualifiedSet, q.err.Span, "Before the = of SET stands the bare name of a column. It always belongs to the table that is changed."), q.err.Whole.Of(q.text))
	case query.CodeValueCount:
		return q.restate(valueCount)
	case query.CodeValueType:
		if written := q.err.Span.Of(q.text); bareDate.MatchString(written) {
			return q.offer(state(unquotedValue, q.err.Span, "Without quotes, %s is a subtraction. A date goes in single quotes.", written), "'"+written+"'")
		}
		return q.byPosition(q.restate(valueType))
	case query.CodeBadLiteral:
		if d := q.literal(); d != nil && d.Fixed == "" {
			return q.byPosition(d)
		}
	case query.CodeChange:
		return q.restate(invalidChange)
	case query.CodeChangedTable:
		d := q.restate(invalidChange)
		d.Message += " Join the table instead, or put the subquery into the FROM of another."
		return d
	case query.CodeUnknownColumn:
		if i := q.at; q.inValues() && q.isName(i) && q.err.Qualifier == "" && q.is(i-1, "(", ",") && q.is(i+1, ",", ")") {
			value := q.dialect.QuoteString(strings.Trim(q.written(i), "\"`"))
			if strings.ContainsAny(q.written(i), "\"`") {
				return q.offer(state(wrongQuotes, q.one(i), "These quotes make %s a name, and VALUES has no columns to read. Text goes in single quotes.", q.show(i)), value)
			}
			return q.offer(state(unquotedValue, q.one(i), "Without quotes %s is a name, and VALUES has no columns to read. Text goes in single quotes.", q.show(i)), value)
		}
	default:
	}
	return nil
}

// inValues reports whether the error stands right in a row of VALUES.
func (q *diagnoser) inValues() bool {
	values, open := q.find(q.verb(), "VALUES"), q.opener[q.at]
	return open > values && q.opener[open] < 0 && q.is(open-1, "VALUES", ",")
}

// byPosition adds the likeliest reason why a value does not suit its column.
func (q *diagnoser) byPosition(d *Diagnosis) *Diagnosis {
	if q.inValues() {
		d.Message += " Values go to the columns by position: check their order against the list of columns, or without one the table's."
	}
	return d
}

// changeSyntax explains the slips in the frame of a change.
func (q *diagnoser) changeSyntax() *Diagnosis {
	verb, i := q.verb(), q.at
	from := q.find(verb, "FROM")
	switch {
	case !isSyntax(q.err):
	case q.is(verb, "DELETE") && q.is(verb+1, "*") && from == verb+2:
		return q.offer(state(invalidChange, q.span(verb, verb+1), "DELETE removes whole rows, so it takes no * and no columns."), q.written(verb))
	case q.is(verb, "DELETE") && i <= from && from > verb+1 && q.has(from) && q.isColumn(verb+1):
		return state(invalidChange, q.span(verb+1, from-1), "DELETE removes whole rows, so it takes no columns. To empty a column, use UPDATE.")
	case q.is(verb, "DELETE") && i <= verb+2 && q.isTable(verb+1) && !q.has(from):
		return q.offer(state(missingKeyword, q.one(verb), "DELETE needs FROM before its table."), q.written(verb)+" "+q.cased("FROM"))
	case q.is(verb, "DELETE") && q.is(i, "CASCADE"):
		return q.offer(state(invalidChange, textedit.Between(q.after(i-1).End, q.one(i).End), "DELETE takes no CASCADE. The foreign keys of the schema say what becomes of rows that refer to a deleted one."), "")
	case q.is(verb, "INSERT") && i == verb+1 && q.isTable(i):
		return q.offer(state(missingKeyword, q.one(verb), "INSERT needs INTO before its table."), q.written(verb)+" "+q.cased("INTO"))
	case q.is(verb, "UPDATE") && q.is(verb+1, "TABLE", "FROM", "INTO") && i == verb+1, q.is(i, "TABLE") && q.is(i-1, "INTO", "FROM"):
		return q.offer(state(strayWord, q.span(i-1, i), "The name of the table follows %s at once.", q.word(i-1)), q.written(i-1))
	case q.is(i, "VALUES") && q.is(i-1, ","):
		return q.offer(state(invalidChange, q.span(i-1, i), "VALUES is written once. Its rows follow one another, with commas between them."), ",")
	case q.is(i, "SELECT") && q.is(i-1, "VALUES"):
		return q.offer(state(invalidChange, q.span(i-1, i), "The rows of an INSERT come either from VALUES or from a SELECT."), q.written(i))
	case q.is(i, "WHERE") && q.is(verb, "INSERT") && q.find(verb, "VALUES") < i:
		return state(invalidChange, q.one(i), "INSERT … VALUES adds new rows, so there are none for WHERE to choose. To alter rows that exist, use UPDATE.")
	case q.is(i, "JOIN", "INNER", "LEFT", ",") && !q.is(verb, "INSERT") && !q.dialect.JoinedChanges && i < q.find(verb, "SET", "WHERE", "USING"):
		way := "list them in FROM after the assignments, and join them in WHERE"
		if q.is(verb, "DELETE") && q.dialect.DeleteUsing {
			way = "list them after USING, and join them in WHERE"
		} else if q.is(verb, "DELETE") {
			way = "read them in a subquery"
		}
		return state(otherDialect, q.one(i), "%s joins no tables here, as MySQL does. To use other tables, %s.", q.dialect.Server, way)
	case q.is(i, "FROM") && q.is(verb, "UPDATE") && q.dialect.JoinedChanges && q.opener[i] < 0:
		return state(otherDialect, q.one(i), "In %s an UPDATE has no FROM. Join the other tables before SET.", q.dialect.Server)
	case q.is(i, "LIMIT", "ORDER") && !q.is(verb, "INSERT") && q.opener[i] < 0 && !q.dialect.JoinedChanges:
		return state(otherDialect, q.one(i), "In %s, %s takes no %s. Choose the rows with a subquery in WHERE.", q.dialect.Server, q.word(verb), q.show(i))
	}
	return nil
}
