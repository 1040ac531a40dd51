package query

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/function"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// from binds the FROM entry whose text begins at lexeme i, or after parentheses there. The scope holds
// what a LATERAL subquery may see.
func (b *binder) from(node *pg.Node, i int, sc *scope) (*From, namespace) {
	if join := node.GetJoinExpr(); join != nil {
		return b.join(join, i, sc)
	}
	for b.Word(i) == "(" && !b.opensQuery(i) {
		i++
	}
	var source *Source
	switch n := node.Node.(type) {
	case *pg.Node_RangeVar:
		source = b.namedSource(n.RangeVar, i, sc)
	case *pg.Node_RangeSubselect:
		source = b.derivedSource(n.RangeSubselect, i, sc)
	case *pg.Node_RangeFunction:
		call := n.RangeFunction.Functions[0].GetList().GetItems()[0].GetFuncCall()
		if b.Dialect.Translated {
			panic(b.SyntaxError(i + 1))
		}
		if call != nil && !b.Dialect.HasFunction(lastName(call.Funcname)) {
			panic(b.unknownFunction(lastName(call.Funcname), b.Span(i, i), b.Span(i, b.Skip(i+1)-1)))
		}
		if call != nil && function.Lookup(lastName(call.Funcname)).Kind == function.Aggregate {
			panic(misplaced(&Expr{Op: OpAggregate, Name: lastName(call.Funcname)}, b.Span(i, b.Skip(i+1)-1), sc))
		}
		source = b.seriesSource(n.RangeFunction, i, sc)
	default:
		panic(NotSupported(b.Span(i, i), "this kind of entry in FROM"))
	}
	b.grow(1 + len(source.Columns)/8)
	if b.Dialect.LooseBlocks {
		source.Columns = withNumberedNames(source.Columns)
	}
	if b.Dialect.NamesByText {
		source.Span = b.enclose(source.Span)
		checkDistinctNames(source)
	}
	b.read = append(b.read, source)
	return &From{Source: source}, namespaceOf(source)
}

func checkDistinctNames(source *Source) {
	if source.Query == nil {
		return
	}
	seen := wordset.Set{}
	for _, field := range source.Columns {
		if seen[field.Name] {
			panic(Invalidf(CodeDuplicateName, source.NameSpan, "%q has two columns called %q", source.Name, field.Name).named(field.Name))
		}
		seen[field.Name] = true
	}
}

func (b *binder) namedSource(node *pg.RangeVar, first int, sc *scope) *Source {
	start := b.at(node.Location)
	last := start
	for b.Word(last+1) == "." {
		last += 2
	}
	b.names[start] = true
	source := &Source{Name: node.Relname, NameSpan: b.Span(start, last)}
	if b.Word(last+1) == "*" || b.Word(first) == "only" && b.Word(first+1) == "(" {
		last++
	}
	source.Span = b.Span(first, last)
	entry := sc.entry(node.Relname)
	table, stored := b.schema.lookup(node.Schemaname, node.Relname)
	switch {
	case entry != nil && node.Schemaname == "":
		b.useEntry(source, entry)
	case table != nil:
		source.Table, source.Columns = table, table.Self.Columns
	case stored != nil:
		b.useView(source, stored, b.Span(first, b.aliasEnd(node.Alias, last+1)-1))
	case node.Schemaname == "information_schema" || node.Schemaname == "pg_catalog" || b.Dialect.CataloguePrefix != "" && strings.HasPrefix(node.Relname, b.Dialect.CataloguePrefix):
		panic(NotSupported(source.NameSpan, "the server's own catalogue"))
	default:
		err := Invalidf(CodeUnknownTable, source.NameSpan, "there is no table %q", source.NameSpan.Of(b.Text))
		err.Name, err.Qualifier = node.Relname, node.Schemaname
		panic(b.inScope(err, sc))
	}
	if end := b.aliasEnd(node.Alias, last+1) - 1; b.Dialect.Translated && node.Alias.GetColnames() != nil {
		panic(b.SyntaxError(b.Partner[end])) // only a subquery's alias names columns
	}
	b.alias(source, node.Alias)
	return source
}

