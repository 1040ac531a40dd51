package witness

import (
	"math"
	"math/big"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
)

// A database that was hard to reach, such as one with a run of nine days, has been seen only once, and so with
// ordinary values. Its neighbours keep what it reached and add a second rarity: the run crosses New Year, or
// the ratio holds in a larger group.

const (
	neighbourBudget = 400_000 // for small databases; the queries' counts add to it
	neighbourRounds = 64
	maxSpelledCount = 100
)

// varyAll gives the variations that add many rows a budget of their own, since they cost far more than the others.
func (s *search) varyAll() {
	productive := slices.Clone(s.seeds)
	s.tryNeighbours(s.pared(productive), s.slide, s.snap, s.slide, s.split)
	s.tryNeighbours(productive, s.thicken, s.stride, s.sweep, func() { s.replicate(1) }, s.stride)
	if slices.ContainsFunc(s.columns, s.mayBeBlank) {
		// Many rows would hide what a few NULLs change.
		const smallest = 6
		slices.SortStableFunc(productive, func(a, b query.Database) int { return countRows(a) - countRows(b) })
		s.tryNeighbours(productive[:min(len(productive), smallest)], s.blank)
	}
}

// pared returns the seeds, unless the target has needed many rows to give any. It then returns the smallest without
// the rows that it can spare, so that each variation touches one that matters.
func (s *search) pared(seeds []query.Database) []query.Database {
	if len(seeds) == 0 {
		return nil
	}
	db := slices.MinFunc(seeds, func(a, b query.Database) int { return countRows(a) - countRows(b) })
	if countRows(db) < smallGroup {
		return seeds
	}
	s.budget = s.judge.work + neighbourBudget
	for _, t := range s.used {
		for at := len(db[t.Index]) - 1; at >= 0 && t.Given == nil && !s.done(); at = min(at, len(db[t.Index])) - 1 {
			fewer := s.judge.newSubject(s.without(db, t.Index, func(i int) bool { return i == at }))
			if s.judge.charge(fewer); hasContent(s.judge.run(s.judge.target, fewer).Rows) {
				db = fewer.db
			}
		}
	}
	return []query.Database{db}
}

// tryNeighbours varies by turns the databases that met an objective, and some on which the target gives rows.
func (s *search) tryNeighbours(productive []query.Database, variations ...func()) {
	s.budget = s.judge.work + neighbourBudget + s.largeBudget()/8
	pools := [][]query.Database{productive, s.coverage.covering}
	for round := 0; round < neighbourRounds && !s.done(); round++ {
		pool := pools[round/len(variations)%len(pools)]
		if len(pool) == 0 {
			continue
		}
		if db := pick(s.random, pool); countRows(db) < maxGroup {
			s.resume(db)
			variations[round%len(variations)]()
			s.submit()
		}
	}
}

// slide moves all dates together, so that one of them begins a year or follows a leap day.
func (b *builder) slide() {
	t, at, ok := b.someRow(b.db)
	if !ok {
		return
	}
	dated := func(c *column) bool { return c.Type.Kind.IsMoment() && b.read[c.id] && c.table.Given == nil }
	i := slices.IndexFunc(t.columns, func(c *column) bool { return dated(c) && !b.db[t.Index][at][c.index].IsNull() })
	if i < 0 {
		return
	}
	from := b.db[t.Index][at][i].Instant()
	to := pick(b.random, []query.Value{dayValue(from.Year(), 1, 1), dayValue(from.Year(), 1, 1), dayValue(from.Year()/4*4, 3, 1)})
	unit, n := "day", math.Ceil(to.Instant().Sub(from).Hours()/24)
	if b.chance(50) {
		unit, n = "month", float64(1-from.Month())
	}
	db := slices.Clone(b.db)
	for _, c := range b.columns {
		if !dated(c) {
			continue
		}
		rows := slices.Clone(db[c.table.Index])
		for r, row := range rows {
			moved, _ := advanced(row[c.index], unit, n)
			if v, ok := b.accept(c, moved); ok {
				rows[r] = slices.Clone(row)
				rows[r][c.index] = v
				ddl.Derive(c.table.Table, rows[r])
			}
		}
		db[c.table.Index] = rows
	}
	b.replace(db)
}

