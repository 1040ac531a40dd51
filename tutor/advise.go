package tutor

import (
	"context"
	"slices"
	"time"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/mistake"
	"qrhint/tutor/internal/render"
	"qrhint/tutor/internal/stage"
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
	*stage.Finding
	fixed string
	tweak bool // found by trying small changes, not by the stages
}

func taskOf(learner *query.Statement, s solution) stage.Task {
	return stage.Task{Doc: textedit.NewDocument(learner), Solution: s.Statement}
}

// restart is the last resort: the solution in the place of the whole query.
func restart(t stage.Task, st stage.Stage) advice {
	h := t.ReplaceQuery(st)
	return advice{Finding: h, fixed: h.Edited()}
}

// nearest walks the learner's query against the solutions, and keeps the hint that finds most of it right.
// If that would undo the learner's approach, it tries the other roads to the same result too.
func (a advisor) nearest(learner *query.Statement) *stage.Finding {
	var best *stage.Finding
	for i, s := range a.solutions {
		w := taskOf(learner, s)
		w.SkipNewSubquery = reachesWhere(best) && !best.ChangesApproach
		h := w.Walk(a.ctx, a.z)
		if h == nil {
			return nil
		}
		// A near tie goes to the solution that is listed first.
		if h.Mismatch += 30 * i; i == 0 || nearer(h, best) {
			best = h
		}
	}
	if !best.ChangesApproach && !best.Unrenderable {
		return best
	}
	for _, r := range a.variants() {
		if r.tried && !r.verified || a.ctx.Err() != nil {
			continue
		}
		w := taskOf(learner, solution{r.Statement})
		w.SkipNewSubquery = reachesWhere(best)
		h := w.Walk(a.ctx, a.z)
		if suitsBetter(h, best) && a.provedEquivalent(a.ctx, r) {
			if best = h; h == nil {
				break
			}
		}
	}
	return best
}

func reachesWhere(h *stage.Finding) bool {
	return h != nil && !h.Unrenderable && h.Position[0].Stage >= stage.Where
}

// nearer compares hints from different solutions. While the tables are in question, the one that keeps
// those of the learner's is nearer, whichever step it is at. Within a stage, so is the one that can name
// the mistake.
func nearer(h *stage.Finding, other *stage.Finding) bool {
	tables := func(h *stage.Finding) bool {
		return h.Position[0].Stage == stage.From && h.Position[0].Phase <= stage.InBranches
	}
	if h.ChangesApproach != other.ChangesApproach && (tables(h) && tables(other) || slices.Equal(h.Position, other.Position)) {
		return other.ChangesApproach
	}
	if h.Position[0].Stage == other.Position[0].Stage && h.ChangesApproach == other.ChangesApproach && len(h.Sites) == 1 && len(other.Sites) == 1 && vague(h) != vague(other) {
		return vague(other)
	}
	return h.Better(other)
}

// suitsBetter reports whether a hint along another road is to be preferred to the best so far.
func suitsBetter(h *stage.Finding, best *stage.Finding) bool {
	switch {
	case h == nil:
		return true
	case h.ChangesApproach || h.Unrenderable:
		return h.Further(best) && (h.Position[0].Stage > stage.From || best.TableInSubquery)
	}
	return h.Better(best) || best.ChangesApproach && !best.Further(h)
}

// safely advises. The verdict stands even if the stages fail on a query, and the last resort is always true.
func (a advisor) safely(learner *query.Statement) (found advice) {
	defer func() {
		if cause := recover(); cause != nil {
			found = restart(taskOf(learner, a.solutions[0]), lastStage(learner.Root, a.target()))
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
		return restart(taskOf(learner, a.solutions[0]), lastStage(learner.Root, a.target()))
	}
	if a.ctx.Err() == nil && (h.ChangesApproach || h.Unrenderable || tooWide(h)) {
		if found, ok := a.tweak(learner, h); ok {
			return found
		}
	}
	for _, candidate := range a.fallbacks(h) {
		if a.ctx.Err() != nil {
			break
		}
		if c := candidate(); c != nil {
			if fixed := c.Apply(); fixed != nil && !a.breaks(learner, fixed) && a.advances(c, fixed) {
				return advice{Finding: c, fixed: fixed.Text}
			}
		}
	}
	return restart(h.Task, h.Enclosing[len(h.Enclosing)-1].Stage)
}

// lastStage is the latest stage at which a hint for a query could have been given.
func lastStage(queries ...*query.Query) stage.Stage {
	if slices.ContainsFunc(queries, func(q *query.Query) bool { return len(q.OrderBy) > 0 || q.HasLimit() }) {
		return stage.OrderBy
	}
	return stage.Select
}

// fallbacks lists the hint and the ever coarser ones that could take its place.
func (a advisor) fallbacks(h *stage.Finding) []func() *stage.Finding {
	variant := func(change func(*stage.Task), fits func(*stage.Finding) bool) func() *stage.Finding {
		return func() *stage.Finding {
			w := h.Task
			change(&w)
			if other := w.Walk(a.ctx, a.z); other != nil && other.Block == h.Block && fits(other) {
				return other
			}
			return nil
		}
	}
	all := []func() *stage.Finding{func() *stage.Finding { return h }}
	if h.Stage == stage.Where {
		// No hint has been given in this block's WHERE yet, so its FROM can still be blamed.
		all = append(all, variant(func(w *stage.Task) { w.Strict = true }, func(other *stage.Finding) bool {
			return other.Stage == stage.From && other.Position[len(other.Position)-1].Phase == stage.JoinKinds
		}))
	}
	all = append(all, variant(func(w *stage.Task) { w.Coarse = true }, func(other *stage.Finding) bool { return slices.Equal(other.Position, h.Position) }))
	for i := range len(h.Enclosing) - 1 {
		all = append(all, func() *stage.Finding { return h.ReplaceBlock(i) })
	}
	return all
}

// advances reports whether the next hint would come later than h, if there would be one at all.
func (a advisor) advances(h *stage.Finding, fixed *query.Statement) bool {
	next := a.nearest(fixed)
	if next.Further(h) && !returnsFrom(next, h) && a.ctx.Err() == nil {
		return next == nil || !a.slipsThrough(fixed)
	}
	return a.proved(a.ctx, fixed)
}

// returnsFrom reports whether h, or a fallback for it, could name an earlier stage of a block than
// earlier does.
func returnsFrom(h *stage.Finding, earlier *stage.Finding) bool {
	return h != nil && slices.ContainsFunc(h.Enclosing, func(l stage.Level) bool {
		return slices.ContainsFunc(earlier.Enclosing, func(old stage.Level) bool {
			return old.Label == l.Label && l.Stage < old.Stage
		})
	})
}

// vague reports whether a hint says no more than that something is wrong or missing.
func vague(h *stage.Finding) bool {
	return slices.ContainsFunc(h.Sites, func(s render.Site) bool {
		return slices.Contains([]mistake.Kind{mistake.WrongCondition, mistake.OtherSubject, mistake.MissingCondition, mistake.WrongOutput, mistake.WrongSortKey}, s.Mistake)
	})
}
