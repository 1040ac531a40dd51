package query

import "qrhint/internal/query/function"

// Op is the operation of an Expr.
type Op uint8

// The operations. Each comment gives the Args and the fields that matter.
const (
	OpConst  Op = iota // Value; a quoted literal already has the type that its context gives it
	OpColumn           // Source, Column; Source may belong to an enclosing block

	OpAnd // two or more; a chain without parentheses is one node, a parenthesised group is its own
	OpOr
	OpNot // x

	// Comparisons take two values of one family, or two OpRow. In MySQL <=> is a Negated OpDistinct.
	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe
	OpDistinct // a, b: IS DISTINCT FROM; Negated
	OpIsNull   // x; Negated
	OpIsTrue   // x; Negated
	OpIsFalse  // x; Negated
	OpBetween  // x, low, high; Negated
	OpIn       // x, item…; Negated. Also = ANY (ARRAY[…]) and <> ALL (ARRAY[…])
	OpLike     // x, pattern; Negated, Fold. Backslash escapes; another ESCAPE is respelled into it

	OpExists // Query
	OpAny    // x; Compare, Query. IN is Compare OpEq with In set; NOT IN is also Negated. x may be OpRow
	OpAll    // x; Compare, Query
	OpScalar // Query of one column, or of several when compared with an OpRow. Lenient takes the first of several rows

	// Arithmetic follows the operands' types: dates, timestamps and intervals too. OpDiv truncates toward
	// zero exactly when its own Type is Int. A zero divisor is an error unless Lenient, which gives NULL.
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpMod
	OpNeg
	OpConcat // a, b, both text: NULL if either is

	OpCase     // condition, result, …, else. A missing ELSE is an Implicit NULL; CASE x WHEN v has Implicit x = v
	OpCoalesce // one or more
	OpCast     // x, to Type. Implicit between families and into real or CHAR, never to widen. Lenient follows MySQL
	OpRow      // the fields
	OpCall     // Name: a scalar function; package function lists them
	OpAggregate
	OpWindow
)

// Expr is a typed expression. A condition has type Bool and three values.
//
// OpAggregate has Name, Args (none for COUNT(*)), Distinct, Filter, Order (also for WITHIN GROUP) and Block.
// OpWindow has Name, Args, Filter and Window.
type Expr struct {
	Op   Op
	Type Type
	Args []*Expr

	Span   Span // without enclosing parentheses
	Outer  Span // with them; equal to Span when there are none
	OpSpan Span // the operator (">=", "NOT IN", "IS NOT NULL", "> ALL", the first AND) or function name
	// Implicit marks a node that has no text of its own. It bears the span of the text that implies it.
	Implicit bool

	Value Value

	Conversion Conversion // of an OpCast, where values have affinities

	Source    *Source
	Column    int  // index into Source.Columns
	Qualifier Span // the table name before the dot; empty at Span.Start when absent

	Negated bool
	Fold    bool // ignores case: ILIKE, and LIKE in MySQL
	Lenient bool
	In      bool
	Compare Op
	Query   *Query

	Name     string // lower case, and the same for every spelling of one function
	Distinct bool
	Filter   *Expr
	Order    []*SortKey
	Block    *Select // the block whose groups an aggregate ranges over
	Window   *Window

	untyped bool // while binding: a quoted literal whose context has not given it a type yet
}

// IsNull reports whether e is the constant NULL.
func (e *Expr) IsNull() bool { return e.Op == OpConst && e.Value.IsNull() }

// Function is the registry's entry for a call, an aggregate or a window function, and empty for any other node.
func (e *Expr) Function() *function.Function { return function.Lookup(e.Name) }

// Fails says how readily the node's own division, cast or call raises an error on common values.
func (e *Expr) Fails() function.Failure {
	switch divides := e.Op == OpDiv || e.Op == OpMod; {
	case e.Lenient:
		return function.Never
	case e.Op == OpCall:
		return e.Function().Fails
	case divides && e.Args[1].Op != OpConst, e.Op == OpCast && e.Args[0].Type.Kind == Text && e.Type.Kind != Text:
		return function.Often
	case divides && e.Args[1].Value.Num != nil && e.Args[1].Value.Num.Sign() == 0: // as in a CASE that guards it
		return function.Sometimes
	}
	return function.Rarely
}

// Window is an OVER clause, with a named window resolved and the default frame spelled out.
type Window struct {
	PartitionBy []*Expr
	OrderBy     []*SortKey
	Mode        FrameMode
	Start, End  FrameBound
	Span        Span // what follows OVER: the parentheses or the name
}

// FrameMode is the unit in which a window's frame is measured.
type FrameMode uint8

// The frame modes.
const (
	FrameRange FrameMode = iota
	FrameRows
	FrameGroups
)

// BoundKind is the kind of one end of a frame.
type BoundKind uint8

// The ends of a frame.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// FrameBound is one end of a frame. Preceding and Following have an Offset.
type FrameBound struct {
	Kind   BoundKind
	Offset *Expr
}

// IsDateAsNumber reports whether e is a date or a timestamp that MySQL reads as the number of its digits.
func (e *Expr) IsDateAsNumber() bool {
	return e.Op == OpCast && e.Implicit && e.Args[0].Implicit && e.Args[0].Name == "date_format"
}

// IsComparison reports whether the operation is one of =, <>, <, <=, > and >=.
func (op Op) IsComparison() bool { return OpEq <= op && op <= OpGe }

// Mirror returns the comparison that holds with the operands exchanged.
func (op Op) Mirror() Op {
	switch op {
	case OpLt:
		return OpGt
	case OpLe:
		return OpGe
	case OpGt:
		return OpLt
	case OpGe:
		return OpLe
	default:
		return op
	}
}

// Opposite returns the comparison that is true exactly where op is false.
func (op Op) Opposite() Op {
	return [...]Op{OpNe, OpEq, OpGe, OpGt, OpLe, OpLt}[op-OpEq]
}

// Symbol spells a comparison.
func (op Op) Symbol() string { return [...]string{"=", "<>", "<", "<=", ">", ">="}[op-OpEq] }
