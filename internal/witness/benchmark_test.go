package witness

import (
	"testing"

	"qrhint/internal/query/dialect"
)

const benchmarkJoin = `SELECT s.name, sum(l.quantity) FROM store s JOIN clerk c ON c.store_id = s.id
	JOIN sale l ON l.clerk_id = c.id WHERE s.city = 'Lyon' AND c.salary `

func BenchmarkFindNothing(b *testing.B) {
	for name, effort := range map[string]Effort{"quick": Quick, "thorough": Thorough} {
		b.Run(name, func(b *testing.B) {
			s := openShop(b, dialect.Postgres)
			target, learner := s.parse(benchmarkJoin+"> 900 GROUP BY s.name"), s.parse(benchmarkJoin+">= 900.01 GROUP BY s.id")
			for b.Loop() {
				outcome, err := s.Find(b.Context(), target, learner, effort, Leads{})
				if err != nil || outcome.Found {
					b.Fatal(outcome, err)
				}
				b.ReportMetric(float64(outcome.Tried), "databases")
			}
		})
	}
}

func BenchmarkFindAndShrink(b *testing.B) {
	for name, tails := range map[string][2]string{
		"boundary":      {"> 900 GROUP BY s.name", ">= 900 GROUP BY s.name"},
		"group of 25":   {"> 900 GROUP BY s.name HAVING count(*) > 25", "> 900 GROUP BY s.name HAVING count(*) >= 25"},
		"group of 1000": {"> 900 GROUP BY s.name HAVING count(*) > 1000", "> 900 GROUP BY s.name HAVING count(*) >= 1000"},
	} {
		b.Run(name, func(b *testing.B) {
			s := openShop(b, dialect.Postgres)
			for b.Loop() {
				if s.example(s.parse(benchmarkJoin+tails[0]), s.parse(benchmarkJoin+tails[1])) == nil {
					b.Fatal("no counterexample")
				}
			}
		})
	}
}

// BenchmarkSeparates takes a new tree each time, as for a candidate fix.
func BenchmarkSeparates(b *testing.B) {
	s := openShop(b, dialect.Postgres)
	target, learner := s.parse(benchmarkJoin+"> 900 GROUP BY s.name"), s.parse(benchmarkJoin+">= 900 GROUP BY s.name")
	db := s.example(target, learner).Database
	for b.Loop() {
		if candidate := *learner; !s.separates(target, &candidate, db) {
			b.Fatal("no difference")
		}
	}
}
