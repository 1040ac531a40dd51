package query

import (
	"maps"
	"slices"
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

// Schema is a set of tables with their constraints.
type Schema struct {
	Dialect *dialect.Dialect
	Tables  []*Table // in the order of the DDL
	// Warnings names each constraint that was read but cannot be honoured, with its line.
	Warnings  []string
	Catalogue Catalogue
	Library   *Library // nil unless the dialect is Embedded
}

// Catalogue holds all that a schema defines, by folded name. Only package ddl changes it.
type Catalogue struct {
	Tables     map[string]*Table
	Partitions map[string]*Table // the parent of each partition
	Namespaces wordset.Set
	Views      map[string]*View
	Types      map[string]*DeclaredType
	Routines   wordset.Set // the functions that the DDL defines
}

// Table is a base table.
type Table struct {
	Name    string // folded as the dialect folds it
	SQLName string // as an INSERT must spell it: quoted and qualified if need be
	Index   int    // in Schema.Tables
	Columns []Column
	// Keys holds the primary key, first if HasPrimary, and every UNIQUE constraint, as column indexes.
	// Rows with a NULL in a key never clash on it.
	Keys       [][]int
	HasPrimary bool
	// UniqueIndexes holds the rules of uniqueness that Keys cannot state.
	UniqueIndexes []UniqueIndex
	ForeignKeys   []ForeignKey
	// Checks must not be false for any row. Their columns refer to Self.
	Checks []*Expr
	// CheckNames says what a message calls each of Checks, such as "CHECK (price > 0)".
	CheckNames []string
	Self       *Source
	// Given holds the rows of a table that has the same ones in every database, and is nil for any other.
	Given []Row
	// Obstacle names what keeps us from saying what a change of the table does, such as "a trigger". It is empty for nothing.
	Obstacle string

	Namespace string // the schema that qualified its name, if any
}

// Column is a column of a base table.
type Column struct {
	Name    string
	SQLName string // as a query must spell it
	Type    Type
	NotNull bool
	// Affinity is set if the dialect has Affinities.
	Affinity Affinity
	// Invisible keeps it out of *, of a natural join and of an INSERT that lists no columns.
	Invisible bool

	Fill Fill // what a row that omits the column gets
}

// UniqueIndex says that no two rows for which Where is true agree on all Parts. Their columns refer to Table.Self.
type UniqueIndex struct {
	Name       string // for a message, such as "(lower(email)) WHERE active"
	Parts      []*Expr
	Where      *Expr // nil for all rows
	NullsClash bool  // a NULL agrees with a NULL
}

// ForeignKey holds for every row that has no NULL in Columns.
type ForeignKey struct {
	Columns            []int
	Parent             *Table
	ParentColumns      []int
	OnDelete, OnUpdate Action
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

// Table finds a table by its folded name, or else by a name that differs only in case. It is nil for none.
func (s *Schema) Table(name string) *Table {
	if t := s.Catalogue.Tables[name]; t != nil {
		return t
	}
	for _, t := range s.Tables {
		if strings.EqualFold(t.Name, name) {
			return t
		}
	}
	return nil
}

// Views lists the folded names of the schema's views, in order.
func (s *Schema) Views() []string { return slices.Sorted(maps.Keys(s.Catalogue.Views)) }

// lookup finds a table or a view by its folded name, which a schema's name may qualify.
func (s *Schema) lookup(namespace, name string) (*Table, *View) {
	within := func(own string) bool {
		return namespace == "" || namespace == own || own == "" && s.hasNamespace(namespace)
	}
	if t := s.Catalogue.Tables[name]; t != nil && within(t.Namespace) {
		return t, nil
	}
	if v := s.Catalogue.Views[name]; v != nil && within(v.Namespace) {
		return nil, v
	}
	return nil, nil
}

// hasNamespace reports whether the name may qualify a table.
func (s *Schema) hasNamespace(namespace string) bool { return s.Catalogue.Namespaces[namespace] }

// Fill says what a column holds in a row that gives it no value.
type Fill struct {
	Fallback  *syntax.Lexemes // the DEFAULT
	Sequence  *Sequence
	Always    bool            // an identity that an INSERT must ask to override
	Generated bool            // no INSERT may give it a value
	OnUpdate  *syntax.Lexemes // what it gets whenever a statement alters its row
	Formula   *Expr           // of a generated column, if we can read it
}

// Sequence numbers rows.
type Sequence struct {
	Start, Step int64
	Name        string // if a DEFAULT names it
	FollowsRows bool   // it goes on from the highest number in the column, as in MySQL and SQLite
}
