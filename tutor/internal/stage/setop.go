package stage

import (
	"fmt"
	"slices"

	"qrhint/internal/bipartite"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

const (
	// sameBranchBonus keeps branches in their order where their similarity does not decide.
	sameBranchBonus = 0.01
	// swapMargin is how much better two branches must fit crosswise to be blamed as the wrong way round.
	// Branches over the same tables differ a little by chance.
	swapMargin = 0.2
)

// setStage walks two queries of which at least one is a set operation, which the paper leaves out: the
// operators, then the rows of each branch, then the columns of all branches together, since they must stay in step.
type setStage struct{ *comparison }

func (st setStage) run(working, target *query.Query) *Finding {
	r, workingChain, targetChain := st.role, working.SetChain(), target.SetChain()
	if len(workingChain.Branches) != len(targetChain.Branches) {
		return st.fixBranches(workingChain, targetChain)
	}
	if f := st.fixOperators(workingChain, targetChain); f != nil {
		return f
	}
	targets := targetChain.Branches
	if targetChain.Commutes() {
		targets = slicex.Map(bipartite.Greedy(len(targets), len(targets), func(w, t int) float64 {
			return 1 + similarity.OfQuery(workingChain.Branches[w]).Similarity(similarity.OfQuery(targets[t])) + similarity.Bonus(w == t, sameBranchBonus)
		}), func(t int) *query.Query { return targets[t] })
	}
	branch := func(i int, rowsOnly bool) *Finding {
		inner := role{use: asValue, outer: r.outer, host: r.host, rowsOnly: rowsOnly, named: r.named && i == 0, label: Label(fmt.Sprintf("branch %d", i+1), r.label)}
		if !target.Set.All || !r.use.countsDuplicates() && target.Set.Kind != query.Except && !target.HasLimit() {
			inner.use = asSet
		}
		return st.compare(workingChain.Branches[i], targets[i], inner)
	}
	for i := range targets {
		if f := branch(i, true); f != nil {
			return f.under(From, InBranches, i)
		}
	}
	if r.rowsOnly {
		return nil
	}
	var hints []*Finding
	for i := range targets {
		if f := branch(i, false); f != nil {
			hints = append(hints, f.under(Select, InColumnSubqueries, i))
		}
	}
	if hints != nil {
		return st.together(hints)
	}
	f, o := st.newFinding(OrderBy, Whole), st.setOrdering(working, target)
	if r.sorted(target) {
		o.fixKeys(f)
	}
	o.fixLimit(f)
	return f.orNil()
}

// together makes one finding of the branches' findings about their columns. Failing any, it returns the first.
func (st setStage) together(hints []*Finding) *Finding {
	all := st.newFinding(Select, ColumnOrder)
	all.InnerBlocksChecked, all.origin = true, nil
	for _, f := range hints {
		if inner := f.Position[1]; inner.Stage == Select && inner.Phase <= ColumnOrder {
			all.Position[0].Phase = min(all.Position[0].Phase, inner.Phase)
			all.Merge(&f.Fix)
		}
	}
	if all.orNil() == nil {
		return hints[0]
	}
	return all
}

func (st setStage) fixOperators(working, target query.SetChain) *Finding {
	f := st.newFinding(From, SetOperators)
	like := func(w, t int) float64 {
		return similarity.OfQuery(working.Branches[w]).Similarity(similarity.OfQuery(target.Branches[t]))
	}
	if len(working.Branches) == 2 && !target.Commutes() && like(0, 1)+like(1, 0) > like(0, 0)+like(1, 1)+swapMargin {
		left, right := working.Branches[0].Outer, working.Branches[1].Outer
		f.Mark(textedit.Between(left.Start, right.End), textedit.ApplyWithin(st.Doc.Text, textedit.Between(left.Start, right.End), []textedit.Edit{
			textedit.Replace(left, right.Of(st.Doc.Text)), textedit.Replace(working.Operators[0].OpSpan, st.Doc.SetOperator(target.Operators[0])), textedit.Replace(right, left.Of(st.Doc.Text)),
		}), mistake.BranchOrder)
		return f
	}
	for i, op := range working.Operators {
		wanted := target.Operators[i]
		// A later operator without ALL drops the duplicates that this one keeps.
		merged := !st.role.use.countsDuplicates() && target.Commutes() || slices.ContainsFunc(target.Operators[i+1:], func(op *query.SetOp) bool { return !op.All })
		if op.Kind != wanted.Kind {
			f.Mark(op.OpSpan, st.Doc.SetOperator(wanted), mistake.SetOperator)
		} else if op.All != wanted.All && (!merged || wanted.Kind == query.Except) {
			f.Mark(op.OpSpan, st.Doc.SetOperator(wanted), mistake.SetDuplicates)
		}
	}
	return f.orNil()
}

// fixBranches adds the target's other branches around a lone block, or leaves one block of several.
func (st setStage) fixBranches(working, target query.SetChain) *Finding {
	f := st.newFinding(From, Branches)
	f.ChangesApproach = true
	nearest := func(branches []*query.Query, to *query.Query) int {
		return bipartite.Greedy(1, len(branches), func(_, i int) float64 { return 1 + similarity.OfQuery(to).Similarity(similarity.OfQuery(branches[i])) })[0]
	}
	switch {
	case len(working.Branches) == 1 && working.Branches[0].Select != nil:
		own, u := working.Branches[0].Select.Span, st.unparser(&query.Select{}, f)
		gap := st.Doc.ClauseGap(working.Branches[0].Select)
		at := nearest(target.Branches, working.Branches[0])
		for i, branch := range target.Branches {
			text := u.Query(branch)
			if branch.Outer != branch.Span {
				text = "(" + text + ")"
			}
			if i < at {
				f.Mark(textedit.Place(own.Start), text+gap+st.Doc.SetOperator(target.Operators[i])+gap, mistake.MissingBranch)
			} else if i > at {
				f.Mark(textedit.Place(own.End), gap+st.Doc.SetOperator(target.Operators[i-1])+gap+text, mistake.MissingBranch)
			}
		}
	case len(target.Branches) == 1:
		at, last := nearest(working.Branches, target.Branches[0]), len(working.Branches)-1
		if at > 0 {
			f.Mark(textedit.Between(working.Branches[0].Outer.Start, working.Operators[at-1].OpSpan.End), "", mistake.ExtraBranch)
		}
		if at < last {
			f.Mark(textedit.Between(working.Operators[at].OpSpan.Start, working.Branches[last].Outer.End), "", mistake.ExtraBranch)
		}
	case len(working.Branches) < len(target.Branches) && target.Commutes():
		st.appendBranches(f, working, target)
	default:
		f.Unrenderable = true
	}
	return f
}

// appendBranches adds those of the target's branches that are least like any of the learner's.
func (st setStage) appendBranches(f *Finding, working, target query.SetChain) {
	taken := bipartite.Greedy(len(working.Branches), len(target.Branches), func(w, t int) float64 {
		return 1 + similarity.OfQuery(working.Branches[w]).Similarity(similarity.OfQuery(target.Branches[t])) + similarity.Bonus(w == t, sameBranchBonus)
	})
	u, text := st.unparser(&query.Select{}, f), ""
	for i, branch := range target.Branches {
		switch {
		case slices.Contains(taken, i):
		case branch.Outer != branch.Span:
			text += " " + st.Doc.SetOperator(target.Operators[0]) + " (" + u.Query(branch) + ")"
		default:
			text += " " + st.Doc.SetOperator(target.Operators[0]) + " " + u.Query(branch)
		}
	}
	f.Mark(textedit.Place(working.Branches[len(working.Branches)-1].Outer.End), text, mistake.MissingBranch)
}
