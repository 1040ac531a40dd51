package witness

import (
	"cmp"
	"errors"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

const (
	smallGroup  = 6  // a count that any scenario may reach; larger ones get databases of their own
	mediumGroup = 30 // a count that is cheap enough to be reached again and again
	keptSeeds   = 24 // databases kept to be mutated
	// grace is the work spent on looking for a strong difference once a weak one is known.
	grace = 20_000
	// listWork is added for each value of a long IN list, which every run loads anew.
	listWork    = 64
	sweepBudget = 400_000
	coverRounds = 64
)

// budgets holds the work of each Effort, in steps of the engine.
var budgets = [...]int{Quick: 40_000, Thorough: 1_300_000}

// search tries one database after another until one separates the queries or the budget is spent.
type search struct {
	*builder
	judge     *judge
	effort    Effort
	coverOnly bool // there is one query, and so no difference to find
	budget    int

	seen     map[uint64]bool
	readings map[uint64]int   // how often the gauges have read so
	seeds    []query.Database // on which a query returned something
	tried    int
	best     difference
	found    query.Database
	doubt    *Doubt
	coverage *coverage // nil in a Quick search
	deadline int       // the work at which a search that has found a weak difference ends
}

func newSearch(j *judge, s *analysis, effort Effort) *search {
	return &search{
		builder: newBuilder(s, uint64(effort), j.now), judge: j, effort: effort, budget: budgets[effort] + listWork*s.listed,
		seen: map[uint64]bool{}, readings: map[uint64]int{},
	}
}

func (s *search) done() bool {
	return s.best == strong || s.judge.err != nil || s.judge.work >= s.budget || s.best > agreement && s.judge.work >= s.deadline
}

func (s *search) run(leads Leads) (_ Outcome, err error) {
	if s.effort == Thorough {
		if s.coverage, err = s.judge.newCoverage(); err != nil {
			return Outcome{}, err
		}
	}
	for _, db := range leads.Databases {
		if s.best < strong {
			s.test(db)
		}
	}
	s.budget += s.judge.work
	sketches := leads.Sketches
	for _, sketch := range sketches {
		if !s.done() {
			s.begin()
			s.addSketch(sketch)
			s.submit()
		}
	}
	for round := 0; !s.done() && len(s.used) > 0 && (!s.coverOnly || round < coverRounds); round++ {
		s.compose(round, sketches)
		s.submit()
		if round == 8 {
			s.tryEmpty()
		}
		if round == 40 && s.effort == Thorough {
			s.tryLargeGroups(sketches)
		}
	}
	s.tryEmpty()
	if s.effort == Thorough && len(s.used) > 0 {
		if !s.coverOnly {
			s.sweepAll()
		}
		s.climbAll(len(leads.Databases) > 0)
		if !s.coverOnly {
			s.varyAll()
		}
	}
	if s.judge.err != nil {
		return Outcome{}, s.judge.err
	}
	outcome := Outcome{Found: s.best > agreement, Database: s.found, Tried: s.tried, Doubt: s.doubt}
	if c := s.coverage; c != nil && !outcome.Found {
		outcome.Productive, outcome.Unseen, outcome.Covering = c.productive, c.unseen(), c.covering
	}
	return outcome, nil
}

// sweepAll works on a budget of its own.
func (s *search) sweepAll() {
	for s.budget = s.judge.work + sweepBudget; !s.done(); {
		s.begin()
		s.addScenario(0)
		s.sweep()
		s.submit()
	}
}

func (s *search) tryEmpty() {
	if s.best < strong {
		s.begin()
		s.submit()
	}
}

// compose builds the database of one round.
func (s *search) compose(round int, sketches []query.Sketch) {
	switch turn := round % 8; {
	case (turn == 1 || turn == 5 && round < 64) && len(sketches) > 0:
		s.begin()
		s.addSketch(pick(s.random, sketches))
		s.vary()
	case turn == 5 && len(s.seeds) > 0:
		s.resume(pick(s.random, s.seeds))
		if round%16 == 5 || countRows(s.db) > maxPendingRows/2 {
			s.addScenario(0)
		} else {
			s.replicate(s.someCount())
		}
	case turn == 2 && round%16 == 10 && s.effort == Thorough && len(s.sizes) > 0 && s.sizes[0] <= mediumGroup:
		s.begin()
		size := pick(s.random, s.sizes)
		if size > mediumGroup {
			size = s.sizes[0]
		}
		s.addScenario(size + s.random.IntN(2))
	case (turn == 3 || turn == 6) && len(s.seeds) > 0:
		s.mutate(pick(s.random, s.seeds))
	case turn == 7 && round%16 == 15 && s.effort == Thorough && len(s.seeds) > 0:
		s.resume(pick(s.random, s.seeds))
		if step := s.pickMove(); step != nil {
			step(1 + s.random.IntN(smallGroup))
		}
	case turn == 7:
		s.begin()
		s.addNoise(pick(s.random, []int{2, 3, 5}))
	default:
		s.begin()
		for range pick(s.random, []int{1, 1, 2, 2, 3, 4}) {
			s.addScenario(0)
		}
		if s.chance(25) {
			s.addNoise(2)
		}
		if turn == 4 {
			s.mutate(s.db)
		}
	}
}

// vary builds on the database at hand.
func (s *search) vary() {
	switch s.random.IntN(4) {
	case 0:
		s.addScenario(0)
	case 1:
		s.multiply(s.someCount())
	case 2:
		s.mutate(s.db)
	}
}

// someCount picks a number of copies that could take one row to a count that matters.
func (s *search) someCount() int {
	if len(s.sizes) > 0 {
		if n := pick(s.random, s.sizes); n <= smallGroup {
			return max(1, n-s.random.IntN(2))
		}
	}
	return 1 + s.random.IntN(2)
}

// addScenario plants rows for one of the queries, mostly aimed at a condition that the other lacks.
func (b *builder) addScenario(size int) {
	p := b.newScenario()
	p.size = size
	side := b.random.IntN(2)
	atoms := b.differingAtoms
	if len(atoms) == 0 || b.chance(25) {
		atoms = b.conditions
	}
	if len(atoms) > 0 && b.chance(70) {
		focus := pick(b.random, atoms)
		side, p.focus = focus.side, focus.expr
		p.focusMutation = pick(b.random, []focusMutation{asWritten, asWritten, flipped, flipped, madeNull})
	}
	p.reuse = pick(b.random, []int{0, 0, 30, 60})
	p.plantQuery(b.queries[side], nil)
	p.commit()
}

// submit puts the database at hand to the test.
func (s *search) submit() {
	s.suitChanges()
	s.test(s.withoutCulprits(s.withoutViolations(s.db)))
}

func (s *search) test(db query.Database) {
	subject := s.judge.newSubject(db)
	db = subject.db
	if s.seen[subject.hash] {
		s.judge.work += databaseWork
		return
	}
	s.seen[subject.hash] = true
	f := s.judge.examine(subject)
	s.doubt = cmp.Or(s.doubt, f.doubt)
	if f.difference == inconclusive {
		return
	}
	s.tried++
	if f.difference == agreement && s.coverage != nil {
		s.record(subject, f.expected.Rows)
	}
	if f.difference > max(s.best, agreement) {
		s.best, s.found = f.difference, f.db
		s.deadline = s.judge.work + grace
	}
	if hasContent(f.expected.Rows) && subject.rows <= 2*maxPendingRows {
		if len(s.seeds) < keptSeeds {
			s.seeds = append(s.seeds, db)
		} else {
			s.seeds[s.random.IntN(keptSeeds)] = db
		}
	}
}

// hasContent reports whether rows hold more than an aggregate over nothing would.
func hasContent(rows []query.Row) bool {
	return len(rows) > 1 || len(rows) == 1 && slices.ContainsFunc(rows[0], func(v query.Value) bool {
		return !v.IsNull() && (v.Num == nil || v.Num.Sign() != 0)
	})
}

// withoutViolations drops the rows that break a constraint that planting aims at but cannot promise.
func (s *search) withoutViolations(db query.Database) query.Database {
	unsure := func(t *table) bool {
		return len(t.Checks)+len(t.UniqueIndexes) > 0 && t.Given == nil && len(db[t.Index]) > 0
	}
	if !s.doubtful && !slices.ContainsFunc(s.tables, unsure) {
		return db
	}
	// Each row costs a pass over all, so a large database is given up sooner.
	for range 2 + 1000/(countRows(db)+25) {
		var broken *engine.ConstraintError
		if !errors.As(s.judge.engine.Violation(db), &broken) {
			return db
		}
		s.judge.work += rowWork * countRows(db) / 2
		db = s.without(db, broken.Table.Index, func(i int) bool { return i == broken.Row })
	}
	return s.completed(nil)
}
