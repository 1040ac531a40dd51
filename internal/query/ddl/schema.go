// Package ddl reads schemas and rows from scripts, as people write them and servers dump them, and writes rows
// as INSERTs. Package query binds the checks, defaults and views that it finds.
package ddl

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// The limits on a schema.
const (
	maxRelations   = 1000
	maxColumns     = 500
	maxConstraints = 10000
	maxWarnings    = 1000
	maxSchemaNodes = 50 * query.MaxNodes
)

// schemaReader gathers a schema. Constraints, defaults and views are bound last, since a dump may name
// a table before it defines it.
type schemaReader struct {
	collation  collation.Rules                  // the database's default
	collations map[*query.Table]collation.Rules // each table's

	*script
	schema      *query.Schema
	constraints []*constraint
	columns     map[*query.Table][]*columnDraft
	views       []namedView
	domains     map[string]*syntax.Lexemes // the default of each domain
	sequences   map[string]*query.Sequence
	extended    bool // an extension may have brought types that we do not know
	nodes       int  // of all the trees bound so far
	warnings    []warning
	sample      *sqlite.Plain // the rows that settle open types, where the dialect is Embedded
}

type warning struct {
	offset int
	text   string
}

// ParseSchema reads table definitions: written by hand, or the output of pg_dump, mysqldump or sqlite3's
// .dump. It passes over rows, which ParseData reads. Every error is an *Error.
func ParseSchema(ddl string, d *dialect.Dialect) (*query.Schema, error) {
	return ParseSchemaFor(ddl, "", d)
}

// ParseSchemaFor is ParseSchema with the sample data at hand, from which SQLite's open types take their kind.
func ParseSchemaFor(ddl, data string, d *dialect.Dialect) (*query.Schema, error) {
	r := &schemaReader{
		collation: d.Collation, collations: map[*query.Table]collation.Rules{},
		schema: &query.Schema{
			Dialect: d, Catalogue: query.Catalogue{
				Tables: map[string]*query.Table{}, Views: map[string]*query.View{}, Types: map[string]*query.DeclaredType{},
				Partitions: map[string]*query.Table{}, Routines: wordset.Set{}, Namespaces: wordset.Set{d.DefaultNamespace: d.DefaultNamespace != ""},
			},
		},
		columns: map[*query.Table][]*columnDraft{}, domains: map[string]*syntax.Lexemes{}, sequences: map[string]*query.Sequence{},
	}
	read := func() error { return readScript(ddl, d, r.read, r.finish) }
	if d.Embedded {
		read = func() error { return r.readEmbedded(ddl, data) }
	}
	if err := read(); err != nil {
		return nil, err
	}
	return r.schema, nil
}

func (r *schemaReader) read(s *script, st statement) {
	r.script = s
	r.noteSearchPath(*st.Cursor)
	switch c := st.Cursor; {
	case c.Accept("create"):
		r.create(c)
	case c.Accept("alter"):
		r.alter(c)
	case c.Accept("drop"):
		r.drop(c)
	case c.Accept("use"):
		r.schema.Catalogue.Namespaces[c.Identifier()] = true
		expectEnd(c)
	case c.Sees("do", "call"):
		r.warn(c.Here(), "this %s is not run, so whatever it defines is missing", strings.ToUpper(c.Word(0)))
	case c.AcceptAny("insert", "replace", "copy", "update", "delete", "truncate"):
		if c.LocateWords("create", "table") >= 0 || c.LocateWords("alter", "table") >= 0 {
			passRest(c)
		}
	default:
		if order, set := readDateOrder(c); set && order == dayFirst {
			r.warn(c.Here(), "DateStyle holds only for data: a date in a query is read with the month first")
		}
		passIdle(c)
	}
}

// noteSearchPath lets the schemas that a statement puts on the path qualify the tables that name none.
func (r *schemaReader) noteSearchPath(c syntax.Cursor) {
	switch {
	case c.Sees("set", "alter") && c.Word(1) != "table" && c.LocateWords("search_path") >= 0:
		c.Pos = min(c.LocateWords("search_path")+2, c.End)
	case c.Accept("set", "schema"):
	case c.Accept("select") && (c.Accept("set_config", "(") || c.Accept("pg_catalog", ".", "set_config", "(")) && c.Written(c.Pos) == "search_path":
		for name := range strings.SplitSeq(c.Written(c.Pos+2), ",") {
			r.schema.Catalogue.Namespaces[strings.Trim(name, ` "`)] = true
		}
		return
	default:
		return
	}
	for _, part := range c.Split(c.Rest()) {
		r.schema.Catalogue.Namespaces[c.Name(part.Lo)] = true
	}
}

// objectWords are the kinds of thing that CREATE makes and that bear on queries.
var objectWords = wordset.Of("table view index type domain sequence function procedure aggregate trigger rule policy extension assertion")

// idleObjects are those that do not.
var idleObjects = wordset.Of(`access cast collation conversion data event group language operator publication
	role server statistics subscription tablespace text transform user`)

