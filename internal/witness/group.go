package witness

import (
	"slices"
	"strings"

	"qrhint/internal/query"
)

// copies picks how many times to pass through a block.
func (p *scenario) copies(q *query.Query) int {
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
func (p *scenario) plantBlock(q *query.Query, outer *scope) []*term {
	block := q.Select
	roles := p.castRoles(q)
	copies := max(p.copies(q), len(roles))
	first := p.pass(block, outer, nil, nil)
	first.group = []*scope{first}
	if copies > 1 {
		sources := block.Sources()
		var pivot *query.Source
		if len(sources) > 1 && p.chance(60) {
			pivot = pick(p.random, sources)
		}
		shared, apart := p.sharedKeys(q, copies), p.distinctArguments(q)
		anchors := p.lowerAll(shared, first)
		focus := p.focus
		if p.focusMutation != asWritten && (copies > smallGroup || p.chance(70)) && !p.aimsAt(block.HavingClause) {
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

// castRoles picks guards, such as the c of SUM(CASE WHEN c …), for the passes through a block to meet one
// each. Guards mostly exclude each other, so a pass that tried to meet several would meet none.
func (p *scenario) castRoles(q *query.Query) []uint64 {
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
func (p *scenario) lineUp(q *query.Query, passes []*scope) {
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
func (p *scenario) sharedKeys(q *query.Query, copies int) []*query.Expr {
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
func (p *scenario) distinctArguments(q *query.Query) []*query.Expr {
	var args []*query.Expr
	if len(p.counts[q]) == 0 || p.chance(25) {
		return nil
	}
	for _, root := range q.Exprs() {
		root.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpAggregate && (e.Distinct || strings.HasPrefix(e.Name, "percentile_")) {
				args = append(args, e.Summarised())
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
