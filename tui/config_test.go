package tui_test

import (
	"strings"
	"testing"

	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

func TestZeroConfigTeachesTheBuiltInCourse(t *testing.T) {
	t.Parallel()
	first := problems.Course(problems.Builtin())[0]
	term := show(t, tui.Config{})
	term.See(first.Title, "Welcome", "!saved")
	term.Send(enter, pasted(first.Solutions[0])).See("✓ solved")
	term.Send(escape).See("1 of ", "Next:")
}

func TestDraftLastsWithoutProgress(t *testing.T) {
	t.Parallel()
	checker, pack := tutor.NewChecker(), smallPack()
	t.Cleanup(checker.Close)
	pack.Problems[0].Solutions = []string{"SELECT a FROM t WHERE a <= 3"}
	term := show(t, tui.Config{Packs: []*problems.Pack{pack}, Checker: checker, Start: "p/one"})
	term.Send(pasted("SELECT a FROM t WHERE a < 3")).Until(marks(term, "a < 3"))
	term.Send(ctrl('n')).See("Question two")
	term.Send(escape).See("Continue:")
	term.Send("one", enter).Until(marks(term, "a < 3"))
	term.Send(strings.Repeat(ctrl('t'), 4)).See("hint 4 of 4")
	term.Send(ctrl('f')).See("a <= 3", "Correct")
}

func TestEmptyCourseAndUnknownStartGiveTheList(t *testing.T) {
	t.Parallel()
	term := show(t, tui.Config{Packs: []*problems.Pack{}, Start: "no/such"})
	term.See("0 of 0 problems")
	term.Send(down, enter, "xyzzy").See("xyzzy")
	if strings.Contains(term.Output(), "went wrong") {
		t.Error("the model panicked")
	}
}

func TestClosedCheckerIsNamedOnScreen(t *testing.T) {
	t.Parallel()
	checker := tutor.NewChecker()
	checker.Close()
	term := show(t, tui.Config{Packs: []*problems.Pack{smallPack()}, Checker: checker, Start: "p/one"})
	term.Send(pasted("SELECT a FROM t")).See("The checker is closed.")
}
