package progress

import (
	"context"
	"database/sql"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"qrhint/tutor"
)

// ExamLearner is the id under which a student's work in an exam is kept. It is a learner of its own, so that no
// practice shows in the exam, and none replaces its answers.
func ExamLearner(student, exam string) string { return student + "/" + exam }

// SplitLearner undoes ExamLearner. Outside an exam, a learner's id is the student's name.
func SplitLearner(id string) (student, exam string) {
	student, exam, _ = strings.Cut(id, "/")
	return student, exam
}

const notInExam = ` learner NOT LIKE '%/%' `

// Judged is an attempt with the Version that it was judged against, if that is known.
type Judged struct {
	Attempt
	Against string
}

// History is all that is kept of one learner's work on one problem.
type History struct {
	Draft    string
	DraftAt  time.Time
	SolvedAt time.Time                // as it was last stored, whatever the version
	Attempts []Judged                 // the oldest first
	RungAt   map[tutor.Rung]time.Time // when each was first used
}

// Histories reads the work on a problem, by learner.
func (s *Store) Histories(ctx context.Context, problem string) (map[string]*History, error) {
	return s.histories(ctx, `problem = $1`, problem)
}

// History reads one learner's work on a problem.
func (s *Store) History(ctx context.Context, learner, problem string) (History, error) {
	all, err := s.histories(ctx, `problem = $1 AND learner = $2`, problem, learner)
	if all[learner] == nil {
		return History{}, err
	}
	return *all[learner], err
}

func (s *Store) histories(ctx context.Context, where string, args ...any) (map[string]*History, error) {
	all := map[string]*History{}
	of := func(learner string) *History {
		if all[learner] == nil {
			all[learner] = &History{RungAt: map[tutor.Rung]time.Time{}}
		}
		return all[learner]
	}
	var learner string
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var draft string
		var draftAt, solvedAt time.Time
		err := rows.Scan(&learner, &draft, millis{&draftAt}, millis{&solvedAt})
		h := of(learner)
		h.Draft, h.DraftAt, h.SolvedAt = draft, draftAt, solvedAt
		return err
	}, `SELECT learner, draft, draft_at, solved_at FROM work WHERE `+where, args...)
	if err != nil {
		return nil, err
	}
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		var a Judged
		var sites []byte
		if err := rows.Scan(&learner, millis{&a.At}, &a.Query, &a.Verdict, &a.Stage, &sites, &a.Against); err != nil {
			return err
		}
		err := json.Unmarshal(sites, &a.Sites)
		of(learner).Attempts = append(of(learner).Attempts, a)
		return err
	}, `SELECT learner, made_at, query, verdict, stage, sites, against FROM attempts WHERE `+where+` ORDER BY made_at`, args...)
	if err != nil {
		return nil, err
	}
	// Rungs are read last, so that beside a running server no attempt is seen without the hints before it.
	return all, s.eachRow(ctx, func(rows *sql.Rows) error {
		var rung tutor.Rung
		var at time.Time
		err := rows.Scan(&learner, &rung, millis{&at})
		of(learner).RungAt[rung] = at
		return err
	}, `SELECT learner, rung, used_at FROM rungs WHERE `+where, args...)
}

// Worked is a problem that a student has made attempts at.
type Worked struct{ Learner, Problem string }

// WorkedOn lists what a student has attempted, in exams too, the latest first.
func (s *Store) WorkedOn(ctx context.Context, student string) ([]Worked, error) {
	var list []Worked
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var w Worked
		err := rows.Scan(&w.Learner, &w.Problem)
		list = append(list, w)
		return err
	}, `SELECT learner, problem FROM work WHERE attempts > 0 AND learner IN (
			SELECT id FROM learners WHERE id = $1 OR substr(id, 1, length($2)) = $2)
		ORDER BY attempt_at DESC, problem`, student, ExamLearner(student, ""))
	return list, err
}

// Rejudge gives the attempt the verdict of a later check.
func (j *Judged) Rejudge(report tutor.Report, version string) {
	j.Verdict, j.Stage, j.Sites, j.Against = report.Verdict, report.Stage, nil, version
	for _, site := range report.Sites {
		j.Sites = append(j.Sites, Site{site.Start, site.End, site.Mistake})
	}
}

// Regrade stores the verdicts of a problem's attempts, by learner, and what follows from them: when it was solved
// and how far each got. Counts of attempts, hints and mistakes stay, since they tell what the learner was shown.
func (s *Store) Regrade(ctx context.Context, problem, version string, histories map[string]*History) error {
	for _, learner := range slices.Sorted(maps.Keys(histories)) {
		// A transaction for each learner never keeps a running server waiting.
		err := s.transact(ctx, func(tx *sql.Tx) error {
			return regradeWork(ctx, tx, workKey{learner, problem}, version, histories[learner].Attempts)
		})
		if err != nil {
			return s.explain(err)
		}
	}
	_, err := s.db.ExecContext(ctx, `UPDATE problems SET version = $1, regrades = regrades + 1 WHERE id = $2`, version, problem)
	return s.explain(err)
}

func regradeWork(ctx context.Context, tx *sql.Tx, key workKey, version string, attempts []Judged) error {
	if len(attempts) == 0 {
		return nil
	}
	var solvedAt time.Time
	furthest := 0
	for _, a := range attempts {
		if a.Against != version { // its check failed
			continue
		}
		if furthest = max(furthest, a.reached()); a.Verdict.Accepted() && solvedAt.IsZero() {
			solvedAt = a.At
		}
		_, err := tx.ExecContext(ctx, `UPDATE attempts SET verdict = $1, stage = $2, sites = $3, against = $4
			WHERE learner = $5 AND problem = $6 AND made_at = $7`,
			string(a.Verdict), string(a.Stage), sitesJSON(a.Sites), version, key.learner, key.problem, toMillis(a.At))
		if err != nil {
			return err
		}
	}
	against := version
	if solvedAt.IsZero() {
		against = ""
	}
	// The learner may have solved it since their attempts were read.
	_, err := tx.ExecContext(ctx, `UPDATE work SET solved_at = $1, solved_against = $2, furthest = $3
		WHERE learner = $4 AND problem = $5 AND ($2 <> '' OR solved_at <= $6)`,
		toMillis(solvedAt), against, furthest, key.learner, key.problem, toMillis(attempts[len(attempts)-1].At))
	return err
}

func sitesJSON(sites []Site) string {
	text, _ := json.Marshal(append([]Site{}, sites...)) // numbers and strings cannot fail
	return string(text)
}

// FollowRegrades has the learners in memory take in every Regrade since the last call, by whichever program.
func (s *Store) FollowRegrades(ctx context.Context) error {
	var regrades int64
	if err := s.db.QueryRowContext(ctx, `SELECT coalesce(sum(regrades), 0) FROM problems`).Scan(&regrades); err != nil {
		return s.explain(err)
	}
	if regrades == s.regrades.Load() {
		return nil
	}
	if err := s.Flush(ctx); err != nil {
		return err
	}
	s.mu.Lock()
	learners := slices.Collect(maps.Values(s.learners))
	s.mu.Unlock()
	for _, l := range learners {
		if err := l.catchUp(ctx); err != nil {
			return err
		}
	}
	s.regrades.Store(regrades)
	return nil
}
