package textedit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// An Edit replaces a span of some text.
type Edit struct {
	Span query.Span
	Text string
}

// Replace puts text in the place of a span.
func Replace(span query.Span, text string) Edit { return Edit{span, text} }

// Insert puts text at an offset.
func Insert(offset int, text string) Edit { return Edit{Place(offset), text} }

// Delete takes a span out.
func Delete(span query.Span) Edit { return Edit{Span: span} }

// Between is the span from one offset up to another.
func Between(start, end int) query.Span { return query.Span{Start: start, End: end} }

// Place is the empty span at an offset.
func Place(offset int) query.Span { return Between(offset, offset) }

// Ordered sorts edits by place, and leaves out repeats and those that lie inside another. Insertions at
// one place keep their order.
func Ordered(edits []Edit) []Edit {
	edits = slices.Clone(edits)
	width := func(e Edit) int {
		if e.Span.Empty() {
			return math.MaxInt // an insertion goes before a replacement that starts at its place
		}
		return e.Span.Len()
	}
	slices.SortStableFunc(edits, func(a, b Edit) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(width(b), width(a)))
	})
	var kept []Edit
	end := 0
	for _, e := range edits {
		if e.Span.Start >= end && (!e.Span.Empty() || !slices.Contains(kept, e)) {
			kept, end = append(kept, e), e.Span.End
		}
	}
	return kept
}

// ApplyWithin returns a span of text with the edits that lie in it applied.
func ApplyWithin(text string, span query.Span, edits []Edit) string {
	var out strings.Builder
	at := span.Start
	for _, e := range Ordered(slices.DeleteFunc(slices.Clone(edits), func(e Edit) bool { return !span.Contains(e.Span) })) {
		out.WriteString(text[at:e.Span.Start])
		out.WriteString(e.Text)
		at = e.Span.End
	}
	out.WriteString(text[at:span.End])
	return out.String()
}

// Apply returns the text with the edits made. Of edits that overlap, it makes those that Ordered keeps.
func Apply(text string, edits []Edit) string { return ApplyWithin(text, Between(0, len(text)), edits) }

// Origin maps an offset in the edited text back to the text before, and returns the edit that wrote the
// text at that offset, if one did.
func Origin(edits []Edit, offset int) (int, *Edit) {
	shift := 0
	for _, e := range Ordered(edits) {
		start := e.Span.Start + shift
		if offset < start {
			break
		}
		if offset < start+len(e.Text) {
			return e.Span.Start, &e
		}
		shift += len(e.Text) - e.Span.Len()
	}
	return offset - shift, nil
}

// Spaced keeps an edit's text from running into the words beside it, as in SELECT*FROM.
func Spaced(text string, e Edit) Edit {
	word := func(b byte) bool {
		return b == '_' || b >= 0x80 || '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z'
	}
	before := e.Span.Start > 0 && word(text[e.Span.Start-1])
	after := e.Span.End < len(text) && word(text[e.Span.End])
	switch {
	case e.Text == "" && before && after:
		e.Text = " "
	case e.Text == "":
	default:
		if before && word(e.Text[0]) {
			e.Text = " " + e.Text
		}
		if after && word(e.Text[len(e.Text)-1]) {
			e.Text += " "
		}
	}
	return e
}
