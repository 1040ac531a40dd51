package server

import (
	"bytes"
	"context"
	"io"
	"strings"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// gather is how long a change waits for another, so that a key and a quick answer to it are painted together.
const gather = 15 * time.Millisecond

// A frame is a whole screen, or nothing until the size is known. No style runs from one of its lines into the next.
type frame struct {
	content string
	cursor  *tea.Cursor // nil hides it
	// window is another pointer after each resize, even to the same size: a terminal may have moved its text.
	window *tea.WindowSizeMsg
}

// painter keeps a terminal showing the newest frame, by writing the lines that changed. Bubble Tea's renderer keeps
// and compares cells, which takes several megabytes for a large window, and more time than all else in a session.
type painter struct {
	profile colorprofile.Profile

	mu       sync.Mutex
	terminal io.Writer

	// What the terminal shows; these belong to run.
	lines  []string
	cursor string
	window *tea.WindowSizeMsg
}

// Write passes other output to the terminal, between frames.
func (p *painter) Write(output []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.terminal.Write(output)
}

// run takes over the terminal until ctx ends, and paints the newest frame whenever it hears of a change. A write
// fails only when the connection has gone, which ends ctx.
func (p *painter) run(ctx context.Context, changed <-chan struct{}, newest func() frame) {
	_, _ = io.WriteString(p, ansi.SetModeAltScreenSaveCursor+ansi.SetModeBracketedPaste+
		ansi.SetModifyOtherKeys2+ansi.PushKittyKeyboard(ansi.KittyDisambiguateEscapeCodes))
	defer func() {
		_, _ = io.WriteString(p, ansi.PopKittyKeyboard(1)+ansi.ResetModifyOtherKeys+
			ansi.ResetModeBracketedPaste+ansi.ResetModeAltScreenSaveCursor+ansi.ShowCursor)
	}()
	for {
		select {
		case <-ctx.Done():
			return
		case <-changed:
			time.Sleep(gather)
			if changes := p.changes(newest()); len(changes) > 0 {
				_, _ = p.Write(changes)
			}
		}
	}
}

// changes is the output that turns what is shown into f.
func (p *painter) changes(f frame) []byte {
	var out bytes.Buffer
	if f.window != p.window {
		p.window, p.lines = f.window, make([]string, f.window.Height)
		out.WriteString(ansi.EraseEntireScreen)
	}
	coloured := colorprofile.Writer{Forward: &out, Profile: p.profile}
	rest := f.content
	for y := range p.lines {
		var line string
		if line, rest, _ = strings.Cut(rest, "\n"); line == p.lines[y] {
			continue
		}
		p.lines[y] = strings.Clone(line) // or each line would keep a whole frame alive
		out.WriteString(ansi.CursorPosition(1, y+1))
		width := ansi.StringWidthWc(line)
		if width > f.window.Width {
			line = ansi.TruncateWc(line, f.window.Width, "")
			width = ansi.StringWidthWc(line)
		}
		_, _ = coloured.WriteString(line)
		// At the edge, the cursor stays on the last character, which erasing would take.
		if width < f.window.Width {
			out.WriteString(ansi.EraseLineRight)
		}
	}
	cursor := ""
	if f.cursor != nil {
		cursor = ansi.CursorPosition(f.cursor.X+1, f.cursor.Y+1) + ansi.ShowCursor
	}
	if out.Len() == 0 && cursor == p.cursor {
		return nil
	}
	p.cursor = cursor
	// Without wrapping, a terminal that has just shrunk, or finds a character wider than we do, spoils no other line.
	return []byte(ansi.HideCursor + ansi.ResetModeAutoWrap + out.String() + ansi.SetModeAutoWrap + cursor)
}
