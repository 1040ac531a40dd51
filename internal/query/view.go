package query

import (
	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/syntax"
)

// View is a stored query. It is parsed once, and bound afresh for each use.
type View struct {
	Namespace string // the schema that qualified its name, if any
	SQLName   string
	NameSpan  Span     // in the DDL
	Columns   []string // the names that it gives its columns, if any
	Text      *syntax.Lexemes

	body    *parsed
	node    *pg.SelectStmt
	checked bool   // it will not change again
	binding bool   // before that: it is being bound, so a use of it now is circular
	fault   *Error // why it cannot be used
}

// Check binds the view once the schema is complete, and must come before any query. It gives the size of the
// tree, and the reason if the view cannot be used.
func (v *View) Check(schema *Schema) (nodes int, err *Error) {
	v.fault = Attempt(func() { v.bind(schema, &nodes) })
	v.checked = true
	return nodes, v.fault
}

// bind changes the view only while the schema is being read.
func (v *View) bind(schema *Schema, nodes *int) (*Query, []Field) {
	if v.binding {
		panic(Invalidf(CodeRecursion, v.NameSpan, "it is defined by itself"))
	}
	if !v.checked {
		v.binding = true
		defer func() { v.binding = false }()
	}
	if v.node == nil {
		v.body = &parsed{Lexemes: v.Text}
		v.node = v.body.parseGuarded("")
	}
	b := newBinder(schema, v.body)
	b.nodes = nodes
	q := b.query(v.node, v.body.All(), &scope{})
	var names []*pg.Node
	for _, name := range v.Columns {
		names = append(names, pg.MakeStrNode(name))
	}
	return q, b.renamed(q.Columns, names, v.NameSpan)
}

// useView makes source a use of the view.
func (b *binder) useView(source *Source, v *View, span Span) {
	if v.fault != nil {
		panic(NotSupported(source.NameSpan, "the view "+v.SQLName))
	}
	source.Query, source.Columns = v.bind(b.schema, b.nodes)
	source.View = true
	implyQuery(source.Query, span)
}
