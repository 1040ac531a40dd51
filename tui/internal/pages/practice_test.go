package pages

import (
	"log/slog"
	"math/rand/v2"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/progress"
	"qrhint/internal/testterm"
	"qrhint/problems"
	"qrhint/tui/internal/cells"
	"qrhint/tutor"
)

// scene is the practice screen with no command ever run. The test delivers the answers and the timers' messages
// itself, so it can look at states that last only a moment.
type scene struct {
	t *testing.T
	*App
}

// newScene starts from the text "x bad y", with "bad" marked in WHERE.
func newScene(t *testing.T) scene {
	learner := progress.OpenLocal(t.TempDir())
	t.Cleanup(func() { _ = learner.Close() })
	log := slog.New(slog.NewTextHandler(t.Output(), nil))
	s := scene{t, NewApp(t.Context(), Host{Course: problems.Course(problems.Builtin()), Progress: learner, Log: log}, "beers/rank")}
	s.Init()
	s.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	s.Update(tea.PasteMsg{Content: "x bad y"})
	s.reject(tutor.Where, "bad")
	return s
}

func (s scene) write(text string) {
	for _, r := range text {
		s.Update(tea.KeyPressMsg{Code: r, Text: string(r)})
	}
}

func (s scene) ctrl(code rune) { s.Update(tea.KeyPressMsg{Code: code, Mod: tea.ModCtrl}) }

func (s scene) answer(report tutor.Report) { s.Update(checked{s.practice.revision, report}) }

func (s scene) reject(stage tutor.Stage, word string) {
	at := strings.Index(s.practice.editor.Text(), word)
	s.answer(tutor.Report{Verdict: tutor.Incorrect, Stage: stage, Sites: []tutor.Site{{Start: at, End: at + len(word), Nudge: "Is it so?"}}})
}

func (s scene) pause() { s.Update(paused{s.practice.revision}) }

// shows demands the texts on the screen, except those that start with "!", which must not be there.
func (s scene) shows(texts ...string) {
	s.t.Helper()
	if screen := ansi.Strip(s.View().Content); !testterm.Shows(screen, texts...) {
		s.t.Fatalf("want %q in\n%s", texts, screen)
	}
}

// marks demands that the text is underlined, faded or not.
func (s scene) marks(text string) {
	s.t.Helper()
	if view := s.View().Content; !strings.Contains(view, s.theme.BadMark.Render(text)) && !strings.Contains(view, s.theme.DimMark.Render(text)) {
		s.t.Fatalf("want a mark under %q in\n%s", text, view)
	}
}

func TestHalfTypedTextKeepsItsStage(t *testing.T) {
	s := newScene(t)
	s.write("(")
	s.answer(tutor.Report{Verdict: tutor.Invalid, Message: "Close it.", Fixed: "x bad y()", Sites: []tutor.Site{{Start: 8, End: 8}}})
	s.shows("● WHERE", "typing…", "!Close it.")
	s.marks("bad")
	s.pause()
	s.shows("● WHERE", "Not valid SQL yet", "Close it.", "bad y(▢", "!y()")
	s.ctrl('t')
	s.shows("x bad y()")
	s.ctrl('f')
	s.shows("x bad y()", "Fix applied")
}

func TestMarksMoveWithTheirTextWhileTheAnswerIsOut(t *testing.T) {
	s := newScene(t)
	s.ctrl(tea.KeyHome)
	s.write("1 2 ")
	s.shows("1 2 x bad y", "!typing…")
	s.marks("bad")
	s.Update(late{s.practice.revision})
	s.shows("typing…")
	s.marks("bad")
}

func TestMarksDoNotJumpWhileTheLearnerTypesElsewhere(t *testing.T) {
	s := newScene(t)
	s.ctrl('t')
	s.write("1")
	s.reject(tutor.From, "x")
	s.shows("● WHERE", "typing…")
	s.marks("bad")
	s.write("0")
	s.reject(tutor.Where, "bad")
	s.shows("hint 1 of 4", "!typing…")
	s.write("0")
	s.reject(tutor.From, "x")
	s.pause()
	s.shows("● FROM", "!of 4")
	s.marks("x")
}

func TestProgressShowsAtOnce(t *testing.T) {
	s := newScene(t)
	s.write("1")
	s.reject(tutor.Select, "x")
	s.shows("● SELECT", "!typing…")
	s.ctrl(tea.KeyHome)
	s.write("z")
	s.reject(tutor.Select, "y")
	s.shows("!typing…")
	s.marks("y")
}

func TestKeysBehindTheRequestForALargerWindowOnlyQuit(t *testing.T) {
	s := newScene(t)
	s.Update(tea.WindowSizeMsg{Width: 60, Height: 24})
	s.write("1")
	s.Update(tea.PasteMsg{Content: "2"})
	s.ctrl('o')
	s.Update(tea.KeyPressMsg{Code: tea.KeyEscape})
	s.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	s.shows(" x bad y ", "● WHERE")
	s.Update(tea.WindowSizeMsg{Width: 80, Height: 10})
	for _, code := range "qc" {
		if _, cmd := s.Update(tea.KeyPressMsg{Code: code, Mod: tea.ModCtrl}); cmd == nil || cmd() != tea.Quit() {
			t.Errorf("Ctrl+%c does not quit", code)
		}
	}
}

