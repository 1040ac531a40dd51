package server

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"
	"charm.land/ssh"
	"github.com/charmbracelet/colorprofile"
	uv "github.com/charmbracelet/ultraviolet"
	"golang.org/x/time/rate"
)

const (
	// A larger window is drawn at this size: a screen's memory and time grow with its cells.
	maxWidth, maxHeight = 240, 80
	// askRate is how often in a second Bubble Tea sends the terminal its own few requests, such as to copy text.
	askRate = 5
	// maxEvent bounds a paste, or any other input that is held until it ends.
	maxEvent = 256 << 10
	// A screen's input is slowed down so that acting on it takes at most screenShare of each second, after
	// screenBurst at once. No key counts for less than keyCost.
	screenShare = 100 * time.Millisecond
	screenBurst = 2 * time.Second
	keyCost     = 500 * time.Microsecond
)

func fitWindow(w ssh.Window) tea.WindowSizeMsg {
	return tea.WindowSizeMsg{Width: min(cmp.Or(w.Width, 80), maxWidth), Height: min(cmp.Or(w.Height, 24), maxHeight)}
}

// show runs a model on the session's terminal until it quits or the session ends. Shifts may be nil.
func (s *session) show(model tea.Model, shifts shifts) error {
	if err := s.server.register(s); err != nil {
		return err
	}
	defer s.server.unregister(s)
	s.conn.countScreens(+1)
	defer s.conn.countScreens(-1)
	s.log.Info("session began")

	environment := append(s.Environ(), "TERM="+s.term)
	if uv.Environ(environment).Getenv("NO_COLOR") != "" {
		environment = append(environment, "NO_COLOR=1") // any value counts, but the library wants one that is true
	}
	profile, size := colorprofile.Env(environment), fitWindow(s.window)
	painter := &painter{terminal: s.Session, profile: profile}
	guard := &guard{session: s, terminal: painter, model: model, shifts: shifts, changed: make(chan struct{}, 1)}
	program := tea.NewProgram(guard,
		tea.WithEnvironment(environment), tea.WithColorProfile(profile), tea.WithWindowSize(size.Width, size.Height),
		tea.WithInput(strings.NewReader("")), // see feed
		tea.WithOutput(painter), tea.WithoutRenderer(), tea.WithFPS(askRate), tea.WithoutSignalHandler(), tea.WithFilter(guard.deliver))
	stopped, painted := make(chan struct{}), make(chan struct{})
	s.spawn(func() { s.feed(program, guard) })
	if shifts != nil {
		s.spawn(func() { s.watchShifts(shifts, program) })
	}
	s.spawn(func() {
		defer close(painted)
		painter.run(s.ctx, guard.changed, guard.frame)
	})
	s.spawn(func() {
		<-s.ctx.Done()
		// A client that does not read would hold the program in a write for ever.
		cut := time.AfterFunc(endTimeout, func() { _ = s.conn.Close() })
		defer cut.Stop()
		program.Send(tea.QuitMsg{})
		<-stopped
	})
	defer close(stopped)
	if _, err := program.Run(); errors.Is(err, tea.ErrProgramPanic) {
		s.end(disconnectReasonPanic)
	}
	s.end(io.EOF)
	<-painted
	reason := context.Cause(s.ctx)
	if errors.Is(reason, io.EOF) {
		s.log.Info("session ended")
	} else {
		s.log.Info("session ended", "reason", reason)
	}
	return reason
}

// feed gives the program its input. Bubble Tea could read for itself, but in a goroutine whose panic ends the
// process, and with no limit on the rate, the size of a paste or the time without a key.
func (s *session) feed(program *tea.Program, guard *guard) {
	input := &boundedInput{session: s}
	events := make(chan uv.Event)
	s.spawn(func() {
		defer close(events)
		_ = uv.NewTerminalReader(input, s.term).StreamEvents(s.ctx, events)
	})
	defer func() {
		for open := true; open; {
			_, open = <-events
		}
	}()
	idle := time.AfterFunc(s.server.Idle, func() { s.end(disconnectReasonIdle) })
	defer idle.Stop()
	pace := rate.NewLimiter(rate.Limit(screenShare.Microseconds()), int(screenBurst.Microseconds()))
	for {
		var message tea.Msg
		select {
		case <-s.ctx.Done():
			return
		case size := <-s.resized:
			message = fitWindow(size)
		case event, open := <-events:
			if !open {
				s.end(io.EOF)
				return
			}
			switch event.(type) {
			case uv.WindowSizeEvent: // sizes come from SSH, where they are bounded
				continue
			case uv.KeyPressEvent, uv.PasteEvent:
				idle.Reset(s.server.Idle)
				input.held.Store(0)
			}
			message = event
		}
		program.Send(message)
		cost := min(max(time.Duration(guard.busy.Swap(0)), keyCost), screenBurst)
		_ = pace.WaitN(s.ctx, int(cost.Microseconds()))
	}
}

// boundedInput ends a session that sends more than maxEvent without completing a key or a paste.
type boundedInput struct {
	session *session
	held    atomic.Int64
}

func (b *boundedInput) Read(p []byte) (int, error) {
	n, err := b.session.Read(p)
	if b.held.Add(int64(n)) > maxEvent {
		b.session.end(disconnectReasonFlood)
		return 0, io.EOF
	}
	return n, err
}
