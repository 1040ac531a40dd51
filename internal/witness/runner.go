package witness

import (
	"context"
	"errors"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

const (
	keptRunners = 8
	keptAnswers = 32 // of one query
	keptRows    = 64 // an answer with more is not worth its memory
)

// runner runs one query, and remembers its latest answers.
type runner struct {
	query   *query.Query
	plan    *engine.Plan
	answers map[uint64]*answer // by the database's hash

	steadyCount bool
	hazards     []*engine.Plan // the query's parts that can fail, prepared when first needed
	probed      bool
}

// certainty is how much of an answer every server would repeat.
type certainty uint8

const (
	unsure certainty = iota
	sureOfCount
	sure
)

// answer is what a query did on one database.
type answer struct {
	engine.Result
	certainty certainty
	failure   string
	work      int // in steps of the engine
}

func (f *Finder) runnerFor(q *query.Query) (*runner, error) {
	if i := slices.IndexFunc(f.runners, func(r *runner) bool { return r.query == q }); i >= 0 {
		r := f.runners[i]
		f.runners = append(slices.Delete(f.runners, i, i+1), r)
		return r, nil
	}
	plan, err := f.engine.Prepare(q)
	if err != nil {
		return nil, err
	}
	if len(f.runners) == keptRunners {
		f.runners[0].close()
		f.runners = slices.Delete(f.runners, 0, 1)
	}
	r := &runner{query: q, plan: plan, answers: map[uint64]*answer{}, steadyCount: hasSteadyCount(q)}
	f.runners = append(f.runners, r)
	return r, nil
}

func (r *runner) close() {
	r.plan.Close()
	for _, plan := range r.hazards {
		plan.Close()
	}
}

// subject is a database under test.
type subject struct {
	db   query.Database
	hash uint64
	rows int
}

func newSubject(db query.Database) subject { return subject{db, hashDatabase(db), countRows(db)} }

// limits leave room for a join that grows with the square of a small database, and no more.
func (s subject) limits() engine.Limits {
	return engine.Limits{Rows: 2000 + 4*s.rows, Steps: 200_000 + 4000*s.rows}
}

func (f *Finder) load(s subject) error {
	if f.loaded == s.hash {
		return nil
	}
	f.loaded = 0
	if err := f.engine.Load(s.db); err != nil {
		return err
	}
	f.loaded = s.hash
	return nil
}

func (f *Finder) answer(ctx context.Context, r *runner, s subject) (*answer, error) {
	if a := r.answers[s.hash]; a != nil {
		return a, nil
	}
	if err := f.load(s); err != nil {
		return nil, err
	}
	result, err := r.plan.Run(ctx, s.limits())
	a := &answer{Result: result, work: result.Steps}
	var failure *engine.RuntimeError
	switch {
	case errors.As(err, &failure):
		if !failure.Avoidable {
			a.failure = failure.Message
		}
	case errors.Is(err, engine.ErrLimit):
	case err != nil:
		return nil, err
	case result.More:
	case !result.Unstable:
		a.certainty = sure
	case result.ByChoice && r.steadyCount:
		a.certainty = sureOfCount
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(r.answers) == keptAnswers {
		clear(r.answers)
	}
	if len(a.Rows) <= keptRows {
		r.answers[s.hash] = a
	}
	return a, nil
}
