package progress

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"slices"
	"time"

	"qrhint/tutor"
)

// Standing is where one student is now.
type Standing struct {
	Name    string
	Online  bool
	Solved  int    // problems, in all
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
	solved, err := s.counts(ctx, `SELECT learner, count(*) FROM work WHERE solved_at > 0 GROUP BY learner`)
	if err != nil {
		return nil, err
	}
	var class []Standing
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		var st Standing
		var onlineUntil, solvedAt time.Time
		err := rows.Scan(&st.Name, millis{&onlineUntil}, &st.Problem, &st.Verdict, &st.Stage, millis{&solvedAt},
			&st.Attempts, &st.Rung, millis{&st.AdvancedAt})
		st.Online, st.Done, st.Solved = time.Now().Before(onlineUntil), !solvedAt.IsZero(), solved[st.Name]
		class = append(class, st)
		return err
	}, `SELECT name, online_until, coalesce(last_problem, ''), coalesce(verdict, ''), coalesce(stage, ''), solved_at,
			coalesce(w.attempts, 0), coalesce(rung, 0), advanced_at
		FROM accounts LEFT JOIN learners l ON l.id = name
		LEFT JOIN work w ON w.learner = name AND w.problem = last_problem`+lastAttempt)
	slices.SortFunc(class, func(a, b Standing) int { return cmp.Compare(a.Name, b.Name) })
	return class, err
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
	}, `SELECT problem, count(*), count(nullif(solved_at, 0)) FROM work WHERE attempts > 0 GROUP BY problem`)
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
	}, `SELECT problem, code, count(*) FROM mistakes GROUP BY problem, code ORDER BY count(*) DESC, sum(times) DESC, code`)
}

// Gradebook returns every student's records, by name and problem, without their drafts. A student who has opened
// no problem has none.
func (s *Store) Gradebook(ctx context.Context) (map[string]map[string]Record, error) {
	work, err := s.readWork(ctx, nil)
	if err != nil {
		return nil, err
	}
	names, err := s.counts(ctx, `SELECT name, 0 FROM accounts`)
	book := map[string]map[string]Record{}
	for name := range names {
		book[name] = map[string]Record{}
	}
	for key, record := range work {
		if records := book[key.learner]; records != nil {
			records[key.problem] = record
		}
	}
	return book, err
}
