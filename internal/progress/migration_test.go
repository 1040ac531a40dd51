package progress

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"qrhint/internal/testdb"
	"qrhint/tutor"
)

const releasedProblem = "lab/long-books"

func TestReleasedClassGetsAHistory(t *testing.T) {
	s := open(t, filepath.Join(released(t), "class.db"))
	h, err := s.History(t.Context(), "ada", releasedProblem)
	check(t, err)
	equal(t, "her attempts", fmt.Sprintf("%d %s %q", len(h.Attempts), h.Attempts[0].Verdict, h.Attempts[0].Against), `1 incorrect ""`)
	equal(t, "her hint", h.RungAt, map[tutor.Rung]time.Time{tutor.RungNudge: time.UnixMilli(1)})
}

// The file is pg_dump's of a class that release 0.1.0 served.
func TestReleasedPostgresClassOpensWhole(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a database server")
	}
	dsn, ctx, at := testdb.Postgres(t).DSN, t.Context(), time.UnixMilli
	dump, err := os.ReadFile("testdata/released/class-postgres.sql")
	check(t, err)
	db, err := sql.Open("pgx", dsn)
	check(t, err)
	_, err = db.Exec(string(dump))
	check(t, errors.Join(err, db.Close()))

	var servers [2]*Store
	var errs [2]error
	var opening sync.WaitGroup
	for i := range servers {
		opening.Go(func() { servers[i], errs[i] = Open(ctx, dsn) })
	}
	opening.Wait()
	check(t, errors.Join(errs[:]...))
	s := servers[0]
	defer func() { check(t, errors.Join(s.Close(), servers[1].Close())) }()

	equal(t, "the news of the first start", publish(t, s, Versions{releasedProblem: "1", "lab/books-out": "1"}), News{})
	lab, err := s.Lab(ctx)
	check(t, err)
	equal(t, "the lab", lab, Lab{tutor.RungShape, []string{"lab/books-out"}})
	owner, err := s.KeyOwner(ctx, "SHA256:b3E0i9dnDxmgWqziBEdodml8trliYYVJJZ0JJVUOk7M")
	check(t, err)
	equal(t, "a key's owner", owner, "bob")
	const solution = "SELECT id, title FROM book WHERE pages >= 300 -- café"
	h, err := s.History(ctx, "ada", releasedProblem)
	check(t, err)
	equal(t, "ada's history", h, History{
		Draft: solution, DraftAt: at(1798154991346), SolvedAt: at(1798154991349), RungAt: map[tutor.Rung]time.Time{tutor.RungExample: at(1)},
		Attempts: []Judged{
			{Attempt: Attempt{at(1798154987949), "SELECT id, title FROM book WHERE pages > 300", tutor.Incorrect, tutor.Where, []Site{{33, 44, "boundary"}}}},
			{Attempt: Attempt{at(1798154991349), solution, tutor.Correct, "", []Site{}}},
		},
	})
	tallies, err := s.Tallies(ctx)
	check(t, err)
	equal(t, "the tallies", tallies, map[string]Tally{releasedProblem: {2, 1, []Shared{{"boundary", 1}, {"missing-condition", 1}}}})

	ada, bob := learner(t, s, "ada"), learner(t, s, "bob")
	r := ada.Record(releasedProblem)
	equal(t, "ada's record", fmt.Sprint(r.Solved(), r.Attempts, r.Hints, r.Rung, ada.FirstRun()), "true 2 2 2 false")
	bob.Attempt(releasedProblem, "more", wrong(tutor.Select))
	check(t, s.Flush(ctx))
	equal(t, "bob's attempts on the other server", learner(t, servers[1], "bob").Record(releasedProblem).Attempts, 2)
	publish(t, s, Versions{releasedProblem: "2"})
	equal(t, "solved, once the problem has changed", ada.Record(releasedProblem).Solved(), false)
}
