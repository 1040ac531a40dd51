package diagnose

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

var keywords = strings.Split("SELECT,FROM,WHERE,OVER,GROUP BY,ORDER BY,GROUP,ORDER,BY,HAVING,LIMIT,OFFSET,DISTINCT,AND,OR,NOT,JOIN,ON,USING,"+
	"INNER,LEFT,RIGHT,FULL,OUTER,CROSS,NATURAL,UNION,INTERSECT,EXCEPT,EXISTS,BETWEEN,LIKE,IN,IS,NULL,AS,DESC,ASC,ALL,ANY,"+
	"CASE,WHEN,THEN,ELSE,END,WITH,PARTITION", ",")

// nearKeywords maps words that people write for a keyword, and that no slip of the finger explains.
var nearKeywords = map[string]string{
	"SORT": "ORDER", "SORTED": "ORDER", "ORDERED": "ORDER", "GROUPED": "GROUP", "INTERSECTION": "INTERSECT",
	"ASCENDING": "ASC", "DESCENDING": "DESC", "GIOIN": "JOIN", "WHEN": "WHERE", "UNIQUE": "DISTINCT",
}

// misspelling looks a little way back, since the parser takes a misspelt keyword for an alias and goes on.
func (q *diagnoser) misspelling() *Diagnosis {
	for _, i := range [...]int{q.at - 1, q.at, q.at - 2, q.opener[q.at] - 1} {
		if d := q.misspelt(i); d != nil {
			return d
		}
	}
	return nil
}

func (q *diagnoser) misspelt(i int) *Diagnosis {
	word := q.word(i)
	var candidates []string
	if near, found := nearKeywords[word]; found && (word != "WHEN" || i == q.at && q.is(q.clause(i), "FROM")) {
		candidates = []string{near}
	} else if q.isBare(i) && len(word) > 1 {
		candidates = closest(word, keywords)
	}
	if candidates == nil || q.is(i-1, ".") || q.is(i+1, ".") || q.isColumn(i) || q.isTable(i) || q.qualifies(word) {
		return nil
	}
	best, reached := "", stuck
	if len(word) <= len("ON") {
		reached = movesOn // any short alias is one letter away from some keyword
	}
	for _, keyword := range candidates {
		if p := q.try(q.one(i), keyword); p > reached {
			best, reached = keyword, p
		}
	}
	switch {
	case best == "":
		return nil
	case q.isKind(i, query.TokenKeyword):
		return q.withFix(state(misspeltKeyword, q.one(i), "%s does not fit here. Did you mean %s?", q.show(i), best), q.cased(best))
	}
	return q.withFix(state(misspeltKeyword, q.one(i), "%s is not a keyword of SQL. Did you mean %s?", q.show(i), best), q.cased(best))
}

// qualifies reports whether the word stands before a dot anywhere.
func (q *diagnoser) qualifies(word string) bool {
	for i := range q.words {
		if q.words[i] == word && q.is(i+1, ".") {
			return true
		}
	}
	return false
}

func (q *diagnoser) gluedWords() *Diagnosis {
	for _, i := range [...]int{q.at - 1, q.at, q.at - 2} {
		if d := q.glued(i); d != nil {
			return d
		}
	}
	return nil
}

func (q *diagnoser) glued(i int) *Diagnosis {
	if q.isKind(i, query.TokenNumber) && q.touching(i) && slices.Contains(keywords, q.word(i+1)) {
		return q.withFix(state(missingSpace, q.span(i, i+1), "A space is missing before %s.", q.show(i+1)), q.written(i)+" "+q.written(i+1))
	}
	word, text := q.word(i), q.written(i)
	if !q.isBare(i) || len(word) != len(text) || q.isColumn(i) || q.isTable(i) {
		return nil
	}
	for _, keyword := range [...]string{"SELECT", "DISTINCT", "FROM", "JOIN", "WHERE", "AND", "GROUP", "ORDER", "HAVING", "LIMIT"} {
		cut, side := len(keyword), "after"
		if strings.HasSuffix(word, keyword) {
			cut, side = len(word)-len(keyword), "before"
		} else if !strings.HasPrefix(word, keyword) || word[cut] == '_' {
			continue
		}
		if d := q.guess(state(missingSpace, q.one(i), "A space seems to be missing %s %s.", side, keyword), text[:cut]+" "+text[cut:]); d != nil {
			return d
		}
	}
	return nil
}

