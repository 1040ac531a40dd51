package query

import (
	"slices"

	"qrhint/internal/query/syntax"
)

// conflict reads ON CONFLICT or ON DUPLICATE KEY UPDATE, if there is one.
func (b *changeBinder) conflict() {
	c, conflict, first := b.c, &b.change.Conflict, b.c.Pos
	conflict.Keys = b.change.Table().Keys
	switch verbal := conflict.Action; {
	case !c.Sees("on"):
	case verbal == Replace && b.Dialect.OnDuplicateKey:
		panic(b.SyntaxError(first))
	case verbal != Refuse:
		panic(NotSupported(c.Here(), "dealing with conflicts in two ways at once"))
	case b.Dialect.OnDuplicateKey:
		c.Expect("on", "duplicate", "key", "update")
		b.merge(b.until("returning"))
	default:
		b.onConflict()
	}
	conflict.Span = b.Cover(syntax.Range{Lo: first, Hi: c.Pos})
	if conflict.Action != Refuse && b.change.Table().UniqueIndexes != nil {
		b.postpone(NotSupported(b.change.Source.NameSpan, "dealing with conflicts in a table with a partial or computed unique index"))
	}
}

func (b *changeBinder) onConflict() {
	c, conflict := b.c, &b.change.Conflict
	if c.Expect("on", "conflict"); c.Sees("on") {
		panic(NotSupported(b.Span(c.Pos, c.Pos+1), "ON CONFLICT with the name of a constraint"))
	}
	keyed := c.Sees("(")
	if keyed {
		b.conflictKey()
	}
	if c.Expect("do"); c.Accept("nothing") {
		conflict.Action = Skip
	} else {
		if c.Expect("update", "set"); !keyed && b.Dialect.HitsOnce {
			panic(Invalidf(CodeChange, b.Span(c.Pos-4, c.Pos-2), "DO UPDATE needs the columns of a key, as in ON CONFLICT (id)"))
		}
		sc := b.merge(b.until("where", "on", "returning"))
		if c.Accept("where") {
			conflict.Where = b.condition(b.exprIn(b.until("on", "returning"), sc.in("WHERE")), "WHERE")
		}
	}
	if c.Sees("on") {
		panic(NotSupported(c.Here(), "dealing with conflicts in two ways at once"))
	}
}

// conflictKey reads the columns after ON CONFLICT.
func (b *changeBinder) conflictKey() {
	first, table := b.c.Pos, b.change.Table()
	var columns []int
	for _, name := range b.Split(b.c.Group()) {
		if name.Hi > name.Lo+1 && (b.Dialect.Translated || b.Word(name.Lo+1) != ".") {
			panic(NotSupported(b.Cover(name), "ON CONFLICT with more than the names of columns"))
		}
		columns = append(columns, b.ownColumn(name))
	}
	span := b.Span(first, b.c.Pos-1)
	slices.Sort(columns)
	i := slices.IndexFunc(table.Keys, func(key []int) bool { return slices.Equal(slices.Sorted(slices.Values(key)), slices.Compact(columns)) })
	switch {
	case b.c.Sees("where") || i < 0 && table.UniqueIndexes != nil:
		panic(NotSupported(span, "ON CONFLICT with a partial or computed unique index"))
	case i < 0:
		panic(Invalidf(CodeChange, span, "ON CONFLICT needs the columns of a key of %s, and %s is none", table.SQLName, span.Of(b.Text)))
	}
	b.change.Conflict.Keys = table.Keys[i : i+1]
}

// merge binds the assignments to a row that is in the way, and returns their scope.
func (b *changeBinder) merge(set syntax.Range) *scope {
	change, conflict := b.change, &b.change.Conflict
	named := conflict.Proposed != nil || !b.Dialect.OnDuplicateKey
	if conflict.Proposed == nil {
		conflict.Proposed = &Source{Name: "excluded"}
	}
	conflict.Action, conflict.Proposed.Table, conflict.Proposed.Columns = Merge, change.Table(), change.Source.Columns
	names, proposed := namespaceOf(change.Source), namespaceOf(conflict.Proposed)
	if !b.Dialect.HitsOnce && !b.Dialect.OnDuplicateKey {
		proposed.columns = nil
	}
	if named {
		names = names.with(proposed)
	}
	sc := &scope{parent: b.outer, block: &Select{From: []*From{{Source: change.Source}}}, clause: "SET", namespace: names}
	change.SetClause = b.Span(set.Lo-1, set.Hi-1)
	others := change.Added.AllSources()[1:]
	err := Attempt(func() { b.assignments(set, sc) })
	if err != nil && b.Dialect.OnDuplicateKey && len(others) > 0 && (err.Code == CodeUnknownColumn || err.Code == CodeUnknownQualifier) {
		panic(NotSupported(err.Span, "reading the tables of the SELECT after ON DUPLICATE KEY"))
	} else if err != nil {
		panic(err)
	}
	for _, a := range change.Set {
		a.Value.WalkDeep(func(e *Expr) {
			switch {
			case e.Op != OpColumn || e.Source != change.Source || !b.Dialect.OnDuplicateKey:
			case b.isProposed(e):
				e.Source, e.Span = conflict.Proposed, b.Span(b.First(e.Span)-1, b.After(e.Span))
			case !e.Implicit && e.Qualifier.Empty() && slices.ContainsFunc(others, func(s *Source) bool { return s.ColumnNamed(e.Source.Columns[e.Column].Name) >= 0 }):
				b.sharedName(e)
			case e.Implicit && slices.ContainsFunc(change.Set, func(other *Assignment) bool { return other.Column == e.Column }):
				b.postpone(NotSupported(e.Span, "reading a column that the same ON DUPLICATE KEY assigns"))
			}
		})
	}
	return sc
}

// sharedName refuses a bare column after ON DUPLICATE KEY that a table of the SELECT has too. The server sees those
// tables only if that is one block without groups.
func (b *changeBinder) sharedName(e *Expr) {
	name, block := e.Source.Columns[e.Column].Name, b.change.Added.Select.From[0].Source.Query.Select
	if block == nil || block.Grouped {
		return
	}
	for _, source := range block.Sources() {
		if source.ColumnNamed(name) >= 0 {
			err := Invalidf(CodeAmbiguousColumn, e.Span, "more than one column is called %q", name).named(name)
			err.Candidates = []*Source{e.Source, source}
			panic(err)
		}
	}
}

// joinValuesCalls makes one lexeme of each "VALUES (" after ON DUPLICATE KEY, so that the parser sees only a column
// in parentheses, and the spans around it hold the word.
func (s *parsed) joinValuesCalls() {
	from := s.cursor(s.All()).LocateWords("on", "duplicate", "key")
	if from < 0 {
		return
	}
	list := slices.Clone(s.List[:from])
	for i := from; i < len(s.List); i++ {
		x := s.List[i]
		if x.Word == "values" && s.Word(i+1) == "(" && s.Word(i+3) == ")" {
			x = s.List[i+1]
			x.Span.Start = s.List[i].Span.Start
			i++
		}
		list = append(list, x)
	}
	s.Lexemes = syntax.New(s.Text, s.Dialect, list)
}

// isProposed reports whether a column is written VALUES(column).
func (b *changeBinder) isProposed(e *Expr) bool {
	before := b.Get(b.First(e.Span) - 1)
	return before.Word == "(" && before.Span.Len() > 1
}
