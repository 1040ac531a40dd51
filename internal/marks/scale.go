package marks

import (
	"math"
	"slices"
)

// smallestSize is the size of query in which one word costs a quarter.
const smallestSize = 5

// Costs, in hundredths of the points.
const (
	slipCost    = 5  // also that of a column's name
	ruleCost    = 50 // of using what is forbidden, or not what is required
	leastCost   = 10 // of the mistakes that are no slips, together
	everything  = 100
	leastShared = 2 // words that an attempt has in common with a solution: a table, and something more
)

// oversights are small whatever it takes to mend them, and so count as a quarter of the words at most.
var oversights = []string{"boundary", "forgotten-null", "missing-join"}

// deductions prices the faults.
func (r *repair) deductions() []Deduction {
	var repaired float64
	for i, f := range r.faults {
		if slices.Contains(oversights, f.Mistake) {
			r.faults[i].effort = min(f.effort, max(1, r.size()/4))
		}
		if f.fixed == 0 {
			repaired += r.faults[i].effort
		}
	}
	if repaired > 0 && !r.isAttempt() {
		r.estimated = false
		return []Deduction{{What: "Next to nothing of a right query is there", Share: 1}}
	}
	loss := r.loss(repaired)
	// Each deduction is the step between two rounded running totals, so that they add up.
	var deductions []Deduction
	var total float64
	for _, f := range r.faults {
		before := math.Round(total)
		if f.fixed > 0 {
			total += float64(f.fixed)
		} else {
			total += loss * f.effort / repaired
		}
		total = min(total, everything)
		if f.Share = (math.Round(total) - before) / everything; f.Share > 0 {
			deductions = append(deductions, f.Deduction)
		}
	}
	return deductions
}

// loss weighs the words repaired against those that are left, so that nothing is earned once they are half of all.
func (r *repair) loss(repaired float64) float64 {
	if repaired == 0 {
		return 0
	}
	size := r.size()
	if repaired <= 1 { // one word is a small mistake even in a query of three
		size = max(size, smallestSize)
	}
	if 2*repaired >= size {
		return everything
	}
	return max(leastCost, everything*repaired/(size-repaired))
}

// size is that of the shortest solution.
func (r *repair) size() float64 {
	size := math.Inf(1)
	for _, solution := range r.solutions {
		size = min(size, solution.weight())
	}
	return size
}

// isAttempt tells an answer to this question from one, such as SELECT * FROM t, that a small repair suits by chance.
func (r *repair) isAttempt() bool {
	own := r.meant.texts()
	return slices.ContainsFunc(r.solutions, func(solution words) bool {
		shared := slices.DeleteFunc(solution.texts(), func(text string) bool { return text == "*" || !slices.Contains(own, text) })
		slices.Sort(shared)
		return len(slices.Compact(shared)) >= leastShared
	})
}
