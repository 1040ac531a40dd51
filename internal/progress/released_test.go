package progress

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"qrhint/tutor"
)

// released returns a copy of the databases that release 0.1.0 wrote, in format 1. Never write them again.
func released(t *testing.T) (dir string) {
	dir = t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata/released")))
	return dir
}

func TestReleasedProgressOpensWhole(t *testing.T) {
	dir, at := released(t), time.UnixMilli
	l := OpenLocal(dir)
	equal(t, "warning", l.Warning(), "")
	equal(t, "first run", l.FirstRun(), false)
	equal(t, "last problem", l.LastProblem(), "lab/books-out")
	equal(t, "records", l.Records(), map[string]Record{
		"lab/long-books": {
			Draft: "SELECT id, title FROM book WHERE pages >= 300 -- café", DraftAt: at(1798142239385),
			Attempts: 2, Rung: tutor.RungExample, Hints: 2, SolvedAt: at(1798142239342), Mistakes: map[string]int{"boundary": 1},
			furthest: 7, advancedAt: at(1798142239342), attemptAt: at(1798142239342),
			rounds: []Round{{Rung: tutor.RungExample, SolvedAt: at(1798142239342)}},
		},
		"lab/books-out": {
			Draft: "SELECT title FROM book", DraftAt: at(1798142243869), Attempts: 1, Mistakes: map[string]int{"missing-table": 1},
			furthest: 1, advancedAt: at(1798142245051), attemptAt: at(1798142245051),
		},
	})

	l.Attempt("lab/books-out", "SELECT 1", tutor.Report{Verdict: tutor.Correct})
	check(t, l.Close())
	records, err := ReadLocal(dir)
	check(t, err)
	equal(t, "attempts after one more", records["lab/books-out"].Attempts, 2)
}

func TestReleasedClassOpensWhole(t *testing.T) {
	const problem, text = "lab/long-books", "SELECT id, title FROM book WHERE pages > 300"
	s, attempted := open(t, filepath.Join(released(t), "class.db")), time.UnixMilli(1798142253843)

	account, err := s.Account(t.Context(), "ada")
	check(t, err)
	equal(t, "account", account, Account{
		Name: "ada", Keys: []string{"SHA256:rL91KNkb/UMY3/MmyrxJghBy3KlbrQhX30++obI2nko"},
		Passphrase: "$argon2id$v=19$m=19456,t=2,p=1$f23LU9jfzdzQKCYQnzUoLw$S2h6ucWE4prWy8SyjJweG68WbFTOY8fOuls/q0vtj4E",
	})
	desk, err := s.Desk(t.Context(), "ada", problem)
	check(t, err)
	equal(t, "desk", desk, Desk{text, Attempt{attempted, text, tutor.Incorrect, tutor.Where, []Site{{33, 44, "boundary"}}}})
	book, err := s.Gradebook(t.Context())
	check(t, err)
	equal(t, "gradebook", book, map[string]map[string]Record{"ada": {problem: {
		DraftAt: time.UnixMilli(1798142252679), Attempts: 1, Rung: tutor.RungNudge, Hints: 1, Mistakes: map[string]int{"boundary": 1},
		furthest: 2, advancedAt: attempted, attemptAt: attempted,
	}}})
	lab, err := s.Lab(t.Context())
	check(t, err)
	equal(t, "lab", lab, Lab{HighestRung: tutor.RungFix})
	refused(t, "her name", s.Enrol(t.Context(), "ada", Credential{Key: "another"}), ErrNameTaken)
	check(t, s.Enrol(t.Context(), "ben", Credential{Key: "another"}))
}
