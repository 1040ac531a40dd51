package tui_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/creack/pty"

	"qrhint/internal/fault"
	"qrhint/internal/progress"
	"qrhint/internal/testterm"
	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

// These tests run the model in this process, with reports that the real checker cannot be made to give on
// demand: late ones, hostile ones, panics.

type script func(ctx context.Context, text string) tutor.Report

func (s script) Check(ctx context.Context, _ tutor.Problem, text string) tutor.Report {
	return s(ctx, text)
}

func (s script) Run(ctx context.Context, _ tutor.Problem, text string) (tutor.Table, error) {
	return tutor.Table{Columns: []string{"said"}, Rows: []tutor.Row{{Cells: []tutor.Cell{{Text: s(ctx, text).Message}}}}}, nil
}

// spelling finds fault with every "bad" in the text.
func spelling(_ context.Context, text string) tutor.Report {
	report := tutor.Report{Verdict: tutor.Correct}
	for i := range text {
		if strings.HasPrefix(text[i:], "bad") {
			report.Verdict, report.Stage, report.Fixed = tutor.Incorrect, tutor.Where, strings.ReplaceAll(text, "bad", "good")
			report.Example = &tutor.Example{Actual: tutor.Table{Rows: []tutor.Row{{Cells: []tutor.Cell{{Text: "surplus"}}, Differs: true}}}}
			report.Sites = append(report.Sites, tutor.Site{Start: i, End: i + 3, Mistake: "boundary", Nudge: "Is it so?", Shape: "g▢", Fix: "good"})
		}
	}
	return report
}

func smallPack() *problems.Pack {
	pack := &problems.Pack{ID: "p", Title: "Pack", Dialect: "postgres", Schema: "CREATE TABLE t (a int PRIMARY KEY, b text)", HighestRung: tutor.RungFix}
	for _, name := range []string{"one", "two", "three"} {
		pack.Problems = append(pack.Problems, &problems.Problem{
			Pack: pack, ID: "p/" + name, Title: "Title " + name, Topic: "Topic", Difficulty: "easy",
			Question: "Question " + name, Solutions: []string{"SELECT secret"}, Explanation: "Because.",
		})
	}
	return pack
}

// host runs a model on a terminal of 80x24. The config's gaps are filled with smallPack and spelling.
func host(t *testing.T, config tui.Config) *testterm.Screen {
	if config.Packs == nil {
		config.Packs = []*problems.Pack{smallPack()}
	}
	if config.Checker == nil {
		config.Checker = script(spelling)
	}
	if config.Progress == nil {
		config.Progress = progress.OpenLocal(t.TempDir())
	}
	t.Cleanup(func() { _ = config.Progress.Close() })
	return show(t, config)
}

// show runs a model with just the given config.
func show(t *testing.T, config tui.Config) *testterm.Screen {
	master, tty, err := pty.Open()
	if err == nil {
		err = pty.Setsize(master, &pty.Winsize{Cols: 80, Rows: 24})
	}
	if err != nil {
		t.Fatal(err)
	}
	term := testterm.NewScreen(t, master, 80, 24)
	go func() { _, _ = io.Copy(term, master) }()
	program := tea.NewProgram(tui.New(t.Context(), config), tea.WithInput(tty), tea.WithOutput(tty),
		tea.WithEnvironment([]string{"TERM=xterm-256color"}), tea.WithoutSignalHandler(), tea.WithoutCatchPanics())
	go func() { _, _ = program.Run() }()
	t.Cleanup(func() {
		program.Quit()
		program.Wait()
		_, _ = tty.Close(), master.Close()
	})
	term.See("F1 help")
	return term
}

func TestStaleAnswerIsNeverDrawn(t *testing.T) {
	t.Parallel()
	started, answered := make(chan struct{}), make(chan struct{})
	term := host(t, tui.Config{Start: "p/one", Checker: script(func(ctx context.Context, text string) tutor.Report {
		if text == "slow" {
			close(started)
			<-ctx.Done()
			defer close(answered)
		} else {
			<-answered
		}
		return spelling(ctx, text)
	})})
	term.Send(pasted("slow"))
	<-started
	term.Send(pasted(" bad")).Until(marks(term, "bad"))
	if strings.Contains(term.Output(), "Correct") {
		t.Error("the answer about the earlier text was drawn")
	}
}

func TestThreeMarksAndACount(t *testing.T) {
	t.Parallel()
	term := host(t, tui.Config{Start: "p/one"})
	term.Send(pasted("bad  bad  bad  bad  bad")).See("bad  bad  ← 1, 2, 3", "3 places marked, 2 more")
	term.Send(ctrl('t')).See("At each: Is it so?")
}

