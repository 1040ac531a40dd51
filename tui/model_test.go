package tui_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/progress"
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
func host(t *testing.T, config tui.Config) (*terminal, *tea.Program) {
	if config.Packs == nil {
		config.Packs = []*problems.Pack{smallPack()}
	}
	if config.Checker == nil {
		config.Checker = script(spelling)
	}
	if config.Progress == nil {
		config.Progress = progress.OpenLocal(t.TempDir())
	}
	term := newTerminal(t, 80, 24)
	program := tea.NewProgram(tui.New(t.Context(), config), tea.WithInput(term.tty), tea.WithOutput(term.tty),
		tea.WithEnvironment([]string{"TERM=xterm-256color"}), tea.WithoutSignalHandler(), tea.WithoutCatchPanics())
	go func() { _, _ = program.Run() }()
	t.Cleanup(func() {
		program.Quit()
		program.Wait()
		_ = config.Progress.Close()
	})
	term.see("F1 help")
	return term, program
}

func TestStaleAnswerIsNeverDrawn(t *testing.T) {
	t.Parallel()
	started, answered := make(chan struct{}), make(chan struct{})
	term, _ := host(t, tui.Config{Start: "p/one", Checker: script(func(ctx context.Context, text string) tutor.Report {
		if text == "slow" {
			close(started)
			<-ctx.Done()
			defer close(answered)
		} else {
			<-answered
		}
		return spelling(ctx, text)
	})})
	term.send(pasted("slow"))
	<-started
	term.send(pasted(" bad")).seeMarked("bad")
	if strings.Contains(term.output(), "Correct") {
		t.Error("the answer about the earlier text was drawn")
	}
}

func TestThreeMarksAndACount(t *testing.T) {
	t.Parallel()
	term, _ := host(t, tui.Config{Start: "p/one"})
	term.send(pasted("bad  bad  bad  bad  bad")).see("~~~1 ~~~2 ~~~3   ", "3 places marked, 2 more")
}

func TestRungHoldsOnlyForThePlaceThatWasAskedAbout(t *testing.T) {
	t.Parallel()
	term, _ := host(t, tui.Config{Start: "p/one"})
	term.send(pasted("bad x"), ctrl('f')).see("The fix is the last hint", "!good")
	term.send(ctrl('t'), ctrl('t')).see("hint 2 of 4", "✗ surplus")
	term.send(ctrl('t'), ctrl('t')).see("hint 4 of 4", "bad  to  good")
	term.send(pasted(" y")).see("bad x y", "hint 4 of 4")
	term.send(pasted(" bad")).see("2 places to look at", "!of 4", "!good")
}

func TestPolicyChangesWhileRunning(t *testing.T) {
	t.Parallel()
	var highest atomic.Int32
	var closed atomic.Bool
	highest.Store(int32(tutor.RungFix))
	term, program := host(t, tui.Config{Start: "p/one", Policy: func(p *problems.Problem) (bool, tutor.Rung) {
		return !closed.Load() || p.ID != "p/one", tutor.Rung(highest.Load())
	}})
	term.send(pasted("bad"), strings.Repeat(ctrl('t'), 4)).see("hint 4 of 4")
	highest.Store(int32(tutor.RungNudge))
	term.see("hint 1 of 4", "!good")
	term.send(ctrl('t')).see("turned off the hints")
	term.send(ctrl('f')).see("turned off the fixes", "!good")
	closed.Store(true)
	term.see("has closed that problem", "0 of 2 problems", "!Title one")
	closed.Store(false)
	program.Send(tui.Notice("The server is stopping."))
	term.see("Title one", "The server is stopping.")
	term.send(enter).see("▌ bad", "The server is stopping.")
}

