package logic

import (
	"flag"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/witness"
)

var (
	guardPairs = flag.Uint64("pairs", 250, "pairs of random queries for each dialect")
	guardSeed  = flag.Uint64("seed", 0, "seed of the first pair")
)

// TestProvedQueriesAgreeOnTheEngine is the guard of the prover. After a change to it, run this with -pairs 5000.
func TestProvedQueriesAgreeOnTheEngine(t *testing.T) {
	guard(t, 1, 5, func(seed uint64, d *dialect.Dialect) []string {
		target, learner := writePair(seed, d)
		return []string{target, learner}
	})
}

// TestProvedIdiomsAgreeOnTheEngine guards the rules for shapes that random queries hardly ever have.
func TestProvedIdiomsAgreeOnTheEngine(t *testing.T) {
	guard(t, 5, 10, writeIdiom)
}

// guard compares the first query that each seed writes with the others, and runs the pairs that are proved. At least
// one in so many must be.
func guard(t *testing.T, pairsOfASeed uint64, oneIn int, write func(uint64, *dialect.Dialect) []string) {
	seeds := *guardPairs / pairsOfASeed
	if testing.Short() {
		seeds = min(seeds, 20)
	}
	for _, d := range dialects {
		t.Run(d.Name, func(t *testing.T) {
			c := newFixture(t, d)
			var pairs, valid, proved int
			for seed := *guardSeed; seed < *guardSeed+seeds; seed++ {
				texts := write(seed, d)
				target, err := query.Parse(c.schema, texts[0])
				for _, text := range texts[1:] {
					learner, otherErr := query.Parse(c.schema, text)
					if pairs++; err != nil || otherErr != nil {
						continue
					}
					if valid++; !c.proves(t.Context(), target.Root, learner.Root) {
						continue
					}
					proved++
					if db, found := c.refutation(t, target.Root, learner.Root, witness.Quick); found {
						t.Errorf("seed %d: a wrong proof\n%s\n%s\n%s", seed, texts[0], text, db)
					}
				}
			}
			t.Logf("%d pairs, %d valid, %d proved", pairs, valid, proved)
			if proved < pairs/oneIn || valid-proved < pairs/10 {
				t.Error("too few pairs were proved, or too few refused, for the test to mean much")
			}
		})
	}
}
