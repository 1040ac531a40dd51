package witness

import (
	"math"
	"slices"
)

// Planting cannot aim at a ratio, at twelve distinct months or at the tenth level of a hierarchy. Climbing can: it
// tries a move on a database, measures how much nearer a comparison has come to an outcome that it has never had,
// and repeats a move that helps as often as that pace suggests.

const (
	climbBudget = 1_500_000 // for small databases; the queries' counts add to it
	climbLaps   = 12        // attempts at each objective
	movesPerLap = 6
	variations  = 8 // databases made from one that a climb has reached
	maxRows     = 2 * maxGroup
)

// climbAll works on a budget of its own. The laps go round all objectives, since some can never be met.
func (s *search) climbAll() {
	s.budget = s.judge.work + climbBudget + s.largeBudget()
	for lap := range climbLaps {
		for _, o := range s.coverage.objectives {
			if o.met || o.approach == nil || s.done() {
				continue
			}
			if lap%2 == 0 {
				s.resume(o.approach)
			} else {
				s.begin()
				s.addScenario(0)
			}
			if s.climb(o) {
				s.submit()
				s.varyAround()
			}
		}
	}
}

// climb reports whether it brought the database at hand to the objective.
func (s *search) climb(o *objective) bool {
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
	return distance == 0
}

func (s *search) distanceTo(o *objective) float64 {
	subject := s.judge.newSubject(s.withoutViolations(s.db))
	s.judge.charge(subject)
	return o.distance(s.measure(o.side, subject))
}

// varyAround tries the neighbours of the database at hand, since what was hard to reach has been seen only once.
func (s *search) varyAround() {
	reached := slices.Clone(s.db)
	for n := 0; n < variations && !s.done() && (n < 2 || countRows(reached) < maxGroup/4); n++ {
		s.replace(reached)
		if n%4 == 0 && countRows(reached) < maxGroup {
			s.replicate(1)
		} else if step := s.pickMove(); step != nil {
			step(1)
		}
		s.submit()
	}
}
