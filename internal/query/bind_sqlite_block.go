package query

import (
	"fmt"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/function"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// rowid binds that name, or another for it, where it surely means a table's INTEGER PRIMARY KEY. Otherwise it gives nil.
func (b *binder) rowid(c columnName, sc *scope) *Expr {
	if !b.Dialect.SystemColumns[c.name] || sc.has(c.name) {
		return nil
	}
	tables := sc.tables
	if c.qualifier != "" {
		tables = []*relation{b.qualified(c, sc)}
	}
	if len(tables) != 1 || tables[0].source == nil || tables[0].source.Table == nil {
		return nil
	}
	t := tables[0].source.Table
	if !t.HasPrimary || t.Columns[t.Keys[0][0]].Fill.Sequence == nil {
		return nil
	}
	return b.chosen([]*binding{tables[0].columns[t.Keys[0][0]]}, c, sc)
}

// sqliteName binds a name that no column has: it is the rowid's, an output's, or else text if it stands in double
// quotes. It gives nil for any other name.
func (b *binder) sqliteName(c columnName, sc *scope) *Expr {
	if e := b.rowid(c, sc); e != nil {
		return e
	}
	if c.qualifier != "" || c.name == "" {
		return nil
	}
	for level := sc; level != nil; level = level.parent {
		if matching(level.columns, c.name) != nil {
			return nil
		}
		if level.block == nil || !slices.Contains([]string{"WHERE", "GROUP BY", "HAVING", "ORDER BY"}, level.clause) {
			continue
		}
		if i := slices.IndexFunc(level.block.Items, func(item *Item) bool { return item.Name == c.name }); i >= 0 && level.outputs[i] != nil {
			return b.outputCopy(i, c, level)
		}
	}
	i := b.First(c.span)
	if b.Text[c.span.Start] != '"' || b.Dialect.SystemColumns[c.name] {
		return nil
	}
	if sc.clause == "ON" && b.namedElsewhere(i) { // it may be a later table's, or an output's
		b.postpone(NotSupported(c.span, "this name in ON"))
	}
	return b.place(&Expr{Op: OpConst, Value: TextValue(b.Written(i)), Type: b.textType()}, c.span)
}

// namedElsewhere reports whether the name at lexeme i is that of any table's column, or follows an AS.
func (b *binder) namedElsewhere(i int) bool {
	for at := range b.List {
		if b.Word(at-1) == "as" && b.Name(at) == b.Name(i) {
			return true
		}
	}
	return slices.ContainsFunc(b.schema.Tables, func(t *Table) bool { return t.Self.ColumnNamed(b.Name(i)) >= 0 })
}

// outputCopy is an Implicit copy of an output column, for a use of its name.
func (b *binder) outputCopy(i int, c columnName, sc *scope) *Expr {
	if e := sc.block.Items[i].Expr; e.Op == OpColumn {
		return b.chosen([]*binding{{source: e.Source, index: e.Column}}, c, sc)
	}
	copied := b.settle(b.expr(sc.outputs[i], sc.in("SELECT")))
	if misfit := copied.Find(func(x *Expr) bool { return x.Op == OpAggregate }); misfit != nil && sc.clause == "WHERE" {
		panic(misplaced(misfit, c.span, sc))
	}
	b.checkOutputUse(copied, c.span, sc)
	e := imply(copied, c.span)
	e.Outer = b.enclose(c.span)
	return e
}

// withNumberedNames tells the columns of one name apart as SQLite does: id, id:1.
func withNumberedNames(fields []Field) []Field {
	fields = slices.Clone(fields)
	seen := wordset.Set{}
	for i, field := range fields {
		for n := 1; seen[fields[i].Name]; n++ {
			fields[i].Name = fmt.Sprint(field.Name, ":", n)
		}
		seen[fields[i].Name] = true
	}
	return fields
}

// writtenJoinKind reads the kind of a join from its words, which may come in any order.
func (b *binder) writtenJoinKind(r syntax.Range) JoinKind {
	has := func(words ...string) bool { return b.Find(r, words...) < r.Hi }
	switch left, right := has("left", "full"), has("right", "full"); {
	case left && right:
		return FullJoin
	case left:
		return LeftJoin
	case right:
		return RightJoin
	}
	return InnerJoin
}

// noteLooseParts records what a block leaves to the choice of a row, where other servers would refuse it.
func (b *binder) noteLooseParts(q *Query) {
	s := q.Select
	var items []*Expr
	for _, item := range s.Items {
		items = append(items, item.Expr)
	}
	if s.Grouped {
		g := b.factsOfGroups(s)
		for _, root := range appendKeys(append(slices.Clip(items), s.Having), q.OrderBy) {
			s.Bare = append(s.Bare, g.loose(root)...)
		}
		s.Extreme = b.loneExtreme(q)
	}
	if s.Distinct {
		g := b.factsOf(s, items)
		g.deduce()
		s.LooseOrder = slices.ContainsFunc(q.OrderBy, func(key *SortKey) bool {
			return !b.selected(key.Expr, s) && (s.Grouped || key.Expr.Has(OpWindow) || g.loose(key.Expr) != nil)
		})
	}
}

// loneExtreme is the block's MIN or MAX, if it has just one and a bare column.
func (b *binder) loneExtreme(q *Query) (lone *Expr) {
	several := false
	q.WalkExprs(func(e *Expr) {
		if e.Op == OpAggregate && e.Block == q.Select && e.Function().Is(function.Least|function.Greatest) {
			several = several || e.Filter != nil || e.Distinct || lone != nil && !b.same(lone, e)
			lone = e
		}
	})
	if several || q.Select.Bare == nil {
		return nil
	}
	return lone
}

// anyRowCount binds a count or an offset that may be any integer. A negative one sets no bound.
func (b *binder) anyRowCount(node *pg.Node, sc *scope) *Expr {
	e := b.expr(node, sc)
	if e.Type.Kind != Int {
		panic(NotSupported(e.Span, "a value in "+sc.clause+" that may be no integer"))
	}
	if e.Op == OpConst && e.Value.Num.Sign() < 0 {
		return nil
	}
	return e
}

// branchOutput finds the output that a key of a set operation's ORDER BY repeats from any branch, or -1.
func (b *binder) branchOutput(q *Query, key Span) int {
	if q.Set != nil {
		if i := b.branchOutput(q.Set.Left, key); i >= 0 {
			return i
		}
		return b.branchOutput(q.Set.Right, key)
	}
	if q.Select == nil {
		return -1
	}
	first, last := b.First(key), b.After(key)-1
	if i := slices.IndexFunc(q.Select.Items, func(item *Item) bool { return first == last && item.Name == b.Name(last) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(q.Select.Items, func(item *Item) bool {
		e := item.Expr.StripImplicitCasts()
		if e.Op == OpColumn && (first == last || last == first+2 && b.Word(first+1) == "." && b.Name(first) == e.Source.Name) {
			return e.Source.Columns[e.Column].Name == b.Name(last)
		}
		return !item.Star && b.sameText(e.Span, key)
	})
}

// markQuotedTexts marks the tokens that look like names, and that the tree holds as text.
func markQuotedTexts(s *Statement) {
	texts := map[Span]bool{}
	s.Root.WalkExprs(func(e *Expr) { texts[e.Span] = texts[e.Span] || e.Op == OpConst && !e.Implicit })
	for i, token := range s.Tokens {
		if texts[token.Span] && s.Text[token.Span.Start] == '"' {
			s.Tokens[i].Kind = TokenString
		}
	}
}
