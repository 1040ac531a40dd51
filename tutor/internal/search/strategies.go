package search

import (
	"iter"

	"qrhint/tutor/internal/stage"
)

// strategy is one source of candidate hints.
type strategy struct {
	name       string
	floor      Cost // the best that it could offer; it is not asked while as good a hint is in hand
	candidates func(*attempt) iter.Seq[*Hint]
}

// strategies is the order of work. If none of them has a valid candidate, the whole query is replaced.
var strategies = []strategy{
	// The paper's stages, against the solution or variant that the query is nearest to.
	{"stages", Cost{Complete: true}, (*attempt).locatedFinding},
	// Up to three small edits of the learner's own query that make it right.
	{"edits", Cost{Complete: true, Size: slipSize}, (*attempt).repairsByEdits},
	// The kind of an outer join, where WHERE makes it an inner one and the repair of WHERE would undo that.
	{"strict joins", Cost{Tier: Coarse, Complete: true}, (*attempt).strictJoins},
	// The solution's subquery in the place of the learner's, innermost first.
	{"replace block", Cost{Tier: ReplacesBlock, Complete: true}, (*attempt).replacedBlocks},
}

// only yields a finding, if there is one.
func only(f *stage.Finding, tier Tier) iter.Seq[*Hint] {
	return func(yield func(*Hint) bool) {
		if f != nil {
			yield(&Hint{Finding: f, Cost: costOf(f, tier)})
		}
	}
}

func (a *attempt) locatedFinding() iter.Seq[*Hint] { return only(a.located, Local) }

func (a *attempt) strictJoins() iter.Seq[*Hint] {
	task := a.located.Task
	if task.Strict = true; a.located.Stage != stage.Where {
		return only(nil, Coarse)
	}
	// No hint has been given in this block's WHERE yet, so its FROM can still be blamed.
	f := task.Walk(a.ctx, a.z)
	if f == nil || f.Block != a.located.Block || f.Stage != stage.From || f.Position[len(f.Position)-1].Phase != stage.JoinKinds {
		return only(nil, Coarse)
	}
	return only(f, Coarse)
}

func (a *attempt) replacedBlocks() iter.Seq[*Hint] {
	return func(yield func(*Hint) bool) {
		for i := range len(a.located.Enclosing) - 1 {
			f := a.located.ReplaceBlock(i)
			if !yield(&Hint{Finding: f, Cost: costOf(f, ReplacesBlock)}) {
				return
			}
		}
	}
}
