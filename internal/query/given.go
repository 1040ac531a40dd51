package query

import "slices"

// maxSpelledRows bounds the given rows that a proof is told of.
const maxSpelledRows = 64

// Give makes the table have these rows in every database. It must come before any query is bound. A small table
// also gets a CHECK that lists its rows, which is how proofs come to know them.
func (t *Table) Give(rows []Row) {
	t.Given = slices.Clip(rows)
	if len(rows) <= maxSpelledRows {
		t.Checks, t.CheckNames = append(t.Checks, t.oneOf(rows)), append(t.CheckNames, "the list of given rows")
	}
}

// oneOf is a condition that each of the rows meets. It leaves out floats, which are not quite what they spell.
func (t *Table) oneOf(rows []Row) *Expr {
	node := func(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Type: boolType, Args: args, Implicit: true} }
	constant := func(v Value, t Type) *Expr { return &Expr{Op: OpConst, Type: t, Value: v, Implicit: true} }
	options := []*Expr{constant(BoolValue(false), boolType)}
	for _, row := range rows {
		tests := []*Expr{constant(BoolValue(true), boolType)}
		for i, c := range t.Columns {
			column := &Expr{Op: OpColumn, Type: c.Type, Source: t.Self, Column: i, Implicit: true}
			switch {
			case c.Type.Kind == Float || c.Type.Named != nil:
			case row[i].IsNull():
				tests = append(tests, node(OpIsNull, column))
			default:
				// A CHECK lets NULL pass, so an equality alone would allow a NULL here.
				tests = append(tests, node(OpIsTrue, node(OpEq, column, constant(row[i], c.Type))))
			}
		}
		options = append(options, node(OpAnd, tests...))
	}
	return node(OpOr, options...)
}
