package query

import (
	"strings"

	"qrhint/internal/query/wordset"
)

// idleChanges are the actions of ALTER TABLE that change neither columns nor constraints.
var idleChanges = wordset.Of(`owner enable disable force no replica cluster set reset validate engine comment default charset
	character algorithm lock row_format`)

func (r *schemaReader) alter(c *cursor) {
	switch {
	case c.acceptAny("type", "domain"):
		r.alterType(c)
		return
	case c.accept("view") && !c.is(c.end-3, "owner"):
		r.warn(c.here(), "this change to a view is ignored")
	}
	c.passRest()
	if c.word(1) != "table" {
		return
	}
	c.i++
	optional := c.accept("if", "exists")
	c.accept("only")
	n := c.objectName()
	// pg_dump also says ALTER TABLE of sequences and views, and with --clean of tables that are yet to come.
	if r.schema.tables[n.name] == nil && (optional || c.sees("owner", "drop") || c.is(c.end-2, "drop") || r.schema.partitions[n.name] != nil) {
		return
	}
	table := r.existing(n)
	for _, part := range c.split(c.rest()) {
		r.change(c.over(part), table)
	}
}

func (r *schemaReader) change(c *cursor, table *Table) {
	span := c.here()
	switch {
	case c.accept("add"):
		c.accept("column")
		if c.accept("if", "not", "exists") && table.column(c.name(c.i)) >= 0 {
			return
		}
		if !c.dialect.InlineIndexes || !c.sees("(") {
			r.element(c, table)
			return
		}
		for _, part := range c.split(c.group()) {
			r.element(c.over(part), table)
		}
	case c.accept("alter", "constraint"):
	case c.accept("alter"):
		c.accept("column")
		r.changeColumn(c, table, table.existingColumn(c.identifier(), span))
	case c.accept("modify"):
		c.accept("column")
		r.defineColumn(c, table, table.existingColumn(c.name(c.i), span))
	case c.accept("drop", "primary", "key"):
		r.dropConstraints(func(k *constraint) bool { return k.table == table && k.kind == primaryKey })
	case c.accept("drop", "constraint"), c.accept("drop", "foreign", "key"), c.accept("drop", "check"):
		optional := c.accept("if", "exists")
		name := c.identifier()
		if !r.dropConstraints(func(k *constraint) bool { return k.table == table && k.isCalled(name) }) && !optional {
			panic(invalid(CodeDefinition, span, "no constraint of %s was given the name %q", table.SQLName, name))
		}
	case c.accept("attach", "partition"):
		r.partition(table, c.objectName())
	case c.sees("auto_increment"):
		r.tableOptions(c, table)
	case !idleChanges[c.word(c.i)] || c.done() || c.word(c.i+1) == "schema":
		panic(unsupportedChange(c))
	}
}

func unsupportedChange(c *cursor) *Error {
	if c.done() {
		return c.syntaxError(c.i)
	}
	err := unsupported(c.here(), "ALTER TABLE … "+strings.ToUpper(abridge(c.written(c.i))))
	err.Message += ": define the table as it ends up"
	return err
}

// isCalled also knows the names that PostgreSQL gives to constraints that have none.
func (k *constraint) isCalled(name string) bool {
	if k.name != "" {
		return k.name == name
	}
	if k.kind == primaryKey {
		return name == k.table.Name+"_pkey"
	}
	suffix := [...]string{uniqueKey: "_key", foreignKey: "_fkey", checkConstraint: "_check"}[k.kind]
	return name == strings.Join(append([]string{k.table.Name}, k.columns...), "_")+suffix
}

func (r *schemaReader) changeColumn(c *cursor, table *Table, i int) {
	column, draft := &table.Columns[i], r.columns[table][i]
	switch {
	case c.accept("set", "not", "null"):
		column.NotNull = true
	case c.accept("drop", "not", "null"):
		column.NotNull = false
	case c.accept("set", "default"):
		draft.fallback = c.defaultValue()
	case c.accept("drop", "default"):
		draft.fallback, column.fill.sequence = nil, nil
	case c.accept("add"):
		c.generated(column, draft)
	case c.accept("type"), c.accept("set", "data", "type"):
		r.columnType(c, column, draft)
	case c.accept("set") && c.sees("statistics", "storage", "compression", "("):
	default:
		panic(unsupportedChange(c))
	}
}