func (r *schemaReader) create(c *syntax.Cursor) {
	replace := c.Accept("or", "replace")
	first := c.Pos
	for c.AcceptAny("global", "local", "temp", "temporary", "unlogged", "materialized", "unique", "fulltext", "spatial", "constraint", "foreign", "trusted", "procedural") {
	}
	if c.Sees("algorithm", "definer", "sql") {
		c.Pos = c.Find(c.Rest(), "view", "trigger", "function", "procedure", "event")
	}
	kind, span := c.Word(c.Pos), c.Here()
	switch {
	case kind == "virtual" || kind == "recursive":
		panic(query.NotSupported(span, "CREATE "+strings.ToUpper(kind)))
	case kind == "database" || kind == "schema":
		passRest(c)
		r.databaseOptions(c)
		return
	case idleObjects[kind]:
		passRest(c)
		return
	case !objectWords[kind]:
		panic(c.SyntaxError(c.Pos))
	}
	c.Pos++
	c.Accept("concurrently")
	optional := c.Accept("if", "not", "exists")
	if kind == "index" {
		r.createIndex(c, c.Word(first) == "unique")
		return
	}
	name := readObjectName(c)
	switch kind {
	case "table", "view":
		if replace {
			r.remove(name.name)
		}
		if !r.admit(name, optional) {
			return
		}
		if kind == "table" {
			r.createTable(c, name)
		} else {
			r.createView(c, name)
		}
	case "type":
		r.createType(c, name.name)
	case "domain":
		r.createDomain(c, name.name)
	case "sequence":
		r.sequences[name.name] = readSequence(c)
	case "function", "procedure", "aggregate":
		r.schema.Catalogue.Routines[name.name] = true
	case "extension":
		r.extended = true
	default:
		r.warn(span, "the %s %s is not applied", kind, name.spelled)
		r.noteTrigger(c, kind)
	}
}

// objectName is the name of a table, view or type.
type objectName struct {
	namespace, name string
	spelled         string // as a statement must spell it
	span            query.Span
}

func readObjectName(c *syntax.Cursor) objectName {
	first := c.Pos
	namespace, name := c.QualifiedName()
	n := objectName{namespace: namespace, name: name, spelled: spelling(c.Lexemes, c.Pos-1), span: c.Span(first, c.Pos-1)}
	if namespace != "" && c.Dialect.DefaultNamespace != "" && namespace != c.Dialect.DefaultNamespace {
		n.spelled = query.QuoteName(namespace, c.Dialect) + "." + n.spelled
	}
	return n
}

// spelling keeps the author's capitals where they may count in a table's name.
func spelling(s *syntax.Lexemes, i int) string {
	if s.Dialect.TableNameCase {
		return query.QuoteName(s.Written(i), s.Dialect)
	}
	return query.QuoteName(s.Name(i), s.Dialect)
}

// admit reports whether a table or view of the name is to be made.
func (r *schemaReader) admit(n objectName, optional bool) bool {
	s := r.schema
	taken := s.Catalogue.Tables[n.name] != nil || s.Catalogue.Views[n.name] != nil
	switch {
	case r.sqlite && isSQLiteTable(n.name), taken && optional:
		return false
	case taken:
		panic(query.Invalidf(query.CodeDefinition, n.span, "%q is defined twice: every table and view needs a name of its own", n.name))
	case len(r.columns)+len(r.views) >= maxRelations:
		panic(query.TooLargef(n.span, "the schema has more than %d tables and views", maxRelations))
	}
	if n.namespace != "" {
		s.Catalogue.Namespaces[n.namespace] = true
	}
	return true
}

func (r *schemaReader) drop(c *syntax.Cursor) {
	passRest(c)
	c.AcceptAny("materialized", "temporary", "foreign")
	kind := c.Word(c.Pos)
	if !c.AcceptAny("table", "view", "index") {
		return
	}
	c.Accept("concurrently")
	c.Accept("if", "exists")
	for _, part := range c.Split(c.Rest()) {
		if name := readObjectName(c.Over(part)).name; kind == "index" {
			r.dropConstraints(func(k *constraint) bool { return k.kind == uniqueKey && k.name == name })
		} else {
			r.remove(name)
		}
	}
}

func (r *schemaReader) remove(name string) {
	if table := r.schema.Catalogue.Tables[name]; table != nil {
		r.schema.Tables = slices.DeleteFunc(r.schema.Tables, func(t *query.Table) bool { return t == table })
		r.dropConstraints(func(k *constraint) bool { return k.table == table })
	}
	delete(r.schema.Catalogue.Tables, name)
	delete(r.schema.Catalogue.Views, name)
}

func (r *schemaReader) warn(span query.Span, format string, args ...any) {
	if len(r.warnings) == maxWarnings {
		panic(query.TooLargef(span, "more than %d parts of the schema cannot be honoured", maxWarnings))
	}
	r.warnings = append(r.warnings, warning{span.Start, fmt.Sprintf(format, args...)})
}

func (r *schemaReader) finish() {
	for i, table := range r.schema.Tables {
		table.Index, table.Self = i, &query.Source{Name: table.Name, Table: table}
		for _, column := range table.Columns {
			table.Self.Columns = append(table.Self.Columns, query.Field{Name: column.Name, Type: column.Type})
		}
	}
	for _, table := range r.schema.Tables {
		for i, draft := range r.columns[table] {
			r.finishColumn(table, i, draft)
		}
	}
	r.bindConstraints()
	for _, table := range r.schema.Tables {
		if r.schema.Dialect.Embedded && r.isStrict(table) {
			table.Obstacle = "STRICT types"
		}
	}
	r.bindViews()
	slices.SortStableFunc(r.warnings, func(a, b warning) int { return a.offset - b.offset })
	for _, w := range r.warnings {
		r.schema.Warnings = append(r.schema.Warnings, fmt.Sprintf("line %d: %s", r.line(w.offset), w.text))
	}
}

// spend counts work, such as a bound tree, against the limit on the whole schema.
func (r *schemaReader) spend(nodes int, span query.Span) {
	if r.nodes += nodes; r.nodes > maxSchemaNodes {
		panic(query.TooLargef(span, "the schema has too many views, checks and changes: together they have more than %d parts", maxSchemaNodes))
	}
}
