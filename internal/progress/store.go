// Package progress keeps drafts, attempts, accounts and lab settings in SQLite or PostgreSQL. A Learner changes
// in memory; the Store writes the changes of all its learners in one transaction, several times a second, and
// holds on to them for as long as it cannot.
package progress

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

const (
	saveEvery    = 250 * time.Millisecond
	retryEvery   = time.Second
	saveTimeout  = 5 * time.Second
	catchUpEvery = 2 * time.Second
	// A server renews the presence of its students, so that those of a server that died leave the board.
	presenceLease = 30 * time.Second
	// keepIdle is how long a learner stays in memory after leaving, able to come back without the database.
	keepIdle = time.Hour
)

// Store is a database of progress. It is safe for concurrent use.
type Store struct {
	db      *sql.DB // nil if there is nothing to read
	path    string  // of an SQLite file
	writer  string
	stop    context.CancelFunc
	stopped chan struct{}

	regrades atomic.Int64 // how many the learners in memory have taken in

	saving   sync.Mutex // guards the next two
	unsaved  *batch     // tried and not confirmed, so it must be sent again as it is
	lastSent int64

	mu       sync.Mutex
	learners map[string]*Learner
	pending  *batch
	versions Versions         // as last published by this program
	clock    func() time.Time // of drafts, attempts and hints
	trouble  error
	barred   bool // trouble is for good: nothing may be written
}

func newStore(db *sql.DB, path string) *Store {
	return &Store{db: db, path: path, writer: rand.Text(), learners: map[string]*Learner{}, pending: newBatch(), clock: time.Now}
}

// SetClock replaces the source of the times that are kept with work.
func (s *Store) SetClock(now func() time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clock = now
}

// nowAfter is the present, or just after last if this machine's clock is behind the one that wrote last.
func (s *Store) nowAfter(last time.Time) time.Time {
	return later(time.UnixMilli(s.clock().UnixMilli()), last.Add(time.Millisecond))
}

// keepSaving starts the background work, which begins with prepare.
func (s *Store) keepSaving(prepare func(context.Context)) {
	ctx, stop := context.WithCancel(context.Background())
	s.stop, s.stopped = stop, make(chan struct{})
	go func() {
		defer close(s.stopped)
		prepare(context.WithoutCancel(ctx))
		caughtUp, drafts := time.Now(), int64(0)
		for pause := saveEvery; ; {
			select {
			case <-ctx.Done():
				return
			case <-time.After(pause):
			}
			local := s.review()
			if pause = saveEvery; s.Flush(ctx) != nil {
				pause = retryEvery
			} else if local != nil {
				// A second copy of the program may have written. Its drafts cannot wait: the learner may be
				// changing windows. What is in memory serves if reading fails.
				if stamp := s.draftStamp(ctx, local.id); stamp != drafts || time.Since(caughtUp) > catchUpEvery {
					_ = local.catchUp(ctx)
					caughtUp, drafts = time.Now(), stamp
				}
			}
		}
	}()
}

// review renews presences and forgets learners who left long ago. It returns the local learner, if there is one.
func (s *Store) review() *Learner {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	for id, l := range s.learners {
		switch left := l.profile.onlineUntil.Sub(now); {
		case l.holders > 0 && left < presenceLease/2:
			l.setOnline(now.Add(presenceLease))
		case l.holders == 0 && left < -keepIdle && s.trouble == nil:
			delete(s.learners, id)
		}
	}
	return s.learners[localLearner]
}

// Trouble is why the last try at saving failed, or nil.
func (s *Store) Trouble() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.trouble
}

// bar stops all writing for good.
func (s *Store) bar(cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.trouble, s.barred = cause, true
}

// Flush saves every change made before it was called.
func (s *Store) Flush(ctx context.Context) error {
	s.saving.Lock()
	defer s.saving.Unlock()
	for fresh := false; !fresh; {
		s.mu.Lock()
		if s.barred {
			defer s.mu.Unlock()
			s.pending = newBatch()
			return s.trouble
		}
		if fresh = s.unsaved == nil; fresh {
			if s.pending.empty() {
				s.mu.Unlock()
				return nil
			}
			s.unsaved, s.pending = s.pending, newBatch()
			s.lastSent++
		}
		s.mu.Unlock()

		err := s.explain(s.write(ctx, s.unsaved, s.lastSent))
		s.mu.Lock()
		s.trouble, s.barred = err, errors.Is(err, errDamaged)
		s.mu.Unlock()
		if err != nil {
			return err
		}
		s.unsaved = nil
	}
	return nil
}

// Close saves what is left and closes the database. An error means that some changes were not saved.
func (s *Store) Close() error {
	if s.stop != nil {
		s.stop()
		<-s.stopped
	}
	ctx, cancel := context.WithTimeout(context.Background(), saveTimeout)
	defer cancel()
	err := s.Flush(ctx)
	if err == nil && s.lastSent > 0 {
		_, _ = s.db.ExecContext(ctx, `DELETE FROM writers WHERE id = $1`, s.writer) // a row left behind is harmless
	}
	if s.db != nil {
		err = errors.Join(err, s.db.Close())
	}
	return err
}

func (s *Store) transact(ctx context.Context, do func(*sql.Tx) error) error {
	tx, err := s.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if err := do(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// eachRow calls scan for each row of a query.
func (s *Store) eachRow(ctx context.Context, scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := s.db.QueryContext(ctx, query, args...)
	if err != nil {
		return s.explain(err)
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return s.explain(err)
		}
	}
	return s.explain(rows.Err())
}

// changed reports whether a statement changed a row.
func changed(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}
