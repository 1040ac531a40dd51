package stage

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/solver"
	"qrhint/solver/repair"
)

// supersedeDateParts turns the addition of a range of dates into the replacement of a test of the date's month or
// year that the range would make idle. Adding is the smaller edit, but it leaves a test that means nothing.
func (c *predicate) supersedeDateParts(edits []repair.Edit, facts []solver.Term) []repair.Edit {
	isAdded := func(e repair.Edit) bool { return e.Kind == repair.Add && e.Op == repair.And && c.conjunct(e.Site) }
	tests := slices.DeleteFunc(conjunctFormulas(c.root), func(f *repair.Formula) bool {
		return c.datePart(f) == nil || slices.ContainsFunc(edits, func(e repair.Edit) bool {
			return !isAdded(e) && (e.Site == c.root || c.nodes[e.Site].expr.Outer.Contains(c.nodes[f].expr.Span) || e.Last != nil)
		})
	})
	// A test of the year is the likeliest to be right, so it comes last.
	for _, year := range []bool{false, true} {
		for _, test := range tests {
			part := c.datePart(test)
			if (part.Args[0].Value.Text == "year") != year {
				continue
			}
			var rest []repair.Edit
			dates := &repair.Formula{Op: repair.And}
			for _, e := range edits {
				if !isAdded(e) {
					rest = append(rest, e)
					continue
				}
				for _, f := range conjunctFormulas(e.Fix) {
					if c.isRangeOf(f, part.Args[1]) {
						dates.Args = append(dates.Args, f)
					} else {
						rest = append(rest, repair.Edit{Kind: repair.Add, Site: c.root, Op: repair.And, Fix: f})
					}
				}
			}
			if len(dates.Args) > 0 && c.implies(dates, test, facts) {
				return append(rest, repair.Edit{Kind: repair.Replace, Site: test, Fix: dates})
			}
		}
	}
	return edits
}

// datePart is the EXTRACT that an atom of the learner's tests, if there is one.
func (c *predicate) datePart(f *repair.Formula) *query.Expr {
	if f.Op != repair.Atom || !c.nodes[f].expr.HasText() || c.nodes[f].expr.HasSubquery() {
		return nil
	}
	return c.expr(f).Find(func(e *query.Expr) bool { return e.Op == query.OpCall && e.Name == "extract" })
}

// isRangeOf reports whether a formula bounds a date itself.
func (c *predicate) isRangeOf(f *repair.Formula, date *query.Expr) bool {
	e := c.expr(f)
	column, ok := date.StripImplicitCasts().ColumnRef()
	return ok && (e.Op.IsComparison() || e.Op == query.OpBetween) && slices.ContainsFunc(e.Args, func(arg *query.Expr) bool {
		other, ok := arg.StripImplicitCasts().ColumnRef()
		return ok && other == column
	})
}

func (c *predicate) implies(premise, conclusion *repair.Formula, facts []solver.Term) bool {
	checker := c.z.NewSolver()
	checker.Assert(facts...)
	return checker.Check(c.ctx, c.z.And(c.term(premise, true), c.z.Not(c.term(conclusion, true)))) == solver.Unsat
}
