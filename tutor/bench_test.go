package tutor

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"testing"
)

// The paper's running example.
const (
	rankTarget = `SELECT L.beer, S1.bar, COUNT(*) FROM Likes L, Frequents F, Serves S1, Serves S2
		WHERE L.drinker = F.drinker AND F.bar = S1.bar AND L.beer = S1.beer AND S1.beer = S2.beer AND S1.price <= S2.price
		GROUP BY F.drinker, L.beer, S1.bar HAVING F.drinker = 'Amy'`
	rankAttempt = `SELECT s2.beer, s2.bar, COUNT(*) FROM Likes, Serves s1, Serves s2
		WHERE drinker = 'Amy' AND Likes.beer = s1.beer AND Likes.beer = s2.beer AND s1.price > s2.price GROUP BY s2.beer, s2.bar`
)

// BenchmarkCheck times the whole path, from parsing to the shrunk counterexample.
func BenchmarkCheck(b *testing.B) {
	run := func(name string, problem Problem, text string, want Verdict) {
		b.Run(name, func(b *testing.B) {
			c := newChecker(b)
			for b.Loop() {
				if r := c.Check(b.Context(), problem, text); r.Verdict != want {
					b.Fatalf("got %+v", r)
				}
			}
			b.ReportMetric(float64(c.z.Checks())/float64(b.N), "solver-calls/op")
		})
	}
	rank := builtin(b, "beers", rankTarget)
	run("invalid", rank, "SELECT beer FORM likes", Invalid)
	run("right", rank, rankTarget, Correct)
	run("wrong", rank, rankAttempt, Incorrect)
	for _, size := range [][2]int{{6, 1}, {13, 1}, {13, 4}, {20, 3}, {40, 3}, {40, 4}} {
		right, wrong := dice{rand.New(rand.NewPCG(1, 1))}.injected(size[0], size[1])
		run(fmt.Sprintf("atoms=%d/mistakes=%d", size[0], size[1]), wide(right), unmark.Replace(wrong), Incorrect)
	}
}

// BenchmarkMemory reports the resident size of one checker's process as it works through ever new problems.
func BenchmarkMemory(b *testing.B) {
	c, r, problem := newChecker(b), dice{rand.New(rand.NewPCG(1, 2))}, builtin(b, "company")
	for b.Loop() {
		for checks := 1; checks <= 10_000; checks++ {
			right, wrong := r.broken()
			problem.Solutions = []string{right.String()}
			c.Check(b.Context(), problem, wrong.String())
			if checks == 2500 || checks == 5500 || checks == 9500 {
				b.ReportMetric(residentMB(b), fmt.Sprintf("MB-at-%d", checks))
			}
		}
	}
}

func residentMB(b *testing.B) float64 {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		b.Skip("the resident size is read from /proc, which this system lacks")
	}
	kilobytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmRSS:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	if err != nil {
		b.Fatal(err)
	}
	return kilobytes / 1000
}
