package query

import (
	"slices"
	"strings"
)

// columnDraft is what a column's definition leaves to be bound once its table is complete.
type columnDraft struct {
	span       Span
	checks     []*syntax // of its domain
	fallback   *syntax   // its DEFAULT
	generation *syntax
	collated   bool // it has a collation of its own
}

func (r *schemaReader) createTable(c *cursor, n objectName) {
	if c.accept("partition", "of") {
		r.partition(r.existing(c.objectName()), n)
		return
	}
	if c.sees("as", "like", "of", "select") {
		panic(unsupported(c.here(), "CREATE TABLE … "+strings.ToUpper(c.word(c.i))))
	}
	table := &Table{Name: n.name, SQLName: n.spelled, namespace: n.namespace}
	r.schema.Tables, r.schema.tables[n.name], r.columns[table] = append(r.schema.Tables, table), table, nil
	body := c.group()
	for _, part := range c.split(body) {
		r.element(c.over(part), table)
	}
	if len(table.Columns) == 0 {
		panic(invalid(CodeDefinition, n.span, "the table %s has no columns", n.spelled))
	}
	r.tableOptions(c, table)
}

// element reads a column or a constraint.
func (r *schemaReader) element(c *cursor, table *Table) {
	if c.sees("like") {
		panic(unsupported(c.here(), "LIKE in CREATE TABLE"))
	}
	if r.tableConstraint(c, table) {
		return
	}
	if len(table.Columns) == maxColumns {
		panic(tooLarge(c.here(), "the table %s has more than %d columns", table.SQLName, maxColumns))
	}
	if table.column(c.name(c.i)) >= 0 {
		panic(invalid(CodeDefinition, c.here(), "the table %s has two columns called %q", table.SQLName, c.name(c.i)))
	}
	table.Columns, r.columns[table] = append(table.Columns, Column{}), append(r.columns[table], nil)
	r.defineColumn(c, table, len(table.Columns)-1)
}

func (r *schemaReader) tableOptions(c *cursor, table *Table) {
	c.passRest()
	for !c.done() {
		switch {
		case c.sees("inherits", "as", "select"):
			panic(unsupported(c.here(), "CREATE TABLE … "+strings.ToUpper(c.word(c.i))))
		case c.accept("collate"):
			c.accept("=")
			name := c.identifier()
			for i, draft := range r.columns[table] {
				if !draft.collated {
					collate(&table.Columns[i].Type, name)
				}
			}
		case c.accept("auto_increment"):
			c.accept("=")
			start := c.wholeNumber()
			for _, column := range table.Columns {
				if column.fill.sequence != nil {
					column.fill.sequence.start = start
				}
			}
		default:
			c.i = c.skip(c.i)
		}
	}
}

// collate applies one of MySQL's collations, whose names say whether they ignore case.
func collate(t *Type, collation string) {
	t.Fold = t.Kind == Text && !t.named.isOpaque() && strings.HasSuffix(collation, "_ci")
}

func (r *schemaReader) defineColumn(c *cursor, table *Table, i int) {
	draft := &columnDraft{span: c.here()}
	column := &table.Columns[i]
	*column = Column{Name: c.identifier(), SQLName: c.spelling(c.i - 1)}
	parts := []*syntax{c.keep(stretch{c.i - 1, c.i})}
	r.columns[table][i] = draft
	r.columnType(c, column, draft)
	name := ""
	for !c.done() {
		k := &constraint{table: table, name: name, span: c.here(), columns: []string{column.Name}, parts: parts}
		switch name = ""; {
		case c.accept("constraint"):
			name = c.constraintName()
		case c.accept("primary", "key"), c.dialect.InlineIndexes && c.accept("key"):
			if k.kind = primaryKey; r.sqlite && column.Type.Kind == Int {
				column.fill.sequence = &sequence{start: 1, step: 1, followsRows: true}
			}
			r.add(c, k)
		case c.accept("unique"):
			c.accept("key")
			k.kind = uniqueKey
			r.add(c, k)
		case c.accept("references"):
			r.references(c, k)
		case c.accept("check"):
			r.check(c, k)
		default:
			r.columnOption(c, column, draft)
		}
	}
}

func (r *schemaReader) columnType(c *cursor, column *Column, draft *columnDraft) {
	if r.sqlite {
		column.Type = c.sqliteType()
		return
	}
	name := c.over(c.rest()).objectName().name
	var d declaredType
	probe := *c
	switch err := attempt(func() { d = c.typeName(r.schema) }); {
	case err == nil:
	case err.Code == CodeUnknownType && r.extended:
		r.schema.types[name] = opaqueType(name)
		d = probe.typeName(r.schema)
		*c = probe
	default:
		panic(err)
	}
	column.Type, column.NotNull = d.Type, column.NotNull || d.notNull
	if draft.checks = d.checks; r.domains[name] != nil {
		draft.fallback = r.domains[name]
	}
	if d.serial {
		column.fill.sequence = &sequence{start: 1, step: 1, followsRows: c.dialect.AutoIncrement}
	}
}

