// Package verdict decides whether a query is right, and on what evidence.
//
// A query is proved right (proof.go), shown wrong on a database, or accepted because a search that could have seen
// a difference found none. That search includes the problem's suite of databases (suite.go). If it was blind in any
// way, the query is not accepted (blind.go). The package must not know of hints.
package verdict

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/similarity"
	"qrhint/internal/witness"
	"qrhint/solver"
)

// Kind is what was decided.
type Kind uint8

// The kinds of decision.
const (
	Undecided Kind = iota // the search was blind, or was only a quick one
	Refuted
	Likely // no proof, and no difference in a search that could have seen one
	Proved
)

// Accepted reports whether the query counts as solved.
func (k Kind) Accepted() bool { return k >= Likely }

// Decision is a Kind with its evidence.
type Decision struct {
	Kind     Kind
	Database query.Database // with Refuted
	Tried    int            // with Likely, the databases that showed no difference
	Reason   string         // with Undecided, worded for the learner
	Span     query.Span     // the part of the learner's text that Reason is about, if any
}

// Judge decides for one problem. It is for one goroutine at a time, as is its Schema.
type Judge struct {
	Schema    *Schema
	Solutions []*query.Statement // the first is the target

	z       *solver.Context
	suite   *suite                  // made when first needed
	idle    map[witness.Unseen]bool // what is known of the target's conditions
	crashed bool                    // the prover has, during the decision at hand
	// counterexamples have shown earlier attempts wrong. They are tried last, so that an example does not depend
	// on what was checked before.
	counterexamples []query.Database
	searched        *query.Statement // by the last QuickSearch
	quick           witness.Outcome
}

// NewJudge makes a judge for solutions that are bound to the schema.
func NewJudge(z *solver.Context, schema *Schema, solutions []*query.Statement) *Judge {
	return &Judge{Schema: schema, Solutions: solutions, z: z, idle: map[witness.Unseen]bool{}}
}

// Target is the first solution.
func (j *Judge) Target() *query.Query { return j.Solutions[0].Root }

// ErrCrashed says that the prover failed on a query that no database shows wrong.
var ErrCrashed = errors.New("qrhint could not check this query, through a fault of its own")

// Decide looks for a proof and for a counterexample in turns, the cheap ways first.
func (j *Judge) Decide(ctx context.Context, learner *query.Statement) (Decision, error) {
	j.crashed = false
	d, err := j.decide(ctx, learner, j.likeliest(learner))
	if err == nil && j.crashed && d.Kind != Refuted {
		return Decision{}, ErrCrashed
	}
	return d, cmp.Or(err, ctx.Err())
}

func (j *Judge) decide(ctx context.Context, learner, likeliest *query.Statement) (Decision, error) {
	proved := Decision{Kind: Proved}
	target := j.Solutions[0]
	// A query that has passed a quick search already is likely to need the target's sketches, so that proof waits.
	if (j.searched != learner || likeliest != target) && !j.failsAsBefore(ctx, learner, likeliest) && j.Proves(ctx, likeliest, learner, logic.Quick) {
		return proved, nil
	}
	quick, err := j.QuickSearch(ctx, learner)
	if j.provesAnother(ctx, learner, likeliest, quick) {
		return proved, nil
	}
	if err != nil || quick.Found {
		return refuted(quick), err
	}
	first := j.compare(ctx, target, learner, logic.Quick)
	if first.Proved {
		return proved, nil
	}
	if len(first.Sketches) > 0 {
		if sketched, err := j.find(ctx, learner, witness.Quick, witness.Leads{Sketches: first.Sketches}); err != nil || sketched.Found {
			return refuted(sketched), err
		}
	}
	proof := j.compare(ctx, target, learner, logic.Thorough)
	if proof.Proved || slices.ContainsFunc(j.Solutions[1:], func(s *query.Statement) bool { return j.Proves(ctx, s, learner, logic.Thorough) }) {
		return proved, nil
	}
	return j.search(ctx, learner, proof.Sketches, quick)
}

