package witness

import (
	"math"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// Unseen is a value that a condition never had where it decided, on any database on which the queries agreed.
type Unseen struct {
	InTarget bool
	Span     query.Span
	Truth    bool // never true; otherwise never false or NULL
}

// objective is one outcome of one probe, which some database should bring about.
type objective struct {
	side    int
	probe   engine.Probe
	outcome outcome

	met      bool
	nearest  float64
	approach query.Database // on which it came that near
	climbed  float64        // the nearest that a climb has come
	stalls   int            // laps of climbing since it last came nearer
}

func (o *objective) isEquality() bool {
	return o.outcome == equalFromBelow || o.outcome == equalFromAbove
}

type outcome uint8

const (
	isTrue outcome = iota
	isNotTrue
	isBelow
	isAbove
	equalFromBelow // equality is approached from each side, since one of them may be a dead end
	equalFromAbove
)

var outcomesOf = map[engine.ProbeKind][]outcome{
	engine.ProbeCondition:  {isTrue, isNotTrue},
	engine.ProbeComparison: {equalFromBelow, equalFromAbove, isAbove, isBelow},
	engine.ProbeCut:        {isAbove},
}

// distance is how far a run was from the objective: zero if it met it, and +Inf if there is no telling.
func (o *objective) distance(c engine.Coverage) float64 {
	const justShort = 1e-9
	seen := c[o.probe]
	if seen == nil {
		return math.Inf(1)
	}
	near, far := seen.Below, seen.Above
	if o.outcome == isBelow || o.outcome == equalFromAbove {
		near, far = far, near
	}
	switch crosses := o.outcome == isBelow || o.outcome == isAbove; {
	case o.outcome == isTrue && seen.True, o.outcome == isNotTrue && seen.NotTrue, crosses && !math.IsInf(far, 1), !crosses && seen.Equal:
		return 0
	case crosses && seen.Equal:
		return justShort
	}
	return near + justShort
}

// coverage holds what the conditions of both queries have done so far.
type coverage struct {
	plans      [2]*engine.Plan // nil for a side that is not watched
	objectives []*objective
	stale      [2]int // databases since a side last came nearer to an objective
	productive bool
	covering   []query.Database
}

func (j *judge) newCoverage() (*coverage, error) {
	c := &coverage{}
	for side, r := range []*runner{j.target, j.learner} {
		if side == 1 && j.learner == j.target {
			break
		}
		plan, err := r.variant(variantKey{probed: true}, j.engine)
		if err != nil {
			return nil, err
		}
		c.plans[side] = plan
		for _, probe := range plan.Probes() {
			for _, o := range outcomesOf[probe.Kind] {
				c.objectives = append(c.objectives, &objective{side: side, probe: probe, outcome: o, nearest: math.Inf(1), climbed: math.Inf(1)})
			}
		}
	}
	return c, nil
}

// measure runs one side's probed plan.
func (s *search) measure(side int, subject subject) engine.Coverage {
	if s.judge.load(subject) != nil {
		return nil
	}
	subject = s.judge.briefly([]*runner{s.judge.target, s.judge.learner}[side], subject)
	// A run that fails has no coverage.
	result, _ := s.coverage.plans[side].Run(s.judge.ctx, subject.limits())
	return result.Coverage
}

// record notes what the conditions do on a database on which the queries agree.
func (s *search) record(subject subject, expected []query.Row) {
	c := s.coverage
	news := !c.productive && hasContent(expected)
	c.productive = c.productive || news
	var seen [2]engine.Coverage
	var measured [2]bool
	c.stale[0]++
	c.stale[1]++
	wanted := [2]bool{c.wants(0), c.wants(1)}
	for _, o := range c.objectives {
		if o.met || !wanted[o.side] {
			continue
		}
		if !measured[o.side] {
			seen[o.side], measured[o.side] = s.measure(o.side, subject), true
		}
		d := o.distance(seen[o.side])
		if d < o.nearest {
			c.stale[o.side] = 0
		}
		if d < o.nearest || d == o.nearest && subject.rows < countRows(o.approach) {
			o.nearest, o.approach = d, subject.db
		}
		o.met, news = d == 0, news || d == 0
	}
	if news {
		c.covering = append(c.covering, subject.db)
	}
}

// isOptional is true of a comparison's boundary, unless reaching it may be the way to a condition's missing value.
func (c *coverage) isOptional(o *objective) bool {
	return o.probe.Kind == engine.ProbeComparison && !slices.ContainsFunc(c.objectives, func(other *objective) bool {
		return !other.met && other.side == o.side && other.probe == engine.Probe{Span: o.probe.Span, Kind: engine.ProbeCondition}
	})
}

// wants reports whether a side is worth a probed run, which costs several plain ones. Once its conditions are
// covered and its boundaries have stopped coming nearer, a sample of the databases will do.
func (c *coverage) wants(side int) bool {
	const patience, sampled = 24, 8
	return c.stale[side] < patience || c.stale[side]%sampled == 0 || slices.ContainsFunc(c.objectives, func(o *objective) bool {
		return o.side == side && !o.met && o.probe.Kind == engine.ProbeCondition
	})
}

func (c *coverage) unseen() []Unseen {
	var all []Unseen
	for _, o := range c.objectives {
		if !o.met && o.probe.Kind == engine.ProbeCondition {
			all = append(all, Unseen{InTarget: o.side == 0, Span: o.probe.Span, Truth: o.outcome == isTrue})
		}
	}
	return all
}
