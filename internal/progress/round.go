package progress

import (
	"context"
	"database/sql"
	"slices"
	"time"

	"qrhint/tutor"
)

// Round is one go at a problem: the first, or a review.
type Round struct {
	BegunAt  time.Time // zero for the first
	Earlier  string    // the draft that it put aside
	Rung     tutor.Rung
	SolvedAt time.Time // hints after that do not count
}

// Round is the latest round.
func (r Record) Round() Round {
	if len(r.rounds) == 0 {
		return Round{}
	}
	return r.rounds[len(r.rounds)-1]
}

// IsReview reports whether the round is a later one.
func (r Round) IsReview() bool { return !r.BegunAt.IsZero() }

// IsOpenReview reports whether the round is a later one that is not solved yet.
func (r Round) IsOpenReview() bool { return r.IsReview() && r.SolvedAt.IsZero() }

// EarlierAnswers lists the drafts that reviews have put aside, the oldest first.
func (r Record) EarlierAnswers() []string {
	var answers []string
	for _, round := range r.rounds {
		if round.IsReview() {
			answers = append(answers, round.Earlier)
		}
	}
	return answers
}

// mergeRounds is upsertRound in memory. Records are handed out by value, so it changes neither list.
func mergeRounds(rounds, others []Round) []Round {
	for _, other := range others {
		rounds = slices.Clone(rounds)
		i, found := slices.BinarySearchFunc(rounds, other.BegunAt, func(r Round, at time.Time) int { return r.BegunAt.Compare(at) })
		if !found {
			rounds = slices.Insert(rounds, i, other)
		}
		if rounds[i].Rung = max(rounds[i].Rung, other.Rung); rounds[i].SolvedAt.IsZero() {
			rounds[i].SolvedAt = other.SolvedAt
		}
	}
	return rounds
}

var upsertRound = `INSERT INTO rounds (learner, problem, begun_at, earlier, rung, solved_at) VALUES ($1, $2, $3, $4, $5, $6)
	ON CONFLICT (learner, problem, begun_at) DO UPDATE SET
	solved_at = CASE WHEN rounds.solved_at = 0 THEN excluded.solved_at ELSE rounds.solved_at END, ` + greatest("rounds", "rung")

// advance is the change that a hint or a solution makes to the latest round, which is none once that is solved.
func (r Record) advance(rung tutor.Rung, solvedAt time.Time) []Round {
	round := r.Round()
	if !round.SolvedAt.IsZero() {
		return nil
	}
	round.Rung, round.SolvedAt = rung, solvedAt
	return []Round{round}
}

// Review begins a round: it puts the draft aside, and leaves the given text in its place.
func (l *Learner) Review(problem, text string) {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	record := l.records[problem]
	now := l.store.nowAfter(later(record.DraftAt, record.Round().BegunAt))
	delete(l.last, problem) // the same answer again is a new attempt
	delete(l.made, problem)
	l.change(problem, Record{Draft: text, DraftAt: now, rounds: []Round{{BegunAt: now, Earlier: record.Draft}}})
}

// Now is the time by the clock of the learner's records.
func (l *Learner) Now() time.Time {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	return l.store.clock()
}

// readRounds adds a learner's rounds to their records.
func (s *Store) readRounds(ctx context.Context, learner string, work map[workKey]Record) error {
	return s.eachRow(ctx, func(rows *sql.Rows) error {
		key, round := workKey{learner: learner}, Round{}
		err := rows.Scan(&key.problem, millis{&round.BegunAt}, &round.Earlier, &round.Rung, millis{&round.SolvedAt})
		record := work[key]
		record.add(Record{rounds: []Round{round}})
		work[key] = record
		return err
	}, `SELECT problem, begun_at, earlier, rung, solved_at FROM rounds WHERE learner = $1`, learner)
}
