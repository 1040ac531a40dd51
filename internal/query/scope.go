package query

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// scope is what a place in a query can refer to. A scope is copied, never changed, to step into a clause.
type scope struct {
	parent *scope
	ctes   []*withEntry
	block  *Select // nil at the level of WITH or of a set operation
	clause string
	namespace

	windows     []*pg.WindowDef
	outputs     []*pg.Node // the expression of each Item; nil for one that comes from a star
	inAggregate bool
}

// namespace is the names that part of a FROM clause brings in.
type namespace struct {
	tables  []*relation // for qualified references
	columns []*binding  // for bare references and the star
}

type relation struct {
	name    string
	span    Span
	source  *Source // nil for a join with an alias
	columns []*binding
}

// binding is a column of a source, or the pair of columns that a full join merges.
type binding struct {
	name   string
	source *Source
	index  int
	merged []*binding
}

func (sc *scope) in(clause string) *scope {
	inner := *sc
	inner.clause = clause
	return &inner
}

func (sc *scope) seeing(names namespace) *scope {
	inner := *sc
	inner.namespace = names
	return &inner
}

func (n namespace) sources() []*Source {
	var all []*Source
	for _, table := range n.tables {
		if table.source != nil {
			all = append(all, table.source)
		}
	}
	return all
}

func (n namespace) with(other namespace) namespace {
	for _, table := range other.tables {
		if table.name != "" && n.table(table.name) != nil {
			panic(Invalidf(CodeDuplicateName, table.span, "the name %q stands for two tables in FROM", table.name).named(table.name))
		}
	}
	return namespace{slices.Concat(n.tables, other.tables), slices.Concat(n.columns, other.columns)}
}

func (n namespace) table(name string) *relation {
	for _, table := range n.tables {
		if table.name == name {
			return table
		}
	}
	return nil
}

func namespaceOf(source *Source) namespace {
	table := &relation{name: source.Name, span: source.AliasSpan, source: source}
	if source.Unnamed() {
		table.name = ""
	}
	if table.span.Empty() {
		table.span = source.NameSpan
	}
	for i, field := range source.Columns {
		table.columns = append(table.columns, &binding{name: field.Name, source: source, index: i})
	}
	return namespace{[]*relation{table}, table.columns}
}

// visible leaves out the columns that only their own names reach.
func visible(columns []*binding) []*binding {
	return slices.DeleteFunc(slices.Clone(columns), func(c *binding) bool {
		return c.source != nil && c.source.Table != nil && c.source.Table.Columns[c.index].Invisible
	})
}

func matching(columns []*binding, name string) []*binding {
	var found []*binding
	for _, column := range columns {
		if column.name == name {
			found = append(found, column)
		}
	}
	return found
}

// reference makes an Implicit use of a column.
func (b *binder) reference(column *binding, span Span) *Expr {
	b.grow(1)
	if column.merged != nil {
		e := implied(placeholder(span), OpCoalesce, Type{}, b.reference(column.merged[0], span), b.reference(column.merged[1], span))
		e.Type = b.unify("USING", span, e.Args, asResult)
		return e
	}
	e := implied(placeholder(span), OpColumn, column.source.Columns[column.index].Type)
	e.Source, e.Column, e.Qualifier = column.source, column.index, syntax.StartOf(span)
	return e
}

// inScope adds to an error what its place can and cannot refer to.
func (b *binder) inScope(err *Error, sc *scope) *Error {
	err.Select, err.Clause = sc.block, sc.clause
	for level := sc; level != nil; level = level.parent {
		err.Scope = append(err.Scope, level.sources()...)
		for _, entry := range level.ctes {
			err.CTEs = append(err.CTEs, entry.cte.Name)
		}
	}
	for _, source := range b.read {
		if !slices.Contains(err.Scope, source) {
			err.OutOfReach = append(err.OutOfReach, source)
		}
	}
	return err
}

// columnName is a reference as written.
type columnName struct {
	qualifier, name string // name is empty for a star
	span            Span
	qualifierSpan   Span
}

func (b *binder) columnName(ref *pg.ColumnRef) columnName {
	first, parts := b.at(ref.Location), nameList(ref.Fields)
	last := first + 2*(len(parts)-1)
	c := columnName{name: parts[len(parts)-1], span: b.Span(first, last)}
	b.names[first] = true
	if len(parts) > 1 {
		c.qualifier, c.qualifierSpan = parts[len(parts)-2], b.Span(first, last-2)
	}
	if len(parts) > 2 && !b.schema.hasNamespace(parts[len(parts)-3]) {
		c.qualifier = parts[len(parts)-3] + "." + c.qualifier
	}
	return c
}

func (b *binder) qualified(c columnName, sc *scope) *relation {
	for level := sc; level != nil; level = level.parent {
		if table := level.table(c.qualifier); table != nil {
			return table
		}
	}
	err := b.inScope(Invalidf(CodeUnknownQualifier, c.qualifierSpan, "no table is called %q here", c.qualifier), sc)
	err.Name, err.Qualifier, err.Whole = c.qualifier, c.qualifier, c.span
	for _, source := range err.Scope {
		if source.Table != nil && source.Table.Name == c.qualifier || source.CTE != nil && source.CTE.Name == c.qualifier {
			err.Candidates = append(err.Candidates, source)
		}
	}
	panic(err)
}

