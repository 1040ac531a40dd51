package server

import (
	"io"
	"sync"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// guard stands around a model, to time it, to draw it no more often than is needed, and to turn its panics and its
// commands' into the end of the session. Bubble Tea would catch them too, but print them raw among the logs.
type guard struct {
	session  *session
	terminal io.Writer
	busy     atomic.Int64  // nanoseconds
	changed  chan struct{} // holds a signal while the newest frame has not been asked for

	// These are used only by the program's loop.
	shifts  shifts
	shift   int
	profile tea.ColorProfileMsg

	mu     sync.Mutex
	model  tea.Model
	window *tea.WindowSizeMsg
	view   tea.View
	stale  bool // the view is older than the model
}

func (g *guard) timed(do func()) {
	began := time.Now()
	g.session.protect(do)
	g.busy.Add(int64(time.Since(began)))
}

func (g *guard) command(cmd tea.Cmd, shift int) tea.Cmd {
	if cmd == nil {
		return nil
	}
	return func() (message tea.Msg) {
		g.session.protect(func() { message = cmd() })
		if message == tea.RequestBackgroundColor() { // Bubble Tea would ask only after the first frames
			_, _ = io.WriteString(g.terminal, ansi.RequestBackgroundColor)
			return nil
		}
		if batch, ok := message.(tea.BatchMsg); ok {
			for i := range batch {
				batch[i] = g.command(batch[i], shift)
			}
		} else if message != nil {
			return addressed{shift, message}
		}
		return message
	}
}

func (g *guard) Init() (cmd tea.Cmd) {
	g.session.protect(func() { cmd = g.model.Init() })
	return g.command(cmd, g.shift)
}

func (g *guard) Update(message tea.Msg) (_ tea.Model, cmd tea.Cmd) {
	g.mu.Lock()
	defer g.mu.Unlock()
	switch message := message.(type) {
	case tea.WindowSizeMsg:
		g.window = &message
	case tea.ColorProfileMsg:
		g.profile = message
	case tea.KeyPressMsg, tea.PasteMsg:
		g.draw() // what a key does can depend on the layout, as a page down does
	}
	if g.shifts != nil && g.shifts.over() { // asked for every key, so that none counts after an exam's end
		g.session.protect(func() { cmd = g.changeShift() })
	} else {
		g.timed(func() { g.model, cmd = g.model.Update(message) })
	}
	g.stale = true
	select {
	case g.changed <- struct{}{}:
	default:
	}
	return g, g.command(cmd, g.shift)
}

// View is empty, since Bubble Tea asks after every message. The painter asks for a frame.
func (g *guard) View() tea.View { return tea.View{} }

func (g *guard) draw() {
	if g.stale && g.window != nil {
		g.timed(func() { g.view, g.stale = g.model.View(), false })
	}
}

func (g *guard) frame() frame {
	g.mu.Lock()
	defer g.mu.Unlock()
	select {
	case <-g.changed:
	default:
	}
	g.draw()
	return frame{g.view.Content, g.view.Cursor, g.window}
}
