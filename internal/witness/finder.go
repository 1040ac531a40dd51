// Package witness finds small databases on which two queries really differ, and says what a search that found
// none was able to see.
//
// The phases are: analysing both queries for their columns, constants and counts (analysis.go); planting
// rows that pass through a query, or fail it at one chosen place (plant.go, solve.go); running both
// queries and comparing what they return (judge.go, compare.go); growing databases towards the outcomes
// that no condition has had yet (coverage.go, climb.go); and shrinking a database that separates the
// queries until it reads well (shrink.go, prettify.go).
//
// Planting only aims: the engine has the last word. Chance is seeded and budgets count work, so the same
// question always gets the same answer.
package witness

import (
	"context"
	"time"

	"qrhint/internal/change"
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

// Leads are what a search starts from.
type Leads struct {
	Databases []query.Database // tried first, as they are
	Sketches  []query.Sketch
}

// Outcome is the result of a search.
type Outcome struct {
	Found    bool
	Database query.Database // if Found; it honours every constraint
	Tried    int            // distinct databases on which both results were compared
	Doubt    *Doubt         // a difference that may exist, but that no database can be relied on to show

	// A Thorough search that finds nothing also says what it saw on the databases where the queries agreed.
	Productive bool             // the target returned something
	Unseen     []Unseen         // what the conditions never did
	Covering   []query.Database // those on which a condition first did something
}

// Doubt is a reason to accept no query, although it is not shown wrong.
type Doubt struct {
	Kind   DoubtKind
	Span   query.Span // of the learner's tie
	Detail string     // the failure
}

// DoubtKind says what a Doubt is about.
type DoubtKind uint8

// The kinds of doubt.
const (
	OpenTie    DoubtKind = iota // some way to break a tie is wrong, but no order of the tables' rows brings it about
	MayFail                     // the learner's query fails, unless the server's plan happens to avoid it
	OpenMatch                   // a change may take any of several rows, and only some of them are right
	OtherDay                    // the queries agree today, and differ on another day
	OpenChoice                  // as OpenTie, for a choice of the row that supplies a value
)

// Counterexample is a database with what the two queries return on it.
type Counterexample struct {
	Database query.Database
	Expected []query.Row // the target's rows
	Actual   []query.Row // the learner's rows; with OrderOnly or Tie, a wrong result that the query allows
	Failure  string      // why the learner's query fails, if it does
	// OrderOnly says that the rows are the same, and only their order is, or may be, wrong.
	OrderOnly  bool
	Tie        *engine.Tie // where the learner's query leaves to the server a choice that the target settles
	ReadsClock bool        // the rows are those of the Finder's moment
	ByBytes    bool        // a server that sorts text by language gives other rows

	// Of two changes, whose rows are those of Effect.Difference. A change that fails has no effect.
	ExpectedEffect, ActualEffect *change.Effect
}

// Finder searches the databases of one schema. It is for one goroutine at a time.
//
// Its methods fail with an *engine.UnsupportedError for a query that cannot be run, or with the context's
// error.
type Finder struct {
	layout  *layout
	engine  *engine.Engine
	now     time.Time
	runners []*runner // the most recently used last
	loaded  uint64    // the hash of the database in the engine; 0 if it is not known
	legal   uint64    // the hash of the last database that was seen to honour the constraints
}

// NewFinder makes a Finder, which must be closed.
func NewFinder(schema *query.Schema) (*Finder, error) {
	e, err := engine.New(schema)
	if err != nil {
		return nil, err
	}
	f := &Finder{layout: newLayout(schema), engine: e}
	f.SetClock(time.Now())
	return f, nil
}

// Close frees the Finder's engine.
func (f *Finder) Close() { f.engine.Close() }

// SetClock sets the moment at which queries run, to the minute.
func (f *Finder) SetClock(now time.Time) { f.now = now.Truncate(time.Minute) }

// Now is the moment at which queries run.
func (f *Finder) Now() time.Time { return f.now }

// Find looks for a database that separates the queries.
func (f *Finder) Find(ctx context.Context, target, learner *query.Query, effort Effort, leads Leads) (Outcome, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return Outcome{}, err
	}
	return newSearch(j, analyse(f.layout, target, learner), effort).run(leads)
}

// Cover returns databases on which the conditions of a query have, between them, every outcome that could be reached.
func (f *Finder) Cover(ctx context.Context, q *query.Query) ([]query.Database, error) {
	j, err := f.newJudge(ctx, q, q)
	if err != nil {
		return nil, err
	}
	s := newSearch(j, analyse(f.layout, q, q), Thorough)
	s.coverOnly = true
	outcome, err := s.run(Leads{})
	return outcome.Covering, err
}

// Comparison is what one database says of two queries.
type Comparison uint8

// The comparisons.
const (
	Unknown Comparison = iota // the database breaks the schema, or a server's rounding or choice leaves it open
	Agree
	Differ // in a way that a real server shows
)

// Compare runs both queries on db. The target's rows are remembered, so a series of learners costs one run each.
func (f *Finder) Compare(ctx context.Context, target, learner *query.Query, db query.Database) (Comparison, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return Unknown, err
	}
	return min(Comparison(j.try(db).difference), Differ), j.err
}

// Shrink takes rows from a database that separates the queries until no more can go, and gives the rest
// believable values. It leaves db as it is.
func (f *Finder) Shrink(ctx context.Context, target, learner *query.Query, db query.Database) (*Counterexample, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return nil, err
	}
	return shrink(j, analyse(f.layout, target, learner), db)
}
