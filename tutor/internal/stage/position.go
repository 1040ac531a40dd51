package stage

import (
	"cmp"
	"slices"
)

// A Stage is a step of the check, named after its clause. Stages compare in the order in which they are cleared.
type Stage int8

// The stages. Table, Set and Values are only those of an INSERT, UPDATE or DELETE.
const (
	Table Stage = iota - 1
	From
	Where
	GroupBy
	Having
	Select
	OrderBy
	Set
	Values
)

// String is the name of the stage's clause.
func (s Stage) String() string {
	return [...]string{"TABLE", "FROM", "WHERE", "GROUP BY", "HAVING", "SELECT", "ORDER BY", "SET", "VALUES"}[s-Table]
}

// A Phase is a part of a stage. Those of one stage compare in the order in which they are cleared.
type Phase uint8

// The phases.
const (
	// Whole is the only phase of GROUP BY and of ORDER BY.
	Whole Phase = iota

	// Of FROM. A set operation has only Branches, SetOperators and InBranches, and a block all the others.
	Branches
	DerivedTableSteps
	SetOperators
	MissingTables
	ExtraTables
	InBranches
	InDerivedTables
	JoinKinds

	// Of WHERE and of HAVING.
	Conditions
	InConditionSubqueries

	// Of SELECT, and of SET and VALUES.
	Columns
	ColumnOrder
	InColumnSubqueries
	Duplicates
)

// A Step is a place in the walk of one block.
type Step struct {
	Stage Stage
	Phase Phase
	Index int // orders the steps of one phase; with the phases named In…, it is the inner block's number
}

// A Position places a finding among all that a query could get: one step for each block from the outermost
// to the finding's own. Following a hint must lead to a later position, which is why hints end and never
// return to a cleared stage.
type Position []Step

// Compare is negative if p comes before other, and zero if they are the same.
func (p Position) Compare(other Position) int {
	return slices.CompareFunc(p, other, func(a, b Step) int {
		return cmp.Or(cmp.Compare(a.Stage, b.Stage), cmp.Compare(a.Phase, b.Phase), cmp.Compare(a.Index, b.Index))
	})
}
