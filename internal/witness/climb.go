package witness

import (
	"math"
	"slices"

	"qrhint/internal/engine"
)

// Planting cannot aim at a ratio, at twelve distinct months or at the tenth level of a hierarchy. Climbing can: it
// tries a move on a database, measures how much nearer a comparison has come to an outcome that it has never had,
// and repeats a move that helps as often as that pace suggests.

const (
	climbBudget = 1_500_000 // for small databases; the queries' counts add to it
	climbLaps   = 12        // attempts at each objective
	maxStalls   = 5         // laps without progress, after which a boundary is taken to be out of reach
	movesPerLap = 6
	maxZigzag   = 120 // steps; a whole percentage needs at most a hundred rows
	maxRows     = 2 * maxGroup
)

// climbAll works on a budget of its own. The laps go round all objectives, since some can never be met.
// The target's boundaries need few laps if databases that cover it were among the leads.
func (s *search) climbAll(targetCovered bool) {
	s.budget = s.judge.work + climbBudget + s.largeBudget()
	for lap := range climbLaps {
		for _, o := range s.coverage.objectives {
			optional := s.coverage.isOptional(o)
			if o.met || o.approach == nil || s.done() || optional && (o.stalls >= maxStalls || targetCovered && o.side == 0 && lap > 2) {
				continue
			}
			if lap%2 == 0 {
				s.resume(o.approach)
			} else {
				s.begin()
				s.addScenario(0)
			}
			var distance float64
			if o.isEquality() && lap%4 == 2 {
				distance = s.zigzag(o)
			} else {
				distance = s.climb(o)
			}
			if o.stalls++; distance < min(o.nearest, o.climbed) {
				o.stalls, o.climbed = 0, distance
			}
			if distance == 0 {
				s.coverage.stale = [2]int{}
				s.submit()
			}
		}
	}
}

// zigzag reaches an equality that no one move can, such as a share of exactly 85%. It keeps one growth for each
// side of the bound, and always applies the one that leads back. It returns the distance that is left.
func (s *search) zigzag(o *objective) float64 {
	var back [2]*growth
	side, gap := s.gapTo(o)
	for steps, misses := 0, 0; gap > 0 && steps < maxZigzag && misses < 2*movesPerLap && !s.done(); steps++ {
		if back[side] == nil {
			g, ok := s.pickGrowth()
			if !ok {
				break
			}
			back[side] = &g
		}
		before := slices.Clone(s.db)
		s.grow(*back[side], 1, true)
		if newSide, newGap := s.gapTo(o); newGap < gap || newSide != side && !math.IsInf(newGap, 1) {
			side, gap = newSide, newGap
		} else {
			s.replace(before)
			back[side], misses = nil, misses+1
		}
	}
	return s.distanceTo(o)
}

// gapTo says from which side, 0 for below, a comparison comes nearest to equality, and how near.
func (s *search) gapTo(o *objective) (side int, gap float64) {
	switch seen := s.observe(o.side)[o.probe]; {
	case seen == nil:
		return 0, math.Inf(1)
	case seen.Equal:
		return 0, 0
	case seen.Below < seen.Above:
		return 0, seen.Below
	default:
		return 1, seen.Above
	}
}

// climb brings the database at hand nearer to the objective, and returns the distance that is left.
func (s *search) climb(o *objective) float64 {
	distance := s.distanceTo(o)
	for misses := 0; misses < movesPerLap && distance > 0 && !s.done(); misses++ {
		step, times := s.pickMove(), 1
		for step != nil && distance > 0 && !s.done() {
			before := slices.Clone(s.db)
			step(times)
			nearer := s.distanceTo(o)
			if nearer >= distance {
				if s.replace(before); times == 1 {
					break
				}
				times /= 2
				continue
			}
			pace, growth := (distance-nearer)/float64(times), float64(countRows(s.db)-countRows(before))/float64(times)
			needed := math.Max(1, math.Round(nearer/pace))
			distance = nearer
			if needed*growth > float64(maxRows-countRows(s.db)) || needed > math.MaxInt32 {
				break
			}
			times, misses = int(needed), 0
			// Several small steps may lead nowhere: a month has only so many days.
			if growth > 0 && countRows(s.db) > mediumGroup {
				misses = movesPerLap / 2
			}
		}
	}
	return distance
}

func (s *search) distanceTo(o *objective) float64 { return o.distance(s.observe(o.side)) }

// observe measures the database at hand.
func (s *search) observe(side int) engine.Coverage {
	subject := s.judge.newSubject(s.withoutViolations(s.db))
	s.judge.charge(subject)
	return s.measure(side, subject)
}
