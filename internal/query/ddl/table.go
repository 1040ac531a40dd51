package ddl

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

// columnDraft is what a column's definition leaves to be bound once its table is complete.
type columnDraft struct {
	span       query.Span
	checks     []*syntax.Lexemes // of its domain
	fallback   *syntax.Lexemes   // its DEFAULT
	generation *syntax.Lexemes
	collated   bool // it has a collation of its own
}

func (r *schemaReader) createTable(c *syntax.Cursor, n objectName) {
	if c.Accept("partition", "of") {
		r.partition(r.existing(readObjectName(c)), n)
		return
	}
	if c.Sees("as", "like", "of", "select") {
		panic(query.NotSupported(c.Here(), "CREATE TABLE … "+strings.ToUpper(c.Word(c.Pos))))
	}
	table := &query.Table{Name: n.name, SQLName: n.spelled, Namespace: n.namespace}
	r.schema.Tables, r.schema.Catalogue.Tables[n.name], r.columns[table] = append(r.schema.Tables, table), table, nil
	r.collations[table] = r.collation
	body := c.Group()
	for _, part := range c.Split(body) {
		r.element(c.Over(part), table)
	}
	if len(table.Columns) == 0 {
		panic(query.Invalidf(query.CodeDefinition, n.span, "the table %s has no columns", n.spelled))
	}
	r.tableOptions(c, table)
}

// element reads a column or a constraint.
func (r *schemaReader) element(c *syntax.Cursor, table *query.Table) {
	if c.Sees("like") {
		panic(query.NotSupported(c.Here(), "LIKE in CREATE TABLE"))
	}
	if r.tableConstraint(c, table) {
		return
	}
	if len(table.Columns) == maxColumns {
		panic(query.TooLargef(c.Here(), "the table %s has more than %d columns", table.SQLName, maxColumns))
	}
	if columnIndex(table, c.Name(c.Pos)) >= 0 {
		panic(query.Invalidf(query.CodeDefinition, c.Here(), "the table %s has two columns called %q", table.SQLName, c.Name(c.Pos)))
	}
	table.Columns, r.columns[table] = append(table.Columns, query.Column{}), append(r.columns[table], nil)
	r.defineColumn(c, table, len(table.Columns)-1)
}

func (r *schemaReader) tableOptions(c *syntax.Cursor, table *query.Table) {
	passRest(c)
	rules := r.collations[table]
	for !c.Done() {
		switch {
		case c.Sees("inherits", "as", "select"):
			panic(query.NotSupported(c.Here(), "CREATE TABLE … "+strings.ToUpper(c.Word(c.Pos))))
		case r.dialect.CharacterSets && r.readCollation(c, &rules):
			r.collateTable(table, rules)
		case c.Accept("auto_increment"):
			c.Accept("=")
			start := readWholeNumber(c)
			for _, column := range table.Columns {
				if column.Fill.Sequence != nil {
					column.Fill.Sequence.Start = start
				}
			}
		default:
			c.Pos = c.Skip(c.Pos)
		}
	}
}

func (r *schemaReader) defineColumn(c *syntax.Cursor, table *query.Table, i int) {
	draft := &columnDraft{span: c.Here()}
	column := &table.Columns[i]
	*column = query.Column{Name: c.Identifier(), SQLName: spelling(c.Lexemes, c.Pos-1)}
	parts := []*syntax.Lexemes{c.Keep(syntax.Range{Lo: c.Pos - 1, Hi: c.Pos})}
	r.columns[table][i] = draft
	draft.collated = r.dialect.CharacterSets && c.Sees("national", "nchar", "nvarchar")
	if r.dialect.Embedded {
		r.embeddedType(c, table, column)
	} else {
		r.columnType(c, column, draft)
	}
	if draft.collated {
		r.collate(&column.Type, r.dialect.CharsetCollation("utf8mb3"))
	} else if r.dialect.CharacterSets {
		r.collate(&column.Type, r.collations[table])
	}
	name := ""
	for !c.Done() {
		k := &constraint{table: table, name: name, span: c.Here(), columns: []string{column.Name}, parts: parts}
		switch name = ""; {
		case c.Accept("constraint"):
			name = readConstraintName(c)
		case c.Accept("primary", "key"), c.Dialect.InlineIndexes && c.Accept("key"):
			if k.kind = primaryKey; r.sqlite && column.Type.Kind == query.Int {
				column.Fill.Sequence = &query.Sequence{Start: 1, Step: 1, FollowsRows: true}
			}
			r.add(c, k)
		case c.Accept("unique"):
			c.Accept("key")
			k.kind = uniqueKey
			r.add(c, k)
		case c.Accept("references"):
			r.references(c, k)
		case c.Accept("check"):
			r.check(c, k)
		case c.Accept("on", "conflict"):
			table.Obstacle = "a rule of its own for conflicts"
			c.Pos++
		default:
			r.columnOption(c, column, draft)
		}
	}
}

