package change

import (
	"slices"

	"qrhint/internal/query"
)

// move is a row that went or was changed.
type move struct {
	table    *query.Table
	from, to query.Row
}

// hold is a row that referred to a key which went, by a foreign key that does nothing about it.
type hold struct {
	query.Reference
	child  *slot
	parent query.Row
	action query.Action
}

// cascade lets the foreign keys act on the moves so far, and on those that this makes.
func (t *tables) cascade() error {
	for len(t.moves) > 0 {
		wave := t.moves
		t.moves = nil
		for _, parent := range t.schema.Tables {
			if !slices.ContainsFunc(wave, func(m move) bool { return m.table == parent }) {
				continue
			}
			for _, ref := range t.schema.ReferencesTo(parent) {
				if err := t.follow(ref, wave); err != nil {
					return err
				}
			}
		}
		if err := t.ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (t *tables) follow(ref query.Reference, wave []move) error {
	gone := map[string]move{}
	for _, m := range wave {
		if m.table != ref.Parent || m.to != nil && t.sameCells(m.table, m.from, m.to, ref.ParentColumns) {
			// Whether a key that is only respelled counts as changed differs from server to server.
			t.Unstable = t.Unstable || m.table == ref.Parent && slices.ContainsFunc(ref.ParentColumns, func(i int) bool { return m.from[i].Text != m.to[i].Text })
		} else if key, known := t.key(m.table, m.from, ref.ParentColumns); known {
			gone[key] = m
		}
	}
	for i := 0; len(gone) > 0 && i < len(t.of(ref.Child)); i++ {
		s := t.of(ref.Child)[i]
		row := s.now
		if row == nil {
			row = s.old
		}
		if row == nil {
			continue
		}
		key, known := t.engine.Key(row, ref.Columns, ref.Parent, ref.ParentColumns)
		if m, found := gone[key]; known && found {
			if err := t.act(ref, s, m); err != nil {
				return err
			}
		}
	}
	return nil
}

// act does to one child what its foreign key says.
func (t *tables) act(ref query.Reference, child *slot, m move) error {
	action := ref.OnUpdate
	if m.to == nil {
		action = ref.OnDelete
	}
	switch {
	case action < query.Cascade:
		t.holds = append(t.holds, hold{ref, child, m.from, action})
		return nil
	case child.now == nil:
		return nil
	case ref.Child == t.change.Table() && t.schema.Dialect.ChecksEachRow && (m.to != nil || child.touched || action == query.SetNull):
		// MySQL refuses a cascade that updates the table it came from, and works row by row, so that a row is
		// judged as the cascades before have left it.
		t.Unstable = true
	}
	child.cascaded = child.cascaded || !child.touched
	if action == query.Cascade && m.to == nil {
		return t.set(ref.Child, child, nil)
	}
	row := slices.Clone(child.now)
	for n, i := range ref.Columns {
		if row[i] = (query.Value{}); action == query.Cascade {
			row[i] = m.to[ref.ParentColumns[n]]
		}
	}
	return t.set(ref.Child, child, row)
}
