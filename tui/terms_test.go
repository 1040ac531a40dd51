package tui_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"qrhint/internal/progress"
	"qrhint/internal/term"
	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

// homework sets the last problem of its pack.
type homework struct{ pack *problems.Pack }

func (h homework) Packs() []*problems.Pack { return []*problems.Pack{h.pack} }
func (h homework) Notice() string          { return "" }

func (h homework) Terms(p *problems.Problem) term.Terms {
	if p.ID != "p/three" {
		return term.Terms{}
	}
	return term.Terms{Assignment: "Sheet", Highest: tutor.RungFix, Due: time.Unix(4e9, 0), Costs: term.Costs{0, 0, 10, 15, 50}}
}

func TestHintsAreQuotedAndPaidOnce(t *testing.T) {
	t.Parallel()
	learner := progress.OpenLocal(t.TempDir())
	screen := host(t, tui.Config{Term: homework{smallPack()}, Progress: learner, Checker: script(func(ctx context.Context, text string) tutor.Report {
		if text == "typo" {
			return tutor.Report{Verdict: tutor.Invalid, Message: "A slip.", Fixed: "bad"}
		}
		return spelling(ctx, text)
	})})
	screen.See("1  Title three", "Due:")
	screen.Send(enter, pasted("typo")).See("A slip.", "show fix", "!(−")
	screen.Send(ctrl('t'), ctrl('f')).See("▌ bad", "● WHERE", "!hints −")
	screen.Send(ctrl('t')).See("hint 1 of 4", "(−10%)")
	screen.Send(ctrl('t')).See("The example costs 10%", "hint 1 of 4")
	screen.Send(" ").See("!costs")
	screen.Send(ctrl('t')).See("The example costs 10%", "hint 1 of 4") // a price holds for one text
	if rung := learner.Record("p/three").Rung; rung != tutor.RungNudge {
		t.Errorf("rung %d was recorded before it was agreed to", rung)
	}
	screen.Send(ctrl('t')).See("hint 2 of 4", "hints −10%", "(−15%)")
	screen.Send(ctrl('a'), backspace, pasted("so bad")).See("● WHERE", "!hint 2")
	screen.Send(strings.Repeat(ctrl('t'), 2)).See("hint 2 of 4", "hints −10%")
}
