package pages

import (
	"context"
	"fmt"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"qrhint/tutor"
)

// fetch delivers eight rows of each table, with values such as "serves-1".
func (s scene) fetch() {
	s.Run = func(_ context.Context, _ tutor.Problem, text string) (tutor.Table, error) {
		table := tutor.Table{Columns: []string{"first", strings.Repeat("w", 30)}}
		for n := range 8 {
			table.Rows = append(table.Rows, tutor.Row{Cells: []tutor.Cell{{Text: fmt.Sprint(strings.Fields(text)[3], "-", n)}, {Null: true}}})
		}
		return table, nil
	}
	s.practice.samples.fetching = false
	s.Update(s.practice.fetchSamples()())
}

func TestSampleRowsTakeOnlySpareRoom(t *testing.T) {
	s := newScene(t)
	s.fetch()
	s.shows("!Sample rows")
	s.Update(tea.WindowSizeMsg{Width: 120, Height: 36})
	s.shows("Sample rows", "one place to look at", "Ctrl+D shows all", "!likes-7")
	s.write(" likes ")
	s.shows("likes-0")
	before := ansi.Strip(s.View().Content)
	problem := *s.practice.problem
	problem.Solutions, s.practice.problem, s.practice.preview = nil, &problem, preview{}
	if _, rows, _ := strings.Cut(before, "Sample rows"); !strings.Contains(ansi.Strip(s.View().Content), rows) {
		t.Error("the solution changed the tables that are shown")
	}
}

func TestValuesComeFromTheSampleData(t *testing.T) {
	s := newScene(t)
	s.fetch()
	s.ctrl('a')
	s.Update(tea.PasteMsg{Content: "SELECT * FROM likes WHERE drinker = 'likes-"})
	s.write("7")
	s.Update(tea.KeyPressMsg{Code: tea.KeyTab})
	s.shows("drinker = 'likes-7' ")
}

func TestOneProblemOpenTwice(t *testing.T) {
	first := newScene(t)
	second := scene{t, NewApp(t.Context(), first.Host, "beers/rank")}
	second.Init()
	second.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	second.write(" newer")
	first.write("!")
	first.shows("x bad y newer!", "another window")
	second.Update(tea.PasteMsg{Content: "?"})
	second.shows("x bad y newer!?")
	first.ctrl('u')
	first.shows("x bad y newer!?", "another window")
	first.ctrl('z')
	first.shows("x bad y newer! ")
}

func TestRunWaitsForTheOneBeforeIt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var host Host
	runs := 0
	host.Run = func(context.Context, tutor.Problem, string) (tutor.Table, error) {
		if runs++; runs == 1 {
			if _, err := host.Run(ctx, tutor.Problem{}, "during"); err == nil {
				t.Error("two runs overlapped")
			}
		}
		return tutor.Table{}, nil
	}
	host.inTurn()
	for range 2 {
		if _, err := host.Run(t.Context(), tutor.Problem{}, "in turn"); err != nil {
			t.Fatal(err)
		}
	}
}
