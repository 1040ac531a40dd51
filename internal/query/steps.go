package query

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// An answer in steps is a script: statements that only set the scene, views, and last a query, which may be the
// body of a view too. The views are read as WITH entries, where they stand in the text.

// steps is what surrounds the last statement of an answer.
type steps struct {
	last    syntax.Range // that statement and whatever follows it; of a last view, only its query
	script  Span
	views   []*viewStep
	result  *viewStep // the view whose query is the last, if any
	dropped wordset.Set
	table   *resultTable
}

// viewStep is one CREATE VIEW.
type viewStep struct {
	name      string
	nameAt    int
	columns   []*pg.Node
	whole     syntax.Range
	body      syntax.Range
	replaces  bool // it may take the name of a view that exists
	recursive bool
}

// readSteps passes over all that comes before the last statement, as far as it is of a kind that an answer may hold.
func (s *parsed) readSteps(schema *Schema) steps {
	st := steps{dropped: wordset.Set{}}
	statements := s.statements()
	if statements == nil {
		return st
	}
	st.script = s.Span(statements[0].Lo, statements[len(statements)-1].Hi-1)
	for n := len(statements); n > 1 && s.droppedViews(statements[n-1]) != nil; n-- { // tidying up
		statements = statements[:n-1]
	}
	for len(statements) > 1 && st.take(s, statements[0], schema) {
		statements = statements[1:]
	}
	st.last = syntax.Range{Lo: statements[0].Lo, Hi: statements[len(statements)-1].Hi}
	if len(statements) == 1 {
		if st.result = s.viewStep(st.last); st.result != nil {
			st.last = st.result.body
		} else if st.table != nil {
			st.last = st.table.filledBy(s, st.last)
		}
	}
	return st
}

// statements cuts the text at its semicolons.
func (s *parsed) statements() []syntax.Range {
	var all []syntax.Range
	for r := s.All(); r.Lo < r.Hi; r.Lo++ {
		if end := s.Find(r, ";"); end > r.Lo {
			all, r.Lo = append(all, syntax.Range{Lo: r.Lo, Hi: end}), end
		}
	}
	return all
}

func (s *parsed) cursor(r syntax.Range) *syntax.Cursor {
	return &syntax.Cursor{Lexemes: s.Lexemes, Pos: r.Lo, End: r.Hi}
}

// take notes a statement that is not the last, and reports whether it may stand there.
func (st *steps) take(s *parsed, r syntax.Range, schema *Schema) bool {
	if view := s.viewStep(r); view != nil {
		st.views = append(st.views, view)
		return true
	}
	if names := s.droppedViews(r); names != nil {
		for _, name := range names {
			if slices.ContainsFunc(st.views, func(v *viewStep) bool { return v.name == name }) {
				panic(NotSupported(s.Cover(r), "dropping a view that the answer has made"))
			}
			st.dropped[name] = true
		}
		return true
	}
	c := s.cursor(r)
	switch {
	case c.Accept("use"):
		return r.Hi == r.Lo+2
	case c.Accept("set"):
		c.AcceptAny("session", "local")
		return c.AcceptAny("search_path", "schema", "sql_safe_updates") && s.Find(r, "select", "create", "drop") == r.Hi
	}
	return st.takeTable(c, schema)
}

// droppedViews lists the names in a DROP VIEW, and is nil for any other statement.
func (s *parsed) droppedViews(r syntax.Range) []string {
	c := s.cursor(r)
	if !c.Accept("drop", "view") && !c.Accept("drop", "materialized", "view") {
		return nil
	}
	return droppedNames(c)
}

func droppedNames(c *syntax.Cursor) (names []string) {
	c.Accept("if", "exists")
	for more := true; more; more = c.Accept(",") {
		_, name := c.QualifiedName()
		names = append(names, name)
	}
	if c.AcceptAny("cascade", "restrict"); !c.Done() {
		panic(c.SyntaxError(c.Pos))
	}
	return names
}