func TestPlaceIsNamedOnce(t *testing.T) {
	s := newScene(t)
	s.answer(tutor.Report{Verdict: tutor.Incorrect, Stage: tutor.Where, Block: "subquery in WHERE", Message: "One place.", Sites: []tutor.Site{{End: 1}}})
	s.shows("In subquery in WHERE:", "WHERE · one place to look at", "!(subquery", "!One place.")
	s.ctrl('e')
	s.shows("WHERE (subquery in WHERE)")
}

func TestWideExampleScrollsUnderItsProse(t *testing.T) {
	s := newScene(t)
	long := strings.Repeat("w", 45)
	wide := tutor.Table{Name: "t", Columns: []string{"a", "b", "c"}, Rows: []tutor.Row{{Cells: []tutor.Cell{{Text: long}, {Text: long}, {Text: "last"}}}}}
	s.answer(tutor.Report{
		Verdict: tutor.Incorrect, Stage: tutor.Where, Sites: []tutor.Site{{End: 1, Nudge: "Is it so?"}},
		Example: &tutor.Example{Tables: []tutor.Table{wide}, Expected: tutor.Table{Columns: []string{"", ""}}},
	})
	s.ctrl('t')
	s.ctrl('t')
	s.shows("too wide: ^E", "!→", "#1 │ #2", "!┬")
	s.ctrl('e')
	s.shows("→ more", "!last")
	s.Update(tea.KeyPressMsg{Code: tea.KeyRight})
	s.Update(tea.KeyPressMsg{Code: tea.KeyRight})
	s.shows("last", "Is it so?", "Suppose the tables", "#1 │ #2", "!→ more")
}

func TestBulletsHang(t *testing.T) {
	s := newScene(t)
	if got := strings.Join(prose(s.theme, s.practice.problem.Pack, "- one two three", 10), "|"); got != "- one two|  three" {
		t.Errorf("got %q", got)
	}
}

func anyReport(random *rand.Rand, text string) tutor.Report {
	words := func() string { return strings.Repeat("wörd 日本 ", random.IntN(12)) }
	table := tutor.Table{Name: words(), Columns: []string{words(), words()}}
	for range random.IntN(20) {
		table.Rows = append(table.Rows, tutor.Row{Cells: []tutor.Cell{{Text: words()}, {Null: true}}, Differs: random.IntN(2) == 0})
	}
	verdicts := []tutor.Verdict{tutor.Incorrect, tutor.Incorrect, tutor.Incorrect, tutor.Invalid, tutor.Correct, tutor.Failed}
	report := tutor.Report{
		Verdict: verdicts[random.IntN(len(verdicts))], Stage: tutor.Stages()[random.IntN(6)], Block: words(), Message: words(),
		Fixed: words(), Example: &tutor.Example{Tables: []tutor.Table{table}, Actual: table, Expected: table},
	}
	for at := random.IntN(len(text) + 1); at <= len(text) && len(report.Sites) < 5; at += random.IntN(9) {
		end := min(at+random.IntN(200), len(text))
		report.Sites, at = append(report.Sites, tutor.Site{Start: at, End: end, Nudge: words(), Shape: words(), Fix: words()}), end
	}
	return report
}

func TestEveryFrameFitsItsWindow(t *testing.T) {
	s, random := newScene(t), rand.New(rand.NewPCG(1, 2))
	codes := []rune{tea.KeyEnter, tea.KeyEnter, tea.KeyEscape, tea.KeyTab, tea.KeyUp, tea.KeyDown, tea.KeyPgDown, tea.KeyBackspace, tea.KeyHome}
	for step := range 4000 {
		switch random.IntN(9) {
		case 0:
			s.Update(tea.WindowSizeMsg{Width: 80 + random.IntN(2)*random.IntN(80), Height: 24 + random.IntN(2)*random.IntN(30)})
		case 1:
			s.Update(tea.PasteMsg{Content: "select 日本,\n\t" + strings.Repeat("x", random.IntN(90))})
		case 2:
			s.write([]string{" se", ", na", " pr", " l."}[random.IntN(4)])
		case 3, 4:
			s.ctrl(rune("tttttferdlnozgp"[random.IntN(15)]))
		case 5:
			s.Update(tea.KeyPressMsg{Code: codes[random.IntN(len(codes))]})
		case 6:
			s.pause()
		default:
			if s.practising() && !s.practice.blank && !s.practice.answered {
				s.answer(anyReport(random, s.practice.editor.Text()))
			}
		}
		if !s.practising() {
			s.View()
			s.open(s.Course[random.IntN(len(s.Course))])
		}
		view := s.View()
		lines := strings.Split(view.Content, "\n")
		lost := view.Cursor != nil && (view.Cursor.X >= s.width || view.Cursor.Y >= s.height)
		if s.flash == bugNotice || len(lines) != s.height || cells.Widest(lines) > s.width || lost {
			t.Fatalf("step %d, in %dx%d:\n%s", step, s.width, s.height, ansi.Strip(view.Content))
		}
	}
}

func TestPauseWithCompletionsOpenIsNoAttempt(t *testing.T) {
	s := newScene(t)
	before := s.Progress.Record("beers/rank").Attempts
	s.ctrl('a')
	s.write("select 1 from serves where pri")
	s.answer(tutor.Report{Verdict: tutor.Invalid, Message: "No such column."})
	s.pause()
	s.shows("Tab complete", "Go on when", "!Not valid")
	if n := s.Progress.Record("beers/rank").Attempts - before; n != 0 {
		t.Errorf("%d attempts", n)
	}
	s.Update(tea.KeyPressMsg{Code: tea.KeyEscape})
	s.shows("Not valid SQL yet", "No such column.")
}
