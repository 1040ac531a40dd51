package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/function"
)

// Summarised is the value that an aggregate takes from each row, or nil if it only counts rows.
func (e *Expr) Summarised() *Expr {
	switch {
	case e.Function().Is(function.OrderedSet):
		return e.Order[0].Expr
	case len(e.Args) > 0:
		return e.Args[0]
	}
	return nil
}

// orderedSet binds an aggregate that takes its values from WITHIN GROUP (ORDER BY …).
func (b *binder) orderedSet(e *Expr, node *pg.FuncCall, sc *scope) *Expr {
	name := strings.ToUpper(e.Name)
	switch {
	case b.Dialect.Translated: // MariaDB has a window function of the name
		panic(NotSupported(e.OpSpan, "the function "+name))
	case !node.AggWithinGroup:
		panic(Invalidf(CodeWithinGroup, e.Span, "%s takes its values from WITHIN GROUP (ORDER BY …), which must follow it", name).named(e.Name))
	case node.Over != nil:
		panic(Invalidf(CodeWithinGroup, e.Span, "%s cannot take OVER: it works on the groups of GROUP BY", name).named(e.Name))
	}
	inner := *sc
	inner.inAggregate = true
	e.Op, e.Args, e.Order = OpAggregate, b.exprs(node.Args, sc), b.sortKeys(node.AggOrder, &inner)
	if node.AggFilter != nil {
		e.Filter = b.condition(b.expr(node.AggFilter, inner.in("FILTER")), "FILTER")
	}
	if len(e.Order) != len(node.AggOrder) || unranked(e.Summarised()) != e.Summarised() {
		panic(NotSupported(e.Span, name+" of an enum or a row"))
	}
	value := e.Summarised()
	// The registry lists the value as the last parameter.
	direct := len(e.Args)
	if e.Args = append(e.Args, value); len(e.Order) > 1 || node.AggStar || isOpen(e.Args[0]) { // a quoted fraction could be an array of them
		panic(b.badArguments(e))
	}
	b.apply(e, e.Name)
	e.Args, e.Order[0].Expr = e.Args[:direct], e.Args[direct]
	for _, fraction := range e.Args {
		if fraction.Find(func(x *Expr) bool { return x.Op == OpColumn || x.Query != nil || x.Function().Is(function.Volatile) }) != nil {
			b.postpone(NotSupported(fraction.Span, "a fraction that is not a constant"))
		}
	}
	b.placeAggregate(e, sc)
	return e
}
