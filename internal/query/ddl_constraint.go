package query

import (
	"slices"
	"strings"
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
	kind          constraintKind
	name          string
	span          Span
	table         *Table
	columns       []string
	parent        objectName
	parentColumns []string
	parts         []*syntax // of a key: its columns and expressions
	condition     *syntax   // of a CHECK, or the WHERE of an index
	nullsClash    bool      // NULLS NOT DISTINCT
	matchFull     bool
}

var constraintWords = []string{"primary", "unique", "foreign", "check"}

// constraintName reads what follows CONSTRAINT. MySQL lets the name be left out.
func (c *cursor) constraintName() string {
	if c.sees(constraintWords...) {
		return ""
	}
	return c.identifier()
}

// tableConstraint reads a constraint or an index, if one comes next.
func (r *schemaReader) tableConstraint(c *cursor, table *Table) bool {
	k := &constraint{table: table, span: c.here()}
	named := c.accept("constraint")
	if named {
		k.name = c.constraintName()
	}
	switch {
	case c.accept("primary", "key"):
		r.key(c, k)
	case c.accept("unique"):
		c.acceptAny("key", "index")
		if k.kind = uniqueKey; !c.sees("(", "nulls", "using") {
			k.name = c.identifier()
		}
		r.key(c, k)
	case c.accept("foreign", "key"):
		if !c.sees("(") {
			c.identifier()
		}
		k.columns = c.columnList()
		c.expect("references")
		r.references(c, k)
	case c.accept("check"):
		r.check(c, k)
	case c.accept("exclude", "using"), c.accept("exclude", "("):
		r.warn(k.span, "the exclusion constraint on %s is ignored", table.SQLName)
		return true
	case named && c.accept("not", "null"):
		table.Columns[table.existingColumn(c.identifier(), k.span)].NotNull = true
	case c.dialect.InlineIndexes && c.sees("key", "index", "fulltext", "spatial"):
		return true
	case named:
		panic(c.syntaxError(c.i))
	default:
		return false
	}
	if r.sqlite && (c.sees("constraint") || c.sees(constraintWords...)) { // SQLite needs no comma
		return r.tableConstraint(c, table)
	}
	c.expectEnd()
	return true
}

func (c *cursor) columnList() []string {
	open := c.i
	var names []string
	for _, part := range c.split(c.group()) {
		inner := c.over(part)
		names = append(names, inner.identifier())
		inner.expectEnd()
	}
	if names == nil || len(names) > maxColumns {
		panic(invalid(CodeSyntax, c.span(open, open), "a list of 1 to %d columns is needed here", maxColumns))
	}
	return names
}

func (r *schemaReader) references(c *cursor, k *constraint) {
	if k.kind, k.parent = foreignKey, c.objectName(); c.sees("(") {
		k.parentColumns = c.columnList()
	}
	r.add(c, k)
}

func (r *schemaReader) check(c *cursor, k *constraint) {
	k.kind, k.condition = checkConstraint, c.parenthesised()
	r.add(c, k)
}

// add reads the options that end a constraint, and records it.
func (r *schemaReader) add(c *cursor, k *constraint) {
	if len(r.constraints) == maxConstraints {
		panic(tooLarge(k.span, "the schema has more than %d constraints", maxConstraints))
	}
	for {
		switch {
		case c.accept("not", "enforced"):
			r.warn(k.span, "a constraint on %s is NOT ENFORCED, and so is ignored", k.table.SQLName)
			return
		case c.accept("match", "full"):
			k.matchFull = true
		case k.kind == foreignKey && (c.accept("on", "delete") || c.accept("on", "update")):
			c.acceptAny("set", "no")
			if c.i++; c.sees("(") {
				c.group()
			}
		case c.acceptAny("include", "with"):
			c.group()
		case c.accept("using", "index", "tablespace"), c.accept("on", "conflict"), c.acceptAny("initially", "match", "using", "comment"):
			c.i++
		case c.acceptAny("deferrable", "enforced"), c.accept("not", "deferrable"), c.accept("not", "valid"), c.accept("no", "inherit"), c.nullsOption(k):
		default:
			r.constraints = append(r.constraints, k)
			return
		}
	}
}

// dropConstraints reports whether any matched.
func (r *schemaReader) dropConstraints(match func(*constraint) bool) bool {
	before := len(r.constraints)
	r.spend(before/100, Span{}) // or many drops would take quadratic time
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
			r.bindForeignKey(k)
		case checkConstraint:
			r.bindCheck(k.table, k.condition, namespaceOf(k.table.Self))
		}
	}
}

func (t *Table) indexes(names []string, span Span) []int {
	var all []int
	for _, name := range names {
		i := t.existingColumn(name, span)
		if slices.Contains(all, i) {
			panic(invalid(CodeDefinition, span, "the column %q is listed twice", name))
		}
		all = append(all, i)
	}
	return all
}

func (t *Table) hasKey(columns []int) bool {
	return slices.ContainsFunc(t.Keys, func(key []int) bool {
		return len(key) == len(columns) && !slices.ContainsFunc(key, func(i int) bool { return !slices.Contains(columns, i) })
	})
}

func bindKey(k *constraint) {
	table, columns := k.table, k.table.indexes(k.columns, k.span)
	if k.kind == primaryKey {
		if table.HasPrimary {
			panic(invalid(CodeDefinition, k.span, "the table %s has two primary keys; for one key on two columns write PRIMARY KEY (a, b)", table.SQLName))
		}
		table.HasPrimary = true
		for _, i := range columns {
			table.Columns[i].NotNull = true
		}
	}
	if !table.hasKey(columns) {
		table.Keys = append(table.Keys, columns)
	}
}

func (r *schemaReader) bindForeignKey(k *constraint) {
	fk := ForeignKey{Columns: k.table.indexes(k.columns, k.span), Parent: r.existing(k.parent)}
	switch {
	case k.parentColumns != nil:
		fk.ParentColumns = fk.Parent.indexes(k.parentColumns, k.span)
	case fk.Parent.HasPrimary:
		fk.ParentColumns = fk.Parent.Keys[0]
	default:
		panic(invalid(CodeDefinition, k.span, "the table %s has no primary key to refer to", fk.Parent.SQLName))
	}
	if len(fk.Columns) != len(fk.ParentColumns) {
		panic(invalid(CodeDefinition, k.span, "the foreign key has %d columns but refers to %d", len(fk.Columns), len(fk.ParentColumns)))
	}
	fault := ""
	if !fk.Parent.hasKey(fk.ParentColumns) {
		fault = "what it refers to is not a key of " + fk.Parent.SQLName
	}
	for n, i := range fk.Columns {
		if own, other := k.table.Columns[i].Type, fk.Parent.Columns[fk.ParentColumns[n]].Type; !own.Kind.SameFamily(other.Kind) || own.Fold != other.Fold {
			fault = "its type or collation differs from that of the key it refers to"
		}
	}
	if fault != "" {
		r.warn(k.span, "the foreign key %s (%s) is ignored: %s", k.table.SQLName, strings.Join(k.columns, ", "), fault)
		return
	}
	k.table.ForeignKeys = append(k.table.ForeignKeys, fk)
	if k.matchFull {
		isNull := func(i int) *Expr { return implied(spot(Span{}), OpIsNull, boolType, k.table.reference(i)) }
		for _, i := range fk.Columns[1:] {
			k.table.addCheck(implied(spot(Span{}), OpEq, boolType, isNull(fk.Columns[0]), isNull(i)), "MATCH FULL")
		}
	}
}
