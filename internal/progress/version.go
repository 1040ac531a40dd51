package progress

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"qrhint/tutor"
)

// Version is a digest of all that a verdict depends on.
func Version(problem tutor.Problem) string {
	if len(problem.Given) == 0 {
		problem.Data = "" // right queries agree on any rows
	}
	// The parts are named, so that a new field of the problem changes no version that is stored.
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q %q %q %q", problem.Dialect, problem.Schema, problem.Solutions, problem.Given, problem.Data)
	_ = json.NewEncoder(hash).Encode(problem.Rules) // plain data cannot fail
	fmt.Fprint(hash, problem.Collation)
	return hex.EncodeToString(hash.Sum(nil)[:12])
}

// Versions holds the Version of problems, by id.
type Versions map[string]string

// Outdated reports whether a verdict is known to be about another version of the problem.
func (v Versions) Outdated(problem, against string) bool {
	current, known := v[problem]
	return known && against != "" && against != current
}

// standing returns a record without a "solved" that was earned against other solutions. isSolved is the same in SQL.
func (v Versions) standing(problem string, r Record) Record {
	if v.Outdated(problem, r.solvedAgainst) {
		r.SolvedAt, r.solvedAgainst = time.Time{}, ""
	}
	return r
}

const isSolved = ` (w.solved_at > 0 AND NOT EXISTS (
	SELECT 1 FROM problems p WHERE p.id = w.problem AND w.solved_against NOT IN ('', p.version))) `

// Against notes what the learner's next attempts at a problem are judged against.
func (l *Learner) Against(id string, problem tutor.Problem) {
	version := Version(problem)
	l.store.mu.Lock()
	defer l.store.mu.Unlock()
	if l.against[id] != version {
		l.against[id] = version
		delete(l.last, id) // the same text is a new attempt now
	}
}

// Versions reads the versions that were last served.
func (s *Store) Versions(ctx context.Context) (Versions, error) {
	versions := Versions{}
	return versions, s.eachRow(ctx, func(rows *sql.Rows) error {
		var id, version string
		err := rows.Scan(&id, &version)
		versions[id] = version
		return err
	}, `SELECT id, version FROM problems`)
}

// News is what a call of Publish found, as ids of problems.
type News struct {
	Changed []string // judged otherwise than before
	Closed  []string // new, and closed since the lab has closed others
}

// Publish notes the problems that are served from now on.
func (s *Store) Publish(ctx context.Context, versions Versions) (News, error) {
	before, err := s.Versions(ctx)
	if err != nil {
		return News{}, err
	}
	lab, err := s.Lab(ctx)
	if err != nil {
		return News{}, err
	}
	var news News
	err = s.transact(ctx, func(tx *sql.Tx) (err error) {
		for _, id := range slices.Sorted(maps.Keys(versions)) {
			old, known := before[id]
			switch {
			case err != nil || old == versions[id]:
			case known:
				news.Changed = append(news.Changed, id)
				_, err = tx.ExecContext(ctx, `UPDATE problems SET version = $1 WHERE id = $2`, versions[id], id)
			// A database that lists no problems is new or of an earlier format, and cannot tell which were open.
			case len(before) > 0 && len(lab.Closed) > 0:
				news.Closed = append(news.Closed, id)
				if _, err = tx.ExecContext(ctx, closeProblem, id); err != nil {
					break
				}
				fallthrough
			default:
				err = introduce(ctx, tx, id, versions[id])
			}
		}
		return err
	})
	if err != nil {
		return News{}, s.explain(err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.versions = versions
	return news, nil
}

// introduce takes it that what was solved before versions were kept was solved against this one.
func introduce(ctx context.Context, tx *sql.Tx, id, version string) error {
	_, err := tx.ExecContext(ctx, `INSERT INTO problems (id, version, regrades) VALUES ($1, $2, 0) ON CONFLICT DO NOTHING`, id, version)
	if err == nil {
		_, err = tx.ExecContext(ctx, `UPDATE work SET solved_against = $1 WHERE problem = $2 AND solved_at > 0 AND solved_against = ''`, version, id)
	}
	return err
}
