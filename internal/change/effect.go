package change

import (
	"cmp"
	"slices"

	"qrhint/internal/query"
)

// Effect is one way in which a change can end well.
type Effect struct {
	After query.Database // with each table's rows in their old order, and new ones last
	Edits []Edit         // table by table, the named one first; also of the rows that are assigned the values they had
}

// Edit is what becomes of one row. Old is nil for a row that is added, and New for one that is deleted.
type Edit struct {
	Table    *query.Table
	Old, New query.Row
	numbered []int
}

// Idle reports whether the row stays as it was.
func (e Edit) Idle() bool { return e.Old != nil && e.New != nil && compareRows(e.Old, e.New) == 0 }

// Count is how many rows of a table are added, deleted or really altered.
func (e *Effect) Count(t *query.Table) (n int) {
	for _, edit := range e.Edits {
		if edit.Table == t && !edit.Idle() {
			n++
		}
	}
	return n
}

// Numbered lists the columns that a sequence filled in some row.
func (e *Effect) Numbered() []int {
	var columns []int
	for _, edit := range e.Edits {
		columns = append(columns, edit.numbered...)
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// Difference lists what the tables lose and gain, as rows of a table's name, -1 or 1, and that table's cells. Two
// effects on one database leave the same tables just if their differences are the same. In the rows that are added, it
// puts NULL for the blanked columns.
func (e *Effect) Difference(blanked []int) []query.Row {
	type entry struct {
		table *query.Table
		row   query.Row
		sign  int64
	}
	var entries []entry
	for _, edit := range e.Edits {
		if edit.Old != nil {
			entries = append(entries, entry{edit.Table, edit.Old, -1})
		}
		if row := slices.Clone(edit.New); row != nil {
			for i := range row {
				if edit.Old == nil && slices.Contains(blanked, i) {
					row[i] = query.Value{}
				}
			}
			entries = append(entries, entry{edit.Table, row, 1})
		}
	}
	order := func(a, b entry) int { return cmp.Or(a.table.Index-b.table.Index, compareRows(a.row, b.row)) }
	slices.SortFunc(entries, order)
	var net []entry
	for _, next := range entries {
		if last := len(net) - 1; last >= 0 && net[last].sign != next.sign && order(net[last], next) == 0 {
			net = net[:last]
		} else {
			net = append(net, next)
		}
	}
	rows := make([]query.Row, len(net))
	for i, n := range net {
		rows[i] = append(query.Row{query.TextValue(n.table.Name), query.WholeValue(query.Int, n.sign)}, n.row...)
	}
	return rows
}

func compareRows(a, b query.Row) int { return slices.CompareFunc(a, b, query.Value.Compare) }

// tables is a database while it is being changed. A table gets its slots when it is first looked at.
type tables struct {
	*run
	slots [][]*slot
	moves []move // whose foreign keys have not been followed yet
	holds []hold
}

// slot is the place of one row.
type slot struct {
	old, now query.Row
	touched  bool
	cascaded bool // by a foreign key, and not by the statement itself
	numbered []int
}

func (t *tables) of(table *query.Table) []*slot {
	if t.slots[table.Index] == nil && table.Index < len(t.db) {
		for _, row := range t.db[table.Index] {
			t.slots[table.Index] = append(t.slots[table.Index], &slot{old: row, now: row})
		}
	}
	return t.slots[table.Index]
}

// blame notes the first of the slots that held a row as the cause of a failure, and returns that failure.
func (t *tables) blame(failure error, table *query.Table, slots ...*slot) error {
	if i := slices.IndexFunc(t.of(table), func(s *slot) bool { return s.old != nil && slices.Contains(slots, s) }); i >= 0 {
		t.Culprit = &Stored{table, i}
	}
	return failure
}

// inOrder lists the tables, the named one first.
func (t *tables) inOrder() []*query.Table {
	named := t.change.Table()
	return slices.Concat([]*query.Table{named}, t.schema.Tables[:named.Index], t.schema.Tables[named.Index+1:])
}

func (t *tables) effect() *Effect {
	e := &Effect{After: make(query.Database, len(t.slots))}
	copy(e.After, t.db)
	for _, table := range t.inOrder() {
		if t.slots[table.Index] == nil {
			continue
		}
		e.After[table.Index] = nil
		for _, s := range t.slots[table.Index] {
			if s.now != nil {
				e.After[table.Index] = append(e.After[table.Index], s.now)
			}
			if s.touched && (s.old != nil || s.now != nil) {
				e.Edits = append(e.Edits, Edit{table, s.old, s.now, s.numbered})
			}
		}
	}
	return e
}
