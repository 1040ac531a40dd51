package remark

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// block is a query that the learner wrote, at any depth.
type block struct {
	*query.Query
	st    *query.Statement
	test  *query.Expr // the EXISTS, IN, ANY or ALL that reads its rows, if one does
	found *[]suspect
}

// blocksOf lists each block once, though a WITH entry has a tree for each use. A view is not the learner's text.
func blocksOf(st *query.Statement, found *[]suspect) []*block {
	var blocks []*block
	tests, skipped := map[*query.Query]*query.Expr{}, map[*query.Query]bool{}
	st.Root.Walk(func(q *query.Query) {
		if skipped[q] || slices.ContainsFunc(blocks, func(b *block) bool { return b.Span == q.Span }) {
			return
		}
		b := &block{Query: q, st: st, test: tests[q], found: found}
		blocks = append(blocks, b)
		for _, e := range b.exprs(query.OpExists, query.OpAny, query.OpAll) {
			tests[e.Query] = e
		}
		for _, source := range b.sources() {
			if source.View {
				source.Query.Walk(func(inner *query.Query) { skipped[inner] = true })
			}
		}
	})
	return blocks
}

func (b *block) suspect(code string, span query.Span, message string, edits ...textedit.Edit) {
	*b.found = append(*b.found, suspect{Note{span, code, message}, edits})
}

func (b *block) text(span query.Span) string { return span.Of(b.st.Text) }

func (b *block) tokens(span query.Span) []query.Token {
	return slices.DeleteFunc(slices.Clone(b.st.Tokens), func(t query.Token) bool { return !span.Contains(t.Span) })
}

// readAlike reports whether two spans have the same tokens, whatever their layout and their words' case.
func (b *block) readAlike(x, y query.Span) bool {
	return slices.EqualFunc(b.tokens(x), b.tokens(y), func(s, t query.Token) bool {
		return b.text(s.Span) == b.text(t.Span) || s.Kind != query.TokenString && strings.EqualFold(b.text(s.Span), b.text(t.Span))
	})
}

// name is what the text calls a source.
func (b *block) name(source *query.Source) string {
	if source.AliasSpan.Empty() {
		return b.text(source.NameSpan)
	}
	return b.text(source.AliasSpan)
}

func (b *block) sources() []*query.Source {
	if b.Select == nil {
		return nil
	}
	return b.Select.Sources()
}

// exprs lists the written expressions of the block's own clauses that have one of the operations.
func (b *block) exprs(ops ...query.Op) []*query.Expr {
	var all []*query.Expr
	for _, root := range b.Exprs() {
		root.Walk(func(e *query.Expr) bool {
			if !e.Implicit && slices.Contains(ops, e.Op) && !slices.Contains(all, e) {
				all = append(all, e)
			}
			return true
		})
	}
	return all
}

// clause is a condition with the text that goes when all of it does.
type clause struct {
	condition *query.Expr
	span      query.Span
}

// filters lists the block's ON clauses and its WHERE.
func (b *block) filters() []clause {
	if b.Select == nil {
		return nil
	}
	var all []clause
	for _, join := range b.Select.Joins() {
		all = append(all, clause{join.On, join.OnClause})
	}
	all = append(all, clause{b.Select.Where, b.Select.WhereClause})
	return slices.DeleteFunc(all, func(c clause) bool { return c.condition == nil })
}

func (b *block) conjuncts() []*query.Expr {
	var all []*query.Expr
	for _, c := range b.filters() {
		all = append(all, c.condition.Conjuncts()...)
	}
	return all
}

// without removes a part of the clause: all of it, or an operand of an AND or an OR.
func (c clause) without(part *query.Expr) textedit.Edit {
	dropped := textedit.Delete(c.span)
	c.condition.Walk(func(e *query.Expr) bool {
		if slices.Contains(e.Args, part) {
			dropped = dropItem(e.Args, part, func(e *query.Expr) query.Span { return e.Outer }, e.Outer)
		}
		return true
	})
	return dropped
}

// equals lists what the block's conditions demand that an expression be equal to.
func (b *block) equals(x *query.Expr) []*query.Expr {
	var all []*query.Expr
	for _, e := range b.conjuncts() {
		if e.Op != query.OpEq {
			continue
		}
		for i, side := range e.Args {
			if sameColumn(side, x) {
				all = append(all, e.Args[1-i])
			}
		}
	}
	return all
}

// pinned reports whether a condition gives the column one value.
func (b *block) pinned(x *query.Expr) bool {
	return slices.ContainsFunc(b.equals(x), func(e *query.Expr) bool { return e.Op == query.OpConst })
}

func sameColumn(x, y *query.Expr) bool {
	return x != nil && y != nil && x.Op == query.OpColumn && y.Op == query.OpColumn && x.Source == y.Source && x.Column == y.Column
}

func hasColumn(list []*query.Expr, x *query.Expr) bool {
	return slices.ContainsFunc(list, func(e *query.Expr) bool { return sameColumn(e, x) })
}

// collect lists the expressions with the operation at or under the roots, in subqueries too.
func collect(op query.Op, roots ...*query.Expr) []*query.Expr {
	var all []*query.Expr
	for _, root := range roots {
		root.WalkDeep(func(e *query.Expr) {
			if e.Op == op {
				all = append(all, e)
			}
		})
	}
	return all
}

// coverKey reports whether the columns include a whole key of the source.
func coverKey(columns []*query.Expr, source *query.Source) bool {
	lacks := func(column int) bool {
		return !hasColumn(columns, &query.Expr{Op: query.OpColumn, Source: source, Column: column})
	}
	return source.Table != nil && slices.ContainsFunc(source.Table.Keys, func(key []int) bool { return !slices.ContainsFunc(key, lacks) })
}

// identifies reports whether the expression is a column of a key or of a foreign key.
func identifies(e *query.Expr) bool {
	if e.Op != query.OpColumn || e.Source.Table == nil {
		return false
	}
	table := e.Source.Table
	return slices.Contains(slices.Concat(table.Keys...), e.Column) ||
		slices.ContainsFunc(table.ForeignKeys, func(key query.ForeignKey) bool { return slices.Contains(key.Columns, e.Column) })
}

func declaredNotNull(e *query.Expr) bool {
	return e.Op == query.OpColumn && e.Source.Table != nil && e.Source.Table.Columns[e.Column].NotNull
}