func TestPackCapsRungsAndHidesSolutions(t *testing.T) {
	t.Parallel()
	pack := smallPack()
	pack.HighestRung, pack.HideSolutions = tutor.RungExample, true
	term, _ := host(t, tui.Config{Packs: []*problems.Pack{pack}, Start: "p/one"})
	term.send(pasted("bad"), strings.Repeat(ctrl('t'), 4)).see("hint 2 of 4", "turned off")
	term.send(ctrl('e')).see("Is it so?", "surplus")
	term.send(escape, backspace, ctrl('t')).see("keeps its solutions hidden")
	for _, secret := range []string{"secret", "Because", "good", "▢"} {
		if strings.Contains(term.output(), secret) {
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
	term, _ := host(t, tui.Config{Start: "p/one", Checker: script(func(_ context.Context, text string) tutor.Report { return reports[text] })})
	term.send("a").see("No difference found on 250 databases", "not a proof", "Note: Needless.", "✓ solved", "!Correct")
	term.send(backspace, "b").see("In subquery 1: ✓ FROM", "● HAVING", "○ ORDER BY", "│     ^ ")
	term.send(backspace, "c", strings.Repeat(ctrl('t'), 3)).see("needs another approach", "Start afresh.", "c  to  new")
	term.send(backspace, "d").see("cannot check it", "No CUBE.")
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
	term, program := host(t, tui.Config{Packs: []*problems.Pack{pack}, Checker: script(func(_ context.Context, text string) tutor.Report {
		if !strings.HasSuffix(text, "x") {
			return tutor.Report{Verdict: tutor.Correct, Notes: []tutor.Note{{Message: hostile}}}
		}
		return tutor.Report{
			Verdict: tutor.Incorrect, Stage: tutor.Where, Block: hostile, Message: hostile, Fixed: hostile,
			Sites:   []tutor.Site{{End: len(text), Nudge: hostile, Shape: hostile, Fix: hostile}},
			Example: &tutor.Example{Tables: []tutor.Table{table, {Name: hostile}}, Expected: table, Failure: hostile},
		}
	})})
	program.Send(tui.Notice(hostile))
	term.send("title", enter).see("␛]2;title␇", "one place")
	for rung := 1; rung <= 4; rung++ {
		term.send(ctrl('t')).see(fmt.Sprintf("hint %d of 4", rung))
	}
	term.send(ctrl('r')).see("said")
	term.send(ctrl('d')).see("is unique", "said")
	term.send(ctrl('l')).see("Lesson:")
	term.send(escape, ctrl('f')).see("Correct")
	term.send(ctrl('t')).see("Reference")
	if output := term.output(); strings.Contains(output, "\x1b]2;title") || strings.ContainsAny(output, "\u009b\u202e") {
		t.Error("a control character reached the terminal")
	}
}

func TestPanicsAreSurvived(t *testing.T) {
	t.Parallel()
	term, _ := host(t, tui.Config{Start: "p/one", Checker: script(func(ctx context.Context, text string) tutor.Report {
		if text == "boom" {
			panic("boom")
		}
		return spelling(ctx, text)
	})})
	term.send(pasted("boom")).see("The check did not finish", "Your query is kept")
	term.send(ctrl('r')).see("The query did not run")
	term.send(" bad").seeMarked("bad")
}

func TestListSearchesResumesAndSuggests(t *testing.T) {
	t.Parallel()
	pack := smallPack()
	pack.Problems[2].Practises = []string{"boundary"}
	term, _ := host(t, tui.Config{Packs: []*problems.Pack{pack}})
	term.see("Welcome", "0 of 3 problems solved")
	term.send("tw").see("Title two", "!Title one")
	term.send(enter, pasted("bad")).see("Question two", "one place")
	term.send(escape).see("Continue:  Title two", "started", "!Welcome", "!Suggested")
	term.send("one", enter, pasted("bad")).see("Question one", "one place")
	term.send(backspace).see("Correct")
	term.send(escape).see("1 of 3 problems solved", "Next:      Title two", "Suggested: Title three", tutor.MistakeTitle("boundary"))
	term.send(down, enter).see("Question three", "Type your query")
}

func TestCopyCutAndPaste(t *testing.T) {
	t.Parallel()
	term, _ := host(t, tui.Config{Start: "p/one"})
	term.send("abc", ctrl('a'), ctrl('c'))
	term.until("OSC 52", func(string) bool { return strings.Contains(term.written.String(), "\x1b]52;c;YWJj") })
	term.send(ctrl('x'), "1", ctrl('v'), ctrl('v')).see(" 1abcabc ")
}

func TestHomeAndEndOfEveryTerminal(t *testing.T) {
	t.Parallel()
	term, _ := host(t, tui.Config{Start: "p/one"})
	text := ""
	for _, keys := range [][2]string{{"\x1b[H", "\x1b[F"}, {"\x1bOH", "\x1bOF"}, {"\x1b[1~", "\x1b[4~"}, {"\x1b[7~", "\x1b[8~"}, {"\x1b[H", "\x1bOw"}} {
		text = "<" + text + ">"
		term.send(keys[0], "<", keys[1], ">").see(" " + text + " ")
	}
}

func TestWarningOfTheStoreIsShown(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	learner := progress.OpenLocal(filepath.Join(file, "folder"))
	term, _ := host(t, tui.Config{Start: "p/one", Progress: learner})
	term.send("fine").see("Correct", learner.Warning()[:20])
}
