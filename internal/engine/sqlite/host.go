package sqlite

import (
	"errors"
	"fmt"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"

	"qrhint/internal/fault"
)

// TickSteps is how many steps of SQLite's virtual machine pass between two calls of Host.Tick.
const TickSteps = 1000

// Host is the Go side of the SQL functions f(…) and g(…). An error from any method ends the statement,
// and Step returns it. Arguments are valid only during the call.
type Host interface {
	// Call is the scalar function f.
	Call(args []Cell) (Cell, error)
	// Accumulate adds a row to a group of the aggregate g, or takes the oldest out of a window's frame.
	// The group starts at zero, and the host may set it to tell groups apart.
	Accumulate(group *int32, args []Cell, remove bool) error
	// Total is g's value over a group that has had a row; over any other it is NULL.
	Total(group int32, last bool) (Cell, error)
	// Compare orders text under a collation that was added with AddCollation.
	Compare(collation int, a, b []byte) int
	// Tick is called every TickSteps steps.
	Tick() error
}

func (c *Conn) register() error {
	const flags = lib.SQLITE_UTF8 | lib.SQLITE_DETERMINISTIC
	return errors.Join(
		c.check(lib.Xsqlite3_create_function_v2(c.tls, c.db, c.cString("f"), -1, flags, 0, toC(onCall), 0, 0, 0)),
		c.check(lib.Xsqlite3_create_window_function(c.tls, c.db, c.cString("g"), -1, flags, 0,
			toC(onStep), toC(onFinal), toC(onValue), toC(onInverse), 0)))
}

// AddCollation makes COLLATE name call the host's Compare with the id.
func (c *Conn) AddCollation(name string, id int) error {
	return c.check(lib.Xsqlite3_create_collation(c.tls, c.db, c.cString(name), lib.SQLITE_UTF8, uintptr(id), toC(onCompare)))
}

func onTick(tls *libc.TLS, _ uintptr) int32 {
	c := connOf(tls)
	if err := c.host.Tick(); err != nil {
		c.failure = err
		return 1
	}
	return 0
}

func onCompare(tls *libc.TLS, id uintptr, lengthA int32, a uintptr, lengthB int32, b uintptr) int32 {
	return int32(connOf(tls).host.Compare(int(id), bytesAt(a, lengthA), bytesAt(b, lengthB)))
}

func onCall(tls *libc.TLS, ctx uintptr, argc int32, argv uintptr) {
	c := connOf(tls)
	c.answer(ctx, func() (Cell, error) { return c.host.Call(c.arguments(argc, argv)) })
}

func onStep(tls *libc.TLS, ctx uintptr, argc int32, argv uintptr) {
	connOf(tls).accumulate(ctx, argc, argv, false)
}

func onInverse(tls *libc.TLS, ctx uintptr, argc int32, argv uintptr) {
	connOf(tls).accumulate(ctx, argc, argv, true)
}

func onValue(tls *libc.TLS, ctx uintptr) { connOf(tls).total(ctx, false) }
func onFinal(tls *libc.TLS, ctx uintptr) { connOf(tls).total(ctx, true) }

func (c *Conn) accumulate(ctx uintptr, argc int32, argv uintptr, remove bool) {
	c.answer(ctx, func() (Cell, error) {
		group := lib.Xsqlite3_aggregate_context(c.tls, ctx, 4)
		if group == 0 {
			return Cell{}, ErrTooLarge
		}
		return Cell{}, c.host.Accumulate(at[int32](group), c.arguments(argc, argv), remove)
	})
}

func (c *Conn) total(ctx uintptr, last bool) {
	c.answer(ctx, func() (Cell, error) {
		group := lib.Xsqlite3_aggregate_context(c.tls, ctx, 0)
		if group == 0 {
			return Cell{}, nil
		}
		return c.host.Total(*at[int32](group), last)
	})
}

func (c *Conn) arguments(argc int32, argv uintptr) []Cell {
	c.args = c.args[:0]
	for i := range int(argc) {
		c.args = append(c.args, read(c.tls, *at[uintptr](argv + uintptr(i*pointerSize))))
	}
	return c.args
}

// answer hands a callback's result to SQLite. A panic must not unwind through SQLite's frames, which
// would leave the connection half changed, so it becomes an error.
func (c *Conn) answer(ctx uintptr, compute func() (Cell, error)) {
	defer func() {
		if cause := recover(); cause != nil {
			c.fail(ctx, fmt.Errorf("internal error: %v", cause))
			fault.Report(cause)
		}
	}()
	cell, err := compute()
	switch {
	case err != nil:
		c.fail(ctx, err)
	case cell.Class == Integer:
		lib.Xsqlite3_result_int64(c.tls, ctx, cell.Int)
	case cell.Class == Real:
		lib.Xsqlite3_result_double(c.tls, ctx, cell.Real)
	case cell.Class == Text:
		lib.Xsqlite3_result_text(c.tls, ctx, c.cString(cell.Text), int32(len(cell.Text)), transient)
	}
}

func (c *Conn) fail(ctx uintptr, err error) {
	if c.failure == nil {
		c.failure = err
	}
	lib.Xsqlite3_result_error_code(c.tls, ctx, lib.SQLITE_ERROR)
}
