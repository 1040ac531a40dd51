package pages

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/tutor"
)

// respaced is the hint's report for a text that differs from its own only in the blanks and comments after the query,
// or in the width of one gap. About every sixth key makes such a text, and it needs no check.
func (h *hint) respaced(text string, d *dialect.Dialect) (tutor.Report, bool) {
	if !h.staged() {
		return tutor.Report{}, false
	}
	old, now := query.Scan(h.text, d), query.Scan(text, d)
	if len(old) == 0 || !slices.EqualFunc(old, now, func(a, b query.Token) bool { return a.Span.Of(h.text) == b.Span.Of(text) }) {
		return tutor.Report{}, false
	}
	// The gap that differs is before token i.
	i := 0
	for i < len(old) && h.text[:old[i].Span.End] == text[:min(old[i].Span.End, len(text))] && old[i].Span == now[i].Span {
		i++
	}
	gap := query.Span{End: len(h.text)}
	if i > 0 {
		gap.Start = old[i-1].Span.End
	}
	if i < len(old) {
		gap.End = old[i].Span.Start
	}
	growth, rest := len(text)-len(h.text), h.text[gap.End:]
	if gap.Len()+growth < 0 || !strings.HasSuffix(text, rest) {
		return tutor.Report{}, false
	}
	filling := text[gap.Start : gap.End+growth]
	// Whether there is a gap can matter, as in COUNT (*), and a dialect may name a column by its text.
	inner := 0 < i && i < len(old)
	if inner && (gap.Empty() || filling == "" || d.NamesByText) || !isIdle(filling) || !isIdle(gap.Of(h.text)) {
		return tutor.Report{}, false
	}
	return h.moved(gap, filling)
}

// isIdle is false for a gap in which a block comment may be unclosed, or be one that MySQL runs.
func isIdle(gap string) bool { return !strings.Contains(gap, "/*") }

// moved carries the report over a change of a gap that none of its places touches.
func (h *hint) moved(gap query.Span, filling string) (tutor.Report, bool) {
	report, ok := h.Report, true
	move := func(start, end *int) {
		if ok = ok && (*end <= gap.Start || *start >= gap.End); *end > gap.Start {
			*start, *end = *start+len(filling)-gap.Len(), *end+len(filling)-gap.Len()
		}
	}
	report.Sites, report.Notes = slices.Clone(report.Sites), slices.Clone(report.Notes)
	for i := range report.Sites {
		move(&report.Sites[i].Start, &report.Sites[i].End)
	}
	for i := range report.Notes {
		move(&report.Notes[i].Start, &report.Notes[i].End)
	}
	switch before, after := h.text[:gap.Start], h.text[gap.End:]; {
	case report.Fixed == "":
	case after != "" && strings.HasPrefix(report.Fixed, h.text[:gap.End+1]):
		report.Fixed = before + filling + report.Fixed[gap.End:]
	case after == "" && strings.HasSuffix(report.Fixed, gap.Of(h.text)), before != "" && strings.HasSuffix(report.Fixed, h.text[gap.Start-1:]):
		report.Fixed = strings.TrimSuffix(report.Fixed, h.text[gap.Start:]) + filling + after
	default:
		ok = false
	}
	return report, ok
}
