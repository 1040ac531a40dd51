package search

import (
	"errors"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
	"qrhint/tutor/internal/stage"
)

// trialSteps bounds the trial run of a fixed query on a small database.
const trialSteps = 2_000_000

// validate reports whether a candidate's fix gives a query that is fit to run and further on. It sets the fixed text.
func (a *attempt) validate(h *Hint) bool {
	if h.validated || h.Unrenderable || a.ctx.Err() != nil {
		return h.validated
	}
	// A stage's fix may need more edits to be valid. A planned one must be so as it is.
	var fixed *query.Statement
	if h.planned {
		fixed, _ = query.Parse(a.doc.Schema, h.Edited())
	} else {
		fixed = h.Apply()
	}
	if fixed == nil || fixed.Text == a.doc.Text || len(h.Shown()) == 0 || a.isUnsafe(fixed) {
		return false
	}
	if a.Barred != nil && a.Barred(a.doc.Statement, fixed) {
		return false
	}
	if h.Fixed = fixed.Text; h.planned {
		return a.leadsOn(h, fixed)
	}
	return a.makesProgress(h, fixed)
}

// makesProgress is the cheap test, for a stage's finding: the stages must stop later on the fixed query, and no
// hint comes before the place where they stop.
func (a *attempt) makesProgress(h *Hint, fixed *query.Statement) bool {
	next := a.locate(textedit.NewDocument(fixed))
	if h.Finding == a.located {
		a.following = next
	}
	later := next.Further(h.Finding) && !returnsFrom(next, h.Finding) && a.ctx.Err() == nil
	switch {
	case next != nil && later:
		// A query that can get neither a hint nor acceptance would strand the learner.
		if kind := a.kindOf(fixed); !kind.Accepted() {
			return kind == verdict.Refuted
		}
	case !later && !a.judge.ProvesRight(a.ctx, fixed):
		return false
	}
	h.planned, h.Cost.Complete, h.Cost.Size = true, true, sizeOf(a.doc, &h.Fix)-stageAdvantage
	return true
}

// returnsFrom reports whether a hint at next could name an earlier stage of some block than earlier does.
func returnsFrom(next, earlier *stage.Finding) bool {
	return next != nil && slices.ContainsFunc(next.Enclosing, func(l stage.Level) bool {
		return slices.ContainsFunc(earlier.Enclosing, func(old stage.Level) bool { return old.Label == l.Label && l.Stage < old.Stage })
	})
}

// kindOf is the verdict on a query that is most likely still wrong, and so is searched before it is proved.
func (a *attempt) kindOf(fixed *query.Statement) verdict.Kind {
	finder, target := a.judge.Schema.Finder, a.judge.Target()
	if c, _ := finder.Compare(a.ctx, target, fixed.Root, a.witness); c == witness.Differ {
		return verdict.Refuted
	}
	if outcome, _ := a.judge.QuickSearch(a.ctx, fixed); outcome.Found {
		return verdict.Refuted
	}
	return a.decide(fixed).Kind
}

// leadsOn is the test for a step of a planned repair. The stages may well stop where they did, since they mind what
// is harmless. So it looks ahead: the hints for the fixed query must come later, until a stage takes over.
func (a *attempt) leadsOn(h *Hint, fixed *query.Statement) bool {
	d := a.decide(fixed)
	if d.Kind != verdict.Refuted || a.depth == maxEdits {
		return d.Kind.Accepted()
	}
	ahead := &attempt{Searcher: a.Searcher, ctx: a.ctx, doc: textedit.NewDocument(fixed), witness: d.Database, decisions: a.decisions, depth: a.depth + 1}
	h.next = ahead.choose()
	for next := h.next; next != nil; next = next.next {
		switch {
		case next.Rewrite, next.Block == h.Block && next.Stage < h.Stage, next.Position[0].Stage < h.Position[0].Stage:
			return false
		case !next.planned:
			// The stages go on from here, and may return to any inner block of the stage that they are in.
			return next.Position[0].Stage > h.Position[0].Stage || len(h.Position) == 1 && !next.ChangesApproach
		}
	}
	return a.ctx.Err() == nil
}

// decide is the verdict. A query that cannot be checked is undecided.
func (a *attempt) decide(s *query.Statement) verdict.Decision {
	d, known := a.decisions[s.Text]
	if !known {
		var err error
		if d, err = a.judge.Decide(a.ctx, s); err != nil {
			d = verdict.Decision{}
		}
		a.decisions[s.Text] = d
	}
	return d
}

// isUnsafe reports whether a fixed query is worse than wrong although it binds: it uses what only some servers of
// the dialect have, fails before there is any data, or never ends.
func (a *attempt) isUnsafe(fixed *query.Statement) bool {
	if !fixed.Portable() && a.doc.Portable() && a.judge.Solutions[0].Portable() {
		return true
	}
	risky := slices.ContainsFunc(fixed.Root.AllSources(), func(source *query.Source) bool { return source.CTE != nil && source.CTE.Recursive })
	fixed.Root.WalkExprs(func(e *query.Expr) { risky = risky || (e.Op == query.OpDiv || e.Op == query.OpMod) && !e.Lenient })
	if !risky {
		return false
	}
	schema, limits := a.judge.Schema, engine.Limits{Steps: trialSteps}
	if _, err := schema.Run(a.ctx, make(query.Database, len(schema.Tables)), fixed.Root, limits); err != nil {
		return true
	}
	_, err := schema.Run(a.ctx, a.witness, fixed.Root, limits)
	return errors.Is(err, engine.ErrLimit)
}
