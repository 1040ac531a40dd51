package progress

import (
	"context"
	"database/sql"
)

func (s *Store) readProfile(ctx context.Context, id string) (p profile, err error) {
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		return rows.Scan(millis{&p.welcomedAt}, &p.lastProblem, millis{&p.visitedAt})
	}, `SELECT welcomed_at, last_problem, visited_at FROM learners WHERE id = $1`, id)
	return p, err
}

// draftStamp is a number that changes whenever one of the learner's drafts does, or 0 if it cannot be read.
func (s *Store) draftStamp(ctx context.Context, learner string) (stamp int64) {
	_ = s.db.QueryRowContext(ctx, `SELECT coalesce(sum(draft_at), 0) FROM work WHERE learner = $1`, learner).Scan(&stamp)
	return stamp
}

// readWork reads one learner's records, or with nil everyone's, without the drafts.
func (s *Store) readWork(ctx context.Context, learner *string) (map[workKey]Record, error) {
	draft, where, args := "''", "", []any(nil)
	if learner != nil {
		draft, where, args = "draft", " WHERE learner = $1", []any{*learner}
	}
	work := map[workKey]Record{}
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var key workKey
		var r Record
		err := rows.Scan(&key.learner, &key.problem, &r.Draft, millis{&r.DraftAt}, &r.Attempts, &r.Rung, &r.Hints,
			millis{&r.SolvedAt}, &r.furthest, millis{&r.advancedAt}, millis{&r.attemptAt}, &r.solvedAgainst)
		work[key] = r
		return err
	}, `SELECT learner, problem, `+draft+`, draft_at, attempts, rung, hints, solved_at, furthest, advanced_at, attempt_at,
		solved_against FROM work`+where, args...)
	if err != nil {
		return nil, err
	}
	return work, s.eachRow(ctx, func(rows *sql.Rows) error {
		var key workKey
		var code string
		var times int
		err := rows.Scan(&key.learner, &key.problem, &code, &times)
		r := work[key]
		r.add(Record{Mistakes: map[string]int{code: times}})
		work[key] = r
		return err
	}, `SELECT learner, problem, code, times FROM mistakes`+where, args...)
}
