package tutor

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// An edit replaces a span of some text.
type edit struct {
	span query.Span
	text string
}

// ordered sorts edits by place, and leaves out repeats and those that lie inside another. Insertions at
// one place keep their order.
func ordered(edits []edit) []edit {
	edits = slices.Clone(edits)
	width := func(e edit) int {
		if e.span.Empty() {
			return 1 << 30
		}
		return e.span.Len()
	}
	slices.SortStableFunc(edits, func(a, b edit) int {
		return cmp.Or(cmp.Compare(a.span.Start, b.span.Start), cmp.Compare(width(b), width(a)))
	})
	var kept []edit
	end := 0
	for _, e := range edits {
		if e.span.Start >= end && (!e.span.Empty() || !slices.Contains(kept, e)) {
			kept, end = append(kept, e), e.span.End
		}
	}
	return kept
}

// applyWithin returns a span of text with the edits that lie in it applied.
func applyWithin(text string, span query.Span, edits []edit) string {
	var out strings.Builder
	at := span.Start
	for _, e := range ordered(slices.DeleteFunc(slices.Clone(edits), func(e edit) bool { return !span.Contains(e.span) })) {
		out.WriteString(text[at:e.span.Start])
		out.WriteString(e.text)
		at = e.span.End
	}
	out.WriteString(text[at:span.End])
	return out.String()
}

func apply(text string, edits []edit) string { return applyWithin(text, between(0, len(text)), edits) }

// origin maps an offset in the edited text back to the text before, and returns the edit that wrote the
// text at that offset, if one did.
func origin(edits []edit, offset int) (int, *edit) {
	shift := 0
	for _, e := range ordered(edits) {
		start := e.span.Start + shift
		if offset < start {
			break
		}
		if offset < start+len(e.text) {
			return e.span.Start, &e
		}
		shift += len(e.text) - e.span.Len()
	}
	return offset - shift, nil
}

// spaced keeps an edit's text from running into the words beside it, as in SELECT*FROM.
func spaced(text string, e edit) edit {
	word := func(b byte) bool {
		return b == '_' || b >= 0x80 || '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z'
	}
	before := e.span.Start > 0 && word(text[e.span.Start-1])
	after := e.span.End < len(text) && word(text[e.span.End])
	switch {
	case e.text == "" && before && after:
		e.text = " "
	case e.text == "":
	default:
		if before && word(e.text[0]) {
			e.text = " " + e.text
		}
		if after && word(e.text[len(e.text)-1]) {
			e.text += " "
		}
	}
	return e
}
