package tui_test

import (
	"strings"
	"sync/atomic"
	"testing"

	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

// sampled is the first problem of smallPack with rows, a real solution and the real checker.
func sampled(t *testing.T) tui.Config {
	checker, pack := tutor.NewChecker(), smallPack()
	t.Cleanup(checker.Close)
	pack.Data = "INSERT INTO t VALUES (1, 'ant'), (2, 'bee'), (3, 'cat')"
	pack.Problems[0].Solutions = []string{"SELECT b AS secret FROM t WHERE a <= 2 ORDER BY a"}
	return tui.Config{Packs: []*problems.Pack{pack}, Checker: checker, Start: "p/one", Progress: progress.InMemory()}
}

func TestLessonComesOnceAndTakesNoTyping(t *testing.T) {
	t.Parallel()
	pack := smallPack()
	pack.Problems[2].Topic = "Other"
	pack.Lessons = map[string]string{"Topic": "Learn this.", "Other": "Learn that."}
	term := host(t, tui.Config{Packs: []*problems.Pack{pack}})
	term.Send("one", enter).See("Learn this.", "Enter go on", "!Question one")
	term.Send(enter).See("Question one")
	term.Send(ctrl('n')).See("Question two")
	term.Send(ctrl('n')).See("Learn that.")
	term.Send("quite").See("Question three", " quite ")
}

func TestEmptyEditorHasHintsWithinTheCap(t *testing.T) {
	t.Parallel()
	var highest atomic.Int32
	highest.Store(int32(tutor.RungFix))
	config := sampled(t)
	config.Policy = func(*problems.Problem) (bool, tutor.Rung) { return true, tutor.Rung(highest.Load()) }
	term := show(t, config)
	term.See("Question one", "!the table t")
	term.Send(ctrl('t')).See("in the table t.", "hint 1 of 4", "!▢")
	term.Send(ctrl('t')).See("SELECT ▢columns FROM ▢tables WHERE ▢condition ORDER BY ▢columns")
	term.Send(pasted("SELECT b FROM")).See("Go on when", "WHERE ▢condition")
	highest.Store(int32(tutor.RungExample))
	term.See("in the table t.", "!▢")
}

func TestRunShowsTheRightRowsWhileItMay(t *testing.T) {
	t.Parallel()
	var highest atomic.Int32
	highest.Store(int32(tutor.RungExample))
	config := sampled(t)
	config.Policy = func(*problems.Problem) (bool, tutor.Rung) { return true, tutor.Rung(highest.Load()) }
	term := show(t, config)
	run := func(text string, want ...string) { term.Send(ctrl('a'), pasted(text), ctrl('r')).See(want...) }
	term.Send(ctrl('r')).See("The right rows on the sample data", "bee")
	run("SELECT b FROM t WHERE a <> 3 ORDER BY a", "must agree on any data", "!✗")
	run("SELECT b FROM t WHERE a <> 3 ORDER BY a DESC", "another order")
	run("SELECT * FROM t", "have 2 columns")
	run("SELECT b FROM t WHERE a > 1", "✗ cat", "+ ant", "#1", "!✗ bee")
	highest.Store(int32(tutor.RungNudge))
	term.See("cat", "!Right rows", "!+ ant", "!✗")
	if strings.Contains(term.Output(), "secret") {
		t.Error("the name of the solution's column reached the terminal")
	}
}

func TestPackHidesTheRightRows(t *testing.T) {
	t.Parallel()
	config := sampled(t)
	config.Packs[0].HideRightRows = true
	show(t, config).Send(pasted("SELECT b FROM t WHERE a > 1"), ctrl('r')).See("cat", "!Right rows")
}

func TestScratchpadRunsAndIsNoAttempt(t *testing.T) {
	t.Parallel()
	config := sampled(t)
	term := show(t, config)
	term.Send(pasted("SELECT 'mine' FROM"), ctrl('p'), pasted("SELECT b FROM t"), ctrl('r')).See("Scratchpad", "cat", "!mine", "!Right rows")
	term.Send(ctrl('p')).See("SELECT 'mine' FROM", "!cat")
	term.Send(ctrl('p')).See("SELECT b FROM t")
	if r := config.Progress.Record("p/one"); r.Attempts != 0 || r.Draft != "SELECT 'mine' FROM" {
		t.Errorf("the record is %+v", r)
	}
}

func TestUnfinishedQueryIsNoMistake(t *testing.T) {
	t.Parallel()
	config := sampled(t)
	term := show(t, config)
	for _, text := range []string{"sel", "SELECT b", "SELECT b FROM", "SELECT b FROM t WHERE b = 'a", "SELECT b FROM t WHERE a IN (1, 2", "SELECT b FROM t ORDER B"} {
		term.Send(ctrl('a'), pasted(text)).See(text, "Go on when", "!Not valid")
		term.Send(ctrl('t')).See("Not valid SQL yet")
	}
	if r := config.Progress.Record("p/one"); r.Attempts != 0 || len(r.Mistakes) != 0 {
		t.Errorf("the record is %+v", r)
	}
	for _, text := range []string{"SELECT b FORM t", "SELECT b FROM;", "SELECT z FROM t"} {
		term.Send(ctrl('a'), pasted(text)).See(text, "Not valid SQL yet")
	}
}

func TestBugIsNotMarkedUntilAnEditOrAHint(t *testing.T) {
	t.Parallel()
	for _, key := range []string{" ", ctrl('t')} {
		pack := smallPack()
		pack.Problems[0].Starter = "x bad y"
		term := host(t, tui.Config{Packs: []*problems.Pack{pack}, Start: "p/one"})
		term.See("Can you see why?", "!●", "!✓")
		term.Until(marks(term, ""))
		term.Send(key).See("● WHERE", "one place", "!of 4")
		term.Until(marks(term, "bad"))
	}
}

func TestHelpPromisesNoSavingWithoutProgress(t *testing.T) {
	t.Parallel()
	show(t, tui.Config{Packs: []*problems.Pack{smallPack()}}).Send(f1).See("kept until you quit", "!saved")
}