func (r *schemaReader) columnType(c *syntax.Cursor, column *query.Column, draft *columnDraft) {
	if r.sqlite {
		column.Type = readSQLiteType(c)
		return
	}
	name := readObjectName(c.Over(c.Rest())).name
	var d query.DeclaredType
	probe := *c
	switch err := query.Attempt(func() { d = query.ReadType(c, r.schema) }); {
	case err == nil:
	case err.Code == query.CodeUnknownType && r.extended:
		r.schema.Catalogue.Types[name] = opaqueType(name)
		d = query.ReadType(&probe, r.schema)
		*c = probe
	default:
		panic(err)
	}
	column.Type, column.NotNull = d.Type, column.NotNull || d.NotNull
	if draft.checks = d.Checks; r.domains[name] != nil {
		draft.fallback = r.domains[name]
	}
	if d.Serial {
		column.Fill.Sequence = &query.Sequence{Start: 1, Step: 1, FollowsRows: c.Dialect.AutoIncrement}
	}
}

func (r *schemaReader) columnOption(c *syntax.Cursor, column *query.Column, draft *columnDraft) {
	switch {
	case c.Accept("not", "null"):
		column.NotNull = true
	case c.Accept("default"):
		draft.fallback = readDefault(c)
	case c.AcceptAny("auto_increment", "autoincrement"):
		column.NotNull, column.Fill.Sequence = true, &query.Sequence{Start: 1, Step: 1, FollowsRows: true}
	case c.Sees("generated", "as"):
		readGenerated(c, column, draft)
	case r.columnCollation(c, &column.Type, draft):
	case c.Accept("on", "update"):
		column.Fill.OnUpdate = readDefault(c)
	case c.AcceptAny("comment", "compression", "storage", "column_format", "srid"):
		c.Pos++
	case c.AcceptAny("null", "stored", "virtual", "persistent", "visible", "asc", "desc"):
	case c.Accept("invisible"):
		column.Invisible = true
	case c.Accept("no", "inherit"): // after NOT NULL
	default:
		panic(c.SyntaxError(c.Pos))
	}
}

// columnWords begin the parts of a column's definition that follow its type.
var columnWords = strings.Fields(`constraint not null default primary unique references check collate generated as
	auto_increment autoincrement comment on key visible invisible`)

func readDefault(c *syntax.Cursor) *syntax.Lexemes {
	if c.Done() {
		panic(c.SyntaxError(c.Pos))
	}
	r := syntax.Range{Lo: c.Pos, Hi: c.Find(syntax.Range{Lo: min(c.Skip(c.Pos), c.End), Hi: c.End}, columnWords...)}
	c.Pos = r.Hi
	return c.Keep(r)
}

// parenthesised passes a group and keeps it with its parentheses.
func parenthesised(c *syntax.Cursor) *syntax.Lexemes {
	inside := c.Group()
	return c.Keep(syntax.Range{Lo: inside.Lo - 1, Hi: inside.Hi + 1})
}

// readGenerated reads an identity or the formula of a generated column.
func readGenerated(c *syntax.Cursor, column *query.Column, draft *columnDraft) {
	always := c.Accept("generated", "always")
	c.Accept("generated", "by", "default")
	c.Expect("as")
	if !c.Accept("identity") {
		draft.generation, column.Fill.Generated = parenthesised(c), true
		return
	}
	options := syntax.Range{}
	if c.Sees("(") {
		options = c.Group()
	}
	column.NotNull, column.Fill.Always, column.Fill.Sequence = true, always, readSequence(c.Over(options))
}

