package witness

import (
	"slices"

	"qrhint/internal/query"
)

// require adds goals under which a condition is true, or false. Where it has a choice it lets one operand
// decide, so that the row would fare otherwise if that operand did.
func (p *scenario) require(e *query.Expr, s *scope, want bool) {
	if e == nil {
		return
	}
	if e == p.focus && p.focusMutation == madeNull && p.requireNull(e, s) {
		return
	}
	if e == p.focus && p.focusMutation != asWritten {
		want = !want
	}
	want = want != e.Negated
	switch e.Op {
	case query.OpConst:
	case query.OpNot, query.OpIsFalse:
		p.require(e.Args[0], s, !want)
	case query.OpIsTrue:
		p.require(e.Args[0], s, want)
	case query.OpAnd, query.OpOr:
		p.requireConnective(e, s, want)
	case query.OpIsNull:
		p.goals = append(p.goals, goal{op: query.OpIsNull, left: p.lower(e.Args[0], s), negated: !want})
	case query.OpDistinct:
		p.compare(p.lowerRow(e.Args[0], s), query.OpNe, p.lowerRow(e.Args[1], s), want)
	case query.OpBetween:
		p.requireBetween(p.lowerAll(e.Args, s), want)
	case query.OpIn:
		p.requireIn(e, s, want)
	case query.OpLike:
		p.requirePattern(e, s, want)
	case query.OpExists:
		p.requireExists(e.Query, s, want)
	case query.OpAny, query.OpAll:
		p.requireQuantified(e, s, want)
	case query.OpCall:
		switch e.Name {
		case "regexp_like":
			p.requirePattern(e, s, want)
		case "glob":
			p.requireGlob(e, s, want)
		case "overlaps":
			p.requireOverlap(p.lowerAll(e.Args, s), want)
		}
	case query.OpEq, query.OpNe, query.OpLt, query.OpLe, query.OpGt, query.OpGe:
		p.compare(p.lowerRow(e.Args[0], s), e.Op, p.lowerRow(e.Args[1], s), want)
	case query.OpColumn, query.OpCase, query.OpScalar, query.OpCast, query.OpCoalesce, query.OpAggregate:
		if e.Op == query.OpCast && e.Args[0].Type.Kind == query.Bool {
			p.require(e.Args[0], s, want)
			return
		}
		p.relate(p.lower(e, s), query.OpEq, constant(query.BoolValue(want)))
	}
}

// requireRule adds a CHECK, which unlike the query's conditions should not choose a cell's value.
func (p *scenario) requireRule(r rule, d *pendingRow) {
	fields := make([]*term, len(r.columns))
	for i, column := range r.columns {
		if column >= 0 && d.table.columns[column].checked {
			fields[i] = d.cell(column)
		}
	}
	goals := p.goals
	p.goals = nil
	p.require(r.condition, &scope{bindings: []binding{{source: r.source, fields: fields}}}, true)
	p.checks, p.goals = append(p.checks, p.goals...), goals
}

func (p *scenario) requireConnective(e *query.Expr, s *scope, want bool) {
	if want == (e.Op == query.OpAnd) {
		for _, arg := range e.Args {
			p.require(arg, s, want)
		}
		return
	}
	decisive := pick(p.random, e.Args)
	for _, arg := range e.Args {
		if p.aimsAt(arg.Span) {
			decisive = arg
		}
	}
	// The goals of the operand that decides come first, and so win where they clash with the others'.
	p.require(decisive, s, want)
	goals := p.goals
	p.goals = nil
	for _, arg := range e.Args {
		if arg != decisive && p.chance(80) {
			p.require(arg, s, !want)
		}
	}
	p.wishes, p.goals = append(p.wishes, p.goals...), goals
}

// requireNull makes an operand of an atom NULL, if one may be.
func (p *scenario) requireNull(e *query.Expr, s *scope) bool {
	operands := p.lowerAll(e.Args, s)
	if e.Op == query.OpColumn {
		operands = append(operands, s.lookUp(e))
	}
	if e.Op == query.OpAny || e.Op == query.OpAll {
		operands = append(operands, p.plantQuery(e.Query, s)...)
	}
	var nullable []*term
	for _, t := range operands {
		if t.freedom() > 0 && (t.column == nil || !t.column.NotNull) {
			nullable = append(nullable, t)
		}
	}
	if nullable != nil {
		p.goals = append(p.goals, goal{op: query.OpIsNull, left: pick(p.random, nullable)})
	}
	return nullable != nil
}

