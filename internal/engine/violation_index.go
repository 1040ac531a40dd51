package engine

import (
	"fmt"
	"time"

	"qrhint/internal/query"
)

func (e *Engine) checkIndexes(t *query.Table, db query.Database) error {
	for i := range t.UniqueIndexes {
		if err := e.checkIndex(t, &t.UniqueIndexes[i], db[t.Index]); err != nil {
			return err
		}
	}
	return nil
}

func (e *Engine) checkIndex(t *query.Table, index *query.UniqueIndex, rows []query.Row) error {
	plan, err := e.indexPlan(t, index)
	if err != nil {
		return fmt.Errorf("a unique index of %s: %w", t.Name, err)
	}
	now, seen := time.Now(), make(map[string]int, len(rows))
	for n, row := range rows {
		var key []byte
		if err := e.runOnRow(plan, t, row, now, func() { key = e.indexKey(plan, index) }); err != nil {
			return &ConstraintError{t, n, fmt.Sprintf("the unique index on %s fails: %v", index.Name, err)}
		}
		if key == nil {
			continue
		}
		if earlier, clash := seen[string(key)]; clash {
			return &ConstraintError{t, n, fmt.Sprintf("it clashes with row %d in the unique index on %s", earlier+1, index.Name)}
		}
		seen[string(key)] = n
	}
	return nil
}

// indexPlan gives the parts of the index for a row that it covers.
func (e *Engine) indexPlan(t *query.Table, index *query.UniqueIndex) (*Plan, error) {
	state := &e.tables[t.Index]
	if plan := state.indexes[index]; plan != nil {
		return plan, nil
	}
	p, parts := e.rowPrinter(t), make([]string, len(index.Parts))
	for i, part := range index.Parts {
		parts[i] = p.expr(part)
	}
	sql := "SELECT " + list(parts)
	if index.Where != nil {
		sql += " WHERE " + p.expr(index.Where)
	}
	plan, err := e.compile(p, sql)
	if state.indexes == nil {
		state.indexes = map[*query.UniqueIndex]*Plan{}
	}
	state.indexes[index] = plan
	return plan, err
}

// indexKey reads the row at which an indexPlan stands. It is nil for one that can clash with none.
func (e *Engine) indexKey(plan *Plan, index *query.UniqueIndex) (key []byte) {
	for i, part := range index.Parts {
		v := e.machine.decode(plan.stmt.Column(i), part.Type.Kind)
		if v.IsNull() && !index.NullsClash {
			return nil
		}
		key = e.machine.appendKey(key, v, part.Type)
	}
	return key
}
