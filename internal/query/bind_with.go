package query

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// withEntry is a WITH entry as written. It is bound once where it stands, for its errors, and that tree
// goes to its first use; each later use binds it again.
type withEntry struct {
	cte   *CTE
	node  *pg.CommonTableExpr
	text  *parsed // that the node comes from, if it is a statement of its own
	body  syntax.Range
	scope *scope
	spare *Query

	open     bool   // its body is being bound, so a use of it is a self-reference
	anchor   *Query // the first branch of its UNION, once bound
	selfUses []*Source
	columns  []Field // as a self-reference sees them
}

func (b *binder) with(q *Query, clause *pg.WithClause, r syntax.Range, sc *scope) {
	var entries []*withEntry
	for _, item := range clause.Ctes {
		node := item.GetCommonTableExpr()
		first := b.at(node.Location)
		open := b.cteBody(syntax.Range{Lo: first, Hi: r.Hi})
		b.names[first] = true
		cte := &CTE{Name: node.Ctename, Span: b.Span(first, b.Partner[open])}
		switch {
		case node.Ctequery.GetSelectStmt() == nil:
			panic(b.notQuery(open + 1))
		case node.SearchClause != nil || node.CycleClause != nil:
			panic(NotSupported(cte.Span, "SEARCH or CYCLE in WITH"))
		case slices.ContainsFunc(q.With, func(other *CTE) bool { return other.Name == cte.Name }):
			panic(Invalidf(CodeDuplicateName, b.Span(first, first), "WITH defines %q twice", cte.Name).named(cte.Name))
		}
		entry := &withEntry{cte: cte, node: node, body: syntax.Range{Lo: open, Hi: b.Skip(open)}, scope: sc}
		if !clause.Recursive {
			entry.scope = &scope{parent: sc.parent, ctes: slices.Clip(entries)}
		}
		entries, q.With = append(entries, entry), append(q.With, cte)
	}
	sc.ctes = entries
	for _, entry := range entries {
		entry.spare = b.entryQuery(entry)
		columns := b.renamed(entry.spare.Columns, entry.node.Aliascolnames, entry.cte.Span)
		if b.Dialect.NamesByText && !b.Dialect.LooseBlocks {
			checkDistinctNames(&Source{Name: entry.cte.Name, NameSpan: entry.cte.Span, Columns: columns, Query: entry.spare})
		}
	}
}

func (sc *scope) entry(name string) *withEntry {
	for level := sc; level != nil; level = level.parent {
		for _, entry := range level.ctes {
			if entry.cte.Name == name {
				return entry
			}
		}
	}
	return nil
}

func (b *binder) entryQuery(entry *withEntry) *Query {
	if q := entry.spare; q != nil {
		entry.spare = nil
		return q
	}
	if entry.text != nil {
		defer func(outer *parsed) { b.parsed = outer }(b.parsed)
		b.parsed = entry.text
	}
	entry.open, entry.anchor, entry.selfUses = true, nil, nil
	q := b.branch(entry.node.Ctequery.GetSelectStmt(), entry.body, entry.scope, entry)
	b.settleColumns(q)
	entry.open = false
	if entry.selfUses != nil {
		b.checkRecursion(entry, q)
	}
	return q
}

// useEntry makes source a use of the entry.
func (b *binder) useEntry(source *Source, entry *withEntry) {
	source.CTE = entry.cte
	if !entry.open {
		source.Query = b.entryQuery(entry)
		source.Columns = b.renamed(source.Query.Columns, entry.node.Aliascolnames, entry.cte.Span)
		return
	}
	if entry.anchor == nil {
		panic(recursionError(entry, source.NameSpan, "only after a first query and UNION"))
	}
	entry.cte.Recursive = true
	entry.selfUses = append(entry.selfUses, source)
	entry.columns = slices.Clone(entry.anchor.Columns)
	for i, field := range entry.columns {
		switch {
		case field.Type.Kind == Null && !b.Dialect.Coerces:
			entry.columns[i].Type = b.textType()
		case b.Dialect.LooseRecursion || !field.Type.isSized() || !columnKeepsSize(entry.anchor, i):
			entry.columns[i].Type = field.Type.unbounded()
		}
	}
	source.Columns = b.renamed(entry.columns, entry.node.Aliascolnames, entry.cte.Span)
}

// columnKeepsSize reports whether PostgreSQL still knows the declared size of an output column.
func columnKeepsSize(q *Query, i int) bool {
	t := q.Columns[i].Type
	switch {
	case q.Select != nil:
		return keepsSize(q.Select.Items[i].Expr, t)
	case q.Set != nil:
		return !slices.ContainsFunc([]*Query{q.Set.Left, q.Set.Right}, func(side *Query) bool {
			return side.Columns[i].Type != t || !columnKeepsSize(side, i)
		})
	}
	return !slices.ContainsFunc(q.Values, func(row []*Expr) bool { return !keepsSize(row[i], t) })
}

