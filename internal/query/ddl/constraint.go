package ddl

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

type constraintKind uint8

// The kinds, in the order in which they are bound: the primary key comes first in Table.Keys, and a foreign
// key needs its parent's keys.
const (
	primaryKey constraintKind = iota
	uniqueKey
	foreignKey
	checkConstraint
)

// constraint is a constraint as it was read.
type constraint struct {
	kind               constraintKind
	name               string
	span               query.Span
	table              *query.Table
	columns            []string
	parent             objectName
	parentColumns      []string
	parts              []*syntax.Lexemes // of a key: its columns and expressions
	condition          *syntax.Lexemes   // of a CHECK, or the WHERE of an index
	nullsClash         bool              // NULLS NOT DISTINCT
	matchFull          bool
	onDelete, onUpdate query.Action
	obstacle           string // see query.Table
}

var constraintWords = []string{"primary", "unique", "foreign", "check"}

// readConstraintName reads what follows CONSTRAINT. MySQL lets the name be left out.
func readConstraintName(c *syntax.Cursor) string {
	if c.Sees(constraintWords...) {
		return ""
	}
	return c.Identifier()
}

// tableConstraint reads a constraint or an index, if one comes next.
func (r *schemaReader) tableConstraint(c *syntax.Cursor, table *query.Table) bool {
	k := &constraint{table: table, span: c.Here()}
	named := c.Accept("constraint")
	if named {
		k.name = readConstraintName(c)
	}
	switch {
	case c.Accept("primary", "key"):
		r.key(c, k)
	case c.Accept("unique"):
		c.AcceptAny("key", "index")
		if k.kind = uniqueKey; !c.Sees("(", "nulls", "using") {
			k.name = c.Identifier()
		}
		r.key(c, k)
	case c.Accept("foreign", "key"):
		if !c.Sees("(") {
			c.Identifier()
		}
		k.columns = readColumnList(c)
		c.Expect("references")
		r.references(c, k)
	case c.Accept("check"):
		r.check(c, k)
	case c.Accept("exclude", "using"), c.Accept("exclude", "("):
		r.warn(k.span, "the exclusion constraint on %s is ignored", table.SQLName)
		table.Obstacle = "an exclusion constraint"
		return true
	case c.Accept("not", "null"):
		column := &table.Columns[existingColumn(table, c.Identifier(), k.span)]
		c.Accept("no", "inherit")
		if c.Accept("not", "valid") { // older rows may break it
			r.warn(k.span, "NOT NULL of %s.%s is NOT VALID, and so is ignored", table.SQLName, column.SQLName)
		} else {
			column.NotNull = true
		}
	case c.Dialect.InlineIndexes && c.Sees("key", "index", "fulltext", "spatial"):
		return true
	case named:
		panic(c.SyntaxError(c.Pos))
	default:
		return false
	}
	if r.sqlite && (c.Sees("constraint") || c.Sees(constraintWords...)) { // SQLite needs no comma
		return r.tableConstraint(c, table)
	}
	expectEnd(c)
	return true
}

func readColumnList(c *syntax.Cursor) []string {
	open := c.Pos
	var names []string
	for _, part := range c.Split(c.Group()) {
		inner := c.Over(part)
		names = append(names, inner.Identifier())
		expectEnd(inner)
	}
	if names == nil || len(names) > maxColumns {
		panic(query.Invalidf(query.CodeSyntax, c.Span(open, open), "a list of 1 to %d columns is needed here", maxColumns))
	}
	return names
}

func (r *schemaReader) references(c *syntax.Cursor, k *constraint) {
	if k.kind, k.parent = foreignKey, readObjectName(c); c.Sees("(") {
		k.parentColumns = readColumnList(c)
	}
	r.add(c, k)
}

func (r *schemaReader) check(c *syntax.Cursor, k *constraint) {
	k.kind, k.condition = checkConstraint, parenthesised(c)
	r.add(c, k)
}

// add reads the options that end a constraint, and records it.
func (r *schemaReader) add(c *syntax.Cursor, k *constraint) {
	if len(r.constraints) == maxConstraints {
		panic(query.TooLargef(k.span, "the schema has more than %d constraints", maxConstraints))
	}
	for {
		switch {
		case c.Accept("not", "enforced"):
			r.warn(k.span, "a constraint on %s is NOT ENFORCED, and so is ignored", k.table.SQLName)
			return
		case c.Accept("match", "full"):
			k.matchFull = true
		case k.kind == foreignKey && c.Accept("on", "delete"):
			k.onDelete = readAction(c, k)
		case k.kind == foreignKey && c.Accept("on", "update"):
			k.onUpdate = readAction(c, k)
		case c.Accept("on", "conflict"):
			k.table.Obstacle = "a rule of its own for conflicts"
			c.Pos++
		case c.AcceptAny("include", "with"):
			c.Group()
		case c.Accept("using", "index", "tablespace"), c.AcceptAny("initially", "match", "using", "comment"):
			c.Pos++
		case c.AcceptAny("deferrable", "enforced", "visible", "invisible"), c.Accept("not", "deferrable"), c.Accept("not", "valid"), c.Accept("no", "inherit"), readNullsOption(c, k):
		default:
			r.constraints = append(r.constraints, k)
			return
		}
	}
}

