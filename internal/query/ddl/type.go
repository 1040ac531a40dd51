package ddl

import (
	"strconv"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

func readSequence(c *syntax.Cursor) *query.Sequence {
	passRest(c)
	s := &query.Sequence{Start: 1, Step: 1}
	for !c.Done() {
		switch {
		case c.Accept("start"):
			c.AcceptAny("with", "=")
			s.Start = readWholeNumber(c)
		case c.Accept("increment"):
			c.AcceptAny("by", "=")
			s.Step = readWholeNumber(c)
		default:
			c.Pos++
		}
	}
	return s
}

func readWholeNumber(c *syntax.Cursor) int64 {
	sign := ""
	if c.Accept("-") {
		sign = "-"
	}
	n, err := strconv.ParseInt(sign+c.Written(c.Pos), 10, 64)
	if err != nil || c.Done() {
		panic(c.SyntaxError(c.Pos))
	}
	c.Pos++
	return n
}

func opaqueType(name string) *query.DeclaredType {
	return &query.DeclaredType{Type: query.Type{Kind: query.Text, Named: &query.NamedType{Name: name}}}
}

func (r *schemaReader) createType(c *syntax.Cursor, name string) {
	t := opaqueType(name)
	if c.Accept("as", "enum") {
		t.Named.Labels = c.Labels()
	}
	passRest(c)
	r.schema.Catalogue.Types[name] = t
}

func (r *schemaReader) createDomain(c *syntax.Cursor, name string) {
	c.Accept("as")
	d := query.ReadType(c, r.schema)
	r.schema.Catalogue.Types[name] = &d
	r.domainOptions(c, name)
}

func (r *schemaReader) domainOptions(c *syntax.Cursor, name string) {
	const maxChecks = 100
	d := r.schema.Catalogue.Types[name]
	for !c.Done() {
		switch {
		case c.Accept("not", "null"):
			d.NotNull = true
		case c.Accept("default"):
			r.domains[name] = readDefault(c)
		case len(d.Checks) == maxChecks:
			panic(query.TooLargef(c.Here(), "the domain has more than %d checks", maxChecks))
		case c.Accept("check"):
			// The list may be shared with the domain that this one is built on.
			d.Checks = append(d.Checks[:len(d.Checks):len(d.Checks)], parenthesised(c))
		case r.columnCollation(c, &d.Type, new(columnDraft)):
		case c.Accept("constraint"):
			readObjectName(c)
		case c.Accept("null"), c.Accept("not", "valid"):
		default:
			panic(c.SyntaxError(c.Pos))
		}
	}
}

func (r *schemaReader) alterType(c *syntax.Cursor) {
	n := readObjectName(c)
	d := r.schema.Catalogue.Types[n.name]
	switch {
	case c.Sees("owner"):
		passRest(c)
	case d != nil && d.Named != nil && d.Named.Labels != nil && c.Accept("add", "value") && c.Pos+1 == c.End && c.Get(c.Pos).Kind == syntax.String:
		d.Named.Labels = append(d.Named.Labels, c.StringAt(c.Pos))
	default:
		r.warn(n.span, "this change to %s is ignored: put it in the type's definition", n.spelled)
	}
}
