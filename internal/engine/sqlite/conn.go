// Package sqlite is a thin binding to an in-memory modernc SQLite. It goes below database/sql for what a
// hot loop needs: statements that stay prepared, callbacks that belong to one connection, and limits on
// steps and memory. It knows nothing of the typed tree.
package sqlite

import (
	"errors"
	"sync"
	"sync/atomic"
	"unsafe"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"
)

// ErrTooLarge says that SQLite passed the memory limit or the limit on one value's size.
var ErrTooLarge = errors.New("out of memory")

// Error is a complaint of the library's own.
type Error struct{ Message string }

func (e *Error) Error() string { return e.Message }

// Conn is one private database. It is for one goroutine at a time.
type Conn struct {
	tls     *libc.TLS
	db      uintptr
	host    Host
	failure error   // what a callback returned during the current step
	args    []Cell  // reused between callbacks
	buffer  uintptr // for passing text in
	room    int
	heap    heap
}

// conns finds a connection from the thread state that SQLite hands to every callback.
var conns sync.Map

// lastConn spares most lookups, of which there is one for each allocation.
var lastConn atomic.Pointer[connKey]

type connKey struct {
	tls  *libc.TLS
	conn *Conn
}

func connOf(tls *libc.TLS) *Conn {
	if last := lastConn.Load(); last != nil && last.tls == tls {
		return last.conn
	}
	found, ok := conns.Load(tls)
	if !ok {
		return nil
	}
	key := found.(*connKey)
	lastConn.Store(key)
	return key.conn
}

// Open makes an empty database whose SQL can call the host.
func Open(host Host) (*Conn, error) {
	c, err := open(":memory:", readWrite, host)
	if err != nil {
		return nil, err
	}
	// The guarantee of stable plans stops SQLite from preparing a statement again when a parameter is bound.
	err = errors.Join(c.register(), c.configure(lib.SQLITE_DBCONFIG_ENABLE_QPSG, 1), c.Exec("PRAGMA journal_mode = OFF; PRAGMA temp_store = MEMORY"))
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

const readWrite = lib.SQLITE_OPEN_READWRITE | lib.SQLITE_OPEN_CREATE

func open(name string, flags int32, host Host) (*Conn, error) {
	c := &Conn{tls: libc.NewTLS(), host: host}
	conns.Store(c.tls, &connKey{c.tls, c})
	out := c.tls.Alloc(pointerSize)
	code := lib.Xsqlite3_open_v2(c.tls, c.cString(name), out, flags|lib.SQLITE_OPEN_NOMUTEX, 0)
	c.db = *at[uintptr](out)
	c.tls.Free(pointerSize)
	if err := errors.Join(errMetering, c.check(code)); err != nil {
		c.Close()
		return nil, err
	}
	lib.Xsqlite3_progress_handler(c.tls, c.db, TickSteps, toC(onTick), 0)
	return c, nil
}

func (c *Conn) configure(option, setting int32) error {
	list := libc.NewVaList(setting, uintptr(0))
	defer libc.Xfree(c.tls, list)
	return c.check(lib.Xsqlite3_db_config(c.tls, c.db, option, list))
}

// Close frees the database and every statement that is still open.
func (c *Conn) Close() {
	if c.tls == nil {
		return
	}
	for c.db != 0 {
		stmt := lib.Xsqlite3_next_stmt(c.tls, c.db, 0)
		if stmt == 0 {
			break
		}
		lib.Xsqlite3_finalize(c.tls, stmt)
	}
	lib.Xsqlite3_close_v2(c.tls, c.db)
	libc.Xfree(c.tls, c.buffer)
	conns.Delete(c.tls)
	c.tls.Close()
	c.tls = nil
}

// Exec runs statements that return no rows.
func (c *Conn) Exec(sql string) error {
	text, err := libc.CString(sql)
	if err != nil {
		return err
	}
	defer libc.Xfree(c.tls, text)
	return c.check(lib.Xsqlite3_exec(c.tls, c.db, text, 0, 0, 0))
}

func (c *Conn) check(code int32) error {
	failure := c.failure
	c.failure = nil
	switch {
	case failure != nil:
		return failure
	case code == lib.SQLITE_OK || code == lib.SQLITE_ROW || code == lib.SQLITE_DONE:
		return nil
	case code == lib.SQLITE_NOMEM || code == lib.SQLITE_TOOBIG:
		return ErrTooLarge
	}
	return &Error{libc.GoString(lib.Xsqlite3_errmsg(c.tls, c.db))}
}

// cString copies text to where SQLite can read it. The copy lasts until the next call.
func (c *Conn) cString(text string) uintptr {
	if len(text) >= c.room {
		libc.Xfree(c.tls, c.buffer)
		c.room = 2*len(text) + 256
		c.buffer = libc.Xmalloc(c.tls, libc.Tsize_t(c.room))
	}
	room := libc.GoBytes(c.buffer, c.room)
	room[copy(room, text)] = 0
	return c.buffer
}

const pointerSize = int(unsafe.Sizeof(uintptr(0)))

// at views memory that libc allocated, which the garbage collector neither moves nor frees.
func at[T any](address uintptr) *T {
	return (*T)(unsafe.Pointer(unsafe.SliceData(libc.GoBytes(address, 1))))
}

// toC gives a top-level function the form in which translated C holds a function pointer.
func toC[F any](f F) uintptr { return *(*uintptr)(unsafe.Pointer(&f)) }

func fromC[F any](pointer uintptr) F { return *(*F)(unsafe.Pointer(&pointer)) }
