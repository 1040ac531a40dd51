package tui_test

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"qrhint/internal/progress"
	"qrhint/internal/testterm"
)

// These tests drive the real binary, with the real checker in its worker.

// paperQuery is the wrong answer to beers/rank with which the Qr-Hint paper opens.
const paperQuery = `SELECT s2.beer, s2.bar, COUNT(*)
FROM Likes, Serves s1, Serves s2
WHERE drinker = 'Amy'
  AND Likes.beer = s1.beer AND Likes.beer = s2.beer
  AND s1.price > s2.price
GROUP BY s2.beer, s2.bar;`

func rank(t testing.TB, data string, env ...string) *testterm.Terminal {
	cmd := qrhint(t, data, "practice", "beers/rank")
	cmd.Env = append(cmd.Env, env...)
	return testterm.Start(t, cmd, 80, 24)
}

// cheap opens a problem with no pack.
func cheap(t testing.TB, target string) *testterm.Terminal {
	dir := t.TempDir()
	schema := "CREATE TABLE serves (bar text PRIMARY KEY, price int NOT NULL);\n"
	for i := 1; i <= 40; i++ {
		schema += fmt.Sprintf("INSERT INTO serves VALUES ('Bar %02d', %d);\n", i, i)
	}
	for name, text := range map[string]string{"schema.sql": schema, "target.sql": target} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return start(t, dir, "practice", "--schema", filepath.Join(dir, "schema.sql"), "--target", filepath.Join(dir, "target.sql"))
}

const cheapTarget = "SELECT bar FROM serves WHERE price <= 3"

func TestPaperQueryIsLedToCorrect(t *testing.T) {
	term := rank(t, t.TempDir())
	term.See("Rank Amy's bars", "frequents(", "Welcome")
	term.Send(pasted(strings.ReplaceAll(paperQuery, "\n", "\r\n"))).See("● FROM")
	term.Send(strings.Repeat(ctrl('t'), 4)).See("hint 4 of 4")
	term.Send(ctrl('f')).See("✓ FROM", "● WHERE", "!of 4")
	term.Send(strings.Repeat(ctrl('t'), 4)).See("hint 4 of 4")
	term.Send(ctrl('f')).See("✓ Correct", "✓ ORDER BY", "✓ solved")
	term.Send(ctrl('t')).See("Your query", "Reference")
	term.Send(ctrl('n')).See("Type your query", "!Rank Amy's bars")
	term.Send(escape).See("1 of ", "Continue:")
}

func TestClimbApplyAndUndo(t *testing.T) {
	term := cheap(t, cheapTarget)
	term.See("serves(bar*, price)")
	term.Send(pasted("select bar from se"), "r", tab, pasted("\nwhere price < 3")).See("from serves", "● WHERE", "one place")
	term.Until(marks(term, "price < 3"))
	term.Send(ctrl('t')).See("hint 1 of 4", "!<=")
	term.Send(ctrl('t')).See("hint 2 of 4", "Your rows", "Right rows", "+ ", "!<=")
	term.Send(ctrl('t')).See("hint 3 of 4", "price ▢comparison 3", "!<=")
	term.Send(ctrl('t')).See("hint 4 of 4", "price <= 3")
	term.Send(ctrl('f')).See("where price <= 3", "Correct")
	term.Send(ctrl('z')).See("where price < 3", "hint 4 of 4", "!Correct")
	term.Send(ctrl('y')).See("where price <= 3", "Correct")
}

func TestInvalidQueryGetsItsPlaceAndFix(t *testing.T) {
	term := cheap(t, cheapTarget)
	term.See("serves(")
	term.Send("SELECT bar FROM serves WHERE prise <= 3").See("Not valid SQL yet")
	term.Until(marks(term, "prise"))
	term.Send(ctrl('t'), ctrl('f')).See("Correct")
}

func TestRunAndSampleRows(t *testing.T) {
	term := cheap(t, cheapTarget)
	term.See("serves(")
	term.Send("SELECT * FROM serves ORDER BY price", ctrl('r')).See("40 rows", "Bar 01", "!Bar 20")
	term.Send(pageDown).See("Bar 20", "!Bar 01")
	term.Send(ctrl('e'), "\x1b[F").See("Bar 40")
	term.Send(ctrl('d')).See("primary key", "Bar 05", "and more rows")
}

func TestFaultyTargetIsRefusedAtTheStart(t *testing.T) {
	term := cheap(t, "SELECT nothing FROM serves")
	term.See("qrhint:", "nothing")
	if code := term.Wait(); code != 2 {
		t.Errorf("exit code %d", code)
	}
}

func TestResize(t *testing.T) {
	term := rank(t, t.TempDir())
	term.See("F1 help")
	term.Send(pasted(paperQuery)).See("● FROM")
	term.Resize(60, 15)
	term.See("make this window larger", "60x15", "!FROM")
	for _, size := range [][2]int{{160, 50}, {81, 40}, {80, 24}} {
		term.Resize(size[0], size[1])
		term.Until(fmt.Sprint("a whole screen of ", size), func(screen string) bool {
			lines := strings.Split(screen, "\n")
			return len(lines) == size[1] && strings.Contains(lines[size[1]-1], "Esc problems") &&
				len([]rune(strings.TrimRight(lines[0], " "))) == size[0]-1 && strings.Contains(screen, "● FROM") && strings.Contains(screen, "GROUP BY s2.beer")
		})
	}
}

