package repair

import "qrhint/solver"

// Op is the operator of a Formula.
type Op uint8

// The operators. An And of nothing is true, and an Or of nothing is false.
const (
	Atom Op = iota
	And
	Or
	Not
)

// Formula is a node of a condition, shaped as its author wrote it. Its address is its identity.
type Formula struct {
	Op   Op
	Args []*Formula
	// True and False say when an Atom is true and when it is false; it may be neither. Without False, it
	// is false whenever it is not true.
	True, False solver.Term
	// Near lists atoms that one slip of the hand would turn into this Atom, likeliest first.
	Near []*Formula
	// Parenthesised says that the node is written in parentheses.
	Parenthesised bool
	// Joined marks an And at the root whose Args are written apart, as separate clauses are. Its operator
	// cannot be swapped, and parentheses cannot reach across its Args.
	Joined bool
}

// Task asks for a repair of Given that makes it agree with Target wherever Facts hold.
type Task struct {
	Given, Target *Formula
	Facts         []solver.Term
	// Likeness rates, from 0 to 1, how much an atom of Given looks like an atom of Target.
	Likeness func(given, target *Formula) float64
}

// EditKind is a kind of change to a formula.
type EditKind uint8

// The kinds of edit.
const (
	// Replace puts Fix in the place of Site.
	Replace EditKind = iota
	// Add joins Fix to Site with Op, and blames nothing that was written. It takes Site as the edits
	// listed before it leave it.
	Add
	// Drop removes Site from its parent. A dropped root leaves no condition.
	Drop
	// Negate puts NOT before Site, or removes it if Site is a Not.
	Negate
	// Swap exchanges AND and OR. With Last nil it does so throughout the group Site; otherwise only in
	// the words between Site and Last, after which the text is read by precedence. Site and Last are atoms
	// or parenthesised nodes. Op is the new operator.
	Swap
	// Group puts parentheses around the text from the start of Site to the end of Last.
	Group
	// Ungroup removes the parentheses of Site, after which the text is read by precedence.
	Ungroup
)

// Edit is one change at nodes of Given. A Fix is built from nodes of Target and Given and their Near
// atoms, under new And, Or and Not nodes where need be. The sites of a repair are disjoint,
// except that the Site of an Add may be, or contain, the sites of other edits, and that the Last of one
// Swap may be the Site of the next.
type Edit struct {
	Kind       EditKind
	Site, Last *Formula
	Op         Op
	Fix        *Formula
}