func TestRungHoldsOnlyForThePlaceThatWasAskedAbout(t *testing.T) {
	t.Parallel()
	term := host(t, tui.Config{Start: "p/one"})
	term.Send(pasted("bad x"), ctrl('f')).See("The fix is the last hint", "!good")
	term.Send(ctrl('t'), ctrl('t')).See("hint 2 of 4", "✗ surplus")
	term.Send(ctrl('t'), ctrl('t')).See("hint 4 of 4", "bad  to  good")
	term.Send(pasted(" y")).See("bad x y", "hint 4 of 4")
	term.Send(pasted(" bad")).See("2 places to look at", "!of 4", "!good")
}

func TestPolicyChangesWhileRunning(t *testing.T) {
	t.Parallel()
	var highest atomic.Int32
	var closed atomic.Bool
	highest.Store(int32(tutor.RungFix))
	term := host(t, tui.Config{Start: "p/one", Policy: func(p *problems.Problem) (bool, tutor.Rung) {
		return !closed.Load() || p.ID != "p/one", tutor.Rung(highest.Load())
	}})
	term.Send(pasted("bad"), strings.Repeat(ctrl('t'), 4)).See("hint 4 of 4")
	highest.Store(int32(tutor.RungNudge))
	term.See("hint 1 of 4", "!good")
	term.Send(ctrl('t')).See("turned off the hints")
	term.Send(ctrl('f')).See("turned off the fixes", "!good")
	closed.Store(true)
	term.See("has closed that problem", "0 of 2 problems", "!Title one")
	closed.Store(false)
	term.See("Title one", "!has closed")
	term.Send(enter).See("▌ bad")
}

func TestPackCapsRungsAndHidesSolutions(t *testing.T) {
	t.Parallel()
	pack := smallPack()
	pack.HighestRung, pack.HideSolutions = tutor.RungExample, true
	term := host(t, tui.Config{Packs: []*problems.Pack{pack}, Start: "p/one"})
	term.Send(pasted("bad"), strings.Repeat(ctrl('t'), 4)).See("hint 2 of 4", "turned off")
	term.Send(ctrl('e')).See("Is it so?", "surplus")
	term.Send(escape, backspace, ctrl('t')).See("keeps its solutions hidden")
	for _, secret := range []string{"secret", "Because", "good", "▢"} {
		if strings.Contains(term.Output(), secret) {
			t.Errorf("%q reached the terminal", secret)
		}
	}
}

func TestReportsAreWordedHonestly(t *testing.T) {
	t.Parallel()
	reports := map[string]tutor.Report{
		"a": {Verdict: tutor.LikelyCorrect, Tried: 250, Notes: []tutor.Note{{End: 1, Message: "Needless."}}},
		"b": {Verdict: tutor.Incorrect, Stage: tutor.Having, Block: "subquery 1", Sites: []tutor.Site{{Start: 1, End: 1}}},
		"c": {Verdict: tutor.Incorrect, Stage: tutor.From, Rewrite: true, Message: "Start afresh.", Fixed: "new", Sites: []tutor.Site{{End: 1, Fix: "new"}}},
		"d": {Verdict: tutor.Unsupported, Message: "No CUBE."},
	}
	term := host(t, tui.Config{Start: "p/one", Checker: script(func(_ context.Context, text string) tutor.Report { return reports[text] })})
	term.Send("a").See("No difference found on 250 databases", "not a proof", "Note: Needless.", "✓ solved", "!Correct")
	term.Send(backspace, "b").See("In subquery 1: ✓ FROM", "● HAVING", "○ ORDER BY", "b▢  ← something missing")
	term.Send(backspace, "c", strings.Repeat(ctrl('t'), 3)).See("needs another approach", "Start afresh.", "c  to  new")
	term.Send(backspace, "d").See("cannot judge this query", "No CUBE.")
}

