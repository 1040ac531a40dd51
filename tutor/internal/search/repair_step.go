package search

import (
	"cmp"
	"slices"

	"qrhint/tutor/internal/stage"
)

// firstStep is the hint for the edits of a repair's earliest stage. With atOnce its fix makes the later edits too,
// for a repair whose parts are not valid, or would not be found again, one by one.
func (a *attempt) firstStep(p repair, atOnce bool) *Hint {
	stages := func(e *edit) []stage.Stage {
		var all []stage.Stage
		for _, step := range e.position {
			all = append(all, step.Stage)
		}
		return all
	}
	first := slices.MinFunc(p.edits, func(x, y *edit) int {
		return cmp.Or(slices.Compare(stages(x), stages(y)), cmp.Compare(x.block, y.block))
	})
	now := slices.DeleteFunc(slices.Clone(p.edits), func(e *edit) bool { return e.block != first.block || e.stage() != first.stage() })
	// Two whole findings of the stages, one after the other, stay two hints.
	if i := slices.IndexFunc(now, func(e *edit) bool { return e.finding != nil }); i >= 0 && len(now) == 2 && now[1-i].strategy == now[i].strategy {
		first, now = now[i], now[i:i+1]
	}
	cost := Cost{Complete: true, Size: p.size()}
	if len(now) == 1 && first.finding != nil {
		return &Hint{Finding: first.finding, Strategy: first.strategy, Cost: cost, planned: len(p.edits) == 1, Fixed: a.best.Fixed, validated: true}
	}
	f := a.located.Task.NewFinding(first.position, first.block)
	later := slices.DeleteFunc(slices.Clone(p.edits), func(e *edit) bool { return slices.Contains(now, e) })
	for i, e := range now {
		now[i] = e.widened(a.doc, slices.Concat(now, later))
	}
	f.Fix = combined(now)
	if rest := combined(later); atOnce {
		_, changes := rest.Render(a.doc)
		f.FollowUps = append(f.FollowUps, changes...)
	}
	return &Hint{Finding: f, Strategy: first.strategy, Cost: cost, planned: true}
}
