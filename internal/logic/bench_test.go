package logic

import (
	"testing"

	"qrhint/internal/query/dialect"
)

func BenchmarkCompare(b *testing.B) {
	const (
		join    = "SELECT i.name, s.name FROM item i JOIN shop s ON s.id = i.shop WHERE city = 'Oslo' AND price > 2.20"
		grouped = "SELECT shop, COUNT(*), AVG(units) FROM item JOIN sale ON item = id GROUP BY shop HAVING MAX(units) > 3"
		idle    = "SELECT id FROM item WHERE NOT EXISTS (SELECT * FROM sale WHERE item = id)"
	)
	c := newFixture(b, dialect.Postgres)
	for _, pair := range []struct{ name, target, learner string }{
		{"renamed", join, "SELECT item.name, shop.name FROM shop, item WHERE price >= 2.21 AND city = 'Oslo' AND shop = shop.id"},
		{"wrong join", join, "SELECT item.name, shop.name FROM shop, item WHERE price >= 2.20 AND city = 'Oslo' AND shop = shop.id"},
		{"anti-join", idle, "SELECT id FROM item LEFT JOIN sale ON item = id WHERE units IS NULL"},
		{"NOT IN", idle, "SELECT id FROM item WHERE id NOT IN (SELECT item FROM sale)"},
		{"needless join", grouped, "SELECT s.id, COUNT(*), AVG(units) FROM item i, sale, shop s WHERE item = i.id AND s.id = shop GROUP BY s.id HAVING MAX(units) >= 4"},
		{"wrong aggregate", grouped, "SELECT shop, COUNT(rebate), AVG(units) FROM item JOIN sale ON item = id GROUP BY shop HAVING MAX(units) > 3"},
	} {
		target, learner := c.parse(b, pair.target), c.parse(b, pair.learner)
		for effort, name := range []string{Quick: "quick", Thorough: "thorough"} {
			b.Run(pair.name+"/"+name, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					c.compare(b.Context(), target, learner, Effort(effort))
				}
			})
		}
	}
}

// BenchmarkWorldCheck measures one of the many checks that the repair of a condition makes.
func BenchmarkWorldCheck(b *testing.B) {
	c := newFixture(b, dialect.Postgres)
	block := c.parse(b, `SELECT 1 FROM item i, item k, shop s WHERE i.shop = s.id AND k.shop = s.id
		AND i.price > k.price AND city = 'Oslo' AND i.name LIKE 'A%' AND i.id IN (SELECT item FROM sale)`).Select
	w := NewWorld(c.z, c.schema)
	env, s := w.Enter(block, nil), c.z.NewSolver()
	s.Assert(env.Row(), env.True(block.Where))
	s.Assert(w.Facts()...)
	goal := c.z.Not(env.False(block.Where))
	for b.Loop() {
		s.Check(b.Context(), goal)
	}
}
