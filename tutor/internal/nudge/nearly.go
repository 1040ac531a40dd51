package nudge

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/witness"
)

// longestSample is the most rows of sample data that are tried too. More would make a hint slow.
const longestSample = 500

// nearlyRight says on what kind of database alone the query was seen to fail, if there is one.
func (h *hint) nearlyRight(nudges []Nudge) string {
	if len(h.Learner.Root.Columns) != len(h.target().Columns) {
		return ""
	}
	const lead = "Nearly right: in a quick search, it went wrong only when "
	if feature, possible := h.tieFeature(nudges); possible && h.failsOnlyWith(feature) {
		return lead + "rows tie."
	}
	if h.nulls != nil && h.failsOnlyWith(witness.Feature{Null: h.nulls}) {
		// A column that the learner has not written may be a part of the fix. And where another can be NULL too, a
		// quick search may have missed that it matters.
		for _, e := range find(h.Learner.Root, func(e *query.Expr) bool { return isColumn(e) && !e.Implicit }) {
			if c, _ := storedColumn(e); len(h.nullable) == 1 && c == h.nulls[0] {
				return lead + h.spell(e) + " is NULL."
			}
		}
		return lead + "a value is NULL."
	}
	if h.empty != nil && h.failsOnlyWith(witness.Feature{Empty: h.empty}) {
		if len(h.empty) == 1 {
			return lead + abridge(h.empty[0].Name) + " is empty."
		}
		return lead + "a table is empty."
	}
	return ""
}

// tieFeature describes the ties that the query can meet. Equal values are a tie only if the hint is about order.
func (h *hint) tieFeature(nudges []Nudge) (feature witness.Feature, possible bool) {
	feature.Tie = true
	// Rows that a GROUP BY makes one do not tie.
	if !slices.ContainsFunc(blocks(h.Learner.Root), func(q *query.Query) bool { return q.Select.Grouped }) {
		for _, e := range find(h.Learner.Root, func(e *query.Expr) bool { return e.Op == query.OpWindow && len(e.Window.OrderBy) > 0 }) {
			if c, ok := storedColumn(e.Window.OrderBy[0].Expr); ok {
				feature.Equal = append(feature.Equal, c)
			}
		}
	}
	return feature, !slices.ContainsFunc(nudges, func(n Nudge) bool {
		return !isOneOf(n.Kind, mistake.WrongLimit, mistake.MissingTie, mistake.WindowFunction)
	})
}

func (h *hint) failsOnlyWith(feature witness.Feature) bool {
	var leads witness.Leads
	if sample, err := h.Judge.Schema.Sample(); err == nil && len(slices.Concat(sample...)) <= longestSample {
		leads.Databases = []query.Database{sample}
	}
	only, err := h.Judge.Schema.Finder.OnlyWith(h.ctx, h.target(), h.Learner.Root, feature, h.Example.Database, leads)
	return only && err == nil
}