func (b *binder) derivedSource(node *pg.RangeSubselect, first int, sc *scope) *Source {
	open := first
	if node.Lateral {
		open++
	} else {
		sc = sc.seeing(namespace{})
	}
	source := &Source{Lateral: node.Lateral, NameSpan: b.Span(open, b.Partner[open]), Span: b.Span(first, b.Partner[open])}
	if node.Alias == nil {
		if !b.Dialect.UnnamedSubqueries {
			panic(Invalidf(CodeMissingAlias, source.NameSpan, "a subquery in FROM needs an alias"))
		}
		source.Name = unnamedSubquery
		b.noteNewer(b.Span(b.Partner[open], b.Partner[open]), "A subquery in FROM without an alias")
	}
	source.Query = b.subquery(node.Subquery, open, sc)
	source.Columns = source.Query.Columns
	b.alias(source, node.Alias)
	return source
}

// aliasEnd is the lexeme after an alias that begins at i.
func (b *binder) aliasEnd(alias *pg.Alias, i int) int {
	if alias == nil {
		return i
	}
	if b.Word(i) == "as" {
		i++
	}
	if alias.Colnames != nil {
		i++
	}
	return b.Skip(i)
}

func (b *binder) alias(source *Source, alias *pg.Alias) {
	source.AliasSpan = syntax.EndOf(source.Span)
	if alias == nil {
		return
	}
	i := b.After(source.Span)
	source.Span.End = b.Get(b.aliasEnd(alias, i) - 1).Span.End
	if b.Word(i) == "as" {
		i++
	}
	b.names[i] = true
	source.Name, source.AliasSpan = alias.Aliasname, b.Span(i, i)
	source.Columns = b.renamed(source.Columns, alias.Colnames, source.AliasSpan)
}

var joinKinds = map[pg.JoinType]JoinKind{
	pg.JoinType_JOIN_LEFT: LeftJoin, pg.JoinType_JOIN_RIGHT: RightJoin, pg.JoinType_JOIN_FULL: FullJoin,
}

func (b *binder) join(node *pg.JoinExpr, i int, sc *scope) (*From, namespace) {
	j := &Join{Kind: joinKinds[node.Jointype], Natural: node.IsNatural}
	var left, right namespace
	j.Left, left = b.from(node.Larg, i, sc)
	kind := b.After(j.Left.Span())
	word := b.Find(syntax.Range{Lo: kind, Hi: len(b.List)}, "join", "straight_join", ",") // MySQL's (a, b) is a join
	if j.KindSpan = b.Span(kind, word); b.Dialect.FlatJoins {
		j.Kind = b.writtenJoinKind(syntax.Range{Lo: kind, Hi: word})
	}
	lateral := sc
	if j.Kind == InnerJoin || j.Kind == LeftJoin {
		lateral = sc.seeing(sc.with(left))
	}
	j.Right, right = b.from(node.Rarg, word+1, lateral)
	names := left.with(right)
	on := b.After(j.Right.Span())
	j.OnClause = syntax.EndOf(j.Right.Span())
	switch {
	case node.JoinUsingAlias != nil:
		panic(NotSupported(b.Span(on, on), "an alias for USING"))
	case node.Quals != nil:
		j.On = b.condition(b.expr(node.Quals, sc.seeing(names).in("ON")), "ON")
		j.OnClause = syntax.Spanning(b.Span(on, on), j.On.Outer)
	case node.UsingClause != nil:
		j.Using, j.OnClause = nameList(node.UsingClause), b.Span(on, b.Partner[on+1])
		names.columns = b.mergeColumns(j, left, right, sc)
	case node.IsNatural:
		for _, column := range visible(left.columns) {
			if matching(visible(right.columns), column.name) != nil {
				j.Using = append(j.Using, column.name)
			}
		}
		names.columns = b.mergeColumns(j, left, right, sc)
	}
	j.Span = syntax.Spanning(j.Left.Span(), j.OnClause)
	j.Outer = b.enclose(j.Span)
	if node.Alias != nil {
		j.Outer.End = b.Get(b.aliasEnd(node.Alias, b.After(j.Outer)) - 1).Span.End
		if node.Alias.Colnames != nil {
			panic(NotSupported(j.Outer, "a list of column names for a join"))
		}
		j.Outer = b.enclose(j.Outer)
		names.tables = []*relation{{name: node.Alias.Aliasname, span: j.Outer, columns: names.columns}}
	}
	return &From{Join: j}, names
}

