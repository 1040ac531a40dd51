package verdict

import (
	"context"

	"qrhint/internal/change"
	"qrhint/internal/engine"
	"qrhint/internal/logic"
	"qrhint/internal/query"
)

// compareChanges is logic.Compare for changes. Its sketches are those of the first pair of queries that differ.
func (j *Judge) compareChanges(ctx context.Context, target, other *query.Query, effort logic.Effort, sketching bool) logic.Outcome {
	var o logic.Outcome
	o.Proved = change.Proves(target, other, func(a, b *query.Query) bool {
		if !sketching || o.Sketches != nil {
			return logic.Proves(ctx, j.z, j.Schema.Schema, a, b, effort)
		}
		pair := logic.Compare(ctx, j.z, j.Schema.Schema, a, b, effort)
		for _, sketch := range pair.Sketches {
			if j.Schema.holds(sketch) {
				o.Sketches = append(o.Sketches, sketch)
			}
		}
		return pair.Proved
	})
	return o
}

// holds is false for a sketch with a row of a table that only a proof has made up.
func (s *Schema) holds(sketch query.Sketch) bool {
	for _, row := range sketch {
		if s.Table(row.Table.Name) != row.Table {
			return false
		}
	}
	return true
}

// Apply works out what the root of a change does to a database, which stays as it is. Its sequences are so many numbers
// ahead of their columns. If the change fails, the error is an *engine.RuntimeError.
func (s *Schema) Apply(ctx context.Context, db query.Database, root *query.Query, ahead int64) (change.Outcome, error) {
	rows, err := s.Run(ctx, db, root, engine.Limits{})
	if err == nil && rows.More {
		err = engine.ErrLimit
	}
	if err != nil {
		return change.Outcome{}, err
	}
	runner := change.NewRunner(s.engine, s.Schema, root)
	defer runner.Close()
	runner.Ahead = ahead
	return runner.Run(ctx, engine.Limits{}, db, rows)
}
