package logic

import (
	"flag"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/witness"
)

var (
	guardPairs = flag.Uint64("pairs", 500, "pairs of random queries for each dialect")
	guardSeed  = flag.Uint64("seed", 0, "seed of the first pair")
)

// TestProvedQueriesAgreeOnTheEngine is the guard of the prover. After a change to it, run this with -pairs 5000.
func TestProvedQueriesAgreeOnTheEngine(t *testing.T) {
	if testing.Short() {
		*guardPairs = min(*guardPairs, 20)
	}
	for _, dialect := range dialects {
		t.Run(dialect.Name, func(t *testing.T) {
			c := newFixture(t, dialect)
			var valid, proved uint64
			for seed := *guardSeed; seed < *guardSeed+*guardPairs; seed++ {
				first, second := writePair(seed, dialect)
				target, err := query.Parse(c.schema, first)
				learner, otherErr := query.Parse(c.schema, second)
				if err != nil || otherErr != nil {
					continue
				}
				if valid++; !c.proves(t.Context(), target.Root, learner.Root) {
					continue
				}
				proved++
				if db, found := c.refutation(t, target.Root, learner.Root, witness.Quick); found {
					t.Errorf("seed %d: a wrong proof\n%s\n%s\n%s", seed, first, second, db)
				}
			}
			t.Logf("%d pairs, %d valid, %d proved", *guardPairs, valid, proved)
			if proved < *guardPairs/5 || valid-proved < *guardPairs/10 {
				t.Error("too few pairs were proved, or too few refused, for the test to mean much")
			}
		})
	}
}
