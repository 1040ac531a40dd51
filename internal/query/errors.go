package query

import (
	"fmt"

	"qrhint/internal/fault"
	"qrhint/internal/query/syntax"
)

// Class says whose fault an Error is.
type Class uint8

// The classes of error.
const (
	Invalid     Class = iota // a real server would refuse the text
	Unsupported              // valid, but beyond this package; Name is the construct
	TooLarge                 // over a size limit
)

// Code is the stable name of a kind of error.
type Code string

// The codes. Each comment gives what Span covers, and the fields of Error that are set.
const (
	CodeSyntax            Code = "syntax"             // the token at which the parser stopped; empty at the end of the text
	CodeUnterminated      Code = "unterminated"       // from the opening quote or comment mark to the end
	CodeEmpty             Code = "empty"              // no statement at all
	CodeSeveralStatements Code = "several-statements" // from the second statement to the end
	CodeNotQuery          Code = "not-a-query"        // the statement's first word, or INTO
	CodeEmptySelect       Code = "empty-select"       // the word SELECT
	CodeStarWithoutFrom   Code = "star-without-from"  // the star

	CodeUnknownTable     Code = "unknown-table"     // a name in FROM; Name, CTEs
	CodeUnknownQualifier Code = "unknown-qualifier" // the t of t.c; Name, Whole, Scope, OutOfReach, and Candidates if an alias hides t
	CodeUnknownColumn    Code = "unknown-column"    // the reference with its qualifier; Name, Qualifier, Scope, OutOfReach, Select
	CodeAmbiguousColumn  Code = "ambiguous-column"  // the reference; Name, Candidates (none for an output name), Scope
	CodeDuplicateName    Code = "duplicate-name"    // the second table, alias, CTE or window of that Name
	CodeViewName         Code = "view-name"         // the name of a view that is taken, or its second column of one Name
	CodeMissingAlias     Code = "missing-alias"     // the parenthesised subquery
	CodeUsingColumn      Code = "using-column"      // the name in USING; Name, Candidates (the side that lacks it or has it twice)
	CodeColumnCount      Code = "column-count"      // the subquery, row, set operator or alias; Want, Got
	CodeFullJoin         Code = "full-join"         // the condition of a FULL JOIN that has no equality
	CodeRecursion        Code = "recursion"         // the misplaced self-reference or the CTE; Name

	CodeUngroupedColumn  Code = "ungrouped-column"  // the reference or star; Name, Expr, Select, and all of them in Exprs
	CodeAggregatePlace   Code = "aggregate-place"   // the call; Name, Clause
	CodeNestedAggregate  Code = "nested-aggregate"  // the inner call; Name, Whole (the outer call)
	CodeWindowPlace      Code = "window-place"      // the call; Name, Clause
	CodeMissingOver      Code = "missing-over"      // the call; Name
	CodeSeriesPlace      Code = "series-place"      // the call; Name, Clause
	CodeWithinGroup      Code = "within-group"      // a percentile or MODE that lacks WITHIN GROUP or has OVER; Name
	CodeGroupingArgument Code = "grouping-argument" // the argument of GROUPING that is no key; Expr
	CodeRollupOrder      Code = "rollup-order"      // the ORDER BY that MariaDB refuses after WITH ROLLUP
	CodeWindow           Code = "window"            // a faulty OVER clause
	CodePosition         Code = "position"          // a constant in GROUP BY or ORDER BY that is no output's position; Clause, Want
	CodeDistinctOrder    Code = "distinct-order"    // the sort key that DISTINCT or DISTINCT ON rules out; Expr, Select
	CodeSetOrder         Code = "set-order"         // a sort key over a set operation that is no output column
	CodeLimit            Code = "limit"             // the count or offset

	CodeTypeMismatch    Code = "type-mismatch"    // the whole operation; Name (the operator or construct), Types, Exprs
	CodeNotCondition    Code = "not-a-condition"  // the value; Name (AND, OR, NOT, WHERE…), Expr, Types
	CodeBadLiteral      Code = "bad-literal"      // the literal; Name (its text), Types (the type it should have)
	CodeUnknownOperator Code = "unknown-operator" // the operator; Name
	CodeUnknownFunction Code = "unknown-function" // the function's name; Name, Whole
	CodeArguments       Code = "arguments"        // the call; Name, Types, Exprs
	CodeSpacedCall      Code = "spaced-call"      // the gap between a function's name and its parenthesis, in MySQL; Name, Whole (the name)
	CodeUnknownType     Code = "unknown-type"     // the type's name; Name
	CodeDivisionByZero  Code = "division-by-zero" // the division

	CodeRefused             Code = "refused"              // where the embedded library finds a fault that the binder does not
	CodeChange              Code = "change"               // a part of an INSERT, UPDATE or DELETE that the message explains
	CodeChangedTable        Code = "changed-table"        // the changed table's name in a subquery that may not read it
	CodeQualifiedAssignment Code = "qualified-assignment" // the t.c before the = of SET; Whole (the c)
	CodeValueCount          Code = "value-count"          // the row or the query that does not suit its list of columns
	CodeValueType           Code = "value-type"           // the value that its column cannot hold; Name (the column), Expr, Types

	CodeDefinition  Code = "definition" // a faulty statement in a schema
	CodeData        Code = "data"       // a faulty row
	CodeUnsupported Code = "unsupported"
	CodeInternal    Code = "internal" // a fault of this package, reported as Unsupported
	CodeTooLarge    Code = "too-large"
)

