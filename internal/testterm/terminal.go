// Package testterm lets a test type at a program and read its screen, through a terminal emulator.
package testterm

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	termios "github.com/charmbracelet/x/term"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// patience bounds a wait that should have ended long before; no test depends on how long anything takes.
const patience = time.Minute

// Keys, as a terminal sends them. Escape is in the kitty protocol's spelling, which cannot run into the next key.
const (
	Enter  = "\r"
	Tab    = "\t"
	Down   = "\x1b[B"
	Escape = "\x1b[27u"
)

// Ctrl is the key for a letter with Ctrl held.
func Ctrl(letter byte) string { return string(letter & 0x1f) }

// Pasted is text as a terminal pastes it.
func Pasted(text string) string { return "\x1b[200~" + text + "\x1b[201~" }

// Screen is an emulator: it is written a program's output, and sends it keys.
type Screen struct {
	t     testing.TB
	keys  io.Writer
	drawn chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	output   strings.Builder
}

// NewScreen makes a screen whose keys, and whose answers to a program's questions, go to keys.
func NewScreen(t testing.TB, keys io.Writer, width, height int) *Screen {
	s := &Screen{t: t, keys: keys, emulator: vt.NewEmulator(width, height), drawn: make(chan struct{}, 1)}
	s.emulator.SetScrollbackSize(1)
	go func() {
		_, _ = io.Copy(keys, s.emulator)
		_, _ = io.Copy(io.Discard, s.emulator)
	}()
	t.Cleanup(func() { _ = s.emulator.InputPipe().(io.Closer).Close() })
	return s
}

func (s *Screen) Write(output []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	select {
	case s.drawn <- struct{}{}:
	default:
	}
	s.output.Write(output)
	return s.emulator.Write(output)
}

// Output is every byte that the program has written.
func (s *Screen) Output() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.output.String()
}

// Send types keys. Those that a program has gone before it could read are lost, as on a real terminal.
func (s *Screen) Send(keys ...string) *Screen {
	_, _ = io.WriteString(s.keys, strings.Join(keys, ""))
	return s
}

// Inspect lends the emulator, for what the screen's text does not show.
func (s *Screen) Inspect(look func(*vt.Emulator)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	look(s.emulator)
}

func (s *Screen) await(what string, met func(screen string) bool) (screen string, err error) {
	for deadline := time.After(patience); ; {
		s.Inspect(func(e *vt.Emulator) { screen = e.String() })
		if met(screen) {
			return screen, nil
		}
		select {
		case <-s.drawn:
		case <-deadline:
			return screen, fmt.Errorf("waited in vain for %s; the screen is\n%s", what, screen)
		}
	}
}

// Until waits for a condition, which it tries whenever the program writes, or fails the test.
func (s *Screen) Until(what string, met func(screen string) bool) {
	s.t.Helper()
	if _, err := s.await(what, met); err != nil {
		s.t.Fatal(err)
	}
}

// Await waits for a screen that has all the texts, except those that start with "!", which it must lack.
func (s *Screen) Await(texts ...string) (screen string, err error) {
	return s.await(fmt.Sprintf("%q", texts), func(screen string) bool { return Shows(screen, texts...) })
}

// Shows reports whether a screen is one that Await would take.
func Shows(screen string, texts ...string) bool {
	for _, text := range texts {
		if text, unwanted := strings.CutPrefix(text, "!"); strings.Contains(screen, text) == unwanted {
			return false
		}
	}
	return true
}

// See is Await that fails the test.
func (s *Screen) See(texts ...string) string {
	s.t.Helper()
	screen, err := s.Await(texts...)
	if err != nil {
		s.t.Fatal(err)
	}
	return screen
}

// Terminal is a Screen with a process on a pseudo-terminal.
type Terminal struct {
	*Screen
	pty     *os.File
	process *exec.Cmd
	exited  chan struct{}
}

// Start runs a command on a new terminal, until the test ends.
func Start(t testing.TB, cmd *exec.Cmd, width, height int) *Terminal {
	t.Helper()
	master, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	if err != nil {
		t.Fatal(err)
	}
	term := &Terminal{Screen: NewScreen(t, master, width, height), pty: master, process: cmd, exited: make(chan struct{})}
	go func() {
		_, _ = io.Copy(term, master)
		_ = cmd.Wait()
		close(term.exited)
	}()
	t.Cleanup(func() {
		term.Kill()
		_ = master.Close()
	})
	return term
}

// Resize changes the window, and tells the process.
func (term *Terminal) Resize(width, height int) {
	term.mu.Lock()
	defer term.mu.Unlock()
	term.emulator.Resize(width, height)
	if err := pty.Setsize(term.pty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}); err != nil {
		term.t.Fatal(err)
	}
}

// Modes is the state of the terminal's driver, such as whether it echoes.
func (term *Terminal) Modes() *termios.State {
	state, err := termios.GetState(term.pty.Fd())
	if err != nil {
		term.t.Fatal(err)
	}
	return state
}

// Signal sends the process a signal, if it is still there.
func (term *Terminal) Signal(signal os.Signal) { _ = term.process.Process.Signal(signal) }

// Kill ends the process without warning.
func (term *Terminal) Kill() {
	term.Signal(os.Kill)
	term.Wait()
}

// Wait returns the exit code, once the process has ended and all its output is drawn.
func (term *Terminal) Wait() int {
	term.t.Helper()
	select {
	case <-term.exited:
	case <-time.After(patience):
		term.t.Fatalf("the process has not ended; the screen is\n%s", term.See())
	}
	return term.process.ProcessState.ExitCode()
}
