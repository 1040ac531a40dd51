package query

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/function"
	"qrhint/internal/query/syntax"
)

// seriesClause is the clause of a scope in which a call in FROM is bound.
const seriesClause = "a function in FROM"

// Series is the call whose values are the rows of q, as those of generate_series(1, 3) are. It is nil for any
// other query. Such a call stands nowhere else in a tree.
func (q *Query) Series() *Expr {
	if q != nil && len(q.Values) == 1 && isSeries(q.Values[0][0]) {
		return q.Values[0][0]
	}
	return nil
}

func isSeries(e *Expr) bool { return e.Function().Kind == function.Series }

// seriesSource binds a call in FROM, which sees the sources on its left even without LATERAL.
func (b *binder) seriesSource(node *pg.RangeFunction, first int, sc *scope) *Source {
	call := node.Functions[0].GetList().GetItems()[0].GetFuncCall()
	if call == nil || node.IsRowsfrom || node.Coldeflist != nil || function.Lookup(lastName(call.Funcname)).Kind != function.Series {
		panic(NotSupported(b.Span(first, first), "this function in FROM"))
	}
	e := b.call(call, sc.in(seriesClause))
	if node.Ordinality {
		panic(NotSupported(b.Span(b.After(e.Span), b.After(e.Span)+1), "WITH ORDINALITY"))
	}
	source := sourceOfSeries(lastName(call.Funcname), e, sc.sources())
	source.Span = syntax.Spanning(b.Span(first, first), e.Span)
	if node.Alias != nil {
		source.Columns[0].Name = node.Alias.Aliasname
	}
	b.alias(source, node.Alias)
	return source
}

func sourceOfSeries(name string, e *Expr, left []*Source) *Source {
	for _, arg := range e.Args {
		if inner := arg.Find(isSeries); inner != nil {
			panic(NotSupported(inner.Span, "a series within another"))
		}
	}
	q := &Query{
		Span: e.Span, Outer: e.Span, Columns: []Field{{name, e.Type}}, Values: [][]*Expr{{e}},
		WithClause: syntax.StartOf(e.Span), OrderClause: syntax.EndOf(e.Span), LimitClause: syntax.EndOf(e.Span),
	}
	return &Source{
		Name: name, Columns: slices.Clone(q.Columns), Query: q, Span: e.Span, NameSpan: e.Span, AliasSpan: syntax.EndOf(e.Span),
		Lateral: slices.ContainsFunc(e.FreeSources(), func(s *Source) bool { return slices.Contains(left, s) }),
	}
}

// seriesCall finishes a call that yields rows.
func (b *binder) seriesCall(e *Expr, sc *scope) *Expr {
	switch {
	case e.Name == "generate_series":
		b.typeProgression(e)
	case e.Name == "string_to_table" && (len(e.Args) == 3 || len(e.Args) == 2 && e.Args[1].Value.Kind != Text):
		panic(NotSupported(e.Span, "splitting a text by anything but one constant"))
	case b.apply(e, e.Name).Type.Kind == Float:
		panic(NotSupported(e.Span, "a series of floats"))
	}
	switch {
	case slices.Contains([]string{"WHERE", "ON", "HAVING", "FILTER", "LIMIT", "OFFSET"}, sc.clause):
		panic(misplacedSeries(e, sc.clause))
	case sc.clause != "SELECT" && sc.clause != "GROUP BY" && sc.clause != seriesClause:
		panic(NotSupported(e.Span, strings.ToUpper(e.Name)+" in "+sc.clause))
	}
	return e
}

func misplacedSeries(e *Expr, place string) *Error {
	err := Invalidf(CodeSeriesPlace, e.Span, "%s gives many rows, so it cannot stand in %s", strings.ToUpper(e.Name), place)
	err.Clause = place
	return err.named(e.Name)
}

// typeProgression chooses among the forms of generate_series: for integers, for decimals and for moments.
func (b *binder) typeProgression(e *Expr) {
	all := func(args []*Expr, test func(Type) bool) bool {
		return !slices.ContainsFunc(args, func(arg *Expr) bool { return !isOpen(arg) && !test(arg.Type) })
	}
	n := len(e.Args)
	switch {
	case n < 2 || n > 3 || all(e.Args, func(t Type) bool { return t.Kind == Int && t.Precision < 32 }):
		panic(b.badArguments(e)) // no form fits, or several do
	case all(e.Args, func(t Type) bool { return t.Kind == Int || t.Kind == Numeric }):
		e.Type = intType
		for _, arg := range e.Args {
			if !isOpen(arg) {
				e.Type = merge(e.Type, arg.Type).unbounded()
			}
		}
		for i, arg := range e.Args {
			e.Args[i] = b.convert(arg, e.Type)
		}
	case n == 3 && all(e.Args[:2], func(t Type) bool { return t.Kind.IsMoment() }) && accepts("interval", e.Args[2]):
		e.Type = b.pass(e, []string{"timestamp", "timestamp", "interval"}, "timestamp")
	default:
		panic(b.badArguments(e))
	}
}

