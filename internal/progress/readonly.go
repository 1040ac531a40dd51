package progress

import (
	"context"
	"database/sql"
	"errors"

	"github.com/pressly/goose/v3"
	"modernc.org/sqlite"
)

// openForReading opens a file that takes no writes, so that earlier work still shows. One of an older format is
// brought up to date in memory. The store has no database if there is nothing to read.
func openForReading(ctx context.Context, path string) *Store {
	for _, options := range []string{readOnly, frozen} {
		s := connectSQLite(path, options)
		version, err := s.version(ctx, countSQLiteTables)
		if err == nil && version == formatVersion {
			return s
		}
		if _ = s.db.Close(); err == nil && version > 0 && s.loadIntoMemory(ctx, sqliteURL(path, options)) == nil {
			return s
		}
	}
	return newStore(nil, path)
}

func (s *Store) loadIntoMemory(ctx context.Context, url string) error {
	s.db, _ = sql.Open("sqlite", ":memory:") // fails only without the driver
	s.db.SetMaxOpenConns(1)                  // each connection would have a database of its own
	conn, err := s.db.Conn(ctx)
	if err == nil {
		err = errors.Join(conn.Raw(func(driver any) error {
			restore, err := driver.(interface {
				NewRestore(string) (*sqlite.Backup, error)
			}).NewRestore(url)
			if err != nil {
				return err
			}
			_, err = restore.Step(-1)
			return errors.Join(err, restore.Finish())
		}), conn.Close())
	}
	if err == nil {
		err = s.migrate(ctx, goose.DialectSQLite3)
	}
	if err != nil {
		_ = s.db.Close()
	}
	return err
}
