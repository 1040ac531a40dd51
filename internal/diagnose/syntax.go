package diagnose

import "qrhint/internal/query"

// syntaxRules run from the most particular cause to the vaguest.
var syntaxRules = []rule{
	(*inquiry).oddCharacter,
	(*inquiry).unclosed,
	(*inquiry).foreignSyntax,
	(*inquiry).doubledWord,
	(*inquiry).misspelling,
	(*inquiry).gluedWords,
	(*inquiry).keywordAsName,
	(*inquiry).badStart,
	(*inquiry).surplusComma,
	(*inquiry).parenthesis,
	(*inquiry).operatorSpelling,
	(*inquiry).badIs,
	(*inquiry).star,
	(*inquiry).distinct,
	(*inquiry).secondSelect,
	(*inquiry).badLimit,
	(*inquiry).quotedName,
	(*inquiry).bareList,
	(*inquiry).unfinished,
	(*inquiry).omittedBy,
	(*inquiry).order,
	(*inquiry).strayOn,
	(*inquiry).omittedDot,
	(*inquiry).commaBetweenConditions,
	(*inquiry).chain,
	(*inquiry).omittedKeyword,
	(*inquiry).omittedOn,
	(*inquiry).bareWords,
	(*inquiry).omittedComma,
	(*inquiry).omittedConnective,
	(*inquiry).secondAlias,
	(*inquiry).stray,
}

func (q *inquiry) parenthesis() *Diagnosis {
	i, open := q.at, q.opener[q.at]
	if q.is(i, ")") && open < 0 {
		return q.offer(state(unbalancedParens, q.one(i), "This parenthesis closes nothing: either it is one too many, or an opening one is missing before it."), "")
	}
	missing, innermost := "", -1
	for ; open >= 0; open = q.opener[open] {
		if _, closed := q.closers[open]; !closed {
			missing += ")"
			innermost = max(innermost, open)
		}
	}
	if missing == "" || !q.endsValue(i-1) && !q.is(i-1, "*", "ASC", "DESC") || q.has(i) && q.rank(i) == 0 && !q.is(i, "AS") {
		return nil
	}
	open = q.opener[i]
	if q.has(i) && q.try(q.after(i-1), ")") == stuck {
		return nil
	}
	// Where a call or a list ends is plain. Where a group of conditions or a subquery ends is not.
	if q.inList(i) {
		return q.offer(state(unbalancedParens, q.span(open, i-1), "This parenthesis is never closed."), q.span(open, i-1).Of(q.text)+")")
	}
	return state(unbalancedParens, q.one(innermost), "This parenthesis is never closed.")
}

func (q *inquiry) surplusComma() *Diagnosis {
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

func (q *inquiry) endsClause(i int) bool {
	return !q.has(i) || q.rank(i) > 0 && !q.is(i, "SELECT") || q.isSetOperator(i) || q.is(i, ")", ";")
}

func (q *inquiry) omittedComma() *Diagnosis {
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

func (q *inquiry) omittedDot() *Diagnosis {
	i := q.at
	if !q.isName(i-1) || !q.isColumn(i) || q.is(q.clause(i), "FROM", "JOIN") || !q.isTable(i-1) && !q.isAlias(i-1) || q.isColumn(i-1) {
		return nil
	}
	return q.guess(state(missingDot, q.span(i-1, i), "A dot seems to be missing: a table's column is written table.column."), q.written(i-1)+"."+q.written(i))
}

func (q *inquiry) star() *Diagnosis {
	i := q.at
	switch {
	case q.is(i, "*") && (q.is(i-1, "DISTINCT") && q.is(i-2, "(") || q.is(i-1, "(") && q.is(i-2, "DISTINCT") && q.is(i-3, "(")):
		return state(misplacedStar, q.one(i), "DISTINCT inside an aggregate needs a column, not *. Name the column whose different values you want.")
	case q.is(i, "*") && q.is(i-1, "BY"):
		return state(misplacedStar, q.one(i), "%s cannot take *. List the columns by name.", q.show(i-1))
	case q.is(i, "*") && q.is(i-1, "(") && q.isName(i-2) && !q.is(i-2, "COUNT"):
		return state(misplacedStar, q.one(i), "%s needs a column, not *. Only COUNT(*) works on whole rows.", q.word(i-2))
	case q.is(i-1, "*") && q.is(i, "FROM") && q.is(i-2, "COUNT"):
		return q.offer(state(missingParens, q.span(i-2, i-1), "COUNT needs parentheses around its star."), q.written(i-2)+"(*)")
	case q.is(i-1, "*") && q.is(i, "FROM") && q.endsValue(i-2):
		return state(misplacedStar, q.one(i-1), "After %s, this * means multiplication, and nothing follows it. For all columns, * stands by itself in the list.", q.show(i-2))
	}
	return nil
}

func (q *inquiry) badLimit() *Diagnosis {
	if clause := q.clause(q.at); q.is(clause, "LIMIT") && q.rank(q.at) == 0 && !q.isSetOperator(q.at) && q.has(clause+1) && !q.is(q.at, "ASC", "DESC") {
		return state(invalidLimit, q.span(clause, q.clauseEnd(clause)), "LIMIT takes a whole number of rows, as in LIMIT 10.")
	}
	return nil
}

func (q *inquiry) quotedName() *Diagnosis {
	i := q.at
	if q.is(i, ".") {
		i--
	}
	if !q.isKind(i, query.TokenString) || !q.is(i-1, "FROM", "JOIN", "AS", ".") && !q.isTable(i) {
		return nil
	}
	return q.guess(state(wrongQuotes, q.one(i), "These quotes make %s a piece of text, but a name is needed here.", q.show(i)), q.spell(q.folded(i)))
}

func (q *inquiry) secondAlias() *Diagnosis {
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

func (q *inquiry) doubledWord() *Diagnosis {
	if i := q.at; q.isKind(i, query.TokenKeyword) && q.word(i) == q.word(i-1) {
		return q.offer(state(strayWord, q.span(i-1, i), "%s is written twice.", q.word(i)), q.written(i-1))
	}
	return nil
}

func (q *inquiry) stray() *Diagnosis {
	if !q.has(q.at) {
		return nil
	}
	d := state(strayWord, q.one(q.at), "%s does not seem to belong here.", q.show(q.at))
	switch q.try(d.Span, " ") {
	case stuck, movesOn:
		return nil
	case parses:
		return d
	}
	// Dropping a name or a value may drop what the author meant.
	if q.isKind(q.at, query.TokenKeyword, query.TokenSymbol) {
		return q.offer(d, "")
	}
	return d
}