// joinSeries moves a series from SELECT or GROUP BY to the end of FROM, where it gives the same rows.
func (b *binder) joinSeries(q *Query) {
	s := q.Select
	var calls []*Expr
	for _, root := range q.Exprs() {
		root.Walk(func(e *Expr) bool {
			if isSeries(e) {
				calls = append(calls, e)
			}
			return !isSeries(e)
		})
	}
	if calls == nil {
		return
	}
	for _, root := range q.Exprs() {
		root.Walk(refuseSeriesUnder)
	}
	for _, other := range calls {
		if !b.same(calls[0], other) {
			panic(NotSupported(other.Span, "a second series in one SELECT"))
		}
	}
	// As a key it is computed before the groups, and otherwise after them.
	isKey := slices.ContainsFunc(s.GroupBy, func(key *GroupKey) bool { return key.Expr.Find(isSeries) != nil })
	if !isKey && (s.Grouped || slices.ContainsFunc(q.Exprs(), func(e *Expr) bool { return e.Has(OpWindow) })) {
		s = b.stepAround(q)
	}
	call := *calls[0]
	source := sourceOfSeries(call.Name, &call, s.Sources())
	source.Implicit, s.From = true, append(s.From, &From{Source: source})
	for _, e := range calls {
		*e = *columnAt(source, 0, e)
	}
}

// refuseSeriesUnder refuses a series that only some rows would compute, or that an aggregate would take.
func refuseSeriesUnder(e *Expr) bool {
	place := map[Op]string{OpCase: "CASE", OpCoalesce: "COALESCE", OpAggregate: "an aggregate", OpWindow: "a window function", OpAnd: "AND", OpOr: "OR", OpNot: "NOT"}[e.Op]
	if e.Op == OpIn || e.Op == OpAny || e.Op == OpAll || e.Op == OpBetween || e.Op == OpDistinct || e.Name == "nullif" {
		if inner := e.Find(isSeries); inner != nil {
			panic(NotSupported(inner.Span, "a series in this kind of test"))
		}
	}
	if place == "" {
		return true
	}
	if inner := e.Find(isSeries); inner != nil {
		panic(misplacedSeries(inner, place))
	}
	return false
}

// stepAround puts a block around that of q, and leaves to the inner one all but the series. So the series sees
// finished groups and windows. It returns the new block.
func (b *binder) stepAround(q *Query) *Select {
	span := Span{Start: q.Select.Items[0].Span.Start, End: q.Select.Span.End} // blocks are told apart by their spans
	inner := &Query{Span: span, Outer: span, Select: q.Select, OrderClause: syntax.EndOf(span), LimitClause: syntax.EndOf(span)}
	source := &Source{Query: inner, Implicit: true, Span: inner.Span, NameSpan: inner.Span, AliasSpan: syntax.EndOf(inner.Span)}
	outer := *q.Select
	outer.From, outer.Where, outer.Grouped, outer.GroupBy, outer.Having = []*From{{Source: source}}, nil, false, nil, nil
	inner.Select.Items, inner.Select.Distinct, inner.Select.DistinctOn = nil, false, nil
	q.Select = &outer
	var lift func(*Expr) *Expr
	lift = func(e *Expr) *Expr {
		switch {
		case e.Find(isSeries) != nil:
			for i, arg := range e.Args {
				e.Args[i] = lift(arg)
			}
			return e
		case e.Find(func(x *Expr) bool { return x.Op == OpColumn || x.Op >= OpAggregate || x.Query != nil }) == nil:
			return e
		}
		inner.Select.Items = append(inner.Select.Items, &Item{Expr: e, Name: e.Span.Of(b.Text), Span: e.Outer})
		inner.Columns = append(inner.Columns, Field{e.Span.Of(b.Text), e.Type})
		source.Columns = inner.Columns
		return columnAt(source, len(inner.Columns)-1, e)
	}
	if outer.DistinctOn != nil {
		panic(NotSupported(outer.DistinctSpan, "DISTINCT ON beside both a series and groups"))
	}
	*q = *q.withOutputs(lift)
	if inner.Columns == nil {
		inner.Select.Items, inner.Columns = []*Item{{Expr: impliedInt(placeholder(inner.Span), 1)}}, []Field{{Type: intType}}
		source.Columns = inner.Columns
	}
	return q.Select
}

// columnAt is an Implicit reference to a column, in the place of e.
func columnAt(source *Source, index int, e *Expr) *Expr {
	column := implied(e, OpColumn, e.Type)
	column.Source, column.Column, column.Qualifier = source, index, syntax.StartOf(e.Span)
	return column
}

// withOutputs is a copy of a block's query in which the output columns and the keys that order them have been changed.
func (q *Query) withOutputs(change func(*Expr) *Expr) *Query {
	out, s := *q, *q.Select
	out.Select, out.OrderBy, s.Items, s.DistinctOn = &s, nil, nil, nil
	for _, item := range q.Select.Items {
		s.Items = append(s.Items, &Item{Expr: change(item.Expr), Name: item.Name, Span: item.Span, Star: item.Star})
	}
	for _, e := range q.Select.DistinctOn {
		s.DistinctOn = append(s.DistinctOn, change(e))
	}
	for _, key := range q.OrderBy {
		changed := *key
		if key.Output >= 0 {
			changed.Expr = s.Items[key.Output].Expr
		} else {
			changed.Expr = change(key.Expr)
		}
		out.OrderBy = append(out.OrderBy, &changed)
	}
	return &out
}
