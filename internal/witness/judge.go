package witness

import (
	"context"

	"qrhint/internal/query"
)

// gap is how plainly a database tells two queries apart.
type gap uint8

const (
	void  gap = iota // the database says nothing: it is not lawful, or the answers on it are not certain
	same             // the answers agree
	faint            // they differ, but the rows on show look alike, or the learner's query fails
	plain
)

// finding is what one database showed.
type finding struct {
	gap              gap
	expected, actual *answer
	orderOnly        bool
}

// judge runs a pair of queries on one database after another. After an error every finding is void.
type judge struct {
	*Finder
	ctx             context.Context
	target, learner *runner
	work            int // in steps of the engine, counted alike for answers that were remembered
	err             error
}

// What a database costs to make and load, in steps of the engine.
const (
	databaseWork = 600
	rowWork      = 60
	cellWork     = 8
)

func (f *Finder) newJudge(ctx context.Context, target, learner *query.Query) (*judge, error) {
	j := &judge{Finder: f, ctx: ctx, err: ctx.Err()}
	if j.err == nil {
		j.target, j.err = f.runnerFor(target)
	}
	if j.err == nil {
		j.learner, j.err = f.runnerFor(learner)
	}
	return j, j.err
}

func (j *judge) try(db query.Database) finding { return j.examine(newSubject(db)) }

func (j *judge) charge(s subject) {
	j.work += databaseWork
	for i, rows := range s.db {
		j.work += len(rows) * (rowWork + cellWork*len(j.layout.tables[i].columns))
	}
}

func (j *judge) examine(s subject) finding {
	j.charge(s)
	expected := j.run(j.target, s)
	if expected.certainty == unsure {
		return finding{}
	}
	found := compare(j.target.query, j.learner.query, expected, j.run(j.learner, s))
	if j.err != nil || found.gap > same && (!j.isLawful(s) || j.mayFail(j.ctx, j.target, s)) {
		return finding{}
	}
	// A probe that was interrupted has shown nothing.
	if j.err = j.ctx.Err(); j.err != nil {
		return finding{}
	}
	return found
}

func (j *judge) run(r *runner, s subject) *answer {
	if j.err != nil {
		return &answer{}
	}
	a, err := j.answer(j.ctx, r, s)
	if j.err = err; err != nil {
		return &answer{}
	}
	j.work += a.work
	return a
}

func (f *Finder) isLawful(s subject) bool {
	if f.lawful != s.hash && f.engine.Violation(s.db) == nil {
		f.lawful = s.hash
	}
	return f.lawful == s.hash
}
