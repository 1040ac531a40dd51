// Package syntax tells the editor how to colour and complete SQL. It works on tokens, since the text is
// seldom valid while it is typed.
package syntax

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/tui/internal/editor"
)

// SQL is the editor's language for one schema.
type SQL struct {
	Dialect *dialect.Dialect
	Schema  *query.Schema // may be nil
	Values  Values        // may be nil
}

// scan reads "s. FROM" as a column that is yet to be typed, where SQL reads a column named FROM.
func (s SQL) scan(text string) []query.Token {
	tokens := query.Scan(text, s.Dialect)
	for i := 1; i < len(tokens); i++ {
		if dot, next := tokens[i-1].Span, &tokens[i]; dot.Of(text) == "." && dot.End < next.Span.Start && next.Kind == query.TokenName {
			if alone := query.Scan(next.Span.Of(text), s.Dialect); len(alone) == 1 {
				next.Kind = alone[0].Kind
			}
		}
	}
	return tokens
}

// Highlight finds the spans to colour.
func (s SQL) Highlight(text string) []editor.Run {
	tokens := s.scan(text)
	runs, end := make([]editor.Run, 0, len(tokens)/2), 0
	add := func(start, end int, role editor.Role) {
		runs = append(runs, editor.Run{Span: editor.Span{Start: start, End: end}, Role: role})
	}
	// Whatever lies between tokens is blank or a comment.
	for _, token := range append(tokens, query.Token{Kind: query.TokenSymbol, Span: query.Span{Start: len(text)}}) {
		if gap := strings.TrimLeft(text[end:token.Span.Start], " \t\n"); gap != "" {
			start := token.Span.Start - len(gap)
			add(start, start+len(strings.TrimRight(gap, " \t\n")), editor.Comment)
		}
		switch end = token.Span.End; {
		case token.Kind == query.TokenKeyword && !s.defines(token.Span.Of(text)):
			add(token.Span.Start, end, editor.Keyword)
		case token.Kind == query.TokenString:
			add(token.Span.Start, end, editor.String)
		case token.Kind == query.TokenNumber:
			add(token.Span.Start, end, editor.Number)
		}
	}
	return runs
}

// defines reports whether the schema uses the word, such as "year", as a name that needs no quotes.
func (s SQL) defines(word string) bool {
	named := func(c query.Column) bool { return len(c.SQLName) == len(word) && strings.EqualFold(c.SQLName, word) }
	return slices.ContainsFunc(s.tables(), func(t *query.Table) bool {
		return strings.EqualFold(t.SQLName, word) || slices.ContainsFunc(t.Columns, named)
	})
}

// word is a token with its text.
type word struct {
	query.Token
	text string // without a name's quotes
}

func (s SQL) words(text string) []word {
	tokens := s.scan(text)
	words := make([]word, len(tokens))
	for i, token := range tokens {
		words[i] = word{token, token.Span.Of(text)}
		if token.Kind == query.TokenName || token.Kind == query.TokenKeyword && s.defines(words[i].text) {
			words[i].Kind, words[i].text = query.TokenName, strings.Trim(words[i].text, "\"`")
		}
	}
	return words
}

// is reports whether the word is one of the given keywords or symbols.
func (w word) is(texts ...string) bool {
	return w.Kind != query.TokenName && slices.ContainsFunc(texts, func(text string) bool { return strings.EqualFold(text, w.text) })
}

// endsValue reports whether a keyword, and not a value, comes after the word.
func (w word) endsValue() bool {
	return w.Kind != query.TokenKeyword && w.Kind != query.TokenSymbol || w.is(")", "null", "end", "true", "false", "asc", "desc")
}
