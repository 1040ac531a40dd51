package syntax

import (
	"slices"
	"sort"
	"strings"

	"qrhint/internal/query"
	"qrhint/tui/internal/editor"
)

// completeJoin offers, straight after ON, the foreign keys between the joined table and those before it.
func (s SQL) completeJoin(text string, start, cursor int, asked bool) []editor.Candidate {
	before := strings.TrimRight(text[:start], " \t\n")
	if len(before) == start || !strings.EqualFold(before[max(len(before)-len("on"), 0):], "on") {
		return nil
	}
	words := s.words(text)
	at := sort.Search(len(words), func(i int) bool { return words[i].Span.Start >= start })
	if at < 2 || !words[at-1].is("on") || !startsWord(text, words, at, start) {
		return nil
	}
	if rest := strings.TrimLeft(text[cursor:], " \t"); !asked && rest != "" && !strings.ContainsAny(rest[:1], "\n);") {
		return nil // the condition may be there already
	}
	sources := s.sources(words, at)
	last := slices.IndexFunc(sources, func(s source) bool { return s.named == words[at-2].Span })
	if last < 0 {
		return nil
	}
	and := " AND "
	if words[at-1].text == "on" {
		and = " and "
	}
	joined, typed := sources[last], strings.ToLower(text[start:cursor])
	var candidates []editor.Candidate
	// The condition starts with the joined table, unless the learner has begun with the other.
	offer := func(other source, ours, theirs []int) {
		for _, condition := range [][]string{equalities(text, joined, ours, other, theirs), equalities(text, other, theirs, joined, ours)} {
			if condition := strings.Join(condition, and); strings.HasPrefix(strings.ToLower(condition), typed) {
				candidates = append(candidates, editor.Candidate{Text: condition, Detail: "foreign key"})
				return
			}
		}
	}
	for _, other := range slices.Backward(sources[:last]) {
		if other.depth != joined.depth {
			break
		}
		for _, key := range keysTo(joined.table, other.table) {
			offer(other, key.Columns, key.ParentColumns)
		}
		for _, key := range keysTo(other.table, joined.table) {
			offer(other, key.ParentColumns, key.Columns)
		}
	}
	return candidates
}

func keysTo(child, parent *query.Table) []query.ForeignKey {
	return slices.DeleteFunc(slices.Clone(child.ForeignKeys), func(key query.ForeignKey) bool { return key.Parent != parent })
}

func equalities(text string, left source, leftColumns []int, right source, rightColumns []int) []string {
	spell := func(s source, column int) string { return s.named.Of(text) + "." + s.table.Columns[column].SQLName }
	parts := make([]string, len(leftColumns))
	for i := range parts {
		parts[i] = spell(left, leftColumns[i]) + " = " + spell(right, rightColumns[i])
	}
	return parts
}
