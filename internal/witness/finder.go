// Package witness finds small databases on which two queries really differ.
//
// The phases are: surveying both queries for their columns, constants and counts (survey.go); planting
// rows that pass through a query, or fail it at one chosen place (plant.go, solve.go); running both
// queries and comparing what they return (judge.go, compare.go); and shrinking a database that separates
// them until it reads well (shrink.go, polish.go).
//
// Planting only aims: the engine has the last word. Chance is seeded and budgets count work, so the same
// question always gets the same answer.
package witness

import (
	"context"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// Effort is how hard Find looks.
type Effort uint8

// The efforts. Thorough tries other databases than Quick does, so it is meant to follow it.
const (
	Quick Effort = iota
	Thorough
)

// Outcome is the result of a search.
type Outcome struct {
	Found    bool
	Database query.Database // if Found; it honours every constraint
	Tried    int            // distinct databases on which both results were compared
}

// Counterexample is a database with what the two queries return on it.
type Counterexample struct {
	Database query.Database
	Expected []query.Row // the target's rows
	Actual   []query.Row // the learner's rows; with OrderOnly, in a wrong order that the query allows
	Failure  string      // why the learner's query fails, if it does
	// OrderOnly says that the rows are the same, and only their order is, or may be, wrong.
	OrderOnly bool
}

// Finder searches the databases of one schema. It is for one goroutine at a time.
//
// Its methods fail with an *engine.UnsupportedError for a query that cannot be run, or with the context's
// error.
type Finder struct {
	layout  *layout
	engine  *engine.Engine
	runners []*runner // the most recently used last
	loaded  uint64    // the hash of the database in the engine; 0 if it is not known
	lawful  uint64    // the hash of the last database that was seen to honour the constraints
}

// NewFinder makes a Finder, which must be closed.
func NewFinder(schema *query.Schema) (*Finder, error) {
	e, err := engine.New(schema)
	if err != nil {
		return nil, err
	}
	return &Finder{layout: newLayout(schema), engine: e}, nil
}

// Close frees the Finder's engine.
func (f *Finder) Close() { f.engine.Close() }

// Find looks for a database that separates the queries, beginning with the sketches.
func (f *Finder) Find(ctx context.Context, target, learner *query.Query, effort Effort, sketches []query.Sketch) (Outcome, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return Outcome{}, err
	}
	return newSearch(j, newSurvey(f.layout, target, learner), effort).run(sketches)
}

// Separates reports whether db honours the schema and the queries differ on it, whatever a server chooses
// where it has a choice. The target's rows are remembered, so a series of learners costs one run each.
func (f *Finder) Separates(ctx context.Context, target, learner *query.Query, db query.Database) (bool, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return false, err
	}
	return j.try(f.layout.padded(db)).gap > same, j.err
}

// Agrees reports whether the queries surely give the same answer on db. Where a server's rounding or
// choice leaves that open, they neither agree nor are separated.
func (f *Finder) Agrees(ctx context.Context, target, learner *query.Query, db query.Database) (bool, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return false, err
	}
	return j.try(f.layout.padded(db)).gap == same, j.err
}

// Shrink takes rows from a database that separates the queries until no more can go, and gives the rest
// believable values. It leaves db as it is.
func (f *Finder) Shrink(ctx context.Context, target, learner *query.Query, db query.Database) (*Counterexample, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return nil, err
	}
	return shrink(j, newSurvey(f.layout, target, learner), f.layout.padded(db))
}
