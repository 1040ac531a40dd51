package query

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// changeBinder reads an INSERT, UPDATE or DELETE. The dialects differ most in the frame of such a statement, so
// that is read by a cursor, and only its values, tables and queries go to the parser, each as a piece of a SELECT.
type changeBinder struct {
	*binder
	c      *syntax.Cursor
	change *Change
	verb   string
	outer  *scope // holds the entries of WITH
}

// parseChange reads the statement whose verb is the given lexeme.
func (s *parsed) parseChange(schema *Schema, verb int) *Statement {
	if s.Dialect.OnDuplicateKey {
		s.joinValuesCalls()
	}
	steps := s.readSteps(schema)
	r := s.onlyChange(steps.last, verb)
	b := &changeBinder{binder: newBinder(schema, s), verb: s.Word(verb)}
	b.deferUnsupported = true
	b.outer = b.bindViews(steps)
	b.c = s.cursor(syntax.Range{Lo: verb + 1, Hi: r.Hi})
	b.change = &Change{Span: s.Cover(r), VerbSpan: s.Span(verb, verb)}
	with := b.leadingWith(syntax.Range{Lo: r.Lo, Hi: verb})
	var root *Query
	switch b.verb {
	case "update":
		root = b.update()
	case "delete":
		root = b.delete()
	case "truncate":
		root = b.truncate()
	case "merge":
		panic(NotSupported(b.change.VerbSpan, "MERGE, for which INSERT … ON CONFLICT can often stand,"))
	default:
		root = b.insert()
	}
	b.stamps()
	b.returning()
	b.expectEnd(b.c)
	if root.Change = b.change; with.With != nil {
		root.With, root.WithClause = slices.Concat(with.With, root.With), with.WithClause
	}
	b.checkChange(root)
	if b.firstUnsupported != nil {
		panic(b.firstUnsupported)
	}
	return &Statement{Text: s.Text, Schema: schema, Root: root, Script: steps.script, Tokens: tokensOf(s.Lexemes, b.names), Newer: b.newer}
}

// onlyChange refuses a range that holds more than one statement, and has its syntax checked where the parser knows the
// dialect's.
func (s *parsed) onlyChange(all syntax.Range, verb int) syntax.Range {
	r := syntax.Range{Lo: all.Lo, Hi: s.Find(all, ";")}
	if verb >= r.Hi {
		panic(NotSupported(s.Cover(r), "this statement before a change"))
	}
	if !s.Dialect.Translated {
		if tree, stop := s.runParser("", r, false); tree == nil {
			panic(s.SyntaxError(stop))
		}
	}
	next := r.Hi
	for s.Word(next) == ";" {
		next++
	}
	rest := s.Span(next, all.Hi-1)
	switch {
	case next >= all.Hi:
	case OtherStatements[s.Word(next)] || s.Is(next, "select", "with"):
		panic(NotSupported(rest, "a change in more than one statement"))
	default:
		panic(Invalidf(CodeSeveralStatements, rest, "there is more text after the semicolon that ends the statement"))
	}
	return r
}

func (b *changeBinder) expectEnd(c *syntax.Cursor) {
	if !c.Done() {
		panic(b.SyntaxError(c.Pos))
	}
}

// until passes the lexemes up to the first of the keywords.
func (b *changeBinder) until(keywords ...string) syntax.Range {
	r := b.c.Rest()
	for r.Hi = b.Find(r, keywords...); r.Hi < b.c.End && !b.startsClause(r.Hi); {
		r.Hi = b.Find(syntax.Range{Lo: r.Hi + 1, Hi: b.c.End}, keywords...)
	}
	b.c.Pos = r.Hi
	return r
}

// startsClause tells a clause of a change from another use of its first word.
func (b *changeBinder) startsClause(i int) bool {
	switch b.Word(i) {
	case "from":
		return b.Word(i-1) != "distinct"
	case "on":
		return b.Word(i+1) == "conflict" && b.Is(i+2, "(", "do", "on") || b.Word(i+1) == "duplicate" && b.Word(i+2) == "key"
	case "returning":
		return b.Dialect.ReturningAfter != nil
	}
	return true
}

