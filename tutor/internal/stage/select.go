package stage

import (
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/logic"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

// selectStage is section 8 of the paper, with FixSelect (appendix F): the outputs must be equivalent one by
// one. It matches them by meaning before position, so that a missing one does not make the later ones wrong.
//
// It ends with DISTINCT, for which the paper has no procedure.
type selectStage struct{ *comparison }

func (st selectStage) run() *Finding {
	if st.role.use == asTest {
		return st.testedRows()
	}
	items := slicex.Map(st.Working.Top.Items, func(item *query.Item) align.Clause { return align.Clause{Expr: item.Expr, Owner: st.Working.Top} })
	subqueries := st.PairSubqueries(items, st.Target.Outputs())
	st.matchOutputs()
	if f := st.fixColumns(); f != nil {
		return f
	}
	if f := st.fixColumnOrder(); f != nil {
		return f
	}
	if f := st.descend(subqueries, Select, InColumnSubqueries, st.groupContext); f != nil {
		return f
	}
	return st.distinct()
}

// testedRows checks the one thing about its columns that EXISTS can tell: an aggregate without GROUP BY
// gives a row even where there was none.
func (st selectStage) testedRows() *Finding {
	if st.Working.Query.IsScalarAggregate() == st.Target.Query.IsScalarAggregate() {
		return nil
	}
	f := st.newFinding(Select, Columns)
	items, text := st.Working.Top.Items, "*"
	if st.Target.Query.IsScalarAggregate() {
		text = st.Doc.Keyword("COUNT(*)")
	}
	f.Mark(textedit.Between(items[0].Span.Start, items[len(items)-1].Span.End), text, mistake.AlwaysRow)
	return f
}

// needed reports whether the learner must have one of the target's outputs.
func (st selectStage) needed(output int) bool {
	return st.role.use != asSource || st.Target.Top.Distinct || st.role.read[output]
}

// Of outputs with equal values, one that is needed is matched first, and then one that is in its place.
const (
	neededBonus  = 2
	inPlaceBonus = 1
)

// matchOutputs finds, for each of the target's outputs, one of the learner's with the same value.
func (st selectStage) matchOutputs() {
	working, target := st.ResolveAll(st.Working.Outputs()), st.ResolveAll(st.Target.Outputs())
	equal := map[[2]int]bool{}
	match := func() {
		st.matched = bipartite.Greedy(len(target), len(working), func(t, w int) float64 {
			return similarity.Bonus(equal[[2]int{t, w}], 1+similarity.Bonus(t == w, inPlaceBonus)+similarity.Bonus(st.needed(t), neededBonus))
		})
	}
	prints := slicex.Map(working, func(e *query.Expr) string { return similarity.Fingerprint(e.StripImplicitCasts()) })
	for t, e := range target {
		wanted := similarity.Fingerprint(e.StripImplicitCasts())
		for w := range working {
			equal[[2]int{t, w}] = prints[w] == wanted
		}
	}
	match()

	var open [][2]int
	for t, to := range st.matched {
		for w := range working {
			loose := to < 0 && !slices.Contains(st.matched, w) || to != t && w == t && st.role.use != asSource
			if loose && st.needed(t) && !equal[[2]int{t, w}] && working[w].Type.ComparableWith(target[t].Type) {
				open = append(open, [2]int{t, w})
			}
		}
	}
	if len(open) == 0 {
		return
	}
	s := st.groupContext()
	claims := slicex.Map(open, func(at [2]int) solver.Term { return logic.Identical(s.env, target[at[0]], s.env, working[at[1]]) })
	for i, proved := range s.proveEach(st.ctx, claims...) {
		equal[open[i]] = proved
	}
	match()
}

// unmatchedOutputs lists the target's outputs that the learner lacks, and the learner's that match none.
func (st selectStage) unmatchedOutputs() (missing, extra []int) {
	for t, w := range st.matched {
		if w < 0 && st.needed(t) {
			missing = append(missing, t)
		}
	}
	for w := range st.Working.Top.Items {
		if !slices.Contains(st.matched, w) {
			extra = append(extra, w)
		}
	}
	return missing, extra
}

func (st selectStage) fixColumns() *Finding {
	working, target := st.Working.Top.Items, st.Target.Top.Items
	missing, extra := st.unmatchedOutputs()
	spareWillDo := st.role.use == asSource && !st.Target.Top.Distinct
	if len(missing) == 0 && (len(extra) == 0 || spareWillDo) {
		return nil
	}
	f := st.newFinding(Select, Columns)
	starred := slices.ContainsFunc(extra, func(w int) bool { return working[w].Star })
	if starred && !spareWillDo {
		st.replaceColumns(f, mistake.SelectStar)
		return f
	}
	u, planned := st.unparser(st.Working.Top, f), slices.Clone(st.matched)
	attempts := bipartite.Greedy(len(missing), len(extra), func(t, w int) float64 { return st.attemptScore(missing[t], extra[w], spareWillDo) })
	for i, t := range missing {
		if attempts[i] >= 0 {
			planned[t] = extra[attempts[i]]
			st.replaceColumn(f, u, planned[t], target[t].Expr)
		}
	}
	shifted := len(working)
	for _, w := range extra {
		if !slices.Contains(planned, w) && !spareWillDo {
			f.MarkDropped(working[w].Span, st.classifyExtraColumn(w))
			render.PinKeys(st.Doc, &f.Fix, st.Working.Query, func(item int, _, _ bool) bool { return item == w })
			shifted = min(shifted, w)
		}
	}
	for _, t := range missing {
		if planned[t] < 0 {
			shifted = min(shifted, st.addColumn(f, u, t, planned))
		}
	}
	render.PinKeys(st.Doc, &f.Fix, st.Working.Query, func(item int, numbered, _ bool) bool { return numbered && item >= shifted })
	return f
}

// A wrong output is rated as a try at a missing one by their similarity, from 0 to 1, and by weaker signs.
const (
	sameNameBonus     = 0.5  // the learner named it as the question does
	bothComputedBonus = 0.3  // neither is a plain column
	samePositionBonus = 0.25 // the weakest sign, since one missing column shifts all the later ones
	anyColumnScore    = 0.1  // one exchange asks less than a deletion and an insertion
	leastToReplace    = 0.5  // where a spare column may stay, it is replaced only on good evidence
)

// attemptScore rates one of the learner's columns as a try at one of the target's.
func (st selectStage) attemptScore(t, w int, spareWillDo bool) float64 {
	working, target := st.Working.Top.Items[w], st.Target.Top.Items[t]
	score := st.Similarity(working.Expr, target.Expr) + similarity.Bonus(working.Name == target.Name, sameNameBonus)
	if a, b := st.Resolve(working.Expr), st.Resolve(target.Expr); a.StripImplicitCasts().Op != query.OpColumn && b.StripImplicitCasts().Op != query.OpColumn {
		score += bothComputedBonus
	} else if spareWillDo && score < leastToReplace {
		return 0
	}
	if working.Star {
		return 0
	}
	if spareWillDo {
		return score
	}
	return score + anyColumnScore + similarity.Bonus(t == w, samePositionBonus)
}

func (st selectStage) fixColumnOrder() *Finding {
	var misplaced []int
	for t, w := range st.matched {
		if t != w && st.role.use != asSource {
			misplaced = append(misplaced, t)
		}
	}
	if misplaced == nil {
		return nil
	}
	f, items := st.newFinding(Select, ColumnOrder), st.Working.Top.Items
	if first, last := misplaced[0], misplaced[len(misplaced)-1]; items[first].Star || items[last].Star {
		st.replaceColumns(f, mistake.ColumnOrder)
	} else {
		st.replaceRun(f, first, last, first, last, mistake.ColumnOrder)
	}
	return f
}
