package witness

import (
	"slices"
	"unicode/utf8"

	"qrhint/internal/query"
)

// move changes the database at hand in one way, as many times over as it is told.
type move func(times int)

// pickMove returns nil if the database at hand offers none of the kind that it drew.
func (b *builder) pickMove() move {
	t, at, ok := b.someRow(b.db)
	if !ok {
		return nil
	}
	c := b.someColumn(t)
	ordered := c.Type.Kind > query.Bool && c.Type.Kind != query.Text && !b.db[t.Index][at][c.index].IsNull()
	switch draw := b.random.IntN(10); {
	case draw < 3 && b.chainPartner(c) != nil:
		return b.lengthenChain(c, b.chainPartner(c), at)
	case draw < 3 && ordered:
		return b.extendSeries(c, at)
	case draw < 5 && c.Type.Kind == query.Text && !c.referred && !c.refers && b.measuresText:
		return b.stretchCell(c, at)
	case draw < 5 && ordered && !c.referred:
		return b.shiftCell(c, at)
	case draw < 7:
		original := slices.Clone(b.db)
		return func(times int) { b.replicateFrom(original, times) }
	}
	g, ok := b.pickGrowth()
	if !ok {
		return nil
	}
	return func(times int) { b.grow(g, times, true) }
}

// stepper picks a unit and a direction in which to count from a value of the column.
func (b *builder) stepper(c *column) func(v query.Value, n int) query.Value {
	direction, unit := pick(b.random, []int{1, 1, -1}), pick(b.random, []string{"day", "month", "month", "year"})
	return func(v query.Value, n int) query.Value {
		if c.Type.Kind.IsMoment() {
			v, _ = advanced(v, unit, float64(direction*n))
		} else {
			v, _ = beside(v, c.Type, direction*n)
		}
		return v
	}
}

// extendSeries adds copies of a row that count on from it in one column: a run of days, months or numbers.
func (b *builder) extendSeries(c *column, at int) move {
	row, step, made := b.db[c.table.Index][at], b.stepper(c), 0
	return func(times int) {
		b.copyRow(c, row, times, func() query.Value {
			made++
			return step(row[c.index], made)
		})
	}
}

// copyRow adds copies of a row with the given values in one column, and new keys where they need them.
func (b *builder) copyRow(c *column, row query.Row, copies int, next func() query.Value) {
	part, p := b.newPart(placed{c.table, row}, []int{c.index}), b.newScenario()
	for range copies {
		p.copyPart(part, next(), true)
	}
	p.commit()
}

// shiftCell counts one cell up or down.
func (b *builder) shiftCell(c *column, at int) move {
	step := b.stepper(c)
	return func(times int) {
		if rows := b.db[c.table.Index]; at < len(rows) {
			b.replace(b.withCell(b.db, c, at, step(rows[at][c.index], times)))
		}
	}
}

// stretchCell adds letters to one cell's text.
func (b *builder) stretchCell(c *column, at int) move {
	return func(times int) {
		if rows := b.db[c.table.Index]; at < len(rows) && times <= maxTextLength {
			text := rows[at][c.index].Text
			b.replace(b.withCell(b.db, c, at, query.TextValue(withLength(text, utf8.RuneCountInString(text)+times))))
		}
	}
}

// chainPartner is another column of c's table with values of c's domain, as boss is to id.
func (b *builder) chainPartner(c *column) *column {
	for _, other := range c.table.columns {
		if d := b.domains[c.id]; d != nil && other != c && b.domains[other.id] == d {
			return other
		}
	}
	return nil
}

// lengthenChain puts new rows between a row and what it points to. The row (a → z) becomes (a → n) and (n → z).
func (b *builder) lengthenChain(from, to *column, at int) move {
	if to.unique || to.referred {
		from, to = to, from
	}
	return func(times int) {
		rows := b.db[from.table.Index]
		if at >= len(rows) {
			return
		}
		part, end := b.newPart(placed{from.table, slices.Clone(rows[at])}, []int{from.index}), rows[at][to.index]
		p := b.newScenario()
		for range times {
			part.row[to.index], end = end, b.fresh(from)
			p.copyPart(part, end, true)
		}
		p.commit()
		b.replace(b.withCell(b.db, to, at, end))
	}
}
