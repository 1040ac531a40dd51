package witness

import (
	"context"
	"errors"
	"slices"
	"time"

	"qrhint/internal/change"
	"qrhint/internal/engine"
	"qrhint/internal/query"
)

const (
	keptRunners = 8
	keptAnswers = 64 // of one query
	keptRows    = 64 // an answer with more is not worth its memory

	// A recursion is called endless if it takes endlessSteps on a database of at most endlessRows rows.
	endlessSteps   = 3_000_000
	endlessRows    = 40
	endlessMessage = "its recursion does not end: it was stopped after millions of steps"
)

// runner runs one query, and remembers its latest answers.
type runner struct {
	query    *query.Query
	plan     *engine.Plan
	variants map[variantKey]*engine.Plan // prepared when first needed
	answers  map[answerKey]*answer
	change   *change.Runner // of an INSERT, UPDATE or DELETE, made when first needed

	steadyCount  bool
	guessesOrder bool           // it sorts text, and nobody has said how the server does
	recurses     bool           // a server that starts its recursion must run it to the end
	fallible     []*engine.Plan // the query's parts that can fail, prepared when first needed
	probed       bool
}

// variantKey names the probed plan, the scanning one, the one that sorts by language, or else one that breaks ties.
type variantKey struct{ probed, scanning, byLanguage, descending bool }

type answerKey struct {
	database uint64
	moment   int64 // 0 unless the query read the clock
	patience patience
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
	failure   string // on every server
	mayFail   string // on some plans
	endless   bool

	// Of a change.
	outcome     change.Outcome
	effect      *change.Effect // the way that Rows tell of
	openNumbers bool           // all is sure but which new row gets which number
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
	r := &runner{
		query: q, plan: plan, variants: map[variantKey]*engine.Plan{}, answers: map[answerKey]*answer{},
		steadyCount: q.Change == nil && hasSteadyCount(q), recurses: mustFinishRecursion(q),
		guessesOrder: f.layout.dialect.GuessesCollation && sortsText(q),
	}
	f.runners = append(f.runners, r)
	return r, nil
}

// mustFinishRecursion is false for a query with no recursion, and for one that may need only its first rows.
func mustFinishRecursion(root *query.Query) bool {
	recursive := func(q *query.Query) bool {
		return slices.ContainsFunc(q.AllSources(), func(s *query.Source) bool { return s.CTE != nil && s.CTE.Recursive })
	}
	must := recursive(root)
	root.Walk(func(q *query.Query) { must = must && (q.Limit == nil || len(q.OrderBy) > 0 || !recursive(q)) })
	root.WalkExprs(func(e *query.Expr) { must = must && (e.Op != query.OpExists || !recursive(e.Query)) })
	return must
}

func (r *runner) variant(key variantKey, e *engine.Engine) (plan *engine.Plan, err error) {
	switch plan = r.variants[key]; {
	case plan != nil:
	case key.probed:
		plan, err = e.PrepareProbed(r.query)
	case key.byLanguage:
		plan, err = e.PrepareByLanguage(r.query)
	case key.scanning:
		plan, err = e.PrepareScanning(r.query)
	default:
		plan, err = e.PrepareBreakingTies(r.query, key.descending)
	}
	if err == nil {
		r.variants[key] = plan
	}
	return plan, err
}

func (r *runner) close() {
	r.plan.Close()
	r.change.Close()
	for _, plan := range r.variants {
		plan.Close()
	}
	for _, plan := range r.fallible {
		plan.Close()
	}
}

// subject is a database under test, at one moment.
type subject struct {
	db        query.Database
	hash      uint64
	rows      int // without those of given tables
	givenRows int
	at        time.Time
	patience  patience
}

// patience is how long a query may run.
type patience uint8

const (
	usual   patience = iota
	brief            // for a recursion that is often endless, where that shows nothing
	patient          // for one that is to be called endless
)

func (f *Finder) newSubject(db query.Database) subject {
	s := subject{db: f.layout.completed(db), hash: 3, at: f.now}
	for i, rows := range s.db {
		if f.layout.tables[i].Given != nil {
			s.givenRows += len(rows)
			continue
		}
		s.hash, s.rows = mix(s.hash, uint64(len(rows))), s.rows+len(rows)
		for _, row := range rows {
			s.hash = mix(s.hash, hashRow(row))
		}
	}
	return s
}

// limits leave room for a join that grows with the square of a small database, and no more.
func (s subject) limits() engine.Limits {
	rows := s.rows + s.givenRows
	usualSteps := 200_000 + 4000*rows
	switch s.patience {
	case patient:
		return engine.Limits{Steps: endlessSteps}
	case brief:
		return engine.Limits{Rows: 2000 + 4*rows, Steps: usualSteps / 25}
	}
	return engine.Limits{Rows: 2000 + 4*rows, Steps: usualSteps}
}

func (f *Finder) load(s subject) error {
	f.engine.SetClock(s.at)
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
	timeless, timed := answerKey{s.hash, 0, s.patience}, answerKey{s.hash, s.at.Unix(), s.patience}
	for _, key := range []answerKey{timeless, timed} {
		if a := r.answers[key]; a != nil {
			return a, nil
		}
	}
	a, err := f.execute(ctx, r, r.plan, s)
	if err != nil || len(a.Rows) > keptRows {
		return a, err
	}
	if len(r.answers) == keptAnswers {
		clear(r.answers)
	}
	if a.ReadsClock {
		r.answers[timed] = a
	} else {
		r.answers[timeless] = a
	}
	return a, nil
}

// execute runs one of a runner's plans.
func (f *Finder) execute(ctx context.Context, r *runner, plan *engine.Plan, s subject) (*answer, error) {
	if err := f.load(s); err != nil {
		return nil, err
	}
	result, err := plan.Run(ctx, s.limits())
	a := &answer{Result: result}
	if r.query.Change != nil && err == nil && !result.More {
		err = f.carryOut(ctx, r, s, a)
	}
	switch failure, failed := errors.AsType[*engine.RuntimeError](err); {
	case failed && failure.Avoidable:
		a.mayFail = failure.Message
	case failed:
		a.failure = failure.Message
	case errors.Is(err, engine.ErrLimit) || err == nil && result.More:
		if a.Rows = nil; r.recurses && s.rows <= endlessRows {
			a.endless, a.failure = true, endlessMessage
		}
	case err != nil:
		return nil, err
	case !a.Unstable:
		a.certainty = sure
	case a.ByChoice && r.steadyCount, a.openNumbers:
		a.certainty = sureOfCount
	}
	return a, ctx.Err()
}
