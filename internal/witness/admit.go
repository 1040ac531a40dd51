package witness

import (
	"slices"

	"qrhint/internal/query"
)

// extraAncestry bounds the chain of parents made for one row, beyond one in each table.
const extraAncestry = 8

// placed is a finished row on its way into the database.
type placed struct {
	table *table
	row   query.Row
}

// admitAll adds the rows that break no key, and then makes parents for those that lack them.
func (b *builder) admitAll(batch []placed) {
	batch = slices.DeleteFunc(batch, func(r placed) bool {
		if r.table.Given != nil || b.clashes(r) {
			return true
		}
		b.enter(r)
		b.db[r.table.Index] = append(b.db[r.table.Index], r.row)
		return false
	})
	for _, r := range batch {
		for _, fk := range r.table.ForeignKeys {
			if !b.hasParent(r, fk) {
				b.provideParent(r, fk)
			}
		}
	}
}

func (b *builder) enter(r placed) {
	for _, index := range r.table.indexes {
		if h, ok := r.table.entry(index, r.row, index); ok {
			b.entries[h] = true
		}
	}
}

func (b *builder) clashes(r placed) bool {
	for _, key := range r.table.Keys {
		if h, ok := r.table.entry(key, r.row, key); ok && b.entries[h] {
			return true
		}
	}
	return false
}

func (b *builder) hasParent(r placed, fk query.ForeignKey) bool {
	h, refers := b.reference(fk, r.row)
	return !refers || b.entries[h]
}

func (b *builder) provideParent(r placed, fk query.ForeignKey) {
	parent := b.tables[fk.Parent.Index]
	cyclic := parent.rank >= r.table.rank
	if parent.Given == nil && b.ancestry < len(b.tables)+extraAncestry && (!cyclic || b.ancestry < 2 || len(b.db[parent.Index]) == 0) {
		cells := map[int]query.Value{}
		for i, at := range fk.ParentColumns {
			cells[at] = r.row[fk.Columns[i]]
		}
		b.ancestry++
		p := b.newScenario()
		p.sketchRow(parent, cells)
		p.commit()
		b.ancestry--
	}
	if !b.hasParent(r, fk) {
		b.adopt(r, fk)
	}
}

// adopt points a foreign key at a row that is there, or at nothing. That may break another constraint.
func (b *builder) adopt(r placed, fk query.ForeignKey) {
	b.doubtful = true
	parent := make(query.Row, len(fk.Parent.Columns))
	// A CHECK such as parent_id < id forbids cycles, so the chain must end in NULL, or all of its rows are lost.
	ends := fk.Parent == r.table.Table && !slices.ContainsFunc(fk.Columns, func(i int) bool {
		return r.table.columns[i].NotNull || !r.table.columns[i].checked
	})
	if parents := b.db[fk.Parent.Index]; len(parents) > 0 && !ends {
		parent = pick(b.random, parents)
	}
	for i, column := range fk.Columns {
		if v, ok := b.accept(r.table.columns[column], parent[fk.ParentColumns[i]]); ok {
			r.row[column] = v
		}
	}
	b.enter(r)
}
