package change

import (
	"errors"
	"fmt"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

func failure(format string, args ...any) *engine.RuntimeError {
	return &engine.RuntimeError{Message: fmt.Sprintf(format, args...)}
}

// broken makes a failure of a violation.
func broken(err error) error {
	if violation, ok := errors.AsType[*engine.ConstraintError](err); ok {
		return failure("in %s, %s", violation.Table.Name, violation.Reason)
	}
	return err
}

// finish follows the foreign keys, and checks the constraints that span rows. A server checks some of them after each
// row, so a change that ends well may still fail on its way, in some orders of the rows. That is the last thing said.
func (t *tables) finish() error {
	if err := t.cascade(); err != nil {
		return err
	}
	var onItsWay *engine.RuntimeError
	checks := []func() (*engine.RuntimeError, error){t.checkHolds}
	for _, table := range t.inOrder() {
		if t.slots[table.Index] != nil {
			checks = append(checks, func() (*engine.RuntimeError, error) { return t.checkKeys(table) }, func() (*engine.RuntimeError, error) { return t.checkParents(table) })
		}
	}
	for _, check := range checks {
		possible, err := check()
		if err != nil {
			return err
		}
		if possible != nil {
			onItsWay = possible
		}
	}
	if onItsWay == nil {
		return nil
	}
	onItsWay.Avoidable = true
	return onItsWay
}

func (t *tables) checkKeys(table *query.Table) (possible *engine.RuntimeError, err error) {
	for _, columns := range table.Keys {
		now, vacated := map[string]*slot{}, map[string]bool{}
		for _, s := range t.of(table) {
			if key, known := t.key(table, s.old, columns); known && s.now != nil && !t.sameCells(table, s.old, s.now, columns) {
				vacated[key] = true
			}
		}
		for _, s := range t.of(table) {
			key, known := t.key(table, s.now, columns)
			switch {
			case !known:
				continue
			case now[key] != nil && (s.touched || now[key].touched):
				return nil, t.blame(failure("two rows of %s would have the key %s", table.Name, engine.DescribeCells(table, s.now, columns)), table, s, now[key])
			case vacated[key]:
				possible = failure("a row of %s gets the key %s while another may still have it", table.Name, engine.DescribeCells(table, s.now, columns))
			}
			now[key] = s
		}
	}
	if len(table.UniqueIndexes) > 0 {
		err = broken(t.engine.IndexViolation(table, t.effect().After))
	}
	return possible, err
}

// checkParents checks the foreign keys of the rows that are new, or refer to something new.
func (t *tables) checkParents(table *query.Table) (possible *engine.RuntimeError, err error) {
	for _, fk := range table.ForeignKeys {
		var parents map[string]int
		for i, s := range t.of(table) {
			if !s.touched || s.now == nil || s.old != nil && t.sameCells(table, s.old, s.now, fk.Columns) {
				continue
			}
			key, known := t.engine.Key(s.now, fk.Columns, fk.Parent, fk.ParentColumns)
			if !known {
				continue
			}
			if parents == nil {
				parents = t.indexOf(fk.Parent, fk.ParentColumns)
			}
			missing := failure("the foreign key %s of %s would have no row in %s", engine.DescribeCells(table, s.now, fk.Columns), table.Name, fk.Parent.Name)
			at, found := parents[key]
			if !found {
				t.Orphan = &query.SketchRow{Table: fk.Parent, Cells: map[int]query.Value{}}
				for n, column := range fk.Columns {
					t.Orphan.Cells[fk.ParentColumns[n]] = s.now[column]
				}
				return nil, missing
			}
			parent := t.of(fk.Parent)[at]
			isNew := parent.old == nil || !t.sameCells(fk.Parent, parent.old, parent.now, fk.ParentColumns)
			if t.schema.Dialect.ChecksEachRow && fk.Parent == table && isNew && at != i && (t.root.Values == nil || at > i) {
				if possible = missing; t.root.Values != nil {
					return nil, missing
				}
			}
		}
	}
	return possible, nil
}

// indexOf finds the slots of a table by what they now hold in some columns.
func (t *tables) indexOf(table *query.Table, columns []int) map[string]int {
	index := map[string]int{}
	for i, s := range t.of(table) {
		if key, known := t.key(table, s.now, columns); known {
			index[key] = i
		}
	}
	return index
}

// checkHolds checks that nothing refers to a key that went.
func (t *tables) checkHolds() (possible *engine.RuntimeError, err error) {
	left := map[string]map[string]int{}
	for _, h := range t.holds {
		name := fmt.Sprint(h.Parent.Index, h.ParentColumns)
		if left[name] == nil {
			left[name] = t.indexOf(h.Parent, h.ParentColumns)
		}
		key, _ := t.key(h.Parent, h.parent, h.ParentColumns)
		refers := false
		if h.child.now != nil {
			now, known := t.engine.Key(h.child.now, h.Columns, h.Parent, h.ParentColumns)
			refers = known && now == key
		}
		held := failure("a row of %s still refers to %s in %s", h.Child.Name, engine.DescribeCells(h.Parent, h.parent, h.ParentColumns), h.Parent.Name)
		_, present := left[name][key]
		switch atOnce := h.action == query.Restrict || t.schema.Dialect.ChecksEachRow; {
		case refers && (!present || atOnce):
			return nil, t.blame(held, h.Child, h.child)
		case atOnce || h.child.cascaded:
			possible = held
		}
	}
	return possible, nil
}
