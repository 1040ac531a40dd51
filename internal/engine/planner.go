package engine

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/function"
)

// What PostgreSQL's planner can do to a query that spares it the computing of some part. Each answer errs
// toward "it can", since a failure that is wrongly called certain is held against a right query.

// mayFold reports whether the planner might reduce e to a constant, and drop what that makes needless.
func mayFold(e *query.Expr) bool {
	switch e.Op {
	case query.OpColumn:
		return e.Source.Table == nil && columnMayFold(e.Source.Query, e.Column)
	case query.OpAggregate, query.OpWindow, query.OpScalar, query.OpExists:
		return false
	case query.OpAnd, query.OpOr, query.OpRow:
		return slices.ContainsFunc(e.Args, mayFold)
	case query.OpCase, query.OpCoalesce:
		return mayFold(e.Args[0])
	case query.OpIsNull:
		// Since version 17 it knows that a NOT NULL column is not NULL.
		x := e.Args[0]
		return mayFold(x) || x.Op == query.OpColumn && (x.Source.Table == nil || x.Source.Table.Columns[x.Column].NotNull)
	default:
		all := true
		for i, arg := range e.Args {
			folds := mayFold(arg)
			// One NULL makes the whole NULL, and the first operand of BETWEEN or IN meets each other alone.
			if folds && (!isPlainConstant(arg) || i == 0 && (e.Op == query.OpBetween || e.Op == query.OpIn)) {
				return true
			}
			all = all && folds
		}
		return all
	}
}

// columnMayFold looks through only one level of computing, since each further one could double the work.
func columnMayFold(q *query.Query, column int) bool {
	if q == nil || q.Select == nil {
		return true
	}
	e := q.Select.Items[column].Expr
	isDerived := func(x *query.Expr) bool { return x != e && x.Op == query.OpColumn && x.Source.Table == nil }
	return e.Op != query.OpAggregate && e.Find(isDerived) != nil || mayFold(e)
}

func isPlainConstant(e *query.Expr) bool {
	if e.Op == query.OpNeg {
		return isPlainConstant(e.Args[0])
	}
	return e.Op == query.OpConst && !e.IsNull()
}

func mayBeNullConstant(e *query.Expr) bool { return !isPlainConstant(e) && mayFold(e) }

// alwaysComputes reports whether computing e takes computing a part that passes the test.
func alwaysComputes(e *query.Expr, test func(*query.Expr) bool) bool {
	switch {
	case test(e):
		return true
	case e.Op == query.OpCoalesce:
		return alwaysComputes(e.Args[0], test)
	case e.Op.IsComparison(), query.OpAdd <= e.Op && e.Op <= query.OpConcat, e.Op == query.OpCast, e.Op == query.OpCall,
		e.Op == query.OpAggregate && e.Filter == nil:
		return !slices.ContainsFunc(e.Args, mayBeNullConstant) &&
			slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return alwaysComputes(arg, test) })
	}
	return false
}

// mayFilterEarly reports whether a part of HAVING might be applied before the rows are grouped.
func (p *printer) mayFilterEarly(s *query.Select) bool {
	return slices.ContainsFunc(s.Having.Conjuncts(), func(e *query.Expr) bool {
		return !p.m.dialect.EvaluatesInOrder ||
			!alwaysComputes(e, func(x *query.Expr) bool { return x.Op == query.OpAggregate && x.Block == s })
	})
}

// mayStopEarly reports whether a block asks only for a MIN or a MAX, which an index gives from its first row.
func mayStopEarly(q *query.Query) bool {
	s := q.Select
	if !s.Grouped || len(s.GroupBy) > 0 || len(s.Sources()) != 1 {
		return false
	}
	only := true
	q.WalkExprs(func(e *query.Expr) {
		only = only && (e.Op != query.OpAggregate || e.Block != s || e.Function().Is(function.Least|function.Greatest))
	})
	return only
}

// readsWhole reports whether a block needs every row of its source: it has just the one, and filters nothing.
func (p *printer) readsWhole(q *query.Query, source *query.Source) bool {
	s := q.Select
	return p.m.dialect.EvaluatesInOrder && p.demand == everyRow && len(s.From) == 1 && s.From[0].Source == source &&
		s.Where == nil && s.Having == nil && source.Query != nil &&
		(source.Query.Series() != nil || source.Query.Select != nil && source.Query.Select.GroupingSets() == 0)
}

// noteUnused finds the items of a subquery in FROM that the block around it might not compute for every row.
func (p *printer) noteUnused(outer *query.Select, source *query.Source) {
	for i, inner := range source.Query.Select.Items {
		isColumn := func(e *query.Expr) bool { return e.Op == query.OpColumn && e.Source == source && e.Column == i }
		p.unused[inner] = !slices.ContainsFunc(outer.Items, func(item *query.Item) bool {
			return !p.unused[item] && alwaysComputes(item.Expr, isColumn)
		})
	}
}

// mayAbsorb reports whether one arm of an OR might be a part of the other, as in (a AND b) OR a, which is a.
func mayAbsorb(part, whole *query.Expr) bool {
	return part.Find(func(leaf *query.Expr) bool {
		return (leaf.Op == query.OpColumn && leaf.Source.Table != nil || leaf.Op == query.OpConst && leaf.Type.Kind != query.Bool) &&
			whole.Find(func(x *query.Expr) bool { return sameShape(x, leaf) }) == nil
	}) == nil
}
