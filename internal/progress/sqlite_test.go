package progress

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"qrhint/tutor"
)

// TestMain lets a test run a learner in another process, which can be killed, limited or deprived of rights.
func TestMain(m *testing.M) {
	dir := os.Getenv("PROGRESS_TEST_DIR")
	if dir == "" {
		os.Exit(m.Run())
	}
	const nobody = 65534
	if os.Getenv("PROGRESS_TEST_AS_NOBODY") != "" && os.Geteuid() == 0 {
		_ = syscall.Setuid(nobody)
	}
	l := OpenLocal(dir)
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		switch verb, text, _ := strings.Cut(lines.Text(), " "); verb {
		case "type":
			l.SaveDraft("p", text)
		case "room":
			var limit syscall.Rlimit
			_ = syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit)
			if limit.Cur = limit.Max; text == "none" {
				limit.Cur = 0
			}
			signal.Ignore(syscall.SIGXFSZ)
			_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit)
		}
		fmt.Printf("%s|%s\n", l.Record("p").Draft, l.Warning())
	}
}

// otherCopy returns a function that gives the copy a command, and returns its draft and warning.
func otherCopy(t *testing.T, dir string, env ...string) (*exec.Cmd, func(string) (draft, warning string)) {
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env = append(append(os.Environ(), "PROGRESS_TEST_DIR="+dir), env...)
	in, err := cmd.StdinPipe()
	check(t, err)
	out, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	answers := bufio.NewScanner(out)
	return cmd, func(command string) (string, string) {
		fmt.Fprintln(in, command)
		if !answers.Scan() {
			t.Fatal("the other copy has ended")
		}
		draft, warning, _ := strings.Cut(answers.Text(), "|")
		return draft, warning
	}
}

func savedDraft(t *testing.T, dir string) string {
	records, err := ReadLocal(dir)
	check(t, err)
	return records["p"].Draft
}

func withDraft(t *testing.T, dir, draft string) string {
	l := OpenLocal(dir)
	l.SaveDraft("p", draft)
	check(t, l.Close())
	return filepath.Join(dir, localFile)
}

func TestDraftIsSavedUnaskedAndOutlivesAKill(t *testing.T) {
	dir := t.TempDir()
	cmd, tell := otherCopy(t, dir)
	tell("type SELECT 1")
	eventually(t, "the draft is saved", func() bool { return savedDraft(t, dir) == "SELECT 1" })
	check(t, cmd.Process.Kill())
	_ = cmd.Wait()
	equal(t, "after the kill", savedDraft(t, dir), "SELECT 1")
}

func TestTwoCopiesSeeEachOther(t *testing.T) {
	dir := t.TempDir()
	_, tell := otherCopy(t, dir)
	l := OpenLocal(dir)
	l.Attempt("q", "a", right)
	tell("type from the other")
	eventually(t, "the other's draft arrives", func() bool { return l.Record("p").Draft == "from the other" })
	equal(t, "solved here", l.Record("q").Solved(), true)
	_, warning := tell("look")
	equal(t, "warnings", warning+l.Warning(), "")
	check(t, l.Close())
}

func TestFullDiskWarnsAndSavesOnceThereIsRoom(t *testing.T) {
	dir := t.TempDir()
	_, tell := otherCopy(t, dir)
	tell("room none")
	tell("type kept in memory")
	eventually(t, "there is a warning", func() bool {
		draft, warning := tell("look")
		return draft == "kept in memory" && strings.Contains(warning, "disk is full")
	})
	tell("room again")
	eventually(t, "the warning goes", func() bool { _, warning := tell("look"); return warning == "" })
	equal(t, "saved", savedDraft(t, dir), "kept in memory")
}

