package ddl

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

// bind reads a formula on a row of the table in the way that use says. A fault in it is not the schema's,
// unless it names a column that does not exist.
func (r *schemaReader) bind(table *query.Table, s *syntax.Lexemes, use func(query.Formula) *query.Expr) (e *query.Expr, err *query.Error) {
	r.spend(len(s.List), s.Span(0, 0))
	err = query.Attempt(func() { e = use(query.Formula{Schema: r.schema, Text: s, Row: table.Self}) })
	if err != nil && err.Code == query.CodeUnknownColumn && !r.sqlite {
		panic(err)
	}
	return e, err
}

// bindCheck adds a CHECK to the table. That of a domain is on the one column that value names.
func (r *schemaReader) bindCheck(table *query.Table, s *syntax.Lexemes, value *query.ColumnRef) {
	e, err := r.bind(table, s, func(f query.Formula) *query.Expr {
		f.Value = value
		return f.Condition("CHECK")
	})
	if err != nil {
		r.warn(s.Span(0, 0), "a CHECK on %s is ignored: %s", table.SQLName, err.Message)
		return
	}
	addCheck(table, e, "CHECK "+oneLine(s))
}

// oneLine is the whole text, for a message.
func oneLine(s *syntax.Lexemes) string {
	return strings.Join(strings.Fields(s.Cover(s.All()).Of(s.Text)), " ")
}

func addCheck(t *query.Table, e *query.Expr, name string) {
	t.Checks, t.CheckNames = append(t.Checks, e), append(t.CheckNames, name)
}

type namedView struct {
	name string
	*query.View
}

func (r *schemaReader) createView(c *syntax.Cursor, n objectName) {
	v := &query.View{Namespace: n.namespace, SQLName: n.spelled, NameSpan: n.span}
	if c.Sees("(") {
		v.Columns = readColumnList(c)
	}
	c.Pos = c.Find(c.Rest(), "as")
	c.Expect("as")
	passRest(c)
	body := c.Rest()
	for _, ending := range [...][]string{{"with", "check"}, {"with", "cascaded"}, {"with", "local"}, {"with", "no", "data"}, {"with", "data"}} {
		if i := c.LocateWords(ending...); i > body.Lo {
			body.Hi = i
		}
	}
	if body.Lo == body.Hi {
		panic(c.SyntaxError(c.Pos))
	}
	v.Text = c.Keep(body)
	r.schema.Catalogue.Views[n.name], r.views = v, append(r.views, namedView{n.name, v})
}

func (r *schemaReader) bindViews() {
	for _, v := range r.views {
		if r.schema.Catalogue.Views[v.name] != v.View {
			continue
		}
		nodes, err := v.Check(r.schema)
		if r.spend(nodes, v.NameSpan); err != nil {
			r.warn(v.NameSpan, "the view %s cannot be used: %s", v.SQLName, err.Message)
		}
	}
}

// test is a condition that the schema implies.
func test(op query.Op, args ...*query.Expr) *query.Expr {
	return &query.Expr{Op: op, Type: query.Type{Kind: query.Bool}, Args: args, Implicit: true}
}

func castTo(t query.Type, e *query.Expr) *query.Expr {
	return &query.Expr{Op: query.OpCast, Type: t, Args: []*query.Expr{e}, Implicit: true}
}
