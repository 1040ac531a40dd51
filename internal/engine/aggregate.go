package engine

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

// accumulator is the state of one aggregate over one group or frame. Rows leave in the order they came.
type accumulator interface {
	add(row query.Row) error
	remove(row query.Row)
	value() (query.Value, error)
	release()
}

// accumulatorFor returns nil for an aggregate that it does not know. The keys are those of its Order.
func (m *machine) accumulatorFor(e *query.Expr, keys []sortKey) func() accumulator {
	var total func(rows []query.Row) query.Value
	switch e.Name {
	case "sum", "avg", "var_pop", "var_samp", "stddev_pop", "stddev_samp":
		if !e.Distinct {
			return func() accumulator { return &moments{m: m, e: e} }
		}
		return m.gather(func(rows []query.Row) (query.Value, error) {
			sums := &moments{m: m, e: e}
			for _, row := range m.distinct(rows, e) {
				sums.change(row[0], 1)
			}
			return sums.value()
		})
	case "percentile_cont", "percentile_disc", "mode":
		return m.orderedSet(e, keys)
	case "corr":
		return m.gather(func(rows []query.Row) (query.Value, error) {
			if e.Distinct {
				rows = m.distinct(rows, e)
			}
			return m.correlation(rows)
		})
	case "count":
		total = func(rows []query.Row) query.Value {
			rows = slices.DeleteFunc(rows, func(row query.Row) bool { return slices.ContainsFunc(row, query.Value.IsNull) })
			return whole(query.Int, int64(len(rows)))
		}
	case "string_agg":
		total = func(rows []query.Row) query.Value { return m.joinTexts(rows, keys, e.Span) }
	case "any_value":
		total = func(rows []query.Row) query.Value {
			m.choose(m.splitsTie(rows, 1, &layout{width: 1}))
			return rows[0][0]
		}
	default:
		return nil
	}
	return m.gather(func(rows []query.Row) (query.Value, error) {
		if e.Distinct {
			rows = m.distinct(rows, e)
		}
		return total(rows), nil
	})
}

func (m *machine) distinct(rows []query.Row, e *query.Expr) []query.Row {
	keys := make([]sortKey, len(e.Args))
	for i, arg := range e.Args {
		keys[i] = sortKey{column: i, collation: arg.Type.Collation}
	}
	m.sort(rows, keys)
	return slices.CompactFunc(rows, func(a, b query.Row) bool {
		equal := m.compareRows(a, b, keys) == 0
		m.choose(equal && e.Name == "string_agg" && !sameRow(a, b))
		return equal
	})
}

// joinTexts is string_agg over rows of a text, a separator and the keys.
func (m *machine) joinTexts(rows []query.Row, keys []sortKey, at query.Span) query.Value {
	rows = slices.DeleteFunc(rows, func(row query.Row) bool { return row[0].IsNull() })
	if len(rows) == 0 {
		return query.Value{}
	}
	m.sort(rows, keys)
	var joined strings.Builder
	for i, row := range rows {
		// MariaDB sorts a NULL key as if it were zero.
		m.choose(m.dialect.ServersDiffer && len(rows) > 1 && slices.ContainsFunc(row[2:], query.Value.IsNull))
		if i > 0 {
			m.noteTie(m.compareRows(rows[i-1], row, keys) == 0 && !sameRow(rows[i-1][:2], row[:2]), Tie{Span: at})
			joined.WriteString(row[1].Text)
		}
		joined.WriteString(row[0].Text)
	}
	return query.TextValue(joined.String())
}

// gathered is an aggregate that needs all its rows at once. Over none it is NULL.
type gathered struct {
	m     *machine
	rows  []query.Row
	total func(rows []query.Row) (query.Value, error) // may reorder and overwrite the slice
}

func (m *machine) gather(total func([]query.Row) (query.Value, error)) func() accumulator {
	return func() accumulator { return &gathered{m: m, total: total} }
}

func (g *gathered) add(row query.Row) error {
	g.rows = append(g.rows, slices.Clone(row))
	return g.m.hold(row)
}

func (g *gathered) remove(query.Row) {
	g.m.memory += rowBytes(g.rows[0])
	g.rows = g.rows[1:]
}

func (g *gathered) value() (query.Value, error) {
	if err := g.m.spend(len(g.rows) * callSteps); err != nil || len(g.rows) == 0 {
		return query.Value{}, err
	}
	return g.total(slices.Clone(g.rows))
}

func (g *gathered) release() {
	for len(g.rows) > 0 {
		g.remove(nil)
	}
}

// weightless is part of an accumulator that holds no rows.
type weightless struct{}

func (weightless) release() {}

// onlyRow is the value of a scalar subquery.
type onlyRow struct {
	weightless
	avoidable bool
	seen      bool
	only      query.Value
}

func (o *onlyRow) add(row query.Row) error {
	if o.seen {
		return &RuntimeError{"more than one row returned by a subquery used as an expression", o.avoidable}
	}
	o.seen, o.only = true, row[0]
	return nil
}

func (o *onlyRow) remove(query.Row)            {}
func (o *onlyRow) value() (query.Value, error) { return o.only, nil }

// peers runs over rows that tie in a window's order, and marks the run unstable if they differ. It is always NULL.
type peers struct {
	weightless
	m         *machine
	at        query.Span
	mustBeOne bool // even equal rows make it unstable
	frame     []query.Row
	checked   bool
}

func (p *peers) add(row query.Row) error {
	p.frame, p.checked = append(p.frame, slices.Clone(row)), false
	return nil
}

func (p *peers) remove(query.Row) { p.frame = p.frame[1:] }

func (p *peers) value() (query.Value, error) {
	if !p.checked && len(p.frame) > 1 {
		p.m.noteTie(p.mustBeOne || p.m.splitsTie(p.frame, 1, &layout{width: len(p.frame[0])}), Tie{Span: p.at})
	}
	p.checked = true
	return query.Value{}, nil
}
