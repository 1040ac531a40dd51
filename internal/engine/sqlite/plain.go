package sqlite

import (
	"errors"
	"net/url"
	"os"
	"path/filepath"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"
)

// Version is that of the library.
const Version = lib.SQLITE_VERSION

// ErrTooLong says that a plain connection has used up its steps.
var ErrTooLong = errors.New("it takes too many steps")

// Plain is a connection for SQL that a user wrote. It has SQLite's own functions only, and reaches no file but the
// one that it was opened on.
type Plain struct {
	*Conn
	budget *budget
}

// budget is a host that only counts steps.
type budget struct {
	Host
	steps int
}

func (b *budget) Tick() error {
	if b.steps -= TickSteps; b.steps < 0 {
		return ErrTooLong
	}
	return nil
}

// OpenPlain makes an empty database.
func OpenPlain() (*Plain, error) { return openPlain(":memory:", readWrite) }

// OpenFile opens a database for reading, and leaves no trace beside it.
func OpenFile(path string) (*Plain, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(absolute), RawQuery: "immutable=1"}
	if log, err := os.Stat(path + "-wal"); err == nil && log.Size() > 0 {
		address.RawQuery = "mode=ro" // the latest rows are in the log, which an immutable database would pass over
	}
	return openPlain(address.String(), lib.SQLITE_OPEN_READONLY|lib.SQLITE_OPEN_URI)
}

func openPlain(name string, flags int32) (*Plain, error) {
	b := &budget{}
	c, err := open(name, flags, b)
	if err != nil {
		return nil, err
	}
	p := &Plain{c, b}
	p.LimitSteps(1 << 30)
	lib.Xsqlite3_limit(c.tls, c.db, lib.SQLITE_LIMIT_ATTACHED, 0)
	err = errors.Join(c.configure(lib.SQLITE_DBCONFIG_DEFENSIVE, 1), c.configure(lib.SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0),
		c.configure(lib.SQLITE_DBCONFIG_DQS_DML, 1), c.configure(lib.SQLITE_DBCONFIG_DQS_DDL, 1),
		c.Exec("PRAGMA temp_store = MEMORY"), c.check(lib.Xsqlite3_set_authorizer(c.tls, c.db, toC(authorize), 0)))
	if err != nil {
		c.Close()
		return nil, err
	}
	return p, nil
}

// authorize lets a PRAGMA do nothing but describe the tables. Many take effect as soon as they are prepared, and some
// on the whole process.
func authorize(_ *libc.TLS, _ uintptr, action int32, name, _, _, _ uintptr) int32 {
	if action == lib.SQLITE_PRAGMA {
		if pragma := libc.GoString(name); pragma != "table_list" && pragma != "table_xinfo" && pragma != "index_list" {
			return lib.SQLITE_IGNORE
		}
	}
	return lib.SQLITE_OK
}

// LimitSteps lets the statements that follow take so many steps between them.
func (p *Plain) LimitSteps(steps int) { p.budget.steps = steps }

// ErrorOffset is the byte of the statement at which the latest error lies, or -1.
func (p *Plain) ErrorOffset() int { return int(lib.Xsqlite3_error_offset(p.tls, p.db)) }

// Each runs one statement, and hands over each of its rows. A row is valid only during the call.
func (p *Plain) Each(sql string, take func(row []Cell) error) error {
	stmt, err := p.Prepare(sql)
	if err != nil || stmt.Closed() {
		return err
	}
	defer stmt.Close()
	row := make([]Cell, lib.Xsqlite3_column_count(p.tls, stmt.handle))
	for {
		if more, err := stmt.Step(); !more {
			return err
		}
		for i := range row {
			row[i] = stmt.Column(i)
		}
		if err := take(row); err != nil {
			return err
		}
	}
}
