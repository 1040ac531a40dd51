package syntax

import (
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"qrhint/internal/query"
	"qrhint/tui/internal/editor"
)

// The keywords on offer, the commonest first: those that can start a value, and those that can follow one.
var (
	opening = []string{
		"SELECT", "DISTINCT", "NOT", "NULL", "EXISTS", "CASE", "WHEN", "WITH", "ALL", "ANY", "COUNT(", "SUM(", "AVG(",
		"MIN(", "MAX(", "COALESCE(", "NULLIF(", "ROUND(", "CAST(", "EXTRACT(", "LOWER(", "UPPER(", "LENGTH(", "SUBSTRING(",
		"RANK()", "DENSE_RANK()", "ROW_NUMBER()", "LAG(", "LEAD(", "PARTITION BY", "ORDER BY", "BETWEEN", "LIKE", "DATE",
		"INTERVAL", "TRUE", "FALSE", "RECURSIVE", "JOIN", "OUTER JOIN", "BY",
	}
	following = []string{
		"FROM", "WHERE", "JOIN", "ON", "AND", "OR", "AS", "GROUP BY", "HAVING", "ORDER BY", "LEFT JOIN", "RIGHT JOIN",
		"FULL JOIN", "INNER JOIN", "CROSS JOIN", "NATURAL JOIN", "USING", "IN", "IS", "NOT", "LIKE", "LIMIT", "BETWEEN", "DESC", "ASC",
		"UNION", "INTERSECT", "EXCEPT", "WHEN", "THEN", "ELSE", "END", "OVER", "FILTER", "OFFSET", "NULLS", "SELECT", "SET", "VALUES",
	}
	clauses = []string{"select", "from", "join", "on", "using", "where", "by", "having", "limit", "with", "set", "values"}
)

// inTable starts the detail of a column, which names every table that has it.
const inTable = "in "

// Complete offers what may stand in place of the word before the cursor.
func (s SQL) Complete(text string, cursor int, asked bool) (int, []editor.Candidate) {
	if next, _ := utf8.DecodeRuneInString(text[cursor:]); !asked && inName(next) {
		return cursor, nil // the middle of a word is being mended, not written
	}
	if start, values := s.completeValue(text, cursor); len(values) > 0 {
		return start, values
	}
	start := len(strings.TrimRightFunc(text[:cursor], inName))
	return start, append(s.completeJoin(text, start, cursor, asked), s.completeWord(text, start, cursor, asked)...)
}

func (s SQL) completeWord(text string, start, cursor int, asked bool) []editor.Candidate {
	prefix, dotted := text[start:cursor], strings.HasSuffix(text[:start], ".")
	// One letter is as likely to be an alias.
	if !asked && len(prefix) < 2 && !dotted {
		return nil
	}
	words := s.words(text)
	at := sort.Search(len(words), func(i int) bool { return words[i].Span.Start >= start }) // the words before the prefix
	if !startsWord(text, words, at, start) {
		return nil
	}
	var matches []editor.Candidate
	for _, c := range s.candidates(words, at, lowerCase(words[:at], prefix)) {
		name, typed := strings.ToLower(strings.TrimLeft(c.Text, "\"`")), strings.ToLower(prefix)
		if name == typed && !asked {
			return nil
		}
		if !strings.HasPrefix(name, typed) {
			continue
		}
		if i := slices.IndexFunc(matches, func(m editor.Candidate) bool { return m.Text == c.Text }); i < 0 {
			matches = append(matches, c)
		} else if table, ok := strings.CutPrefix(c.Detail, inTable); ok && strings.HasPrefix(matches[i].Detail, inTable) && matches[i].Detail != c.Detail {
			matches[i].Detail += ", " + table
		}
	}
	return matches
}

