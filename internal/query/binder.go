package query

import (
	"cmp"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// binder turns the parser's tree for one text into the typed tree.
type binder struct {
	*parsed
	schema *Schema
	habits habits
	owned  map[int]bool // parentheses that belong to a construct, and so group nothing
	names  map[int]bool // words that serve as names
	read   []*Source    // every source so far
	newer  []Newer
	nodes  *int // the size of the tree, shared with the binders of views
	guards int  // how many enclosing constructs may keep the expression from being evaluated
	// deferUnsupported is set while a learner's query is read. The first unsupported construct then waits in
	// firstUnsupported, since the query may yet turn out to be invalid, which is the more useful thing to say.
	deferUnsupported bool
	firstUnsupported *Error
}

func newBinder(schema *Schema, s *parsed) *binder {
	return &binder{parsed: s, schema: schema, habits: habitsOf(s.Dialect), owned: map[int]bool{}, names: map[int]bool{}, nodes: new(int)}
}

func (b *binder) grow(nodes int) {
	if *b.nodes += nodes; *b.nodes > MaxNodes {
		panic(TooLargef(Span{}, "the query has more than %d parts once its WITH entries, views and stars are written out", MaxNodes))
	}
}

// postpone reports an unsupported construct whose type is known, so that binding can go on past it.
func (b *binder) postpone(err *Error) {
	if !b.deferUnsupported {
		panic(err)
	}
	b.firstUnsupported = cmp.Or(b.firstUnsupported, err)
}

// enclose widens a span over the parentheses that merely group it.
func (b *binder) enclose(span Span) Span {
	lo, hi := b.First(span)-1, b.After(span)
	for b.Word(lo) == "(" && b.Partner[lo] == hi && !b.owned[lo] {
		span = b.Span(lo, hi)
		lo, hi = lo-1, hi+1
	}
	return span
}

// place gives e its text.
func (b *binder) place(e *Expr, span Span) *Expr {
	b.grow(1)
	e.Span, e.Outer = span, b.enclose(span)
	if e.Op == OpColumn && e.Qualifier.Empty() {
		e.Qualifier = syntax.StartOf(span)
	}
	return e
}

// own claims the first parenthesis from lexeme i on, and returns its index.
func (b *binder) own(i int) int {
	open := b.Find(syntax.Range{Lo: i, Hi: len(b.List)}, "(")
	b.owned[open] = true
	return open
}

// implied makes a node that stands for no text but that of from.
func implied(from *Expr, op Op, t Type, args ...*Expr) *Expr {
	return &Expr{Op: op, Type: t, Args: args, Implicit: true, Span: from.Span, Outer: from.Outer}
}

func impliedCall(from *Expr, name string, t Type, args ...*Expr) *Expr {
	e := implied(from, OpCall, t, args...)
	e.Name = name
	return e
}

func impliedConst(from *Expr, v Value, t Type) *Expr {
	e := implied(from, OpConst, t)
	e.Value = v
	return e
}

func impliedInt(from *Expr, n int64) *Expr { return impliedConst(from, WholeValue(Int, n), intType) }

func (b *binder) impliedText(from *Expr, text string) *Expr {
	return impliedConst(from, TextValue(text), b.textType())
}

// placeholder is a stand-in for the text that implies a node, where that text is no expression.
func placeholder(span Span) *Expr { return &Expr{Span: span, Outer: span} }

// imply makes all of a tree Implicit, with the one span.
func imply(e *Expr, span Span) *Expr {
	e.Walk(func(x *Expr) bool {
		x.Implicit, x.Span, x.Outer, x.OpSpan, x.Qualifier = true, span, span, span, syntax.StartOf(span)
		implyKeys(x.Order, span)
		if w := x.Window; w != nil {
			w.Span = span
			implyKeys(w.OrderBy, span)
			imply(w.Start.Offset, span)
			imply(w.End.Offset, span)
		}
		if x.Query != nil {
			implyQuery(x.Query, span)
		}
		return true
	})
	return e
}

func implyKeys(keys []*SortKey, span Span) {
	for _, key := range keys {
		key.Span, key.KeySpan = span, span
	}
}

func implyQuery(q *Query, span Span) {
	q.Span, q.Outer, q.WithClause, q.OrderClause, q.LimitClause = span, span, span, span, span
	implyKeys(q.OrderBy, span)
	for _, cte := range q.With {
		cte.Span = span
	}
	for _, e := range q.Exprs() {
		imply(e, span)
	}
	if q.Set != nil {
		q.Set.OpSpan = span
		implyQuery(q.Set.Left, span)
		implyQuery(q.Set.Right, span)
	}
	s := q.Select
	if s == nil {
		return
	}
	s.Span, s.DistinctSpan, s.FromClause, s.WhereClause, s.GroupClause, s.HavingClause = span, span, span, span, span, span
	for _, item := range s.Items {
		item.Span = span
	}
	for _, key := range s.GroupBy {
		key.Span = span
	}
	for _, join := range s.Joins() {
		join.Span, join.Outer, join.KindSpan, join.OnClause = span, span, span, span
	}
	for _, source := range s.Sources() {
		source.Span, source.NameSpan, source.AliasSpan = span, span, span
		if source.Query != nil {
			implyQuery(source.Query, span)
		}
	}
}

// same reports whether two expressions are one, as GROUP BY and DISTINCT match them.
func (b *binder) same(x, y *Expr) bool { return sameTree(x, y, b.sameText) }

// sameTree leaves subqueries and windows to sameText.
func sameTree(x, y *Expr, sameText func(x, y Span) bool) bool {
	if x == y || x == nil || y == nil {
		return x == y
	}
	if x.Op != y.Op || x.Type.Kind != y.Type.Kind || x.Source != y.Source || x.Column != y.Column || x.Name != y.Name ||
		x.Negated != y.Negated || x.Fold != y.Fold || x.Compare != y.Compare || x.Distinct != y.Distinct ||
		x.Value.Compare(y.Value) != 0 || x.Op == OpCast && x.Type != y.Type || (x.Window == nil) != (y.Window == nil) {
		return false
	}
	if x.Query != nil && !sameText(x.Query.Span, y.Query.Span) || x.Window != nil && !sameText(x.Window.Span, y.Window.Span) {
		return false
	}
	return slices.EqualFunc(x.Order, y.Order, func(p, q *SortKey) bool { return p.Desc == q.Desc && p.NullsFirst == q.NullsFirst }) &&
		slices.EqualFunc(x.Children(), y.Children(), func(p, q *Expr) bool { return sameTree(p, q, sameText) })
}

func (b *binder) sameText(x, y Span) bool {
	return slices.EqualFunc(b.List[b.First(x):b.After(x)], b.List[b.First(y):b.After(y)], func(p, q syntax.Lexeme) bool {
		return p.Word == q.Word && (p.Word != "" || p.Span.Of(b.Text) == q.Span.Of(b.Text))
	})
}

func nameList(nodes []*pg.Node) []string {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = node.GetString_().GetSval()
	}
	return names
}

func lastName(nodes []*pg.Node) string { return nodes[len(nodes)-1].GetString_().GetSval() }
