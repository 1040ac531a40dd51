package witness

import (
	"context"
	"slices"
	"time"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// difference is how plainly a database tells two queries apart.
type difference uint8

const (
	inconclusive difference = iota // the database is not legal, or the answers on it are not certain
	agreement
	faint // only a server that sorts text by bytes shows it
	weak  // the rows on show look alike, or the difference hangs on a failure, a tie, today's date or the order of text
	strong
)

// finding is what one database showed.
type finding struct {
	difference       difference
	db               query.Database // with its rows in the order that shows it
	expected, actual *answer
	orderOnly        bool
	byBytes          bool // the rows are those of a server that sorts text so
	tie              *engine.Tie
	doubt            *Doubt
}

func (f finding) differs() bool { return f.difference > agreement }

func (f finding) readsClock() bool { return f.expected.ReadsClock || f.actual.ReadsClock }

// judge runs a pair of queries on one database after another. After an error every finding is inconclusive.
type judge struct {
	*Finder
	ctx             context.Context
	target, learner *runner
	work            int // in steps of the engine, counted alike for answers that were remembered
	err             error
	hasty           bool // a recursion that passes the usual limit is taken to be endless without a longer run
	recursion       map[*runner]recursion
}

// recursion is what a judge has seen of a recursive query's runs.
type recursion struct {
	endless bool // on some database
	longest int  // the steps of the longest run that ended
}

// briefly lowers the limit for a query that has been endless, and otherwise quick. A few cycles in the data
// would else use up the search's budget.
func (j *judge) briefly(r *runner, s subject) subject {
	short := s
	short.patience = brief
	if seen := j.recursion[r]; seen.endless && 2*seen.longest < short.limits().Steps {
		return short
	}
	return s
}

// What a database costs to make and load, in steps of the engine.
const (
	databaseWork = 600
	rowWork      = 60
	cellWork     = 8
)

func (f *Finder) newJudge(ctx context.Context, target, learner *query.Query) (*judge, error) {
	j := &judge{Finder: f, ctx: ctx, err: ctx.Err(), recursion: map[*runner]recursion{}}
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
	found = j.weighCollation(s, found)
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
	expected := j.run(j.target, j.briefly(j.target, s))
	if expected.certainty == unsure {
		return finding{}
	}
	attempt := s
	if !hasContent(expected.Rows) {
		attempt = j.briefly(j.learner, s)
	}
	actual := j.run(j.learner, attempt)
	if actual.endless && !j.hasty && hasContent(expected.Rows) {
		attempt.patience = patient
		actual = j.run(j.learner, attempt)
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
	after := func(later time.Duration) finding {
		then := s
		then.at = s.at.Add(later)
		return j.examineAtOneMoment(then)
	}
	differs := func(later time.Duration) bool { return after(later).differs() }
	// One row may make the difference at the start and another at the end, with none in between.
	lasts := func(span time.Duration) bool {
		end := after(span)
		if end.differs() && sameRows(found.expected, end.expected) && sameRows(found.actual, end.actual) {
			return true
		}
		for ; span > time.Second && end.differs(); span /= 2 {
			end = after(span / 2)
		}
		return end.differs()
	}
	year, month, day := s.at.Date()
	restOfDay := time.Date(year, month, day, 23, 59, 59, 0, s.at.Location()).Sub(s.at)
	switch {
	case found.difference == agreement:
		if differs(nextYear) {
			return finding{doubt: &Doubt{Kind: OtherDay}}
		}
	case !lasts(min(readingTime, restOfDay)):
		return finding{}
	case !differs(zoneMargin) || !differs(-zoneMargin):
		found.difference = weak
	}
	return found
}

func sameRows(a, b *answer) bool { return slices.EqualFunc(a.Rows, b.Rows, comparerFor().sameRow) }

func (j *judge) run(r *runner, s subject) *answer {
	if j.err != nil {
		return &answer{}
	}
	a, err := j.answer(j.ctx, r, s)
	if j.err = err; err != nil {
		return &answer{}
	}
	j.work += a.Steps
	if seen := j.recursion[r]; a.endless {
		j.recursion[r] = recursion{true, seen.longest}
	} else if r.recurses && a.certainty != unsure {
		j.recursion[r] = recursion{seen.endless, max(seen.longest, a.Steps)}
	}
	return a
}

func (f *Finder) isLegal(s subject) bool {
	if f.legal != s.hash && f.engine.Violation(s.db) == nil {
		f.legal = s.hash
	}
	return f.legal == s.hash
}
