package stage

import "qrhint/tutor/internal/align"

// havingStage is section 7 of the paper: the conditions on groups must be equivalent, given what WHERE says
// of each row in a group. It repairs them as whereStage does, and goes on into their subqueries.
type havingStage struct{ *comparison }

func (st havingStage) run() *Finding {
	target := align.Conjuncts(st.Target.Having)
	subqueries := st.PairSubqueries(st.Working.Having, target)
	f := st.newFinding(Having, Conditions)
	(&predicate{comparison: st.comparison, finding: f, clauses: st.Working.Having, targetConjuncts: target}).repair(st.groupContext)
	if f.orNil() != nil {
		return f
	}
	return st.descend(subqueries, Having, InConditionSubqueries, st.groupContext)
}
