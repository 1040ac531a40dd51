package remark

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// dropItem removes one entry of a list with its separator, or the whole clause with its only entry.
func dropItem[T comparable](list []T, item T, span func(T) query.Span, clause query.Span) textedit.Edit {
	switch i := slices.Index(list, item); {
	case len(list) == 1:
		return textedit.Delete(clause)
	case i == 0:
		return textedit.Delete(textedit.Between(span(item).Start, span(list[1]).Start))
	default:
		return textedit.Delete(textedit.Between(span(list[i-1]).End, span(item).End))
	}
}

func overlap(a, b query.Span) bool { return a.Start < b.End && b.Start < a.End }

func inOrder(edits []textedit.Edit) []textedit.Edit {
	return slices.SortedStableFunc(slices.Values(edits), func(a, b textedit.Edit) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Span.End, b.Span.End))
	})
}

// clash reports whether two of the edits change the same text.
func clash(edits []textedit.Edit) bool {
	end := 0
	for _, e := range inOrder(edits) {
		if e.Span.Start < end || e.Span.End < e.Span.Start {
			return true
		}
		end = e.Span.End
	}
	return false
}

// padded puts spaces around the text of edits that do not clash; only the prover reads the result. It joins
// insertions at one place, since Apply would make two that both open a parenthesis only once.
func padded(edits []textedit.Edit) []textedit.Edit {
	var all []textedit.Edit
	for _, e := range inOrder(edits) {
		if len(all) == 0 || all[len(all)-1].Span != e.Span {
			all = append(all, textedit.Replace(e.Span, " "))
		}
		all[len(all)-1].Text += e.Text + " "
	}
	return all
}
