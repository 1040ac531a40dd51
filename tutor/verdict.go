package tutor

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/remark"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/witness"
)

// A finding is a proof, a database that separates a query from the target, or neither.
type finding struct {
	proved bool
	witness.Outcome
}

var errNothingRan = errors.New("these queries cannot be compared: on every database tried, one fails, passes a limit or leaves its rows to chance")

// withoutProof, when deferred, makes a fault of the prover no more than the lack of a proof.
func withoutProof() {
	if cause := recover(); cause != nil {
		onFault(cause)
	}
}

func (x *exercise) compare(ctx context.Context, target, other *query.Statement, effort logic.Effort) logic.Outcome {
	defer withoutProof()
	return logic.Compare(ctx, x.z, x.schema.Schema, target.Root, other.Root, effort)
}

func (x *exercise) proves(ctx context.Context, target, other *query.Statement, effort logic.Effort) bool {
	defer withoutProof()
	return logic.Proves(ctx, x.z, x.schema.Schema, target.Root, other.Root, effort)
}

// likeliest is the solution that a query reads most like.
func (x *exercise) likeliest(learner *query.Statement) solution {
	mine := similarity.OfQuery(learner.Root)
	return slices.MaxFunc(x.solutions, func(a, b solution) int {
		return cmp.Compare(mine.Similarity(similarity.OfQuery(a.Root)), mine.Similarity(similarity.OfQuery(b.Root)))
	})
}

// glance settles most queries with one quick proof and a quick search. Z3's models depend on what it has solved
// before, so the search does without them.
func (x *exercise) glance(ctx context.Context, learner *query.Statement) (finding, error) {
	first := x.likeliest(learner)
	if x.proves(ctx, first.Statement, learner, logic.Quick) {
		return finding{proved: true}, nil
	}
	outcome, err := x.schema.finder.Find(ctx, x.target(), learner.Root, witness.Quick, nil)
	for _, s := range x.solutions {
		if s == first {
			continue
		}
		// A proof of any solution wins, but there is none of one that the database tells from the query.
		if outcome.Found {
			if differs, err := x.schema.finder.Separates(ctx, s.Root, learner.Root, outcome.Database); differs && err == nil {
				continue
			}
		}
		if x.proves(ctx, s.Statement, learner, logic.Quick) {
			return finding{proved: true}, nil
		}
	}
	return finding{Outcome: outcome}, err
}

// judge looks for a proof and for a counterexample in turns, the cheap ways first.
func (x *exercise) judge(ctx context.Context, learner *query.Statement) (finding, error) {
	f, err := x.glance(ctx, learner)
	if err != nil || f.proved || f.Found {
		return f, err
	}
	target := x.solutions[0].Statement
	if sketches := x.compare(ctx, target, learner, logic.Quick).Sketches; len(sketches) > 0 {
		if f.Outcome, err = x.schema.finder.Find(ctx, x.target(), learner.Root, witness.Quick, sketches); err != nil || f.Found {
			return f, err
		}
	}
	thorough := x.compare(ctx, target, learner, logic.Thorough)
	if thorough.Proved || slices.ContainsFunc(x.solutions[1:], func(s solution) bool { return x.proves(ctx, s.Statement, learner, logic.Thorough) }) {
		return finding{proved: true}, nil
	}
	tried := f.Tried
	f.Outcome, err = x.schema.finder.Find(ctx, x.target(), learner.Root, witness.Thorough, thorough.Sketches)
	if f.Tried += tried; err != nil || f.Found {
		return f, err
	}
	for _, db := range x.witnesses {
		if separates, err := x.schema.finder.Separates(ctx, x.target(), learner.Root, db); err != nil || separates {
			f.Found, f.Database = separates, db
			return f, err
		}
	}
	if f.Tried == 0 {
		return f, errNothingRan
	}
	return f, nil
}

func (x *exercise) equivalent(ctx context.Context, target, other *query.Statement) bool {
	return x.proves(ctx, target, other, logic.Quick) || x.proves(ctx, target, other, logic.Thorough)
}

// proved reports whether a query is proved right.
func (x *exercise) proved(ctx context.Context, learner *query.Statement) bool {
	return slices.ContainsFunc(x.solutions, func(s solution) bool { return x.equivalent(ctx, s.Statement, learner) })
}

// notes remarks on what a right query could do without.
func (x *exercise) notes(ctx context.Context, learner *query.Statement) []Note {
	return slicex.Map(remark.Notes(learner, func(text string) bool {
		edited, err := query.Parse(x.schema.Schema, text)
		if err != nil {
			return false
		}
		// Only a single block with fewer tables is worth the time of a thorough proof.
		block, left := edited.Root.Select, len(edited.Root.AllSources())
		if block == nil || left > len(block.Sources()) || left == len(learner.Root.AllSources()) {
			return x.proves(ctx, learner, edited, logic.Quick)
		}
		outcome, err := x.schema.finder.Find(ctx, learner.Root, edited.Root, witness.Quick, nil)
		return err == nil && !outcome.Found && x.equivalent(ctx, learner, edited)
	}), func(n remark.Note) Note { return Note{n.Span.Start, n.Span.End, n.Code, n.Message} })
}
