// Package engine runs a typed tree on embedded SQLite, with the meaning that the tree states.
//
// The phases are: printing the tree as SQLite's SQL (print*.go), in which SQLite is trusted only to join,
// filter, group and compare; running it, while SQLite calls back for arithmetic, casts and functions
// (callbacks.go); and sorting and cutting the rows (sort_limit.go). No name or text of the learner's enters the
// SQL: tables and columns are numbered, and constants are parameters.
//
// Numbers are computed as the server computes them: floats in IEEE arithmetic, and decimals with a scale that
// each value carries. Where a real server is free to choose, as in the order in which it adds floats, and
// the choice could show, the engine says so in Result.Unstable.
package engine

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
)

// ErrLimit says that a run passed its limit on steps or memory.
var ErrLimit = errors.New("the query needs more time or memory than is allowed")

var errClosed = errors.New("the engine or the plan is closed")

// RuntimeError is a failure that the real server has on the same database.
type RuntimeError struct {
	Message string
	// Avoidable says that the server might never compute the part that fails: its plan could stop at a
	// LIMIT, or drop the row or the column first. Such a failure is no evidence against a query.
	Avoidable bool
}

func (e *RuntimeError) Error() string { return e.Message }

func failure(format string, args ...any) error {
	return &RuntimeError{Message: fmt.Sprintf(format, args...)}
}

// UnsupportedError names valid SQL that the engine cannot run. Prepare returns it, and so does Run for
// what shows only in the data, such as a regular expression.
type UnsupportedError struct{ Construct string }

func (e *UnsupportedError) Error() string { return e.Construct + " is not supported" }

// Engine holds one database of a schema. It and its plans are for one goroutine at a time.
type Engine struct {
	schema  *query.Schema
	conn    *sqlite.Conn
	machine *machine
	tables  []table
	lookups []lookup // the indexes that exist
	closed  bool
	clock   time.Time // zero for the real one

	begin, commit *sqlite.Stmt
}

// table holds the statements of one base table, each prepared when it is first needed.
type table struct {
	insert, clear *sqlite.Stmt
	filled, large bool
	checks        *Plan
	indexes       map[*query.UniqueIndex]*Plan
}

// New makes an engine with empty tables.
func New(schema *query.Schema) (*Engine, error) {
	e := &Engine{schema: schema, machine: newMachine(schema.Dialect), tables: make([]table, len(schema.Tables))}
	var err error
	if e.conn, err = sqlite.Open(e.machine); err != nil {
		return nil, fmt.Errorf("starting SQLite: %w", err)
	}
	for id := range collations {
		err = errors.Join(err, e.conn.AddCollation(collationName(id), id))
	}
	// Columns have no declared type, so that SQLite converts nothing, unless the dialect is its own.
	var ddl strings.Builder
	for _, t := range schema.Tables {
		columns := columnNames(max(len(t.Columns), 1))
		if schema.Dialect.Embedded {
			columns = nativeColumns(t)
		}
		fmt.Fprintf(&ddl, "CREATE TABLE b%d(%s);", t.Index, columns)
	}
	if err = errors.Join(err, e.conn.Exec(ddl.String())); err == nil {
		e.begin, err = e.conn.Prepare("BEGIN")
	}
	if err == nil {
		e.commit, err = e.conn.Prepare("COMMIT")
	}
	if err != nil {
		e.Close()
		return nil, fmt.Errorf("creating the tables: %w", err)
	}
	return e, nil
}

// Close frees the engine and all its plans.
func (e *Engine) Close() {
	e.conn.Close()
	e.closed = true
}

// SetClock makes every later run take place at one moment.
func (e *Engine) SetClock(now time.Time) { e.clock = now }

// Load replaces all rows. It checks no constraints, and keeps no reference to the slices of db.
// A Float is the decimal that an INSERT would write, and is rounded to its column's type.
func (e *Engine) Load(db query.Database) error {
	if e.closed {
		return errClosed
	}
	if err := e.checkShape(db); err != nil {
		return err
	}
	if err := e.setLookups(nil); err != nil {
		return err
	}
	e.machine.beginLoad()
	defer e.machine.endLoad()
	if err := e.begin.Exec(); err != nil {
		return err
	}
	return errors.Join(e.fillAll(db), e.commit.Exec())
}

func (e *Engine) fillAll(db query.Database) error {
	for i, t := range e.schema.Tables {
		var rows []query.Row
		if i < len(db) {
			rows = db[i]
		}
		if err := e.fill(t, rows); err != nil {
			return fmt.Errorf("loading %s: %w", t.Name, err)
		}
	}
	return nil
}

func (e *Engine) checkShape(db query.Database) error {
	if len(db) > len(e.schema.Tables) {
		return fmt.Errorf("the data has %d tables and the schema %d", len(db), len(e.schema.Tables))
	}
	for i, rows := range db {
		t := e.schema.Tables[i]
		for n, row := range rows {
			if len(row) != len(t.Columns) {
				return fmt.Errorf("%s, row %d: %d values for %d columns", t.Name, n+1, len(row), len(t.Columns))
			}
		}
	}
	return nil
}

func (e *Engine) fill(t *query.Table, rows []query.Row) (err error) {
	state := &e.tables[t.Index]
	state.large = len(rows) >= largeTable
	if state.filled {
		if err := state.clear.Exec(); err != nil {
			return err
		}
		state.filled = false
	}
	if len(rows) > 0 && state.insert == nil {
		if state.clear, err = e.conn.Prepare(fmt.Sprintf("DELETE FROM b%d", t.Index)); err != nil {
			return err
		}
		insert := fmt.Sprintf("INSERT INTO b%d VALUES (?%s)", t.Index, strings.Repeat(",?", max(len(t.Columns)-1, 0)))
		if state.insert, err = e.conn.Prepare(insert); err != nil {
			return err
		}
	}
	for _, row := range rows {
		state.filled = true
		if err := e.bind(state.insert, t, row); err != nil {
			return err
		}
		if err := state.insert.Exec(); err != nil {
			return err
		}
	}
	return nil
}

// bind sets a statement's first parameters to a row of the table.
func (e *Engine) bind(stmt *sqlite.Stmt, t *query.Table, row query.Row) error {
	for i, v := range row {
		v.Scale = 0 // an INSERT writes no more zeros than the column has
		if err := stmt.Bind(i, e.machine.encode(e.held(v, t.Columns[i].Type))); err != nil {
			return err
		}
	}
	return nil
}

// held is a value as a column of the type holds it.
func (e *Engine) held(v query.Value, t query.Type) query.Value {
	if e.schema.Dialect.Embedded {
		return nativeValue(v)
	}
	return stored(v, t)
}
