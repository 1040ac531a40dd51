package server

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"qrhint/internal/progress"
	"qrhint/internal/server/board"
	"qrhint/internal/term"
	"qrhint/internal/textfile"
	"qrhint/problems"
)

// served is the packs, roster and assignments in force. It is replaced, never changed.
type served struct {
	*term.Term
	versions  progress.Versions
	papers    map[string][]*problems.Pack // by exam
	unchecked map[string]string           // why a problem cannot be checked, by id
	refused   error                       // why the files as they are now are not served
}

func newServed(t *term.Term) served {
	s := served{Term: t, versions: progress.Versions{}, papers: map[string][]*problems.Pack{}}
	for _, problem := range problems.Course(t.Packs) {
		s.versions[problem.ID] = progress.Version(problem.Tutor())
	}
	for _, a := range t.Assignments {
		if a.Exam {
			s.papers[a.ID] = a.Paper()
		}
	}
	return s
}

// course is what the board is told.
func (s *Server) course() board.Course {
	now := s.served.Load()
	return board.Course{Term: now.Term, Versions: now.versions, Unchecked: now.unchecked, Refused: now.refused}
}

// publish puts files in force. The lab is read first, so that no new problem is open for a moment.
func (s *Server) publish(ctx context.Context, next served) error {
	ctx, cancel := context.WithTimeout(ctx, 4*storeTimeout) // the first time, it writes a row for each problem
	defer cancel()
	news, err := s.Store.Publish(ctx, next.versions)
	if err != nil {
		return err
	}
	if closed := slices.DeleteFunc(news.Closed, func(id string) bool { return next.Assigned(id) != nil }); len(closed) > 0 {
		s.Log.Info("new problems stay closed until the board opens them", "problems", strings.Join(closed, " "))
	}
	if len(news.Changed) > 0 {
		s.Log.Warn(`problems have changed; "qrhint regrade" judges their answers again`, "problems", strings.Join(news.Changed, " "))
	}
	if err := s.poll(ctx); err != nil {
		return err
	}
	s.served.Store(&next)
	return nil
}

// followFiles serves the files anew whenever they have changed and then rested, until ctx ends.
func (s *Server) followFiles(ctx context.Context, read uint64) {
	first := *s.served.Load()
	first.unchecked = s.findUnchecked(ctx, first, served{})
	s.served.Store(&first)
	s.nameUnchecked(first)
	// The files to watch are those of the last try, which may name a pack that is still to come.
	for tried, before := first.Term, read; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pollEvery):
		}
		stamp := tried.Stamp()
		if stamp != read && stamp == before {
			var settled bool
			if tried, settled = s.reload(ctx); settled {
				read = stamp
			}
		}
		before = stamp
	}
}

// reload serves the files or refuses them. It is not settled if the database could not be told.
func (s *Server) reload(ctx context.Context) (tried *term.Term, settled bool) {
	old := *s.served.Load()
	tried, err := old.Files.Load()
	var next served
	if err == nil {
		next = newServed(tried)
		next.unchecked = s.findUnchecked(ctx, next, old)
		err = next.breaks(old)
	}
	if ctx.Err() != nil {
		return tried, false
	}
	if old.refused = err; err != nil {
		s.Log.Error("changed files refused; the earlier ones are still served", "error", textfile.Clean(err.Error()))
		s.served.Store(&old)
		return tried, true
	}
	if s.publish(ctx, next) != nil {
		return tried, false // Serve logs that the database is away
	}
	for _, pack := range next.Packs {
		for _, warning := range pack.Warnings {
			s.Log.Warn("pack read with a warning", "warning", textfile.Clean(warning.Error()))
		}
	}
	s.nameUnchecked(next)
	s.Log.Info("files reloaded", "problems", len(next.versions), "assignments", len(next.Assignments))
	return tried, true
}

// findUnchecked tries each problem's reference as an answer, unless it is built in or has passed before.
func (s *Server) findUnchecked(ctx context.Context, next, old served) map[string]string {
	unchecked := map[string]string{}
	for _, problem := range problems.Course(next.Packs) {
		id := problem.ID
		if slices.Contains(problems.Builtin(), problem.Pack) || old.versions[id] == next.versions[id] && old.unchecked[id] == "" {
			continue
		}
		// No student can have this name.
		report := s.Pool.Student("/packs").Check(ctx, problem.Tutor(), problem.Solutions[0])
		if !report.Verdict.Accepted() && ctx.Err() == nil {
			unchecked[id] = textfile.Clean(report.Message)
		}
	}
	return unchecked
}

// breaks names a problem that could be checked and would no longer be.
func (s served) breaks(old served) error {
	for _, id := range slices.Sorted(maps.Keys(s.unchecked)) {
		if old.versions[id] != "" && old.unchecked[id] == "" {
			return fmt.Errorf("%s could no longer be checked: %s", id, s.unchecked[id])
		}
	}
	return nil
}

func (s *Server) nameUnchecked(now served) {
	for _, id := range slices.Sorted(maps.Keys(now.unchecked)) {
		s.Log.Warn("problem cannot be checked", "problem", id, "reason", now.unchecked[id])
	}
}
