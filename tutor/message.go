package tutor

import (
	"context"
	"fmt"
	"unicode"
	"unicode/utf8"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/internal/witness"
	"qrhint/tutor/internal/nudge"
	"qrhint/tutor/internal/render"
	"qrhint/tutor/internal/search"
	"qrhint/tutor/internal/stage"
)

// hintReport words a hint, with every rung but the example.
func (x *exercise) hintReport(ctx context.Context, h *search.Hint, example *witness.Counterexample) Report {
	learner, sites := h.Task.Doc, h.Shown()
	in := nudge.Input{Judge: x.Judge, Learner: learner, Sites: sites, Example: example}
	if fixed, err := query.Parse(learner.Schema, h.Fixed); err == nil {
		in.Fixed = fixed
	}
	words := nudge.Word(ctx, in)
	r := Report{Verdict: Incorrect, Stage: Stage(h.Stage.String()), Block: h.Block, Fixed: h.Fixed, Rewrite: h.Rewrite}
	missing := 0
	for i, s := range sites {
		r.Sites = append(r.Sites, Site{
			Start: s.Span.Start, End: s.Span.End, Mistake: string(words.Nudges[i].Kind), Nudge: words.Nudges[i].Text,
			Shape: render.Template(learner, s.Span.Of(learner.Text), s.Text), Fix: s.Text,
		})
		if s.Span.Empty() {
			missing++
		}
	}
	place := h.Stage.String()
	if c := learner.Root.Change; h.Stage == stage.Set && c.Kind == query.Insert && c.Set == nil {
		place = "how a key that is taken is dealt with" // there is no SET to look at
	}
	if h.Block != "" {
		place += " (" + h.Block + ")"
	}
	switch {
	case h.Stage == stage.Table && h.Rewrite:
		r.Message = "First settle what is to be done, and to which table. The fix starts the statement afresh."
	case h.Rewrite && h.Block == "":
		r.Message = "This query needs rethinking: we found no small change that mends it. The fix starts it afresh."
	case h.Rewrite:
		r.Message = fmt.Sprintf("One part needs rethinking (%s): we found no small change that mends it. The fix starts it afresh.", h.Block)
	case h.ChangesApproach && h.Stage == stage.From && losesMost(learner, h.Fixed):
		r.Rewrite = true
		r.Message = fmt.Sprintf("This approach needs rethinking, from %s on: we found no small change that mends it. The fixes lead to another.", place)
	case missing == len(sites):
		r.Message = fmt.Sprintf("Something is missing in %s.", place)
	case len(sites) == 1:
		r.Message = fmt.Sprintf("One place in %s needs another look.", place)
	default:
		r.Message = fmt.Sprintf("%d places in %s need another look.", len(sites), place)
	}
	if words.NearlyRight != "" {
		r.Message = words.NearlyRight + " " + r.Message
	}
	return r
}

// losesMost reports whether less than half of the learner's words are left in a fixed text.
func losesMost(s textedit.Document, fixed string) bool {
	words := s.Words(s.Text).Folded
	return len(words) > 2*render.LongSite && 2*len(textedit.LCS(words, s.Words(fixed).Folded)) < len(words)
}

// sentence makes an error's text stand by itself.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:] + "."
}
