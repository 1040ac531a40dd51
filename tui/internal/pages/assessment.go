package pages

import (
	"slices"

	"qrhint/tui/internal/editor"
	"qrhint/tutor"
)

// mostMarks is how many sites are shown at once.
const mostMarks = 3

// hint is a report with the text that it is about, and how far the learner has climbed on it.
type hint struct {
	tutor.Report
	text  string
	rung  tutor.Rung
	spans []editor.Span // of the sites or notes shown, carried through later edits
	// edited says that a later edit touched one of the spans.
	edited bool
	// unfinished says that the text is invalid only as the beginning of a query is.
	unfinished bool
}

func newHint(report tutor.Report, text string) hint {
	h := hint{Report: report, text: text}
	for _, site := range report.Sites {
		h.spans = append(h.spans, editor.Span{Start: site.Start, End: site.End})
	}
	for _, note := range report.Notes {
		h.spans = append(h.spans, editor.Span{Start: note.Start, End: note.End})
	}
	h.spans = h.spans[:min(len(h.spans), mostMarks)]
	return h
}

// staged reports whether the text got as far as the stages.
func (h *hint) staged() bool { return h.Verdict == tutor.Incorrect || h.Verdict.Accepted() }

// continues reports whether the hint is about nothing but places that the earlier one showed. Only then may
// it start at the earlier one's rung: on any other place, that would give away what was not asked for.
func (h *hint) continues(earlier *hint) bool {
	isNew := func(s editor.Span) bool { return !slices.ContainsFunc(earlier.spans, s.Touches) }
	return h.Verdict == earlier.Verdict && h.Stage == earlier.Stage && h.Block == earlier.Block &&
		h.Rewrite == earlier.Rewrite && !slices.ContainsFunc(h.spans, isNew)
}

// distracts reports whether the hint would take the marks away from where the earlier one has them, though the
// learner has neither touched those places nor got any further.
func (h *hint) distracts(earlier *hint) bool {
	stages := tutor.ChangeStages()
	return h.Verdict == tutor.Incorrect && earlier.Verdict == tutor.Incorrect && !earlier.edited && !h.continues(earlier) &&
		slices.Index(stages, h.Stage) <= slices.Index(stages, earlier.Stage)
}

// above is the next rung that has something to show, if there is one.
func (h *hint) above() (tutor.Rung, bool) {
	switch {
	case h.rung == tutor.RungFix || h.Verdict.Accepted():
		return 0, false
	case h.Verdict != tutor.Incorrect:
		return tutor.RungFix, h.Fixed != ""
	case h.rung == tutor.RungNudge && h.Example == nil:
		return tutor.RungShape, true
	}
	return h.rung + 1, true
}

// phase is what the practice screen has to say about the text.
type phase int

const (
	empty      phase = iota // there is no text
	current                 // the staged hint holds for the text
	faulty                  // the text did not reach the stages, and the learner has paused
	typing                  // it may only be half typed, so its answer is held back
	checking                // no answer yet
	unfinished              // the learner has paused before the end of the query, and has not asked what is missing
	veiled                  // the text is the problem's own, whose fault the learner is to find
)

// assessment is what is known about the editor's text.
type assessment struct {
	revision   int  // of the text; answers about any other are dropped
	blank      bool // there is nothing to check
	answered   bool
	grace      bool // the answer is not yet late, so the hint before it is not yet faded
	paused     bool
	completing bool // completions are on offer, so a word is half typed
	asked      bool // for a hint or a run, so even an unfinished text is explained
	veiled     bool // the starting text has been neither edited nor asked about
	held       hint // the answer, if it did not reach the stages, or would distract from typing
	last       hint // the last of the other answers
	// beforeFix is the hint whose fix was last applied, so that undoing the fix brings its rung back.
	beforeFix hint
}

func (a *assessment) phase() phase {
	switch {
	case a.blank:
		return empty
	case !a.answered && a.grace:
		return current
	case !a.answered:
		return checking
	case a.held.Verdict == "":
		return current
	case a.veiled && a.held.Verdict != tutor.Failed:
		return veiled
	case !a.paused:
		return typing
	case !a.asked && (a.held.unfinished || a.completing && a.held.Verdict == tutor.Invalid):
		return unfinished
	}
	return faulty
}

// halfTyped reports whether the answer is about a text that the learner is still in the middle of.
func (a *assessment) halfTyped() bool {
	h := a.answer()
	return h.unfinished || a.completing && !h.Verdict.Accepted()
}

// answer is the hint about the text as it is. It is meaningful once answered.
func (a *assessment) answer() *hint {
	if a.held.Verdict != "" {
		return &a.held
	}
	return &a.last
}

func (a *assessment) carry(change editor.Change) {
	for i, span := range a.last.spans {
		a.last.spans[i] = change.Carry(span)
		a.last.edited = a.last.edited || change.Touches(span)
	}
}

// restart forgets the answer. Marks that blinked on every key would be hard to type beside, so a rejection
// stays lit for a moment; an acceptance never outlasts its text.
func (a *assessment) restart(revision int, blank, paused bool) {
	a.grace = a.phase() == current && a.last.Verdict == tutor.Incorrect
	a.revision, a.blank, a.paused, a.answered, a.held = revision, blank, paused, false, hint{}
	a.asked = false
	if blank {
		a.last = hint{}
	}
}

func (a *assessment) adopt(h hint) {
	a.answered = true
	if h.text == a.beforeFix.text {
		h.rung = a.beforeFix.rung
	}
	if !h.staged() || a.veiled && !h.Verdict.Accepted() || !a.paused && h.distracts(&a.last) {
		a.held = h
		return
	}
	a.held = hint{}
	if h.continues(&a.last) {
		h.rung = max(h.rung, a.last.rung)
	}
	a.last = h
}

// rest ends the typing, so nothing is held back any longer.
func (a *assessment) rest() {
	if a.paused = true; a.held.staged() && !a.veiled {
		a.adopt(a.held)
	}
}

// limit takes the hints down to the highest rung allowed.
func (a *assessment) limit(highest tutor.Rung) {
	a.last.rung, a.held.rung = min(a.last.rung, highest), min(a.held.rung, highest)
}
