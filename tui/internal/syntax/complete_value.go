package syntax

import (
	"slices"
	"sort"
	"strings"

	"qrhint/internal/query"
	"qrhint/tui/internal/editor"
)

// Column is a column of the schema, by its table's index and its own.
type Column struct{ Table, Index int }

// Values holds, unquoted, values that the sample data has in each column.
type Values map[Column][]string

var likeEscaper = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)

// completeValue offers, inside a quote, the values of the column that it is compared with.
func (s SQL) completeValue(text string, cursor int) (int, []editor.Candidate) {
	if len(s.Values) == 0 || !strings.Contains(text[:cursor], "'") {
		return 0, nil
	}
	tokens := query.Scan(text[:cursor], s.Dialect)
	if len(tokens) == 0 {
		return 0, nil
	}
	open := tokens[len(tokens)-1].Span
	typed := open.Of(text)
	if open.End != cursor || !strings.HasPrefix(typed, "'") || strings.Count(typed, "'")%2 == 0 {
		return 0, nil
	}
	// An open quote would swallow the rest of the query, and with it perhaps FROM.
	rest, closed := strings.CutPrefix(text[cursor:], "'")
	words := s.words(text[:open.Start] + "''" + rest)
	at := sort.Search(len(words), func(i int) bool { return words[i].Span.Start >= open.Start })
	name, like := comparedName(words[:at])
	if name < 0 {
		return 0, nil
	}
	column, found := s.resolve(words, name)
	if !found {
		return 0, nil
	}
	var candidates []editor.Candidate
	for _, value := range s.Values[column] {
		if like {
			value = likeEscaper.Replace(value)
		}
		literal := s.Dialect.QuoteString(value)
		if closed {
			literal = literal[:len(literal)-1]
		}
		if literal != typed && strings.HasPrefix(strings.ToLower(literal), strings.ToLower(typed)) {
			candidates = append(candidates, editor.Candidate{Text: literal, Detail: "sample"})
		}
	}
	return open.Start, candidates
}

// comparedName finds the name that a value after the words is compared with, or gives -1.
func comparedName(words []word) (at int, like bool) {
	at = len(words) - 1
	for at >= 1 && words[at].is(",") && words[at-1].Kind == query.TokenString {
		at -= 2
	}
	switch {
	case at >= 1 && words[at].is("(") && words[at-1].is("in"):
		at -= 2
	case at >= 0 && at == len(words)-1 && words[at].is("=", "<>", "!=", "like", "ilike"):
		like = words[at].is("like", "ilike")
		at--
	default:
		return -1, false
	}
	if at >= 0 && words[at].is("not") {
		at--
	}
	if at < 0 || words[at].Kind != query.TokenName {
		return -1, false
	}
	return at, like
}

// resolve finds the column that the word at the index names.
func (s SQL) resolve(words []word, at int) (Column, bool) {
	for _, source := range s.sources(words, at+1) {
		if at >= 2 && words[at-1].is(".") && !strings.EqualFold(source.alias, words[at-2].text) {
			continue
		}
		if i := slices.IndexFunc(source.table.Columns, func(c query.Column) bool { return strings.EqualFold(c.Name, words[at].text) }); i >= 0 {
			return Column{source.table.Index, i}, true
		}
	}
	return Column{}, false
}