// mergeColumns sets the condition of a join with USING or NATURAL, and returns the join's columns.
func (b *binder) mergeColumns(j *Join, left, right namespace, sc *scope) []*binding {
	span := j.OnClause
	if j.Natural {
		span = j.KindSpan
	}
	var merged []*binding
	var equalities []*Expr
	for n, name := range j.Using {
		nameSpan := span
		if !j.Natural {
			i := b.First(span) + 2 + 2*n
			nameSpan, b.names[i] = b.Span(i, i), true
		}
		l, r := b.usingColumn(left, name, nameSpan, sc), b.usingColumn(right, name, nameSpan, sc)
		if slices.Contains(j.Using[:n], name) {
			panic(Invalidf(CodeDuplicateName, nameSpan, "USING names %q twice", name).named(name))
		}
		equal := implied(placeholder(span), OpEq, boolType, b.reference(l, span), b.reference(r, span))
		equal.OpSpan = span
		leftType, rightType := equal.Args[0].Type, equal.Args[1].Type
		common := b.unify("USING", span, equal.Args, asOperands)
		equalities = append(equalities, equal)
		switch {
		case j.Kind == RightJoin, j.Kind == InnerJoin && !b.Dialect.Coerces && leftType != common && rightType == common:
			l = r
		case j.Kind == FullJoin:
			l = &binding{name: name, merged: []*binding{l, r}}
		}
		merged = append(merged, l)
	}
	if len(equalities) == 1 {
		j.On = equalities[0]
	} else if len(equalities) > 1 {
		j.On = implied(placeholder(span), OpAnd, boolType, equalities...)
		j.On.OpSpan = span
	}
	if b.Dialect.UsingFollowsKeptSide { // MySQL lists the columns in the order of the side that keeps its rows
		if j.Kind == RightJoin {
			left, right = right, left
		}
		slices.SortFunc(merged, func(x, y *binding) int { return slices.Index(left.columns, x) - slices.Index(left.columns, y) })
	}
	for _, column := range slices.Concat(left.columns, right.columns) {
		if !slices.Contains(j.Using, column.name) {
			merged = append(merged, column)
		}
	}
	return merged
}

func (b *binder) usingColumn(side namespace, name string, span Span, sc *scope) *binding {
	found := matching(side.columns, name)
	if len(found) == 1 {
		return found[0]
	}
	err := Invalidf(CodeUsingColumn, span, "each side of the join must have exactly one column called %q", name)
	err.Name, err.Candidates, err.Want, err.Got = name, side.sources(), 1, len(found)
	panic(b.inScope(err, sc))
}

// checkFullJoins refuses what PostgreSQL cannot plan: a full join with no equality between its sides.
func (b *binder) checkFullJoins(s *Select) {
	joins := s.Joins()
	for _, j := range joins {
		if j.Kind != FullJoin || j.On == nil || len(sourcesOf(j.On)) == 0 || slices.ContainsFunc(j.On.Conjuncts(), j.equatesSides) {
			continue
		}
		// The planner may find an equality, or a condition further out may make it another kind of join.
		rewritten := j.On.Op == OpNot || j.On.Op == OpIn
		if rewritten || s.Where != nil || s.Having != nil || len(joins) > 1 || b.Word(b.First(s.Span)-1) == "(" {
			b.postpone(NotSupported(j.On.Span, "a FULL JOIN without an equality between its sides"))
			continue
		}
		panic(Invalidf(CodeFullJoin, j.On.Span, "a FULL JOIN needs an equality between its two sides"))
	}
}

func (j *Join) equatesSides(e *Expr) bool {
	within := func(i int, side *From) bool {
		used, own := sourcesOf(e.Args[i]), side.Sources()
		return used != nil && !slices.ContainsFunc(used, func(s *Source) bool { return !slices.Contains(own, s) })
	}
	return e.Op == OpEq && (within(0, j.Left) && within(1, j.Right) || within(1, j.Left) && within(0, j.Right))
}

// sourcesOf lists the source of each column reference in e.
func sourcesOf(e *Expr) []*Source {
	var used []*Source
	e.WalkDeep(func(x *Expr) {
		if x.Op == OpColumn {
			used = append(used, x.Source)
		}
	})
	return used
}