// Error is a refusal of some text, with the facts that explain it.
type Error struct {
	Class   Class
	Code    Code
	Span    Span
	Message string // one plain line
	Line    int    // of Span.Start, from 1, in a schema or data; 0 in a query

	Name      string // the name or construct at fault, folded
	Qualifier string
	Whole     Span   // the construct of which Span is a part
	Clause    string // the clause that was being read: SELECT, FROM, ON, WHERE, GROUP BY, HAVING, ORDER BY, LIMIT…
	Want, Got int

	Scope      []*Source // what the place can refer to, innermost block first
	OutOfReach []*Source // sources read so far that the place cannot refer to
	Candidates []*Source
	CTEs       []string // the WITH names in scope
	// Select is the block that was being read. Its spans are set, and of its clauses those bound so far, in
	// the order FROM, SELECT, WHERE, GROUP BY, HAVING.
	Select *Select
	Expr   *Expr
	Exprs  []*Expr
	Types  []Type
}

func (e *Error) Error() string {
	if e.Line > 0 {
		return fmt.Sprintf("line %d: %s", e.Line, e.Message)
	}
	return e.Message
}

// Invalidf is the error for text that a real server would refuse.
func Invalidf(code Code, span Span, format string, args ...any) *Error {
	return &Error{Class: Invalid, Code: code, Span: span, Message: fmt.Sprintf(format, args...)}
}

// NotSupported is the error for a valid construct that we cannot read.
func NotSupported(span Span, construct string) *Error {
	return &Error{Class: Unsupported, Code: CodeUnsupported, Span: span, Name: construct, Message: construct + " is not supported"}
}

// TooLargef is the error for text over a limit.
func TooLargef(span Span, format string, args ...any) *Error {
	return &Error{Class: TooLarge, Code: CodeTooLarge, Span: span, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) named(name string) *Error {
	e.Name = name
	return e
}

func (e *Error) about(exprs ...*Expr) *Error {
	e.Exprs = exprs
	for _, x := range exprs {
		e.Expr = exprs[0]
		e.Types = append(e.Types, x.Type)
	}
	return e
}

func fromSyntax(e *syntax.Error) *Error {
	code := CodeSyntax
	switch e.Problem {
	case syntax.Unreadable:
		return NotSupported(e.Span, e.Message)
	case syntax.Unterminated:
		code = CodeUnterminated
	}
	return Invalidf(code, e.Span, "%s", e.Message).named(e.Word)
}

// Attempt runs a reader. Readers give up by panicking with an *Error or a *syntax.Error, as go/parser does.
// Any other panic is a fault of ours, and must not be taken for the author's.
func Attempt(read func()) (err *Error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Error:
			err = cause
		case *syntax.Error:
			err = fromSyntax(cause)
		default:
			err = NotSupported(Span{}, "this way of writing the statement")
			err.Code, err.Clause = CodeInternal, fmt.Sprint(cause)
			fault.Report(cause)
		}
	}()
	read()
	return nil
}

// At moves the error to a span.
func (e *Error) At(span Span) *Error {
	e.Span = span
	return e
}
