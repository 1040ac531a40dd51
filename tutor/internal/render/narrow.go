package render

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// LongSite is the number of words from which a site is worth narrowing.
const LongSite = 12

const (
	maxParts      = 4    // more sites than this in one expression are noise, and become one
	maxVagueParts = 2    // the same, if the mistake has no name that ties them together
	leastKept     = 0.5  // a fix that keeps less of the words matches the rest only by chance
	mostMarked    = 0.75 // a part that covers more of the site is no help in finding the mistake
)

// narrow cuts a long site down to the places where its fix differs from it.
func narrow(doc textedit.Document, whole Site) []Site {
	old := whole.Span.Of(doc.Text)
	before, after := doc.Words(old), doc.Words(whole.Text)
	if len(before.Folded) <= LongSite || whole.Text == "" || slices.Contains([]mistake.Kind{mistake.Precedence, mistake.OtherApproach, mistake.ColumnOrder, mistake.JoinShape, mistake.BranchOrder}, whole.Mistake) {
		return []Site{whole}
	}
	run := textedit.LCS(before.Folded, after.Folded)
	gaps := textedit.Hunks(run, len(before.Folded), len(after.Folded))
	if len(gaps) == 0 {
		return []Site{whole}
	}
	torn := func(g textedit.Hunk) bool { return !balanced(before.Folded[g.OldStart:g.OldEnd]) }
	words := float64(len(before.Folded))
	// Scattered sites teach only if the mistake has a name.
	vague := whole.Mistake == mistake.WrongCondition || whole.Mistake == mistake.OtherSubject
	if len(gaps) > maxParts || len(gaps) > maxVagueParts && vague || float64(len(run)) < leastKept*words || slices.ContainsFunc(gaps, torn) {
		first, last := gaps[0], gaps[len(gaps)-1]
		gaps = []textedit.Hunk{{OldStart: first.OldStart, OldEnd: last.OldEnd, NewStart: first.NewStart, NewEnd: last.NewEnd}}
	}
	if torn(gaps[0]) || float64(gaps[0].OldEnd-gaps[0].OldStart) > mostMarked*words {
		return []Site{whole}
	}
	return slicex.Map(gaps, func(g textedit.Hunk) Site {
		part := whole
		part.Span, part.Text = before.Cover(g.OldStart, g.OldEnd), after.Cover(g.NewStart, g.NewEnd).Of(whole.Text)
		if g.OldStart == g.OldEnd && g.NewStart > 0 {
			part.Text = whole.Text[after.Spans[g.NewStart-1].End:after.Spans[g.NewEnd-1].End]
		} else if g.OldStart == g.OldEnd && g.NewEnd < len(after.Spans) {
			part.Text = whole.Text[:after.Spans[g.NewEnd].Start]
		}
		if part.Text == "" && vague {
			part.Mistake = mistake.ExtraCondition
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
