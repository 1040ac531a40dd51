package logic

import (
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// PostgreSQL rounds a decimal quotient to 16 significant digits or more, and to no fewer places than either operand
// has. For dividends and quotients below 10^10, which a proof assumes, that gives these numbers of places.
const (
	// keptPlaces is how many places every quotient keeps.
	keptPlaces = 8
	// safePlaces is how many places x, t and t·y may have, for x / y to be rounded to t only if it is t. Otherwise the
	// two are 10^-safePlaces / y apart, which is more than the rounding.
	safePlaces = 6
	// manyPlaces stands for the unknown number of places of a quotient, or of a numeric column without a scale.
	manyPlaces = 1 << 10
)

// cutQuotient names the function of a dividend, a divisor and extraPlaces.
const cutQuotient = "cut quotient"

// quotient is x / y in the exact type of e, which is a division or an AVG.
func (tr *translator) quotient(x, y *term.Term, e *query.Expr) *term.Term {
	ratio := tr.Mul(x, tr.Inverse(y))
	switch {
	case e.Type.Kind == query.Int:
		return tr.truncated(ratio)
	case tr.schema.Dialect.FixedScale && (e.Type.Scale != query.AnyScale || !tr.schema.Dialect.ComparesHiddenDigits):
		return tr.shownQuotient(ratio, e.Type.Scale)
	case tr.endsWithin(keptPlaces, ratio):
		return ratio
	}
	f := tr.Func(cutQuotient, solver.Real, solver.Real, solver.Real, solver.Real)
	f.Axiom = func(app *term.Term) *term.Term {
		ratio := tr.ratioOf(app)
		return tr.And(tr.Le(tr.abs(tr.Sub(app, ratio)), tr.Number(tenTo(-keptPlaces))),
			tr.Eq(tr.Le(app, tr.Zero), tr.Le(ratio, tr.Zero)), tr.Eq(tr.Le(tr.Zero, app), tr.Le(tr.Zero, ratio)))
	}
	return tr.Apply(f, x, y, tr.Int(extraPlaces(e.Args)))
}

// shownQuotient is a quotient of MySQL, which shows it rounded but may go on computing with more digits. Either is
// near the ratio.
func (tr *translator) shownQuotient(ratio *term.Term, scale int) *term.Term {
	if scale == query.AnyScale || tr.endsWithin(scale, ratio) {
		return ratio
	}
	near := tr.Func("near", solver.Real, solver.Real)
	near.Axiom = func(app *term.Term) *term.Term {
		return tr.Le(tr.abs(tr.Sub(app, app.Args[0])), tr.Number(half))
	}
	return tr.Scale(tenTo(-scale), tr.Apply(near, tr.Scale(tenTo(scale), ratio)))
}

// endsWithin reports that t never has more than so many places after the point.
func (tr *translator) endsWithin(places int, t *term.Term) bool {
	return tr.Scale(tenTo(places), t).Sort == solver.Int
}

func isCutQuotient(t *term.Term) bool { return t.Op == term.OpApply && t.Func.Name == cutQuotient }

func (tr *translator) ratioOf(quotient *term.Term) *term.Term {
	return tr.Mul(quotient.Args[0], tr.Inverse(quotient.Args[1]))
}

// uncut puts the exact ratio in the place of the one quotient in t, if that cannot move t onto, off or across a
// multiple of step. Only zero is a multiple of a step of zero. So AVG(x) > 2 and ROUND(100 * AVG(x), 1) do not depend
// on where the quotient was cut off, while x / 3.0 * 3 >= 1 does.
func (tr *translator) uncut(t, step *term.Term) *term.Term {
	quotient, factor := t, tr.One
	if i := slices.IndexFunc(t.Args, isCutQuotient); t.Op == term.OpSum && i >= 0 {
		quotient, factor = t.Args[i], tr.Number(t.Coefs[i])
	}
	if !isCutQuotient(quotient) || !tr.endsWithin(safePlaces, quotient.Args[0]) {
		return t
	}
	rest := tr.Sub(t, tr.Mul(factor, quotient))
	// t is a multiple of step where the quotient is a sum of multiples of these.
	for _, part := range []*term.Term{rest, step} {
		point := tr.Mul(part, tr.Inverse(factor))
		if !tr.endsWithin(safePlaces, point) || !tr.endsWithin(safePlaces, tr.Mul(point, quotient.Args[1])) {
			return t
		}
	}
	return tr.Add(rest, tr.Mul(factor, tr.ratioOf(quotient)))
}

// extraPlaces tells apart operands of a division that have so many places as to lengthen the quotient: x / 3.0 * 1.0
// has one more than x / 3.0. It is 0 for all others.
func extraPlaces(operands []*query.Expr) int64 {
	if most := (placeCounter{}).most(operands); most > keptPlaces {
		return int64(most)
	}
	return 0
}

// placeCounter counts the places that PostgreSQL holds of a number, and remembers them since a column of a subquery
// may be used many times.
type placeCounter map[*query.Expr]int

func (c placeCounter) most(exprs []*query.Expr) (most int) {
	for _, e := range exprs {
		if _, known := c[e]; !known {
			c[e] = c.count(e)
		}
		most = max(most, c[e])
	}
	return most
}

func (c placeCounter) count(e *query.Expr) int {
	switch {
	case e.Type.Kind != query.Numeric:
		return 0
	case e.Type.Scale != query.AnyScale:
		return e.Type.Scale
	case e.Op == query.OpColumn && e.Source.Query != nil:
		return c.most(outputs(e.Source.Query, e.Column))
	case e.Op == query.OpScalar:
		return c.most(outputs(e.Query, 0))
	case e.Op == query.OpMul:
		return c.most(e.Args[:1]) + c.most(e.Args[1:])
	case e.Op == query.OpDiv, e.Name == "avg", e.Op == query.OpColumn:
		return max(manyPlaces, c.most(e.Args))
	}
	return c.most(e.Args)
}

// outputs lists the expressions that yield a column of a query.
func outputs(q *query.Query, column int) (exprs []*query.Expr) {
	switch {
	case q.Select != nil:
		return []*query.Expr{q.Select.Items[column].Expr}
	case q.Set != nil:
		return append(outputs(q.Set.Left, column), outputs(q.Set.Right, column)...)
	}
	for _, row := range q.Values {
		exprs = append(exprs, row[column])
	}
	return exprs
}