// piece parses some lexemes as what follows the prefix in a query.
func (b *changeBinder) piece(prefix string, r syntax.Range) *pg.SelectStmt {
	if r.Lo >= r.Hi {
		panic(b.SyntaxError(r.Lo))
	}
	b.parsed = &parsed{Lexemes: b.Lexemes} // the entries of WITH keep the one that read them
	return b.parseQuery(prefix, r)
}

// operandIn binds the value or the row that fills a range.
func (b *changeBinder) operandIn(r syntax.Range, sc *scope) *Expr {
	if comma := b.Find(r, ",", "from", "where", "group", "having", "order", "limit", "union", "intersect", "except"); comma < r.Hi && b.startsClause(comma) && b.Word(comma-1) != "within" {
		panic(b.SyntaxError(comma))
	}
	targets := b.piece("SELECT ", r).TargetList
	if len(targets) != 1 || b.Is(r.Lo, "distinct", "all") {
		panic(b.SyntaxError(r.Lo))
	}
	e := b.operand(targets[0].GetResTarget().Val, sc)
	if end := b.After(e.Outer); end < r.Hi && targets[0].GetResTarget().Name != "" {
		panic(b.SyntaxError(end))
	}
	return e
}

func (b *changeBinder) exprIn(r syntax.Range, sc *scope) *Expr { return b.single(b.operandIn(r, sc)) }

// leadingWith binds the entries of a WITH before the verb, and returns a query that holds only them.
func (b *changeBinder) leadingWith(r syntax.Range) *Query {
	q := &Query{WithClause: b.Cover(r)}
	if r.Lo == r.Hi {
		return q
	}
	if !slices.Contains(b.Dialect.WithBefore, b.verb) {
		panic(b.SyntaxError(r.Hi))
	}
	for i := r.Lo; i < r.Hi; i = b.Skip(i) {
		if b.Word(i) == "(" && b.Is(i+1, "insert", "update", "delete") && !b.Dialect.Translated {
			panic(NotSupported(b.Span(i+1, i+1), "a second change inside WITH"))
		}
	}
	head := &parsed{Lexemes: syntax.Lex(b.Text[:b.List[r.Hi].Span.Start]+"SELECT 1", b.Dialect)}
	node := head.parseQuery("", syntax.Range{Lo: r.Lo, Hi: len(head.List)})
	b.parsed = &parsed{Lexemes: b.Lexemes, starts: head.starts[:r.Hi+1]}
	b.outer = &scope{parent: b.outer}
	b.with(q, node.WithClause, r, b.outer)
	for _, entry := range b.outer.ctes {
		entry.text = b.parsed
	}
	return q
}

// table reads the name of the table that is changed, and its alias if it may have one.
func (b *changeBinder) table(aliased, needsAs bool) *Source {
	c, first := b.c, b.c.Pos
	if !b.Dialect.Translated {
		c.Accept("only")
	}
	start := c.Pos
	if b.Dialect.Reserved[b.Word(start)] {
		panic(b.SyntaxError(start))
	}
	namespace, name := c.QualifiedName()
	b.names[start] = true
	source := &Source{Name: name, NameSpan: b.Span(start, c.Pos-1)}
	table, view := b.schema.lookup(namespace, name)
	if view != nil {
		panic(NotSupported(source.NameSpan, "changing rows through a view"))
	}
	if table == nil {
		err := Invalidf(CodeUnknownTable, source.NameSpan, "there is no table %q", source.NameSpan.Of(b.Text))
		err.Name, err.Qualifier = name, namespace
		panic(err)
	}
	source.Table, source.Columns, source.AliasSpan = table, table.Self.Columns, syntax.EndOf(source.NameSpan)
	bare := !needsAs && !c.Done() && b.isName(c.Pos) && !c.Sees("set", "returning")
	if aliased && (bare || c.Accept("as")) {
		b.names[c.Pos], source.AliasSpan = true, c.Here()
		source.Name = c.Identifier()
	}
	source.Span = b.Span(first, c.Pos-1)
	b.read, b.change.Source = append(b.read, source), source
	return source
}

