package pages

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/internal/trace/tracing"
	"qrhint/problems"
	"qrhint/tutor"
)

const watchInterval = 500 * time.Millisecond

// Host is what the pages get from the program that runs them; tui.Config describes it.
type Host struct {
	Packs    []*problems.Pack
	Course   []*problems.Problem
	Check    func(context.Context, tutor.Problem, string) tutor.Report
	Run      func(context.Context, tutor.Problem, string) (tutor.Table, error)
	Tracer   tracing.Tracer // may be nil
	Queue    Queue          // may be nil
	Progress *progress.Learner
	Policy   func(*problems.Problem) (open bool, highest tutor.Rung)
	Term     term.Seat // may be nil
	Log      *slog.Logger
}

// Queue is a checker that others share.
type Queue interface {
	// Queued reports whether the check at hand is still waiting for its turn.
	Queued() bool
}

type permission struct {
	open    bool
	highest tutor.Rung
	terms   term.Terms
}

func (h *Host) permission(p *problems.Problem) permission {
	open, highest, terms := true, tutor.RungFix, h.terms(p)
	if h.Policy != nil {
		open, highest = h.Policy(p)
	}
	if terms.Assignment != "" {
		highest = min(highest, terms.Highest)
	}
	return permission{open && !terms.Closed, min(highest, p.Pack.HighestRung), terms}
}

// showsRightRows reports whether a run may show the solution's rows, which tell as much as an example does.
func (h *Host) showsRightRows(p *problems.Problem) bool {
	return !p.Pack.HideRightRows && h.permission(p).highest >= tutor.RungExample && h.price(p, tutor.RungExample) == 0
}

func (h *Host) isOpen(p *problems.Problem) bool { return h.permission(p).open }

// openProblems puts the assigned ones first, by their deadline.
func (h *Host) openProblems() []*problems.Problem {
	var assigned, rest []*problems.Problem
	terms := map[*problems.Problem]term.Terms{}
	for _, p := range h.Course {
		switch allowed := h.permission(p); {
		case !allowed.open:
		case allowed.terms.Assignment == "":
			rest = append(rest, p)
		default:
			assigned, terms[p] = append(assigned, p), allowed.terms
		}
	}
	slices.SortStableFunc(assigned, func(a, b *problems.Problem) int {
		return cmp.Or(terms[a].Due.Compare(terms[b].Due), cmp.Compare(terms[a].Assignment, terms[b].Assignment))
	})
	return append(assigned, rest...)
}

// draft is the text that the problem opens with.
func (h *Host) draft(p *problems.Problem) string {
	if record := h.Progress.Record(p.ID); record.HasDraft() {
		return record.Draft
	}
	return p.Starter
}

type hostChanged struct{}

// watch waits for the policy, the term or the store's warning to change. It looks outside Update, so that an idle
// screen is never drawn again.
func (a *App) watch() tea.Cmd {
	warning, permissions := a.Progress.Warning(), make([]permission, len(a.Course))
	for i, p := range a.Course {
		permissions[i] = a.permission(p)
	}
	holds := func(p *problems.Problem, was permission) bool { return a.permission(p) == was }
	notice, solved := a.notice(), a.solvedInClass()
	return a.async(func() tea.Msg {
		for sleep(a.ctx, watchInterval) {
			if _, reloaded := a.reloaded(); reloaded || notice != a.notice() || solved != a.solvedInClass() {
				return hostChanged{}
			}
			if warning != a.Progress.Warning() || !slices.EqualFunc(a.Course, permissions, holds) {
				return hostChanged{}
			}
		}
		return nil
	})
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
