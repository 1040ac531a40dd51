package verdict

import (
	"context"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/remark"
	"qrhint/internal/witness"
)

// Notes remarks on what a query is proved to do as well without.
func (j *Judge) Notes(ctx context.Context, s *query.Statement) []remark.Note {
	if s.Root.Change != nil {
		return nil
	}
	return remark.Notes(s, func(text string) bool {
		edited, err := query.Parse(j.Schema.Schema, text)
		if err != nil {
			return false
		}
		// Only a single block with fewer tables is worth the time of a thorough proof.
		block, left := edited.Root.Select, len(edited.Root.AllSources())
		if block == nil || left > len(block.Sources()) || left == len(s.Root.AllSources()) {
			return j.Proves(ctx, s, edited, logic.Quick)
		}
		outcome, err := j.Schema.Finder.Find(ctx, s.Root, edited.Root, witness.Quick, witness.Leads{})
		return err == nil && !outcome.Found && j.Equivalent(ctx, s, edited)
	})
}
