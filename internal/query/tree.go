// Package query turns SQL text into a typed tree in which every node has its byte span.
//
// The phases are: lexing (package syntax), size limits, translation of another dialect's lexemes, PostgreSQL's
// parser, and binding against a Schema, which package ddl reads. The tree says outright which division, NULL order
// and text comparison it means; for finer points, its readers ask Schema.Dialect. A tree is never changed after
// binding, so it may be shared.
package query

import "qrhint/internal/query/syntax"

// Span is a half-open range of bytes in the text as its author wrote it.
type Span = syntax.Span

// Statement is one bound query with the text that its spans index.
type Statement struct {
	Text   string
	Schema *Schema
	Root   *Query
	Script Span    // all the statements of the text, without the last semicolon
	Tokens []Token // of Text, in order, without comments
	Newer  []Newer
}

// TokenKind classifies a token by the part it plays in the text.
type TokenKind uint8

// The kinds of token. A non-reserved word that serves as a name is a TokenName.
const (
	TokenKeyword TokenKind = iota
	TokenName
	TokenNumber
	TokenString
	TokenSymbol
)

// Token is one word, literal or symbol.
type Token struct {
	Kind TokenKind
	Span Span
}

// Query is anything that yields rows. Exactly one of Select, Set and Values is set.
//
// Every field named …Clause runs from the clause's keyword to its last token. Where the clause is absent
// it is the empty span just after the last token before the place where the clause would go.
type Query struct {
	Span    Span // from WITH to LIMIT, without enclosing parentheses or the semicolon
	Outer   Span // Span with its enclosing parentheses, if any
	Columns []Field
	// Text is the whole text of a statement's own query, where the embedded library can run it as it stands.
	Text string

	// Change is set on the root of an INSERT, UPDATE or DELETE, and says what becomes of the rows.
	Change *Change

	With       []*CTE
	WithClause Span // empty at Span.Start when absent

	Select *Select
	Set    *SetOp
	Values [][]*Expr // its rows, or one call that yields them: see Series

	OrderBy     []*SortKey
	OrderClause Span
	Limit       *Expr // nil for none, LIMIT ALL and LIMIT NULL
	Offset      *Expr
	WithTies    bool
	LimitClause Span // LIMIT, OFFSET and FETCH together
}

// Picks reports whether the query keeps only some rows by their order: with LIMIT, OFFSET or DISTINCT ON.
func (q *Query) Picks() bool {
	return q.Limit != nil || q.Offset != nil || q.Select != nil && q.Select.DistinctOn != nil
}

// Field is a named, typed column of a query or a source.
type Field struct {
	Name string
	Type Type
}

// CTE is one entry of WITH, or a view that an answer makes as a step. Each use of it is a Source with a tree of its own.
type CTE struct {
	Name      string
	Span      Span // name AS (…), or all of CREATE VIEW
	View      bool
	Recursive bool // it really refers to itself
}

// SetKind is a set operator.
type SetKind uint8

// The set operators.
const (
	Union SetKind = iota
	Intersect
	Except
)

// SetOp combines two queries. Their columns may differ in type from the result's, within a family.
type SetOp struct {
	Kind        SetKind
	All         bool
	OpSpan      Span // the operator with its ALL or DISTINCT
	Left, Right *Query
}

// Select is one block.
type Select struct {
	Span Span // from SELECT to the end of HAVING or WINDOW

	Distinct     bool    // plain DISTINCT; false with DistinctOn
	DistinctOn   []*Expr // DISTINCT ON (…)
	DistinctSpan Span    // empty just after the word SELECT when absent

	Items []*Item

	From       []*From // the comma-separated entries
	FromClause Span

	Where       *Expr
	WhereClause Span

	// Grouped is true with GROUP BY, HAVING, or an aggregate that belongs to this block. Outside
	// aggregates, Items, Having and sort keys then hold only expressions that are constant in a group.
	Grouped     bool
	GroupBy     []*GroupKey
	GroupClause Span

	// Bare lists the uses of columns that vary within a group, where the dialect has LooseBlocks. They take their
	// values from one row of it, at which Extreme, if set, has its MIN or MAX.
	Bare    []*Expr
	Extreme *Expr
	// LooseOrder says that a block with DISTINCT is sorted by something that varies among the copies of a row.
	LooseOrder bool

	Having       *Expr
	HavingClause Span
}

// Item is one output column. A star gives one Item for each column, all with the star's span.
// EXISTS (SELECT FROM …) has one Implicit constant, at the place after SELECT.
type Item struct {
	Expr *Expr
	Name string
	Span Span // with the alias
	Star bool
}

// GroupKey is one entry of GROUP BY. For a position or an output name, Expr is that Item's Expr.
type GroupKey struct {
	Expr *Expr
	Span Span // as written in GROUP BY, with any parentheses
	// Omitted says of each grouping set whether it does without this key, and is nil under a plain GROUP BY. A key
	// that is written twice has the same both times. What gives a block its meaning reads it through WithoutSets.
	Omitted []bool
}

// SortKey is one entry of an ORDER BY. A row, as in ORDER BY (a, b), gives one for each field, all with its spans.
type SortKey struct {
	// Output is the index of the output column that the key names by position or name, else -1.
	Output int
	// Expr is the value sorted by: the Item's Expr when Output is set, and nil over a SetOp or Values.
	Expr       *Expr
	Desc       bool
	NullsFirst bool // the real order, with the dialect's default applied
	Span       Span // with ASC, DESC and NULLS
	KeySpan    Span // without them
}

// From is a Source or a Join; exactly one is set.
type From struct {
	Source *Source
	Join   *Join
}

// JoinKind says which sides of a join keep their unmatched rows.
type JoinKind uint8

// The kinds of join. CROSS JOIN is an InnerJoin with no condition.
const (
	InnerJoin JoinKind = iota
	LeftJoin
	RightJoin
	FullJoin
)

// Join is an explicit join. A reference to a column that USING or NATURAL merges is bound to the left
// side's column, the right side's for a RightJoin, and a Coalesce of both for a FullJoin. In PostgreSQL an
// InnerJoin takes the right side's if only that one has the type of both.
type Join struct {
	Kind        JoinKind
	Left, Right *From
	// On is the condition, nil for none. With USING or NATURAL it is made of Implicit equalities whose
	// span is OnClause, or for NATURAL KindSpan.
	On       *Expr
	Natural  bool
	Using    []string // the merged columns, also for NATURAL
	Span     Span     // from the start of Left to the end of the condition, without parentheses
	Outer    Span     // Span with its enclosing parentheses and alias, if any
	KindSpan Span     // such as NATURAL LEFT OUTER JOIN
	OnClause Span     // ON … or USING (…)
}

// Source is one use of a table, subquery, view or CTE. Its address is its identity.
//
// A base table has Table. A subquery, a view and a use of a CTE have Query, bound afresh for each use, so
// that no two uses share a node. The self-reference inside a recursive CTE has CTE alone.
type Source struct {
	Name    string // the alias, or else the table's name, folded as the dialect folds it
	Columns []Field
	Table   *Table
	Query   *Query
	CTE     *CTE
	View    bool // Query comes from the schema: its nodes are Implicit and bear this source's span
	Lateral bool
	// Implicit marks a source that is not written in FROM: a series in SELECT, or the groups that it is computed for.
	Implicit bool

	Span      Span // the whole entry, with its alias
	NameSpan  Span // the table's or CTE's name, or the parenthesised subquery
	AliasSpan Span // the alias without AS; empty at Span.End when absent
}
