package ddl

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// idleChanges are the actions of ALTER TABLE that change neither columns nor constraints.
var idleChanges = wordset.Of(`owner enable disable force no replica cluster set reset validate engine comment default charset
	character algorithm lock row_format`)

func (r *schemaReader) alter(c *syntax.Cursor) {
	switch {
	case c.AcceptAny("type", "domain"):
		r.alterType(c)
		return
	case c.Accept("view") && !c.Is(c.End-3, "owner"):
		r.warn(c.Here(), "this change to a view is ignored")
	}
	passRest(c)
	if c.Sees("database", "schema") {
		r.databaseOptions(c)
	}
	if c.Word(1) != "table" {
		return
	}
	c.Pos++
	optional := c.Accept("if", "exists")
	c.Accept("only")
	n := readObjectName(c)
	// pg_dump also says ALTER TABLE of sequences and views, and with --clean of tables that are yet to come.
	if r.schema.Catalogue.Tables[n.name] == nil && (optional || c.Sees("owner", "drop") || c.Is(c.End-2, "drop") || r.schema.Catalogue.Partitions[n.name] != nil) {
		return
	}
	table := r.existing(n)
	for _, part := range c.Split(c.Rest()) {
		r.change(c.Over(part), table)
	}
}

func (r *schemaReader) change(c *syntax.Cursor, table *query.Table) {
	span := c.Here()
	switch {
	case c.Accept("add"):
		c.Accept("column")
		if c.Accept("if", "not", "exists") && columnIndex(table, c.Name(c.Pos)) >= 0 {
			return
		}
		if !c.Dialect.InlineIndexes || !c.Sees("(") {
			r.element(c, table)
			return
		}
		for _, part := range c.Split(c.Group()) {
			r.element(c.Over(part), table)
		}
	case c.Accept("alter", "constraint"), c.Dialect.InlineIndexes && c.Accept("alter", "index"):
	case c.Accept("alter"):
		c.Accept("column")
		r.changeColumn(c, table, existingColumn(table, c.Identifier(), span))
	case c.Accept("modify"):
		c.Accept("column")
		r.defineColumn(c, table, existingColumn(table, c.Name(c.Pos), span))
	case c.Accept("drop", "primary", "key"):
		r.dropConstraints(func(k *constraint) bool { return k.table == table && k.kind == primaryKey })
	case c.Accept("drop", "constraint"), c.Accept("drop", "foreign", "key"), c.Accept("drop", "check"):
		optional := c.Accept("if", "exists")
		name := c.Identifier()
		if !r.dropConstraints(func(k *constraint) bool { return k.table == table && k.isCalled(name) }) && !optional {
			panic(query.Invalidf(query.CodeDefinition, span, "no constraint of %s was given the name %q", table.SQLName, name))
		}
	case c.Accept("attach", "partition"):
		r.partition(table, readObjectName(c))
	case c.Sees("auto_increment"):
		r.tableOptions(c, table)
	case !idleChanges[c.Word(c.Pos)] || c.Done() || c.Word(c.Pos+1) == "schema":
		panic(unsupportedChange(c))
	}
}

func unsupportedChange(c *syntax.Cursor) *query.Error {
	if c.Done() {
		panic(c.SyntaxError(c.Pos))
	}
	err := query.NotSupported(c.Here(), "ALTER TABLE … "+strings.ToUpper(syntax.Abridge(c.Written(c.Pos))))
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

func (r *schemaReader) changeColumn(c *syntax.Cursor, table *query.Table, i int) {
	column, draft := &table.Columns[i], r.columns[table][i]
	switch {
	case c.Accept("set", "not", "null"):
		column.NotNull = true
	case c.Accept("drop", "not", "null"):
		column.NotNull = false
	case c.Accept("set", "visible"), c.Accept("set", "invisible"):
		column.Invisible = c.Word(c.Pos-1) == "invisible"
	case c.Accept("set", "default"):
		draft.fallback = readDefault(c)
	case c.Accept("drop", "default"):
		draft.fallback, column.Fill.Sequence = nil, nil
	case c.Accept("add"):
		readGenerated(c, column, draft)
	case c.Accept("type"), c.Accept("set", "data", "type"):
		r.columnType(c, column, draft)
		r.columnCollation(c, &column.Type, draft)
	case c.Accept("set") && c.Sees("statistics", "storage", "compression", "("):
	default:
		panic(unsupportedChange(c))
	}
}
