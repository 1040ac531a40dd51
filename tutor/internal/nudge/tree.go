package nudge

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/witness"
)

// find lists the expressions that pass a test, in any block of a query.
func find(q *query.Query, test func(*query.Expr) bool) (all []*query.Expr) {
	q.WalkExprs(func(e *query.Expr) {
		if test(e) {
			all = append(all, e)
		}
	})
	return all
}

// blocks lists the SELECT blocks of a query, outermost first.
func blocks(root *query.Query) (all []*query.Query) {
	root.Walk(func(q *query.Query) {
		if q.Select != nil {
			all = append(all, q)
		}
	})
	return all
}

func operand(e *query.Expr, i int) *query.Expr { return e.Args[i].StripImplicitCasts() }

// alike reports whether expressions of the learner's query and of the fixed one are the same. The two share no
// source, so sources go by their names.
func alike(a, b *query.Expr) bool {
	a, b = a.StripImplicitCasts(), b.StripImplicitCasts()
	switch {
	case !sameOperation(a, b):
		return false
	case isColumn(a):
		return a.Source.Name == b.Source.Name && a.Source.Table == b.Source.Table && a.Column == b.Column
	case a.Query != nil && (a.Compare != b.Compare || !slices.EqualFunc(a.Query.Exprs(), b.Query.Exprs(), alike)):
		return false
	}
	return a.Value.String() == b.Value.String() && slices.EqualFunc(a.Children(), b.Children(), alike)
}

func sameOperation(a, b *query.Expr) bool {
	return a.Op == b.Op && a.Name == b.Name && a.Negated == b.Negated && a.Distinct == b.Distinct && len(a.Args) == len(b.Args)
}

func isConstant(e *query.Expr) bool { return e.Op == query.OpConst && !e.Implicit }

func isColumn(e *query.Expr) bool { return e.Op == query.OpColumn }

func isArithmetic(e *query.Expr) bool { return query.OpAdd <= e.Op && e.Op <= query.OpNeg }

func isOrdering(e *query.Expr) bool { return query.OpLt <= e.Op && e.Op <= query.OpGe }

// isTest reports whether e is a condition that is not made of others.
func isTest(e *query.Expr) bool { return query.OpEq <= e.Op && e.Op <= query.OpAll }

func joinsText(e *query.Expr) bool {
	return e.Op == query.OpConcat || e.Name == "concat" || e.Name == "concat_ws"
}

// aggregateOf tests for an aggregate with one of some names.
func aggregateOf(names ...string) func(*query.Expr) bool {
	return func(e *query.Expr) bool { return e.Op == query.OpAggregate && slices.Contains(names, e.Name) }
}

// parts lists the nodes of e, outside its subqueries, that pass a test.
func parts(e *query.Expr, test func(*query.Expr) bool) (all []*query.Expr) {
	e.Walk(func(x *query.Expr) bool {
		if test(x) {
			all = append(all, x)
		}
		return true
	})
	return all
}

// conditions lists the conjuncts of a block's ON and WHERE.
func conditions(block *query.Select) (all []*query.Expr) {
	for _, join := range block.Joins() {
		all = append(all, join.On.Conjuncts()...)
	}
	return append(all, block.Where.Conjuncts()...)
}

func groupKeys(block *query.Select) []*query.Expr {
	return slicex.Map(block.GroupBy, func(key *query.GroupKey) *query.Expr { return key.Expr })
}

// storedColumn is the column of a base table that e is or passes on.
func storedColumn(e *query.Expr) (witness.Column, bool) {
	c, ok := e.ColumnRef()
	switch {
	case ok && c.Source.Table != nil:
		return witness.Column{Table: c.Source.Table, Index: c.Index}, true
	case ok && c.Source.Query != nil && c.Source.Query.Select != nil:
		return storedColumn(c.Source.Query.Select.Items[c.Index].Expr)
	}
	return witness.Column{}, false
}

// identifies reports whether e is a column that stands for a row: a whole primary or foreign key.
func identifies(e *query.Expr) bool {
	c, ok := storedColumn(e)
	alone := []int{c.Index}
	return ok && (c.Table.HasPrimary && slices.Equal(c.Table.Keys[0], alone) ||
		slices.ContainsFunc(c.Table.ForeignKeys, func(fk query.ForeignKey) bool { return slices.Equal(fk.Columns, alone) }))
}

// againstConstant splits a comparison of something with a constant.
func againstConstant(e *query.Expr) (subject, constant *query.Expr, ok bool) {
	if e == nil || !e.Op.IsComparison() && e.Op != query.OpLike {
		return nil, nil, false
	}
	if subject, constant = operand(e, 0), operand(e, 1); isConstant(subject) {
		subject, constant = constant, subject
	}
	return subject, constant, isConstant(constant) && !isConstant(subject)
}

// twoRoles reports whether two expressions are the same column of two uses of one table.
func twoRoles(a, b *query.Expr) bool {
	x, first := a.ColumnRef()
	y, second := b.ColumnRef()
	return first && second && x.Source != y.Source && x.Source.Table != nil && x.Source.Table == y.Source.Table && x.Index == y.Index
}

// meet reports whether two spans overlap or touch.
func meet(a, b query.Span) bool { return a.Start <= b.End && b.Start <= a.End }
