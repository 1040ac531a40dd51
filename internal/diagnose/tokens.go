package diagnose

import (
	"slices"
	"sort"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// tokens is a text, broken or not, as a list of tokens. An index past either end is allowed everywhere.
type tokens struct {
	text    string
	dialect *dialect.Dialect
	list    []query.Token
	words   []string // in upper case; empty for a literal
	opener  []int    // the innermost parenthesis that is open at each token, or -1
	closers map[int]int
}

func scan(text string, d *dialect.Dialect) tokens {
	t := tokens{text: text, dialect: d, list: query.Scan(text, d), closers: map[int]int{}}
	for n := len(t.list); n > 0 && t.list[n-1].Span.Of(text) == ";"; n-- {
		t.list = t.list[:n-1]
	}
	open := -1
	for i, token := range t.list {
		word := ""
		if token.Kind != query.TokenString && token.Kind != query.TokenNumber {
			word = strings.ToUpper(token.Span.Of(text))
		}
		t.words, t.opener = append(t.words, word), append(t.opener, open)
		if word == "(" {
			open = i
		} else if word == ")" && open >= 0 {
			t.closers[open], open = i, t.opener[open]
		}
	}
	t.opener = append(t.opener, open)
	return t
}

func (t *tokens) has(i int) bool { return 0 <= i && i < len(t.list) }

func (t *tokens) word(i int) string {
	if !t.has(i) {
		return ""
	}
	return t.words[i]
}

func (t *tokens) is(i int, options ...string) bool { return slices.Contains(options, t.word(i)) }

func (t *tokens) isKind(i int, kinds ...query.TokenKind) bool {
	return t.has(i) && slices.Contains(kinds, t.list[i].Kind)
}

func (t *tokens) isName(i int) bool { return t.isKind(i, query.TokenName) }

func (t *tokens) isComparison(i int) bool { return t.is(i, "=", "<>", "!=", "<", "<=", ">", ">=") }

func (t *tokens) endsValue(i int) bool {
	return t.isKind(i, query.TokenName, query.TokenNumber, query.TokenString) || t.is(i, ")", "NULL", "TRUE", "FALSE", "END")
}

func (t *tokens) beginsValue(i int) bool {
	return t.isKind(i, query.TokenName, query.TokenNumber, query.TokenString) || t.is(i, "(", "TRUE", "FALSE", "CASE", "CAST", "EXTRACT", "COALESCE")
}

// expectsValue reports whether token i is where a constant would be.
func (t *tokens) expectsValue(i int) bool {
	return t.isComparison(i-1) || t.is(i-1, "LIKE", "ILIKE", "THEN", "ELSE", "BETWEEN", "DATE") || t.is(i-3, "BETWEEN") ||
		t.has(i) && t.is(i-1, "(", ",") && t.is(t.opener[i]-1, "IN")
}

// span covers the tokens from first to last, both included.
func (t *tokens) span(first, last int) query.Span {
	if !t.has(first) {
		return t.after(first - 1)
	}
	return query.Span{Start: t.list[first].Span.Start, End: max(t.list[first].Span.Start, t.after(last).End)}
}

func (t *tokens) one(i int) query.Span { return t.span(i, i) }

// after is the place just after a token.
func (t *tokens) after(i int) query.Span {
	if i = min(i, len(t.list)-1); i < 0 {
		return query.Span{}
	}
	return query.Span{Start: t.list[i].Span.End, End: t.list[i].Span.End}
}

// index is the first token that ends after the offset.
func (t *tokens) index(offset int) int {
	return sort.Search(len(t.list), func(i int) bool { return t.list[i].Span.End > offset })
}

func (t *tokens) lastOf(span query.Span) int { return t.index(span.End - 1) }

func (t *tokens) written(i int) string { return t.one(i).Of(t.text) }

func (t *tokens) quote(span query.Span) string { return brief(span.Of(t.text)) }

func (t *tokens) touching(i int) bool {
	return t.has(i) && t.has(i+1) && t.one(i).End == t.one(i+1).Start
}

// show names a token in a message.
func (t *tokens) show(i int) string {
	switch {
	case !t.has(i):
		return "the end of the query"
	case t.is(i, "GROUP", "ORDER") && t.is(i+1, "BY"):
		return t.word(i) + " BY"
	case t.is(i, "BY") && t.is(i-1, "GROUP", "ORDER", "PARTITION"):
		return t.word(i-1) + " BY"
	case t.isKind(i, query.TokenKeyword):
		return t.word(i)
	case t.isKind(i, query.TokenSymbol):
		return `"` + t.quote(t.one(i)) + `"`
	}
	return t.quote(t.one(i))
}

// cased spells a keyword in lower case if the author writes keywords so.
func (t *tokens) cased(keyword string) string {
	i := slices.IndexFunc(t.list, func(token query.Token) bool { return token.Kind == query.TokenKeyword })
	if i >= 0 && t.written(i) == strings.ToLower(t.written(i)) {
		return strings.ToLower(keyword)
	}
	return keyword
}

// spaced pads a replacement for the span so that it does not run into its neighbours.
func (t *tokens) spaced(span query.Span, text string) string {
	if span.Start > 0 && !strings.ContainsAny(t.text[span.Start-1:span.Start], " \t\r\n(") {
		text = " " + text
	}
	if span.End < len(t.text) && !strings.ContainsAny(t.text[span.End:span.End+1], " \t\r\n),;") {
		text += " "
	}
	return text
}

// before steps back over a token, or over the group that it closes.
func (t *tokens) before(i int) int {
	if t.is(i, ")") && t.opener[i] >= 0 {
		return t.opener[i] - 1
	}
	return i - 1
}

// next steps over a token, or over the group that it opens.
func (t *tokens) next(i int) int {
	if closer, closed := t.closers[i]; closed {
		return closer + 1
	}
	return i + 1
}

// valueStart is the first token of the name, literal, call or group that ends at i.
func (t *tokens) valueStart(i int) int {
	if t.is(i, ")") {
		if i = t.before(i) + 1; t.isName(i-1) || t.is(i-1, "EXTRACT", "CAST", "COALESCE") {
			i--
		}
	}
	for t.is(i-1, ".") && i > 1 {
		i -= 2
	}
	return i
}

// clauseRanks gives the order of a block's clauses.
var clauseRanks = map[string]int{"SELECT": 1, "FROM": 2, "JOIN": 2, "ON": 2, "WHERE": 3, "GROUP": 4, "HAVING": 5, "ORDER": 6, "LIMIT": 7}

func (t *tokens) rank(i int) int {
	if t.is(i-1, ".") || t.is(i, "FROM", "ON") && t.is(i-1, "DISTINCT") && (t.is(i, "ON") || t.is(i-2, "IS", "NOT")) {
		return 0
	}
	return clauseRanks[t.word(i)]
}

func (t *tokens) isSetOperator(i int) bool { return t.is(i, "UNION", "INTERSECT", "EXCEPT") }

// clausesBefore lists the keywords of the clauses that precede token i within its parentheses and its side
// of a set operation, the nearest first.
func (t *tokens) clausesBefore(i int) []int {
	var found []int
	for j := i - 1; j >= 0 && !t.is(j, "(") && !t.isSetOperator(j); j = t.before(j) {
		if t.rank(j) > 0 {
			found = append(found, j)
		}
	}
	return found
}

// clause is the keyword of the clause that token i is in, or -1.
func (t *tokens) clause(i int) int {
	for i--; i >= 0 && t.rank(i) == 0; {
		i = t.before(i)
	}
	return i
}

// clauseAfter is the keyword of the next clause, or the end of the block.
func (t *tokens) clauseAfter(i int) int {
	for t.has(i) && t.rank(i) == 0 && !t.is(i, ")") {
		i = t.next(i)
	}
	return i
}

func (t *tokens) inCondition(i int) bool { return t.is(t.clause(i), "WHERE", "HAVING", "ON") }

// inList reports whether token i stands directly in the parentheses of a call or of IN.
func (t *tokens) inList(i int) bool {
	open := t.opener[min(i, len(t.list))]
	return open > t.clause(i) && (t.isName(open-1) || t.is(open-1, "IN", "USING", "COALESCE"))
}

// clauseEnd is the last token of the clause that begins at i. Joins count as part of FROM.
func (t *tokens) clauseEnd(i int) int {
	j := t.next(i)
	for t.has(j) && !t.is(j, ")", ";") && !t.isSetOperator(j) && (t.rank(j) == 0 || t.is(j, "JOIN", "ON") && !t.is(i, "SELECT")) {
		j = t.next(j)
	}
	return j - 1
}
