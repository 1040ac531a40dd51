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
}

// Column is a column of a base table.
type Column struct {
	Name    string
	SQLName string // as a query must spell it
	Type    Type
	NotNull bool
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
