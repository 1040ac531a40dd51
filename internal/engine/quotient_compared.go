package engine

import (
	"math/big"
	"slices"

	"qrhint/internal/query"
)

// MySQL compares a quotient with all the digits that it holds, so 1/3*3 = 1 is false there. Whether they are still
// held after a subquery or a temporary table depends on its plan.

// isShownRounded reports whether e is the rounding that the binder puts around arithmetic on a quotient.
func isShownRounded(e *query.Expr) bool {
	return e.Op == query.OpCall && e.Name == "round" && e.Implicit
}

// hasQuotients reports whether a number in q may hold digits that its type does not show.
func hasQuotients(q *query.Query) (found bool) {
	q.WalkExprs(func(e *query.Expr) { found = found || hasHiddenDigits(e) || isShownRounded(e) })
	return found
}

// compared prints an operand of a comparison.
func (p *printer) compared(e *query.Expr) string {
	switch {
	case !p.hiddenDigits || !hasHiddenDigits(e) && !isShownRounded(e):
		return p.expr(e)
	case isShownRounded(e):
		return p.unrounded(e.Args[0])
	}
	return p.unrounded(e)
}

// watchesDigits reports whether a comparison of values of these types could hang on hidden digits.
func (p *printer) watchesDigits(types ...query.Type) bool {
	return p.hiddenDigits && slices.ContainsFunc(types, func(t query.Type) bool { return t.Kind == query.Numeric && t.Scale >= divisionDigits })
}

var lastShownDigit = big.NewRat(1, 10_000)

// watchHiddenDigits passes on the second of two compared numbers. It marks the run unstable if one of them has lost
// digits that could have tipped the comparison.
func (m *machine) watchHiddenDigits(args []query.Value) (query.Value, error) {
	a, b := args[0], args[1]
	if m.shortened != nil && a.Kind.IsNumber() && b.Kind.IsNumber() && (m.shortened[nearest(a.Num)] || m.shortened[nearest(b.Num)]) {
		apart := new(big.Rat).Sub(a.Num, b.Num)
		m.markUnstable(apart.Abs(apart).Cmp(lastShownDigit) < 0)
	}
	return b, nil
}
