package tui_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"

	"qrhint/internal/testterm"
)

// Keys, as a terminal sends them.
const (
	enter, tab, down, escape  = testterm.Enter, testterm.Tab, testterm.Down, testterm.Escape
	backspace, left, pageDown = "\x7f", "\x1b[D", "\x1b[6~"
	f1                        = "\x1bOP"
)

var ctrl, pasted = testterm.Ctrl, testterm.Pasted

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

// qrhint is the real program, with its home in the given folder.
func qrhint(t testing.TB, home string, args ...string) *exec.Cmd {
	if testing.Short() {
		t.Skip("builds the program")
	}
	path, err := binary()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(path, args...)
	cmd.Env = []string{"TERM=xterm-256color", "HOME=" + home, "XDG_DATA_HOME=" + home}
	return cmd
}

// start runs the program in the smallest window.
func start(t testing.TB, home string, args ...string) *testterm.Terminal {
	return testterm.Start(t, qrhint(t, home, args...), 80, 24)
}

// marks is a condition: exactly the given text is underlined.
func marks(term interface{ Inspect(func(*vt.Emulator)) }, text string) (what string, met func(screen string) bool) {
	return "a mark under " + text, func(string) bool {
		marked := ""
		term.Inspect(func(e *vt.Emulator) {
			for y := range e.Height() {
				for x := range e.Width() {
					if cell := e.CellAt(x, y); cell.Style.Underline != uv.UnderlineNone {
						marked += cell.Content
					}
				}
			}
		})
		return marked == text
	}
}
