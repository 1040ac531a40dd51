package tutor

import (
	"context"
	"errors"
	"slices"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/remark"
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

// judge looks for a proof and for a counterexample in turns, the cheap ways first.
func (x *exercise) judge(ctx context.Context, learner *query.Statement) (finding, error) {
	var f finding
	for _, effort := range []struct {
		prove logic.Effort
		find  witness.Effort
	}{{logic.Quick, witness.Quick}, {logic.Thorough, witness.Thorough}} {
		var sketches []query.Sketch
		for i, s := range x.solutions {
			outcome := x.compare(ctx, s.Statement, learner, effort.prove)
			if outcome.Proved {
				return finding{proved: true}, nil
			}
			if i == 0 {
				sketches = outcome.Sketches
			}
		}
		// Z3's models depend on what it has solved before, so an example is first sought without them.
		aims := [][]query.Sketch{sketches}
		if effort.find == witness.Quick && len(sketches) > 0 {
			aims = [][]query.Sketch{nil, sketches}
		}
		tried := f.Tried
		for _, aim := range aims {
			outcome, err := x.schema.finder.Find(ctx, x.target(), learner.Root, effort.find, aim)
			outcome.Tried += tried
			if f.Outcome = outcome; err != nil || f.Found {
				return f, err
			}
		}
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
	defer withoutProof()
	return logic.Proves(ctx, x.z, x.schema.Schema, target.Root, other.Root)
}

// proved reports whether a query is proved right.
func (x *exercise) proved(ctx context.Context, learner *query.Statement) bool {
	return slices.ContainsFunc(x.solutions, func(s solution) bool { return x.equivalent(ctx, s.Statement, learner) })
}

// notes remarks on what a right query could do without.
func (x *exercise) notes(ctx context.Context, learner *query.Statement) []Note {
	return mapped(remark.Notes(learner, func(text string) bool {
		edited, err := query.Parse(x.schema.Schema, text)
		if err != nil {
			return false
		}
		// Only a single block with fewer tables is worth the time of a thorough proof.
		block, left := edited.Root.Select, len(edited.Root.AllSources())
		if block == nil || left > len(block.Sources()) || left == len(learner.Root.AllSources()) {
			return x.compare(ctx, learner, edited, logic.Quick).Proved
		}
		outcome, err := x.schema.finder.Find(ctx, learner.Root, edited.Root, witness.Quick, nil)
		return err == nil && !outcome.Found && x.equivalent(ctx, learner, edited)
	}), func(n remark.Note) Note { return Note{n.Span.Start, n.Span.End, n.Code, n.Message} })
}
