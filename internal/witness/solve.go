package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/ddl"
)

// commit decides the scenario's cells and adds its rows to the database.
func (p *scenario) commit() {
	for i := range p.goals {
		p.equate(&p.goals[i], true)
	}
	for i := range p.wishes {
		p.equate(&p.wishes[i], false)
	}
	p.chase()
	p.chooseGivenRows()
	for i := range p.goals {
		if g := &p.goals[i]; g.op == query.OpDistinct && !g.met {
			g.met = true
			p.refresh(g.left.root())
		}
	}
	p.pursueAll(p.goals, 1)
	p.pursueAll(p.wishes, 2)
	p.pursueAll(p.goals, 4)
	p.separateKeys()
	p.pursueAll(p.goals, 1)
	for _, d := range p.pendingRows {
		p.drawChecked(d)
	}
	p.pursueAll(p.checks, 4)

	batch := make([]placed, len(p.pendingRows))
	for i, d := range p.pendingRows {
		batch[i] = placed{table: d.table, row: p.finish(d)}
	}
	p.admitAll(batch)
}

// equate meets an equality for good, by making two cells one or pinning a cell to a constant.
func (p *scenario) equate(g *goal, binding bool) {
	if g.op == query.OpIsNull && !g.negated && binding {
		if cell := g.left.root(); cell.column != nil && !cell.pinned && !cell.column.NotNull {
			cell.value, cell.known, cell.pinned, g.met = query.Value{}, true, true, true
		}
	}
	if g.op != query.OpEq {
		return
	}
	cell, other := g.left.root(), g.right.root()
	if cell.column == nil || cell.pinned {
		cell, other = other, cell
	}
	if cell.column == nil || cell.pinned || other.expr != nil || cell == other {
		return
	}
	switch {
	case other.pinned && binding:
		if v, ok := p.accept(cell.column, other.value); ok && other.known && !v.IsNull() {
			cell.value, cell.known, cell.pinned, g.met = v, true, true, true
			p.remember(cell.column, v)
		}
	case !other.pinned:
		// The root draws the value, so it should be the cell with the narrower choice.
		if cell.column.listed != nil || cell.column.Type.Kind < other.column.Type.Kind {
			cell, other = other, cell
		}
		cell.same, g.met = other, true
		other.joined = true
	}
}

// chase makes pending rows agree in all their cells once they agree on a key: they are one row.
func (p *scenario) chase() {
	type identity struct {
		key   *int
		cells [3]*term
		fixed uint64
	}
	if len(p.pendingRows) < 2 {
		return
	}
	seen := map[identity]*pendingRow{}
	for _, d := range p.pendingRows {
		for _, key := range d.table.Keys {
			id := identity{key: &key[0]}
			if len(key) > len(id.cells) || slices.ContainsFunc(key, func(i int) bool { return d.cells[i] == nil }) {
				continue
			}
			for n, i := range key {
				if cell := d.cells[i].root(); cell.pinned && !cell.value.IsNull() {
					id.fixed = mix(id.fixed+uint64(n), hashValue(cell.value, collation.Bytes))
				} else {
					id.cells[n] = cell
				}
			}
			first := seen[id]
			if first == nil {
				seen[id] = d
				continue
			}
			for i := range d.cells {
				p.equate(&goal{op: query.OpEq, left: d.cell(i), right: first.cell(i)}, true)
			}
		}
	}
}

func (p *scenario) pursueAll(goals []goal, rounds int) {
	for range rounds {
		settled := true
		for i := range goals {
			if g := &goals[i]; !g.met && !p.pursue(g) {
				settled = false
			}
		}
		if settled {
			return
		}
	}
}

// refresh gives a cell a value that its domain has not had yet.
func (p *scenario) refresh(cell *term) bool {
	if cell.column == nil || cell.pinned {
		return false
	}
	cell.value, cell.known = p.fresh(cell.column), true
	return true
}

// settle draws a cell's value if it has none, and gives it in the kind of the column c.
func (p *scenario) settle(cell *term, c *column) query.Value {
	root := cell.root()
	if !root.known {
		root.value, root.known = p.draw(root.column, root.row.twin, !root.joined), true
	}
	if root.column == c {
		return root.value
	}
	if v, ok := p.accept(c, root.value); ok {
		return v
	}
	return p.draw(c, nil, false)
}

// separateKeys changes a cell of each pending row whose key another row has. A pending row that has no cell to
// change is that other row, and will not be admitted.
func (p *scenario) separateKeys() {
	clear(p.claimed)
	for _, d := range p.pendingRows {
		row := make(query.Row, len(d.cells))
		for _, key := range d.table.Keys {
			for range 3 {
				for _, i := range key {
					row[i] = p.settle(d.cell(i), d.table.columns[i])
				}
				h, ok := d.table.entry(key, row, key)
				rival := p.claimed[h]
				if ok && rival == nil && !p.entries[h] {
					p.claimed[h] = d
					break
				}
				if !ok || !p.changeKey(d, rival, key) {
					break
				}
			}
		}
	}
}

func (p *scenario) changeKey(d, rival *pendingRow, key []int) bool {
	var best *term
	first := p.random.IntN(len(key))
	for n := range key {
		i := key[(first+n)%len(key)]
		cell := d.cells[i].root()
		if cell.pinned || rival != nil && rival.cells[i].root() == cell {
			continue
		}
		if best == nil || best.column.listed != nil || best.steered && !cell.steered {
			best = cell
		}
	}
	return best != nil && p.refresh(best)
}

// drawChecked decides the cells that a CHECK reads before the CHECK is pursued, so that it only mends.
func (p *scenario) drawChecked(d *pendingRow) {
	for i, c := range d.table.columns {
		if c.checked {
			p.settle(d.cell(i), c)
		}
	}
}

// finish decides the rest of a pending row, and pins it so that later scenarios can build on it.
func (p *scenario) finish(d *pendingRow) query.Row {
	row := make(query.Row, len(d.cells))
	for i, c := range d.table.columns {
		switch cell := d.cells[i]; {
		case cell != nil:
			row[i] = p.settle(cell, c)
			cell.root().pinned = true
		case p.domains[c.id] == nil:
			row[i] = p.sample(c, 0)
		default:
			row[i] = p.draw(c, d.twin, true)
		}
	}
	ddl.Derive(d.table.Table, row)
	d.done = row
	return row
}
