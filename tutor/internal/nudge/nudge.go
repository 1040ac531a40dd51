// Package nudge words the sites of a hint, from what its example shows.
//
// The phases are: reading the evidence off the example (evidence.go); finding what each site lies on, and what the
// fix puts there (site.go); looking for a classic misconception (misconceptions.go); giving the other sites the most
// exact kind (kinds.go); and taking the first wording of that kind whose claims the evidence bears out and whose
// blanks can be filled (wordings.go, blanks.go). The catalogue's own nudge claims nothing, and is the last resort.
//
// The solutions and the fix decide what is said, but no text is ever taken from them. The package must not choose sites.
package nudge

import (
	"context"
	"slices"

	"qrhint/internal/fault"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
	"qrhint/tutor/internal/render"
)

// Input is a hint with its example.
type Input struct {
	Judge   *verdict.Judge
	Learner textedit.Document
	Sites   []render.Site    // as they are shown
	Fixed   *query.Statement // nil if the fixed text cannot be read
	Example *witness.Counterexample
}

// A Nudge is what is said of one site.
type Nudge struct {
	Kind mistake.Kind
	Text string
}

// Words is all that is said of a hint.
type Words struct {
	Nudges []Nudge // one for each site
	// NearlyRight is a sentence to put first, if the query seems to fail only on a special kind of database.
	NearlyRight string
}

// hint is an Input while it is being worded.
type hint struct {
	Input
	evidence
	ctx context.Context
}

// Word gives each site its final kind and its nudge. The hint stands even if this fails, in the catalogue's words.
func Word(ctx context.Context, in Input) (words Words) {
	defer func() {
		if cause := recover(); cause != nil {
			words = Words{Nudges: slicex.Map(in.Sites, func(s render.Site) Nudge { return Nudge{s.Mistake, s.Mistake.Nudge(s.Names...)} })}
			fault.Report(cause)
		}
	}()
	if in.Learner.Root.Change != nil {
		in.Example = withoutResults(in.Example)
	}
	h := &hint{Input: in, ctx: ctx}
	h.evidence = h.readEvidence()
	sites := make([]*site, len(in.Sites))
	for i, s := range in.Sites {
		sites[i] = h.place(s)
	}
	nudges := make([]Nudge, len(sites))
	h.nameMissingWhere(sites, nudges)
	h.nameMisconceptions(sites, nudges)
	// Beside a hint about something else than its example, "nearly right" would send the learner the wrong way.
	aboutExample := h.shows(touched) || h.shows(openTie) || h.shows(wrongOrder) || slices.ContainsFunc(nudges, func(n Nudge) bool { return n.Text != "" })
	var plain Nudge // the first site's, without the symptom
	for i, s := range sites {
		if nudges[i].Text != "" {
			continue
		}
		s.Mistake = s.exactKind()
		text, withSymptom := s.wording()
		if nudges[i] = (Nudge{s.Mistake, text}); i == 0 {
			plain = nudges[i]
		}
		// The symptom is said once, but sites that are worded alike stay so: a view shows their nudge once.
		if symptom := h.symptom(); withSymptom && symptom != "" && nudges[i] == plain {
			nudges[i].Text = symptom + " " + text
		}
	}
	if !aboutExample {
		return Words{Nudges: nudges}
	}
	return Words{nudges, h.nearlyRight(nudges)}
}

func (h *hint) target() *query.Query { return h.Judge.Target() }

func isOneOf(kind mistake.Kind, kinds ...mistake.Kind) bool { return slices.Contains(kinds, kind) }