// dropConstraints reports whether any matched.
func (r *schemaReader) dropConstraints(match func(*constraint) bool) bool {
	before := len(r.constraints)
	r.spend(before/100, query.Span{}) // or many drops would take quadratic time
	r.constraints = slices.DeleteFunc(r.constraints, match)
	return len(r.constraints) < before
}

func (r *schemaReader) bindConstraints() {
	slices.SortStableFunc(r.constraints, func(a, b *constraint) int { return int(a.kind) - int(b.kind) })
	for _, k := range r.constraints {
		switch k.kind {
		case primaryKey, uniqueKey:
			r.bindUnique(k)
		case foreignKey:
			r.bindReference(k)
		case checkConstraint:
			r.bindCheck(k.table, k.condition, nil)
		}
	}
}

func columnIndexes(t *query.Table, names []string, span query.Span) []int {
	var all []int
	for _, name := range names {
		i := existingColumn(t, name, span)
		if slices.Contains(all, i) {
			panic(query.Invalidf(query.CodeDefinition, span, "the column %q is listed twice", name))
		}
		all = append(all, i)
	}
	return all
}

func hasKey(t *query.Table, columns []int) bool {
	return slices.ContainsFunc(t.Keys, func(key []int) bool {
		return len(key) == len(columns) && !slices.ContainsFunc(key, func(i int) bool { return !slices.Contains(columns, i) })
	})
}

func bindKey(k *constraint) {
	table, columns := k.table, columnIndexes(k.table, k.columns, k.span)
	if k.kind == primaryKey {
		if table.HasPrimary {
			panic(query.Invalidf(query.CodeDefinition, k.span, "the table %s has two primary keys; for one key on two columns write PRIMARY KEY (a, b)", table.SQLName))
		}
		table.HasPrimary = true
		for _, i := range columns {
			table.Columns[i].NotNull = true
		}
	}
	if !hasKey(table, columns) {
		table.Keys = append(table.Keys, columns)
	}
}

func (r *schemaReader) bindForeignKey(k *constraint) {
	fk := query.ForeignKey{Columns: columnIndexes(k.table, k.columns, k.span), Parent: r.existing(k.parent), OnDelete: k.onDelete, OnUpdate: k.onUpdate}
	switch {
	case k.parentColumns != nil:
		fk.ParentColumns = columnIndexes(fk.Parent, k.parentColumns, k.span)
	case fk.Parent.HasPrimary:
		fk.ParentColumns = fk.Parent.Keys[0]
	default:
		panic(query.Invalidf(query.CodeDefinition, k.span, "the table %s has no primary key to refer to", fk.Parent.SQLName))
	}
	if len(fk.Columns) != len(fk.ParentColumns) {
		panic(query.Invalidf(query.CodeDefinition, k.span, "the foreign key has %d columns but refers to %d", len(fk.Columns), len(fk.ParentColumns)))
	}
	fault := ""
	if !hasKey(fk.Parent, fk.ParentColumns) {
		fault = "what it refers to is not a key of " + fk.Parent.SQLName
	}
	for n, i := range fk.Columns {
		if own, other := k.table.Columns[i].Type, fk.Parent.Columns[fk.ParentColumns[n]].Type; !own.Kind.SameFamily(other.Kind) || !own.Collation.EquatesAs(other.Collation.Rules) {
			fault = "its type or collation differs from that of the key it refers to"
		}
	}
	if fault != "" {
		r.warn(k.span, "the foreign key %s (%s) is ignored: %s", k.table.SQLName, strings.Join(k.columns, ", "), fault)
		k.table.Obstacle, fk.Parent.Obstacle = "a foreign key that is ignored", "a foreign key to it that is ignored"
		return
	}
	fk.Parent.Obstacle = cmp.Or(fk.Parent.Obstacle, k.obstacle)
	k.table.ForeignKeys = append(k.table.ForeignKeys, fk)
	if k.matchFull {
		isNull := func(i int) *query.Expr {
			return test(query.OpIsNull, query.ColumnRef{Source: k.table.Self, Index: i}.Expr())
		}
		for _, i := range fk.Columns[1:] {
			addCheck(k.table, test(query.OpEq, isNull(fk.Columns[0]), isNull(i)), "MATCH FULL")
		}
	}
}
