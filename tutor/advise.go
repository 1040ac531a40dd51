package tutor

import (
	"context"
	"slices"
	"time"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// hintTime stands behind the budgets of work. Past it, the hint is the last resort.
const hintTime = 10 * time.Second

// An advisor chooses the hint for a query that is known to be wrong.
//
// It keeps no history, yet following its hints never returns to a cleared stage: before it gives a hint, it
// applies the fix and walks the result, and it gives the hint only if that walk stops later. Where no small
// fix passes that test, it falls back on coarser ones at the same stage, and last on the solution itself.
type advisor struct {
	ctx context.Context
	*exercise
	witness query.Database // shows the query wrong
}

// An advice is a hint whose fix has been tried.
type advice struct {
	*hint
	fixed string
}

func (a advisor) walk(learner *query.Statement, s solution) *walk {
	return &walk{ctx: a.ctx, z: a.z, learner: textedit.NewDocument(learner), solution: s}
}

func (w *walk) first() *hint {
	h := w.compare(w.learner.Root, w.solution.Root, role{})
	if h != nil {
		h.walk = w
	}
	return h
}

// nearest walks the learner's query against the solutions, and keeps the hint that finds most of it right.
// If that would undo the learner's approach, it tries the other roads to the same result too.
func (a advisor) nearest(learner *query.Statement) *hint {
	var best *hint
	for i, s := range a.solutions {
		w := a.walk(learner, s)
		w.ownRoad = best.reachesWhere() && !best.detour
		h := w.first()
		if h == nil {
			return nil
		}
		// A near tie goes to the solution that is listed first.
		if h.misfit += 30 * i; i == 0 || h.nearer(best) {
			best = h
		}
	}
	if !best.detour && !best.broken {
		return best
	}
	for _, r := range a.variants() {
		if r.tried && !r.verified || a.ctx.Err() != nil {
			continue
		}
		w := a.walk(learner, solution{r.Statement})
		w.ownRoad = best.reachesWhere()
		h := w.first()
		if h.suitsBetter(best) && a.provedEquivalent(a.ctx, r) {
			if best = h; h == nil {
				break
			}
		}
	}
	return best
}

func (h *hint) reachesWhere() bool { return h != nil && !h.broken && h.path[0] >= stageIndex(Where) }

// nearer compares hints from different solutions. While the tables are in question, the one that keeps
// those of the learner's is nearer, whichever step it is at. Within a stage, so is the one that can name
// the mistake.
func (h *hint) nearer(other *hint) bool {
	tables := func(h *hint) bool { return h.path[0] == stageIndex(From) && h.path[1] <= stepExtraTables }
	if h.detour != other.detour && (tables(h) && tables(other) || slices.Equal(h.path, other.path)) {
		return other.detour
	}
	if h.path[0] == other.path[0] && h.detour == other.detour && len(h.sites) == 1 && len(other.sites) == 1 && h.vague() != other.vague() {
		return other.vague()
	}
	return h.better(other)
}

// suitsBetter reports whether a hint along another road is to be preferred to the best so far.
func (h *hint) suitsBetter(best *hint) bool {
	switch {
	case h == nil:
		return true
	case h.detour || h.broken:
		return h.further(best) && (h.path[0] > stageIndex(From) || best.nested)
	}
	return h.better(best) || best.detour && !best.further(h)
}

// safely advises. The verdict stands even if the stages fail on a query, and the last resort is always true.
func (a advisor) safely(learner *query.Statement) (found advice) {
	defer func() {
		if cause := recover(); cause != nil {
			found = a.walk(learner, a.solutions[0]).restart(lastStage(learner.Root, a.target()))
			onFault(cause)
		}
	}()
	// The verdict is in hand, and must not be lost to the search for a finer hint.
	budget := hintTime
	if deadline, ok := a.ctx.Deadline(); ok {
		budget = min(budget, time.Until(deadline)/2)
	}
	ctx, cancel := context.WithTimeout(a.ctx, budget)
	defer cancel()
	a.ctx = ctx
	return a.advise(learner)
}

func (a advisor) advise(learner *query.Statement) advice {
	h := a.nearest(learner)
	if h == nil {
		w := a.walk(learner, a.solutions[0])
		return w.restart(lastStage(learner.Root, w.solution.Root))
	}
	if a.ctx.Err() == nil && (h.detour || h.broken || h.wide()) {
		if found, ok := a.tweak(learner, h); ok {
			return found
		}
	}
	for _, candidate := range h.fallbacks() {
		if a.ctx.Err() != nil {
			break
		}
		if c := candidate(); c != nil {
			if fixed := c.settle(h.walk.learner); fixed != nil && !a.breaks(learner, fixed) && a.advances(c, fixed) {
				return advice{c, fixed.Text}
			}
		}
	}
	return h.walk.restart(h.levels[len(h.levels)-1].stage)
}

// lastStage is the latest stage at which a hint for a query could have been given.
func lastStage(queries ...*query.Query) Stage {
	if slices.ContainsFunc(queries, func(q *query.Query) bool { return len(q.OrderBy) > 0 || q.HasLimit() }) {
		return OrderBy
	}
	return Select
}

// fallbacks lists the hint and the ever coarser ones that could take its place.
func (h *hint) fallbacks() []func() *hint {
	variant := func(change func(*walk), fits func(*hint) bool) func() *hint {
		return func() *hint {
			w := *h.walk
			change(&w)
			if other := w.first(); other != nil && other.block == h.block && fits(other) {
				return other
			}
			return nil
		}
	}
	all := []func() *hint{func() *hint { return h }}
	if h.stage == Where {
		// No hint has been given in this block's WHERE yet, so its FROM can still be blamed.
		all = append(all, variant(func(w *walk) { w.strict = true }, func(other *hint) bool {
			return other.stage == From && other.path[len(other.path)-1] == stepJoinKinds
		}))
	}
	all = append(all, variant(func(w *walk) { w.coarse = true }, func(other *hint) bool { return slices.Equal(other.path, h.path) }))
	for i, l := range h.levels[:len(h.levels)-1] {
		all = append(all, func() *hint {
			p := h.walk.wholly(l.role)
			rewrite := &hint{stage: l.stage, block: l.role.label, path: h.path, levels: h.levels[i:], rewrite: true}
			rewrite.mark(l.mine.Span, p.speller(&query.Select{}, rewrite).query(l.goal), otherApproach, approach(l.mine, l.goal))
			return rewrite
		})
	}
	return all
}

// advances reports whether the next hint would come later than h, if there would be one at all.
func (a advisor) advances(h *hint, fixed *query.Statement) bool {
	next := a.nearest(fixed)
	if next.further(h) && !next.returnsFrom(h) && a.ctx.Err() == nil {
		return next == nil || !a.slipsThrough(fixed)
	}
	return a.proved(a.ctx, fixed)
}

// returnsFrom reports whether h, or a fallback for it, could name an earlier stage of a block than
// earlier does.
func (h *hint) returnsFrom(earlier *hint) bool {
	return h != nil && slices.ContainsFunc(h.levels, func(l level) bool {
		return slices.ContainsFunc(earlier.levels, func(old level) bool {
			return old.role.label == l.role.label && stageIndex(l.stage) < stageIndex(old.stage)
		})
	})
}
