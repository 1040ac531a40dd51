package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
)

// ConstraintError says which row breaks which rule of the schema.
type ConstraintError struct {
	Table  *query.Table
	Row    int // index into the table's rows
	Reason string
}

func (e *ConstraintError) Error() string {
	return fmt.Sprintf("%s, row %d: %s", e.Table.Name, e.Row+1, e.Reason)
}

// Violation returns a *ConstraintError for the first broken NOT NULL, bound of a type, key, CHECK, unique
// index or foreign key, and nil if there is none. It leaves the loaded database as it is.
func (e *Engine) Violation(db query.Database) error {
	if e.closed {
		return errClosed
	}
	if err := e.checkShape(db); err != nil {
		return err
	}
	for _, check := range []func(*query.Table, query.Database) error{checkValues, e.checkKeys, e.checkConditions, e.checkIndexes, e.checkParents} {
		for i, rows := range db {
			if len(rows) == 0 {
				continue
			}
			if err := check(e.schema.Tables[i], db); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkValues(t *query.Table, db query.Database) error {
	for n, row := range db[t.Index] {
		for i, v := range row {
			if flaw := flawOf(v, &t.Columns[i]); flaw != "" {
				return &ConstraintError{t, n, t.Columns[i].Name + " " + flaw}
			}
		}
	}
	return nil
}

func flawOf(v query.Value, column *query.Column) string {
	t := column.Type
	switch {
	case v.IsNull() && column.NotNull:
		return "must not be NULL"
	case v.IsNull():
		return ""
	case v.Kind != t.Kind && (!v.Kind.IsNumber() || !t.Kind.IsNumber()):
		return fmt.Sprintf("cannot hold %q, which is of another type", v)
	case t.Kind == query.Text && t.Length > 0 && len(v.Text) > t.Length && utf8.RuneCountInString(v.Text) > t.Length:
		return fmt.Sprintf("holds at most %d characters", t.Length)
	case t.Kind == query.Text && (strings.Contains(v.Text, "\x00") || !utf8.ValidString(v.Text)):
		return "cannot hold a zero byte or text that is not UTF-8"
	case (t.Kind == query.Int || t.Kind == query.Date) && !v.Num.IsInt(),
		t.Kind == query.Numeric && t.Scale != query.AnyScale && !sameNumber(v.Num, rounded(v.Num, t.Scale, towardZero)):
		return fmt.Sprintf("cannot hold all the digits of %s", v)
	case t.Kind.IsNumber() && !fitsNumber(v.Num, t):
		return fmt.Sprintf("cannot hold %s, which is out of its range", v)
	}
	return ""
}

// keyOf is false if the row has a NULL in the columns. They compare as the owner's key columns do.
func (e *Engine) keyOf(key []byte, row query.Row, columns []int, owner *query.Table, ownerColumns []int) ([]byte, bool) {
	key = key[:0]
	for i, column := range columns {
		if row[column].IsNull() {
			return key, false
		}
		key = e.machine.appendKey(key, row[column], owner.Columns[ownerColumns[i]].Type)
	}
	return key, true
}

func (e *Engine) checkKeys(t *query.Table, db query.Database) error {
	rows := db[t.Index]
	if len(rows) < 2 {
		return nil
	}
	var key []byte
	for _, columns := range t.Keys {
		seen := make(map[string]int, len(rows))
		for n, row := range rows {
			var complete bool
			if key, complete = e.keyOf(key, row, columns, t, columns); !complete {
				continue
			}
			if earlier, clash := seen[string(key)]; clash {
				return &ConstraintError{t, n, fmt.Sprintf("the key %s is also that of row %d", describe(t, row, columns), earlier+1)}
			}
			seen[string(key)] = n
		}
	}
	return nil
}

func (e *Engine) checkParents(t *query.Table, db query.Database) error {
	var key []byte
	var complete bool
	for _, fk := range t.ForeignKeys {
		var parents []query.Row
		if fk.Parent.Index < len(db) {
			parents = db[fk.Parent.Index]
		}
		present := make(map[string]bool, len(parents))
		for _, parent := range parents {
			if key, complete = e.keyOf(key, parent, fk.ParentColumns, fk.Parent, fk.ParentColumns); complete {
				present[string(key)] = true
			}
		}
		for n, row := range db[t.Index] {
			if key, complete = e.keyOf(key, row, fk.Columns, fk.Parent, fk.ParentColumns); complete && !present[string(key)] {
				return &ConstraintError{t, n, fmt.Sprintf("the foreign key %s has no row in %s", describe(t, row, fk.Columns), fk.Parent.Name)}
			}
		}
	}
	return nil
}

func describe(t *query.Table, row query.Row, columns []int) string {
	var names, values []string
	for _, column := range columns {
		names, values = append(names, t.Columns[column].Name), append(values, row[column].Format(t.Columns[column].Type))
	}
	return "(" + list(names) + ") = (" + list(values) + ")"
}

func (e *Engine) checkConditions(t *query.Table, db query.Database) error {
	if len(t.Checks) == 0 {
		return nil
	}
	state := &e.tables[t.Index]
	if state.checks == nil {
		var err error
		if state.checks, err = e.prepareChecks(t); err != nil {
			return fmt.Errorf("a CHECK of %s: %w", t.Name, err)
		}
	}
	now := time.Now()
	for n, row := range db[t.Index] {
		broken, err := e.brokenCheck(t, row, now)
		if err != nil {
			return &ConstraintError{t, n, "a CHECK fails: " + err.Error()}
		}
		if broken != nil {
			var columns []int
			broken.Walk(func(x *query.Expr) bool {
				if x.Op == query.OpColumn && !slices.Contains(columns, x.Column) {
					columns = append(columns, x.Column)
				}
				return true
			})
			return &ConstraintError{t, n, describe(t, row, columns) + " breaks " + t.CheckNames[slices.Index(t.Checks, broken)]}
		}
	}
	return nil
}

// rowPrinter prints a statement that takes a row of the table as its first parameters.
func (e *Engine) rowPrinter(t *query.Table) *printer {
	p := newPrinter(e.machine, false)
	p.takeAsParameters(t.Self)
	return p
}

// takeAsParameters makes the columns of a source the next parameters.
func (p *printer) takeAsParameters(source *query.Source) {
	p.sources[source] = &scope{}
	for range source.Columns {
		p.program.constants = append(p.program.constants, query.Value{})
		p.sources[source].columns = append(p.sources[source].columns, fmt.Sprintf("?%d", len(p.program.constants)))
	}
}

// runOnRow runs a statement of a rowPrinter, and calls read if it gives a row.
func (e *Engine) runOnRow(plan *Plan, t *query.Table, row query.Row, now time.Time, read func()) error {
	e.machine.beginRun(context.Background(), plan.program, Limits{}.withDefaults(), now)
	defer e.machine.endRun()
	defer plan.stmt.Reset()
	if err := e.bind(plan.stmt, t, row); err != nil {
		return err
	}
	found, err := plan.stmt.Step()
	if found {
		read()
	}
	return err
}

// prepareChecks makes a statement that returns the number of the first CHECK that is false.
func (e *Engine) prepareChecks(t *query.Table) (*Plan, error) {
	p, sql := e.rowPrinter(t), "SELECT CASE"
	for i, check := range t.Checks {
		sql += fmt.Sprintf(" WHEN NOT %s THEN %d", p.expr(check), i)
	}
	return e.compile(p, sql+" END")
}

func (e *Engine) brokenCheck(t *query.Table, row query.Row, now time.Time) (broken *query.Expr, err error) {
	plan := e.tables[t.Index].checks
	err = e.runOnRow(plan, t, row, now, func() {
		if cell := plan.stmt.Column(0); cell.Class == sqlite.Integer {
			broken = t.Checks[cell.Int]
		}
	})
	return broken, err
}
