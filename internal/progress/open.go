package progress

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

//go:embed migrations/*.sql
var migrations embed.FS

// formatVersion is the number of the last migration, and versionTable lists those that a database has had.
const (
	formatVersion = 3
	versionTable  = "qrhint_version"
)

var errNewer = errors.New("was written by a newer qrhint, and is left as it is")

// IsPostgres reports whether a location is a PostgreSQL URL, and not a file.
func IsPostgres(location string) bool {
	return strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://")
}

// Open opens a class's database, given as a PostgreSQL URL or the path of an SQLite file, and brings its format
// up to date. It refuses one that is damaged or newer.
func Open(ctx context.Context, location string) (*Store, error) {
	open := openPostgres
	if !IsPostgres(location) {
		open = openSQLite
	}
	s, err := open(ctx, location)
	if err != nil {
		return nil, err
	}
	if s.path != "" {
		if err := s.checkIntegrity(ctx); err != nil {
			return nil, errors.Join(err, s.db.Close())
		}
	}
	s.keepSaving(func(context.Context) {})
	return s, nil
}

func openPostgres(ctx context.Context, url string) (*Store, error) {
	const connections = 8
	config, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, err
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = saveTimeout
	}
	s := newStore(stdlib.OpenDB(*config), "")
	s.db.SetMaxOpenConns(connections)
	s.db.SetMaxIdleConns(connections)
	version, err := s.version(ctx, `SELECT count(to_regclass($1))`)
	if err == nil && version < formatVersion {
		var locker lock.SessionLocker
		if locker, err = lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 60)); err == nil {
			err = s.migrate(ctx, goose.DialectPostgres, goose.WithSessionLocker(locker))
		}
	}
	if err != nil {
		return nil, errors.Join(s.explain(err), s.db.Close())
	}
	return s, nil
}

// version reads the format of the database without writing to it: 0 for none. countTables counts the tables of
// a given name.
func (s *Store) version(ctx context.Context, countTables string) (int, error) {
	var tables int
	var version sql.Null[int]
	err := s.db.QueryRowContext(ctx, countTables, versionTable).Scan(&tables)
	if err == nil && tables > 0 {
		err = s.db.QueryRowContext(ctx, `SELECT max(version_id) FROM `+versionTable).Scan(&version)
	}
	if version.V > formatVersion {
		err = fmt.Errorf("%w (format %d; this one reads up to %d)", errNewer, version.V, formatVersion)
	}
	return version.V, err
}

func (s *Store) migrate(ctx context.Context, dialect goose.Dialect, options ...goose.ProviderOption) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, s.db, files, append(options, goose.WithTableName(versionTable))...)
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}
