package witness

import (
	"math"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// A large group costs as much as a thousand small databases, so it is rehearsed in the small: gauges read
// the aggregates that have to reach a threshold, and only a growth that moves them is taken to full size.

const (
	rehearsals     = 300
	maxLargeBudget = 4_000_000
	budgetPerRow   = 30_000
)

// threshold is a constant with which a count or a sum is compared.
type threshold struct {
	side      int
	aggregate *query.Expr
	bound     float64
}

// gauge reads a threshold's aggregate in the group where it is greatest.
type gauge struct {
	threshold
	plan *engine.Plan
}

// gaugeQuery is the aggregate's block with nothing else selected and no HAVING. A correlated block is
// grouped by its outer rows too.
func gaugeQuery(e *query.Expr) *query.Query {
	aggregate := *e
	block := &query.Select{Items: []*query.Item{{Expr: &aggregate}}, From: e.Block.From, Where: e.Block.Where, Grouped: true}
	block.GroupBy, aggregate.Block = slices.Clone(e.Block.GroupBy), block
	q := &query.Query{Columns: []query.Field{{Type: e.Type}}, Select: block}
	for _, source := range freeSources(&query.Expr{Op: query.OpExists, Query: q}) {
		block.From = append([]*query.From{{Source: source}}, block.From...)
		for i, field := range source.Columns {
			column := &query.Expr{Op: query.OpColumn, Type: field.Type, Source: source, Column: i}
			block.GroupBy = append(block.GroupBy, &query.GroupKey{Expr: column})
		}
	}
	return q
}

// largeBudget is the work that the queries' largest count calls for.
func (s *search) largeBudget() int {
	largest := 0.0
	for _, t := range s.thresholds {
		largest = max(largest, t.bound)
	}
	if len(s.sizes) > 0 {
		largest = max(largest, float64(slices.Max(s.sizes)))
	}
	return int(min(maxLargeBudget, budgetPerRow*largest))
}

// tryLargeGroups works on a budget of its own.
func (s *search) tryLargeGroups(sketches []query.Sketch) {
	left := s.budget - s.judge.work
	s.budget = s.judge.work + s.largeBudget()
	s.plantLimits()
	var gauges []gauge
	for _, t := range s.thresholds {
		if plan, err := s.judge.engine.Prepare(gaugeQuery(t.aggregate)); err == nil {
			defer plan.Close()
			gauges = append(gauges, gauge{t, plan})
		}
	}
	// Growths that the gauges of both queries read alike can only show a difference further on.
	alike := 0
	for round := 0; round < rehearsals && gauges != nil && !s.done(); round++ {
		s.begin()
		if round%3 == 0 && len(sketches) > 0 {
			s.addSketch(pick(s.random, sketches))
		} else {
			s.addScenario(0)
		}
		if s.rehearse(gauges, gauges[alike%len(gauges)], alike == 0 || round > rehearsals/2) {
			alike++
		}
	}
	s.budget = s.judge.work + left
}

// rehearse grows the database at hand a little, and to full size if the two queries' gauges then disagree.
// Where they agree, it reports whether it did so for the fallback.
func (s *search) rehearse(gauges []gauge, fallback gauge, mayFallBack bool) bool {
	g, ok := s.pickGrowth()
	if !ok {
		return false
	}
	before := s.readAll(gauges)
	s.grow(g, 2, true)
	after := s.readAll(gauges)
	var sums [2]float64
	for i, gauge := range gauges {
		sums[gauge.side] += after[i]
	}
	disagree := sums[0] != sums[1] && gauges[0].side != gauges[len(gauges)-1].side && !s.disagreed(before, after)
	for i, gauge := range gauges {
		// A sum is best reached by few rows with large values.
		most := float64(2 * maxGroup / len(g.parts))
		if !isCount(gauge.aggregate) {
			most = min(most, max(100, gauge.bound/20))
		}
		if pace := (after[i] - before[i]) / 2; pace*most >= gauge.bound && (disagree || mayFallBack && gauge == fallback) {
			s.scale(g, gauge, after[i], pace)
			return !disagree
		}
	}
	return false
}

// disagreed reports whether the gauges have shown these readings too often to learn from them again.
func (s *search) disagreed(before, after []float64) bool {
	h := uint64(17)
	for _, reading := range slices.Concat(before, after) {
		h = mix(h, math.Float64bits(reading))
	}
	s.readings[h]++
	return s.readings[h] > 2
}

// scale takes a gauge to just short of its threshold, and then step by step beyond it. The gauge is read
// on the way, since some copies may not count.
func (s *search) scale(g growth, by gauge, reading, pace float64) {
	for lap := range 2 {
		times := int(math.Ceil((by.bound-reading)/pace)) - 1
		if times <= 0 {
			break
		}
		s.grow(g, times, true)
		if lap == 0 {
			if reading = s.readAll([]gauge{by})[0]; math.Abs(reading-by.bound) > pace*mediumGroup {
				return
			}
		}
	}
	for range 3 {
		if !s.done() {
			s.submit()
			s.grow(g, 1, true)
		}
	}
}

func (s *search) readAll(gauges []gauge) []float64 {
	readings := make([]float64, len(gauges))
	subject := s.judge.newSubject(s.db)
	s.judge.charge(subject)
	if s.judge.load(subject) != nil {
		return readings
	}
	for i, gauge := range gauges {
		// A gauge that fails reads zero.
		result, _ := gauge.plan.Run(s.judge.ctx, subject.limits())
		s.judge.work += result.Steps
		for _, row := range result.Rows {
			if row[0].Kind.IsNumber() {
				readings[i] = max(readings[i], float(row[0]))
			}
		}
	}
	return readings
}

// plantLimits gives each block with a large LIMIT or rank that many rows, and one more.
func (s *search) plantLimits() {
	halfway := (s.judge.work + s.budget) / 2
	for lap := range 6 {
		for _, n := range s.sizes {
			gauged := slices.ContainsFunc(s.thresholds, func(t threshold) bool { return int(t.bound) == n })
			for _, size := range []int{n + 1, n} {
				if n > smallGroup && !gauged && !s.done() && (s.thresholds == nil || s.judge.work < halfway) {
					s.reach(size, lap%2 == 1)
				}
			}
		}
	}
}

// reach aims at a result of so many rows, by planting them or by copying a small database that gives some.
func (s *search) reach(size int, copying bool) {
	if copying && len(s.seeds) > 0 {
		s.resume(slices.MinFunc(s.seeds[s.random.IntN(len(s.seeds)):], func(a, b query.Database) int {
			return countRows(a) - countRows(b)
		}))
		s.replicate(min(size-1, 2*maxGroup/max(countRows(s.db), 1)))
	} else {
		s.begin()
		s.addScenario(size)
	}
	s.submit()
}
