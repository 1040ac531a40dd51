package progress

import (
	"context"
	"database/sql"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"qrhint/tutor"
)

// Standing is where one student is now.
type Standing struct {
	Name    string
	Online  bool
	Solved  int    // problems, in all
	Exam    string // the id of the exam that Problem was opened in, or empty
	Problem string // the last one opened, or empty; the rest is about it
	// Verdict and Stage are those of the last attempt, if there is one.
	Verdict    tutor.Verdict
	Stage      tutor.Stage
	Done       bool // it has been solved
	Attempts   int
	Rung       tutor.Rung
	AdvancedAt time.Time // when they opened it, or last got to a stage that they had not reached before
}

// lastAttempt joins a row of work to its last attempt.
const lastAttempt = ` LEFT JOIN attempts a ON a.learner = w.learner AND a.problem = w.problem AND a.made_at = w.attempt_at `

// Standings lists the students of every server on this database, by name.
func (s *Store) Standings(ctx context.Context) ([]Standing, error) {
	solved, err := s.counts(ctx, `SELECT learner, count(*) FROM work w WHERE`+isSolved+`GROUP BY learner`)
	if err != nil {
		return nil, err
	}
	names, err := s.Students(ctx)
	if err != nil {
		return nil, err
	}
	latest := map[string]Standing{} // of a student's own learner and those of their exams
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		var st Standing
		var id string
		var onlineUntil time.Time
		err := rows.Scan(&id, millis{&onlineUntil}, &st.Problem, &st.Verdict, &st.Stage, &st.Done,
			&st.Attempts, &st.Rung, millis{&st.AdvancedAt})
		st.Name, st.Exam = SplitLearner(id)
		st.Online = latest[st.Name].Online || time.Now().Before(onlineUntil)
		latest[st.Name] = st
		return err
	}, `SELECT l.id, online_until, last_problem, coalesce(verdict, ''), coalesce(stage, ''), coalesce(`+isSolved+`, false),
			coalesce(w.attempts, 0), coalesce(rung, 0), advanced_at
		FROM learners l LEFT JOIN work w ON w.learner = l.id AND w.problem = last_problem`+lastAttempt+`ORDER BY visited_at`)
	class := make([]Standing, len(names))
	for i, name := range names {
		class[i] = latest[name]
		class[i].Name, class[i].Solved = name, solved[name]
	}
	return class, err
}

// Learner is the id under which the work on Problem is kept.
func (s Standing) Learner() string {
	if s.Exam != "" {
		return ExamLearner(s.Name, s.Exam)
	}
	return s.Name
}

// Students lists the names that have been claimed, in order.
func (s *Store) Students(ctx context.Context) ([]string, error) {
	names, err := s.counts(ctx, `SELECT name, 0 FROM accounts`)
	return slices.Sorted(maps.Keys(names)), err
}

// Desk is a student's text for a problem, and their last attempt at it, whose text may be older.
type Desk struct {
	Draft string
	Last  Attempt
}

// Desk reads what a student has in front of them.
func (s *Store) Desk(ctx context.Context, name, problem string) (d Desk, err error) {
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		var sites []byte
		if err := rows.Scan(&d.Draft, millis{&d.Last.At}, &d.Last.Query, &d.Last.Verdict, &d.Last.Stage, &sites); err != nil {
			return err
		}
		return json.Unmarshal(sites, &d.Last.Sites)
	}, `SELECT draft, made_at, coalesce(query, ''), coalesce(verdict, ''), coalesce(stage, ''), coalesce(sites, '[]')
		FROM work w`+lastAttempt+`WHERE w.learner = $1 AND w.problem = $2`, name, problem)
	return d, err
}

// Tally is how a class has fared on one problem.
type Tally struct {
	Tried, Solved int // students
	Mistakes      []Shared
}

// Shared is a kind of mistake and the number of students who made it.
type Shared struct {
	Code     string
	Students int
}

// Tallies returns the tally of each problem that was tried, with its commonest mistakes first.
func (s *Store) Tallies(ctx context.Context) (map[string]Tally, error) {
	tallies := map[string]Tally{}
	err := s.eachRow(ctx, func(rows *sql.Rows) error {
		var problem string
		var t Tally
		err := rows.Scan(&problem, &t.Tried, &t.Solved)
		tallies[problem] = t
		return err
	}, `SELECT problem, count(*), count(CASE WHEN`+isSolved+`THEN 1 END) FROM work w
		WHERE attempts > 0 AND`+notInExam+`GROUP BY problem`)
	if err != nil {
		return nil, err
	}
	return tallies, s.eachRow(ctx, func(rows *sql.Rows) error {
		var problem string
		var m Shared
		err := rows.Scan(&problem, &m.Code, &m.Students)
		t := tallies[problem]
		t.Mistakes = append(t.Mistakes, m)
		tallies[problem] = t
		return err
	}, `SELECT problem, code, count(*) FROM mistakes WHERE`+notInExam+`
		GROUP BY problem, code ORDER BY count(*) DESC, sum(times) DESC, code`)
}

// Gradebook returns every student's records, by name and problem, without their drafts. A student who has opened
// no problem has none.
func (s *Store) Gradebook(ctx context.Context) (map[string]map[string]Record, error) {
	work, err := s.readWork(ctx, nil)
	if err != nil {
		return nil, err
	}
	versions, err := s.Versions(ctx)
	if err != nil {
		return nil, err
	}
	names, err := s.Students(ctx)
	book := map[string]map[string]Record{}
	for _, name := range names {
		book[name] = map[string]Record{}
	}
	for key, record := range work {
		if records := book[key.learner]; records != nil {
			records[key.problem] = versions.standing(key.problem, record)
		}
	}
	return book, err
}
