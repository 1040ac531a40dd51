package tutor

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"qrhint/internal/textedit"
)

// report words an advice, with every rung but the example.
func (a advice) report(learner textedit.Document) Report {
	sites, _ := a.render(learner)
	r := Report{Verdict: Incorrect, Stage: a.stage, Block: a.block, Fixed: a.fixed, Rewrite: a.rewrite}
	missing := 0
	for _, s := range sites {
		r.Sites = append(r.Sites, Site{
			Start: s.Span.Start, End: s.Span.End, Mistake: string(s.mistake), Nudge: s.mistake.nudge(s.names...),
			Shape: shapeOf(learner, s.Span.Of(learner.Text), s.Text), Fix: s.Text,
		})
		if s.Span.Empty() {
			missing++
		}
	}
	place := string(a.stage)
	if a.block != "" {
		place += " (" + a.block + ")"
	}
	switch {
	case a.rewrite && a.block == "":
		r.Message = "This query needs rethinking: we found no small change that mends it. The fix starts it afresh."
	case a.rewrite:
		r.Message = fmt.Sprintf("One part needs rethinking (%s): we found no small change that mends it. The fix starts it afresh.", a.block)
	case a.detour && a.stage == From && losesMost(learner, a.fixed):
		r.Rewrite = true
		r.Message = fmt.Sprintf("This approach needs rethinking, from %s on: we found no small change that mends it. The fixes lead to another.", place)
	case missing == len(sites):
		r.Message = fmt.Sprintf("Something is missing in %s.", place)
	case len(sites) == 1:
		r.Message = fmt.Sprintf("One place in %s needs another look.", place)
	default:
		r.Message = fmt.Sprintf("%d places in %s need another look.", len(sites), place)
	}
	return r
}

// losesMost reports whether less than half of the learner's words are left in a fixed text.
func losesMost(s textedit.Document, fixed string) bool {
	words := s.Words(s.Text).Folded
	return len(words) > 2*longSite && 2*len(textedit.LCS(words, s.Words(fixed).Folded)) < len(words)
}

// sentence makes an error's text stand by itself.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:] + "."
}