func (q *diagnoser) isReserved(i int) bool {
	name := strings.ToLower(q.word(i))
	return q.isKind(i, query.TokenKeyword, query.TokenName) && !strings.ContainsAny(name, "\"`") && q.spell(name) != name
}

func (q *diagnoser) keywordAsName() *Diagnosis {
	for _, i := range [...]int{q.at, q.at - 1} {
		if !q.isReserved(i) || q.is(i+1, "BY") {
			continue
		}
		if q.isColumn(i) || q.isTable(i) {
			d := state(reservedWord, q.one(i), "%s is a keyword of SQL, so as a name it needs quotes around it.", q.word(i))
			if q.guess(d, q.spell(q.folded(i))) != nil {
				return d
			}
		}
		inPlace := q.is(i-1, "AS") || q.isTable(i-1) && q.endsClause(i+1) || q.endsValue(i-1) && q.is(i+1, ",", "FROM")
		asAlias := i == q.at && q.rank(i) == 0 && !q.is(i, "DISTINCT", "ASC", "DESC") && inPlace && q.try(q.one(i), "x") > stuck
		if i < q.at && q.isComparison(q.at) && q.is(i, "LEFT", "RIGHT", "END", "GROUP", "ORDER") && q.is(i-1, "(", "WHERE", "AND", "OR", "WHEN") {
			return state(reservedWord, q.one(i), "%s is a keyword of SQL, so as a name it needs quotes around it.", q.word(i))
		}
		if asAlias || q.qualifies(q.word(i)) && (i == q.at || q.is(i+1, ".")) {
			return state(reservedWord, q.one(i), "%s is a keyword of SQL, so it cannot serve as an alias. Choose another name.", q.word(i))
		}
	}
	return nil
}

// keywordNearName explains FROM order, where the table is called orders.
func (q *diagnoser) keywordNearName() *Diagnosis {
	for _, i := range [...]int{q.at, q.at - 1} {
		// A keyword with what it takes after it is meant as a keyword.
		if !q.isReserved(i) || q.is(i, "SELECT", "FROM") || q.is(i+1, "BY") {
			continue
		}
		var names []string
		kind, what := unknownColumn, "column"
		switch {
		case q.is(i-1, "FROM", "JOIN", ",") && q.is(q.clause(i), "FROM", "JOIN"):
			kind, what, names = unknownTable, "table", q.tableNames()
		case q.is(i-1, "SELECT", "DISTINCT", ",", "(", "WHERE", "AND", "OR", "BY") && !q.beginsValue(i+1):
			for _, table := range q.schema.Tables {
				names = append(names, columnNames(table.Self)...)
			}
		}
		if near := closest(q.folded(i), names); len(near) == 1 && q.try(q.one(i), q.spell(near[0])) >= parses {
			return q.suggest(state(kind, q.one(i), "There is no %s %s, and %s is a keyword of SQL.", what, q.quote(q.one(i)), q.word(i)), near)
		}
	}
	return nil
}

func (q *diagnoser) distinct() *Diagnosis {
	if !q.is(q.at, "DISTINCT") || q.is(q.at-1, "SELECT") {
		return nil
	}
	return state(misplacedDistinct, q.one(q.at), "DISTINCT does not go here. Written once, right after SELECT, it removes repeated rows from the result.")
}

