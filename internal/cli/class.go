package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"qrhint/internal/progress"
	"qrhint/internal/results"
	"qrhint/internal/term"
	"qrhint/internal/textfile"
)

// classFlags say where a class is kept, and which files describe it.
type classFlags struct{ data, db, roster, assignments string }

func (f *classFlags) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.data, "data", "", "the server's files are in `DIR` instead of the XDG data folder")
	flags.StringVar(&f.db, "db", "", "the class is in the PostgreSQL at `URL` instead of class.db in the data folder (or set QRHINT_DB)")
	flags.StringVar(&f.roster, "roster", "", "`FILE` of the students and their sections; only its names may be claimed")
	flags.StringVar(&f.assignments, "assignments", "", "`FILE` of the assignments and exams, with their packs and dates")
}

// resolve returns the data folder, and the database as progress.Open takes it.
func (f *classFlags) resolve(cmd *cobra.Command) (dir, db string, err error) {
	if dir, err = progress.Dir(f.data); err != nil {
		return "", "", err
	}
	db = cmp.Or(f.db, os.Getenv("QRHINT_DB"))
	if db != "" && !progress.IsPostgres(db) {
		return "", "", usageError(cmd, "--db takes a URL that starts with postgres://; --data names the folder for SQLite")
	}
	return dir, cmp.Or(db, filepath.Join(dir, "class.db")), nil
}

func (f *classFlags) loadTerm(cmd *cobra.Command) (*term.Term, error) {
	t, err := term.Files{Packs: packNames(cmd), Roster: f.roster, Assignments: f.assignments}.Load()
	if err == nil {
		warnOfPacks(t.Packs)
	}
	return t, err
}

// withClass calls do with the database of a class that has been served.
func (f *classFlags) withClass(cmd *cobra.Command, do func(*progress.Store) error) error {
	_, db, err := f.resolve(cmd)
	if err != nil {
		return err
	}
	if _, err := os.Stat(db); err != nil && !progress.IsPostgres(db) {
		return fmt.Errorf("%w; give the --data or --db that \"qrhint serve\" has", textfile.Unreadable(db, err))
	}
	store, err := progress.Open(cmd.Context(), db)
	if err != nil {
		return err
	}
	defer func() { _ = store.Close() }() // no learner has anything to save
	return do(store)
}

func barOf(label string) results.Progress {
	return func(total int) func(int) { return progressBar(label, total) }
}
