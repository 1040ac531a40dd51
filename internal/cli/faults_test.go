package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"qrhint/internal/fault"
	"qrhint/internal/testterm"
	"qrhint/internal/worker"
	"qrhint/tutor"
)

// TestMain makes this binary a qrhint whose workers have a bug, when a test starts it.
func TestMain(m *testing.M) {
	switch {
	case os.Getenv("BE_QRHINT") == "":
		os.Exit(m.Run())
	case os.Args[1] != worker.Command:
		os.Exit(Main())
	case worker.Serve(os.Stdin, os.Stdout, buggy{tutor.NewChecker()}) != nil:
		os.Exit(exitFailed)
	}
}

// buggy is the real checker, which survives a panic in each check, and crashes on request.
type buggy struct{ *tutor.Checker }

func (b buggy) Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	if text == "crash" {
		panic("on request")
	}
	_, _ = (*tutor.Checker)(nil).Run(ctx, problem, text) // panics for want of a receiver, and recovers
	return b.Checker.Check(ctx, problem, text)
}

func buggyQrhint(home string, args ...string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], args...)
	cmd.Env = []string{"BE_QRHINT=1", "TERM=xterm-256color", "XDG_DATA_HOME=" + home}
	return cmd
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// holds demands the parts in the text, except those that start with "!", which must not be there.
func holds(t *testing.T, text string, parts ...string) {
	t.Helper()
	if !testterm.Shows(text, parts...) {
		t.Errorf("want %q in\n%.5000s", parts, text)
	}
}

func TestGradeKeepsFaultsInTheFileAndOutOfItsOutput(t *testing.T) {
	home, class := t.TempDir(), t.TempDir()
	for name, text := range map[string]string{"ada.sql": "SELECT 1", "ben.sql": "crash"} {
		if err := os.WriteFile(filepath.Join(class, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	grade := func(home string) string {
		out, err := buggyQrhint(home, "grade", "beers", class, "--problem", "budweiser", "--format", "json").CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		holds(t, string(out), `"verdict": "incorrect"`, "stopped unexpectedly", "!goroutine", "!.go:")
		return string(out)
	}
	file := filepath.Join(home, "qrhint", faultFile)
	holds(t, grade(home), "warning: an internal error was logged in "+file)
	holds(t, read(t, file), "qrhint "+release, "nil pointer", "tutor.(*Checker).Run(", "panic: on request", "buggy.Check(")

	notAFolder := filepath.Join(class, "ada.sql")
	holds(t, grade(notAFolder), "could not be logged", "not a directory")
}

func TestPracticeKeepsFaultsBesideItsProgress(t *testing.T) {
	data := t.TempDir()
	term := testterm.Start(t, buggyQrhint(t.TempDir(), "practice", "beers/budweiser", "--data", data), 80, 24)
	term.See("GROUP BY")
	term.Send(testterm.Pasted("SELECT 1")).See("● FROM")
	if term.Send(testterm.Ctrl('q')); term.Wait() != exitOK {
		t.Error("the tutor did not end well")
	}
	term.See("an internal error was logged")
	holds(t, term.Output(), "!goroutine", "!nil pointer")
	holds(t, read(t, data, faultFile), "nil pointer", "tutor.(*Checker).Run(")
}

func TestFaultFileIsBoundedAndKeepsTheLatest(t *testing.T) {
	log := faultLog{data: t.TempDir()}
	for n := range 200 {
		log.record(fault.Fault{Cause: fmt.Sprintf("number %d.\x1b[2J", n), Stack: strings.Repeat("frame\n", 2000)})
	}
	newer, older := read(t, log.path), read(t, log.path+".1")
	if files, _ := os.ReadDir(log.data); len(files) != 2 || max(len(newer), len(older)) > maxFaultFile {
		t.Errorf("%d files, of %d and %d bytes", len(files), len(newer), len(older))
	}
	holds(t, older+newer, "number 199.", "number 160.", "!number 0.", "!\x1b")
}
