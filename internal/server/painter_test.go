package server

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"

	"qrhint/internal/testterm"
)

func TestPainterLeavesJustTheNewestFrame(t *testing.T) {
	const width, height = 12, 5
	r := rand.New(rand.NewPCG(7, 1))
	words := []string{"a", "  ", "SELECT", "表", "é", "\x1b[1;38;5;75mbold\x1b[m", "────"}
	screen, p := testterm.NewScreen(t, io.Discard, width, height), &painter{profile: colorprofile.ANSI256}
	f, lines := frame{window: &tea.WindowSizeMsg{Width: width, Height: height}}, make([]string, height+2)
	for range 2000 {
		y := r.IntN(len(lines))
		lines[y] = ""
		for range r.IntN(7) {
			lines[y] += words[r.IntN(len(words))]
		}
		given := lines[:height-1+r.IntN(4)]
		f.content, f.cursor = strings.Join(given, "\n"), tea.NewCursor(r.IntN(width), r.IntN(height))
		if r.IntN(20) == 0 {
			_, _ = io.WriteString(screen, "left by a resize")
			f.window = new(*f.window)
		}
		_, _ = screen.Write(p.changes(f))

		want := make([]string, height)
		for y, line := range given[:min(len(given), height)] {
			want[y] = strings.TrimRight(ansi.Strip(ansi.TruncateWc(line, width, "")), " ")
		}
		screen.Inspect(func(e *vt.Emulator) {
			if at := e.CursorPosition(); e.String() != strings.Join(want, "\n") || at.X != f.cursor.X || at.Y != f.cursor.Y {
				t.Fatalf("the frame\n%s\nwith the cursor at %v is shown as\n%s\nwith it at %v", f.content, f.cursor.Position, e.String(), at)
			}
		})
	}
}

func TestPainterWritesOnlyWhatChangedInTheTerminalsColours(t *testing.T) {
	for profile, want := range map[colorprofile.Profile]string{
		colorprofile.ANSI256: "\x1b[1;38;5;196mnew", colorprofile.ANSI: "\x1b[1;91mnew", colorprofile.ASCII: "\x1b[1mnew", colorprofile.NoTTY: "Hnew",
	} {
		p, f := &painter{profile: profile}, frame{content: "kept\nold", window: &tea.WindowSizeMsg{Width: 80, Height: 24}}
		p.changes(f)
		f.content = "kept\n\x1b[1;38;5;196mnew\x1b[m"
		if got := string(p.changes(f)); !strings.Contains(got, want) || strings.Contains(got, "kept") {
			t.Errorf("%v: wrote %q", profile, got)
		}
		if again := p.changes(f); again != nil {
			t.Errorf("%v: wrote %q for the same frame", profile, again)
		}
	}
}
