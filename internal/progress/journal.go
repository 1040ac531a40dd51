package progress

import (
	"context"
	"errors"
	"path/filepath"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// A journal is how SQLite keeps a file whole through a crash.
type journal struct{ mode, synchronous string }

var (
	// writeAhead lets readers and a writer work side by side. They meet in shared memory, which two machines do not
	// have in common, so on a network folder it can lose work or damage the file.
	writeAhead = journal{"wal", "NORMAL"}
	// rollback needs only locks on the file.
	rollback = journal{"delete", "FULL"}
)

func (j journal) options() string { return readWrite + "&_pragma=synchronous(" + j.synchronous + ")" }

// classJournal is for a server, which has many readers. A learner's own file always has rollback, since even a
// folder on this machine's disk may be another's network home.
func classJournal(path string) journal {
	if isOnOwnDisk(path) {
		return writeAhead
	}
	return rollback
}

// isOnOwnDisk asks about a file, or about the nearest folder above it that exists.
func isOnOwnDisk(path string) bool {
	for {
		if own, err := isOwnFileSystem(path); err == nil || path == filepath.Dir(path) {
			return own
		}
		path = filepath.Dir(path)
	}
}

// useJournal changes the file's journal, if it has another. SQLite first takes in all that a write-ahead log holds.
func (s *Store) useJournal(ctx context.Context, j journal) error {
	var mode string
	if err := s.db.QueryRowContext(ctx, `PRAGMA journal_mode`).Scan(&mode); err != nil || mode == j.mode {
		return err
	}
	if err := s.checkIntegrity(ctx); err != nil {
		return err
	}
	_, err := s.db.ExecContext(ctx, `PRAGMA journal_mode = `+j.mode)
	// The change needs the file to itself. On one machine either journal is safe, so it can wait for a later start.
	if failure, ok := errors.AsType[*sqlite.Error](err); ok && failure.Code()&0xff == sqlite3.SQLITE_BUSY && isOnOwnDisk(s.path) {
		return nil
	}
	return err
}
