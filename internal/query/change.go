package query

import (
	"slices"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// ChangeKind says which statement a Change is.
type ChangeKind uint8

// The kinds of change. REPLACE is an Insert, and TRUNCATE a Delete.
const (
	Insert ChangeKind = iota
	Update
	Delete
)

// String is the statement's verb.
func (k ChangeKind) String() string { return [...]string{"INSERT", "UPDATE", "DELETE"}[k] }

// Change makes an INSERT, UPDATE or DELETE of the query that holds it, which is a Statement's Root.
//
// The query of an UPDATE or a DELETE is a block over the table and whatever is joined to it. It gives the chosen rows,
// with one Item for each column of the table: an assigned value, or else the Implicit column itself. The query of an
// INSERT is its VALUES or SELECT. Values are cast to their columns' types by Implicit casts.
type Change struct {
	Kind     ChangeKind
	Source   *Source // the table, as the statement names it
	Span     Span    // the whole statement, without its semicolon
	VerbSpan Span    // such as UPDATE, or INSERT OR IGNORE

	// OthersClause is the FROM of an UPDATE or the USING of a DELETE, in which further tables are listed.
	OthersClause Span

	Set       []*Assignment // of an UPDATE, or of an INSERT that updates on a conflict
	SetClause Span
	Stamps    []*Assignment // without text: what the server adds to Set wherever that alters a row

	// The rest belongs to an INSERT.
	Columns     []int  // the table's column for each of the query's
	ColumnSpans []Span // their names; nil if the statement lists none
	ListSpan    Span   // that list with its parentheses; empty at its place if there is none
	RowSpans    []Span // each row of VALUES, with its parentheses
	// Added selects whole rows of the table from the query, with the defaults of the other columns. It gives NULL for
	// those that are generated or Numbered.
	Added    *Query
	Numbered []int // the columns that a sequence fills in every row
	Conflict Conflict
}

// Assignment is one column's entry in SET.
type Assignment struct {
	Column   int
	Value    *Expr
	Span     Span // of several columns that are assigned as a row, the whole entry
	NameSpan Span
}

// ConflictAction is what an INSERT does with a row whose key is taken.
type ConflictAction uint8

// The actions.
const (
	Refuse     ConflictAction = iota
	Skip                      // ON CONFLICT DO NOTHING
	SkipFaulty                // IGNORE, which also passes over rows that break other constraints
	Replace                   // the rows in its way are deleted
	Merge                     // Change.Set is applied to the row in its way
)

// Conflict is how an INSERT deals with a key that is taken.
type Conflict struct {
	Action   ConflictAction
	Keys     [][]int // of the table, those that it deals with
	Span     Span    // ON CONFLICT … or ON DUPLICATE KEY …; empty at its place if there is none
	Proposed *Source // the row that was to be inserted, for Merge
	Where    *Expr   // of Merge; nil for always
}

// Table is the table that the statement names.
func (c *Change) Table() *Table { return c.Source.Table }

// Assignment is the entry of SET for a column, or nil.
func (c *Change) Assignment(column int) *Assignment {
	if i := slices.IndexFunc(c.Set, func(a *Assignment) bool { return a.Column == column }); i >= 0 {
		return c.Set[i]
	}
	return nil
}

// ConflictExprs lists the expressions of an INSERT that are no part of its query.
func (c *Change) ConflictExprs() []*Expr {
	var all []*Expr
	for _, a := range c.Set {
		if c.Kind == Insert {
			all = append(all, a.Value)
		}
	}
	if c.Conflict.Where != nil {
		all = append(all, c.Conflict.Where)
	}
	return all
}

// ChoosesRows reports whether q is the block of an UPDATE or a DELETE, which has no SELECT of its own.
func (q *Query) ChoosesRows() bool { return q.Change != nil && q.Change.Kind != Insert }

// WithoutChange is the query alone.
func (q *Query) WithoutChange() *Query {
	plain := *q
	plain.Change = nil
	return &plain
}

// Action is what a foreign key does when the row that it refers to is deleted, or gets another key.
type Action uint8

// The actions.
const (
	NoAction Action = iota
	Restrict
	Cascade
	SetNull
)

// Reference is a foreign key with the table that has it.
type Reference struct {
	Child *Table
	ForeignKey
}

// ReferencesTo lists the foreign keys that refer to a table.
func (s *Schema) ReferencesTo(parent *Table) []Reference {
	var all []Reference
	for _, child := range s.Tables {
		for _, fk := range child.ForeignKeys {
			if fk.Parent == parent {
				all = append(all, Reference{child, fk})
			}
		}
	}
	return all
}

// FindVerb finds the word that makes a text a change, valid or not. It reports false for any other text.
func FindVerb(text string, d *dialect.Dialect) (Span, bool) {
	if len(text) > MaxQueryBytes {
		return Span{}, false
	}
	s := syntax.Lex(text, d)
	verb := verbOf(s)
	return s.Span(verb, verb), verb >= 0
}

// verbOf is the lexeme of a change's verb, which only settings and views may come before, or -1.
func verbOf(s *syntax.Lexemes) int {
	r := s.All()
	setsScene := func(i int) bool {
		return s.Is(i, ";", "use", "set") || s.Is(i, "create", "drop") && s.Find(syntax.Range{Lo: i, Hi: min(i+5, r.Hi)}, "view") < min(i+5, r.Hi)
	}
	for setsScene(r.Lo) {
		r.Lo = s.Find(r, ";") + 1
	}
	if s.Word(r.Lo) == "with" {
		for r.Hi = s.Find(r, ";", "select"); r.Lo < r.Hi && (s.Word(r.Lo-1) != ")" || s.Is(r.Lo, ",", "as")); {
			r.Lo = s.Skip(r.Lo)
		}
	}
	if s.Is(r.Lo, "insert", "update", "delete", "replace", "truncate", "merge") {
		return r.Lo
	}
	return -1
}