// keepsSize reports whether e has the type t with its declared size, which any computation drops, even MAX.
func keepsSize(e *Expr, t Type) bool {
	switch {
	case e.Type != t:
		return false
	case e.Op == OpColumn && e.Source.Query != nil:
		return columnKeepsSize(e.Source.Query, e.Column)
	case e.Op == OpScalar:
		return columnKeepsSize(e.Query, 0)
	case e.Op == OpCase, e.Op == OpCoalesce, e.Name == "greatest", e.Name == "least":
		for i, arg := range e.Args {
			if isResult := e.Op != OpCase || i%2 == 1 || i == len(e.Args)-1; isResult && !keepsSize(arg, t) {
				return false
			}
		}
		return true
	}
	return e.Op == OpColumn || e.Op == OpCast || e.Op == OpConst
}

func recursionError(entry *withEntry, span Span, rule string) *Error {
	return Invalidf(CodeRecursion, span, "%q may refer to itself %s", entry.cte.Name, rule).named(entry.cte.Name)
}

func (b *binder) checkRecursion(entry *withEntry, q *Query) {
	self := entry.selfUses[len(entry.selfUses)-1]
	switch {
	case len(entry.selfUses) > 1 && b.Dialect.LooseRecursion:
		panic(NotSupported(self.NameSpan, "a WITH entry that refers to itself twice"))
	case len(entry.selfUses) > 1:
		panic(recursionError(entry, self.NameSpan, "only once"))
	case (q.OrderBy != nil || q.Limit != nil || q.Offset != nil) && b.Dialect.LooseRecursion:
		panic(NotSupported(entry.cte.Span, "ORDER BY or LIMIT in a recursive query"))
	case q.OrderBy != nil || q.Limit != nil || q.Offset != nil:
		panic(recursionError(entry, self.NameSpan, "only if it has no ORDER BY or LIMIT"))
	case !readsPlainly(q.Set.Right, self):
		panic(recursionError(entry, self.NameSpan, "only in FROM, and not under an aggregate or on the padded side of an outer join"))
	}
	for i, field := range q.Columns {
		first, all := entry.columns[i].Type, field.Type
		if first.Kind != all.Kind && b.Dialect.LooseRecursion {
			panic(NotSupported(entry.cte.Span, "a recursive query whose columns change their type"))
		}
		if !b.Dialect.LooseRecursion && (first.unbounded() != all.unbounded() || first.isSized() && (first != all || !columnKeepsSize(q, i))) {
			err := Invalidf(CodeTypeMismatch, q.Set.OpSpan, "column %d of %q is %s in its first query, and must keep just that type", i+1, entry.cte.Name, first)
			panic(err.named("RECURSIVE").about(outputOf(q.Set.Left, i), outputOf(q.Set.Right, i)))
		}
		if !first.isSized() {
			q.Columns[i].Type = all.unbounded()
		}
	}
}

// readsPlainly reports whether q reads the source in a place where a recursive reference may stand.
func readsPlainly(q *Query, self *Source) bool {
	if q.Set != nil {
		return readsPlainly(q.Set.Left, self) || q.Set.Kind != Except && readsPlainly(q.Set.Right, self)
	}
	var reads func(*From) bool
	reads = func(from *From) bool {
		if j := from.Join; j != nil {
			return (j.Kind == InnerJoin || j.Kind == LeftJoin) && reads(j.Left) || (j.Kind == InnerJoin || j.Kind == RightJoin) && reads(j.Right)
		}
		return from.Source == self && !hasAggregate(q) || from.Source.Query != nil && readsPlainly(from.Source.Query, self)
	}
	return q.Select != nil && slices.ContainsFunc(q.Select.From, reads)
}

func hasAggregate(q *Query) bool {
	found := false
	q.WalkExprs(func(e *Expr) { found = found || e.Op == OpAggregate && e.Block == q.Select })
	return found
}

// renamed applies a list of column aliases.
func (b *binder) renamed(fields []Field, aliases []*pg.Node, span Span) []Field {
	if len(aliases) > len(fields) || b.Dialect.Translated && aliases != nil && len(aliases) != len(fields) {
		panic(columnCount(span, len(fields), len(aliases), "%d names are given for %d columns", len(aliases), len(fields)))
	}
	fields = slices.Clone(fields)
	for i, name := range nameList(aliases) {
		fields[i].Name = name
	}
	return fields
}