func (b *binder) column(ref *pg.ColumnRef, sc *scope) *Expr {
	c := b.columnName(ref)
	if table := b.namedTable(c, sc); table != nil {
		return b.wholeRow(table, c.span)
	}
	if c.qualifier != "" {
		return b.chosen(matching(b.qualified(c, sc).columns, c.name), c, sc)
	}
	for level := sc; level != nil; level = level.parent {
		found := matching(level.columns, c.name)
		if b.Dialect.AliasesInClauses {
			if e := b.outputReference(c, level, len(found), level != sc); e != nil {
				return e
			}
			// HAVING does not see the other columns of its own block, so the name means one further out.
			if level.clause == "HAVING" && !level.inAggregate && level.parent.has(c.name) {
				continue
			}
		}
		if found != nil {
			return b.chosen(found, c, sc)
		}
	}
	return b.chosen(nil, c, sc)
}

// namedTable is the table whose whole row a reference means, or nil.
func (b *binder) namedTable(c columnName, sc *scope) *relation {
	switch {
	case c.name == "" && !b.Dialect.RowValues:
		panic(b.SyntaxError(b.After(c.span) - 1))
	case c.name == "":
		return b.qualified(c, sc)
	}
	for level := sc; level != nil && b.Dialect.RowValues && c.qualifier == ""; level = level.parent {
		if table := level.table(c.name); table != nil && !sc.has(c.name) {
			return table
		}
	}
	return nil
}

// has reports whether the scope, or one around it, has a column of that name.
func (sc *scope) has(name string) bool {
	return sc != nil && (matching(sc.columns, name) != nil || sc.parent.has(name))
}

// chosen binds a reference to the one column that it matches.
func (b *binder) chosen(found []*binding, c columnName, sc *scope) *Expr {
	if len(found) == 1 {
		e := b.reference(found[0], c.span)
		e.Implicit, e.Qualifier = false, c.qualifierSpan
		return b.place(e, c.span)
	}
	if found == nil && b.Dialect.SystemColumns[c.name] {
		panic(NotSupported(c.span, "the system column "+c.name))
	}
	err := Invalidf(CodeUnknownColumn, c.span, "there is no column %q here", c.span.Of(b.Text))
	if len(found) > 1 {
		err = Invalidf(CodeAmbiguousColumn, c.span, "more than one column is called %q", c.name)
	}
	for _, column := range found {
		for column.merged != nil {
			column = column.merged[0]
		}
		err.Candidates = append(err.Candidates, column.source)
	}
	err.Name, err.Qualifier = c.name, c.qualifier
	panic(b.inScope(err, sc))
}

// outputReference binds a name to an output column, as MySQL allows within GROUP BY, HAVING, ORDER BY and
// OVER, and in a subquery of a later column. The result is an Implicit copy of that column's expression, or
// nil if the name means no output.
func (b *binder) outputReference(c columnName, sc *scope, inFrom int, nested bool) *Expr {
	switch sc.clause {
	case "HAVING":
		if !sc.inAggregate {
			for _, key := range sc.block.GroupBy {
				if e := key.Expr; e.Op == OpColumn && e.Source.Columns[e.Column].Name == c.name {
					return b.chosen([]*binding{{source: e.Source, index: e.Column}}, c, sc)
				}
			}
			inFrom = 0
		}
	case "GROUP BY", "ORDER BY", "OVER":
	default:
		if sc.clause != "SELECT" || !nested {
			return nil
		}
	}
	if inFrom == 1 || inFrom > 1 && sc.clause != "OVER" {
		return nil
	}
	i := b.outputNamed(c.name, c.span, sc)
	if i < 0 {
		return nil
	}
	if e := sc.block.Items[i].Expr; e.Op == OpColumn {
		return b.chosen([]*binding{{source: e.Source, index: e.Column}}, c, sc)
	}
	copied := b.settle(b.expr(sc.outputs[i], sc.in("SELECT")))
	b.checkOutputUse(copied, c.span, sc)
	e := imply(copied, c.span)
	e.Outer = b.enclose(c.span)
	return e
}

// outputNamed finds the output column with the name, or -1.
func (b *binder) outputNamed(name string, span Span, sc *scope) int {
	found := -1
	for i, item := range sc.block.Items {
		switch {
		case item.Name != name:
		case found < 0:
			found = i
		case !b.same(item.Expr, sc.block.Items[found].Expr):
			err := Invalidf(CodeAmbiguousColumn, span, "more than one output column is called %q", name).named(name)
			for _, e := range []*Expr{sc.block.Items[found].Expr, item.Expr} {
				if e.Op == OpColumn && e.Source.Columns[e.Column].Name == name {
					err.Candidates = append(err.Candidates, e.Source)
				}
			}
			panic(b.inScope(err, sc))
		}
	}
	return found
}