func (b *changeBinder) isName(i int) bool {
	kind := b.Get(i).Kind
	return kind == syntax.Quoted || kind == syntax.Word && !b.Dialect.Reserved[b.Word(i)]
}

// tables binds a list of tables and joins into a block, and returns the scope that sees them.
func (b *changeBinder) tables(r syntax.Range, sc *scope) *scope {
	if stray := b.Find(r, "where", "group", "having", "order", "limit", "union", "intersect", "except"); stray < r.Hi {
		panic(b.SyntaxError(stray))
	}
	entries := b.Split(r)
	for i, entry := range b.piece("SELECT 1 FROM ", r).FromClause {
		from, names := b.from(entry, entries[i].Lo, sc)
		sc.block.From, sc = append(sc.block.From, from), sc.seeing(sc.with(names))
	}
	return sc
}

// newBlock starts the block of an UPDATE or a DELETE.
func (b *changeBinder) newBlock(kind ChangeKind) *scope {
	b.change.Kind = kind
	block := &Select{Span: b.change.Span, DistinctSpan: syntax.EndOf(b.change.VerbSpan)}
	block.Span.Start = b.change.VerbSpan.Start
	return &scope{parent: b.outer, block: block, clause: "FROM"}
}

// withOthers binds the table and those that a keyword lists after it, which cannot see it.
func (b *changeBinder) withOthers(sc *scope, listed bool) *scope {
	source := b.change.Source
	sc.block.From, sc.block.FromClause = []*From{{Source: source}}, source.Span
	b.change.OthersClause = b.Cover(syntax.Range{Lo: b.c.Pos, Hi: b.c.Pos})
	if listed {
		r := b.until("where", "returning", "order", "limit")
		sc = b.tables(syntax.Range{Lo: r.Lo + 1, Hi: r.Hi}, sc)
		b.change.OthersClause, sc.block.FromClause = b.Cover(r), b.Cover(r)
	}
	return sc.seeing(namespaceOf(source).with(sc.namespace))
}

// joined binds the tables of MySQL's statements, among which is the one that is changed.
func (b *changeBinder) joined(r syntax.Range, sc *scope) *scope {
	sc.block.FromClause, b.change.OthersClause = b.Cover(r), syntax.EndOf(b.Cover(r))
	return b.tables(r, sc)
}

// changes makes one of several joined sources the table that is changed.
func (b *changeBinder) changes(source *Source, span Span) {
	switch {
	case source == nil || source.Table == nil && !source.View:
		panic(Invalidf(CodeChange, span, "only a table can be changed, and %s is none", span.Of(b.Text)))
	case source.View:
		panic(NotSupported(span, "changing rows through a view"))
	case b.change.Source != nil && b.change.Source != source:
		panic(NotSupported(span, "changing two tables in one statement"))
	}
	b.change.Source = source
}

// refuseModifiers turns down the words after a verb that change how errors and locks are dealt with.
func (b *changeBinder) refuseModifiers() {
	if d := b.Dialect; d.JoinedChanges && b.c.Sees("ignore", "low_priority", "high_priority", "delayed") || d.ConflictVerbs && b.c.Sees("or") {
		panic(NotSupported(b.c.Here(), strings.ToUpper(b.verb+" "+b.Word(b.c.Pos))))
	}
}

