package witness

import (
	"errors"
	"math/bits"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

var errNoDifference = errors.New("the queries do not differ on the database to be shrunk")

const (
	// shrinkBudget stops the shrinking of a database that has to be large. Small ones never reach it.
	shrinkBudget = 12_000_000
	// manyRows is the size from which a table's rows are taken to be alike, and only a few of each shape are tried.
	manyRows = 48
)

// shrinker holds the best database so far. A change is kept if the difference stays as plain.
type shrinker struct {
	*analysis
	judge   *judge
	db      query.Database
	hash    uint64
	finding finding
	refused map[uint64]bool
	filled  bool // the rows stand for an empty database, so the difference would outlast them and their values
}

func shrink(j *judge, analysis *analysis, db query.Database) (*Counterexample, error) {
	first := j.try(db)
	if j.err == nil && first.difference <= agreement {
		return nil, errNoDifference
	}
	s := &shrinker{analysis: analysis, judge: j, db: first.db, finding: first, refused: map[uint64]bool{}}
	if j.err != nil {
		return nil, j.err
	}
	j.hasty = first.actual.endless
	s.applyAll(s.loosenings())
	s.dropRows()
	for s.shareParents() {
		s.dropRows()
	}
	if s.fillEmpty(); s.filled {
		s.applyAll(s.loosenings())
		s.dropRows()
	}
	s.prettify()
	s.dropRows()
	s.showWrongOrder()
	f := s.finding
	if j.hasty = false; f.actual.endless && j.try(f.db).difference <= agreement {
		f = first
	}
	if j.err != nil {
		return nil, j.err
	}
	return &Counterexample{
		Database: f.db, Expected: f.expected.Rows, Actual: f.actual.Rows, Failure: f.actual.failure, OrderOnly: f.orderOnly,
		Tie: f.tie, ReadsClock: f.readsClock(), ByBytes: f.byBytes, ExpectedEffect: f.expected.effect, ActualEffect: f.actual.effect,
	}, nil
}

// keep takes db as the best so far if it still shows the difference.
func (s *shrinker) keep(db query.Database) bool {
	subject := s.judge.newSubject(db)
	if subject.hash == s.hash {
		return true
	}
	if s.filled && s.isEmpty(db) || s.refused[subject.hash] || s.judge.err != nil || s.judge.work > shrinkBudget {
		return false
	}
	f := s.judge.examine(subject)
	// A wrong order that shows is no better than one that may come, since it is shown all the same.
	if f.difference < s.finding.difference && (!f.orderOnly || !s.finding.orderOnly) {
		s.refused[subject.hash] = true
		return false
	}
	s.db, s.hash, s.finding = f.db, subject.hash, f
	return true
}

// loosenings let parents go that are there only because a row must refer to something. A foreign key that
// no query reads becomes NULL if it may; else, and in a large table, all rows take the first one's parent.
func (s *shrinker) loosenings() []edit {
	var edits []edit
	for _, c := range s.columns {
		rows := s.db[c.table.Index]
		if !c.refers || c.table.Given != nil || len(rows) == 0 || s.read[c.id] && len(rows) < manyRows {
			continue
		}
		var all edit
		var v query.Value
		if c.NotNull || s.read[c.id] {
			v = rows[0][c.index]
		}
		for n := range rows {
			all = append(all, assignment{place{c, n}, v})
		}
		edits = append(edits, all)
	}
	return edits
}

// dropRows goes on until no row can go. Parents come first, since their children go with them.
func (s *shrinker) dropRows() {
	tables := slices.SortedFunc(slices.Values(s.tables), func(a, b *table) int { return a.rank - b.rank })
	tables = slices.DeleteFunc(tables, func(t *table) bool { return t.Given != nil })
	for before := -1; before != countRows(s.db); {
		before = countRows(s.db)
		s.dropIdleParents()
		for _, t := range tables {
			s.dropSiblings(t)
			for width := len(s.db[t.Index]); width > 0; width = min(width/2, len(s.db[t.Index])) {
				s.dropRuns(t, width)
			}
		}
	}
}

// dropSiblings tries to keep one row of a large table for each value of a column, such as one sale for each clerk.
func (s *shrinker) dropSiblings(t *table) {
	for _, c := range t.columns {
		if rows := s.db[t.Index]; len(rows) >= manyRows && s.read[c.id] && !c.unique {
			seen := map[uint64]bool{}
			s.keep(s.without(s.db, t.Index, func(i int) bool {
				h := hashValue(rows[i][c.index], collation.Bytes)
				defer func() { seen[h] = true }()
				return seen[h]
			}))
		}
	}
}

// dropRuns tries to drop each run of so many rows. In a large table it gives up on the runs of a shape
// once two of them have had to stay.
func (s *shrinker) dropRuns(t *table, width int) {
	var shapes []uint64
	if len(s.db[t.Index]) >= manyRows {
		shapes = s.shapes(t)
	}
	misses := map[uint64]int{}
	for end := len(s.db[t.Index]); end > 0; end = min(end-width, len(s.db[t.Index])) {
		var shape uint64
		if shapes != nil && width == 1 {
			shape = shapes[end-1]
		}
		if (shapes == nil || misses[shape] < 2) &&
			!s.keep(s.without(s.db, t.Index, func(i int) bool { return end-width <= i && i < end })) {
			misses[shape]++
		}
	}
}

// shapes are equal for rows that look alike to the queries: each cell lies on the same side of each
// constant, and has a value that is as common.
func (s *shrinker) shapes(t *table) []uint64 {
	shapes := make([]uint64, len(s.db[t.Index]))
	for _, c := range t.columns {
		if !s.read[c.id] {
			continue
		}
		d, uses := s.domains[c.id], map[uint64]int{}
		for _, other := range d.columns {
			for _, row := range s.db[other.table.Index] {
				uses[hashValue(row[other.index], c.Type.Collation.Rules)]++
			}
		}
		for n, row := range s.db[t.Index] {
			v := row[c.index]
			shapes[n] = mix(shapes[n], uint64(bits.Len(uint(uses[hashValue(v, c.Type.Collation.Rules)])))+uint64(v.Kind)<<8)
			for _, constant := range d.constants {
				shapes[n] = mix(shapes[n], uint64(v.Compare(constant)+1))
			}
		}
	}
	return shapes
}

// dropIdleParents drops at once the rows that no query reads and no row refers to.
func (s *shrinker) dropIdleParents() {
	db := slices.Clone(s.db)
	needed := map[uint64]bool{}
	for _, t := range slices.SortedFunc(slices.Values(s.tables), func(a, b *table) int { return b.rank - a.rank }) {
		if !slices.Contains(s.used, t) && t.Given == nil {
			db[t.Index] = slices.DeleteFunc(slices.Clone(db[t.Index]), func(row query.Row) bool {
				return !slices.ContainsFunc(t.indexes, func(index []int) bool {
					h, ok := t.entry(index, row, index)
					return ok && needed[h]
				})
			})
		}
		for _, row := range db[t.Index] {
			for _, fk := range t.ForeignKeys {
				if h, ok := s.reference(fk, row); ok {
					needed[h] = true
				}
			}
		}
	}
	if db = s.withoutOrphans(db); countRows(db) < countRows(s.db) {
		s.keep(db)
	}
}

// shareParents tries to free a row of its children, by giving them another parent or none, and drops it.
func (s *shrinker) shareParents() bool {
	before := countRows(s.db)
	for _, t := range s.tables {
		for at := len(s.db[t.Index]) - 1; at >= 0; at = min(at, len(s.db[t.Index])) - 1 {
			rows := s.db[t.Index]
			if len(rows) >= manyRows || t.Given != nil {
				break
			}
			heirs := []query.Row{make(query.Row, len(t.columns))}
			if len(rows) > 1 {
				heirs = append(heirs, rows[1-min(at, 1)])
			}
			for _, heir := range heirs {
				if db, ok := s.bequeath(t, at, heir); ok && s.keep(db) {
					break
				}
			}
		}
	}
	return countRows(s.db) < before
}

// bequeath drops a row that has children, and makes them the heir's.
func (s *shrinker) bequeath(parent *table, at int, heir query.Row) (query.Database, bool) {
	db, moved := slices.Clone(s.db), false
	for _, t := range s.tables {
		for _, fk := range t.ForeignKeys {
			if fk.Parent != parent.Table {
				continue
			}
			entry, _ := parent.entry(fk.ParentColumns, s.db[parent.Index][at], fk.ParentColumns)
			db[t.Index] = slices.Clone(db[t.Index])
			for n, row := range db[t.Index] {
				if h, ok := s.reference(fk, row); !ok || h != entry {
					continue
				}
				db[t.Index][n], moved = slices.Clone(row), true
				for i, column := range fk.Columns {
					v, ok := s.accept(t.columns[column], heir[fk.ParentColumns[i]])
					if !ok {
						return nil, false
					}
					db[t.Index][n][column] = v
				}
			}
		}
	}
	if !moved {
		return nil, false
	}
	return s.without(db, parent.Index, func(i int) bool { return i == at }), true
}

// showWrongOrder turns a table round where that makes a wrong order that may come one that does.
func (s *shrinker) showWrongOrder() {
	for _, t := range s.used {
		if !s.finding.orderOnly || s.finding.difference == strong {
			return
		}
		db := slices.Clone(s.db)
		db[t.Index] = slices.Clone(db[t.Index])
		slices.Reverse(db[t.Index])
		if s.judge.try(db).difference == strong {
			s.keep(db)
		}
	}
}
