package witness

import (
	"context"
	"time"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// difference is how plainly a database tells two queries apart.
type difference uint8

const (
	inconclusive difference = iota // the database is not legal, or the answers on it are not certain
	agreement
	weak // the rows on show look alike, or the difference hangs on a failure, a tie or today's date
	strong
)

// finding is what one database showed.
type finding struct {
	difference       difference
	db               query.Database // with its rows in the order that shows it
	expected, actual *answer
	orderOnly        bool
	tie              *engine.Tie
	doubt            *Doubt
}

func (f finding) readsClock() bool { return f.expected.ReadsClock || f.actual.ReadsClock }

// judge runs a pair of queries on one database after another. After an error every finding is inconclusive.
type judge struct {
	*Finder
	ctx             context.Context
	target, learner *runner
	work            int // in steps of the engine, counted alike for answers that were remembered
	err             error
	hasty           bool // a recursion that passes the usual limit is taken to be endless without a longer run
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

func (j *judge) try(db query.Database) finding { return j.examine(j.newSubject(db)) }

func (j *judge) charge(s subject) {
	j.work += databaseWork
	for i, rows := range s.db {
		if t := j.layout.tables[i]; t.Given == nil {
			j.work += len(rows) * (rowWork + cellWork*len(t.columns))
		}
	}
}

func (j *judge) examine(s subject) finding {
	j.charge(s)
	found := j.examineAtOneMoment(s)
	if found.difference != inconclusive && found.readsClock() {
		found = j.examineOverTime(s, found)
	}
	if j.err != nil || (found.difference > agreement || found.doubt != nil) && (!j.isLegal(s) || j.mayFail(j.ctx, j.target, s)) {
		return finding{}
	}
	// A run that was interrupted has shown nothing.
	if j.err = j.ctx.Err(); j.err != nil {
		return finding{}
	}
	return found
}

func (j *judge) examineAtOneMoment(s subject) finding {
	expected := j.run(j.target, s)
	if expected.certainty == unsure {
		return finding{}
	}
	actual := j.run(j.learner, s)
	if actual.endless && !j.hasty && hasContent(expected.Rows) {
		patient := s
		patient.patient = true
		actual = j.run(j.learner, patient)
	}
	found := compare(j.target.query, j.learner.query, expected, actual)
	found.db = s.db
	if found.difference == inconclusive && expected.certainty == sure && actual.Tie != nil {
		return j.examineTie(s, expected, actual)
	}
	return found
}

// Other moments at which queries that read the clock are compared.
const (
	readingTime = time.Hour                 // a difference must last while its example is read, or until midnight
	zoneMargin  = 37 * time.Hour            // a strong one lasts overnight, in any time zone
	nextYear    = (400*24 + 13) * time.Hour // differs from now in every field of a date
)

// examineOverTime qualifies what was found at the present moment.
func (j *judge) examineOverTime(s subject, found finding) finding {
	differs := func(later time.Duration) bool {
		then := s
		then.at = s.at.Add(later)
		return j.examineAtOneMoment(then).difference > agreement
	}
	year, month, day := s.at.Date()
	restOfDay := time.Date(year, month, day, 23, 59, 59, 0, s.at.Location()).Sub(s.at)
	switch {
	case found.difference == agreement:
		if differs(nextYear) {
			return finding{doubt: &Doubt{Kind: OtherDay}}
		}
	case !differs(min(readingTime, restOfDay)):
		return finding{}
	case !differs(zoneMargin) || !differs(-zoneMargin):
		found.difference = weak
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
	j.work += a.Steps
	return a
}

func (f *Finder) isLegal(s subject) bool {
	if f.legal != s.hash && f.engine.Violation(s.db) == nil {
		f.legal = s.hash
	}
	return f.legal == s.hash
}
