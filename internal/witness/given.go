package witness

import (
	"slices"

	"qrhint/internal/query"
)

// chooseGivenRows makes each pending row of a given table one of the rows that the table has: the one that
// best suits the cells that are settled and the goals on the others. Rows with more settled cells choose first.
func (p *scenario) chooseGivenRows() {
	waiting := slices.DeleteFunc(slices.Clone(p.pendingRows), func(d *pendingRow) bool { return d.table.Given == nil })
	settled := func(d *pendingRow) (n int) {
		for _, cell := range d.cells {
			if cell != nil && cell.root().pinned {
				n++
			}
		}
		return n
	}
	for len(waiting) > 0 {
		d := slices.MaxFunc(waiting, func(a, b *pendingRow) int { return settled(a) - settled(b) })
		waiting = slices.DeleteFunc(waiting, func(other *pendingRow) bool { return other == d })
		rows := d.table.Given
		best, bestScore, first := rows[0], -1, p.random.IntN(len(rows))
		for n := range rows {
			if row := rows[(first+n)%len(rows)]; p.suitability(d, row) > bestScore {
				best, bestScore = row, p.suitability(d, row)
			}
		}
		for i, v := range best {
			cell := d.cell(i).root()
			cell.value, cell.known, cell.pinned = v, true, true
		}
	}
}

// suitability counts the wishes on a pending row that a given row meets.
func (p *scenario) suitability(d *pendingRow, row query.Row) (score int) {
	for i, cell := range d.cells {
		if cell == nil {
			continue
		}
		if cell = cell.root(); cell.pinned && sameAs(cell.value)(row[i]) {
			score += 2
		}
		for _, g := range p.goals {
			if g.left.root() != cell || g.right == nil || g.right.freedom() > 0 {
				continue
			}
			bound, known := p.eval(g.right)
			switch {
			case !known:
			case g.op.IsComparison() && related(row[i], g.op, bound),
				!g.op.IsComparison() && p.compile(bound.Text, g.op == query.OpLike).MatchString(row[i].Text) != g.negated:
				score++
			}
		}
	}
	return score
}
