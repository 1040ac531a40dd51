package query

// Dialect is a family of SQL servers, named as users name it.
type Dialect string

// The dialects.
const (
	Postgres Dialect = "postgres"
	MySQL    Dialect = "mysql"
)

// Schema is a set of tables with their constraints.
type Schema struct {
	Dialect Dialect
	Tables  []*Table // in the order of the DDL
	// Warnings names each constraint that was read but cannot be honoured, with its line.
	Warnings []string

	views    map[string]*view
	types    map[string]*declaredType
	routines wordSet // the functions that the DDL defines
}

// Table is a base table.
type Table struct {
	Name    string // folded as the dialect folds it
	SQLName string // as an INSERT must spell it: quoted and qualified if need be
	Index   int    // in Schema.Tables
	Columns []Column
	// Keys holds the primary key, first if HasPrimary, and every UNIQUE constraint, as column indexes.
	// Rows with a NULL in a key never clash on it.
	Keys        [][]int
	HasPrimary  bool
	ForeignKeys []ForeignKey
	// Checks must not be false for any row. Their columns refer to Self.
	Checks []*Expr
	Self   *Source

	namespace string // the schema that qualified its name, if any
}

// Column is a column of a base table.
type Column struct {
	Name    string
	SQLName string // as a query must spell it
	Type    Type
	NotNull bool

	fill fill // what a row that omits the column gets
}

// ForeignKey holds for every row that has no NULL in Columns.
type ForeignKey struct {
	Columns       []int
	Parent        *Table
	ParentColumns []int
}

// Row is one value for each column.
type Row []Value

// Database holds the rows of each table, by Table.Index.
type Database [][]Row

// Sketch is part of a database, as a solver's model suggests it. It is a candidate only: it may lack
// parent rows, and break constraints.
type Sketch []SketchRow

// SketchRow is a row of which only some cells matter, by column index.
type SketchRow struct {
	Table *Table
	Cells map[int]Value
}

// view is a stored query.
type view struct{}

// fill is what a row that omits a column gets.
type fill struct{}

// lookup finds a table or a view by its folded name, which a schema's name may qualify.
func (s *Schema) lookup(namespace, name string) (*Table, *view) {
	for _, t := range s.Tables {
		if t.Name == name && (namespace == "" || s.hasNamespace(namespace)) {
			return t, nil
		}
	}
	return nil, nil
}

// hasNamespace reports whether the name may qualify a table.
func (s *Schema) hasNamespace(namespace string) bool { return namespace == "public" }

// useView makes source a use of the view, whose nodes all get the span.
func (b *binder) useView(_ *Source, _ *view, span Span) { panic(unsupported(span, "a view")) }
