package pages

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"qrhint/internal/term"
	"qrhint/problems"
	"qrhint/tui/internal/cells"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
	"qrhint/tui/internal/styles"
	"qrhint/tutor"
)

const noHintsInExam = "There are no hints in an exam."

func (h *Host) terms(p *problems.Problem) term.Terms {
	if h.Term == nil {
		return term.Terms{}
	}
	return h.Term.Terms(p)
}

func (h *Host) inExam() bool { return len(h.Course) > 0 && h.terms(h.Course[0]).Exam }

func (h *Host) notice() string {
	if h.Term == nil {
		return ""
	}
	return h.Term.Notice()
}

// price is the percent of a problem's points that climbing to a rung would take now.
func (h *Host) price(p *problems.Problem, rung tutor.Rung) float64 {
	terms, record := h.terms(p), h.Progress.Record(p.ID)
	if terms.Over || record.Solved() {
		return 0
	}
	return max(terms.Costs.UpTo(rung)-terms.Costs.UpTo(record.Rung), 0)
}

func figure(x float64) string { return strconv.FormatFloat(math.Round(100*x)/100, 'f', -1, 64) }

// quote is a price that the learner has been told, for one text.
type quote struct {
	revision int
	rung     tutor.Rung
	price    float64
}

// takeRung records a rung and reports whether it may be shown. One that costs is first only quoted.
func (p *practice) takeRung(rung tutor.Rung) bool {
	if p.mendsSyntax() && p.app.terms(p.problem).Assignment != "" {
		return true // it tells nothing of the solution, so it must not count as the fix that does
	}
	if now := (quote{p.revision, rung, p.app.price(p.problem, rung)}); now.price > 0 && p.quoted != now {
		p.quoted = now
		p.app.flash = fmt.Sprintf("The %s costs %s%% of this problem's points. %s again takes it.", rungNames[rung], figure(now.price), keymap.Hint.Name())
		return false
	}
	p.quoted = quote{}
	p.app.Progress.UseRung(p.problem.ID, rung)
	return true
}

func (p *practice) mendsSyntax() bool { return !p.blank && p.answer().Verdict == tutor.Invalid }

// underTerms adds to the offers what the next hint costs, or in an exam the way on.
func (p *practice) underTerms(offers []components.Offer) []components.Offer {
	if p.app.terms(p.problem).Exam && len(p.app.Course) > 1 {
		return append(offers, components.Offers(keymap.Next, "next problem"))
	}
	next, ok := p.answer().above()
	if p.blank {
		next, ok = p.nextOpening()
	}
	climbs := slices.Contains([]phase{empty, current, faulty}, p.phase()) && len(offers) > 0 && offers[0].Key == keymap.Hint.Short()
	if price := p.app.price(p.problem, next); ok && climbs && price > 0 && !p.mendsSyntax() {
		offers[0].Label += " (−" + figure(price) + "%)"
	}
	return offers
}

// termsLine says under which terms a problem is set. It is empty for one that is in no assignment.
func (a *App) termsLine(p *problems.Problem, width int) string {
	terms, record := a.terms(p), a.Progress.Record(p.ID)
	if terms.Assignment == "" {
		return ""
	}
	worth, style := "worth "+figure(p.Points)+" points", a.theme.Dim
	if p.Points == 1 {
		worth = "worth 1 point"
	}
	parts := []string{"due " + term.When(terms.Due), worth}
	switch hints := terms.Costs.UpTo(record.Rung); {
	case terms.Exam:
		parts[0] = fmt.Sprintf("%d min left, until %s", terms.Left/time.Minute, terms.Due.Format("15:04 MST"))
		if style = a.theme.Plain; terms.Left <= 5*time.Minute {
			style = a.theme.Warning
		}
	case record.Solved() && record.SolvedAt.After(terms.Due):
		parts[1] = "solved after the deadline"
	case record.Solved():
		parts[1] = "solved in time"
	case terms.Over:
		parts = []string{"was " + parts[0], "now only for practice"}
	default:
		if hints > 0 {
			parts = append(parts, "hints −"+figure(hints)+"%")
		}
		if terms.Late > 0 {
			parts, style = append(parts, "late −"+figure(terms.Late)+"%"), a.theme.Warning
		}
	}
	rest := " · " + strings.Join(parts, " · ")
	return a.theme.Accent.Render(cells.Truncate(cells.Clean(terms.Assignment), max(width-cells.Width(rest), 1))) + style.Render(rest)
}

// termsLines is what stands above the footer for the page on top.
func (a *App) termsLines(width int) []string {
	switch top := a.top().(type) {
	case *practice:
		if line := a.termsLine(top.problem, width); line != "" && !a.terms(top.problem).Exam { // else it is the status bar
			return []string{line}
		}
	case *list:
		var lines []string
		if notice := a.notice(); notice != "" {
			lines = append(lines, a.theme.Warning.Render(cells.Truncate(cells.Clean(notice), width)))
		}
		// The line is kept for every problem, so that the list does not jump.
		if slices.ContainsFunc(top.entries, func(e entry) bool { return e.terms.Assignment != "" }) {
			lines = append(lines, a.termsLine(top.entries[top.chosen].Problem, width))
		}
		return lines
	}
	return nil
}

// statusBar stands above the editor. An exam has no stages.
func (p *practice) statusBar(width int) string {
	if p.app.terms(p.problem).Exam {
		return p.app.termsLine(p.problem, width)
	}
	if p.phase() == faulty && p.held.Verdict == tutor.BreaksRule { // which has cleared every stage
		return components.StageBar(p.app.theme, p.held.Report, p.changes(), false, width)
	}
	return components.StageBar(p.app.theme, p.last.Report, p.changes(), p.phase() != current, width)
}

// examMessage takes the place of the invitation, and of a verdict.
func examMessage(theme *styles.Theme, title string, width int) message {
	return message{title: title, body: styles.Each(theme.Dim, cells.Wrap(
		"In an exam you are not told whether it is right. "+keymap.Run.Name()+" runs it on the sample data. "+
			"It is saved as you type, and what stands here at the end is graded.", width))}
}

// dueNext leads to the unsolved problem whose deadline comes first, unless another shortcut does.
func dueNext(all, shortcuts []entry) []entry {
	var first []entry
	for _, e := range all {
		if t := e.terms; t.Assignment != "" && !t.Exam && !t.Over && !e.Record.Solved() && (first == nil || t.Due.Before(first[0].terms.Due)) {
			e.shortcut, e.reason = "Due", t.Assignment+", "+term.When(t.Due)
			first = []entry{e}
		}
	}
	if first == nil || slices.ContainsFunc(shortcuts, func(e entry) bool { return e.Problem == first[0].Problem }) {
		return nil
	}
	return first
}

// tally heads the list.
func (l *list) tally() string {
	if course := l.app.Course; l.app.inExam() {
		begun := 0
		for _, p := range course {
			if l.app.Progress.Record(p.ID).HasDraft() {
				begun++
			}
		}
		return fmt.Sprintf("  Exam: %d of %s begun", begun, components.Count(len(course), "problem"))
	}
	return fmt.Sprintf("  %d of %s solved", l.solved, components.Count(l.open, "problem"))
}
