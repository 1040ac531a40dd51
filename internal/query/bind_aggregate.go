package query

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/function"
)

// overRows binds a call of an aggregate or a window function. The span is what follows OVER.
func (b *binder) overRows(e *Expr, node *pg.FuncCall, over Span, sc *scope) *Expr {
	name := strings.ToUpper(e.OpSpan.Of(b.Text))
	refuse := func(code Code, message string) { panic(Invalidf(code, e.Span, "%s %s", name, message).named(e.Name)) }
	onlyWindow := e.Function().Kind == function.Window
	switch {
	case node.AggWithinGroup && onlyWindow:
		panic(NotSupported(e.Span, name+" with WITHIN GROUP"))
	case onlyWindow && node.Over == nil:
		refuse(CodeMissingOver, "needs an OVER clause")
	case node.AggWithinGroup, onlyWindow && node.AggFilter != nil, node.Over != nil && node.AggOrder != nil:
		refuse(CodeArguments, "cannot take this clause")
	case node.Over != nil && node.AggDistinct && b.Dialect.LooseDistinct && (e.Name == "min" || e.Name == "max"):
		e.Distinct = false
	case node.Over != nil && node.AggDistinct:
		refuse(CodeArguments, "cannot have both DISTINCT and OVER")
	case node.AggStar && e.Name != "count":
		refuse(CodeArguments, "cannot take *")
	}
	inner := *sc
	inner.inAggregate = inner.inAggregate || node.Over == nil
	e.Op, e.Args, e.Order = OpAggregate, b.exprs(node.Args, &inner), b.sortKeys(node.AggOrder, &inner)
	if node.AggFilter != nil {
		e.Filter = b.condition(b.expr(node.AggFilter, inner.in("FILTER")), "FILTER")
	}
	if e.Name == "any_value" {
		b.noteNewer(e.OpSpan, "ANY_VALUE")
	}
	if b.habits.aggregate != nil {
		b.habits.aggregate(b, e, sc)
	}
	if node.AggStar {
		e.Type = bigintType
	} else if b.apply(e, e.Name); e.Name == "count" && len(e.Args) > 1 && (!b.Dialect.LooseDistinct || !e.Distinct) {
		panic(b.badArguments(e))
	}
	for _, key := range e.Order {
		if e.Distinct && !b.Dialect.LooseDistinct && !slices.ContainsFunc(e.Args, func(arg *Expr) bool { return b.same(arg, key.Expr) }) {
			panic(Invalidf(CodeDistinctOrder, key.KeySpan, "with DISTINCT, %s can be ordered only by its argument", name).about(key.Expr))
		}
	}
	if node.Over == nil {
		b.placeAggregate(e, sc)
		return e
	}
	e.Op = OpWindow
	if !slices.Contains([]string{"SELECT", "ORDER BY", "DISTINCT ON"}, sc.clause) || sc.block == nil {
		panic(misplaced(e, e.Span, sc))
	}
	e.Window = b.window(node.Over, over, sc)
	checkNesting(e)
	return e
}

func misplaced(e *Expr, span Span, sc *scope) *Error {
	err := Invalidf(CodeAggregatePlace, span, "an aggregate cannot stand in %s", sc.clause)
	if e.Op == OpWindow {
		err = Invalidf(CodeWindowPlace, span, "a window function cannot stand in %s", sc.clause)
	}
	err.Name, err.Clause, err.Select = e.Name, sc.clause, sc.block
	return err.about(e)
}

// placeAggregate finds the block of an aggregate: the innermost whose columns it uses.
func (b *binder) placeAggregate(e *Expr, sc *scope) {
	used, home := sourcesOf(e), sc
	for level := sc; level != nil; level = level.parent {
		if level.block != nil && slices.ContainsFunc(level.columns, func(c *binding) bool { return c.isOf(used) }) ||
			slices.ContainsFunc(level.sources(), func(s *Source) bool { return slices.Contains(used, s) }) {
			home = level
			break
		}
	}
	if home.block == nil || !slices.Contains([]string{"SELECT", "HAVING", "ORDER BY", "DISTINCT ON", "OVER"}, home.clause) {
		panic(misplaced(e, e.Span, home))
	}
	e.Block, home.block.Grouped = home.block, true
	checkNesting(e)
}

func (c *binding) isOf(sources []*Source) bool {
	return slices.Contains(sources, c.source) || slices.ContainsFunc(c.merged, func(m *binding) bool { return m.isOf(sources) })
}

// checkNesting refuses a window function inside either kind of call, and an aggregate inside another.
func checkNesting(outer *Expr) {
	refuse := func(inner *Expr) {
		err := Invalidf(CodeNestedAggregate, inner.Span, "%s cannot stand inside %s", strings.ToUpper(inner.Name), strings.ToUpper(outer.Name))
		err.Whole, err.Select = outer.Span, outer.Block
		panic(err.named(inner.Name).about(inner, outer))
	}
	for _, child := range outer.Children() {
		child.Walk(func(e *Expr) bool {
			if e.Op == OpWindow {
				refuse(e)
			}
			return true
		})
		child.WalkDeep(func(e *Expr) {
			if e.Op == OpAggregate && e.Block == outer.Block {
				refuse(e)
			}
		})
	}
}