// viewStep reads the head of a CREATE VIEW, and gives nil for any other statement.
func (s *parsed) viewStep(r syntax.Range) *viewStep {
	c := s.cursor(r)
	if !c.Accept("create") {
		return nil
	}
	v := &viewStep{whole: r, replaces: c.Accept("or", "replace")}
	v.replaces = c.AcceptAny("temp", "temporary") || v.replaces
	v.recursive = c.Accept("recursive")
	if c.Accept("materialized"); !c.Accept("view") {
		return nil
	}
	c.Accept("if", "not", "exists")
	if s.Dialect.Reserved[s.Word(c.Pos)] {
		panic(s.SyntaxError(c.Pos))
	}
	_, v.name = c.QualifiedName()
	if v.nameAt = c.Pos - 1; c.Sees("(") && !s.opensQuery(c.Pos) {
		for names, more := c.Over(c.Group()), true; more || !names.Done(); more = names.Accept(",") {
			if !more {
				panic(s.SyntaxError(names.Pos))
			}
			v.columns = append(v.columns, pg.MakeStrNode(names.Identifier()))
		}
	}
	if c.Expect("as"); c.Done() {
		panic(s.SyntaxError(c.Pos))
	}
	v.body = c.Rest()
	return v
}

// bindViews binds the views before the last statement, and returns the scope in which that sees them.
func (b *binder) bindViews(st steps) *scope {
	var entries []*withEntry
	for _, v := range st.views {
		if b.Word(v.nameAt-1) == "." {
			panic(NotSupported(b.Span(v.nameAt-2, v.nameAt), "a step whose name is qualified"))
		}
		b.checkViewName(v, st, entries)
		for i := st.last.Lo; i < st.last.Lo+2 && b.Is(st.last.Lo, "insert", "update", "delete"); i++ {
			if b.Is(i, "update", "into", "from") && b.Name(i+1) == v.name {
				panic(NotSupported(b.Span(i+1, i+1), "changing data through a view"))
			}
		}
		text := &parsed{Lexemes: b.Lexemes}
		node := &pg.Node{Node: &pg.Node_SelectStmt{SelectStmt: text.parseQuery("", v.body)}}
		entry := &withEntry{
			cte:  &CTE{Name: v.name, Span: b.Cover(v.whole), View: true},
			node: &pg.CommonTableExpr{Ctequery: node, Aliascolnames: v.columns},
			text: text, body: v.body, scope: &scope{ctes: slices.Clip(entries)},
		}
		if entries = append(entries, entry); v.recursive {
			entry.scope.ctes = slices.Clip(entries)
		}
		entry.spare = b.entryQuery(entry)
		b.viewColumns(v, entry.spare)
	}
	if st.result != nil {
		if st.result.recursive {
			panic(NotSupported(b.Span(st.result.nameAt-2, st.result.nameAt), "a recursive view as the last step"))
		}
		b.checkViewName(st.result, st, entries)
	}
	return &scope{ctes: entries}
}

func (b *binder) checkViewName(v *viewStep, st steps, earlier []*withEntry) {
	b.names[v.nameAt] = true
	span := b.Span(v.nameAt, v.nameAt)
	table, stored := b.schema.lookup("", v.name)
	again := (&scope{ctes: earlier}).entry(v.name) != nil
	switch {
	case v.replaces && (again || table != nil):
		panic(NotSupported(span, "a view that takes the place of a table or of an earlier step"))
	case again || table != nil || stored != nil && !v.replaces && !st.dropped[v.name]:
		panic(Invalidf(CodeViewName, span, "there is already a table or view called %q, so this view needs another name", v.name).named(v.name))
	}
}

// viewColumns names the columns of a view, which must all differ.
func (b *binder) viewColumns(v *viewStep, q *Query) []Field {
	span := b.Span(v.nameAt, v.body.Lo-2)
	columns := b.renamed(q.Columns, v.columns, span)
	for i, column := range columns {
		if slices.ContainsFunc(columns[:i], func(other Field) bool { return other.Name == column.Name }) {
			if first := q.SetChain().Branches[0].Select; first != nil && i >= len(v.columns) {
				span = first.Items[i].Span
			}
			panic(Invalidf(CodeViewName, span, "the view %q has two columns called %q: give each a name of its own with AS", v.name, column.Name).named(column.Name))
		}
	}
	return columns
}

// finishSteps gives the last query the names of the view or the table that takes its rows.
func (b *binder) finishSteps(st steps, root *Query) {
	if st.result != nil {
		root.Columns = b.viewColumns(st.result, root)
	} else if st.table != nil && st.table.filled {
		root.Columns = st.table.columnsFor(b, root)
	}
}
