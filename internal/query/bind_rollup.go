package query

import (
	"slices"

	"qrhint/internal/query/syntax"
)

// rollup spells GROUP BY a, b WITH ROLLUP, whose WITH is lexeme i, as GROUP BY ROLLUP (a, b).
func (p *mysqlTranslator) rollup(i int) string {
	by := i
	for by > 0 && (p.Word(by) != "by" || p.Word(by-1) != "group") {
		by = min(by, p.Partner[by]) - 1
	}
	if p.clause != "group" || p.out[by] != "by" || p.out[by+1] == "rollup" || !p.endsKeys(i+2) {
		return refused
	}
	p.out[by] = "by rollup ("
	p.drop(syntax.Range{Lo: i + 1, Hi: i + 2})
	return ")"
}

// endsKeys reports whether lexeme i is past the end of a GROUP BY.
func (p *mysqlTranslator) endsKeys(i int) bool {
	return i >= p.end || p.Is(i, ")", "window") || clauseKeywords[p.Word(i)]
}

// startsRollup reports whether lexeme i begins ROLLUP (a, b) as all of a GROUP BY.
func (p *mysqlTranslator) startsRollup(i int) bool {
	return p.Dialect.FullRollup && p.clause == "group" && p.Word(i-1) == "by" && p.Word(i) == "rollup" && p.Word(i+1) == "(" && p.endsKeys(p.Skip(i+1))
}

// checkRollup applies the rules of a server that has WITH ROLLUP, and declines what it computes in a way of its own.
func (b *binder) checkRollup(q *Query) {
	s := q.Select
	q.WalkExprs(func(e *Expr) {
		switch {
		case !e.IsGrouping() || e.Block != s:
		case !b.Dialect.FullRollup:
			panic(Invalidf(CodeGroupingArgument, e.Span, "%s has no GROUPING: a key is simply NULL in a total", b.Dialect.Server).about(e))
		case s.GroupingSets() == 0:
			panic(Invalidf(CodeGroupingArgument, e.Span, "GROUPING needs WITH ROLLUP after the keys of GROUP BY").about(e))
		}
	})
	if s.GroupingSets() == 0 {
		return
	}
	if q.OrderBy != nil && !b.Dialect.FullRollup {
		panic(Invalidf(CodeRollupOrder, q.OrderClause, "%s allows no ORDER BY after WITH ROLLUP: sort in a query around this one", b.Dialect.Server))
	}
	for _, key := range s.GroupBy {
		if s.KeyFor(key.Expr) != key {
			b.postpone(NotSupported(key.Span, "a key that ROLLUP lists twice"))
		}
	}
	for _, root := range q.Exprs() {
		if root == s.Where || slices.ContainsFunc(s.Joins(), func(j *Join) bool { return j.On == root }) {
			continue
		}
		root.Walk(func(e *Expr) bool {
			if e.Op == OpAggregate && e.Distinct && !b.Dialect.FullRollup && e.Args[0].Type.Kind == Text {
				b.postpone(NotSupported(e.Span, "DISTINCT of text under WITH ROLLUP"))
			}
			// The server sees a computed key only where it stands alone, and MySQL also by its alias.
			isKey := s.KeyFor(e) != nil
			if isKey && e.Op != OpColumn && e != root && (!e.Implicit || !b.Dialect.FullRollup) {
				b.postpone(NotSupported(e.Span, "computing further with a computed key of ROLLUP"))
			}
			return e.Op != OpAggregate && !isKey
		})
	}
}
