package progress

import (
	"context"
	"database/sql"
	"slices"

	"qrhint/tutor"
)

// Lab is what an instructor allows. Until one says otherwise, that is every problem and every rung.
type Lab struct {
	HighestRung tutor.Rung
	Closed      []string // ids of problems, sorted
}

// Open reports whether students may work on a problem.
func (l Lab) Open(problem string) bool {
	_, closed := slices.BinarySearch(l.Closed, problem)
	return !closed
}

// Lab reads the lab's settings.
func (s *Store) Lab(ctx context.Context) (Lab, error) {
	lab := Lab{HighestRung: tutor.RungFix}
	err := s.eachRow(ctx, func(rows *sql.Rows) error { return rows.Scan(&lab.HighestRung) }, `SELECT max_rung FROM lab`)
	if err != nil {
		return Lab{}, err
	}
	err = s.eachRow(ctx, func(rows *sql.Rows) error {
		lab.Closed = append(lab.Closed, "")
		return rows.Scan(&lab.Closed[len(lab.Closed)-1])
	}, `SELECT problem FROM closed_problems`)
	slices.Sort(lab.Closed)
	return lab, err
}

// SetHighestRung caps the hints of the whole class.
func (s *Store) SetHighestRung(ctx context.Context, rung tutor.Rung) error {
	_, err := s.db.ExecContext(ctx,
		`INSERT INTO lab (id, max_rung) VALUES (1, $1) ON CONFLICT (id) DO UPDATE SET max_rung = excluded.max_rung`, int(rung))
	return s.explain(err)
}

const closeProblem = `INSERT INTO closed_problems (problem) VALUES ($1) ON CONFLICT DO NOTHING`

// SetOpen opens or closes some problems and leaves the others, which another instructor may be changing.
func (s *Store) SetOpen(ctx context.Context, problems []string, open bool) error {
	statement := closeProblem
	if open {
		statement = `DELETE FROM closed_problems WHERE problem = $1`
	}
	return s.explain(s.transact(ctx, func(tx *sql.Tx) error {
		for _, problem := range slices.Sorted(slices.Values(problems)) {
			if _, err := tx.ExecContext(ctx, statement, problem); err != nil {
				return err
			}
		}
		return nil
	}))
}
