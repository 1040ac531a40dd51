package repair

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

const (
	maxPrimes = 2000
	// maxBranches bounds the search for a cheaper cover, once there is one.
	maxBranches = 2000
)

// row gives a value to each Boolean variable, one a bit.
type row uint32

// truthTable lists where a function is true and where it is false. Every other row is a don't-care.
type truthTable struct{ on, off []row }

func (t *truthTable) add(r row, value bool) {
	if value {
		t.on = append(t.on, r)
	} else {
		t.off = append(t.off, r)
	}
}

// cube is a conjunction: these variables are true, and those false.
type cube struct{ ones, zeros row }

func (c cube) covers(r row) bool    { return c.ones&^r == 0 && c.zeros&r == 0 }
func (c cube) includes(d cube) bool { return c.ones&^d.ones == 0 && c.zeros&^d.zeros == 0 }
func (c cube) flipped() cube        { return cube{c.zeros, c.ones} }

// nodes is the size of the cube as a tree.
func (c cube) nodes() int {
	literals := bits.OnesCount32(uint32(c.ones | c.zeros))
	if literals > 1 {
		return literals + 1
	}
	return 1
}

// minBoolExp finds a smallest disjunctive form of the table that uses only the literals of writable. It is
// exact unless its budget runs out. It fails if there is no such form, or there are too many primes.
func minBoolExp(table truthTable, writable cube) (terms []cube, ok bool) {
	primes := primeImplicants(table, writable)
	c := coverer{primes: primes, least: math.MaxInt, branches: maxBranches}
	choices := map[row]int{}
	for _, r := range table.on {
		for _, prime := range primes {
			if prime.covers(r) {
				choices[r]++
			}
		}
		if choices[r] == 0 {
			return nil, false
		}
	}
	// Rows with few choices come first, so that essential primes are taken before any branching.
	rows := slices.Clone(table.on)
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(choices[a], choices[b]) })
	c.cover(rows, nil, 0)
	return c.best, true
}

// primeImplicants lists the largest cubes that avoid every off row and cover some on row. It starts from
// the whole space and splits each cube that an off row falls in.
func primeImplicants(table truthTable, writable cube) []cube {
	primes := []cube{{}}
	for _, r := range table.off {
		var split []cube
		primes = slices.DeleteFunc(primes, func(c cube) bool {
			if c.covers(r) {
				split = append(split, c)
			}
			return c.covers(r)
		})
		whole := len(primes)
		for _, c := range split {
			for free := (writable.ones&^r | writable.zeros&r) &^ (c.ones | c.zeros); free != 0; free &= free - 1 {
				bit := free & -free
				smaller := cube{c.ones | bit&^r, c.zeros | bit&r}
				absorbed := slices.ContainsFunc(primes[:whole], func(other cube) bool { return other.includes(smaller) })
				if !absorbed && slices.ContainsFunc(table.on, smaller.covers) {
					primes = append(primes, smaller)
				}
			}
		}
		if len(primes) > maxPrimes {
			return nil
		}
	}
	return primes
}

// coverer chooses primes by branch and bound.
type coverer struct {
	primes   []cube
	best     []cube
	least    int
	branches int
}

func (c *coverer) cover(rows []row, chosen []cube, size int) {
	if len(rows) == 0 {
		c.best, c.least = slices.Clone(chosen), size
		return
	}
	type branch struct {
		prime cube
		left  []row
	}
	var branches []branch
	for _, prime := range c.primes {
		if prime.covers(rows[0]) && size+prime.nodes() < c.least {
			branches = append(branches, branch{prime, slices.DeleteFunc(slices.Clone(rows), prime.covers)})
		}
	}
	// Most rows for each node first.
	slices.SortStableFunc(branches, func(a, b branch) int {
		return cmp.Compare((len(rows)-len(b.left))*a.prime.nodes(), (len(rows)-len(a.left))*b.prime.nodes())
	})
	for _, b := range branches {
		if c.branches--; size+b.prime.nodes() < c.least && (c.branches > 0 || c.best == nil) {
			c.cover(b.left, append(chosen, b.prime), size+b.prime.nodes())
		}
	}
}
