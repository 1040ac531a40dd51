package progress

import (
	"cmp"
	"context"
	"database/sql"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"qrhint/tutor"
)

// maxHeld bounds the memory that attempts take while the database is away. Past it they are counted, with their
// mistakes, but their text is not kept. Drafts are always kept.
const maxHeld = 64 << 20

type workKey struct{ learner, problem string }

type keyedAttempt struct {
	workKey
	Judged
}

type rungKey struct {
	workKey
	rung tutor.Rung
}

func (k workKey) compare(other workKey) int {
	return cmp.Or(cmp.Compare(k.learner, other.learner), cmp.Compare(k.problem, other.problem))
}

// batch is the changes that one transaction writes.
type batch struct {
	profiles map[string]profile
	work     map[workKey]Record // changes, as Record.add takes them
	attempts []keyedAttempt
	rungs    map[rungKey]time.Time
	held     int
}

func newBatch() *batch {
	return &batch{profiles: map[string]profile{}, work: map[workKey]Record{}, rungs: map[rungKey]time.Time{}}
}

func (b *batch) empty() bool { return len(b.profiles) == 0 && len(b.work) == 0 }

func (b *batch) addAttempt(key workKey, attempt Judged) {
	const overhead = 256
	if b.held < maxHeld || attempt.At.Equal(b.work[key].SolvedAt) { // points rest on the one that solves
		b.held += len(attempt.Query) + overhead
		b.attempts = append(b.attempts, keyedAttempt{key, attempt})
	}
}

func (b *batch) addRung(key rungKey, at time.Time) {
	if _, used := b.rungs[key]; !used {
		b.rungs[key] = at
	}
}

// solvesAnew is the condition under which a change of work replaces when it was solved.
const solvesAnew = `excluded.solved_at > 0 AND (work.solved_at = 0 OR work.solved_against NOT IN ('', excluded.solved_against))`

// greatest is an assignment that keeps the greater value: SQLite and PostgreSQL name the function differently.
func greatest(table, column string) string {
	return newer(table, column, column)
}

// newer is an assignment that takes the new value if the new row's stamp is the greater.
func newer(table, column, stamp string) string {
	return column + " = CASE WHEN excluded." + stamp + " > " + table + "." + stamp +
		" THEN excluded." + column + " ELSE " + table + "." + column + " END"
}

var (
	upsertLearner = `INSERT INTO learners (id, welcomed_at, last_problem, visited_at, online_until)
		VALUES ($1, $2, $3, $4, $5) ON CONFLICT (id) DO UPDATE SET online_until = excluded.online_until, ` +
		strings.Join([]string{
			greatest("learners", "welcomed_at"), greatest("learners", "visited_at"),
			newer("learners", "last_problem", "visited_at"),
		}, ", ")
	upsertWork = `INSERT INTO work (learner, problem, draft, draft_at, attempts, rung, hints, solved_at, furthest,
		advanced_at, attempt_at, solved_against) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)
		ON CONFLICT (learner, problem) DO UPDATE SET
		attempts = work.attempts + excluded.attempts, hints = work.hints + excluded.hints,
		solved_at = CASE WHEN ` + solvesAnew + ` THEN excluded.solved_at ELSE work.solved_at END,
		solved_against = CASE WHEN ` + solvesAnew + ` THEN excluded.solved_against ELSE work.solved_against END, ` +
		strings.Join([]string{
			newer("work", "draft", "draft_at"), greatest("work", "draft_at"), greatest("work", "rung"),
			greatest("work", "furthest"), greatest("work", "advanced_at"), greatest("work", "attempt_at"),
		}, ", ")
)

const (
	claimBatch = `INSERT INTO writers (id, batch) VALUES ($1, $2)
		ON CONFLICT (id) DO UPDATE SET batch = excluded.batch WHERE writers.batch < excluded.batch`
	upsertMistake = `INSERT INTO mistakes (learner, problem, code, times) VALUES ($1, $2, $3, $4)
		ON CONFLICT (learner, problem, code) DO UPDATE SET times = mistakes.times + excluded.times`
	insertAttempt = `INSERT INTO attempts (learner, problem, made_at, query, verdict, stage, sites, against)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING`
	upsertRung = `INSERT INTO rungs (learner, problem, rung, used_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (problem, learner, rung) DO UPDATE SET used_at = excluded.used_at WHERE excluded.used_at < rungs.used_at`
)

// write saves a batch, unless an earlier try did and its confirmation was lost. Rows go in a fixed order, so that
// two servers cannot deadlock.
func (s *Store) write(ctx context.Context, b *batch, number int64) error {
	// The backlog of a long outage must not time out for ever.
	allowed := saveTimeout + time.Duration(len(b.work)+len(b.attempts))*5*time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, allowed)
	defer cancel()
	return s.transact(ctx, func(tx *sql.Tx) error {
		fresh, err := changed(tx.ExecContext(ctx, claimBatch, s.writer, number))
		if !fresh {
			return err
		}
		prepared := map[string]*sql.Stmt{}
		exec := func(statement string, args ...any) {
			if err == nil && prepared[statement] == nil {
				prepared[statement], err = tx.PrepareContext(ctx, statement)
			}
			if err == nil {
				_, err = prepared[statement].ExecContext(ctx, args...)
			}
		}
		for _, id := range slices.Sorted(maps.Keys(b.profiles)) {
			p := b.profiles[id]
			exec(upsertLearner, id, toMillis(p.welcomedAt), storable(p.lastProblem), toMillis(p.visitedAt), toMillis(p.onlineUntil))
		}
		for _, key := range slices.SortedFunc(maps.Keys(b.work), workKey.compare) {
			r, problem := b.work[key], storable(key.problem)
			exec(upsertWork, key.learner, problem, storable(r.Draft), toMillis(r.DraftAt), r.Attempts, int(r.Rung), r.Hints,
				toMillis(r.SolvedAt), r.furthest, toMillis(r.advancedAt), toMillis(r.attemptAt), r.solvedAgainst)
			for _, round := range r.rounds {
				exec(upsertRound, key.learner, problem, toMillis(round.BegunAt), storable(round.Earlier), int(round.Rung), toMillis(round.SolvedAt))
			}
			for code, times := range r.Mistakes {
				exec(upsertMistake, key.learner, problem, code, times)
			}
		}
		for _, a := range b.attempts {
			exec(insertAttempt, a.learner, storable(a.problem), toMillis(a.At), storable(a.Query), string(a.Verdict),
				string(a.Stage), sitesJSON(a.Sites), a.Against)
		}
		for key, at := range b.rungs { // in any order, since their rows of work are locked
			exec(upsertRung, key.learner, storable(key.problem), int(key.rung), toMillis(at))
		}
		return err
	})
}

// storable replaces the bytes that PostgreSQL refuses in text, one of which would hold up everyone's batch. It
// keeps every offset.
func storable(text string) string {
	if utf8.ValidString(text) && !strings.Contains(text, "\x00") {
		return text
	}
	out := []byte(text)
	for i := 0; i < len(out); {
		r, size := utf8.DecodeRune(out[i:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			out[i] = '?'
		}
		i += size
	}
	return string(out)
}
