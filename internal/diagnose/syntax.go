package diagnose

import (
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// syntaxRules run from the most particular cause to the vaguest.
var syntaxRules = []rule{
	(*diagnoser).oddCharacter,
	(*diagnoser).unclosed,
	(*diagnoser).withRollup,
	(*diagnoser).listAfterAny,
	(*diagnoser).overlapsWithoutPeriods,
	(*diagnoser).brokenStep,
	(*diagnoser).foreignSyntax,
	(*diagnoser).danglingDot,
	(*diagnoser).doubledWord,
	(*diagnoser).splitName,
	(*diagnoser).wordForOperator,
	(*diagnoser).misspelling,
	(*diagnoser).gluedWords,
	(*diagnoser).keywordAsName,
	(*diagnoser).keywordNearName,
	(*diagnoser).andForComma,
	(*diagnoser).badStart,
	(*diagnoser).surplusComma,
	(*diagnoser).parenthesis,
	(*diagnoser).operatorSpelling,
	(*diagnoser).badIs,
	(*diagnoser).star,
	(*diagnoser).distinct,
	(*diagnoser).secondSelect,
	(*diagnoser).badLimit,
	(*diagnoser).quotedName,
	(*diagnoser).bareList,
	(*diagnoser).unfinished,
	(*diagnoser).omittedBy,
	(*diagnoser).order,
	(*diagnoser).strayOn,
	(*diagnoser).omittedDot,
	(*diagnoser).commaBetweenConditions,
	(*diagnoser).chain,
	(*diagnoser).omittedKeyword,
	(*diagnoser).omittedOn,
	(*diagnoser).bareWords,
	(*diagnoser).unpaired,
	(*diagnoser).secondAlias,
	(*diagnoser).omittedComma,
	(*diagnoser).omittedConnective,
	(*diagnoser).stray,
}

// parenthesis explains an error that stands right where a parenthesis is surplus or missing.
func (q *diagnoser) parenthesis() *Diagnosis {
	i, open := q.at, q.opener[q.at]
	if q.is(i, ")") && open < 0 {
		return q.unpaired()
	}
	if q.isBalanced() || !q.endsValue(i-1) && !q.is(i-1, "*", "ASC", "DESC") || q.has(i) && q.rank(i) == 0 && !q.is(i, "AS") {
		return nil
	}
	// Where a short call or a list ends is plain. Where a group of conditions or a subquery ends is not.
	if q.inList(i) && (q.is(open-1, "IN") || q.valueStart(i-1) == open+1 && !q.is(i-1, ")")) {
		inside := q.span(open, i-1)
		return q.guess(state(unbalancedParens, inside, "This parenthesis is never closed."), inside.Of(q.text)+")")
	}
	if q.has(i) && q.try(q.after(i-1), ")") == stuck {
		return nil
	}
	return q.unpaired()
}

// lone is the first parenthesis that closes nothing, or else the last that is never closed, or -1.
func (t *tokens) lone() int {
	for i, word := range t.words {
		if word == ")" && t.opener[i] < 0 {
			return i
		}
	}
	return t.opener[len(t.list)]
}

func (t *tokens) isBalanced() bool { return t.lone() < 0 }

func (q *diagnoser) unpaired() *Diagnosis {
	i := q.lone()
	switch {
	case i < 0 || q.isUnclosed(len(q.list)-1):
		return nil
	case q.is(i, "("):
		return state(unbalancedParens, q.one(i), "This parenthesis is never closed: the query opens more of them than it closes.")
	}
	d := state(unbalancedParens, q.one(i), "This parenthesis closes nothing: either it is one too many, or an opening one is missing before it.")
	if i == q.at && q.is(i-1, ")") && !q.has(i+1) {
		return q.offer(d, "")
	}
	return d
}

func (q *diagnoser) surplusComma() *Diagnosis {
	i := q.at
	switch {
	case q.is(i-1, ",") && q.is(i, ","):
		return q.offer(state(extraComma, q.one(i), "There are two commas in a row."), "")
	case q.is(i-1, ",") && (q.endsClause(i) || q.is(i, "AND", "OR", "INNER", "LEFT", "RIGHT", "NATURAL")):
		span := q.one(i - 1)
		fix := ""
		if q.touching(i-1) && !q.is(i, ")") {
			fix = " "
		}
		return q.offer(state(extraComma, span, "Nothing stands between this comma and %s. A comma only goes between two items of a list.", q.show(i)), fix)
	case q.is(i, ",") && (q.rank(i-1) > 0 || q.is(i-1, "(", "BY", "DISTINCT")):
		return q.offer(state(extraComma, q.one(i), "Nothing stands between %s and this comma. A comma only goes between two items of a list.", q.show(i-1)), "")
	}
	return nil
}

func (q *diagnoser) endsClause(i int) bool {
	return !q.has(i) || q.rank(i) > 0 && !q.is(i, "SELECT") || q.isSetOperator(i) || q.is(i, ")", ";")
}

func (q *diagnoser) omittedComma() *Diagnosis {
	i := q.at
	clause := q.clause(i)
	if !q.endsValue(i-1) && !q.is(i-1, "*", "ASC", "DESC") && !q.is(i, "(", ".") || q.inCondition(i) && !q.inList(i) {
		return nil
	}
	// The parser took the word after the missing comma for an alias, and stopped only later.
	if q.is(i, "(", ".") && q.endsValue(i-2) {
		i--
	}
	if !q.beginsValue(i) {
		return nil
	}
	if q.inList(i) && !q.is(q.opener[i]-1, "IN", "USING") || q.isKind(i, query.TokenNumber) && q.isName(i-1) {
		if q.try(q.after(i-1), ", ") == stuck {
			return nil
		}
		return state(missingComma, q.span(q.valueStart(i-1), i), "A comma or an operator seems to be missing before %s.", q.show(i))
	}
	first, last := i-1, i
	if q.is(clause, "SELECT") && q.isColumn(first) && q.endsValue(first-1) || q.is(clause, "FROM") && q.isTable(first) && q.isName(first-1) {
		first--
	}
	if q.is(clause, "FROM", "JOIN") && !q.isTable(i) && !q.is(i, "(") {
		if first == i-1 {
			return nil
		}
		last--
	}
	for q.is(clause, "SELECT") && q.isName(last) && q.isName(last+1) && q.isColumn(last+1) {
		last++
	}
	span, fix := q.span(first, last), q.written(first)
	for j := first + 1; j <= last; j++ {
		fix += "," + q.text[q.one(j-1).End:q.one(j).End]
	}
	if last > first+1 {
		return q.guess(state(missingComma, span, "Commas seem to be missing between these items."), fix)
	}
	return q.guess(state(missingComma, span, "A comma seems to be missing between %s and %s.", q.quote(q.span(q.valueStart(first), first)), q.show(last)), fix)
}

// andForComma explains SELECT name AND job, and the same in any other list.
func (q *diagnoser) andForComma() *Diagnosis {
	i := q.at
	if !isSyntax(q.err) {
		if i = q.lastOf(q.err.Span) + 1; !q.is(i, "AND") {
			i = q.at - 1
		}
	}
	inList := q.has(i) && (q.inList(i) && q.is(q.opener[i]-1, "IN", "USING") || q.is(q.opener[i]+1, "PARTITION") ||
		q.opener[i] < q.clause(i) && q.is(q.clause(i), "SELECT", "FROM", "GROUP", "ORDER"))
	if !q.is(i, "AND") || !inList || q.inCase(i) {
		return nil
	}
	first := i
	for first > 0 && q.rank(first-1) == 0 && !q.is(first-1, ",", "(") {
		first = q.before(first-1) + 1
	}
	var commas []textedit.Edit
	for j := first; !q.endsClause(j) && !q.is(j, ","); j = q.next(j) {
		if q.isComparison(j) || q.is(j, "OR", "IS", "IN", "LIKE", "BETWEEN") {
			return nil // a condition may be meant after all
		}
		if q.is(j, "AND") {
			commas = append(commas, textedit.Replace(textedit.Between(q.after(j-1).End, q.one(j).End), ","))
		}
	}
	if commas == nil {
		return nil
	}
	span := textedit.Between(q.one(q.index(commas[0].Span.Start)-1).Start, commas[len(commas)-1].Span.End)
	d := state(missingComma, span, "AND joins conditions. The items of a list take commas between them, even the last two.")
	return q.guess(d, textedit.ApplyWithin(q.text, span, commas))
}

func (q *diagnoser) omittedDot() *Diagnosis {
	i := q.at
	if !q.isName(i-1) || !q.isName(i) || q.is(i-2, ".") || q.is(q.clause(i), "FROM", "JOIN") || !q.isAlias(i-1) && (!q.isTable(i-1) || !q.isColumn(i)) || q.isColumn(i-1) {
		return nil
	}
	return q.guess(state(missingDot, q.span(i-1, i), "A dot seems to be missing: a table's column is written table.column."), q.written(i-1)+"."+q.written(i))
}

func (q *diagnoser) star() *Diagnosis {
	i := q.at
	switch {
	case q.is(i, "*") && (q.is(i-1, "DISTINCT") && q.is(i-2, "(") || q.is(i-1, "(") && q.is(i-2, "DISTINCT") && q.is(i-3, "(")):
		return state(misplacedStar, q.one(i), "DISTINCT inside an aggregate needs a column, not *. Name the column whose different values you want.")
	case q.is(i, "*") && q.is(i-1, "BY"):
		return state(misplacedStar, q.one(i), "%s cannot take *. List the columns by name.", q.show(i-1))
	case q.is(i, "*") && q.is(i-1, "(") && q.isName(i-2) && !q.is(i-2, "COUNT"):
		return state(misplacedStar, q.one(i), "%s needs a column, not *. Only COUNT(*) works on whole rows.", q.word(i-2))
	case q.is(i, "*") && q.is(i-1, "(") && q.is(i+1, ")"):
		return state(misplacedStar, q.span(i-1, i+1), "(*) means nothing by itself. To count rows write COUNT(*), and for all columns write * alone.")
	case q.is(i-1, "*") && q.is(i, "FROM") && q.is(i-2, "COUNT"):
		return q.offer(state(missingParens, q.span(i-2, i-1), "COUNT needs parentheses around its star."), q.written(i-2)+"(*)")
	case q.is(i-1, "*") && q.is(i, "FROM") && q.endsValue(i-2):
		return state(misplacedStar, q.one(i-1), "After %s, this * means multiplication, and nothing follows it. For all columns, * stands by itself in the list.", q.show(i-2))
	}
	return nil
}

func (q *diagnoser) badLimit() *Diagnosis {
	if clause := q.clause(q.at); q.is(clause, "LIMIT") && q.rank(q.at) == 0 && !q.isSetOperator(q.at) && q.has(clause+1) && !q.is(q.at, "ASC", "DESC") {
		return state(invalidLimit, q.span(clause, q.clauseEnd(clause)), "LIMIT takes a whole number of rows, as in LIMIT 10.")
	}
	return nil
}

func (q *diagnoser) quotedName() *Diagnosis {
	i := q.at
	if q.is(i, ".") {
		i--
	}
	if !q.isKind(i, query.TokenString) || !q.is(i-1, "FROM", "JOIN", "AS", ".") && !q.isTable(i) {
		return nil
	}
	return q.guess(state(wrongQuotes, q.one(i), "These quotes make %s a piece of text, but a name is needed here.", q.show(i)), q.spell(q.folded(i)))
}

func (q *diagnoser) secondAlias() *Diagnosis {
	i := q.at
	if q.is(i, "AS") && q.isName(i-1) && q.isName(i-2) && q.is(q.clause(i), "FROM", "JOIN", "SELECT") {
		return state(strayWord, q.span(i-1, i+1), "%s already has the alias %s, and cannot take a second one.", q.show(i-2), q.show(i-1))
	}
	if q.is(i, "AS") && !q.is(q.clause(i), "FROM", "JOIN", "SELECT", "") {
		return state(strayWord, q.span(i, i+1), "AS names a column in SELECT or a table in FROM. It has no place in %s.", q.show(q.clause(i)))
	}
	if q.isName(i) && q.isName(i-1) && q.is(i-2, "AS") && q.is(q.clause(i), "SELECT") && (q.is(i+1, ",", "FROM") || q.isName(i+1)) {
		return state(wrongQuotes, q.span(i-1, i), "An alias is one word, or else it needs quotes around it. If these are two items, a comma is missing.")
	}
	return nil
}

func (q *diagnoser) doubledWord() *Diagnosis {
	if i := q.at; q.isKind(i, query.TokenKeyword) && q.word(i) == q.word(i-1) {
		return q.offer(state(strayWord, q.span(i-1, i), "%s is written twice.", q.word(i)), q.written(i-1))
	}
	return nil
}

func (q *diagnoser) stray() *Diagnosis {
	if !q.has(q.at) || q.try(q.one(q.at), " ") < parses {
		return nil
	}
	return state(strayWord, q.one(q.at), "%s does not seem to belong here, or else something is missing before it.", q.show(q.at))
}
