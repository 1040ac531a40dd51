package progress

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/tutor"
)

// Record is what one learner has done on one problem. The zero Record is a problem never opened.
type Record struct {
	Draft    string
	DraftAt  time.Time // zero if there is no draft; an empty draft is still a draft
	Attempts int
	Rung     tutor.Rung // the highest used
	Hints    int        // rungs climbed, in all
	SolvedAt time.Time
	// Mistakes counts by code how often each kind was made. One that stays from attempt to attempt counts once.
	Mistakes map[string]int

	furthest   int       // the most stages that an attempt has reached
	advancedAt time.Time // when furthest last grew, or the problem was last opened
	attemptAt  time.Time // identifies the last attempt

	rounds []Round // in order; only a Learner reads them

	solvedAgainst string // the Version that SolvedAt holds for
}

// Solved reports whether an attempt was ever accepted.
func (r Record) Solved() bool { return !r.SolvedAt.IsZero() }

// HasDraft reports whether Draft is the learner's, and so replaces the problem's starting text.
func (r Record) HasDraft() bool { return !r.DraftAt.IsZero() }

// Stage is the furthest stage that an attempt has reached, or empty if none has or the problem is solved.
func (r Record) Stage() tutor.Stage {
	stages, reached := tutor.Stages(), r.furthest
	if reached > changeStages {
		stages, reached = tutor.ChangeStages(), reached-changeStages
	}
	if 0 < reached && reached <= len(stages) {
		return stages[reached-1]
	}
	return ""
}

// changeStages is added to the count of stages for an INSERT, UPDATE or DELETE. The counts of queries are stored, and
// so keep their meaning.
const changeStages = 100

// ActiveAt is when the learner last opened, edited or attempted the problem.
func (r Record) ActiveAt() time.Time { return later(r.DraftAt, later(r.advancedAt, r.attemptAt)) }

// add applies a change, whose counts are increments. upsertWork is the same rule in SQL.
func (r *Record) add(change Record) { r.combine(change, func(a, b int) int { return a + b }) }

// catchUp takes in what the database holds, which other programs may have added to.
func (r *Record) catchUp(stored Record) {
	if !stored.attemptAt.Before(r.attemptAt) { // it has every attempt, and they may have been judged again
		r.SolvedAt, r.solvedAgainst, r.furthest = time.Time{}, "", 0
	} else if r.Solved() {
		stored.SolvedAt = time.Time{}
	}
	r.combine(stored, func(a, b int) int { return max(a, b) })
}

func (r *Record) combine(other Record, count func(a, b int) int) {
	if other.DraftAt.After(r.DraftAt) {
		r.Draft, r.DraftAt = other.Draft, other.DraftAt
	}
	if other.Solved() && (!r.Solved() || r.solvedAgainst != "" && r.solvedAgainst != other.solvedAgainst) {
		r.SolvedAt, r.solvedAgainst = other.SolvedAt, other.solvedAgainst
	}
	r.Attempts, r.Hints = count(r.Attempts, other.Attempts), count(r.Hints, other.Hints)
	r.Rung, r.furthest = max(r.Rung, other.Rung), max(r.furthest, other.furthest)
	r.advancedAt, r.attemptAt = later(r.advancedAt, other.advancedAt), later(r.attemptAt, other.attemptAt)
	r.rounds = mergeRounds(r.rounds, other.rounds)
	if len(other.Mistakes) > 0 {
		// Records are handed out by value, so the map is replaced and never changed.
		mistakes := make(map[string]int, len(r.Mistakes)+len(other.Mistakes))
		maps.Copy(mistakes, r.Mistakes)
		for code, times := range other.Mistakes {
			mistakes[code] = count(mistakes[code], times)
		}
		r.Mistakes = mistakes
	}
}

// Attempt is a query and what the tutor said of it, without any hint.
type Attempt struct {
	At      time.Time
	Query   string
	Verdict tutor.Verdict
	Stage   tutor.Stage
	Sites   []Site
}

// Site is a marked place in an Attempt's Query.
type Site struct {
	Start   int    `json:"start"`
	End     int    `json:"end"`
	Mistake string `json:"mistake"`
}

// reached counts the stages that the attempt got to, and one more if it was accepted.
func (a Attempt) reached() int {
	stages, base := tutor.Stages(), 0
	if _, changes := query.FindVerb(a.Query, dialect.Default); changes {
		stages, base = tutor.ChangeStages(), changeStages
	}
	switch at := slices.Index(stages, a.Stage); {
	case a.Verdict.Accepted():
		return base + len(stages) + 1
	case a.Verdict == tutor.BreaksRule: // no stage has a fault, yet it is not solved
		return base + len(stages)
	case at >= 0:
		return base + at + 1
	}
	return 0
}

// Mistake is how often one learner made one kind of mistake.
type Mistake struct {
	Code     string // tutor.MistakeTitle names it
	Times    int
	Problems int
}

// Recurs reports whether the mistake is more than a slip.
func (m Mistake) Recurs() bool { return m.Times > 1 }

// Mistakes totals the mistakes of one learner's records, those met in the most problems first.
func Mistakes(records map[string]Record) []Mistake {
	totals := map[string]Mistake{}
	for _, record := range records {
		for code, times := range record.Mistakes {
			totals[code] = Mistake{code, totals[code].Times + times, totals[code].Problems + 1}
		}
	}
	return slices.SortedFunc(maps.Values(totals), func(a, b Mistake) int {
		return cmp.Or(b.Problems-a.Problems, b.Times-a.Times, cmp.Compare(a.Code, b.Code))
	})
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

func toMillis(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixMilli()
}

// millis scans a stored time.
type millis struct{ into *time.Time }

func (m millis) Scan(value any) error {
	*m.into = time.Time{}
	if n, _ := value.(int64); n != 0 {
		*m.into = time.UnixMilli(n)
	}
	return nil
}
