package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

const blank = "▢"

// frameWords show how a fix is built without saying what it holds.
var frameWords = strings.Fields("( ) , and or as on select from where group order by having join case when then else end over")

// shapeOf is a fix with what is new in it blanked.
func shapeOf(s textedit.Document, old, fix string) string {
	before, after := s.Words(old), s.Words(fix)
	run := textedit.LCS(before.Folded, after.Folded)
	if slices.Equal(slices.Sorted(slices.Values(before.Folded)), slices.Sorted(slices.Values(after.Folded))) {
		run = nil // only the order is new
	}
	kept := func(i int) bool { return slices.ContainsFunc(run, func(at [2]int) bool { return at[1] == i }) }
	frame := func(i int) bool { return slices.Contains(frameWords, after.Folded[i]) }
	// Each rule shows less than the one before. The first that blanks anything is used.
	for _, shown := range []func(int) bool{
		func(i int) bool { return kept(i) || frame(i) }, kept,
		func(i int) bool { return after.IsName[i] || frame(i) }, frame, func(int) bool { return false },
	} {
		var blanks []textedit.Edit
		for i, span := range after.Spans {
			if !shown(i) {
				blanks = append(blanks, textedit.Replace(span, blank))
			}
		}
		if blanks != nil {
			return textedit.Apply(fix, blanks)
		}
	}
	return ""
}

// longSite is the number of words from which a site is worth narrowing.
const longSite = 12

// narrow cuts a long site down to the places where its fix differs from it.
func narrow(s textedit.Document, whole site) []site {
	old := whole.Span.Of(s.Text)
	before, after := s.Words(old), s.Words(whole.Text)
	if len(before.Folded) <= longSite || whole.Text == "" || slices.Contains([]mistake{precedence, otherApproach, columnOrder, joinShape, branchOrder}, whole.mistake) {
		return []site{whole}
	}
	run := textedit.LCS(before.Folded, after.Folded)
	gaps := textedit.Hunks(run, len(before.Folded), len(after.Folded))
	if len(gaps) == 0 {
		return []site{whole}
	}
	torn := func(g textedit.Hunk) bool { return !balanced(before.Folded[g.OldStart:g.OldEnd]) }
	// Scattered sites teach only if the mistake has a name.
	vague := whole.mistake == wrongCondition || whole.mistake == otherSubject
	if len(gaps) > 4 || len(gaps) > 2 && vague || 2*len(run) < len(before.Folded) || slices.ContainsFunc(gaps, torn) {
		first, last := gaps[0], gaps[len(gaps)-1]
		gaps = []textedit.Hunk{{OldStart: first.OldStart, OldEnd: last.OldEnd, NewStart: first.NewStart, NewEnd: last.NewEnd}}
	}
	if torn(gaps[0]) || 4*(gaps[0].OldEnd-gaps[0].OldStart) > 3*len(before.Folded) {
		return []site{whole}
	}
	return slicex.Map(gaps, func(g textedit.Hunk) site {
		part := whole
		part.Span, part.Text = before.Cover(g.OldStart, g.OldEnd), after.Cover(g.NewStart, g.NewEnd).Of(whole.Text)
		if g.OldStart == g.OldEnd && g.NewStart > 0 {
			part.Text = whole.Text[after.Spans[g.NewStart-1].End:after.Spans[g.NewEnd-1].End]
		} else if g.OldStart == g.OldEnd && g.NewEnd < len(after.Spans) {
			part.Text = whole.Text[:after.Spans[g.NewEnd].Start]
		}
		if part.Text == "" && vague {
			part.mistake = extraCondition
		}
		part.Span = textedit.Between(whole.Span.Start+part.Span.Start, whole.Span.Start+part.Span.End)
		return part
	})
}

// balanced reports whether words can be marked without cutting through parentheses. Those at the ends may
// be left open, as when a call is unwrapped.
func balanced(words []string) bool {
	depth := 0
	for i, word := range words {
		if word == "(" && i < len(words)-1 {
			depth++
		} else if word == ")" && (depth > 0 || i < len(words)-1) {
			if depth--; depth < 0 {
				return false
			}
		}
	}
	return depth == 0
}
