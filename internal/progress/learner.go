package progress

import (
	"context"
	"maps"
	"slices"
	"time"

	"qrhint/tutor"
)

// Learner is one person's progress. Its methods work on memory and never wait for the database, which the store
// brings up to date in the background. It is safe for concurrent use.
type Learner struct {
	store *Store
	id    string
	// The rest is guarded by store.mu.
	holders int
	profile profile
	records map[string]Record
	last    map[string]Attempt // by problem: this run's last attempt
	made    map[string][]Site  // by problem: the sites of this run's last attempt that was a valid query
	against Versions           // what this run's attempts are judged against
}

type profile struct {
	welcomedAt  time.Time
	lastProblem string
	visitedAt   time.Time
	onlineUntil time.Time
}

// Learner returns the progress of the learner with the given id, shared by all who hold it until each has called
// Close. While the database is away it succeeds only for a learner who is still in memory.
func (s *Store) Learner(ctx context.Context, id string) (*Learner, error) {
	l, known := s.hold(id)
	if known && s.Trouble() != nil {
		return l, nil
	}
	if err := l.catchUp(ctx); err != nil && !known {
		s.mu.Lock()
		defer s.mu.Unlock()
		l.holders--
		return nil, err
	}
	return l, nil
}

func (s *Store) hold(id string) (l *Learner, known bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	l = s.learners[id]
	if l == nil {
		l = &Learner{store: s, id: id, last: map[string]Attempt{}, made: map[string][]Site{}, against: Versions{}}
		s.learners[id] = l
	}
	l.holders++
	return l, l.records != nil
}

// Close lets go of the learner. For one from OpenLocal it also saves what is left and closes the file.
func (l *Learner) Close() error {
	l.store.mu.Lock()
	if l.holders--; l.holders == 0 {
		l.setOnline(time.Now())
	}
	l.store.mu.Unlock()
	if l.id == localLearner {
		return l.store.Close()
	}
	return nil
}

// Warning says, in a sentence for the learner, why progress is not being saved. It is empty while all is well,
// and may change at any time.
func (l *Learner) Warning() string {
	switch err := l.store.Trouble(); {
	case err == nil:
		return ""
	case l.id == localLearner:
		return "Progress is not being saved: " + err.Error() + "."
	default:
		return "The class database is away. Keep working: your drafts will be saved when it is back."
	}
}

// Record returns the learner's work on a problem.
func (l *Learner) Record(problem string) Record {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	return l.store.versions.standing(problem, l.records[problem])
}

// Records returns the learner's work, by problem.
func (l *Learner) Records() map[string]Record {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	records := maps.Clone(l.records)
	for problem, record := range records {
		records[problem] = l.store.versions.standing(problem, record)
	}
	return records
}

// LastProblem is the problem last given to Visit, or empty.
func (l *Learner) LastProblem() string {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	return l.profile.lastProblem
}

// FirstRun reports whether Welcome was never called.
func (l *Learner) FirstRun() bool {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	return l.profile.welcomedAt.IsZero()
}

// Welcome notes that the learner has seen the welcome.
func (l *Learner) Welcome() {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	l.profile.welcomedAt = time.Now()
	l.store.pending.profiles[l.id] = l.profile
}

// Visit notes that the learner has opened a problem.
func (l *Learner) Visit(problem string) {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	l.profile.lastProblem, l.profile.visitedAt = problem, l.store.nowAfter(l.profile.visitedAt)
	l.store.pending.profiles[l.id] = l.profile
	l.change(problem, Record{advancedAt: l.profile.visitedAt})
}

// SaveDraft keeps the editor's text. It is cheap enough to call on every key.
func (l *Learner) SaveDraft(problem, text string) {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	if record := l.records[problem]; text != record.Draft || !record.HasDraft() {
		l.change(problem, Record{Draft: text, DraftAt: l.store.nowAfter(record.DraftAt)})
	}
}

// UseRung notes that the learner has climbed to a rung.
func (l *Learner) UseRung(problem string, rung tutor.Rung) {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	l.change(problem, Record{Rung: rung, Hints: 1, rounds: l.records[problem].advance(rung, time.Time{})})
	l.store.pending.addRung(rungKey{workKey{l.id, problem}, rung}, l.store.nowAfter(l.records[problem].attemptAt))
}

// Attempt notes a report that the learner was shown: the attempt, its stage, its kinds of mistake, and whether it
// solves the problem. It ignores a check that failed, and a repeat of the last text.
func (l *Learner) Attempt(problem, text string, report tutor.Report) {
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	record, last := l.records[problem], l.last[problem]
	if report.Verdict == tutor.Failed || text == last.Query {
		return
	}
	attempt := Attempt{At: l.store.nowAfter(record.attemptAt), Query: text, Verdict: report.Verdict, Stage: report.Stage}
	change := Record{Attempts: 1, attemptAt: attempt.At, Mistakes: map[string]int{}}
	for _, site := range report.Sites {
		attempt.Sites = append(attempt.Sites, Site{site.Start, site.End, site.Mistake})
		same := func(s Site) bool { return s.Mistake == site.Mistake }
		if site.Mistake != "" && !slices.ContainsFunc(last.Sites, same) && !slices.ContainsFunc(l.made[problem], same) {
			change.Mistakes[site.Mistake] = 1
		}
	}
	if attempt.reached() > record.furthest {
		change.furthest, change.advancedAt = attempt.reached(), attempt.At
	}
	if report.Verdict.Accepted() {
		change.SolvedAt, change.solvedAgainst = attempt.At, l.against[problem]
		change.rounds = record.advance(tutor.RungSites, attempt.At)
	}
	l.last[problem] = attempt
	if report.Verdict != tutor.Invalid {
		l.made[problem] = attempt.Sites
	}
	l.change(problem, change)
	l.store.pending.addAttempt(workKey{l.id, problem}, Judged{attempt, l.against[problem]})
}

func (l *Learner) change(problem string, change Record) {
	record := l.records[problem]
	record.add(change)
	l.records[problem] = record

	key := workKey{l.id, problem}
	pending := l.store.pending.work[key]
	pending.add(change)
	l.store.pending.work[key] = pending
}

func (l *Learner) setOnline(until time.Time) {
	if l.id != localLearner {
		l.profile.onlineUntil = until
		l.store.pending.profiles[l.id] = l.profile
	}
}

// catchUp reads what the database holds of the learner.
func (l *Learner) catchUp(ctx context.Context) error {
	stored, err := l.store.readProfile(ctx, l.id)
	if err != nil {
		return err
	}
	work, err := l.store.readWork(ctx, &l.id)
	if err != nil {
		return err
	}
	if err := l.store.readRounds(ctx, l.id, work); err != nil {
		return err
	}
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	l.profile.welcomedAt = later(l.profile.welcomedAt, stored.welcomedAt)
	if stored.visitedAt.After(l.profile.visitedAt) {
		l.profile.lastProblem, l.profile.visitedAt = stored.lastProblem, stored.visitedAt
	}
	if l.records == nil {
		l.records = map[string]Record{}
	}
	for key, stored := range work {
		record := l.records[key.problem]
		record.catchUp(stored)
		l.records[key.problem] = record
	}
	return nil
}
