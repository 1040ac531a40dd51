package stage

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

// groupByStage is section 6 of the paper: both blocks must make the same groups, which FixGrouping brings
// about. Where groups are only listed, GROUP BY and DISTINCT can do each other's work.
type groupByStage struct{ *comparison }

func (st groupByStage) run() *Finding {
	if st.Working.Core.GroupingSets()+st.Target.Core.GroupingSets() > 0 {
		return st.subtotals()
	}
	working, target := st.Working.Keys(), st.Target.Keys()
	if similarity.SameSet(st.ResolveAll(working), st.ResolveAll(target)) {
		return nil
	}
	outputs := st.Target.RowOutputs()
	plain := !st.Target.Aggregated() && len(outputs) == len(st.Target.Top.Items)
	merges := !st.countsDuplicates() || st.Target.Top.Distinct
	if st.role.use == asTest && plain {
		outputs = nil
	}
	identity, keyed := st.rowIdentity()
	c := st.rowPair(working, target, outputs, identity)
	f := st.newFinding(GroupBy, Whole)
	f.ChangesApproach = slices.ContainsFunc(st.Working.Outputs(), (*query.Expr).HasSubquery) != slices.ContainsFunc(st.Target.Outputs(), (*query.Expr).HasSubquery)
	switch {
	case len(working) == 0 && plain && (merges || c.determine(outputs, target...)):
		return nil
	case len(working) == 0:
		st.addKeys(f, target, mistake.MissingGrouping)
	case plain && merges:
		st.fixGrouping(f, c, outputs, !st.countsDuplicates() || st.Working.Top.Distinct)
	case len(target) > 0:
		st.fixGrouping(f, c, target, plain && st.Working.Top.Distinct && c.determine(outputs, target...))
	case st.Target.Core.Grouped || !keyed || !c.determine(working, identity...):
		st.ungroup(f)
	}
	return f.orNil()
}

// fixGrouping is the paper's FixGrouping. A key of the learner's is wrong if it can split one of the
// target's groups, and one of the target's is missing if the others so far leave it open. (The paper
// adds that the two rows differ on a key that it has just put in; they must agree.)
func (st groupByStage) fixGrouping(f *Finding, c *rowPair, target []*query.Expr, finerWillDo bool) {
	var kept, missing []*query.Expr
	var wrong []*query.GroupKey
	for _, key := range st.Working.Core.GroupBy {
		if finerWillDo || c.determine(target, key.Expr) {
			kept = append(kept, key.Expr)
		} else {
			wrong = append(wrong, key)
		}
	}
	for _, key := range target {
		if !c.determine(slices.Concat(kept, missing), key) {
			missing = append(missing, key)
		}
	}
	u := st.unparser(st.Working.Core, f)
	if len(kept)+len(missing) == 0 && len(target) > 0 {
		missing = target[:1]
	}
	for _, key := range wrong {
		if len(missing) == 0 {
			f.MarkDropped(key.Span, mistake.GroupsTooFine)
			continue
		}
		nearest := 0
		for i, e := range missing {
			if st.Similarity(key.Expr, e) > st.Similarity(key.Expr, missing[nearest]) {
				nearest = i
			}
		}
		f.Mark(key.Span, u.Expr(missing[nearest]), mistake.WrongGrouping)
		missing = slices.Delete(slices.Clone(missing), nearest, nearest+1)
	}
	st.addKeys(f, missing, mistake.GroupsTooCoarse)
}

func (st groupByStage) addKeys(f *Finding, keys []*query.Expr, kind mistake.Kind) {
	if len(keys) == 0 {
		return
	}
	core, lead := st.Working.Core, ", "
	if len(core.GroupBy) == 0 {
		lead = st.Doc.ClauseGap(core) + st.Doc.Keyword("GROUP BY ")
	}
	f.Mark(textedit.Place(core.GroupClause.End), lead+strings.Join(slicex.Map(keys, st.unparser(core, f).Expr), ", "), kind)
}

// ungroup takes GROUP BY away, with what cannot do without it.
func (st groupByStage) ungroup(f *Finding) {
	core := st.Working.Core
	f.Mark(core.GroupClause, "", mistake.ExtraGrouping)
	f.ChangesApproach = st.Working.Aggregated() && !st.Target.Core.Grouped
	moved := false
	for _, e := range core.Having.Conjuncts() {
		if !st.Working.Aggregates(e) {
			at, lead := render.ClauseEnd(st.Doc, align.Clause{Expr: core.Where, Owner: core}, false, moved)
			f.AddFollowUp(at, lead+render.PhraseOf(e.Span.Of(st.Doc.Text), e).Under(repair.And))
			moved = true
		}
		if !st.Working.Aggregates(e) || !st.Target.Core.Grouped {
			f.Dropped = append(f.Dropped, e.Outer)
		}
	}
	if st.Target.Core.Grouped {
		return
	}
	for _, key := range st.Working.Query.OrderBy {
		if st.Working.Aggregates(key.Expr) {
			f.Dropped = append(f.Dropped, key.Span)
		}
	}
	for _, item := range core.Items {
		// A count of one row would be a bare 1.
		if item.Expr.Find(func(e *query.Expr) bool { return e.Op == query.OpAggregate && e.Block == core && e.Name == "count" }) != nil {
			f.Vacated = append(f.Vacated, item.Span)
			continue
		}
		item.Expr.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpAggregate && e.Block == core {
				f.AddFollowUp(e.Span, render.SingletonAggregate(st.Doc, e))
			}
			return e.Op != query.OpAggregate
		})
	}
}