func (r *schemaReader) columnOption(c *cursor, column *Column, draft *columnDraft) {
	switch {
	case c.accept("not", "null"):
		column.NotNull = true
	case c.accept("default"):
		draft.fallback = c.defaultValue()
	case c.acceptAny("auto_increment", "autoincrement"):
		column.NotNull, column.fill.sequence = true, &sequence{start: 1, step: 1, followsRows: true}
	case c.sees("generated", "as"):
		c.generated(column, draft)
	case c.accept("collate"):
		if name := c.objectName(); c.dialect.FoldsText {
			collate(&column.Type, name.name)
		} else if name.name == "nocase" || name.name == "rtrim" {
			r.warn(name.span, "the collation of %s is ignored: its text is compared exactly", column.SQLName)
		}
		draft.collated = true
	case c.accept("binary"):
		column.Type.Fold, draft.collated = false, true
	case c.accept("on", "update"):
		c.defaultValue()
	case c.accept("character", "set"), c.accept("on", "conflict"), c.acceptAny("charset", "comment", "compression", "storage", "column_format", "srid"):
		c.i++
	case c.acceptAny("null", "stored", "virtual", "persistent", "visible", "asc", "desc"):
	case c.sees("invisible"):
		panic(unsupported(c.here(), "an invisible column"))
	default:
		panic(c.syntaxError(c.i))
	}
}

// columnWords begin the parts of a column's definition that follow its type.
var columnWords = strings.Fields(`constraint not null default primary unique references check collate generated as
	auto_increment autoincrement comment on key invisible`)

func (c *cursor) defaultValue() *syntax {
	if c.done() {
		panic(c.syntaxError(c.i))
	}
	r := stretch{c.i, c.find(stretch{min(c.skip(c.i), c.end), c.end}, columnWords...)}
	c.i = r.hi
	return c.keep(r)
}

// parenthesised passes a group and keeps it with its parentheses.
func (c *cursor) parenthesised() *syntax {
	inside := c.group()
	return c.keep(stretch{inside.lo - 1, inside.hi + 1})
}

// generated reads an identity or the formula of a generated column.
func (c *cursor) generated(column *Column, draft *columnDraft) {
	always := c.accept("generated", "always")
	c.accept("generated", "by", "default")
	c.expect("as")
	if !c.accept("identity") {
		draft.generation, column.fill.generated = c.parenthesised(), true
		return
	}
	options := stretch{}
	if c.sees("(") {
		options = c.group()
	}
	column.NotNull, column.fill.always, column.fill.sequence = true, always, c.over(options).sequenceOptions()
}

// finishColumn binds a column's default or formula, and turns what its type demands into checks.
func (r *schemaReader) finishColumn(table *Table, i int, draft *columnDraft) {
	column := &table.Columns[i]
	self := table.reference(i)
	if named := column.Type.named; named.isOpaque() {
		r.warn(draft.span, "%s.%s has the type %s, and is treated as text", table.SQLName, column.SQLName, named.name)
	} else if named != nil && len(named.labels) > 0 {
		r.spend(len(named.labels), draft.span)
		in := implied(self, OpIn, boolType, self)
		for _, label := range named.labels {
			in.Args = append(in.Args, impliedConst(self, TextValue(label), column.Type))
		}
		table.addCheck(in, "the list of values of "+column.Name)
	}
	if column.Type.Tick > 0 {
		table.addCheck(implied(self, OpEq, boolType, self, implied(self, OpCast, column.Type, self)), "the precision of "+column.Name)
	}
	for _, check := range draft.checks {
		r.bindCheck(table, check, namespace{columns: []*binding{{name: "value", source: table.Self, index: i}}})
	}
	switch {
	case draft.generation != nil:
		r.bindGeneration(table, self, draft)
	case draft.fallback != nil:
		r.bindDefault(column, draft.fallback)
	}
}

// bindGeneration makes a formula a check as well, so that no row contradicts it.
func (r *schemaReader) bindGeneration(table *Table, self *Expr, draft *columnDraft) {
	column := &table.Columns[self.Column]
	e, err := r.bind(draft.generation, namespaceOf(table.Self), func(b *binder, e *Expr) *Expr { return b.convert(e, column.Type) })
	if err != nil {
		r.warn(draft.span, "the formula of %s.%s is ignored: %s", table.SQLName, column.SQLName, err.Message)
		return
	}
	if t := column.Type; t.Tick > 0 || t.Kind.IsNumber() && t.Kind != Float && t.Scale != AnyScale && e.Type.Kind != Int {
		e = implied(e, OpCast, t, e)
	}
	same := implied(self, OpDistinct, boolType, self, e)
	same.Negated = true
	column.fill.formula = e
	table.addCheck(same, "the formula of "+column.Name)
}

func (r *schemaReader) bindDefault(column *Column, s *syntax) {
	if s.word(0) != "nextval" {
		r.spend(len(s.lex), s.span(0, 0))
		column.fill.fallback = s
		return
	}
	path := strings.Split(s.written(2), ".")
	name := strings.Trim(path[len(path)-1], `"`)
	column.fill.sequence = r.sequences[name]
	if column.fill.sequence == nil {
		column.fill.sequence = &sequence{start: 1, step: 1}
	}
}

// reference is a use of a column by one of the table's own constraints.
func (t *Table) reference(i int) *Expr {
	e := implied(spot(Span{}), OpColumn, t.Columns[i].Type)
	e.Source, e.Column = t.Self, i
	return e
}

// column is the index of the column with the folded name, or -1.
func (t *Table) column(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
}

func (t *Table) existingColumn(name string, span Span) int {
	i := t.column(name)
	if i < 0 {
		panic(invalid(CodeDefinition, span, "the table %s has no column %q", t.SQLName, name))
	}
	return i
}

func (r *schemaReader) existing(n objectName) *Table {
	table := r.schema.tables[n.name]
	if table == nil {
		panic(invalid(CodeDefinition, n.span, "there is no table %s", n.spelled))
	}
	return table
}

// partition makes a table's name stand for its parent when rows are loaded.
func (r *schemaReader) partition(parent *Table, n objectName) {
	r.remove(n.name)
	r.schema.partitions[n.name] = parent
	r.warn(n.span, "the partition %s is read as part of %s, without its bounds and its own constraints", n.spelled, parent.SQLName)
}
