package remark

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// edit replaces a span of the text. Only the prover reads the result, so its layout does not matter.
type edit struct {
	query.Span
	text string
}

func remove(span query.Span) edit { return edit{Span: span} }

func insert(at int, text string) edit { return edit{between(at, at), text} }

func between(start, end int) query.Span { return query.Span{Start: start, End: end} }

// dropItem removes one entry of a list with its separator, or the whole clause with its only entry.
func dropItem[T comparable](list []T, item T, span func(T) query.Span, clause query.Span) edit {
	switch i := slices.Index(list, item); {
	case len(list) == 1:
		return remove(clause)
	case i == 0:
		return remove(between(span(item).Start, span(list[1]).Start))
	default:
		return remove(between(span(list[i-1]).End, span(item).End))
	}
}

func overlap(a, b query.Span) bool { return a.Start < b.End && b.Start < a.End }

func inOrder(edits []edit) []edit {
	return slices.SortedStableFunc(slices.Values(edits), func(a, b edit) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
}

// clash reports whether two of the edits change the same text.
func clash(edits []edit) bool {
	end := 0
	for _, e := range inOrder(edits) {
		if e.Start < end || e.End < e.Start {
			return true
		}
		end = e.End
	}
	return false
}

// apply makes edits that do not clash. The spaces keep neighbouring tokens apart.
func apply(text string, edits []edit) string {
	var edited strings.Builder
	end := 0
	for _, e := range inOrder(edits) {
		edited.WriteString(text[end:e.Start] + " " + e.text + " ")
		end = e.End
	}
	return edited.String() + text[end:]
}
