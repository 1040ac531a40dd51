package tui_test

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// patience bounds a wait that should have ended long before; no test depends on how long anything takes.
const patience = 15 * time.Second

// Keys, as a terminal sends them.
const (
	enter, tab, backspace = "\r", "\t", "\x7f"
	up, down, left        = "\x1b[A", "\x1b[B", "\x1b[D"
	pageDown, f1          = "\x1b[6~", "\x1bOP"
	ctrlHome              = "\x1b[1;5H"
	// escape is in the kitty protocol's spelling, which cannot run together with the next key.
	escape = "\x1b[27u"
)

func ctrl(letter byte) string { return string(letter & 0x1f) }

func pasted(text string) string { return "\x1b[200~" + text + "\x1b[201~" }

var buildDir string

func TestMain(m *testing.M) {
	m.Run()
	_ = os.RemoveAll(buildDir)
}

var binary = sync.OnceValues(func() (path string, err error) {
	if buildDir, err = os.MkdirTemp("", "qrhint-tui"); err != nil {
		return "", err
	}
	path = filepath.Join(buildDir, "qrhint")
	if output, err := exec.Command("go", "build", "-o", path, "qrhint").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return path, nil
})

// terminal is an emulator on one end of a pseudo-terminal.
type terminal struct {
	t        testing.TB
	pty, tty *os.File
	process  *exec.Cmd
	exited   func() error

	mu       sync.Mutex
	emulator *vt.Emulator
	written  strings.Builder // every byte that the program wrote
	drawn    chan struct{}
}

func newTerminal(t testing.TB, width, height int) *terminal {
	master, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	term := &terminal{t: t, pty: master, tty: tty, emulator: vt.NewEmulator(width, height), drawn: make(chan struct{}, 1)}
	term.resize(width, height)
	go func() { _, _ = io.Copy(master, term.emulator) }() // its answers to the program's questions
	go func() { _, _ = io.Copy(term, master) }()
	t.Cleanup(func() { _, _, _ = tty.Close(), master.Close(), term.emulator.InputPipe().(io.Closer).Close() })
	return term
}

func (term *terminal) Write(output []byte) (int, error) {
	term.mu.Lock()
	defer term.mu.Unlock()
	select {
	case term.drawn <- struct{}{}:
	default:
	}
	term.written.Write(output)
	return term.emulator.Write(output)
}

// start runs the real program, with its progress in the given folder.
func (term *terminal) start(data string, env []string, args ...string) *terminal {
	path, err := binary()
	if err != nil {
		term.t.Fatal(err)
	}
	process := exec.Command(path, args...)
	process.Env = append([]string{"TERM=xterm-256color", "HOME=" + data, "XDG_DATA_HOME=" + data}, env...)
	process.Stdin, process.Stdout, process.Stderr = term.tty, term.tty, term.tty
	process.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := process.Start(); err != nil {
		term.t.Fatal(err)
	}
	term.process, term.exited = process, sync.OnceValue(process.Wait)
	term.t.Cleanup(term.kill)
	return term
}

func (term *terminal) kill() { _, _ = term.process.Process.Kill(), term.exited() }

func (term *terminal) resize(width, height int) {
	term.mu.Lock()
	defer term.mu.Unlock()
	term.emulator.Resize(width, height)
	if err := pty.Setsize(term.pty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}); err != nil {
		term.t.Fatal(err)
	}
}

func (term *terminal) send(keys ...string) *terminal {
	if _, err := term.pty.WriteString(strings.Join(keys, "")); err != nil {
		term.t.Fatal(err)
	}
	return term
}

// until waits for a state. The condition may read the emulator and what was written.
func (term *terminal) until(what string, condition func(screen string) bool) string {
	term.t.Helper()
	for deadline := time.After(patience); ; {
		term.mu.Lock()
		screen := term.emulator.String()
		met := condition(screen)
		term.mu.Unlock()
		if met {
			return screen
		}
		select {
		case <-term.drawn:
		case <-deadline:
			term.t.Fatalf("waited in vain for %s; the screen is\n%s", what, screen)
		}
	}
}

// see waits for a screen that has all the texts, except those that start with "!", which it must lack.
func (term *terminal) see(texts ...string) string {
	term.t.Helper()
	return term.until(fmt.Sprintf("%q", texts), func(screen string) bool {
		for _, text := range texts {
			if text, unwanted := strings.CutPrefix(text, "!"); strings.Contains(screen, text) == unwanted {
				return false
			}
		}
		return true
	})
}

// seeMarked waits until exactly the given text has a rule under it.
func (term *terminal) seeMarked(text string) {
	term.t.Helper()
	term.until("a mark under "+text, func(screen string) bool {
		lines := strings.Split(screen, "\n")
		for i, line := range lines[1:] {
			rule, above := []rune(line), []rune(lines[i])
			var marked []rune
			for column := range min(len(rule), len(above)) {
				if rule[column] == '~' {
					marked = append(marked, above[column])
				}
			}
			if string(marked) == text {
				return true
			}
		}
		return false
	})
}

func (term *terminal) output() string {
	term.mu.Lock()
	defer term.mu.Unlock()
	return term.written.String()
}
