package query

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/wordset"
)

// The limits on a schema.
const (
	maxRelations   = 1000
	maxColumns     = 500
	maxConstraints = 10000
	maxWarnings    = 1000
	maxSchemaNodes = 50 * maxNodes
)

// schemaReader gathers a schema. Constraints, defaults and views are bound last, since a dump may name
// a table before it defines it.
type schemaReader struct {
	*script
	schema      *Schema
	constraints []*constraint
	columns     map[*Table][]*columnDraft
	views       []*view
	domains     map[string]*syntax // the default of each domain
	sequences   map[string]*sequence
	extended    bool // an extension may have brought types that we do not know
	nodes       int  // of all the trees bound so far
	warnings    []warning
}

type warning struct {
	offset int
	text   string
}

// ParseSchema reads table definitions: written by hand, or the output of pg_dump, mysqldump or sqlite3's
// .dump. It passes over rows, which ParseData reads. Every error is an *Error.
func ParseSchema(ddl string, d *dialect.Dialect) (*Schema, error) {
	r := &schemaReader{
		schema: &Schema{
			Dialect: d, tables: map[string]*Table{}, views: map[string]*view{}, types: map[string]*declaredType{},
			partitions: map[string]*Table{}, routines: wordset.Set{}, namespaces: wordset.Set{d.DefaultNamespace: d.DefaultNamespace != ""},
		},
		columns: map[*Table][]*columnDraft{}, domains: map[string]*syntax{}, sequences: map[string]*sequence{},
	}
	if err := readScript(ddl, d, r.read, r.finish); err != nil {
		return nil, err
	}
	return r.schema, nil
}

func (r *schemaReader) read(s *script, st statement) {
	r.script = s
	r.noteSearchPath(*st.cursor)
	switch c := st.cursor; {
	case c.accept("create"):
		r.create(c)
	case c.accept("alter"):
		r.alter(c)
	case c.accept("drop"):
		r.drop(c)
	case c.accept("use"):
		r.schema.namespaces[c.identifier()] = true
		c.expectEnd()
	case c.sees("do", "call"):
		r.warn(c.here(), "this %s is not run, so whatever it defines is missing", strings.ToUpper(c.word(0)))
	case c.acceptAny("insert", "replace", "copy", "update", "delete", "truncate"):
		if c.locateWords("create", "table") >= 0 || c.locateWords("alter", "table") >= 0 {
			c.passRest()
		}
	default:
		if order, set := c.dateOrder(); set && order == dayFirst {
			r.warn(c.here(), "DateStyle holds only for data: a date in a query is read with the month first")
		}
		c.passIdle()
	}
}

// noteSearchPath lets the schemas that a statement puts on the path qualify the tables that name none.
func (r *schemaReader) noteSearchPath(c cursor) {
	switch {
	case c.sees("set", "alter") && c.word(1) != "table" && c.locateWords("search_path") >= 0:
		c.i = min(c.locateWords("search_path")+2, c.end)
	case c.accept("set", "schema"):
	case c.accept("select") && (c.accept("set_config", "(") || c.accept("pg_catalog", ".", "set_config", "(")) && c.written(c.i) == "search_path":
		for name := range strings.SplitSeq(c.written(c.i+2), ",") {
			r.schema.namespaces[strings.Trim(name, ` "`)] = true
		}
		return
	default:
		return
	}
	for _, part := range c.split(c.rest()) {
		r.schema.namespaces[c.name(part.lo)] = true
	}
}

// objectWords are the kinds of thing that CREATE makes and that bear on queries.
var objectWords = wordset.Of("table view index type domain sequence function procedure aggregate trigger rule policy extension assertion")

// idleObjects are those that do not.
var idleObjects = wordset.Of(`access cast collation conversion data database event group language operator publication
	role schema server statistics subscription tablespace text transform user`)

func (r *schemaReader) create(c *cursor) {
	replace := c.accept("or", "replace")
	first := c.i
	for c.acceptAny("global", "local", "temp", "temporary", "unlogged", "materialized", "unique", "fulltext", "spatial", "constraint", "foreign", "trusted", "procedural") {
	}
	if c.sees("algorithm", "definer", "sql") {
		c.i = c.find(c.rest(), "view", "trigger", "function", "procedure", "event")
	}
	kind, span := c.word(c.i), c.here()
	switch {
	case kind == "virtual" || kind == "recursive":
		panic(unsupported(span, "CREATE "+strings.ToUpper(kind)))
	case idleObjects[kind]:
		c.passRest()
		return
	case !objectWords[kind]:
		panic(c.syntaxError(c.i))
	}
	c.i++
	c.accept("concurrently")
	optional := c.accept("if", "not", "exists")
	if kind == "index" {
		r.createIndex(c, c.word(first) == "unique")
		return
	}
	name := c.objectName()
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
		r.sequences[name.name] = c.sequenceOptions()
	case "function", "procedure", "aggregate":
		r.schema.routines[name.name] = true
	case "extension":
		r.extended = true
	default:
		r.warn(span, "the %s %s is not applied", kind, name.spelled)
	}
}

