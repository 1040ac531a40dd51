package witness

import (
	"errors"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

const (
	smallGroup  = 6  // a count that any plot may reach; larger ones get databases of their own
	mediumGroup = 30 // a count that is cheap enough to be reached again and again
	keptLively  = 24 // databases kept to be mutated
	// grace is the work spent on looking for a plain difference once a faint one is known.
	grace = 20_000
)

// budgets holds the work of each Effort, in steps of the engine.
var budgets = [...]int{Quick: 40_000, Thorough: 1_300_000}

// search tries one database after another until one separates the queries or the budget is spent.
type search struct {
	*builder
	judge  *judge
	effort Effort
	budget int

	seen     map[uint64]bool
	readings map[uint64]int   // how often the gauges have read so
	lively   []query.Database // on which a query returned something
	tried    int
	best     gap
	found    query.Database
}

func newSearch(j *judge, s *survey, effort Effort) *search {
	return &search{
		builder: newBuilder(s, uint64(effort)), judge: j, effort: effort, budget: budgets[effort],
		seen: map[uint64]bool{}, readings: map[uint64]int{},
	}
}

func (s *search) done() bool {
	return s.best == plain || s.judge.err != nil || s.judge.work >= s.budget
}

func (s *search) run(sketches []query.Sketch) (Outcome, error) {
	for _, sketch := range sketches {
		if !s.done() {
			s.begin()
			s.addSketch(sketch)
			s.submit()
		}
	}
	for round := 0; !s.done() && len(s.used) > 0; round++ {
		s.compose(round, sketches)
		s.submit()
		if round == 8 {
			s.tryEmpty()
		}
		if round == 40 && s.effort == Thorough {
			s.tryLargeGroups(sketches)
		}
	}
	if s.effort == Thorough {
		s.exceedLimit()
	}
	s.tryEmpty()
	if s.judge.err != nil {
		return Outcome{}, s.judge.err
	}
	return Outcome{Found: s.best > same, Database: s.found, Tried: s.tried}, nil
}

func (s *search) tryEmpty() {
	if s.best < plain {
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
	case turn == 5 && len(s.lively) > 0:
		s.resume(pick(s.random, s.lively))
		if round%16 == 5 || countRows(s.db) > maxDrafts/2 {
			s.addPlot(0)
		} else {
			s.replicate(s.someCount())
		}
	case turn == 2 && round%16 == 10 && s.effort == Thorough && len(s.sizes) > 0 && s.sizes[0] <= mediumGroup:
		s.begin()
		size := pick(s.random, s.sizes)
		if size > mediumGroup {
			size = s.sizes[0]
		}
		s.addPlot(size + s.random.IntN(2))
	case (turn == 3 || turn == 6) && len(s.lively) > 0:
		s.mutate(pick(s.random, s.lively))
	case turn == 7:
		s.begin()
		s.addNoise(pick(s.random, []int{2, 3, 5}))
	default:
		s.begin()
		for range pick(s.random, []int{1, 1, 2, 2, 3, 4}) {
			s.addPlot(0)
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
		s.addPlot(0)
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

// addPlot plants rows for one of the queries, mostly aimed at a condition that the other lacks.
func (b *builder) addPlot(size int) {
	p := b.newPlot()
	p.size = size
	side := b.random.IntN(2)
	atoms := b.suspects
	if len(atoms) == 0 || b.chance(25) {
		atoms = b.conditions
	}
	if len(atoms) > 0 && b.chance(70) {
		focus := pick(b.random, atoms)
		side, p.focus = focus.side, focus.expr
		p.twist = pick(b.random, []twist{twistNone, twistNone, twistFlip, twistFlip, twistNull})
	}
	p.reuse = pick(b.random, []int{0, 0, 30, 60})
	p.plantQuery(b.queries[side], nil)
	p.commit()
}

// submit puts the database at hand to the test.
func (s *search) submit() {
	db := slices.Clone(s.withoutViolations(s.db))
	subject := newSubject(db)
	if s.seen[subject.hash] {
		s.judge.work += databaseWork
		return
	}
	s.seen[subject.hash] = true
	f := s.judge.examine(subject)
	if f.gap == void {
		return
	}
	s.tried++
	if f.gap > max(s.best, same) {
		s.best, s.found = f.gap, db
		s.budget = min(s.budget, s.judge.work+grace)
	}
	if isLively(f.expected.Rows) && subject.rows <= 2*maxDrafts {
		if len(s.lively) < keptLively {
			s.lively = append(s.lively, db)
		} else {
			s.lively[s.random.IntN(keptLively)] = db
		}
	}
}

// isLively reports whether rows hold more than an aggregate over nothing would.
func isLively(rows []query.Row) bool {
	return len(rows) > 1 || len(rows) == 1 && slices.ContainsFunc(rows[0], func(v query.Value) bool {
		return !v.IsNull() && (v.Num == nil || v.Num.Sign() != 0)
	})
}

// withoutViolations drops the rows that break a constraint that planting aims at but cannot promise.
func (s *search) withoutViolations(db query.Database) query.Database {
	if !s.doubtful && !slices.ContainsFunc(s.tables, func(t *table) bool { return len(t.Checks)+len(t.UniqueIndexes) > 0 && len(db[t.Index]) > 0 }) {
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
	return make(query.Database, len(db))
}