// finishColumn binds a column's default or formula, and turns what its type demands into checks.
func (r *schemaReader) finishColumn(table *query.Table, i int, draft *columnDraft) {
	column := &table.Columns[i]
	self := query.ColumnRef{Source: table.Self, Index: i}.Expr()
	if named := column.Type.Named; named.IsOpaque() {
		r.warn(draft.span, "%s.%s has the type %s, and is treated as text", table.SQLName, column.SQLName, named.Name)
	} else if named != nil && len(named.Labels) > 0 {
		r.spend(len(named.Labels), draft.span)
		in := test(query.OpIn, self)
		for _, label := range named.Labels {
			in.Args = append(in.Args, &query.Expr{Op: query.OpConst, Type: column.Type, Value: query.TextValue(label), Implicit: true})
		}
		addCheck(table, in, "the list of values of "+column.Name)
	}
	if column.Type.Kind == query.Interval && !r.dialect.IntervalValues {
		r.warn(draft.span, "%s.%s has the type interval, which %s lacks: a query can only add it to a date or take it from one", table.SQLName, column.SQLName, r.dialect.Server)
	}
	if column.Type.IsYear() {
		year := func(n int64) *query.Expr {
			return &query.Expr{Op: query.OpConst, Type: query.Type{Kind: query.Int, Precision: 32}, Value: query.WholeValue(query.Int, n), Implicit: true}
		}
		held := test(query.OpOr, test(query.OpBetween, self, year(query.FirstYear), year(query.LastYear)), test(query.OpEq, self, year(0)))
		addCheck(table, held, "the range of the year "+column.Name)
	}
	if column.Type.Tick > 0 {
		addCheck(table, test(query.OpEq, self, castTo(column.Type, self)), "the precision of "+column.Name)
	}
	for _, check := range draft.checks {
		r.bindCheck(table, check, &query.ColumnRef{Source: table.Self, Index: i})
	}
	switch {
	case draft.generation != nil:
		r.bindGeneration(table, self, draft)
	case draft.fallback != nil:
		r.bindDefault(column, draft.fallback)
	}
}

// bindGeneration makes a formula a check as well, so that no row contradicts it.
func (r *schemaReader) bindGeneration(table *query.Table, self *query.Expr, draft *columnDraft) {
	column := &table.Columns[self.Column]
	e, err := r.bind(table, draft.generation, func(f query.Formula) *query.Expr { return f.As(column.Type) })
	if err != nil {
		r.warn(draft.span, "the formula of %s.%s is ignored: %s", table.SQLName, column.SQLName, err.Message)
		return
	}
	if t := column.Type; t.Tick > 0 || t.Kind.IsNumber() && t.Kind != query.Float && t.Scale != query.AnyScale && e.Type.Kind != query.Int {
		e = castTo(t, e)
	}
	same := test(query.OpDistinct, self, e)
	same.Negated = true
	column.Fill.Formula = e
	addCheck(table, same, "the formula of "+column.Name)
}

func (r *schemaReader) bindDefault(column *query.Column, s *syntax.Lexemes) {
	if s.Word(0) != "nextval" {
		r.spend(len(s.List), s.Span(0, 0))
		column.Fill.Fallback = s
		return
	}
	path := strings.Split(s.Written(2), ".")
	name := strings.Trim(path[len(path)-1], `"`)
	column.Fill.Sequence = r.sequences[name]
	if column.Fill.Sequence == nil {
		column.Fill.Sequence = &query.Sequence{Start: 1, Step: 1}
	}
	column.Fill.Sequence.Name = s.Written(2)
}

// columnIndex is the index of the column with the folded name, or -1.
func columnIndex(t *query.Table, name string) int {
	return slices.IndexFunc(t.Columns, func(c query.Column) bool { return c.Name == name })
}

func existingColumn(t *query.Table, name string, span query.Span) int {
	i := columnIndex(t, name)
	if i < 0 {
		panic(query.Invalidf(query.CodeDefinition, span, "the table %s has no column %q", t.SQLName, name))
	}
	return i
}

func (r *schemaReader) existing(n objectName) *query.Table {
	table := r.schema.Catalogue.Tables[n.name]
	if table == nil {
		panic(query.Invalidf(query.CodeDefinition, n.span, "there is no table %s", n.spelled))
	}
	return table
}

// partition makes a table's name stand for its parent when rows are loaded.
func (r *schemaReader) partition(parent *query.Table, n objectName) {
	r.remove(n.name)
	r.schema.Catalogue.Partitions[n.name] = parent
	parent.Obstacle = "partitions"
	r.warn(n.span, "the partition %s is read as part of %s, without its bounds and its own constraints", n.spelled, parent.SQLName)
}
