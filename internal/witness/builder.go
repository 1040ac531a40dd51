package witness

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"time"

	"qrhint/internal/query"
)

// builder makes one database after another for a pair of queries. Every row enters through admitAll, so
// keys and foreign keys hold unless the database is doubtful. CHECKs are only aimed at.
type builder struct {
	*analysis
	random *rand.Rand
	style  style

	db       query.Database
	entries  map[uint64]bool        // of every index of every row in db
	claimed  map[uint64]*pendingRow // keys of the scenario being committed
	palettes []palette              // by the id of a domain's first column
	last     map[*query.Source]*pendingRow
	scalars  map[*query.Query][]*term
	now      time.Time
	patterns map[patternKey]*regexp.Regexp
	doubtful bool // a row was changed after it had entered
	ancestry int  // parents being made
}

// style is the temper of one database. Chances are in percent.
type style struct {
	constants int  // chance that a palette takes a constant of the queries, or a neighbour
	oddities  int  // chance that it takes zero, a negative number, empty text or another case
	twins     int  // chance that a new row resembles an old one
	copies    int  // chance that a block is passed through more than once
	slack     int  // chance that a goal leaves a cell to chance before it steers it
	stride    int  // chance that a steered cell goes further from its bound than it must
	aliasing  int  // chance that two uses of a table stand on one row
	plain     bool // numbers are small, whatever their columns mean
	lowest    int  // of the small numbers
}

// palette holds the values that one domain has in one database.
type palette struct {
	values []query.Value
	width  int // how many it should have; few give joins, duplicates and ties
	nulls  int // chance that a cell is NULL instead
	fresh  int // samples handed out as new
}

func newBuilder(s *analysis, seed uint64, now time.Time) *builder {
	return &builder{
		analysis: s, now: now, random: rand.New(rand.NewPCG(seed, 0x77697473)),
		entries: map[uint64]bool{}, claimed: map[uint64]*pendingRow{}, palettes: make([]palette, len(s.columns)),
		last: map[*query.Source]*pendingRow{}, scalars: map[*query.Query][]*term{}, patterns: map[patternKey]*regexp.Regexp{},
	}
}

func (b *builder) chance(percent int) bool { return b.random.IntN(100) < percent }

// begin starts an empty database in a new style.
func (b *builder) begin() {
	b.replace(nil)
	clear(b.last)
	clear(b.scalars)
	choose := func(options ...int) int { return pick(b.random, options) }
	widths, nulls := []int{1, 2, 2, 2, 3, 3, 4, 8}, []int{0, 0, 0, 0, 10, 20, 30, 50}
	width, null := choose(widths...), choose(nulls...)
	motley := choose(0, 0, 40, 100) // the chance that a palette goes its own way
	for i := range b.palettes {
		p := &b.palettes[i]
		*p = palette{values: p.values[:0], width: width, nulls: null}
		if b.domains[i] != nil && b.chance(motley) {
			p.width, p.nulls = choose(1, 1, 2, 3, 8), choose(0, 0, 0, 0, null, 50)
		}
	}
	b.style = style{
		constants: choose(25, 50, 75), oddities: choose(0, 0, 10, 30), twins: choose(0, 0, 30, 70),
		copies: choose(10, 30, 50), slack: choose(10, 25, 60), stride: choose(20, 30, 85),
		aliasing: choose(5, 15, 15, 70), plain: b.chance(50), lowest: choose(0, 1, 1),
	}
}

// resume starts a database with the rows of another, whose values fill the palettes.
func (b *builder) resume(db query.Database) {
	b.begin()
	for i, rows := range db {
		for _, c := range b.tables[i].columns {
			for _, row := range rows[:min(len(rows), smallGroup)] {
				b.remember(c, row[c.index])
			}
			if p := b.paletteOf(c); len(rows) > smallGroup {
				p.fresh = max(p.fresh, 2*len(rows))
			}
		}
	}
	b.replace(db)
}

// replace exchanges the rows at hand for those of db, and keeps the palettes.
func (b *builder) replace(db query.Database) {
	b.db, b.doubtful = b.completed(nil), false
	clear(b.entries)
	var batch []placed
	for _, t := range b.tables {
		for _, row := range t.Given {
			b.enter(placed{t, row})
		}
		if t.Given == nil && db != nil {
			for _, row := range db[t.Index] {
				batch = append(batch, placed{t, slices.Clone(row)})
			}
		}
	}
	b.admitAll(batch)
}

func (b *builder) paletteOf(c *column) *palette {
	if d := b.domains[c.id]; d != nil {
		c = d.columns[0]
	}
	return &b.palettes[c.id]
}

