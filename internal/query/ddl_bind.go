package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// view is a stored query. It is parsed once, and bound afresh for each use.
type view struct {
	objectName
	body    *syntax
	columns []string
	node    *pg.SelectStmt
	checked bool   // it will not change again
	binding bool   // before that: it is being bound, so a use of it now is circular
	fault   *Error // why it cannot be used
}

// parseGuarded hands all of s to PostgreSQL's parser, under the limits that protect it in a query.
func (s *syntax) parseGuarded(prefix string) *pg.SelectStmt {
	if s.cover(s.all()).Len() > MaxQueryBytes {
		panic(tooLarge(s.span(0, 0), "it is longer than %d KiB", MaxQueryBytes>>10))
	}
	s.checkSize()
	return s.parseQuery(prefix, s.all())
}

// bindAlone binds an expression that stands outside any query and may use the names. It leaves s unchanged.
func bindAlone(schema *Schema, s *syntax, names namespace) (*binder, *Expr) {
	own := *s
	targets := own.parseGuarded("SELECT ").TargetList
	b := newBinder(schema, &own)
	if len(targets) != 1 {
		panic(s.syntaxError(0))
	}
	e := b.expr(targets[0].GetResTarget().Val, &scope{block: &Select{}, clause: "WHERE", namespace: names})
	if end := b.after(e.Outer); end < len(s.lex) {
		panic(s.syntaxError(end))
	}
	return b, e
}

// bind reads a check or a formula, which must depend on its row alone. The tree keeps no spans.
func (r *schemaReader) bind(s *syntax, names namespace, convert func(*binder, *Expr) *Expr) (*Expr, *Error) {
	var e *Expr
	r.spend(len(s.lex), s.span(0, 0))
	err := attempt(func() {
		e = imply(convert(bindAlone(r.schema, s, names)), Span{})
		e.Walk(func(x *Expr) bool {
			if x.Query != nil {
				panic(unsupported(Span{}, "a subquery"))
			}
			if x.Op == OpCall && len(x.Args) == 0 && x.Name != "pi" {
				panic(unsupported(Span{}, "a value that changes over time"))
			}
			return true
		})
	})
	if err != nil && err.Code == CodeUnknownColumn && !r.sqlite {
		panic(err)
	}
	return e, err
}

func (r *schemaReader) bindCheck(table *Table, s *syntax, names namespace) {
	e, err := r.bind(s, names, func(b *binder, e *Expr) *Expr { return b.condition(e, "CHECK") })
	if err != nil {
		r.warn(s.span(0, 0), "a CHECK on %s is ignored: %s", table.SQLName, err.Message)
		return
	}
	table.addCheck(e, "CHECK "+s.oneLine())
}

// oneLine is the whole text, for a message.
func (s *syntax) oneLine() string {
	return strings.Join(strings.Fields(s.cover(s.all()).Of(s.text)), " ")
}

func (t *Table) addCheck(e *Expr, name string) {
	t.Checks, t.CheckNames = append(t.Checks, e), append(t.CheckNames, name)
}

func (r *schemaReader) createView(c *cursor, n objectName) {
	v := &view{objectName: n}
	if c.sees("(") {
		v.columns = c.columnList()
	}
	c.i = c.find(c.rest(), "as")
	c.expect("as")
	c.passRest()
	body := c.rest()
	for _, ending := range [...][]string{{"with", "check"}, {"with", "cascaded"}, {"with", "local"}, {"with", "no", "data"}, {"with", "data"}} {
		if i := c.locateWords(ending...); i > body.lo {
			body.hi = i
		}
	}
	if body.lo == body.hi {
		panic(c.syntaxError(c.i))
	}
	v.body = c.keep(body)
	r.schema.views[n.name], r.views = v, append(r.views, v)
}

func (r *schemaReader) bindViews() {
	for _, v := range r.views {
		if r.schema.views[v.name] != v {
			continue
		}
		nodes := 0
		v.fault = attempt(func() { v.bind(r.schema, &nodes) })
		v.checked = true
		if r.spend(nodes, v.span); v.fault != nil {
			r.warn(v.span, "the view %s cannot be used: %s", v.spelled, v.fault.Message)
		}
	}
}

// bind changes the view only while the schema is being read.
func (v *view) bind(schema *Schema, nodes *int) (*Query, []Field) {
	if v.binding {
		panic(invalid(CodeRecursion, v.span, "it is defined by itself"))
	}
	if !v.checked {
		v.binding = true
		defer func() { v.binding = false }()
	}
	if v.node == nil {
		v.node = v.body.parseGuarded("")
	}
	b := newBinder(schema, v.body)
	b.nodes = nodes
	q := b.query(v.node, v.body.all(), &scope{})
	var names []*pg.Node
	for _, name := range v.columns {
		names = append(names, pg.MakeStrNode(name))
	}
	return q, b.renamed(q.Columns, names, v.span)
}

// useView makes source a use of the view.
func (b *binder) useView(source *Source, v *view, span Span) {
	if v.fault != nil {
		panic(unsupported(source.NameSpan, "the view "+v.spelled))
	}
	source.Query, source.Columns = v.bind(b.schema, b.nodes)
	source.View = true
	implyQuery(source.Query, span)
}
