package logic

import (
	"math/big"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
	"qrhint/solver"
)

// A proof sees grouping sets spelled out as UNION ALL. Only an Env meets them as they are: its row stands for a
// group of any one of the sets, and so a key may be NULL there. Its aggregates range over the finest group, which
// is near enough to guide a hint.

// maskKeys makes the keys NULL, from now on, where the row's set omits them.
func (f *frame) maskKeys() {
	if f.sel.GroupingSets() > 0 {
		f.passing()
		f.masking = true
	}
}

// omitted says that x is a key that the row's grouping set lacks.
func (f *frame) omitted(x *query.Expr) *term.Term {
	if !f.masking {
		return f.False
	}
	key := f.sel.KeyFor(x)
	var cases []*term.Term
	for set := range f.sel.GroupingSets() {
		if key != nil && !key.IsIn(set) {
			cases = append(cases, f.Eq(f.Call("grouping set", solver.Int), f.Int(int64(set))))
		}
	}
	return f.Or(cases...)
}

// groupingBits translates GROUPING, which under a plain GROUP BY is 0.
func (f *frame) groupingBits(x *query.Expr) value {
	bits := f.Zero
	for _, arg := range x.Args {
		bits = f.Add(f.Scale(big.NewRat(2, 1), bits), f.indicator(f.omitted(arg)))
	}
	return value{f.False, bits, x.Type, f.False}
}