// objectName is the name of a table, view or type.
type objectName struct {
	namespace, name string
	spelled         string // as a statement must spell it
	span            Span
}

func (c *cursor) objectName() objectName {
	first := c.i
	namespace, name := c.qualifiedName()
	n := objectName{namespace: namespace, name: name, spelled: c.spelling(c.i - 1), span: c.span(first, c.i-1)}
	if namespace != "" && c.dialect.DefaultNamespace != "" && namespace != c.dialect.DefaultNamespace {
		n.spelled = QuoteName(namespace, c.dialect) + "." + n.spelled
	}
	return n
}

// spelling keeps the author's capitals where they may count in a table's name.
func (s *syntax) spelling(i int) string {
	if s.dialect.TableNameCase {
		return QuoteName(s.written(i), s.dialect)
	}
	return QuoteName(s.name(i), s.dialect)
}

// admit reports whether a table or view of the name is to be made.
func (r *schemaReader) admit(n objectName, optional bool) bool {
	s := r.schema
	taken := s.tables[n.name] != nil || s.views[n.name] != nil
	switch {
	case r.sqlite && isSQLiteTable(n.name), taken && optional:
		return false
	case taken:
		panic(invalid(CodeDefinition, n.span, "%q is defined twice: every table and view needs a name of its own", n.name))
	case len(r.columns)+len(r.views) >= maxRelations:
		panic(tooLarge(n.span, "the schema has more than %d tables and views", maxRelations))
	}
	if n.namespace != "" {
		s.namespaces[n.namespace] = true
	}
	return true
}

func (r *schemaReader) drop(c *cursor) {
	c.passRest()
	c.acceptAny("materialized", "temporary", "foreign")
	kind := c.word(c.i)
	if !c.acceptAny("table", "view", "index") {
		return
	}
	c.accept("concurrently")
	c.accept("if", "exists")
	for _, part := range c.split(c.rest()) {
		if name := c.over(part).objectName().name; kind == "index" {
			r.dropConstraints(func(k *constraint) bool { return k.kind == uniqueKey && k.name == name })
		} else {
			r.remove(name)
		}
	}
}

func (r *schemaReader) remove(name string) {
	if table := r.schema.tables[name]; table != nil {
		r.schema.Tables = slices.DeleteFunc(r.schema.Tables, func(t *Table) bool { return t == table })
		r.dropConstraints(func(k *constraint) bool { return k.table == table })
	}
	delete(r.schema.tables, name)
	delete(r.schema.views, name)
}

func (r *schemaReader) warn(span Span, format string, args ...any) {
	if len(r.warnings) == maxWarnings {
		panic(tooLarge(span, "more than %d parts of the schema cannot be honoured", maxWarnings))
	}
	r.warnings = append(r.warnings, warning{span.Start, fmt.Sprintf(format, args...)})
}

func (r *schemaReader) finish() {
	for i, table := range r.schema.Tables {
		table.Index, table.Self = i, &Source{Name: table.Name, Table: table}
		for _, column := range table.Columns {
			table.Self.Columns = append(table.Self.Columns, Field{column.Name, column.Type})
		}
	}
	for _, table := range r.schema.Tables {
		for i, draft := range r.columns[table] {
			r.finishColumn(table, i, draft)
		}
	}
	r.bindConstraints()
	r.bindViews()
	slices.SortStableFunc(r.warnings, func(a, b warning) int { return a.offset - b.offset })
	for _, w := range r.warnings {
		r.schema.Warnings = append(r.schema.Warnings, fmt.Sprintf("line %d: %s", r.line(w.offset), w.text))
	}
}

// spend counts work, such as a bound tree, against the limit on the whole schema.
func (r *schemaReader) spend(nodes int, span Span) {
	if r.nodes += nodes; r.nodes > maxSchemaNodes {
		panic(tooLarge(span, "the schema has too many views, checks and changes: together they have more than %d parts", maxSchemaNodes))
	}
}
