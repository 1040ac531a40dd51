package progress

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"syscall"

	"github.com/pressly/goose/v3"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

const (
	localFile    = "progress.db"
	localLearner = "" // no account has this id

	readWrite = "_txlock=immediate&_pragma=busy_timeout(3000)&_pragma=foreign_keys(1)"
	readOnly  = "mode=ro&_pragma=busy_timeout(3000)"
	// A folder that takes no writes has no room for the index of a write-ahead log, which then is not looked at.
	frozen = "mode=ro&immutable=1"

	countSQLiteTables = `SELECT count(*) FROM sqlite_master WHERE name = $1`
)

var (
	errDamaged = errors.New("is damaged, and is left as it is (move it away to start afresh)")
	errForeign = errors.New("is not qrhint's, and is left as it is")
)

// Dir is the folder for progress: the given one, or if that is empty qrhint under the XDG data folder.
func Dir(given string) (string, error) {
	if given != "" {
		return given, nil
	}
	if data := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(data) {
		return filepath.Join(data, "qrhint"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("there is no data folder (%w); name one with --data", err)
	}
	return filepath.Join(home, ".local", "share", "qrhint"), nil
}

// OpenLocal returns the progress of whoever runs the program, kept in Dir(dir). It never fails: a learner who
// cannot be saved works in memory, with what could be read, and has a Warning. Close it at exit.
func OpenLocal(dir string) *Learner {
	ctx := context.Background()
	dir, err := Dir(dir)
	if err != nil {
		return unsavedLearner(newStore(nil, ""), err)
	}
	path := filepath.Join(dir, localFile)
	s, err := openSQLiteWith(ctx, path, rollback)
	if err != nil {
		return unsavedLearner(openForReading(ctx, path), err)
	}
	l, err := s.Learner(ctx, localLearner)
	if err != nil {
		return unsavedLearner(s, err)
	}
	// Reading the whole file could delay the first frame, and need only come before the first write.
	s.keepSaving(func(ctx context.Context) {
		if err := s.checkIntegrity(ctx); errors.Is(err, errDamaged) {
			s.bar(err)
		}
	})
	return l
}

// ReadLocal returns the records in Dir(dir), by problem, and makes no file if there is none.
func ReadLocal(dir string) (map[string]Record, error) {
	dir, err := Dir(dir)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(filepath.Join(dir, localFile)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	l := OpenLocal(dir)
	records := l.Records()
	// That the file takes no writes is no matter, so long as it could be read.
	if err := l.Close(); l.store.db == nil || errors.Is(err, errDamaged) || errors.Is(err, errForeign) {
		return nil, err
	}
	return records, nil
}

// openForReading gives a store without a database if the file cannot even be read.
func openForReading(ctx context.Context, path string) *Store {
	for _, options := range []string{readOnly, frozen} {
		s := connectSQLite(path, options)
		version, err := s.version(ctx, countSQLiteTables)
		if err == nil && version == formatVersion {
			return s
		}
		if err == nil && version > 0 {
			defer func() { _ = s.db.Close() }()
			return s.migratedInMemory(ctx)
		}
		_ = s.db.Close()
	}
	return newStore(nil, path)
}

// migratedInMemory is a copy in today's format of an older file that cannot be written.
func (s *Store) migratedInMemory(ctx context.Context) *Store {
	name := "/" + s.writer
	twin := connectSQLite(name, "vfs=memdb")
	twin.path = s.path
	err := twin.db.PingContext(ctx) // the copy lasts as long as a connection to it
	if err == nil {
		_, err = s.db.ExecContext(ctx, `VACUUM INTO $1`, "file:"+name+"?vfs=memdb")
	}
	if err != nil || twin.migrate(ctx, goose.DialectSQLite3) != nil {
		_ = twin.db.Close()
		twin.db = nil
	}
	return twin
}

func unsavedLearner(s *Store, cause error) *Learner {
	s.bar(cause)
	l, _ := s.hold(localLearner)
	l.records = map[string]Record{}
	if s.db != nil {
		_ = l.catchUp(context.Background()) // the warning is there already
	}
	return l
}

func connectSQLite(path, options string) *Store {
	const connections = 4
	db, _ := sql.Open("sqlite", "file:"+(&url.URL{Path: path}).EscapedPath()+"?"+options) // fails only without the driver
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return newStore(db, path)
}

func openSQLite(ctx context.Context, path string) (*Store, error) {
	return openSQLiteWith(ctx, path, classJournal(path))
}

func openSQLiteWith(ctx context.Context, path string, j journal) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	s := connectSQLite(path, j.options())
	if err := s.prepareFile(ctx, j); err != nil {
		return nil, errors.Join(s.explain(err), s.db.Close())
	}
	return s, nil
}

// prepareFile makes or migrates the file, under a lock on its folder, since two copies may start at once.
func (s *Store) prepareFile(ctx context.Context, j journal) error {
	if err := os.MkdirAll(filepath.Dir(s.path), 0o700); err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(s.path))
	if err != nil {
		return err
	}
	defer func() { _ = folder.Close() }()
	_ = syscall.Flock(int(folder.Fd()), syscall.LOCK_EX) // a file system without locks still serves one copy

	// SQLite would make the file readable by all. One that exists is not opened here: closing it would drop the
	// locks that this process holds on it.
	if file, err := os.OpenFile(s.path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		_ = file.Close()
	} else if !errors.Is(err, fs.ErrExist) {
		return err
	}
	version, err := s.version(ctx, countSQLiteTables)
	if err != nil {
		return err
	}
	if version == formatVersion {
		return s.useJournal(ctx, j)
	}
	if version == 0 {
		var others int
		const countOthers = `SELECT count(*) FROM sqlite_master WHERE tbl_name NOT IN ($1, 'sqlite_sequence')`
		if err := s.db.QueryRowContext(ctx, countOthers, versionTable).Scan(&others); err != nil || others > 0 {
			return cmp.Or(err, errForeign)
		}
	}
	if err := s.checkIntegrity(ctx); err != nil {
		return err
	}
	if err := s.useJournal(ctx, j); err != nil {
		return err
	}
	return s.migrate(ctx, goose.DialectSQLite3)
}

