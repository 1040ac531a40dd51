package nudge

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/witness"
)

// An INSERT, UPDATE or DELETE has no result, so no wording that speaks of one is borne out. Its evidence is what it
// does to the tables.

// withoutResults is the example as the evidence of queries may read it.
func withoutResults(x *witness.Counterexample) *witness.Counterexample {
	plain := *x
	plain.Expected, plain.Actual, plain.Tie = nil, nil, nil
	return &plain
}

// withEffects adds whether the fix changes what the statement does on the example, and a sentence on what it mends.
func (h *hint) withEffects(e evidence) evidence {
	x, c := h.Example, h.Learner.Root.Change
	outcome, err := h.Judge.Schema.Apply(h.ctx, x.Database, h.Fixed.Root, witness.SequenceLead)
	if err != nil {
		return e
	}
	fixed := outcome.Ways[0]
	if x.ActualEffect == nil {
		e.shown, e.effect = e.shown|touched, "Your statement can stop with an error."
		return e
	}
	if len(without(fixed.Difference(nil), x.ActualEffect.Difference(nil)))+len(without(x.ActualEffect.Difference(nil), fixed.Difference(nil))) > 0 {
		e.shown |= touched
	}
	verb := [...]string{"add", "change", "delete"}[c.Kind]
	switch own, right, mended := x.ActualEffect.Count(c.Table()), x.ExpectedEffect.Count(c.Table()), fixed.Count(c.Table()); {
	case own > right && mended < own:
		e.effect = "Your statement can " + verb + " too many rows."
	case own < right && mended > own:
		e.effect = "Your statement can " + verb + " too few rows."
	}
	return e
}

// nameMissingWhere words a site that gives an UPDATE or a DELETE the WHERE that it lacks.
func (h *hint) nameMissingWhere(sites []*site, nudges []Nudge) {
	root := h.Learner.Root
	if !root.ChoosesRows() || root.Select.Where != nil || root.Limit != nil || len(root.Select.Sources()) > 1 ||
		h.Fixed == nil || h.Fixed.Root.Select == nil || h.Fixed.Root.Select.Where == nil {
		return
	}
	i := slices.IndexFunc(sites, func(s *site) bool { return s.Span == root.Select.WhereClause })
	if i < 0 {
		return
	}
	c := root.Change
	nudges[i] = Nudge{mistake.EveryRow, mistake.EveryRow.Nudge(map[query.ChangeKind]string{query.Update: "changes", query.Delete: "deletes"}[c.Kind], abridge(c.Table().Name))}
	for _, a := range c.Set {
		if lookup := a.Value.StripImplicitCasts(); lookup.Op == query.OpScalar && !lookup.Query.IsScalarAggregate() && h.findsNothing(lookup) {
			nudges[i] = Nudge{mistake.UnmatchedNull, mistake.UnmatchedNull.Nudge(abridge(c.Table().Columns[a.Column].Name))}
		}
	}
}

// findsNothing reports whether a subquery of SET has no row for some row of the example.
func (h *hint) findsNothing(lookup *query.Expr) bool {
	rows, ok := h.rowsOf(h.Learner.Root, &query.Expr{Op: query.OpExists, Type: query.Type{Kind: query.Bool}, Query: lookup.Query, Implicit: true})
	return ok && slices.ContainsFunc(rows, func(row query.Row) bool { return row[0].Num.Sign() == 0 })
}
