package logic

import (
	"slices"

	"qrhint/internal/logic/term"
	"qrhint/internal/query"
)

// deepened holds what only a deep translation keeps. That is made for a thorough proof, and says more of some
// functions than that equal arguments give equal results.
type deepened struct {
	queries    []*query.Query // the two that are compared
	earlyCuts  []*query.Query
	numberings map[*term.Func]*numbering // by its own function, and by that of its rows
	compared   map[*term.Func][]string   // the literals with which an end of a text is compared
	counts     int                       // the numberings, counts and sums in both queries
	lower      *term.Func                // LOWER, if a query calls it
}

func (tr *translator) deepen() {
	tr.Deep = true
	tr.numberings, tr.compared = map[*term.Func]*numbering{}, map[*term.Func][]string{}
}

// known translates the expressions that a deep translation knows better. It reports false for any other. Where values
// have affinities it knows none, since the types do not say what the operands are.
func (f *frame) known(x *query.Expr) (value, bool) {
	if !f.Deep || f.schema.Dialect.Affinities {
		return value{}, false
	}
	var datum *term.Term
	switch x.Op {
	case query.OpCall:
		if datum = f.momentCall(x); datum == nil {
			datum = f.textCall(x)
		}
	case query.OpCast:
		datum = f.formatAsNumber(x)
	case query.OpAdd, query.OpSub, query.OpMul:
		datum = f.wholeFloat(x)
	}
	if datum == nil {
		return value{}, false
	}
	return f.strict(datum, x.Type, f.all(x.Args)...), true
}

// noteComparison remembers what is compared, so that the facts that bear on it are stated and no others.
func (tr *translator) noteComparison(x, y *term.Term) {
	if !tr.Deep {
		return
	}
	if isCount(x) && isCount(y) {
		tr.rivals = append(tr.rivals, [2]*term.Func{x.Func, y.Func})
	}
	tr.noteEnd(x, y)
	tr.noteEnd(y, x)
	tr.noteNumber(x, y)
	tr.noteNumber(y, x)
}

// pairRivals has the counts that one query compares held against each other, unless the other compares counts too:
// those are then likely to be the same counts.
func pairRivals(want, got effects) {
	if len(want.rivals) == 0 || len(got.rivals) == 0 {
		for _, pair := range slices.Concat(want.rivals, got.rivals) {
			pair[0].Rivals = append(pair[0].Rivals, pair[1])
		}
	}
}

func isCount(t *term.Term) bool { return t.Op == term.OpApply && t.Func.Binder == term.Count }
