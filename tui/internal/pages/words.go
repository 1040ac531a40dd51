package pages

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

// words is the text's tokens in lower case. Names keep their quotes, so that none is taken for a keyword.
func (p *practice) words(text string) []string {
	var words []string
	for _, token := range query.Scan(text, p.sql.Dialect) {
		words = append(words, strings.ToLower(token.Span.Of(text)))
	}
	return words
}

// tableNamed is the table that a word names, or nil.
func (p *practice) tableNamed(word string) *query.Table {
	named := func(t *query.Table) bool { return strings.EqualFold(t.Name, strings.Trim(word, "\"`")) }
	if i := slices.IndexFunc(p.tables(), named); i >= 0 {
		return p.tables()[i]
	}
	return nil
}
