package pages

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
	"qrhint/tutor"
)

const hintsCapped = "Your instructor has turned off the hints beyond this one."

// useAnswer handles the keys that act on the answer.
func (p *practice) useAnswer(action keymap.Action) tea.Cmd {
	const mostWaiting = 8
	switch {
	case p.blank && action == keymap.ApplyFix:
		p.app.flash = "There is no fix to apply."
	case p.blank:
		p.climbOpening()
	case !p.answered:
		if len(p.waiting) < mostWaiting {
			p.waiting = append(p.waiting, action)
		}
	case action == keymap.ApplyFix:
		return p.applyFix()
	case p.answer().Verdict == tutor.Failed:
		return p.check(true)
	default:
		// If the learner cannot see the hint that they have, the key shows that one first.
		hidden := p.closeResult() || slices.Contains([]phase{typing, unfinished, veiled}, p.phase())
		if !hidden || p.answer().Verdict.Accepted() {
			p.climb()
		}
		p.asked, p.veiled = true, false
		p.pause()
		p.editor.Reveal()
	}
	return nil
}

func (p *practice) climb() {
	h := p.answer()
	switch next, ok := h.above(); {
	case p.app.terms(p.problem).Exam:
		p.app.flash = noHintsInExam
	case h.Verdict.Accepted():
		p.showReview()
	case !ok && h.rung == tutor.RungFix:
		p.app.flash = "That is the last hint. " + keymap.ApplyFix.Name() + " applies it."
	case !ok:
		p.app.flash = "There is no further hint until this is mended."
	case next > p.app.permission(p.problem).highest:
		p.app.refuse(p.problem, hintsCapped)
	case p.takeRung(next):
		h.rung = next
		p.panel.scroller.ScrollTo(0)
	}
}

func (p *practice) applyFix() tea.Cmd {
	p.refresh()
	switch h := p.answer(); {
	case h.Fixed == "":
		p.app.flash = "There is no fix to apply."
	case p.app.permission(p.problem).highest < tutor.RungFix:
		p.app.refuse(p.problem, "Your instructor has turned off the fixes.")
	case h.rung < tutor.RungFix:
		p.app.flash = "The fix is the last hint. " + keymap.Hint.Name() + " shows the next one."
	default:
		p.record()
		p.beforeFix = hint{text: h.text, rung: h.rung}
		outcome := p.editor.Rewrite(h.Fixed)
		p.last.spans, p.last.rung = nil, tutor.RungSites
		p.app.flash = "Fix applied. " + keymap.Undo.Name() + " takes it back."
		return p.edited(outcome, true)
	}
	return nil
}

// offers names the keys that are of use now, the one that climbs first.
func (p *practice) offers() []components.Offer {
	offer := components.Offers
	switch n := p.editor.Completions(); {
	case n == 1:
		return []components.Offer{offer(keymap.Tab, "complete"), offer(keymap.Back, "close")}
	case n > 1:
		return []components.Offer{offer(keymap.Tab, "complete"), {Key: "↑↓", Label: "choose"}, offer(keymap.Back, "close")}
	}
	var offers []components.Offer
	h := p.answer()
	switch next, ok := h.above(); {
	case p.result != nil:
	case p.blank:
		if rung, more := p.nextOpening(); more && rung <= p.app.permission(p.problem).highest {
			offers = append(offers, offer(keymap.Hint, "hint"))
		}
	case p.phase() == veiled || p.phase() == unfinished:
		offers = append(offers, offer(keymap.Hint, "hint"))
	case p.phase() == current && h.Verdict.Accepted():
		offers = append(offers, offer(keymap.Next, "next problem"), offer(keymap.Hint, "review"))
	case p.phase() == faulty && h.Verdict == tutor.Failed:
		offers = append(offers, offer(keymap.Hint, "check again"))
	case h.rung == tutor.RungFix && h.Fixed != "":
		offers = append(offers, offer(keymap.ApplyFix, "apply fix"))
	case p.phase() != faulty && h.rung == tutor.RungSites && p.app.permission(p.problem).highest > tutor.RungSites:
		offers = append(offers, offer(keymap.Hint, "hint"))
	case !ok || next > p.app.permission(p.problem).highest:
	case next == tutor.RungFix:
		offers = append(offers, offer(keymap.Hint, "show fix"))
	default:
		offers = append(offers, offer(keymap.Hint, "next hint"))
	}
	offers = p.underTerms(offers)
	onExample := p.result == nil && h.Example != nil && h.rung >= tutor.RungExample
	if p.app.Tracer != nil && (onExample || p.result != nil && !p.blank) {
		offers = append(offers, offer(keymap.Trace, "step through"))
	}
	if p.panel.scroller.TooLong() {
		offers = append(offers, components.Offer{Key: "PgUp PgDn", Label: "scroll"})
	}
	if p.panel.scroller.TooLong() || p.panel.scroller.TooWide() || onExample {
		offers = append(offers, offer(keymap.Expand, "show all"))
	}
	offers = append(offers, offer(keymap.Run, "run"), offer(keymap.Schema, "tables"))
	if p.problem.Pack.Lessons[p.problem.Topic] != "" {
		offers = append(offers, offer(keymap.Lesson, "lesson"))
	}
	if offers = append(offers, offer(keymap.Scratchpad, "scratchpad"), offer(keymap.Undo, "undo")); p.result != nil && p.app.terms(p.problem).Exam {
		return append(offers, offer(keymap.Back, "back"))
	} else if p.result != nil {
		return append(offers, offer(keymap.Back, "back to the hint"))
	}
	return append(offers, offer(keymap.Back, "problems"))
}
