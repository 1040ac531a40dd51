package query

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// sortKey reads the direction that follows a key's text.
func (b *binder) sortKey(node *pg.SortBy, e *Expr, output int, span Span) *SortKey {
	key := &SortKey{Output: output, Expr: e, Span: span, KeySpan: span, Desc: node.SortbyDir == pg.SortByDir_SORTBY_DESC}
	key.NullsFirst = key.Desc != b.Dialect.NullsFirst
	end := b.After(span)
	switch node.SortbyDir {
	case pg.SortByDir_SORTBY_USING:
		panic(NotSupported(b.Span(end, end), "ORDER BY with USING"))
	case pg.SortByDir_SORTBY_ASC, pg.SortByDir_SORTBY_DESC:
		end++
	}
	if node.SortbyNulls != pg.SortByNulls_SORTBY_NULLS_DEFAULT {
		key.NullsFirst = node.SortbyNulls == pg.SortByNulls_SORTBY_NULLS_FIRST
		end += 2
	}
	key.Span.End = b.Get(end - 1).Span.End
	if e != nil {
		if key.Expr = b.ranked(e, span); key.Expr != e {
			key.Output = -1
		}
	}
	return key
}

// blockSortKeys binds one entry of a block's ORDER BY.
func (b *binder) blockSortKeys(node *pg.SortBy, sc *scope) []*SortKey {
	if node.Node.GetRowExpr() != nil && !sc.block.Distinct {
		return b.keysOf(node, b.operand(node.Node, sc))
	}
	e, output, span := b.outputOrExpr(node.Node, sc)
	return []*SortKey{b.sortKey(node, e, output, span)}
}

// keysOf sorts by a value, or by each field of a row in turn. NULLS FIRST does not reach into a row.
func (b *binder) keysOf(node *pg.SortBy, e *Expr) []*SortKey {
	if e.Op != OpRow || !b.Dialect.RowValues {
		return []*SortKey{b.sortKey(node, b.settle(b.single(e)), -1, e.Outer)}
	}
	var keys []*SortKey
	for _, field := range e.Args {
		key := b.sortKey(node, b.settle(field), -1, e.Outer)
		key.NullsFirst, keys = key.Desc, append(keys, key)
	}
	return keys
}

// sortKeys binds the ORDER BY of an aggregate or a window, which cannot name output columns.
func (b *binder) sortKeys(nodes []*pg.Node, sc *scope) []*SortKey {
	var keys []*SortKey
	for _, node := range nodes {
		keys = append(keys, b.keysOf(node.GetSortBy(), b.operand(node.GetSortBy().Node, sc))...)
	}
	return keys
}

// orderOutputs binds the ORDER BY of a set operation or VALUES.
func (b *binder) orderOutputs(q *Query, nodes []*pg.Node, r syntax.Range, sc *scope) {
	sc = sc.in("ORDER BY").seeing(namespace{columns: namespaceOf(&Source{Columns: q.Columns}).columns})
	for n, text := range b.Split(syntax.Range{Lo: r.Lo + 2, Hi: r.Hi}) {
		node := nodes[n].GetSortBy()
		output, span := b.position(node.Node, len(q.Columns), sc)
		if output < 0 && b.Dialect.LooseBlocks {
			span = b.Cover(syntax.Range{Lo: text.Lo, Hi: b.Find(syntax.Range{Lo: text.Lo + 1, Hi: text.Hi}, "asc", "desc", "nulls")})
			output = b.branchOutput(q, span)
		}
		if output < 0 {
			ref := node.Node.GetColumnRef()
			if ref == nil && (b.Dialect.Translated || q.Set == nil) {
				panic(NotSupported(b.Cover(text), "sorting a set operation or VALUES by an expression"))
			}
			if ref == nil || len(ref.Fields) > 1 {
				panic(Invalidf(CodeSetOrder, b.Cover(text), "after a set operation, ORDER BY takes only the bare names or positions of output columns"))
			}
			c := b.columnName(ref)
			e := b.chosen(matching(sc.columns, c.name), c, sc)
			output, span = e.Column, e.Outer
		}
		b.checkOrdered(q.Columns[output].Type, span)
		q.OrderBy = append(q.OrderBy, b.sortKey(node, nil, output, span))
	}
}

func (b *binder) checkDistinctOrder(q *Query) {
	s := q.Select
	refuse := func(key *SortKey, message string) {
		err := Invalidf(CodeDistinctOrder, key.KeySpan, "%s", message).about(key.Expr)
		err.Select = s
		panic(err)
	}
	if s.Distinct {
		for _, key := range q.OrderBy {
			if !b.selected(unranked(key.Expr), s) {
				refuse(key, "with DISTINCT, ORDER BY can use only what SELECT lists")
			}
		}
	}
	missing := slices.Clone(s.DistinctOn)
	for _, key := range q.OrderBy {
		isKey := func(e *Expr) bool { return b.same(e, unranked(key.Expr)) }
		if missing = slices.DeleteFunc(missing, isKey); len(missing) > 0 && !slices.ContainsFunc(s.DistinctOn, isKey) {
			refuse(key, "ORDER BY must begin with the expressions of DISTINCT ON")
		}
	}
}

// selected reports whether e is an output column or, in MySQL, is computed from output columns.
func (b *binder) selected(e *Expr, s *Select) bool {
	return b.isOutput(e, s) || b.computedFromOutputs(e, s)
}

func (b *binder) computedFromOutputs(e *Expr, s *Select) bool {
	given := func(arg *Expr) bool {
		named := !b.Dialect.StrictGrouping || arg.Op == OpColumn || arg.Op == OpAggregate || isAliasCopy(arg)
		return named && b.isOutput(arg, s) || b.computedFromOutputs(arg, s)
	}
	return b.Dialect.AliasesInClauses && e.Op != OpColumn && e.Op != OpAggregate && e.Op != OpWindow && e.Query == nil &&
		!slices.ContainsFunc(e.Args, func(arg *Expr) bool { return !given(arg) })
}
