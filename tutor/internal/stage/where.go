package stage

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/tutor/internal/align"
)

// whereStage is section 5 of the paper: the conditions on rows must be equivalent. Package repair finds the
// sites and fixes, with RepairWhere as its fallback.
//
// The condition of each outer join is repaired by itself, and all the others as one predicate. The stage
// then goes on into their subqueries.
type whereStage struct{ *comparison }

func (st whereStage) run() *Finding {
	subqueries := st.PairSubqueries(st.Working.Conditions(), align.Conjuncts(st.Target.Conditions()))
	f := st.newFinding(Where, Conditions)
	if st.task.SkipNewSubquery && st.role.label == "" && st.LacksSubquery() {
		f.ChangesApproach, f.Unrenderable = true, true
		return f
	}
	var all []*predicate
	for _, s := range st.Working.Sides {
		if matched := st.MatchedSides[s]; matched != nil {
			all = append(all, &predicate{comparison: st.comparison, finding: f, side: s, clauses: s.Filters, targetConjuncts: align.Conjuncts(matched.Filters)})
		}
	}
	all = append(all, &predicate{comparison: st.comparison, finding: f, clauses: st.Working.Filters, targetConjuncts: st.TargetConditions()})
	for _, c := range all {
		c.repair(func() *symbolicContext { return st.rowContext(c.side) })
	}
	blameMoves(f, all)
	st.rewriteUsingJoins(f)
	if f.orNil() != nil {
		return f
	}
	return st.descend(subqueries, Where, InConditionSubqueries, func() *symbolicContext { return st.filteredContext(rowsOf(st.Pair, nil)) })
}

// rowContext is a row that the open side's condition, or else WHERE, is about to be tested on.
func (st whereStage) rowContext(open *align.Side) *symbolicContext {
	s := st.enter(rowsOf(st.Pair, open))
	var known []*query.Expr
	if open != nil && open.Join.Kind != query.FullJoin {
		// What WHERE says of the other tables holds in every row of which the join's outcome matters.
		known = slices.DeleteFunc(st.PlainConditions(), func(e *query.Expr) bool {
			return slices.ContainsFunc(e.FreeSources(), st.NullExtended)
		})
	}
	s.assume(s.env, known)
	return s
}

// releaseTo takes out of an outer join's condition what WHERE gains and the target's join lacks. The
// repair leaves it, since beside that WHERE it would do no harm.
func (c *predicate) releaseTo(where *predicate) {
	for _, e := range align.Conjuncts(c.clauses) {
		key := similarity.Fingerprint(c.Resolve(e))
		is := func(other movedCondition) bool { return other.fingerprint == key }
		kept := slices.ContainsFunc(c.targetConjuncts, func(target *query.Expr) bool { return c.Alike(e, target) })
		if !e.Implicit && !kept && slices.ContainsFunc(where.inserted, is) && !slices.ContainsFunc(c.removed, is) {
			c.removed = append(c.removed, movedCondition{key, len(c.finding.Sites)})
			c.finding.MarkDropped(e.Outer, mistake.OnForWhere)
		}
	}
}

// blameMoves finds conditions that are right but stand on the wrong side of an outer join.
func blameMoves(f *Finding, all []*predicate) {
	for _, from := range all {
		for _, to := range all {
			if (from.side == nil) == (to.side == nil) {
				continue
			}
			moved := mistake.OnForWhere
			if from.side == nil {
				moved = mistake.WhereForOn
			}
			if from.side != nil {
				from.releaseTo(to)
			}
			for _, out := range from.removed {
				for _, in := range to.inserted {
					if out.fingerprint == in.fingerprint {
						f.Sites[out.site].Mistake, f.Sites[in.site].Mistake = moved, moved
					}
				}
			}
		}
	}
}
