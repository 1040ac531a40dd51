package logic

import (
	"maps"
	"math/big"
	"slices"

	"qrhint/internal/logic/ground"
	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// model reads the solver's last model in the terms of a theory.
type model struct {
	*ground.Theory
	solver *solver.Solver
}

func (m model) holds(t *term.Term) bool        { return m.solver.Bool(m.Lower(t)) }
func (m model) number(t *term.Term) *big.Rat   { return m.solver.Number(m.Lower(t)) }
func (m model) class(t *term.Term) solver.Term { return m.solver.Value(m.Lower(t)) }

// sketch lists the rows that the model puts in their tables, with the cells that some fact mentions.
func (tr *translator) sketch(theory *ground.Theory, s *solver.Solver) query.Sketch {
	m := model{theory, s}
	sketch := query.Sketch{}
	var texts []textCell
	for _, t := range slices.SortedFunc(maps.Values(tr.tables), func(a, b *table) int { return a.Index - b.Index }) {
		rows := map[solver.Term]map[int]query.Value{}
		for _, has := range m.Applications(t.has) {
			if row := m.class(has.Args[0]); rows[row] == nil && m.holds(has) {
				rows[row] = map[int]query.Value{}
				sketch = append(sketch, query.SketchRow{Table: t.Table, Cells: rows[row]})
			}
		}
		for i, column := range t.Columns {
			for _, null := range m.Applications(t.nulls[i]) {
				if cells := rows[m.class(null.Args[0])]; cells != nil && m.holds(null) {
					cells[i] = query.Value{}
				}
			}
			// A cell that must not be NULL matters, whatever its value.
			for _, app := range slices.Concat(m.Applications(t.cells[i]), m.Applications(t.nulls[i])) {
				cells := rows[m.class(app.Args[0])]
				if _, done := cells[i]; done || cells == nil {
					continue
				}
				cell := tr.Apply(t.cells[i], app.Args[0])
				cells[i] = tr.decode(m, cell, column.Type)
				if column.Type.Kind == query.Text {
					texts = append(texts, textCell{cells, i, cell, column.Type})
				}
			}
		}
	}
	tr.decodeText(m, texts)
	return sketch
}

// The moments that every server can hold, in days since 1970: the years 1000 to 9999.
const earliestDay, latestDay = -354285, 2932896

// decode gives the value of a cell of any kind but text.
func (tr *translator) decode(m model, cell *term.Term, typ query.Type) query.Value {
	switch typ.Kind {
	case query.Text:
		return query.TextValue("")
	case query.Bool:
		return query.BoolValue(m.holds(cell))
	case query.Interval:
		cell = tr.duration(cell)
	}
	number := m.number(tr.datumOf(cell, typ))
	if number == nil {
		number = new(big.Rat)
	}
	n := tr.Number(number)
	within := func(low, high int64) *term.Term {
		whole := tr.rounded(n, 0)
		return tr.Ite(tr.Lt(whole, tr.Int(low)), tr.Int(low), tr.Ite(tr.Lt(tr.Int(high), whole), tr.Int(high), whole))
	}
	switch typ.Kind {
	case query.Date:
		n = within(earliestDay, latestDay)
	case query.Timestamp, query.Interval:
		n = within(earliestDay*query.SecondsPerDay, latestDay*query.SecondsPerDay)
	case query.Time:
		n = within(0, query.SecondsPerDay-1)
	default:
		n = tr.rounded(n, max(typ.Scale, 6))
	}
	return query.Value{Kind: typ.Kind, Num: n.Num}
}