func (b *changeBinder) update() *Query {
	b.refuseModifiers()
	sc := b.newBlock(Update)
	if b.Dialect.JoinedChanges {
		sc = b.joined(b.until("set"), sc)
	} else {
		b.table(true, b.Dialect.ConflictVerbs)
	}
	b.c.Expect("set")
	set := b.until("from", "where", "order", "limit", "returning")
	if !b.Dialect.JoinedChanges {
		sc = b.withOthers(sc, b.c.Sees("from"))
	}
	b.change.SetClause = b.Span(set.Lo-1, set.Hi-1)
	b.assignments(set, sc.in("SET"))
	return b.chosenRows(sc, syntax.EndOf(b.change.SetClause))
}

func (b *changeBinder) delete() *Query {
	b.refuseModifiers()
	c, sc := b.c, b.newBlock(Delete)
	listsFirst := !c.Sees("from")
	if b.Dialect.JoinedChanges && (listsFirst || b.Find(c.Rest(), "using") < b.Find(c.Rest(), "join", "where")) {
		return b.deleteJoined(sc, listsFirst)
	}
	c.Expect("from")
	b.table(b.Dialect.DeleteAlias, b.Dialect.ConflictVerbs)
	return b.chosenRows(b.withOthers(sc, b.Dialect.DeleteUsing && c.Sees("using")), syntax.EndOf(b.change.VerbSpan))
}

// deleteJoined reads DELETE a FROM a JOIN b, or DELETE FROM a USING a JOIN b.
func (b *changeBinder) deleteJoined(sc *scope, listsFirst bool) *Query {
	c := b.c
	c.Accept("from")
	first := c.Pos
	if !b.isName(first) {
		panic(b.SyntaxError(first))
	}
	b.names[first] = true
	name, span := c.Identifier(), b.Span(first, first)
	if c.Accept(".", "*"); c.Sees(",") {
		panic(NotSupported(c.Here(), "changing two tables in one statement"))
	}
	if listsFirst {
		c.Expect("from")
	} else {
		c.Expect("using")
	}
	sc = b.joined(b.until("where", "order", "limit", "returning"), sc)
	if c.Sees("order", "limit", "returning") || b.Find(c.Rest(), "order", "limit") < c.End {
		panic(b.SyntaxError(b.Find(c.Rest(), "order", "limit", "returning")))
	}
	table := sc.table(name)
	if table == nil {
		panic(Invalidf(CodeChange, span, "DELETE names %s, which is none of the tables that follow", span.Of(b.Text)))
	}
	b.changes(table.source, span)
	return b.chosenRows(sc, syntax.EndOf(b.change.VerbSpan))
}

func (b *changeBinder) truncate() *Query {
	if !b.Dialect.Truncates {
		panic(b.SyntaxError(b.c.Pos - 1))
	}
	sc := b.newBlock(Delete)
	b.c.Accept("table")
	source := b.table(false, false)
	if !b.Dialect.Translated && !b.c.Done() {
		panic(NotSupported(b.Cover(b.c.Rest()), "TRUNCATE with more than the name of one table"))
	}
	b.expectEnd(b.c)
	for _, ref := range b.schema.ReferencesTo(source.Table) {
		if ref.Child != source.Table {
			panic(Invalidf(CodeChange, b.change.VerbSpan, "TRUNCATE cannot empty %s, since a foreign key of %s refers to it", source.Table.SQLName, ref.Child.SQLName))
		}
		b.postpone(NotSupported(b.change.VerbSpan, "TRUNCATE of a table that refers to itself"))
	}
	return b.chosenRows(b.withOthers(sc, false), syntax.EndOf(b.change.VerbSpan))
}