func TestReadOnlyFolderWarnsAndStillShowsEarlierWork(t *testing.T) {
	dir, err := os.MkdirTemp("/tmp", "qrhint-progress-") // where another account can reach it
	check(t, err)
	t.Cleanup(func() {
		check(t, os.Chmod(dir, 0o700))
		check(t, os.RemoveAll(dir))
	})
	check(t, os.Chmod(withDraft(t, dir, "earlier"), 0o444))
	check(t, os.Chmod(dir, 0o555))
	_, tell := otherCopy(t, dir, "PROGRESS_TEST_AS_NOBODY=1")
	draft, _ := tell("look")
	equal(t, "the earlier draft", draft, "earlier")
	tell("type later")
	eventually(t, "there is a warning", func() bool {
		draft, warning := tell("look")
		return draft == "later" && strings.Contains(warning, "read-only")
	})
}

func TestBadFileIsReportedAndNeverChanged(t *testing.T) {
	run := func(t *testing.T, path, statement string) {
		s := connectSQLite(path, readWrite)
		_, err := s.db.Exec(statement)
		check(t, err)
		check(t, s.db.Close())
	}
	const page = 4096
	for name, c := range map[string]struct {
		spoil func(t *testing.T, path string, content []byte)
		says  string
	}{
		"text":      {func(t *testing.T, path string, _ []byte) { check(t, os.WriteFile(path, []byte("my notes"), 0o600)) }, "damaged"},
		"truncated": {func(t *testing.T, path string, _ []byte) { check(t, os.Truncate(path, 2*page+100)) }, "damaged"},
		"a page that practice never reads": {func(t *testing.T, path string, content []byte) {
			copy(content[len(content)-page:], bytes.Repeat([]byte{0xee}, page))
			check(t, os.WriteFile(path, content, 0o600))
		}, "damaged"},
		"newer": {func(t *testing.T, path string, _ []byte) {
			run(t, path, `INSERT INTO `+versionTable+` (version_id, is_applied) VALUES (99, true)`)
		}, "newer qrhint"},
		"another program's": {func(t *testing.T, path string, _ []byte) {
			check(t, os.Remove(path))
			run(t, path, `CREATE TABLE recipes (name TEXT)`)
		}, "not qrhint's"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			path := withDraft(t, dir, "earlier")
			content := func() []byte {
				content, err := os.ReadFile(path)
				check(t, err)
				return content
			}
			c.spoil(t, path, content())
			before := content()

			l := OpenLocal(dir)
			l.SaveDraft("p", "goes on")
			l.Attempt("p", "goes on", tutor.Report{Verdict: tutor.Correct})
			equal(t, "solved in memory", l.Record("p").Solved(), true)
			if l.Close() == nil {
				t.Error("Close said that all was saved")
			}
			if warning := l.Warning(); !strings.Contains(warning, c.says) || !strings.Contains(warning, path) {
				t.Errorf("the warning is %q", warning)
			}
			if _, err := ReadLocal(dir); err == nil {
				t.Error("ReadLocal said nothing")
			}
			if _, err := Open(t.Context(), path); err == nil {
				t.Error("a server would use the file")
			}
			equal(t, "the file is unchanged", bytes.Equal(content(), before), true)
		})
	}
}

func TestDir(t *testing.T) {
	t.Setenv("HOME", "/home/ada")
	for _, c := range []struct{ given, xdg, want string }{
		{"here", "/data", "here"},
		{"", "/data", "/data/qrhint"},
		{"", "relative", "/home/ada/.local/share/qrhint"},
		{"", "", "/home/ada/.local/share/qrhint"},
	} {
		t.Setenv("XDG_DATA_HOME", c.xdg)
		dir, err := Dir(c.given)
		check(t, err)
		equal(t, "folder", dir, c.want)
	}
}

func BenchmarkOpenLocal(b *testing.B) {
	dir := b.TempDir()
	l := OpenLocal(dir)
	for i := range 10_000 {
		problem, text := fmt.Sprint(i%100), fmt.Sprintf("%300d", i)
		l.SaveDraft(problem, text)
		l.Attempt(problem, text, wrong(tutor.Where, fmt.Sprint(i%7)))
	}
	check(b, l.Close())
	for b.Loop() {
		l := OpenLocal(dir)
		b.StopTimer()
		check(b, l.Close())
		b.StartTimer()
	}
}
