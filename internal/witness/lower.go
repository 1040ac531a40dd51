package witness

import "qrhint/internal/query"

func (p *scenario) lowerAll(exprs []*query.Expr, s *scope) []*term {
	terms := make([]*term, len(exprs))
	for i, e := range exprs {
		terms[i] = p.lower(e, s)
	}
	return terms
}

// lower turns an expression into a term. On the way it picks an arm of each CASE and plants each subquery.
func (p *scenario) lower(e *query.Expr, s *scope) *term {
	switch e.Op {
	case query.OpConst:
		return constant(e.Value)
	case query.OpColumn:
		return s.lookUp(e)
	case query.OpScalar:
		return p.plantScalar(e.Query, s)[0]
	case query.OpCase:
		return p.lowerCase(e, s)
	case query.OpAggregate:
		return p.lowerAggregate(e, s)
	case query.OpWindow:
		return p.lowerWindow(e, s)
	}
	if e.Type.Kind == query.Bool && e.Op != query.OpCast && e.Op != query.OpCoalesce {
		truth := p.meets(e, s, 50)
		p.require(e, s, truth)
		return constant(query.BoolValue(truth))
	}
	if len(e.Args) == 0 && e.Type.Kind.IsMoment() {
		return constant(p.today(e.Type.Kind))
	}
	if len(e.Args) == 0 {
		return opaque()
	}
	t := &term{expr: e, args: p.lowerAll(e.Args, s)}
	if t.freedom() == 0 {
		// Folding keeps a chain of subqueries that each use a column twice from doubling at each link.
		if v, ok := p.eval(t); ok {
			return constant(v)
		}
	}
	if t.weight(0) > maxWeight {
		return opaque()
	}
	return t
}

const maxWeight = 64

// weight counts the operations in a term, but gives up soon after maxWeight.
func (t *term) weight(sum int) int {
	for _, arg := range t.args {
		if arg.expr != nil && sum <= maxWeight {
			sum = arg.weight(sum + 1)
		}
	}
	return sum
}

func (s *scope) lookUp(e *query.Expr) *term {
	for ; s != nil; s = s.outer {
		for _, bound := range s.bindings {
			switch {
			case bound.source != e.Source:
			case bound.row != nil:
				return bound.row.cell(e.Column)
			case bound.fields != nil:
				return bound.fields[e.Column]
			default:
				return constant(query.Value{})
			}
		}
	}
	return opaque()
}

// plantScalar mostly plants a subquery that needs no outer row just once, since a second row is an error.
func (p *scenario) plantScalar(q *query.Query, s *scope) []*term {
	fields, planted := p.scalars[q]
	if planted && !p.aimsAt(q.Span) && p.chance(75) {
		return fields
	}
	fields = p.plantQuery(q, s)
	if planted || !q.Correlated() {
		p.scalars[q] = fields
	}
	return fields
}

// meets decides a condition that may go either way: by the role of the pass, or else by chance.
func (p *scenario) meets(e *query.Expr, s *scope, percent int) bool {
	if s != nil && s.role != 0 {
		return s.role == p.signature(e)
	}
	return s != nil && s.crowded || p.chance(percent)
}

func (p *scenario) lowerCase(e *query.Expr, s *scope) *term {
	arms := len(e.Args) / 2
	taken := p.random.IntN(arms + 1)
	if s != nil && s.crowded {
		taken = 0
	}
	for arm := range arms {
		if p.aimsAt(e.Args[2*arm].Span) || p.aimsAt(e.Args[2*arm+1].Span) {
			taken = arm
		}
	}
	if s != nil && s.role != 0 && arms == 1 {
		if taken = 1; p.meets(e.Args[0], s, 0) {
			taken = 0
		}
	}
	for arm := range taken {
		p.require(e.Args[2*arm], s, false)
	}
	if taken == arms {
		return p.lower(e.Args[2*arms], s)
	}
	p.require(e.Args[2*taken], s, true)
	return p.lower(e.Args[2*taken+1], s)
}

func (p *scenario) lowerAggregate(e *query.Expr, s *scope) *term {
	for s != nil && s.block != e.Block {
		s = s.outer
	}
	if s == nil || len(s.group) == 0 || e.IsGrouping() {
		return opaque()
	}
	t, count := &term{expr: e}, 0
	for _, member := range s.group {
		if e.Filter != nil {
			taken := p.meets(e.Filter, member, 70)
			if p.require(e.Filter, member, taken); !taken {
				continue
			}
		}
		if count++; e.Summarised() != nil {
			t.args = append(t.args, p.lower(e.Summarised(), member))
		}
	}
	if e.Name == "count" {
		return constant(intValue(int64(count)))
	}
	if t.args == nil {
		return opaque()
	}
	return t
}

// lowerWindow takes the passes through the block for the window's partition.
func (p *scenario) lowerWindow(e *query.Expr, s *scope) *term {
	if len(e.Args) == 0 || isCount(e) {
		return opaque()
	}
	if e.Name != "lag" && e.Name != "lead" {
		return p.lower(e.Args[0], s)
	}
	offset := int64(1)
	if len(e.Args) > 1 {
		offset, _ = whole(e.Args[1].Value)
	}
	if offset < 0 || offset >= int64(len(s.group)) {
		return opaque()
	}
	return p.lower(e.Args[0], s.group[offset])
}