// QuickSearch is the first search for a counterexample, which a Decide of the same query does not repeat. Z3's models
// depend on what it has solved before, so it does without them.
func (j *Judge) QuickSearch(ctx context.Context, learner *query.Statement) (witness.Outcome, error) {
	if j.searched == learner {
		return j.quick, nil
	}
	outcome, err := j.find(ctx, learner, witness.Quick, witness.Leads{})
	if err == nil {
		j.searched, j.quick = learner, outcome
	}
	return outcome, err
}

// failsAsBefore reports whether a recent example tells a query from a solution, so that no proof need be tried.
func (j *Judge) failsAsBefore(ctx context.Context, learner, solution *query.Statement) bool {
	const recent = 4
	return slices.ContainsFunc(j.counterexamples[:min(len(j.counterexamples), recent)], func(db query.Database) bool {
		c, _ := j.Schema.Finder.Compare(ctx, solution.Root, learner.Root, db)
		return c == witness.Differ
	})
}

// likeliest is the solution that a query reads most like.
func (j *Judge) likeliest(learner *query.Statement) *query.Statement {
	features := similarity.OfQuery(learner.Root)
	return slices.MaxFunc(j.Solutions, func(a, b *query.Statement) int {
		return cmp.Compare(features.Similarity(similarity.OfQuery(a.Root)), features.Similarity(similarity.OfQuery(b.Root)))
	})
}

// provesAnother tries the quick proof against the other solutions, save those that the database found tells
// from the query.
func (j *Judge) provesAnother(ctx context.Context, learner, tried *query.Statement, quick witness.Outcome) bool {
	return slices.ContainsFunc(j.Solutions, func(s *query.Statement) bool {
		if s == tried {
			return false
		}
		if quick.Found {
			if c, _ := j.Schema.Finder.Compare(ctx, s.Root, learner.Root, quick.Database); c == witness.Differ {
				return false
			}
		}
		return j.Proves(ctx, s, learner, logic.Quick)
	})
}

// search decides a query that has no proof.
func (j *Judge) search(ctx context.Context, learner *query.Statement, sketches []query.Sketch, quick witness.Outcome) (Decision, error) {
	suite, err := j.builtSuite(ctx)
	if err != nil {
		return Decision{}, err
	}
	thorough, err := j.find(ctx, learner, witness.Thorough, witness.Leads{Databases: suite.databases, Sketches: sketches})
	if err != nil || thorough.Found {
		return refuted(thorough), err
	}
	for _, db := range j.counterexamples {
		if c, err := j.Schema.Finder.Compare(ctx, j.Target(), learner.Root, db); err != nil || c == witness.Differ {
			return Decision{Kind: Refuted, Database: db}, err
		}
	}
	thorough.Doubt = cmp.Or(quick.Doubt, thorough.Doubt)
	if d, blind := j.blindness(ctx, learner, thorough); blind {
		return d, nil
	}
	return Decision{Kind: Likely, Tried: quick.Tried + thorough.Tried}, nil
}

func (j *Judge) find(ctx context.Context, learner *query.Statement, effort witness.Effort, leads witness.Leads) (witness.Outcome, error) {
	return j.Schema.Finder.Find(ctx, j.Target(), learner.Root, effort, leads)
}

func refuted(o witness.Outcome) Decision { return Decision{Kind: Refuted, Database: o.Database} }

// How many counterexamples are remembered, and of what size.
const (
	keptCounterexamples = 8
	keptRows            = 100
)

// Shrink makes a small example of a database that refutes a query, and remembers it for later queries.
func (j *Judge) Shrink(ctx context.Context, learner *query.Statement, db query.Database) (*witness.Counterexample, error) {
	example, err := j.Schema.Finder.Shrink(ctx, j.Target(), learner.Root, db)
	if err != nil || len(slices.Concat(example.Database...)) > keptRows {
		return example, err
	}
	inserts := ddl.Inserts(j.Schema.Schema, example.Database)
	if !slices.ContainsFunc(j.counterexamples, func(known query.Database) bool { return ddl.Inserts(j.Schema.Schema, known) == inserts }) {
		j.counterexamples = slices.Insert(j.counterexamples[:min(len(j.counterexamples), keptCounterexamples-1)], 0, example.Database)
	}
	return example, nil
}