func (b *builder) mayBeBlank(c *column) bool {
	return b.read[c.id] && !c.NotNull && c.table.Given == nil
}

// blank turns one value of a column into NULL wherever it stands. The rows that shared it still make one group or
// partition, but no longer join.
func (b *builder) blank() {
	c := pick(b.random, slices.DeleteFunc(slices.Clone(b.columns), func(c *column) bool { return !b.mayBeBlank(c) }))
	db, rows := b.db, b.db[c.table.Index]
	if len(rows) == 0 {
		return
	}
	shared := sameAs(pick(b.random, rows)[c.index])
	for at, row := range rows {
		if shared(row[c.index]) {
			db = b.withCell(db, c, at, query.Value{})
		}
	}
	b.replace(db)
}

// thicken copies every row of one table equally often. Ratios stay as they are, and counts may pass their bounds.
func (b *builder) thicken() {
	t, _, ok := b.someRow(b.db)
	if !ok {
		return
	}
	rows, copies := b.db[t.Index], 1+b.random.IntN(2)
	if len(b.sizes) > 0 {
		copies = max(copies, pick(b.random, b.sizes)/len(rows))
	}
	shape := b.newPart(placed{table: t}, []int{})
	var g growth
	for _, row := range rows {
		g.parts = append(g.parts, part{placed: placed{t, row}, renewed: shape.renewed})
	}
	b.grow(g, min(copies, maxGroup/len(rows)), true)
}

// split shares one row's amount among three. A sum stays at its bound, while each part rounds by itself.
func (b *builder) split() {
	t, at, ok := b.someRow(b.db)
	if !ok {
		return
	}
	row := b.db[t.Index][at]
	amounts := slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool {
		return !b.read[c.id] || c.keyed || c.refers || !row[c.index].Kind.IsNumber()
	})
	if len(amounts) == 0 {
		return
	}
	c := pick(b.random, amounts)
	total := row[c.index]
	third, _ := beside(query.Value{Kind: total.Kind, Num: new(big.Rat).Quo(total.Num, big.NewRat(3, 1))}, c.Type, 0)
	rest := new(big.Rat).Sub(total.Num, new(big.Rat).Add(third.Num, third.Num))
	b.replace(b.withCell(b.db, c, at, query.Value{Kind: total.Kind, Num: rest}))
	b.copyRow(c, row, 2, func() query.Value { return third })
}

// snap gives the row that lies nearest to one of the queries' constants that value, or one just beside it.
func (b *builder) snap() {
	t, _, ok := b.someRow(b.db)
	if !ok {
		return
	}
	columns := slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool {
		return !b.read[c.id] || c.referred || c.Type.Kind == query.Text || len(b.domains[c.id].constants) == 0
	})
	if len(columns) == 0 {
		return
	}
	c := pick(b.random, columns)
	constant, _ := beside(pick(b.random, b.domains[c.id].constants), c.Type, 0)
	nearest, gap := -1, math.Inf(1)
	for i, row := range b.db[t.Index] {
		if v := row[c.index]; v.Num != nil && constant.Num != nil && math.Abs(float(v)-float(constant)) < gap {
			nearest, gap = i, math.Abs(float(v)-float(constant))
		}
	}
	if v, _ := beside(constant, c.Type, b.random.IntN(3)-1); nearest >= 0 {
		b.replace(b.withCell(b.db, c, nearest, v))
	}
}

// stride makes a move once, or as often as a number in the queries says. A cycle takes a recursion to any
// depth, so that no objective asks for a chain of that length.
func (b *builder) stride() {
	counts := []int{1}
	for _, v := range b.literals {
		if n, ok := whole(v); ok && v.Kind.IsNumber() && 2 < n && n <= maxSpelledCount {
			counts = append(counts, int(n)+1)
		}
	}
	if t, at, ok := b.someRow(b.db); ok && len(b.recursions) > 0 {
		if c := b.someColumn(t); b.chainPartner(c) != nil {
			b.lengthenChain(c, b.chainPartner(c), at)(slices.Max(counts))
			return
		}
	}
	if step, times := b.pickMove(), pick(b.random, counts); step != nil && times*countRows(b.db) < maxGroup/4 {
		step(times)
	}
}
