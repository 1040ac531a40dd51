package witness

import (
	"slices"

	"qrhint/internal/query"
)

// placed is a finished row on its way into the database.
type placed struct {
	table *table
	row   query.Row
	state admission
}

type admission uint8

const (
	waiting admission = iota
	entering
	decided
)

// admitAll adds the rows that break no key, with parents made for those that lack them. A row always
// enters after its parents, so the database never has a cycle that INSERTs could not load.
func (b *builder) admitAll(batch []placed) {
	slices.SortStableFunc(batch, func(x, y placed) int { return x.table.rank - y.table.rank })
	for i := range batch {
		b.admit(&batch[i], batch)
	}
}

func (b *builder) admit(r *placed, batch []placed) {
	if r.state != waiting {
		return
	}
	r.state = entering
	defer func() { r.state = decided }()
	if b.clashes(r) {
		return
	}
	for _, fk := range r.table.ForeignKeys {
		if !b.hasParent(r, fk, b.entries) {
			b.provideParent(r, fk, batch)
		}
	}
	for _, fk := range r.table.ForeignKeys {
		if !b.hasParent(r, fk, b.entries) {
			return
		}
	}
	if b.clashes(r) {
		return
	}
	r.enter(b.entries)
	b.db[r.table.Index] = append(b.db[r.table.Index], r.row)
}

func (r *placed) enter(entries map[uint64]bool) {
	for _, index := range r.table.indexes {
		if h, ok := r.table.entry(index, r.row, index); ok {
			entries[h] = true
		}
	}
}

func (b *builder) clashes(r *placed) bool {
	for _, key := range r.table.Keys {
		if h, ok := r.table.entry(key, r.row, key); ok && b.entries[h] {
			return true
		}
	}
	return false
}

func (l *layout) hasParent(r *placed, fk query.ForeignKey, entries map[uint64]bool) bool {
	h, refers := l.reference(fk, r.row)
	return !refers || entries[h] || r.provides(fk, h)
}

func (r *placed) provides(fk query.ForeignKey, entry uint64) bool {
	if r.table.Table != fk.Parent {
		return false
	}
	h, _ := r.table.entry(fk.ParentColumns, r.row, fk.ParentColumns)
	return h == entry
}

// maxAncestry bounds the chain of parents made for one row.
const maxAncestry = 12

func (b *builder) provideParent(r *placed, fk query.ForeignKey, batch []placed) {
	parent := b.tables[fk.Parent.Index]
	cyclic := parent.rank >= r.table.rank
	wanted, _ := b.reference(fk, r.row)
	planned := -1
	if cyclic {
		planned = slices.IndexFunc(batch, func(other placed) bool { return other.provides(fk, wanted) })
	}
	switch {
	case planned >= 0:
		b.admit(&batch[planned], batch)
	case b.ancestry < maxAncestry && (!cyclic || b.ancestry < 2):
		cells := map[int]query.Value{}
		for i, at := range fk.ParentColumns {
			cells[at] = r.row[fk.Columns[i]]
		}
		b.ancestry++
		p := b.newPlot()
		p.sketchRow(parent, cells)
		p.commit()
		b.ancestry--
	}
	if !b.hasParent(r, fk, b.entries) {
		b.adopt(r, fk)
	}
}

// adopt points a foreign key at a row that is there, at nothing, or at the row itself.
func (b *builder) adopt(r *placed, fk query.ForeignKey) {
	r.row = slices.Clone(r.row)
	var parent query.Row
	if rows := b.db[fk.Parent.Index]; len(rows) > 0 {
		parent = rows[len(rows)-1-b.random.IntN(min(len(rows), 3))]
	} else if r.table.Table == fk.Parent {
		parent = r.row
	}
	for i, at := range fk.Columns {
		var v query.Value
		if parent != nil {
			v = parent[fk.ParentColumns[i]]
		}
		if v, ok := b.accept(r.table.columns[at], v); ok {
			r.row[at] = v
		}
	}
}
