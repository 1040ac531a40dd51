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

// copies picks how many times to pass through a block.
func (p *plot) copies(q *query.Query) int {
	counts := p.counts[q]
	if p.size > 0 && slices.ContainsFunc(counts, func(n int) bool { return n-1 <= p.size && p.size <= n+1 }) {
		n := p.size
		p.room += n * len(q.Select.Sources())
		p.size = 0
		return n
	}
	if len(counts) > 0 && p.chance(75) {
		if n := pick(p.random, counts); n <= smallGroup {
			return max(1, n+pick(p.random, []int{-1, 0, 0, 1, 1}))
		}
	}
	if len(p.overs[q]) > 0 && p.chance(70) {
		return pick(p.random, []int{2, 2, 3, 3, 4})
	}
	if q.Select.Grouped && p.chance(p.style.copies+20) || p.chance(p.style.copies) {
		return pick(p.random, []int{2, 2, 2, 3})
	}
	return 1
}

// plantBlock passes through FROM and WHERE one or more times. The later passes share some rows with the
// first, and may agree with it on what the block groups, sorts or returns.
func (p *plot) plantBlock(q *query.Query, outer *scope) []*term {
	block := q.Select
	roles := p.castRoles(q)
	copies := max(p.copies(q), len(roles))
	first := p.pass(block, outer, nil, nil)
	first.group = []*scope{first}
	if copies > 1 {
		sources := block.Sources()
		var pivot *query.Source
		if len(sources) > 1 && copies > mediumGroup && !isCut(q) && p.chance(80) {
			pivot = slices.MaxFunc(sources, func(a, b *query.Source) int { return p.depthOf(a) - p.depthOf(b) })
		} else if len(sources) > 1 && p.chance(60) {
			pivot = pick(p.random, sources)
		}
		shared, apart := p.sharedKeys(q, copies), p.distinctArguments(q)
		anchors := p.lowerAll(shared, first)
		focus := p.focus
		if p.twist != twistNone && (copies > smallGroup || p.chance(70)) && !p.aimsAt(block.HavingClause) {
			p.focus = nil
		}
		for len(first.group) < copies && p.room > 0 {
			next := p.pass(block, outer, first, pivot)
			for i, key := range p.lowerAll(shared, next) {
				p.relate(key, query.OpEq, anchors[i])
			}
			for _, t := range p.lowerAll(apart, next) {
				p.goals = append(p.goals, goal{op: query.OpDistinct, left: t})
			}
			first.group = append(first.group, next)
			p.lineUp(q, first.group)
		}
		p.focus = focus
	}
	for i, member := range first.group {
		if member.crowded = copies > smallGroup+1; len(roles) > 0 && !member.crowded {
			member.role = roles[i%len(roles)]
		}
	}
	p.require(block.Having, first, true)
	fields := make([]*term, len(block.Items))
	for i, item := range block.Items {
		fields[i] = p.lower(item.Expr, first)
	}
	return fields
}

// depthOf is greater for a child than for its parent, so that the deepest source is the cheapest to repeat.
func (p *plot) depthOf(source *query.Source) int {
	if source.Table == nil {
		return len(p.tables)
	}
	return p.tables[source.Table.Index].rank
}

// castRoles picks guards, such as the c of SUM(CASE WHEN c …), for the passes through a block to meet one
// each. Guards mostly exclude each other, so a pass that tried to meet several would meet none.
func (p *plot) castRoles(q *query.Query) []uint64 {
	var roles []uint64
	if guards := p.guards[q]; len(guards) > 1 && p.chance(70) {
		for _, i := range p.random.Perm(len(guards)) {
			if len(roles) < smallGroup && p.chance(80) {
				roles = append(roles, guards[i])
			}
		}
		if len(roles) > 0 && p.chance(35) {
			roles = append(roles, roles[0])
		}
	}
	return roles
}

// lineUp mostly puts the latest pass through a block beyond the one before it in a window's order, and
// on the side of the first pass to which LAG or LEAD looks.
func (p *plot) lineUp(q *query.Query, passes []*scope) {
	if len(p.overs[q]) == 0 || len(p.overs[q][0].OrderBy) == 0 || len(passes) > smallGroup || p.chance(25) {
		return
	}
	key, op := p.overs[q][0].OrderBy[0], query.OpLt
	if key.Desc != p.leads[q] {
		op = query.OpGt
	}
	p.relate(p.lower(key.Expr, passes[len(passes)-1]), op, p.lower(key.Expr, passes[len(passes)-2]))
}

// sharedKeys picks the expressions on which the passes through a block agree.
func (p *plot) sharedKeys(q *query.Query, copies int) []*query.Expr {
	var keys []*query.Expr
	block := q.Select
	limited := q.Limit != nil || q.Offset != nil
	switch {
	case len(p.overs[q]) > 0 && p.chance(75):
		keys = pick(p.random, p.overs[q]).PartitionBy
	case block.Grouped && (!limited || block.Having != nil && p.chance(50) || copies <= 3 && p.chance(40)):
		for _, key := range block.GroupBy {
			keys = append(keys, key.Expr)
		}
	case block.Grouped || copies > smallGroup && limited:
	case len(q.OrderBy) > 0 && p.chance(50):
		for _, key := range q.OrderBy[:p.random.IntN(len(q.OrderBy))] {
			keys = append(keys, key.Expr)
		}
	default:
		duplicate := p.chance(40)
		for _, item := range block.Items {
			if duplicate && item.Expr.Window == nil {
				keys = append(keys, item.Expr)
			}
		}
	}
	return keys
}

// distinctArguments picks the expressions that take a new value in each pass, so that a count of
// distinct values, of groups or of ranks grows with the passes.
func (p *plot) distinctArguments(q *query.Query) []*query.Expr {
	var args []*query.Expr
	if len(p.counts[q]) == 0 || p.chance(25) {
		return nil
	}
	for _, root := range q.Exprs() {
		root.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpAggregate && e.Distinct {
				args = append(args, e.Args[0])
			} else if e.Window != nil && len(e.Window.OrderBy) > 0 {
				args = append(args, e.Window.OrderBy[0].Expr)
			}
			return true
		})
	}
	if q.Limit != nil || q.Offset != nil {
		for _, key := range q.Select.GroupBy {
			args = append(args, key.Expr)
		}
		for _, key := range q.OrderBy {
			key.Expr.Walk(func(e *query.Expr) bool {
				if e.Op == query.OpColumn {
					args = append(args, e)
				}
				return true
			})
		}
	}
	return args
}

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