func TestKilledAndResumed(t *testing.T) {
	data := t.TempDir()
	term := rank(t, data)
	term.See("F1 help")
	term.Send("SELECT 'kept' FROM likes").See("'kept' FROM likes")
	// The store announces nothing, so the test reads it as a second copy of the program would.
	saved := func() bool {
		learner := progress.OpenLocal(filepath.Join(data, "qrhint"))
		defer func() { _ = learner.Close() }()
		return strings.HasSuffix(learner.Record("beers/rank").Draft, "likes")
	}
	for tick, deadline := time.Tick(50*time.Millisecond), time.Now().Add(time.Minute); !saved(); <-tick {
		if time.Now().After(deadline) {
			t.Fatal("the draft was never saved")
		}
	}
	term.Kill()
	term = start(t, t.TempDir(), "--data", filepath.Join(data, "qrhint"))
	term.See("Continue:  Rank Amy's bars")
	term.Send(enter).See("SELECT 'kept' FROM likes", "● FROM")
}

func TestClosedWindowEndsTheTutorEvenWithoutASignal(t *testing.T) {
	tutor := qrhint(t, t.TempDir(), "practice", "beers/rank")
	parent := exec.Command("sh", append([]string{"-c", `trap : HUP; "$@"; exit $?`, "sh"}, tutor.Args...)...)
	parent.Env = tutor.Env
	window, err := pty.StartWithSize(parent, &pty.Winsize{Cols: 80, Rows: 24})
	if err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(time.Minute, func() { _ = syscall.Kill(-parent.Process.Pid, syscall.SIGKILL) }).Stop()
	_, err = bufio.NewReader(window).ReadString('*') // the mark of a key, in the first frame
	if err := errors.Join(err, window.Close(), parent.Wait()); err != nil {
		t.Error(err)
	}
}

func TestEveryExitRestoresTheTerminalAndSaves(t *testing.T) {
	untouched := testterm.Start(t, exec.Command("cat"), 80, 24).Modes()
	for name, exit := range map[string]func(*testterm.Terminal){
		"ctrl+q":  func(term *testterm.Terminal) { term.Send(ctrl('q')) },
		"ctrl+c":  func(term *testterm.Terminal) { term.Send(ctrl('c')) },
		"SIGTERM": func(term *testterm.Terminal) { term.Signal(syscall.SIGTERM) },
		"SIGHUP":  func(term *testterm.Terminal) { term.Signal(syscall.SIGHUP) },
	} {
		t.Run(name, func(t *testing.T) {
			data := t.TempDir()
			term := rank(t, data)
			term.See("F1 help")
			term.Send("last words").See("last words")
			during := term.Modes()
			exit(term)
			if code := term.Wait(); code != 0 {
				t.Errorf("exit code %d", code)
			}
			term.Inspect(func(e *vt.Emulator) {
				if e.IsAltScreen() || e.CursorHidden() {
					t.Error("the normal screen, with its cursor, is not back")
				}
			})
			if after := term.Modes(); reflect.DeepEqual(during, after) || !reflect.DeepEqual(untouched, after) {
				t.Errorf("the terminal's modes went from %v through %v to %v", untouched, during, after)
			}
			rank(t, data).See("last words")
		})
	}
}

func TestStoppedAndContinued(t *testing.T) {
	untouched := testterm.Start(t, exec.Command("cat"), 80, 24).Modes()
	term := rank(t, t.TempDir())
	term.See("F1 help")
	term.Send("before").See("before")
	during := term.Modes()
	term.Signal(syscall.SIGTSTP)
	term.See("!F1 help")
	// Stopping draws nothing, so the test can only look until the modes are back, and repeat SIGCONT until it counts.
	await := func(what string, met func() bool) {
		for tick, deadline := time.Tick(50*time.Millisecond), time.Now().Add(time.Minute); !met(); <-tick {
			if time.Now().After(deadline) {
				t.Fatal("waited in vain for " + what)
			}
		}
	}
	await("the shell's modes", func() bool { return reflect.DeepEqual(term.Modes(), untouched) })
	await("the tutor's modes", func() bool {
		if reflect.DeepEqual(term.Modes(), during) {
			return true
		}
		term.Signal(syscall.SIGCONT)
		return false
	})
	term.See("F1 help", "Rank Amy's bars", "before")
	term.Send(" after").See("before after")
}

func TestColours(t *testing.T) {
	open := func(env ...string) *testterm.Terminal {
		term := rank(t, t.TempDir(), env...)
		term.See("F1 help")
		term.Send(pasted(paperQuery)).See("● FROM", "▢")
		return term
	}
	const darkKeyword, lightKeyword, whiteBackground = "38;5;177", "38;5;90", "\x1b]11;rgb:ffff/ffff/ffff\a"
	term := open()
	term.Until("the colours for a dark background", func(string) bool { return strings.Contains(term.Output(), darkKeyword) })
	term.Send(whiteBackground).Until("those for a light one", func(string) bool { return strings.Contains(term.Output(), lightKeyword) })

	basic, indexed := regexp.MustCompile(`[\[;][39][1-6][;m]`), regexp.MustCompile(`[\[;]38[;:]`)
	if out := open("TERM=ansi").Output(); indexed.MatchString(out) || !basic.MatchString(out) {
		t.Error("a terminal of 16 colours must get those, and no others")
	}
	if out := open("NO_COLOR=please").Output(); indexed.MatchString(out) || basic.MatchString(out) {
		t.Error("NO_COLOR got colours")
	}
	term = rank(t, t.TempDir(), "NO_COLOR=1")
	term.See("F1 help")
	term.Send(pasted("SELECT prise FROM serves")).Until(marks(term, "prise"))
}
