package textfile

import (
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
)

func TestWriteFileIsWholeOrNothing(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	name, link := filepath.Join(dir, "grades.csv"), filepath.Join(dir, "link")
	must(os.WriteFile(name, []byte("first"), 0o600))
	must(os.Symlink(name, link))
	must(CheckWritable(filepath.Join(dir, "new.csv")))
	must(WriteFile(link, []byte("second")))

	// A limit on the size of files stands for a full disk. It is high, since the test's own log is such a file.
	const room = 1 << 20
	var limit syscall.Rlimit
	must(syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	signal.Ignore(syscall.SIGXFSZ)
	must(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: limit.Max}))
	full := WriteFile(name, make([]byte, 2*room))
	must(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))

	content, err := os.ReadFile(name)
	must(err)
	info, err := os.Stat(name)
	must(err)
	entries, err := os.ReadDir(dir)
	must(err)
	if full == nil || string(content) != "second" || info.Mode().Perm() != 0o600 || len(entries) != 2 {
		t.Errorf("after the error %v, the file has %.20q and the mode %v, among %v", full, content, info.Mode(), entries)
	}
	if CheckWritable(dir) == nil || CheckWritable(filepath.Join(dir, "no", "such")) == nil {
		t.Error("a folder, or a file in none, is writable")
	}
}