func inName(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// startsWord reports whether a word can start at the offset, which is after the first at words: not within a
// string, a number or a comment.
func startsWord(text string, words []word, at, offset int) bool {
	end := 0
	if at > 0 {
		if end = words[at-1].Span.End; end > offset || end == offset && words[at-1].Kind == query.TokenNumber {
			return false
		}
	}
	return at < len(words) && words[at].Span.Start == offset || strings.TrimSpace(text[end:offset]) == ""
}

// lowerCase reports whether the learner writes keywords in small letters.
func lowerCase(before []word, prefix string) bool {
	if len(before) > 0 {
		prefix = before[0].text
	}
	return prefix != "" && prefix == strings.ToLower(prefix)
}

// candidates lists what may follow the first at words.
func (s SQL) candidates(words []word, at int, lower bool) []editor.Candidate {
	keywords := func(list []string) []editor.Candidate {
		candidates := make([]editor.Candidate, len(list))
		for i, keyword := range list {
			if candidates[i].Text = keyword; lower {
				candidates[i].Text = strings.ToLower(keyword)
			}
		}
		return candidates
	}
	if at == 0 {
		return keywords([]string{"SELECT", "WITH", "INSERT INTO", "UPDATE", "DELETE FROM"})
	}
	previous, sources := words[at-1], s.sources(words, at)
	switch {
	case previous.is(".") && at > 1:
		qualifier := words[at-2].text
		if i := slices.IndexFunc(sources, func(s source) bool { return strings.EqualFold(s.alias, qualifier) }); i >= 0 {
			return columns(sources[i].table)
		}
		return columns(s.table(qualifier))
	case previous.is("as"):
		return nil
	case startsSource(words, at):
		var tables []editor.Candidate
		for _, table := range s.tables() {
			tables = append(tables, editor.Candidate{Text: table.SQLName, Detail: "table"})
		}
		for i := 1; i+1 < at; i++ {
			if words[i].is("as") && words[i+1].is("(") {
				tables = append(tables, editor.Candidate{Text: words[i-1].text, Detail: "WITH"})
			}
		}
		return append(tables, keywords([]string{"SELECT"})...)
	case previous.endsValue() || previous.is("*") && at > 1 && !words[at-2].endsValue():
		return keywords(following)
	}
	var names, aliases []editor.Candidate
	if len(sources) == 0 {
		for _, table := range s.tables() {
			names = append(names, columns(table)...)
		}
	}
	for _, source := range sources {
		names = append(names, columns(source.table)...)
		aliases = append(aliases, editor.Candidate{Text: source.alias, Detail: "table " + source.table.Name})
	}
	return slices.Concat(names, aliases, keywords(opening))
}

func columns(table *query.Table) []editor.Candidate {
	if table == nil {
		return nil
	}
	candidates := make([]editor.Candidate, len(table.Columns))
	for i, column := range table.Columns {
		candidates[i] = editor.Candidate{Text: column.SQLName, Detail: inTable + table.Name}
	}
	return candidates
}

// startsSource reports whether the word at the index stands where FROM wants a table.
func startsSource(words []word, at int) bool {
	if at > 0 && words[at-1].is("update", "into") || at > 1 && words[0].is("delete") && words[at-1].is("using") {
		return true
	}
	if at == 0 || !words[at-1].is("from", "join", ",") {
		return false
	}
	depth := 0
	for _, w := range slices.Backward(words[:at]) {
		switch {
		case w.is(")"):
			depth++
		case w.is("("):
			if depth--; depth < 0 {
				return false
			}
		case depth == 0 && w.is(clauses...):
			return w.is("from", "join", "on", "using")
		}
	}
	return false
}

// source is a table in a FROM, under the name by which the query knows it.
type source struct {
	alias string
	table *query.Table
	depth int
	named query.Span // where the alias stands, with any quotes
}

// sources lists the tables that the word at the index can see, those of its own block first.
func (s SQL) sources(words []word, at int) []source {
	// A block is known by the word that opens it: a parenthesis, or the SELECT after a set operator.
	blocks, stack := make([]int, len(words)), []int{-1}
	around := stack
	for i, w := range words {
		switch {
		case w.is("("):
			stack = append(slices.Clip(stack), i)
		case w.is(")") && len(stack) > 1:
			stack = stack[:len(stack)-1]
		case w.is("union", "intersect", "except"):
			stack = append(slices.Clip(stack[:len(stack)-1]), i)
		}
		if blocks[i] = stack[len(stack)-1]; i == at-1 {
			around = stack
		}
	}
	var sources []source
	for i, w := range words {
		if w.Kind != query.TokenName || i == at {
			continue
		}
		table, depth := s.table(w.text), slices.Index(around, blocks[i])
		if table == nil || depth < 0 || !startsSource(words, i) {
			continue
		}
		rest, alias := words[i+1:], w
		if len(rest) > 0 && rest[0].is("as") {
			rest = rest[1:]
		}
		if len(rest) > 0 && rest[0].Kind == query.TokenName && len(words)-len(rest) != at {
			alias = rest[0]
		}
		sources = append(sources, source{alias.text, table, depth, alias.Span})
	}
	slices.SortStableFunc(sources, func(a, b source) int { return b.depth - a.depth })
	return sources
}

func (s SQL) tables() []*query.Table {
	if s.Schema == nil {
		return nil
	}
	return s.Schema.Tables
}

func (s SQL) table(name string) *query.Table {
	for _, table := range s.tables() {
		if strings.EqualFold(table.Name, name) {
			return table
		}
	}
	return nil
}
