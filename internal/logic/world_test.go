package logic

import (
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/solver"
)

// certain reports whether a claim follows from the world's facts and the assumptions.
func (c fixture) certain(tb testing.TB, w *World, claim solver.Term, assumed ...solver.Term) bool {
	tb.Helper()
	s := c.z.NewSolver()
	s.Assert(w.Facts()...)
	result := s.Check(tb.Context(), append(assumed, c.z.Not(claim))...)
	if result == solver.Unknown {
		tb.Error("the solver gave up")
	}
	return result == solver.Unsat
}

// twins is a pair of expressions, and whether the world should see them as one.
type twins struct {
	x, y string
	same bool
}

// grafted parses two blocks with one FROM, and moves the second one's item onto the first one's sources, as the
// tutor does with a target's expressions. Its aggregates still name their own block.
func (c fixture) grafted(tb testing.TB, pair twins, rest string) (block *query.Select, x, y *query.Expr) {
	tb.Helper()
	block, other := c.parse(tb, "SELECT "+pair.x+" "+rest).Select, c.parse(tb, "SELECT "+pair.y+" "+rest).Select
	y = other.Items[0].Expr
	y.WalkDeep(func(e *query.Expr) {
		for i, source := range other.Sources() {
			if e.Source == source {
				e.Source = block.Sources()[i]
			}
		}
	})
	synthetic := *block
	return &synthetic, block.Items[0].Expr, y
}

func TestWorldEquatesConditions(t *testing.T) {
	c := newFixture(t, dialect.Postgres)
	for _, pair := range []twins{
		{"price > 2.2", "NOT price < 2.21", true},
		{"price > 2.2", "price >= 2.2", false},
		{"price > 0", "true", true},
		{"stock >= 0", "true", false},
		{"name LIKE 'A%' AND name LIKE 'Ab%'", "name LIKE 'Ab%'", true},
		{"shop IN (SELECT id FROM shop)", "true", true},
		{"kit IN (SELECT id FROM item)", "true", false},
		{"id IN (SELECT item FROM sale WHERE units > 8)", "EXISTS (SELECT 1 FROM sale WHERE 9 <= units AND item = i.id)", true},
		{"id IN (SELECT item FROM sale WHERE units > 8)", "id IN (SELECT item FROM sale WHERE units >= 8)", false},
		{"id NOT IN (SELECT item FROM sale)", "NOT EXISTS (SELECT 1 FROM sale WHERE item = i.id)", false},
		{"id NOT IN (SELECT item FROM sale)", "id <> ALL (SELECT DISTINCT item FROM sale WHERE units = units)", true},
		{"stock IN (SELECT units FROM sale WHERE item IS NOT NULL)", "stock IN (SELECT units FROM sale JOIN item k ON k.id = item)", true},
		{"price > (SELECT AVG(price) FROM item WHERE shop = i.shop)", "(SELECT AVG(k.price) FROM item k WHERE i.shop = k.shop AND k.price > 0) < price", true},
		{"price > (SELECT AVG(price) FROM item WHERE shop = i.shop)", "price > (SELECT AVG(price) FROM item)", false},
		{"price >= ALL (SELECT price FROM item)", "price = (SELECT MAX(price) FROM item)", true},
		{"shop IN (SELECT shop FROM item GROUP BY shop HAVING COUNT(*) > 2)", "shop IN (SELECT shop FROM item GROUP BY shop HAVING COUNT(DISTINCT id) >= 3)", true},
		{"shop IN (SELECT shop FROM item GROUP BY shop HAVING COUNT(*) > 2)", "shop IN (SELECT shop FROM item GROUP BY shop HAVING COUNT(kit) > 2)", false},
		{"EXISTS (SELECT 1 FROM sale a, sale b WHERE a.item = i.id AND a.units < b.rebate)", "EXISTS (SELECT 1 FROM sale a, sale b WHERE b.item = i.id AND a.rebate > b.units)", true},
	} {
		block, x, y := c.grafted(t, pair, "FROM item i")
		w := NewWorld(c.z, c.schema)
		env := w.Enter(block, nil)
		if got := c.certain(t, w, c.z.Eq(env.True(x), env.True(y)), env.Row()); got != pair.same {
			t.Errorf("%s, %s: equal is %v", pair.x, pair.y, got)
		}
		c.z.Release()
	}
}

func TestWorldTellsFalseFromUnknown(t *testing.T) {
	c := newFixture(t, dialect.Postgres)
	for column, decided := range map[string]bool{"i.price": true, "i.stock": false, "s.units": false} {
		block := c.parse(t, "SELECT 1 FROM item i LEFT JOIN sale s ON s.item = i.id WHERE "+column+" > 1").Select
		w := NewWorld(c.z, c.schema)
		env := w.Enter(block, nil)
		if got := c.certain(t, w, c.z.Or(env.True(block.Where), env.False(block.Where)), env.Row()); got != decided {
			t.Errorf("%s > 1: true or false is %v", column, got)
		}
	}
}

