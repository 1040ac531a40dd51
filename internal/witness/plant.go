package witness

import (
	"slices"

	"qrhint/internal/query"
)

// maxPendingRows bounds the rows of one scenario, beyond those that reach a count.
const maxPendingRows = 40

// scenario is a set of rows planted together, with the goals that make them pass through a query.
type scenario struct {
	*builder
	pendingRows []*pendingRow
	// The goals are what the scenario is for. The checks outrank them, and the wishes yield to them.
	goals, checks, wishes []goal
	room                  int // pending rows that may still be made

	focus         *query.Expr   // an atom that decides its condition, if any
	focusMutation focusMutation // what the focus does
	// reuse is the chance that a source takes the row that it took last, not a new one.
	reuse int
	// size is the number of copies for a block whose result changes near that many rows; 0 leaves it open.
	size int
}

// focusMutation is what a scenario makes of its focus.
type focusMutation uint8

const (
	asWritten focusMutation = iota
	flipped
	madeNull
)

// pendingRow is a row whose cells are being decided. A cell is made when something first needs it.
type pendingRow struct {
	table *table
	cells []*term
	twin  query.Row // a row to resemble, if any
	done  query.Row // the values, once they are decided
}

func (d *pendingRow) cell(i int) *term {
	if d.done != nil {
		return constant(d.done[i])
	}
	if d.cells[i] == nil {
		d.cells[i] = &term{column: d.table.columns[i], row: d}
	}
	return d.cells[i]
}

// scope binds the sources of one pass through a block.
type scope struct {
	outer    *scope
	block    *query.Select
	bindings []binding
	role     uint64   // the signature of the one guard of an aggregate that this pass should meet; 0 leaves all open
	crowded  bool     // one of so many passes that all must count
	group    []*scope // the passes that an aggregate ranges over
}

// binding has a row for a table, fields for a subquery, and neither for the padding of an outer join.
type binding struct {
	source *query.Source
	row    *pendingRow
	fields []*term
}

func (b *builder) newScenario() *scenario { return &scenario{builder: b, room: maxPendingRows} }

// newPendingRow starts a row that aims to pass its table's CHECKs.
func (p *scenario) newPendingRow(t *table) *pendingRow {
	d := &pendingRow{table: t, cells: make([]*term, len(t.columns))}
	if rows := p.db[t.Index]; len(rows) > 0 && p.chance(p.style.twins) {
		d.twin = pick(p.random, rows)
	}
	p.pendingRows = append(p.pendingRows, d)
	p.room--
	for _, r := range t.rules {
		p.requireRule(r, d)
	}
	return d
}

// plantQuery plants rows that give q a row, and returns that row.
func (p *scenario) plantQuery(q *query.Query, outer *scope) []*term {
	switch {
	case p.room > 0 && q.Select != nil:
		return p.plantBlock(q, outer)
	case p.room > 0 && q.Set != nil:
		return p.plantSet(q.Set, outer)
	case q.Series() != nil:
		return []*term{p.plantSeries(q.Series(), outer)}
	case len(q.Values) > 0:
		return p.lowerAll(pick(p.random, q.Values), outer)
	}
	fields := make([]*term, len(q.Columns))
	for i := range fields {
		fields[i] = opaque()
	}
	return fields
}

func (p *scenario) plantSet(set *query.SetOp, outer *scope) []*term {
	first, second := set.Left, set.Right
	if set.Kind == query.Union && (p.aimsAt(second.Span) || !p.aimsAt(first.Span) && p.chance(50)) {
		first, second = second, first
	}
	fields := p.plantQuery(first, outer)
	if set.Kind == query.Intersect && p.chance(85) || p.aimsAt(second.Span) || p.chance(45) {
		for i, field := range p.plantQuery(second, outer) {
			p.relate(fields[i], query.OpEq, field)
		}
	}
	return fields
}

func (p *scenario) aimsAt(span query.Span) bool { return p.focus != nil && span.Contains(p.focus.Span) }

// pass binds every source of a block and requires its conditions. With a pivot, the other sources
// keep the rows that they have in the earlier pass.
func (p *scenario) pass(block *query.Select, outer, earlier *scope, pivot *query.Source) *scope {
	s := &scope{outer: outer, block: block}
	if pivot != nil {
		for _, bound := range earlier.bindings {
			if bound.source != pivot {
				s.bindings = append(s.bindings, bound)
			}
		}
	}
	for _, from := range block.From {
		p.bindFrom(from, s, earlier == nil)
	}
	p.require(block.Where, s, true)
	return s
}

func (p *scenario) bindFrom(from *query.From, s *scope, mayReuse bool) {
	join := from.Join
	if join == nil {
		p.bindSource(from.Source, s, mayReuse)
		return
	}
	if join.Kind != query.InnerJoin && !p.aimsAt(join.OnClause) && p.chance(25) {
		kept, padded := join.Left, join.Right
		if join.Kind == query.RightJoin || join.Kind == query.FullJoin && p.chance(50) {
			kept, padded = padded, kept
		}
		p.bindFrom(kept, s, mayReuse)
		for _, source := range padded.Sources() {
			s.bindings = append(s.bindings, binding{source: source})
		}
		return
	}
	p.bindFrom(join.Left, s, mayReuse)
	p.bindFrom(join.Right, s, mayReuse)
	p.require(join.On, s, true)
}

func (p *scenario) bindSource(source *query.Source, s *scope, mayReuse bool) {
	if slices.ContainsFunc(s.bindings, func(b binding) bool { return b.source == source }) {
		return
	}
	bound := binding{source: source}
	switch {
	case source.Table != nil:
		bound.row = p.rowFor(source, mayReuse)
	case source.Query != nil && !mayHaveRows(source.Query):
		bound.fields = p.plantScalar(source.Query, s)
	case source.Query != nil:
		bound.fields = p.plantQuery(source.Query, s)
	case p.room > 0:
		p.room-- // a step without a table would otherwise go on for ever
		bound.fields = p.plantQuery(p.recursions[source.CTE], nil)
	default:
		for range source.Columns {
			bound.fields = append(bound.fields, opaque())
		}
	}
	s.bindings = append(s.bindings, bound)
}

func (p *scenario) rowFor(source *query.Source, mayReuse bool) *pendingRow {
	t := p.tables[source.Table.Index]
	if mayReuse && p.chance(p.reuse) {
		if last := p.last[source]; last != nil && p.chance(80) {
			return last
		}
		if rows := p.db[t.Index]; len(rows) > 0 {
			return &pendingRow{table: t, done: pick(p.random, rows)}
		}
	}
	if mayReuse && len(p.pendingRows) > 0 && p.chance(p.style.aliasing) {
		for range 4 {
			if d := pick(p.random, p.pendingRows); d.table == t {
				return d
			}
		}
	}
	d := p.newPendingRow(t)
	p.last[source] = d
	return d
}
