package query

import (
	"fmt"
	"math"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// query binds a whole query, whose text is r.
func (b *binder) query(node *pg.SelectStmt, r syntax.Range, outer *scope) *Query {
	q := b.branch(node, r, outer, nil)
	b.settleColumns(q)
	return q
}

// branch binds a query but leaves its quoted literals open, since a set operation may yet give them a type.
// If it is the body of a WITH entry that may refer to itself, that entry is given.
func (b *binder) branch(node *pg.SelectStmt, r syntax.Range, outer *scope, entry *withEntry) *Query {
	b.grow(1)
	l := b.layoutOf(r)
	if node.IntoClause != nil {
		panic(b.notQuery(b.Find(l.body, "into")))
	}
	if node.LockingClause != nil {
		panic(NotSupported(b.Cover(l.limit), "locking rows with FOR"))
	}
	q := &Query{Span: l.span, Outer: b.Cover(r), WithClause: syntax.StartOf(l.span), OrderClause: b.Cover(l.order), LimitClause: b.Cover(l.limit)}
	sc := &scope{parent: outer}
	if node.WithClause != nil {
		q.WithClause = b.Cover(l.with)
		b.with(q, node.WithClause, l.with, sc)
	}
	switch {
	case node.Op != pg.SetOperation_SETOP_NONE:
		b.setOperation(q, node, l.body, sc, entry)
		b.orderOutputs(q, node.SortClause, l.order, sc)
	case node.ValuesLists != nil:
		b.values(q, node.ValuesLists, l.body, sc)
		b.orderOutputs(q, node.SortClause, l.order, sc)
	case b.Word(l.body.Lo) == "table":
		panic(NotSupported(b.Cover(l.body), "TABLE as a query"))
	default:
		b.block(q, node, l, sc)
	}
	q.Limit = b.rowCount(node.LimitCount, q, sc.in("LIMIT"))
	q.Offset = b.rowCount(node.LimitOffset, q, sc.in("OFFSET"))
	q.WithTies = node.LimitOption == pg.LimitOption_LIMIT_OPTION_WITH_TIES
	return q
}

func (b *binder) settleColumns(q *Query) {
	if q.Select == nil {
		return
	}
	for i, item := range q.Select.Items {
		q.Columns[i].Type = b.settle(item.Expr).Type
	}
}

func (b *binder) rowCount(node *pg.Node, q *Query, sc *scope) *Expr {
	if node == nil || node.GetAConst().GetIsnull() && !b.Dialect.Translated {
		return nil
	}
	if node.GetAConst().GetLocation() < 0 { // FETCH FIRST ROW ONLY
		return impliedInt(placeholder(q.LimitClause), 1)
	}
	if b.Dialect.LooseBlocks {
		return b.anyRowCount(node, sc)
	}
	e := b.expr(node, sc)
	if e.untyped && !b.Dialect.Translated {
		e = b.convert(e, bigintType)
	}
	v, constant := constantNumber(e)
	if !e.Type.Kind.IsNumber() || constant && v.Sign() < 0 || b.Dialect.Translated && syntax.RunOf(e.Outer.Of(b.Text), syntax.IsDigit) < e.Outer.Len() {
		panic(Invalidf(CodeLimit, e.Span, "%s needs a number of rows", sc.clause).about(e))
	}
	if e.Type.Kind != Int && b.Dialect.Translated { // the manual's way to say "all the rest"
		e.Value, e.Type = WholeValue(Int, math.MaxInt32), intType
	}
	if e.Type.Kind != Int {
		return implied(e, OpCast, bigintType, e)
	}
	return e
}

var setKinds = map[pg.SetOperation]SetKind{
	pg.SetOperation_SETOP_UNION: Union, pg.SetOperation_SETOP_INTERSECT: Intersect, pg.SetOperation_SETOP_EXCEPT: Except,
}

func (b *binder) setOperation(q *Query, node *pg.SelectStmt, r syntax.Range, sc *scope, entry *withEntry) {
	op := b.setOperator(r)
	last := op
	if b.Is(op+1, "all", "distinct") {
		last++
	}
	set := &SetOp{Kind: setKinds[node.Op], All: node.All, OpSpan: b.Span(op, last)}
	if b.Word(op) == "intersect" { // the parser may have been given another word
		set.Kind = Intersect
	}
	q.Set = set
	set.Left = b.branch(node.Larg, syntax.Range{Lo: r.Lo, Hi: op}, sc, nil)
	if entry != nil && set.Kind == Union {
		entry.anchor = set.Left
	}
	set.Right = b.branch(node.Rarg, syntax.Range{Lo: last + 1, Hi: r.Hi}, sc, nil)
	name := strings.ToUpper(b.Word(op))
	if want, got := len(set.Left.Columns), len(set.Right.Columns); want != got {
		panic(columnCount(set.OpSpan, want, got, "the two sides of %s have %d and %d columns", name, want, got).named(name))
	}
	for i, field := range set.Left.Columns {
		pair := []*Expr{outputOf(set.Left, i), outputOf(set.Right, i)}
		t := b.unify(name, set.OpSpan, pair, asResult)
		b.convertColumn(set.Left, i, t)
		b.convertColumn(set.Right, i, t)
		q.Columns = append(q.Columns, Field{field.Name, t})
	}
}

func columnCount(span Span, want, got int, format string, args ...any) *Error {
	err := Invalidf(CodeColumnCount, span, format, args...)
	err.Want, err.Got = want, got
	return err
}

// outputOf stands for a column of q while its type is matched with others.
func outputOf(q *Query, i int) *Expr {
	if q.Select != nil {
		return q.Select.Items[i].Expr
	}
	return implied(placeholder(q.Span), OpScalar, q.Columns[i].Type)
}

// convertColumn brings a column of q into the family of t.
func (b *binder) convertColumn(q *Query, i int, t Type) {
	switch {
	case q.Select != nil:
		item := q.Select.Items[i]
		before := item.Expr
		item.Expr = b.convert(before, t)
		q.Columns[i].Type = item.Expr.Type
		for _, key := range q.OrderBy {
			if key.Output == i && item.Expr != before {
				key.Output = -1 // the order is that of the unconverted value
			}
		}
	case q.Columns[i].Type.Kind.SameFamily(t.Kind) && !b.narrows(q.Columns[i].Type, t):
	case q.Set != nil:
		b.convertColumn(q.Set.Left, i, t)
		b.convertColumn(q.Set.Right, i, t)
		q.Columns[i].Type = merge(q.Set.Left.Columns[i].Type, q.Set.Right.Columns[i].Type)
	default:
		for _, row := range q.Values {
			row[i] = b.convert(row[i], t)
		}
		q.Columns[i].Type = t.unbounded()
	}
}

func (b *binder) values(q *Query, lists []*pg.Node, r syntax.Range, sc *scope) {
	sc = sc.in("VALUES")
	for i, text := range b.Split(syntax.Range{Lo: r.Lo + 1, Hi: r.Hi}) {
		b.own(text.Lo)
		row := b.exprs(lists[i].GetList().GetItems(), sc)
		if i > 0 && len(row) != len(q.Values[0]) {
			panic(columnCount(b.Cover(text), len(q.Values[0]), len(row), "the rows of VALUES differ in length"))
		}
		q.Values = append(q.Values, row)
	}
	for i := range q.Values[0] {
		column := make([]*Expr, len(q.Values))
		for j, row := range q.Values {
			column[j] = row[i]
		}
		q.Columns = append(q.Columns, Field{fmt.Sprint("column", i+1), b.unify("VALUES", q.Span, column, asResult)})
		for j, row := range q.Values {
			row[i] = column[j]
		}
	}
}

// subquery binds the query in the parenthesis that opens at lexeme i.
func (b *binder) subquery(node *pg.Node, i int, sc *scope) *Query {
	b.owned[i] = true
	return b.query(node.GetSelectStmt(), syntax.Range{Lo: i, Hi: b.Skip(i)}, sc)
}
