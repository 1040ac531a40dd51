package query

import (
	"fmt"
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// block binds a SELECT with its ORDER BY.
func (b *binder) block(q *Query, node *pg.SelectStmt, l layout, outer *scope) {
	c := b.clausesOf(l.body)
	s := &Select{
		Span: b.Cover(l.body), FromClause: b.Cover(c.from), WhereClause: b.Cover(c.where),
		GroupClause: b.Cover(c.group), HavingClause: b.Cover(c.having),
	}
	q.Select = s
	nodesBefore := *b.nodes
	sc := &scope{parent: outer, block: s, clause: "FROM"}
	entries := b.Split(syntax.Range{Lo: c.from.Lo + 1, Hi: c.from.Hi})
	for i, entry := range node.FromClause {
		from, names := b.from(entry, entries[i].Lo, sc)
		s.From, sc = append(s.From, from), sc.seeing(sc.with(names))
	}
	b.declareWindows(node.WindowClause, sc)
	b.items(node, b.quantifier(s, node, c.items), sc)
	for _, item := range s.Items {
		q.Columns = append(q.Columns, Field{item.Name, item.Expr.Type})
	}
	if node.WhereClause != nil {
		s.Where = b.condition(b.expr(node.WhereClause, sc.in("WHERE")), "WHERE")
	}
	b.groupClause(node, sc.in("GROUP BY"))
	if node.HavingClause != nil {
		s.Having = b.condition(b.expr(node.HavingClause, sc.in("HAVING")), "HAVING")
		if b.Dialect.AliasesInClauses {
			b.checkHavingColumns(sc.in("HAVING"))
		}
	}
	grouped := s.Grouped
	for _, key := range node.SortClause {
		q.OrderBy = append(q.OrderBy, b.blockSortKeys(key.GetSortBy(), sc.in("ORDER BY"))...)
	}
	if !s.Distinct {
		for _, key := range node.DistinctClause {
			e, _, _ := b.outputOrExpr(key, sc.in("DISTINCT ON"))
			s.DistinctOn = append(s.DistinctOn, e)
		}
	}
	var windowKeys []*Expr // of WINDOW, where even an entry that is not used must suit the grouping
	for _, def := range sc.windows {
		w := b.window(def, Span{}, sc.in("SELECT"))
		windowKeys = appendKeys(append(windowKeys, w.PartitionBy...), w.OrderBy)
	}
	s.Grouped = s.Grouped || node.GroupClause != nil || s.Having != nil && !b.Dialect.AliasesInClauses
	if b.Dialect.DropsIdleClauses {
		b.dropIdleClauses(q, grouped)
	}
	if b.Dialect.LooseBlocks {
		b.noteLooseParts(q)
		return
	}
	b.checkDistinctOrder(q)
	b.checkSets(q, *b.nodes-nodesBefore)
	switch {
	case s.Grouped:
		b.checkGrouping(q, windowKeys)
	case s.Having != nil:
		b.havingAsFilter(s)
	}
	b.checkFullJoins(s)
	b.joinSeries(q)
}

// quantifier reads DISTINCT or ALL, and returns the text of the output columns.
func (b *binder) quantifier(s *Select, node *pg.SelectStmt, r syntax.Range) syntax.Range {
	i := r.Lo + 1
	switch {
	case node.DistinctClause == nil:
		s.DistinctSpan = syntax.EndOf(b.Span(r.Lo, r.Lo))
		if b.Word(i) == "all" {
			i++
		}
	case node.DistinctClause[0].GetNode() == nil:
		s.Distinct, s.DistinctSpan = true, b.Span(i, i)
		i++
	default:
		i = b.Skip(b.own(i))
		s.DistinctSpan = b.Span(r.Lo+1, i-1)
	}
	if node.TargetList == nil {
		b.noItems(s, r.Lo)
	}
	return syntax.Range{Lo: i, Hi: r.Hi}
}

// noItems deals with a SELECT, at lexeme i, that names no columns. PostgreSQL allows that, but only where
// no value is wanted does it make sense.
func (b *binder) noItems(s *Select, i int) {
	word := b.Span(i, i)
	if b.Dialect.Translated || b.Word(i-1) != "(" || !b.Is(i-2, "exists", "as", "from", "join") {
		panic(Invalidf(CodeEmptySelect, word, "SELECT names no columns"))
	}
	if b.Word(i-2) != "exists" {
		b.postpone(NotSupported(word, "a table without columns"))
	}
	s.Items = []*Item{{Expr: impliedInt(placeholder(syntax.EndOf(word)), 1), Span: syntax.EndOf(word)}}
}

// items binds the output columns, and records their expressions in the scope.
func (b *binder) items(node *pg.SelectStmt, r syntax.Range, sc *scope) {
	s := sc.block
	for i, text := range b.Split(r) {
		target := node.TargetList[i].GetResTarget()
		if ref := target.Val.GetColumnRef(); ref != nil && lastName(ref.Fields) == "" {
			if b.Dialect.Translated && !b.Dialect.LooseBlocks && i > 0 && len(ref.Fields) == 1 {
				panic(b.SyntaxError(text.Lo))
			}
			if b.Dialect.Translated && target.Name != "" {
				panic(b.SyntaxError(text.Hi - 1))
			}
			for _, column := range b.starColumns(b.columnName(ref), sc) {
				e := b.reference(column, b.Cover(text))
				s.Items, sc.outputs = append(s.Items, &Item{Expr: e, Name: column.name, Span: e.Span, Star: true}), append(sc.outputs, nil)
			}
			continue
		}
		item := &Item{Expr: b.expr(target.Val, sc.in("SELECT")), Name: target.Name, Span: b.Cover(text)}
		if item.Name == "" {
			item.Name = b.outputName(target.Val, item.Expr)
		} else {
			b.names[text.Hi-1] = true
			// PostgreSQL's grammar takes even a reserved word here.
			if alias := b.Get(text.Hi - 1); b.Dialect.Translated && (b.Dialect.Reserved[alias.Word] || alias.Kind == syntax.Symbol) {
				panic(b.SyntaxError(text.Hi - 1))
			}
		}
		s.Items, sc.outputs = append(s.Items, item), append(sc.outputs, target.Val)
	}
}

func (b *binder) starColumns(c columnName, sc *scope) []*binding {
	if c.qualifier != "" {
		return visible(b.qualified(c, sc).columns)
	}
	if sc.block.From == nil {
		panic(Invalidf(CodeStarWithoutFrom, c.span, "* needs a FROM clause"))
	}
	return visible(sc.columns)
}

// outputName is the name that the server gives a column without an alias.
func (b *binder) outputName(node *pg.Node, e *Expr) string {
	if ref := node.GetColumnRef(); ref != nil {
		return lastName(ref.Fields)
	}
	if b.Dialect.NamesByText && e.Op == OpConst && e.Value.Kind == Text {
		return strings.ToLower(e.Value.Text)
	}
	if b.Dialect.NamesByText {
		return strings.ToLower(e.Outer.Of(b.Text))
	}
	if name := derivedName(node); name != "" {
		return name
	}
	switch {
	case e.Op == OpCast && e.Args[0].Op == OpScalar && node.GetTypeCast() != nil:
		return e.Args[0].Query.Columns[0].Name
	case e.Op == OpScalar:
		return e.Query.Columns[0].Name
	case node.GetTypeCast() != nil:
		return lastName(node.GetTypeCast().TypeName.Names)
	case node.GetRowExpr() != nil:
		return "row"
	case e.Op == OpCase || e.Op == OpCoalesce || e.Op == OpExists || e.Op == OpCall && b.Get(b.First(e.Span)).Span == e.OpSpan:
		return b.Word(b.First(e.Span))
	}
	return "?column?"
}

// derivedName is the name of a column or function, seen through casts and the ELSE of a CASE.
func derivedName(node *pg.Node) string {
	switch n := node.GetNode().(type) {
	case *pg.Node_ColumnRef:
		return lastName(n.ColumnRef.Fields)
	case *pg.Node_FuncCall:
		return lastName(n.FuncCall.Funcname)
	case *pg.Node_AIndirection:
		return derivedName(n.AIndirection.Arg)
	case *pg.Node_GroupingFunc:
		return "grouping"
	case *pg.Node_CoalesceExpr:
		return "coalesce"
	case *pg.Node_MinMaxExpr:
		return strings.ToLower(strings.TrimPrefix(n.MinMaxExpr.Op.String(), "IS_"))
	case *pg.Node_AExpr:
		if n.AExpr.Kind == pg.A_Expr_Kind_AEXPR_NULLIF {
			return "nullif"
		}
	case *pg.Node_TypeCast:
		return derivedName(n.TypeCast.Arg)
	case *pg.Node_CaseExpr:
		return derivedName(n.CaseExpr.Defresult)
	}
	return ""
}

func (b *binder) groupBy(nodes []*pg.Node, sc *scope) {
	for _, node := range nodes {
		if row := node.GetRowExpr(); row != nil && row.RowFormat == pg.CoercionForm_COERCE_IMPLICIT_CAST && b.Dialect.RowValues {
			b.groupBy(row.Args, sc)
			continue
		}
		e, output, span := b.outputOrExpr(node, sc)
		if output >= 0 {
			b.checkOutputUse(e, span, sc)
		}
		sc.block.GroupBy = append(sc.block.GroupBy, &GroupKey{Expr: e, Span: span})
	}
}

// outputOrExpr binds a key of GROUP BY, ORDER BY or DISTINCT ON, which may name an output column by its
// position or name. It returns that column's index or -1, and the key's text.
func (b *binder) outputOrExpr(node *pg.Node, sc *scope) (*Expr, int, Span) {
	items := sc.block.Items
	if i, span := b.position(node, len(items), sc); i >= 0 {
		return b.settle(items[i].Expr), i, span
	}
	if ref := node.GetColumnRef(); ref != nil && len(ref.Fields) == 1 {
		c := b.columnName(ref)
		inFrom := len(matching(sc.columns, c.name))
		if sc.clause != "GROUP BY" || inFrom == 0 || inFrom > 1 && b.Dialect.AliasesInClauses {
			if i := b.outputNamed(c.name, c.span, sc); i >= 0 {
				return b.settle(items[i].Expr), i, b.enclose(c.span)
			}
		}
	}
	var e *Expr
	if !b.Dialect.KeysMatchOutputs {
		e = b.expr(node, sc)
	} else if err := Attempt(func() { e = b.expr(node, sc) }); err != nil {
		if err.Code == CodeAmbiguousColumn {
			if i, span := b.keyAsOutput(node, err, sc); i >= 0 {
				return b.settle(items[i].Expr), i, span
			}
		}
		panic(err)
	}
	return b.settle(e), -1, e.Outer
}

// position reads a key that is the position of an output column. It gives -1 for any other key.
func (b *binder) position(node *pg.Node, columns int, sc *scope) (int, Span) {
	constant := node.GetAConst()
	if constant == nil || b.Dialect.Translated && constant.GetIval() == nil {
		return -1, Span{}
	}
	span := b.constant(constant).Outer
	n := int(constant.GetIval().GetIval())
	if n < 1 || n > columns {
		err := Invalidf(CodePosition, span, "a constant in %s must be the position of an output column, from 1 to %d", sc.clause, columns)
		err.Clause, err.Want, err.Got, err.Select = sc.clause, columns, n, sc.block
		panic(err)
	}
	return n - 1, span
}

// checkOutputUse refuses an output column that holds what the clause that names it cannot.
func (b *binder) checkOutputUse(e *Expr, span Span, sc *scope) {
	e.Walk(func(x *Expr) bool {
		if x.Op == OpAggregate && x.Block == sc.block && sc.clause == "GROUP BY" || x.Op == OpWindow && sc.clause != "ORDER BY" {
			panic(misplaced(x, span, sc))
		}
		return true
	})
}

// havingAsFilter gives MySQL's meaning to HAVING in a block without groups: it filters rows, as WHERE does.
func (b *binder) havingAsFilter(s *Select) {
	if s.Where != nil {
		s.Having = implied(placeholder(syntax.Spanning(s.Where.Outer, s.Having.Outer)), OpAnd, boolType, s.Where, s.Having)
		s.Having.OpSpan = b.Get(b.First(s.HavingClause)).Span
	}
	s.Where, s.Having = s.Having, nil
}

// checkHavingColumns applies MySQL's rule that HAVING sees, outside aggregates, only the columns that
// SELECT or GROUP BY names.
func (b *binder) checkHavingColumns(sc *scope) {
	s := sc.block
	s.Having.Walk(func(e *Expr) bool {
		if e.Op != OpColumn || e.Implicit || !slices.Contains(s.Sources(), e.Source) {
			return e.Op != OpAggregate
		}
		if !slices.ContainsFunc(s.Items, func(item *Item) bool { return b.same(item.Expr, e) }) &&
			!slices.ContainsFunc(s.GroupBy, func(key *GroupKey) bool { return b.same(key.Expr, e) }) {
			err := b.ungrouped([]*Expr{e}, s)
			err.Clause, err.Message = sc.clause, fmt.Sprintf("HAVING can use %q only inside an aggregate, or if SELECT or GROUP BY names it", err.Name)
			panic(err)
		}
		return false
	})
}