func TestControlCharactersNeverReachTheTerminal(t *testing.T) {
	t.Parallel()
	const hostile = "\x1b]2;title\a\u009b2J\u202e"
	pack := smallPack()
	p := pack.Problems[0]
	pack.Title, p.Title, p.Topic, p.Question, p.Explanation, p.Starter = hostile, hostile, hostile, hostile, hostile, hostile+"x"
	pack.Schema, pack.Lessons = `CREATE TABLE "`+hostile+`" ("`+hostile+`" int UNIQUE)`, map[string]string{hostile: hostile + "\n  " + hostile}
	p.Solutions = []string{hostile}
	table := tutor.Table{Name: hostile, Columns: []string{hostile}, Rows: []tutor.Row{{Cells: []tutor.Cell{{Text: hostile}}}}}
	term := host(t, tui.Config{Packs: []*problems.Pack{pack}, Checker: script(func(_ context.Context, text string) tutor.Report {
		if !strings.HasSuffix(text, "x") {
			return tutor.Report{Verdict: tutor.Correct, Notes: []tutor.Note{{Message: hostile}}}
		}
		return tutor.Report{
			Verdict: tutor.Incorrect, Stage: tutor.Where, Block: hostile, Message: hostile, Fixed: hostile,
			Sites:   []tutor.Site{{End: len(text), Nudge: hostile, Shape: hostile, Fix: hostile}},
			Example: &tutor.Example{Tables: []tutor.Table{table, {Name: hostile}}, Expected: table, Failure: hostile},
		}
	})})
	term.Send("title", enter).See("Lesson:")
	term.Send(enter, ctrl('t')).See("␛]2;title␇", "one place")
	for rung := 1; rung <= 4; rung++ {
		term.Send(ctrl('t')).See(fmt.Sprintf("hint %d of 4", rung))
	}
	term.Send(ctrl('r')).See("said")
	term.Send(ctrl('d')).See("is unique", "said")
	term.Send(ctrl('l')).See("Lesson:")
	term.Send(escape, ctrl('f')).See("Correct")
	term.Send(ctrl('t')).See("Reference")
	if output := term.Output(); strings.Contains(output, "\x1b]2;title") || strings.ContainsAny(output, "\u009b\u202e") {
		t.Error("a control character reached the terminal")
	}
}

func TestPanicsAreSurvivedAndReported(t *testing.T) {
	faults := make(chan fault.Fault, 100)
	defer fault.SetHandler(func(f fault.Fault) { faults <- f })()
	term := host(t, tui.Config{Start: "p/one", Checker: script(func(ctx context.Context, text string) tutor.Report {
		if text == "boom" {
			panic("boom")
		}
		return spelling(ctx, text)
	})})
	term.Send(pasted("boom")).See("The check did not finish", "Your query is kept")
	term.Send(ctrl('r')).See("The query did not run")
	term.Send(" bad").Until(marks(term, "bad"))
	if len(faults) == 0 {
		t.Fatal("no fault was reported")
	}
	if f := <-faults; f.Cause != "boom" || !strings.Contains(f.Stack, t.Name()) {
		t.Errorf("the first fault is %+v", f)
	}
}

func TestListSearchesResumesAndSuggests(t *testing.T) {
	t.Parallel()
	pack := smallPack()
	pack.Problems[2].Practises = []string{"boundary"}
	term := host(t, tui.Config{Packs: []*problems.Pack{pack}})
	term.See("Welcome", "0 of 3 problems solved")
	term.Send("tw").See("Title two", "!Title one")
	term.Send(enter, pasted("bad")).See("Question two", "one place")
	term.Send(escape).See("Continue:  Title two", "started", "!Welcome", "!Suggested")
	term.Send("one", enter, pasted("bad")).See("Question one", "one place")
	term.Send(backspace).See("Correct")
	term.Send(escape).See("1 of 3 problems solved", "Next:      Title two", "Suggested: Title three", tutor.MistakeTitle("boundary"))
	term.Send(down, enter).See("Question three", "Type your query")
}

func TestCopyCutAndPaste(t *testing.T) {
	t.Parallel()
	term := host(t, tui.Config{Start: "p/one"})
	term.Send("abc", ctrl('a'), ctrl('c'))
	term.Until("OSC 52", func(string) bool { return strings.Contains(term.Output(), "\x1b]52;c;YWJj") })
	term.Send(ctrl('x'), "1", ctrl('v'), ctrl('v')).See(" 1abcabc ")
}

func TestHomeAndEndOfEveryTerminal(t *testing.T) {
	t.Parallel()
	term := host(t, tui.Config{Start: "p/one"})
	text := ""
	for _, keys := range [][2]string{{"\x1b[H", "\x1b[F"}, {"\x1bOH", "\x1bOF"}, {"\x1b[1~", "\x1b[4~"}, {"\x1b[7~", "\x1b[8~"}, {"\x1b[H", "\x1bOw"}} {
		text = "<" + text + ">"
		term.Send(keys[0], "<", keys[1], ">").See(" " + text + " ")
	}
}

func TestWarningOfTheStoreIsShown(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	learner := progress.OpenLocal(filepath.Join(file, "folder"))
	term := host(t, tui.Config{Start: "p/one", Progress: learner})
	term.Send("fine").See("Correct", learner.Warning()[:20])
}