func (q *diagnoser) omittedBy() *Diagnosis {
	if i := q.at - 1; q.is(i, "GROUP", "ORDER", "PARTITION") && !q.is(i+1, "BY") {
		return q.offer(state(missingKeyword, q.one(i), "%s must be followed by BY.", q.word(i)), q.written(i)+" "+q.cased("BY"))
	}
	for i := q.at - 1; i <= q.at; i++ {
		if q.is(i, "BY") && q.endsValue(i-1) {
			return state(missingKeyword, q.one(i), "BY needs GROUP or ORDER before it.")
		}
	}
	return nil
}

// omittedKeyword tries, in each clause, the keywords that could come next.
func (q *diagnoser) omittedKeyword() *Diagnosis {
	i := q.at
	if q.is(i, "THEN") && q.inCase(i) {
		return state(missingKeyword, q.one(i), "This THEN has no WHEN. Each arm of CASE is WHEN condition THEN value.")
	}
	// A name that lacks the keyword before it is taken for an alias.
	places := []int{i}
	if q.isName(i-1) && !q.endsClause(i) || q.is(q.clause(i), "SELECT") && q.isTable(i-1) {
		places = []int{q.valueStart(i - 1), i}
	}
	for _, place := range places {
		for _, keyword := range q.expectedAt(place) {
			span := q.after(place - 1)
			d := state(missingKeyword, span, "%s seems to be missing before %s.", keyword, q.show(place))
			if keyword == "ON" {
				d.Code = string(joinWithoutOn)
			}
			if q.guess(d, q.spaced(span, q.cased(keyword))) != nil {
				return d
			}
		}
	}
	return nil
}

func (q *diagnoser) expectedAt(i int) []string {
	clause := q.clause(i)
	switch {
	case i == q.at && q.inCase(i):
		if q.is(q.valueStart(i-1)-1, "WHEN") {
			return nil // an operator is likelier
		}
		if q.beginsValue(i) && !q.is(i+1, "FROM", ",") {
			return []string{"THEN", "WHEN", "END"}
		}
		return []string{"END"}
	case q.is(i-1, "NATURAL", "INNER", "LEFT", "RIGHT", "OUTER", "CROSS") && q.isTable(i) && !q.is(i+1, "JOIN"):
		return []string{"JOIN"}
	case q.is(i-2, "BETWEEN"):
		return []string{"AND"}
	case clause < 0 && q.is(0, "WITH"):
		return []string{"AS"}
	case !q.beginsValue(i) && !q.is(i, "EXISTS", "NOT") || !q.endsValue(i-1) && !q.is(i-1, "*"):
		return nil
	case q.is(clause, "SELECT") && (q.isTable(i) || q.is(i, "(") && q.is(i+1, "SELECT")) && !q.is(q.clauseEnd(clause)+1, "FROM"):
		return []string{"FROM"}
	case q.is(clause, "GROUP") && q.is(i, "COUNT", "SUM", "AVG", "MIN", "MAX") && q.is(i+1, "("):
		return []string{"HAVING"}
	case q.is(clause, "FROM", "ON") && q.isTable(i) && q.is(q.clauseAfter(i), "ON"):
		return []string{"JOIN"}
	case q.is(clause, "JOIN") && !q.dialect.JoinWithoutOn && !q.joinsBare(clause):
		return []string{"ON"}
	case q.is(clause, "FROM", "JOIN") && (!q.isTable(i) || q.is(i+1, ".")):
		return []string{"WHERE"}
	}
	return nil
}

// inCase reports whether a CASE of the same clause is open at token i.
func (q *diagnoser) inCase(i int) bool {
	ends := 0
	for j := i - 1; j >= 0 && q.rank(j) == 0 && !q.is(j, "("); j = q.before(j) {
		if q.is(j, "END") {
			ends++
		} else if q.is(j, "CASE") {
			if ends--; ends < 0 {
				return true
			}
		}
	}
	return false
}
