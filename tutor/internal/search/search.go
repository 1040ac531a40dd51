// Package search chooses the hint for a query that is known to be wrong.
//
// First the stages locate the query: of their findings against each solution and its variants, the cheapest says
// how far the learner has come (locate.go). Then named strategies yield candidates at or after that place
// (strategies.go), one Cost ranks them (cost.go), and one loop tries each fix before it is offered (validate.go).
//
// The search keeps no history, yet following its hints ends, and never returns to a cleared stage: a fix is offered
// only if the hint for the fixed query comes later. The package must not know how a hint is worded.
package search

import (
	"context"
	"time"

	"qrhint/internal/fault"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/internal/verdict"
	"qrhint/solver"
	"qrhint/tutor/internal/stage"
)

// timeLimit stands behind the budgets of work. Past it, the hint is the last resort.
const timeLimit = 10 * time.Second

// Searcher finds hints for one problem. It is for one goroutine at a time.
type Searcher struct {
	// Barred, if it is set, refuses fixes that the problem does not allow.
	Barred func(before, after *query.Statement) bool

	judge    *verdict.Judge
	z        *solver.Context
	variants []*variant // made when first needed
}

// New makes a Searcher.
func New(z *solver.Context, judge *verdict.Judge) *Searcher { return &Searcher{judge: judge, z: z} }

// Hint is a finding whose fix has been tried.
type Hint struct {
	*stage.Finding
	Fixed    string // the query with the fix made
	Strategy string // that found it
	Cost     Cost

	// planned says that the hints after this one are known: next is the first of them, or nil if the fix ends the repair.
	planned   bool
	next      *Hint
	validated bool // already, as another strategy's candidate
}

// attempt is the search for one query.
type attempt struct {
	*Searcher
	ctx       context.Context
	doc       textedit.Document
	witness   query.Database // shows the query wrong
	located   *stage.Finding
	following *stage.Finding              // where the stages stop once the located finding is fixed
	best      *Hint                       // so far
	decisions map[string]verdict.Decision // shared with the attempts that look ahead from this one
	depth     int                         // of looking ahead
}

// Find returns the hint for a query that a database shows wrong. The verdict stands even if the search fails or
// runs out of time, and the last resort is always true.
func (s *Searcher) Find(ctx context.Context, learner *query.Statement, witness query.Database) (found *Hint) {
	budget := timeLimit
	if deadline, ok := ctx.Deadline(); ok {
		budget = min(budget, time.Until(deadline)/2)
	}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	a := &attempt{Searcher: s, ctx: ctx, doc: textedit.NewDocument(learner), witness: witness, decisions: map[string]verdict.Decision{}}
	defer func() {
		if cause := recover(); cause != nil {
			a.located = nil
			found = a.lastResort()
			fault.Report(cause)
		}
	}()
	return a.choose()
}

// choose asks each strategy that could still do better for its first valid candidate, and keeps the cheapest.
func (a *attempt) choose() *Hint {
	if a.located = a.locate(a.doc); a.located == nil {
		a.located = a.pastAllStages()
	}
	for _, s := range strategies {
		if a.best != nil && a.best.Cost.Compare(s.floor) <= 0 || a.ctx.Err() != nil {
			continue
		}
		for candidate := range s.candidates(a) {
			if candidate.Strategy == "" {
				candidate.Strategy = s.name
			}
			if !a.validate(candidate) {
				continue
			}
			if a.best == nil || candidate.Cost.Compare(a.best.Cost) < 0 {
				a.best = candidate
			}
			break
		}
	}
	if a.best == nil {
		return a.lastResort()
	}
	return a.best
}

// lastResort puts the solution in the place of the whole query.
func (a *attempt) lastResort() *Hint {
	at := a.located
	if at == nil {
		at = a.pastAllStages()
	}
	f := at.Task.ReplaceQuery(at.Position[0].Stage)
	return &Hint{Finding: f, Fixed: f.Edited(), Strategy: "replace query", Cost: Cost{Tier: ReplacesQuery, Complete: true}, planned: true}
}
