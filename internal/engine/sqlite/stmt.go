package sqlite

import (
	"encoding/hex"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"
)

// Class is one of SQLite's storage classes.
type Class uint8

// The storage classes that we use.
const (
	Null Class = iota
	Integer
	Real
	Text
	Blob // only ever read; its bytes are in Text
)

// Cell is a value as SQLite holds it.
type Cell struct {
	Class Class
	Int   int64
	Real  float64
	Text  string
}

// String is the text of a cell, and for a blob its bytes in hexadecimal.
func (c Cell) String() string {
	if c.Class == Blob {
		return `\x` + hex.EncodeToString([]byte(c.Text))
	}
	return c.Text
}

// transient tells SQLite to copy text before the call returns.
const transient = ^uintptr(0)

// Stmt is a prepared statement.
type Stmt struct {
	c      *Conn
	handle uintptr
}

// Prepare compiles one statement.
func (c *Conn) Prepare(sql string) (*Stmt, error) {
	out := c.tls.Alloc(pointerSize)
	defer c.tls.Free(pointerSize)
	if err := c.check(lib.Xsqlite3_prepare_v3(c.tls, c.db, c.cString(sql), int32(len(sql)+1), 0, out, 0)); err != nil {
		return nil, err
	}
	return &Stmt{c, *at[uintptr](out)}, nil
}

// Close frees the statement. It may be called twice, and after the connection's Close.
func (s *Stmt) Close() {
	if s.c.tls != nil {
		lib.Xsqlite3_finalize(s.c.tls, s.handle)
	}
	s.handle = 0
}

// Closed reports whether the statement or its connection has been closed.
func (s *Stmt) Closed() bool { return s.handle == 0 || s.c.tls == nil }

// Bind sets the parameter ?(index+1), if the statement has it, until it is set again.
func (s *Stmt) Bind(index int, cell Cell) error {
	tls, n := s.c.tls, int32(index+1)
	var code int32
	switch cell.Class {
	case Null:
		code = lib.Xsqlite3_bind_null(tls, s.handle, n)
	case Integer:
		code = lib.Xsqlite3_bind_int64(tls, s.handle, n, cell.Int)
	case Real:
		code = lib.Xsqlite3_bind_double(tls, s.handle, n, cell.Real)
	case Text:
		code = lib.Xsqlite3_bind_text(tls, s.handle, n, s.c.cString(cell.Text), int32(len(cell.Text)), transient)
	}
	if code == lib.SQLITE_RANGE {
		return nil
	}
	return s.c.check(code)
}

// Step runs the statement up to its next row, and reports whether there is one.
func (s *Stmt) Step() (bool, error) {
	code := lib.Xsqlite3_step(s.c.tls, s.handle)
	err := s.c.check(code)
	return code == lib.SQLITE_ROW && err == nil, err
}

// Reset makes the statement ready to run again. It returns the count of steps, and sets it to zero.
func (s *Stmt) Reset() (steps int) {
	lib.Xsqlite3_reset(s.c.tls, s.handle)
	s.c.failure = nil
	return int(lib.Xsqlite3_stmt_status(s.c.tls, s.handle, lib.SQLITE_STMTSTATUS_VM_STEP, 1))
}

// Exec runs a statement that returns no rows.
func (s *Stmt) Exec() error {
	_, err := s.Step()
	s.Reset()
	return err
}

// Column reads one cell of the current row.
func (s *Stmt) Column(index int) Cell {
	return read(s.c.tls, lib.Xsqlite3_column_value(s.c.tls, s.handle, int32(index)))
}

func read(tls *libc.TLS, value uintptr) Cell {
	switch lib.Xsqlite3_value_type(tls, value) {
	case lib.SQLITE_INTEGER:
		return Cell{Class: Integer, Int: lib.Xsqlite3_value_int64(tls, value)}
	case lib.SQLITE_FLOAT:
		return Cell{Class: Real, Real: lib.Xsqlite3_value_double(tls, value)}
	case lib.SQLITE_BLOB:
		bytes := lib.Xsqlite3_value_blob(tls, value)
		return Cell{Class: Blob, Text: string(bytesAt(bytes, lib.Xsqlite3_value_bytes(tls, value)))}
	case lib.SQLITE_TEXT:
		text := lib.Xsqlite3_value_text(tls, value)
		return Cell{Class: Text, Text: string(bytesAt(text, lib.Xsqlite3_value_bytes(tls, value)))}
	}
	return Cell{}
}

func bytesAt(address uintptr, length int32) []byte {
	if address == 0 {
		return nil
	}
	return libc.GoBytes(address, int(length))
}
