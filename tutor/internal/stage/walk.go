package stage

import (
	"context"

	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
	"qrhint/solver"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

// A Task is a working query, the learner's, with the solution that is its target.
type Task struct {
	Doc      textedit.Document
	Solution *query.Statement
	Options
}

// Options change what the stages blame.
type Options struct {
	// Strict blames an outer join even where the learner's conditions make it an inner one.
	Strict bool
	// SkipNewSubquery gives up on a WHERE that needs a subquery unlike any of the learner's. That repair is the
	// costliest to find and changes the approach, so it is not worth seeking when one as good is in hand.
	SkipNewSubquery bool
}

// Walk takes the working query through the stages. It returns the first difference from the target, or nil.
func (t Task) Walk(ctx context.Context, z *solver.Context) *Finding {
	if t.Doc.Root.Change != nil {
		return (&walk{t, ctx, z}).change()
	}
	return (&walk{t, ctx, z}).compare(t.Doc.Root, t.Solution.Root, role{})
}

// A walk is one call of Walk.
type walk struct {
	task Task
	ctx  context.Context
	z    *solver.Context
}

// A comparison is the walk of one pair of blocks. Each stage is a type that embeds it.
type comparison struct {
	*walk
	*align.Pair
	role    role
	matched []int // from the SELECT stage on: for each of the target's outputs the working query's, or -1
}

// unparser writes parts of the target for a place in the working query.
func (c *comparison) unparser(at *query.Select, f *Finding) *render.Unparser {
	return render.NewUnparser(c.Pair, at, &f.Fix)
}

// compare returns the first finding for a query, or nil if no stage finds a difference.
func (w *walk) compare(working, target *query.Query, r role) *Finding {
	var f *Finding
	switch {
	case working.Select != nil && target.Select != nil:
		f = w.blocks(working, target, r)
	case working.Values == nil && target.Values == nil:
		f = setStage{&comparison{walk: w, Pair: w.task.scope(r).EmptyPair(), role: r}}.run(working, target)
	case similarity.QueryFingerprint(working) != similarity.QueryFingerprint(target):
		f = w.task.NewFinding(Position{{Stage: From}}, r.label)
		f.Unrenderable, f.ChangesApproach = true, true
	}
	if f != nil {
		f.Enclosing = append(f.Enclosing, Level{working, target, r.label, f.Position[0].Stage, r})
	}
	return f
}

// blocks walks the stages under each promising table mapping, and keeps the one that blames least.
func (w *walk) blocks(working, target *query.Query, r role) *Finding {
	var best *Finding
	for i, p := range w.task.scope(r).Mappings(w.ctx, working, target) {
		c := &comparison{walk: w, Pair: p, role: r}
		f := c.stages()
		if f == nil {
			copy(r.columns, c.matched)
			return nil
		}
		f.Mismatch += int(mismatchCost * p.Mismatch)
		// A mapping that fits clearly worse must show more for it than a cleared FROM.
		if i == 0 || f.Better(best) && (f.Mismatch < best.Mismatch+clearlyWorse || f.Position[0].Stage > Where) {
			best = f
		}
	}
	return best
}

// stages runs the paper's five stages and then ORDER BY, up to the first that finds a difference.
func (c *comparison) stages() *Finding {
	stages := []func() *Finding{fromStage{c}.run, whereStage{c}.run, groupByStage{c}.run, havingStage{c}.run}
	if !c.role.rowsOnly {
		stages = append(stages, selectStage{c}.run, orderByStage{c}.run)
	}
	if c.Working.Query.ChoosesRows() {
		stages = c.chosenRowsStages()
	}
	for _, run := range stages {
		if f := run(); f != nil {
			return f
		}
	}
	return nil
}
