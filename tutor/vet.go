package tutor

import (
	"errors"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
)

// vetSteps bounds the trial run of a fixed query on a small database.
const vetSteps = 2_000_000

// breaks reports whether a fixed query is worse than wrong although it binds: it uses what only some
// servers of the dialect have, fails before there is any data, or never ends.
func (a advisor) breaks(before, fixed *query.Statement) bool {
	if !fixed.Portable() && before.Portable() && a.solutions[0].Portable() {
		return true
	}
	risky := slices.ContainsFunc(fixed.Root.AllSources(), func(source *query.Source) bool { return source.CTE != nil && source.CTE.Recursive })
	fixed.Root.WalkExprs(func(e *query.Expr) { risky = risky || (e.Op == query.OpDiv || e.Op == query.OpMod) && !e.Lenient })
	if !risky {
		return false
	}
	if _, err := a.Schema.Run(a.ctx, make(query.Database, len(a.Schema.Tables)), fixed.Root, engine.Limits{Steps: vetSteps}); err != nil {
		return true
	}
	_, err := a.Schema.Run(a.ctx, a.witness, fixed.Root, engine.Limits{Steps: vetSteps})
	return errors.Is(err, engine.ErrLimit)
}

// slipsThrough reports whether a fixed query that the stages still find wrong could not be judged, or would be
// accepted only because its rows are in doubt.
func (a advisor) slipsThrough(fixed *query.Statement) bool {
	if c, err := a.Schema.Finder.Compare(a.ctx, a.Target(), fixed.Root, a.witness); err != nil || c != witness.Unknown {
		return err != nil
	}
	d, err := a.judge(a.ctx, fixed)
	return err != nil || d.Kind != verdict.Proved && d.Kind != verdict.Refuted
}
