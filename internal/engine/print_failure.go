package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// SQL does not say which expressions a server computes, and so not which of their failures it meets. The
// printer puts off what can fail for as long as any plan could, and where a plan could skip an expression
// altogether it marks the failure as Avoidable.

// demand is how sure it is that a server computes what is being printed, wherever SQLite does.
type demand uint8

const (
	everyRow demand = iota
	firstRow        // under a LIMIT: the server computes it for some row, if SQLite does for any
	noRow
)

// skippable lifts the demand, if the condition holds, until the returned function is called.
func (p *printer) skippable(when bool) (restore func()) {
	before := p.demand
	if when {
		p.demand = noRow
	}
	return func() { p.demand = before }
}

// stoppable lowers the demand to the first row, in the same way.
func (p *printer) stoppable(when bool) (restore func()) {
	before := p.demand
	if when {
		p.demand = max(before, firstRow)
	}
	return func() { p.demand = before }
}

// branching is skippable for the parts of an expression that some rows skip.
func (p *printer) branching() (restore func()) { return p.skippable(p.demand == firstRow) }

// choosing is branching for the arms of CASE and COALESCE. SQLite computes an aggregate or a window in any
// arm, while a server drops the arms that a constant rules out.
func (p *printer) choosing(e *query.Expr) (restore func()) {
	return p.skippable(p.demand == firstRow ||
		e.Find(func(x *query.Expr) bool { return x.Op == query.OpAggregate || x.Op == query.OpWindow }) != nil)
}

func avoidable(err error) error {
	if failed, ok := errors.AsType[*RuntimeError](err); ok {
		failed.Avoidable = true
	}
	return err
}

// anchors names a column of each source.
func (p *printer) anchors(sources []*query.Source) []string {
	var anchors []string
	for _, source := range sources {
		if columns := p.sources[source].columns; len(columns) > 0 {
			anchors = append(anchors, columns[0])
		}
	}
	return anchors
}

// filter prints a conjunction. A server may test the parts in any order, so a part that can fail is
// tested last: a failure on a row that passes all else is one that no plan avoids. Naming the anchors
// keeps SQLite from testing it before the sources are joined.
func (p *printer) filter(conditions []*query.Expr, anchors []string) string {
	defer func(outer bool) { p.filtering = outer }(p.filtering)
	p.filtering = true
	var early, late, fallible []string
	mayFail := slices.ContainsFunc(conditions, canFail)
	if p.probed && !mayFail && len(conditions) <= maxProbed {
		return p.probedFilter(conditions, anchors)
	}
	// Of two parts that can fail, the other might be false.
	defer p.skippable(mayFail && slices.ContainsFunc(conditions[slices.IndexFunc(conditions, canFail)+1:], canFail))()
	for _, condition := range conditions {
		switch sql := p.conjunct(condition); {
		case mayFail && canFail(condition):
			fallible = append(fallible, sql)
		case mayFail && condition.Find(func(x *query.Expr) bool { return x.Query != nil }) != nil:
			late = append(late, sql)
		default:
			early = append(early, sql)
		}
	}
	if mayFail {
		// The early parts come again, since SQLite reorders the terms that it pushes into a subquery.
		late = slices.Concat([]string{balanced(append(early, "1"), " AND ")}, late, []string{"coalesce(1, " + list(append(anchors, "1")) + ")"})
		early = append(early, "CASE WHEN "+strings.Join(late, " AND ")+" THEN CASE WHEN "+strings.Join(fallible, " AND ")+" THEN 1 END END")
	}
	return balanced(early, " AND ")
}

// conjunct prints a part of a filter, of which it matters only whether it is true. PostgreSQL tries the arms of
// an OR there in their order.
func (p *printer) conjunct(e *query.Expr) string {
	if e.Op != query.OpOr || !p.keepsOrder(e) {
		return p.expr(e)
	}
	defer p.branching()()
	arms, sql := disjuncts(e), "(CASE"
	for _, arm := range arms {
		restore := p.skippable(arm.Op == query.OpAnd &&
			slices.ContainsFunc(arms, func(other *query.Expr) bool { return other != arm && mayAbsorb(other, arm) }))
		if arm.Op == query.OpAnd {
			sql += " WHEN " + p.filter(arm.Conjuncts(), nil) + " THEN 1"
		} else {
			sql += " WHEN " + p.expr(arm) + " THEN 1"
		}
		restore()
	}
	return sql + " END)"
}

func disjuncts(e *query.Expr) []*query.Expr {
	if e.Op != query.OpOr {
		return []*query.Expr{e}
	}
	var all []*query.Expr
	for _, arg := range e.Args {
		all = append(all, disjuncts(arg)...)
	}
	return all
}

// keepsOrder reports whether an AND or an OR can fail, and the server is sure to get to its operands in turn.
func (p *printer) keepsOrder(e *query.Expr) bool {
	return p.m.dialect.EvaluatesInOrder && canFail(e) && !mayFold(e)
}

// connective prints AND or OR. Servers stop at the first operand that decides, and SQLite does not always.
func (p *printer) connective(e *query.Expr) string {
	operator, decided := " AND ", " WHEN (%s) IS FALSE THEN 0"
	if e.Op == query.OpOr {
		operator, decided = " OR ", " WHEN %s THEN 1"
	}
	defer p.skippable(p.filtering || p.demand == firstRow || !p.keepsOrder(e))()
	if p.probed && !canFail(e) && len(e.Args) <= maxProbed {
		return p.decision(e.Args, p.operandsOfDecision(e.Args), e.Op == query.OpOr)
	}
	operands := p.exprs(e.Args)
	guards := len(e.Args) - 1
	for guards > 0 && !canFail(e.Args[guards]) {
		guards--
	}
	if guards == 0 {
		return balanced(operands, operator)
	}
	sql := "(CASE"
	for _, operand := range operands[:guards] {
		sql += fmt.Sprintf(decided, operand)
	}
	return sql + " ELSE " + balanced(operands, operator) + " END)"
}

// canFail reports whether e holds one of the common causes of a RuntimeError.
func canFail(e *query.Expr) (found bool) {
	e.WalkDeep(func(x *query.Expr) {
		found = found || x.Fails() >= function.Sometimes || x.Op == query.OpScalar && !x.Lenient && !hasOneRowAtMost(x.Query)
	})
	return found
}

func hasOneRowAtMost(q *query.Query) bool {
	if c, ok := constantCut(q); ok && c.count <= 1 && !c.withTies {
		return true
	}
	s := q.Select
	return s != nil && (len(s.From) == 0 || s.Grouped && len(s.GroupBy) == 0)
}