// remember lets later rows draw a value that a goal called for.
func (b *builder) remember(c *column, v query.Value) {
	p := b.paletteOf(c)
	if v.IsNull() || b.domains[c.id] == nil || len(p.values) > 12 || slices.ContainsFunc(p.values, sameAs(v)) {
		return
	}
	p.values = slices.Insert(p.values, b.random.IntN(len(p.values)+1), v)
}

func sameAs(v query.Value) func(query.Value) bool {
	return func(w query.Value) bool { return v.Kind.SameFamily(w.Kind) && v.Compare(w) == 0 }
}

// draw picks a value for a cell that no goal constrains.
func (b *builder) draw(c *column, twin query.Row, nullable bool) query.Value {
	if twin != nil && b.chance(80) && (nullable || !twin[c.index].IsNull()) {
		return twin[c.index]
	}
	p := b.paletteOf(c)
	if nullable && !c.NotNull && b.chance(p.nulls) {
		return query.Value{}
	}
	return b.pooled(c, b.random.IntN(max(p.width, len(p.values))))
}

// pooled is the nth value of the column's palette, or a new one if the palette is shorter.
func (b *builder) pooled(c *column, n int) query.Value {
	p := b.paletteOf(c)
	if n < len(p.values) {
		if v, ok := b.accept(c, p.values[n]); ok {
			return v
		}
	}
	for range 3 {
		v, ok := b.accept(c, b.invent(c))
		if ok && !v.IsNull() && !slices.ContainsFunc(p.values, sameAs(v)) {
			p.values = append(p.values, v)
			return v
		}
	}
	return b.sample(c, b.random.IntN(p.width))
}

// invent proposes a value for a palette. It may not fit the column.
func (b *builder) invent(c *column) query.Value {
	d := b.domains[c.id]
	if d == nil {
		return b.sample(c, 0)
	}
	if hints := len(d.constants) + len(d.patterns); hints > 0 && b.chance(b.style.constants) {
		return b.hinted(c, d, b.random.IntN(hints))
	}
	values, width := b.paletteOf(c).values, b.paletteOf(c).width
	switch kind := c.Type.Kind; {
	case b.read[c.id] && b.chance(b.style.oddities):
		return b.oddity(c, values)
	case b.style.plain && kind.IsNumber():
		return smallNumbers[b.style.lowest+b.random.IntN(width+1)]
	case len(values) > 0 && kind != query.Text && b.chance(40):
		v, _ := beside(pick(b.random, values), c.Type, pick(b.random, []int{1, 1, -1, 2}))
		return v
	}
	return b.sample(d.columns[0], b.random.IntN(width+4))
}

var smallNumbers = func() (numbers [12]query.Value) {
	for i := range numbers {
		numbers[i] = intValue(int64(i))
	}
	return numbers
}()

func (b *builder) hinted(c *column, d *domain, n int) query.Value {
	if n >= len(d.constants) {
		text := b.matching(d.patterns[n-len(d.constants)], true, "")
		if b.chance(35) {
			text = nearMiss(text, b.random)
		}
		return query.TextValue(text)
	}
	v := d.constants[n]
	if v.Kind == query.Text && b.chance(80) {
		return v
	}
	v, _ = beside(v, c.Type, pick(b.random, []int{0, 0, 1, -1}))
	return v
}

// oddity is a legal value of the sort that sample data leaves out.
func (b *builder) oddity(c *column, palette []query.Value) query.Value {
	like := b.sample(c, b.random.IntN(4))
	if len(palette) > 0 {
		like = pick(b.random, palette)
	}
	switch kind := like.Kind; {
	case kind == query.Text:
		return query.TextValue(b.oddText(like.Text))
	case kind.IsNumber() && b.chance(70):
		return intValue(pick(b.random, []int64{0, 0, 0, -1, -1, -2, -7, -100, 99, 1000, 20011}))
	case kind.IsMoment():
		field := pick(b.random, []string{"year", "year", "month"})
		v, _ := advanced(like, field, pick(b.random, []float64{-1, 0, 0, 1, 1, -30, 12}))
		v, _ = periodEdge(v, field, b.random.IntN(3)-1)
		return b.withFraction(v)
	}
	v, _ := beside(like, c.Type, 1+b.random.IntN(7))
	return v
}

// fresh is a value that the column's domain is unlikely to have in this database.
func (b *builder) fresh(c *column) query.Value {
	p := b.paletteOf(c)
	lead := c
	if d := b.domains[c.id]; d != nil && c.listed == nil {
		lead = d.columns[0]
	}
	for range len(p.values) + 1 {
		p.fresh++
		v, ok := b.accept(c, b.sample(lead, p.fresh))
		if ok && !slices.ContainsFunc(p.values, sameAs(v)) {
			b.remember(c, v)
			return v
		}
	}
	return b.sample(c, p.fresh)
}
