package witness

import (
	"maps"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
)

// sketchRow starts a row with the given cells pinned, save those that its columns cannot hold.
func (p *scenario) sketchRow(t *table, cells map[int]query.Value) *pendingRow {
	d := p.newPendingRow(t)
	for i, c := range t.columns {
		if v, given := cells[i]; given {
			if v, ok := p.accept(c, v); ok {
				cell := d.cell(i)
				cell.value, cell.known, cell.pinned = v, true, true
				p.remember(c, v)
			}
		}
	}
	return d
}

// addSketch completes a sketch. Rows of it that share a key are one row.
func (b *builder) addSketch(sketch query.Sketch) {
	var rows query.Sketch
	for _, row := range sketch {
		if i := slices.IndexFunc(rows, func(other query.SketchRow) bool { return shareKey(row, other) }); i >= 0 {
			cells := maps.Clone(row.Cells)
			maps.Copy(cells, rows[i].Cells)
			rows[i].Cells = cells
		} else {
			rows = append(rows, row)
		}
	}
	p := b.newScenario()
	for _, row := range rows {
		p.sketchRow(b.tables[row.Table.Index], row.Cells)
	}
	p.commit()
}

func shareKey(a, b query.SketchRow) bool {
	return a.Table == b.Table && slices.ContainsFunc(a.Table.Keys, func(key []int) bool {
		return !slices.ContainsFunc(key, func(i int) bool { return a.Cells[i].IsNull() || !sameAs(a.Cells[i])(b.Cells[i]) })
	})
}

// addNoise adds rows that aim at nothing.
func (b *builder) addNoise(most int) {
	p := b.newScenario()
	for _, t := range b.used {
		for range b.random.IntN(most + 1) {
			p.newPendingRow(t)
		}
	}
	p.commit()
}

// someRow picks a row of a table that a query reads.
func (b *builder) someRow(db query.Database) (*table, int, bool) {
	for range 2 * len(b.used) {
		if t := pick(b.random, b.used); len(db[t.Index]) > 0 && t.Given == nil {
			return t, b.random.IntN(len(db[t.Index])), true
		}
	}
	return nil, 0, false
}

// someColumn picks a column that a query reads, if the table has one.
func (b *builder) someColumn(t *table) *column {
	read := slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return !b.read[c.id] })
	if len(read) == 0 {
		return pick(b.random, t.columns)
	}
	return pick(b.random, read)
}

// mutate builds a database that is a few small steps from db.
func (b *builder) mutate(db query.Database) {
	t, at, ok := b.someRow(db)
	switch step := b.random.IntN(10); {
	case !ok || step < 4:
		b.resume(db)
		b.multiply(pick(b.random, []int{1, 1, 1, 2}))
	case step < 5:
		all := b.chance(50)
		b.resume(b.without(db, t.Index, func(i int) bool { return all || i == at }))
	default:
		b.resume(db)
		b.resume(b.withCellChanged(db, t, at))
	}
}

func (b *builder) withCellChanged(db query.Database, t *table, at int) query.Database {
	c, row := b.someColumn(t), db[t.Index][at]
	v := b.pooled(c, b.random.IntN(b.paletteOf(c).width+1))
	switch step := b.random.IntN(4); {
	case step == 0 && !c.NotNull:
		v = query.Value{}
	case step == 1:
		v, _ = beside(row[c.index], c.Type, pick(b.random, []int{-1, 1}))
	case step == 2:
		v = b.oddity(c, b.paletteOf(c).values)
	}
	return b.withCell(db, c, at, v)
}

// withCell is db with one cell changed, if its column can hold the value.
func (b *builder) withCell(db query.Database, c *column, at int, v query.Value) query.Database {
	v, ok := b.accept(c, v)
	if !ok {
		return db
	}
	t := c.table
	row := slices.Clone(db[t.Index][at])
	row[c.index] = v
	ddl.Derive(t.Table, row)
	changed := slices.Clone(db)
	changed[t.Index] = slices.Clone(db[t.Index])
	changed[t.Index][at] = row
	return changed
}
