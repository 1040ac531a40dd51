package pages

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/internal/progress"
	"qrhint/internal/testterm"
	"qrhint/problems"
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
	s := scene{t, NewApp(t.Context(), Host{Course: problems.Course(problems.Builtin()), Progress: learner}, "beers/rank")}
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

func TestHalfTypedTextKeepsItsStage(t *testing.T) {
	s := newScene(t)
	s.write("(")
	s.answer(tutor.Report{Verdict: tutor.Invalid, Message: "Close it.", Fixed: "x bad y()", Sites: []tutor.Site{{Start: 8, End: 8}}})
	s.shows("● WHERE", "│      ~~~ ", "typing…", "!Close it.")
	s.pause()
	s.shows("● WHERE", "Not valid SQL yet", "Close it.", "!~", "!y()")
	s.ctrl('t')
	s.shows("x bad y()")
	s.ctrl('f')
	s.shows("x bad y()", "Fix applied")
}

func TestMarksMoveWithTheirTextWhileTheAnswerIsOut(t *testing.T) {
	s := newScene(t)
	s.ctrl(tea.KeyHome)
	s.write("1 2 ")
	s.shows("1 2 x bad y", "│          ~~~ ", "!typing…")
	s.Update(late{s.practice.revision})
	s.shows("│          ~~~ ", "typing…")
}

func TestMarksDoNotJumpWhileTheLearnerTypesElsewhere(t *testing.T) {
	s := newScene(t)
	s.ctrl('t')
	s.write("1")
	s.reject(tutor.From, "x")
	s.shows("● WHERE", "│      ~~~ ", "typing…")
	s.write("0")
	s.reject(tutor.Where, "bad")
	s.shows("hint 1 of 4", "!typing…")
	s.write("0")
	s.reject(tutor.From, "x")
	s.pause()
	s.shows("● FROM", "│    ~ ", "!of 4")
}

func TestProgressShowsAtOnce(t *testing.T) {
	s := newScene(t)
	s.write("1")
	s.reject(tutor.Select, "x")
	s.shows("● SELECT", "!typing…")
	s.ctrl(tea.KeyHome)
	s.write("z")
	s.reject(tutor.Select, "y")
	s.shows("│           ~ ", "!typing…")
}
