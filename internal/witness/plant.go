package witness

import (
	"slices"

	"qrhint/internal/query"
)

// maxDrafts bounds the rows of one plot, beyond those that reach a count.
const maxDrafts = 40

// plot is a set of rows planted together, with the goals that make them pass through a query.
type plot struct {
	*builder
	drafts []*draft
	// The goals are what the plot is for. The checks outrank them, and the wishes yield to them.
	goals, checks, wishes []goal
	room                  int // drafts that may still be made

	focus *query.Expr // an atom that decides its condition, if any
	twist twist       // what the focus does
	// reuse is the chance that a source takes the row that it took last, not a new one.
	reuse int
	// size is the number of copies for a block whose result changes near that many rows; 0 leaves it open.
	size int
}

// twist is what a plot makes of its focus.
type twist uint8

const (
	twistNone twist = iota
	twistFlip
	twistNull
)

// draft is a row whose cells are being decided. A cell is made when something first needs it.
type draft struct {
	table *table
	cells []*term
	twin  query.Row // a row to resemble, if any
	done  query.Row // the values, once they are decided
}

func (d *draft) cell(i int) *term {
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
	row    *draft
	fields []*term
}

func (b *builder) newPlot() *plot { return &plot{builder: b, room: maxDrafts} }

// newDraft starts a row that aims to pass its table's CHECKs.
func (p *plot) newDraft(t *table) *draft {
	d := &draft{table: t, cells: make([]*term, len(t.columns))}
	if rows := p.db[t.Index]; len(rows) > 0 && p.chance(p.style.twins) {
		d.twin = pick(p.random, rows)
	}
	p.drafts = append(p.drafts, d)
	p.room--
	for _, r := range t.rules {
		p.requireRule(r, d)
	}
	return d
}

// plantQuery plants rows that give q a row, and returns that row.
func (p *plot) plantQuery(q *query.Query, outer *scope) []*term {
	switch {
	case p.room > 0 && q.Select != nil:
		return p.plantBlock(q, outer)
	case p.room > 0 && q.Set != nil:
		return p.plantSet(q.Set, outer)
	case len(q.Values) > 0:
		return p.lowerAll(pick(p.random, q.Values), outer)
	}
	fields := make([]*term, len(q.Columns))
	for i := range fields {
		fields[i] = opaque()
	}
	return fields
}

func (p *plot) plantSet(set *query.SetOp, outer *scope) []*term {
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

func (p *plot) aimsAt(span query.Span) bool { return p.focus != nil && span.Contains(p.focus.Span) }

// pass binds every source of a block and requires its conditions. With a pivot, the other sources
// keep the rows that they have in the earlier pass.
func (p *plot) pass(block *query.Select, outer, earlier *scope, pivot *query.Source) *scope {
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

func (p *plot) bindFrom(from *query.From, s *scope, mayReuse bool) {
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

func (p *plot) bindSource(source *query.Source, s *scope, mayReuse bool) {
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
	default:
		for range source.Columns {
			bound.fields = append(bound.fields, opaque())
		}
	}
	s.bindings = append(s.bindings, bound)
}

func (p *plot) rowFor(source *query.Source, mayReuse bool) *draft {
	t := p.tables[source.Table.Index]
	if mayReuse && p.chance(p.reuse) {
		if last := p.last[source]; last != nil && p.chance(80) {
			return last
		}
		if rows := p.db[t.Index]; len(rows) > 0 {
			return &draft{table: t, done: pick(p.random, rows)}
		}
	}
	if mayReuse && len(p.drafts) > 0 && p.chance(p.style.aliasing) {
		for range 4 {
			if d := pick(p.random, p.drafts); d.table == t {
				return d
			}
		}
	}
	d := p.newDraft(t)
	p.last[source] = d
	return d
}
