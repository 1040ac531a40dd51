package query

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"
)

// bitOperators gives the function for each operator on bits. Only MySQL's ^ is one.
var bitOperators = map[string]string{"&": "bitand", "|": "bitor", "#": "bitxor", "^": "bitxor", "<<": "shift_left", ">>": "shift_right"}

// bitwise types an operation on bits, which is more often a slip for AND, OR or > than meant.
func (b *binder) bitwise(e *Expr, word string) *Expr {
	e.Name = bitOperators[word]
	for i, arg := range e.Args {
		switch {
		case arg.Type.Named.IsOpaque():
			panic(b.operatorError(word, e.OpSpan))
		case b.Dialect.Coerces:
			e.Args[i] = b.toNumber(arg)
		case arg.Type.Kind != Int && (!isOpen(arg) || arg.untyped && strings.Trim(arg.Value.Text, " +-0123456789") != ""):
			panic(mismatch(word, e.Span, e.Args...))
		}
	}
	if b.Dialect.Coerces {
		e.Type = Type{Kind: Int, Precision: 64, Unsigned: true}
		return e
	}
	if isOpen(e.Args[0]) && isOpen(e.Args[1]) {
		panic(mismatch(word, e.Span, e.Args...))
	}
	if e.Type = b.unify(word, e.Span, e.Args, asOperands); strings.HasPrefix(e.Name, "shift") {
		e.Type = e.Args[0].Type
	}
	return e
}

// mysqlTightness ranks the operators that the parser takes for equals: those on bits, and comparisons
// in a chain. It is 0 for any other node.
func (b *binder) mysqlTightness(node *pg.A_Expr) int {
	if node.GetKind() != pg.A_Expr_Kind_AEXPR_OP || node.Lexpr == nil {
		return 0
	}
	switch word := b.Word(b.at(node.Location)); word {
	case "|":
		return 2
	case "&":
		return 3
	case "<<", ">>":
		return 4
	default:
		return min(int(comparisons[word]), 1)
	}
}

// regrouped gives MySQL's grouping to a run of such operators, which the parser has grouped from the left.
func (b *binder) regrouped(node *pg.A_Expr) *pg.A_Expr {
	if !b.Dialect.COperators || b.mysqlTightness(node) < 2 || b.mysqlTightness(node.Lexpr.GetAExpr()) == 0 {
		return node
	}
	left := b.regrouped(node.Lexpr.GetAExpr())
	i, at := b.at(left.Location), b.at(node.Location)
	for i < at && b.Word(i) != ")" {
		i = b.Skip(i)
	}
	if i != at || b.mysqlTightness(left) >= b.mysqlTightness(node) {
		return node
	}
	joined := func(op *pg.A_Expr, x, y *pg.Node) *pg.Node {
		return pg.MakeAExprNode(op.Kind, op.Name, x, y, op.Location)
	}
	return joined(left, left.Lexpr, joined(node, left.Rexpr, node.Rexpr)).GetAExpr()
}