func TestWorldDeterminesGroups(t *testing.T) {
	c := newFixture(t, dialect.Postgres)
	for _, test := range []struct {
		key, other string
		determines bool
	}{
		{"s.name", "s.city", true},
		{"s.code", "s.city", false},
		{"i.id", "s.name", true},
		{"s.id", "i.name", false},
		{"i.stock + 1", "i.stock", true},
		{"i.stock / 2", "i.stock", false},
		{"i.name", "i.kit", true},
	} {
		block := c.parse(t, "SELECT "+test.key+", "+test.other+" FROM item i JOIN shop s ON s.id = i.shop WHERE i.kit = 7").Select
		key, other := block.Items[0].Expr, block.Items[1].Expr
		w := NewWorld(c.z, c.schema)
		a, b := w.Enter(block, nil), w.Enter(block, nil)
		got := c.certain(t, w, Same(a, other, b, other), a.Row(), a.True(block.Where), b.Row(), b.True(block.Where), Same(a, key, b, key))
		if got != test.determines {
			t.Errorf("%s determines %s: got %v", test.key, test.other, got)
		}
	}
}

func TestWorldEquatesAggregates(t *testing.T) {
	c := newFixture(t, dialect.Postgres)
	for _, pair := range []twins{
		{"2 * SUM(price) > 10", "SUM(price * 2) > 10", true},
		{"2 * SUM(price) > 10", "SUM(price) > 10", false},
		{"MAX(stock) >= 101", "true", true},
		{"MAX(stock) >= 102", "true", false},
		{"SUM(stock)", "SUM(units)", true},
		{"SUM(stock)", "SUM(DISTINCT units)", false},
		{"COUNT(*)", "COUNT(stock)", true},
		{"COUNT(*)", "COUNT(rebate)", false},
		{"COUNT(*) >= 1", "true", true},
		{"COUNT(DISTINCT rebate) <= COUNT(*)", "true", true},
		{"COUNT(DISTINCT name)", "COUNT(name)", false},
		{"MIN(price) <= AVG(price)", "true", true},
		{"MIN(price) < MAX(price)", "true", false},
		{"MIN(shop)", "shop", true},
		{"AVG(units)", "SUM(stock) * 1.0 / COUNT(*)", true},
	} {
		block, x, y := c.grafted(t, pair, "FROM item, sale WHERE stock = units AND stock > 100 GROUP BY shop")
		w := NewWorld(c.z, c.schema)
		env := w.Enter(block, nil)
		if got := c.certain(t, w, Identical(env, x, env, y), env.Row(), env.True(block.Where)); got != pair.same {
			t.Errorf("%s, %s: identical is %v", pair.x, pair.y, got)
		}
		c.z.Release()
	}
}

func TestWorldLetsTheOnlyGroupBeEmpty(t *testing.T) {
	c := newFixture(t, dialect.Postgres)
	block := c.parse(t, "SELECT 1 FROM sale WHERE units > 100 HAVING MAX(units) >= 101").Select
	w := NewWorld(c.z, c.schema)
	env := w.Enter(block, nil)
	yes, no := env.True(block.Having), env.False(block.Having)
	if c.certain(t, w, yes) || !c.certain(t, w, c.z.Not(no)) {
		t.Error("the condition must be true or unknown, and may be either")
	}
}

func TestWorldCorrelatesWithTheOuterRow(t *testing.T) {
	c := newFixture(t, dialect.Postgres)
	outer := c.parse(t, "SELECT 1 FROM item WHERE stock > 5 AND EXISTS (SELECT 1 FROM sale WHERE units > stock AND units > 6)").Select
	inner := outer.Where.Args[1].Query.Select
	w := NewWorld(c.z, c.schema)
	around := w.Enter(outer, nil)
	env := w.Enter(inner, around)
	claim, passes := c.z.Implies(env.True(inner.Where.Args[0]), env.True(inner.Where.Args[1])), around.True(outer.Where.Args[0])
	if c.certain(t, w, claim) || !c.certain(t, w, claim, passes) {
		t.Error("units > stock must imply units > 6 just when the outer row passes its condition")
	}
}

func TestWorldGroupsTextWithoutCaseInMySQL(t *testing.T) {
	c := newFixture(t, dialect.MariaDB)
	block := c.parse(t, "SELECT name, city FROM shop WHERE name = city").Select
	x, y := block.Items[0].Expr, block.Items[1].Expr
	w := NewWorld(c.z, c.schema)
	env := w.Enter(block, nil)
	same, identical, equal := Same(env, x, env, y), Identical(env, x, env, y), env.True(block.Where)
	if !c.certain(t, w, same, equal) || c.certain(t, w, identical, equal) {
		t.Error("equal texts must group together, but need not be spelled alike")
	}
}
