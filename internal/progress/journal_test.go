package progress

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// keepsLog reads from a file's header whether it is in WAL mode.
func keepsLog(t *testing.T, path string) bool {
	const writeVersion = 18
	content, err := os.ReadFile(path)
	check(t, err)
	return content[writeVersion] == 2
}

func TestOwnProgressNeedsNoSharedMemory(t *testing.T) {
	dir := t.TempDir()
	l := OpenLocal(dir)
	l.SaveDraft("p", "SELECT 1")
	check(t, l.store.Flush(t.Context()))
	entries, err := os.ReadDir(dir)
	check(t, err)
	equal(t, "files while it is open", len(entries), 1)
	check(t, l.Close())
	equal(t, "WAL", keepsLog(t, filepath.Join(dir, localFile)), false)
}

func TestWorkLeftInAWriteAheadLogIsKept(t *testing.T) {
	dir, killed := released(t), t.TempDir()
	equal(t, "the release used WAL", keepsLog(t, filepath.Join(dir, localFile)), true)
	running := connectSQLite(filepath.Join(dir, localFile), readWrite)
	_, err := running.db.Exec(`UPDATE work SET draft = 'only in the log' WHERE problem = 'lab/books-out'`)
	check(t, err)
	check(t, os.CopyFS(killed, os.DirFS(dir)))

	for _, folder := range []string{killed, dir} { // in dir, the release is still running
		l := OpenLocal(folder)
		equal(t, "the draft", l.Record("lab/books-out").Draft, "only in the log")
		equal(t, "older work", l.Record("lab/long-books").Solved(), true)
		if folder == killed || isOnOwnDisk(dir) {
			l.SaveDraft("p", "new")
			check(t, l.Close())
			equal(t, "new work", savedDraft(t, folder), "new")
		}
	}
	check(t, running.db.Close())
	equal(t, "WAL", keepsLog(t, filepath.Join(killed, localFile)), false)
	_, err = os.Stat(filepath.Join(killed, localFile+"-wal"))
	equal(t, "the log is gone", os.IsNotExist(err), true)
}

func TestClassKeepsALogOnlyOnAKnownDisk(t *testing.T) {
	if runtime.GOOS == "linux" {
		equal(t, "on a file system of no known kind", classJournal("/proc/qrhint/class.db"), rollback)
	}
	path := filepath.Join(t.TempDir(), "class.db")
	for _, j := range []journal{writeAhead, rollback, writeAhead} {
		s, err := openSQLiteWith(t.Context(), path, j)
		check(t, err)
		check(t, s.Close())
		equal(t, "WAL", keepsLog(t, path), j == writeAhead)
	}
}

func TestReleasedFileThatTakesNoWritesIsStillRead(t *testing.T) {
	path := filepath.Join(released(t), localFile)
	l := unsavedLearner(openForReading(t.Context(), path), os.ErrPermission)
	equal(t, "solved", l.Record("lab/long-books").Solved(), true)
	equal(t, "closing says that nothing was saved", l.Close() != nil, true)
	equal(t, "the file is as it was", keepsLog(t, path), true)
}
