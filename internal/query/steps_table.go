package query

import "qrhint/internal/query/syntax"

// resultTable is a table that an answer makes for its own result, and fills in its last statement:
// CREATE TABLE q1 (…); CREATE VIEW …; INSERT INTO q1 SELECT …. The answer is then that query.
type resultTable struct {
	name    string
	columns []Field
	span    Span
	filled  bool
}

// takeTable passes over DROP TABLE and CREATE TABLE, for a table that is not the schema's.
func (st *steps) takeTable(c *syntax.Cursor, schema *Schema) bool {
	exists := func(name string) bool {
		table, view := schema.lookup("", name)
		return table != nil || view != nil
	}
	first := c.Pos
	if c.Accept("drop", "table", "if", "exists") {
		names := droppedNames(c)
		return len(names) == 1 && !exists(names[0]) && st.table == nil
	}
	if st.table != nil || !c.Accept("create", "table") {
		return false
	}
	t := &resultTable{name: c.Identifier()}
	if t.span = c.Span(first, c.Pos-1); exists(t.name) || !c.Sees("(") {
		return false
	}
	for _, part := range c.Split(c.Group()) {
		if column := c.Over(part); !column.Sees("primary", "foreign", "unique", "check", "constraint") {
			column.Declaring = true
			t.columns = append(t.columns, Field{column.Identifier(), ReadType(column, schema).Type})
		}
	}
	st.table = t
	return c.Done()
}

// filledBy is the query with which the last statement fills the table.
func (t *resultTable) filledBy(s *parsed, r syntax.Range) syntax.Range {
	c := s.cursor(r)
	t.filled = c.Accept("insert", "into") && c.Identifier() == t.name && (c.Sees("select", "with") || s.opensQuery(c.Pos))
	if !t.filled {
		panic(NotSupported(t.span, "a table of the answer's own, unless its last statement is INSERT INTO "+t.name+" SELECT …,"))
	}
	return c.Rest()
}

// columnsFor names the query's columns. It refuses one whose values the table would round, cut or convert.
func (t *resultTable) columnsFor(b *binder, q *Query) []Field {
	if want, got := len(t.columns), len(q.Columns); got > want {
		panic(columnCount(q.Span, want, got, "the table %s has %d columns, and this query gives %d", t.name, want, got))
	}
	columns := make([]Field, len(q.Columns))
	for i, column := range q.Columns {
		from, to := column.Type, t.columns[i].Type
		keeps := from.Kind == to.Kind && to.Kind != Numeric || from.Kind == Int && to.Kind.IsNumber() || from.Kind == Numeric && to.Kind == Float ||
			from.Kind == Numeric && to.Kind.IsNumber() && (to.Scale == AnyScale || from.Scale != AnyScale && from.Scale <= to.Scale)
		if !keeps && !outputOf(q, i).IsNull() {
			b.postpone(NotSupported(outputOf(q, i).Span, "storing a value of type "+from.String()+" as "+to.String()+" without a cast"))
		}
		columns[i] = Field{t.columns[i].Name, from}
	}
	return columns
}