func (s *Store) checkIntegrity(ctx context.Context) error {
	var finding string
	err := s.db.QueryRowContext(ctx, `PRAGMA quick_check(1)`).Scan(&finding)
	if err == nil && finding != "ok" {
		err = errDamaged
	}
	return s.explain(err)
}

// explained is an error that names the database and a cause in plain words.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func (s *Store) explain(err error) error {
	if err == nil || errors.As(err, new(explained)) {
		return err
	}
	place := cmp.Or(s.path, "the PostgreSQL database")
	code := 0
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		code = failure.Code() & 0xff // without the extended part
	}
	switch {
	case code == sqlite3.SQLITE_CORRUPT, code == sqlite3.SQLITE_NOTADB:
		err = fmt.Errorf("%s %w", place, errDamaged)
	case errors.Is(err, errDamaged), errors.Is(err, errForeign), errors.Is(err, errNewer):
		err = fmt.Errorf("%s %w", place, err)
	case code == sqlite3.SQLITE_FULL, errors.Is(err, syscall.ENOSPC):
		err = fmt.Errorf("the disk is full (%s)", place)
	case code == sqlite3.SQLITE_IOERR:
		err = fmt.Errorf("the disk is full or failing (%s)", place)
	case code == sqlite3.SQLITE_READONLY, errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		err = fmt.Errorf("%s or its folder is read-only", place)
	case code == sqlite3.SQLITE_BUSY:
		err = fmt.Errorf("another program has locked %s", place)
	default:
		err = fmt.Errorf("%s: %w", place, err)
	}
	return explained{err}
}
