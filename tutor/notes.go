package tutor

import (
	"context"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/remark"
	"qrhint/internal/slicex"
	"qrhint/internal/witness"
)

// notes remarks on what a right query could do without.
func (x *exercise) notes(ctx context.Context, learner *query.Statement) []Note {
	return slicex.Map(remark.Notes(learner, func(text string) bool {
		edited, err := query.Parse(x.Schema.Schema, text)
		if err != nil {
			return false
		}
		// Only a single block with fewer tables is worth the time of a thorough proof.
		block, left := edited.Root.Select, len(edited.Root.AllSources())
		if block == nil || left > len(block.Sources()) || left == len(learner.Root.AllSources()) {
			return x.Proves(ctx, learner, edited, logic.Quick)
		}
		outcome, err := x.Schema.Finder.Find(ctx, learner.Root, edited.Root, witness.Quick, witness.Leads{})
		return err == nil && !outcome.Found && x.Equivalent(ctx, learner, edited)
	}), func(n remark.Note) Note { return Note{n.Span.Start, n.Span.End, n.Code, n.Message} })
}
