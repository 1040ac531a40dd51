package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/ddl"
)

// growth is a way to add to a database as often as is wanted: copies of some rows with some cells renewed.
type growth struct {
	seed  *column // the cells that stay linked take a new value of this column together
	parts []part
}

// part is a row to be copied.
type part struct {
	placed
	linked, renewed []int
}

// pickGrowth copies a row alone, or with all the rows that share one of its values: a clerk with her sales.
func (b *builder) pickGrowth() (growth, bool) {
	t, at, ok := b.someRow(b.db)
	if !ok {
		return growth{}, false
	}
	row, g := b.db[t.Index][at], growth{seed: b.someColumn(t)}
	value, d := row[g.seed.index], b.domains[g.seed.id]
	if d == nil || len(d.columns) == 1 || value.IsNull() || b.chance(60) {
		g.parts = []part{b.newPart(placed{t, row}, nil)}
		return g, true
	}
	for _, t := range b.tables {
		for _, row := range b.db[t.Index][:min(len(b.db[t.Index]), smallGroup)] {
			var linked []int
			for _, c := range d.columns {
				if c.table == t && sameAs(value)(row[c.index]) {
					linked = append(linked, c.index)
				}
			}
			if linked != nil {
				g.parts = append(g.parts, b.newPart(placed{t, row}, linked))
			}
		}
	}
	return g, g.parts != nil
}

// newPart renews a cell of each key and unique index, and perhaps more.
func (b *builder) newPart(r placed, linked []int) part {
	p := part{placed: r, linked: linked}
	for _, key := range r.table.Keys {
		if !slices.ContainsFunc(key, func(i int) bool { return slices.Contains(linked, i) || slices.Contains(p.renewed, i) }) {
			p.renewed = append(p.renewed, pick(b.random, key))
		}
	}
	for _, index := range r.table.UniqueIndexes {
		isColumn := func(e *query.Expr) bool { return e.Op == query.OpColumn }
		if e := pick(b.random, index.Parts).Find(isColumn); e != nil && !slices.Contains(linked, e.Column) {
			p.renewed = append(p.renewed, e.Column)
		}
	}
	for linked == nil && b.chance(50) {
		p.renewed = append(p.renewed, b.someColumn(r.table).index)
	}
	return p
}

// grow applies a growth so many times. Renewed cells get values of their own if apart, else any.
func (b *builder) grow(g growth, times int, apart bool) {
	p := b.newScenario()
	for range times {
		var link query.Value
		if g.parts[0].linked != nil {
			link = b.fresh(g.seed)
		}
		for _, part := range g.parts {
			p.copyPart(part, link, apart)
		}
	}
	p.commit()
}

// copyPart starts a copy of a row with link in its linked cells.
func (p *scenario) copyPart(part part, link query.Value, apart bool) {
	cells := make(map[int]query.Value, len(part.row))
	for i, v := range part.row {
		if slices.Contains(part.linked, i) {
			cells[i] = link
		} else if !slices.Contains(part.renewed, i) {
			cells[i] = v
		}
	}
	d := p.sketchRow(part.table, cells)
	d.twin = nil
	for _, i := range part.renewed {
		if apart {
			p.refresh(d.cell(i))
		}
	}
}

// multiply adds copies of some rows.
func (b *builder) multiply(copies int) {
	if g, ok := b.pickGrowth(); ok {
		b.grow(g, copies, copies > 2)
	}
}

// replicate adds copies of the whole database that have keys of their own, and new values in some other
// domains too. What gave a result one row or group then gives it several.
func (b *builder) replicate(copies int) { b.replicateFrom(slices.Clone(b.db), copies) }

func (b *builder) replicateFrom(original query.Database, copies int) {
	renewed := map[*domain]bool{}
	for i, d := range b.domains {
		if d != nil && d.columns[0].id == i {
			keyed := slices.ContainsFunc(d.columns, func(c *column) bool { return c.keyed && c.listed == nil })
			free := len(d.constants)+len(d.patterns) == 0 && (!d.columns[0].checked || b.chance(70))
			if slices.ContainsFunc(d.columns, func(c *column) bool { return c.table.Given != nil && c.referred }) {
				continue
			}
			renewed[d] = keyed && (free || b.chance(70)) && b.chance(90) || free && b.chance(70)
		}
	}
	type origin struct {
		domain *domain
		value  uint64
	}
	for range copies {
		fresh := map[origin]query.Value{}
		var batch []placed
		for _, t := range b.tables {
			for _, row := range original[t.Index] {
				row = slices.Clone(row)
				for i, c := range t.columns {
					d := b.domains[c.id]
					if !renewed[d] || row[i].IsNull() || slices.ContainsFunc(d.constants, sameAs(row[i])) && !c.unique && !c.refers {
						continue
					}
					from := origin{d, hashValue(row[i], collation.Bytes)}
					if fresh[from].IsNull() {
						fresh[from] = b.freshLike(c, row[i])
					}
					if v, ok := b.accept(c, fresh[from]); ok {
						row[i] = v
					}
				}
				ddl.Derive(t.Table, row)
				batch = append(batch, placed{t, row})
			}
		}
		b.admitAll(batch)
	}
}

// freshLike is fresh, but a number that lies above all the constants of its domain, or below them, stays so.
func (b *builder) freshLike(c *column, old query.Value) query.Value {
	v, constants := b.fresh(c), b.domains[c.id].constants
	if !old.Kind.IsNumber() || len(constants) == 0 {
		return v
	}
	side := old.Compare(constants[0])
	beyond := func(v query.Value) bool {
		return !slices.ContainsFunc(constants, func(w query.Value) bool { return v.Compare(w) != side })
	}
	if side != 0 && beyond(old) && !beyond(v) {
		v, _ = beside(old, c.Type, side*100*b.paletteOf(c).fresh)
	}
	return v
}