// chosenRows reads WHERE, ORDER BY and LIMIT, and ends the block. The columns that keep their values stand at the place.
func (b *changeBinder) chosenRows(sc *scope, place Span) *Query {
	c, s := b.c, sc.block
	q := &Query{Span: b.change.Span, Outer: b.change.Span, WithClause: syntax.StartOf(b.change.Span), Select: s}
	for i, column := range namespaceOf(b.change.Source).columns {
		item := &Item{Expr: b.reference(column, place), Name: column.name, Span: place}
		if a := b.change.Assignment(i); a != nil {
			item.Expr, item.Span = a.Value, a.Span
		}
		s.Items, q.Columns = append(s.Items, item), append(q.Columns, Field{item.Name, item.Expr.Type})
	}
	where := syntax.Range{Lo: c.Pos, Hi: c.Pos}
	if c.Sees("where") {
		if where = b.until("order", "limit", "returning"); b.Word(where.Lo+1) == "current" && b.Word(where.Lo+2) == "of" {
			panic(NotSupported(b.Cover(where), "a cursor"))
		}
		s.Where = b.condition(b.exprIn(syntax.Range{Lo: where.Lo + 1, Hi: where.Hi}, sc.in("WHERE")), "WHERE")
	}
	s.WhereClause = b.Cover(where)
	end := syntax.EndOf(s.WhereClause)
	s.GroupClause, s.HavingClause, q.OrderClause, q.LimitClause, s.Span.End = end, end, end, end, end.End
	if c.Sees("order", "limit") {
		b.firstRows(q, sc)
	}
	b.checkFullJoins(s)
	return q
}

// firstRows reads ORDER BY and LIMIT.
func (b *changeBinder) firstRows(q *Query, sc *scope) {
	c := b.c
	switch {
	case !b.Dialect.JoinedChanges:
		panic(b.SyntaxError(c.Pos))
	case len(q.Select.Sources()) > 1 && b.Dialect.NewRowAlias:
		panic(Invalidf(CodeChange, c.Here(), "a change of joined tables cannot have ORDER BY or LIMIT"))
	case len(q.Select.Sources()) > 1:
		panic(NotSupported(c.Here(), "ORDER BY or LIMIT in a change of joined tables"))
	}
	if c.Sees("order") {
		order := b.until("limit", "returning")
		q.OrderBy = b.sortKeys(b.piece("SELECT 1 ", order).SortClause, sc.in("the ORDER BY of a change"))
		q.OrderClause, q.LimitClause = b.Cover(order), syntax.EndOf(b.Cover(order))
	}
	if c.Sees("limit") {
		limit := b.until("returning")
		if limit.Hi > limit.Lo+2 {
			panic(b.SyntaxError(limit.Lo + 2))
		}
		q.LimitClause = b.Cover(limit)
		q.Limit = b.rowCount(b.piece("SELECT 1 ", limit).LimitCount, q, b.outer.in("LIMIT"))
	}
}

// returning checks a RETURNING clause. Only the tables count, so it is kept nowhere.
func (b *changeBinder) returning() {
	if !slices.Contains(b.Dialect.ReturningAfter, b.verb) || !b.c.Accept("returning") {
		return
	}
	r, block := b.c.Rest(), &Select{From: []*From{{Source: b.change.Source}}}
	b.c.Pos = r.Hi
	sc := &scope{parent: b.outer, block: block, namespace: namespaceOf(b.change.Source)}
	if stray := b.Find(r, "from", "where", "order", "limit"); stray < r.Hi && b.startsClause(stray) {
		panic(b.SyntaxError(stray))
	}
	node := b.piece("SELECT ", r)
	if err := Attempt(func() { b.items(node, r, sc) }); err != nil && b.change.OthersClause.Empty() {
		panic(err)
	} else if err != nil {
		panic(NotSupported(b.Cover(r), "RETURNING the columns of other tables"))
	}
	for _, item := range block.Items {
		if call := item.Expr.Find(func(e *Expr) bool { return e.Op == OpAggregate || e.Op == OpWindow }); call != nil {
			panic(misplaced(call, call.Span, sc.in("RETURNING")))
		}
		if item.Expr.HasSubquery() || item.Expr.Find(canFailOnValues) != nil {
			b.postpone(NotSupported(item.Span, "RETURNING a value that can fail"))
		}
	}
}
