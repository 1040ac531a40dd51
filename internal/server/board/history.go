package board

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/tutor"
)

// history steps through a student's attempts, a problem at a time.
type history struct {
	student string
	worked  []progress.Worked
	problem int // among worked
	progress.History
	at, scroll int
}

// openHistory reads the attempts at the nth problem that a student has worked on, the latest being the first.
func (m *model) openHistory(student string, worked []progress.Worked, n int) tea.Cmd {
	return m.open(func(ctx context.Context) (_ sheet, err error) {
		if worked == nil {
			if worked, err = m.Store.WorkedOn(ctx, student); err != nil || worked == nil {
				return nil, err
			}
		}
		h := &history{student: student, worked: worked, problem: n % len(worked)}
		h.History, err = m.Store.History(ctx, worked[h.problem].Learner, worked[h.problem].Problem)
		return h, err
	}, student+" has made no attempt yet.")
}

func (h *history) press(m *model, key string) tea.Cmd {
	steps := map[string]string{"left": "up", "right": "down", "space": "down", "home": "home", "end": "end"}
	switch {
	case key == "p":
		return m.openHistory(h.student, h.worked, h.problem+1)
	case steps[key] != "":
		h.at, h.scroll = move(h.at, steps[key], len(h.Attempts), 1), 0
	default:
		h.scroll = move(h.scroll, key, len(h.body(m)), m.height/2)
	}
	return nil
}

func (h *history) draw(m *model, _ int) (lines []string, keys string) {
	work := h.worked[h.problem]
	title := h.student + " · " + work.Problem
	if _, exam := progress.SplitLearner(work.Learner); exam != "" {
		title += " in " + exam
	}
	keys = fmt.Sprintf("←→ step   ↑↓ scroll   p other problem (%d of %d)   Esc back", h.problem+1, len(h.worked))
	if len(h.Attempts) == 0 {
		return []string{rule(title, m.width), " Its attempts are no longer kept."}, keys
	}
	body := h.body(m)
	return append([]string{rule(fmt.Sprintf("%s · attempt %d of %d", title, h.at+1, len(h.Attempts)), m.width)}, body[min(h.scroll, len(body)-1):]...), keys
}

func (h *history) body(m *model) []string {
	if len(h.Attempts) == 0 {
		return nil
	}
	a := h.Attempts[h.at]
	facts := []string{a.At.Local().Format("Mon 2 Jan 15:04:05 MST")}
	if h.at > 0 {
		facts[0] += " (+" + brief(a.At.Sub(h.Attempts[h.at-1].At)) + ")"
	}
	facts = append(facts, strings.TrimSpace(strings.ReplaceAll(string(a.Verdict), "_", " ")+" "+string(a.Stage)))
	for _, rung := range slices.Backward(slices.Sorted(maps.Keys(h.RungAt))) {
		if !h.RungAt[rung].After(a.At) {
			facts = append(facts, "hints so far: "+rungName(rung))
			break
		}
	}
	lines := []string{" " + plain(strings.Join(facts, " · "))}
	if _, exam := progress.SplitLearner(h.worked[h.problem].Learner); exam == "" && m.course.Versions.Outdated(h.worked[h.problem].Problem, a.Against) {
		lines = append(lines, alarm.Render(" The problem has changed since this was judged."))
	}
	return slices.Concat(lines, []string{""}, drawAttempt(a.Attempt, m.width))
}

func drawAttempt(a progress.Attempt, width int) []string {
	lines := markSites(a.Query, a.Sites, width)
	for _, site := range a.Sites {
		if site.Mistake != "" {
			lines = append(lines, " • "+plain(tutor.MistakeTitle(site.Mistake)))
		}
	}
	return lines
}