func (p *scenario) lowerRow(e *query.Expr, s *scope) []*term {
	if e.Op == query.OpScalar {
		return p.plantScalar(e.Query, s)
	}
	return p.lowerAll(fieldsOf(e), s)
}

func (p *scenario) relate(left *term, op query.Op, right *term) {
	p.goals = append(p.goals, goal{op: op, left: left, right: right})
}

// compare relates two rows by one of their fields, and makes the others equal.
func (p *scenario) compare(left []*term, op query.Op, right []*term, want bool) {
	if !want {
		op = op.Opposite()
	}
	fields := min(len(left), len(right))
	decisive := p.random.IntN(fields)
	for i := range fields {
		if i == decisive {
			p.relate(left[i], op, right[i])
		} else {
			p.relate(left[i], query.OpEq, right[i])
		}
	}
}

func (p *scenario) requireBetween(args []*term, want bool) {
	x, low, high := args[0], args[1], args[2]
	switch atLow := p.chance(50); {
	case want && atLow:
		p.relate(x, query.OpGe, low)
		p.relate(x, query.OpLe, high)
	case want:
		p.relate(x, query.OpLe, high)
		p.relate(x, query.OpGe, low)
	case atLow:
		p.relate(x, query.OpLt, low)
	default:
		p.relate(x, query.OpGt, high)
	}
}

func (p *scenario) requireIn(e *query.Expr, s *scope, want bool) {
	x, items := p.lowerRow(e.Args[0], s), e.Args[1:]
	p.compare(x, query.OpEq, p.lowerRow(pick(p.random, p.telling(e)), s), want)
	if !want && len(x) == 1 {
		for _, item := range items[:min(len(items), maxConstants)] {
			p.relate(x[0], query.OpNe, p.lower(item, s))
		}
	}
}

// telling lists the items of an IN list that are worth planting. In a long list those are the constants that the other
// query lacks, if there are any: chance would not find them.
func (s *analysis) telling(list *query.Expr) []*query.Expr {
	items := list.Args[1:]
	if len(items) <= longList {
		return items
	}
	if s.shared == nil {
		var spelt [2]map[string]bool
		s.shared = map[*query.Expr]bool{}
		for side, q := range s.queries {
			spelt[side] = map[string]bool{}
			q.WalkExprs(func(e *query.Expr) {
				if e.Op == query.OpConst {
					spelt[side][e.Value.String()] = true
				}
			})
		}
		for side, q := range s.queries {
			q.WalkExprs(func(e *query.Expr) { s.shared[e] = e.Op == query.OpConst && spelt[1-side][e.Value.String()] })
		}
	}
	if lone := slices.DeleteFunc(slices.Clone(items), func(e *query.Expr) bool { return s.shared[e] }); len(lone) > 0 {
		return lone
	}
	return items
}

func (p *scenario) requirePattern(e *query.Expr, s *scope, want bool) {
	p.goals = append(p.goals, goal{op: e.Op, left: p.lower(e.Args[0], s), right: p.lower(e.Args[1], s), negated: !want})
}

// requireExists meets a wish for no row by planting nothing, or a row that fails one condition.
func (p *scenario) requireExists(q *query.Query, s *scope, want bool) {
	if want || p.aimsAt(q.Span) {
		p.plantQuery(q, s)
		return
	}
	if q.Select == nil || q.Select.Where == nil || p.chance(50) {
		return
	}
	focus, focusMutation := p.focus, p.focusMutation
	p.focus, p.focusMutation = pick(p.random, q.Select.Where.Conjuncts()), flipped
	p.plantQuery(q, s)
	p.focus, p.focusMutation = focus, focusMutation
}

func (p *scenario) requireQuantified(e *query.Expr, s *scope, want bool) {
	inside := p.aimsAt(e.Query.Span)
	needsRow := want == (e.Op == query.OpAny)
	if !needsRow && !inside && p.chance(35) {
		return
	}
	// A row that fails in the subquery matters where it would have turned the answer.
	if !needsRow && inside && (p.focusMutation != asWritten || p.chance(50)) {
		want = !want
	}
	x := p.lowerRow(e.Args[0], s)
	p.compare(x, e.Compare, p.plantQuery(e.Query, s), want)
	if e.Compare != query.OpEq && e.Compare != query.OpNe && p.chance(40) {
		p.compare(x, e.Compare, p.plantQuery(e.Query, s), p.chance(50))
	}
}
