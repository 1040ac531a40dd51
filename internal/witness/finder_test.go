package witness

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

const (
	twoToys  = "INSERT INTO product VALUES (1, 'Kite', 'toy', 5, 0.5), (2, 'Top', 'toy', 5, 0.25);"
	oneClerk = "INSERT INTO store VALUES (1, 'Acme', NULL, NULL); INSERT INTO clerk VALUES (1, 'Ada', 1, NULL, 10, 0, '2020-01-01', NULL);"
)

func TestSeparates(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	for _, c := range []struct {
		name, data, target, learner string
		want                        bool
	}{
		{"other rows", twoToys, "SELECT id FROM product", "SELECT id + 1 FROM product", true},
		{"a bag, not a set", twoToys, "SELECT price FROM product", "SELECT DISTINCT price FROM product", true},
		{"width without rows", "", "SELECT id FROM product", "SELECT id, id FROM product", true},
		{"NULL and empty text", oneClerk, "SELECT city FROM store", "SELECT coalesce(city, '') FROM store", true},
		{"a number's form", twoToys, "SELECT id FROM product", "SELECT id * 1.00 FROM product", false},
		{"the tenth digit", twoToys, "SELECT 1 / 3.0 FROM product", "SELECT 0.3333333333 FROM product", false},
		{"the fourth digit", twoToys, "SELECT 1 / 3.0 FROM product", "SELECT 0.333 FROM product", true},
		{"true and 1", twoToys, "SELECT true FROM product", "SELECT 1 FROM product", false},
		{"trailing spaces", twoToys, "SELECT name FROM product", "SELECT name || ' ' FROM product", false},
		{"a date and its midnight", oneClerk, "SELECT hired FROM clerk", "SELECT hired + interval '0 days' FROM clerk", false},

		{"order not asked for", twoToys, "SELECT id FROM product", "SELECT id FROM product ORDER BY id DESC", false},
		{"wrong order", twoToys, "SELECT id FROM product ORDER BY id", "SELECT id FROM product ORDER BY id DESC", true},
		{"order left open", twoToys, "SELECT id FROM product ORDER BY id", "SELECT id FROM product ORDER BY price", true},
		{"open among equal rows", twoToys, "SELECT price FROM product ORDER BY id", "SELECT price FROM product", false},
		{"the target's own tie", twoToys, "SELECT id FROM product ORDER BY price", "SELECT id FROM product ORDER BY id DESC", false},

		{"tie at the target's cut", twoToys, "SELECT id FROM product ORDER BY price LIMIT 1", "SELECT max(id) FROM product", false},
		{"tie at the learner's cut", twoToys, "SELECT max(id) FROM product", "SELECT id FROM product ORDER BY price LIMIT 1", true},
		{"too few whatever the choice", twoToys, "SELECT id FROM product", "SELECT id FROM product ORDER BY price LIMIT 1", true},
		{"a count that hangs on a choice", twoToys, "SELECT id FROM product WHERE id = 2", "SELECT id FROM (SELECT id FROM product LIMIT 1) p WHERE id = 2", true},
		{"a filter beside ROW_NUMBER", twoToys, "SELECT id FROM product WHERE id = 2", "SELECT id FROM (SELECT id, row_number() OVER () n FROM product) p WHERE n = 1 AND id = 2", true},
		{"chance", twoToys, "SELECT id FROM product", "SELECT id FROM product WHERE random() < 0.001", false},

		{"the learner fails", oneClerk, "SELECT id FROM clerk", "SELECT id / bonus FROM clerk", true},
		{"the target fails", oneClerk, "SELECT id / bonus FROM clerk", "SELECT id FROM clerk", false},
		{"the target may divide early", oneClerk, "SELECT id FROM clerk WHERE id / bonus > 1 AND name LIKE 'B%'", "SELECT id FROM clerk", false},
		{"the target may run its subquery early", twoToys, "SELECT id FROM clerk WHERE id = (SELECT id FROM product)", "SELECT 1", false},
	} {
		if got := s.separates(s.parse(c.target), s.parse(c.learner), s.data(c.data)); got != c.want {
			t.Errorf("%s: they differ: %t", c.name, got)
		}
	}
}

func TestAnIllegalDatabaseSeparatesNothing(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	target, learner := s.parse("SELECT id FROM product"), s.parse("SELECT DISTINCT id FROM product")
	db, product := s.data(twoToys), s.schema.Table("product").Index
	db[product][1] = db[product][0]
	if s.separates(target, learner, db) {
		t.Error("two rows with one key were taken for a counterexample")
	}
	if _, err := s.Shrink(t.Context(), target, learner, db); !errors.Is(err, errNoDifference) {
		t.Errorf("Shrink = %v", err)
	}
}

func TestEveryDatabaseHonoursTheSchema(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	made, whole := 0, 0
	for _, p := range readPairs(t, dialect.Postgres) {
		target, learner := s.parse(p.target), s.parse(p.learner)
		j, err := s.newJudge(t.Context(), target, learner)
		if err != nil {
			t.Fatal(err)
		}
		search := newSearch(j, analyse(s.layout, target, learner), Thorough)
		for round := range 24 {
			search.compose(round, nil)
			db := search.withoutViolations(search.db)
			if err := s.engine.Violation(db); err != nil {
				t.Fatalf("%s, round %d: %v in\n%s", p.place, round, err, ddl.Inserts(s.schema, db))
			}
			search.seeds = append(search.seeds, db)
			if made++; countRows(db) == countRows(search.db) {
				whole++
			}
		}
	}
	if whole < made*8/10 {
		t.Errorf("only %d of %d databases kept all their rows", whole, made)
	}
}

func TestAnswersDoNotDependOnWhatWentBefore(t *testing.T) {
	pairs := slices.DeleteFunc(readPairs(t, dialect.Postgres), func(p pair) bool { return p.mostRows > 30 })
	used := openShop(t, dialect.Postgres)
	for i := len(pairs) - 1; i >= 0; i -= 2 {
		p := pairs[i]
		answer := func(s *shop) (Outcome, string) {
			target, learner := s.parse(p.target), s.parse(p.learner)
			outcome, err := s.Find(t.Context(), target, learner, Quick, Leads{})
			if err != nil || !outcome.Found {
				return outcome, ""
			}
			outcome.Database = nil
			return outcome, ddl.Inserts(s.schema, s.example(target, learner).Database)
		}
		first, firstRows := answer(openShop(t, dialect.Postgres))
		later, laterRows := answer(used)
		if !reflect.DeepEqual(first, later) || firstRows != laterRows || first.Tried == 0 {
			t.Errorf("%s: first %v\n%s\nlater %v\n%s", p.place, first, firstRows, later, laterRows)
		}
	}
}

func TestSketchesAreCompletedAndMultiplied(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	// Planting cannot solve this; the sketch lacks the store, and has one row where two are needed.
	const needle = "SELECT name FROM clerk WHERE (bonus::bigint * bonus * 7919 + bonus) % 1000003 = 806317"
	target, learner := s.parse(needle), s.parse(strings.Replace(needle, "name", "DISTINCT name", 1))
	if s.example(target, learner) != nil {
		t.Fatal("the case is too easy to show what a sketch does")
	}
	sketch := query.Sketch{{Table: s.schema.Table("clerk"), Cells: map[int]query.Value{5: intValue(123)}}}
	outcome, err := s.Find(t.Context(), target, learner, Thorough, Leads{Sketches: []query.Sketch{sketch}})
	if err != nil || !outcome.Found || s.engine.Violation(outcome.Database) != nil {
		t.Errorf("Find = %v, %v", outcome, err)
	}
}

func TestASketchThatBreaksTheSchemaIsMended(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	product := s.schema.Table("product")
	sketch := query.Sketch{
		{Table: product, Cells: map[int]query.Value{0: intValue(1), 1: {}, 2: query.TextValue("car")}},
		{Table: product, Cells: map[int]query.Value{0: intValue(1), 3: intValue(1e9), 4: query.TextValue("x!17")}},
	}
	b := newBuilder(analyse(s.layout, s.parse("SELECT * FROM product"), s.parse("SELECT 1")), 1, s.now)
	b.begin()
	b.addSketch(sketch)
	if err := s.engine.Violation(b.db); err != nil || len(b.db[product.Index]) != 1 {
		t.Errorf("%v in\n%s", err, ddl.Inserts(s.schema, b.db))
	}
}

func TestShrinkLeavesValuesThatReadLikeData(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	db := s.data(`INSERT INTO store VALUES (-7, 'x!17', '', 'zz'), (9000, 'x!18', 'x!19', NULL);
		INSERT INTO clerk VALUES (-40, 'q', -7, NULL, 0.01, 70, '1001-01-01', NULL), (88, 'r', 9000, -40, 2.2, -5, '9000-01-01', NULL);`)
	before := ddl.Inserts(s.schema, db)
	const join = "SELECT c.name, s.city, c.hired FROM clerk c JOIN store s ON s.id = c.store_id WHERE salary "
	example, err := s.Shrink(t.Context(), s.parse(join+"> 2.20"), s.parse(join+">= 2.20"), db)
	if err != nil {
		t.Fatal(err)
	}
	want := s.data(`INSERT INTO store VALUES (1, 'Acme', 'Austin', 'C1');
		INSERT INTO clerk VALUES (1, 'Alice', 1, NULL, 2.20, 100, '2024-03-04', '2024-04-18');`)
	if got := ddl.Inserts(s.schema, example.Database); got != ddl.Inserts(s.schema, want) {
		t.Errorf("shrunk to\n%s", got)
	}
	if len(example.Expected) != 0 || len(example.Actual) != 1 || ddl.Inserts(s.schema, db) != before {
		t.Errorf("expected %v, actual %v, from\n%s", example.Expected, example.Actual, ddl.Inserts(s.schema, db))
	}
}

func TestAwkwardSchemas(t *testing.T) {
	for name, definitions := range map[string]string{
		"narrow types":   "CREATE TABLE t (a numeric(2, 2) PRIMARY KEY, b char(1) NOT NULL, c boolean NOT NULL, UNIQUE (b, c, a))",
		"its own parent": "CREATE TABLE t (a int PRIMARY KEY, b int, up int NOT NULL REFERENCES t (a))",
		"a cycle": `CREATE TABLE u (id int PRIMARY KEY, head int); CREATE TABLE t (a int PRIMARY KEY, b int NOT NULL REFERENCES u (id));
			ALTER TABLE u ADD FOREIGN KEY (head) REFERENCES t (a)`,
		"a cycle without NULLs": `CREATE TABLE u (id int PRIMARY KEY, head int NOT NULL); CREATE TABLE t (a int PRIMARY KEY, b int NOT NULL REFERENCES u (id));
			ALTER TABLE u ADD FOREIGN KEY (head) REFERENCES t (a)`,
		"a generated column": "CREATE TABLE t (a int PRIMARY KEY, c int NOT NULL CHECK (c > 9), b int GENERATED ALWAYS AS (c * c + 1) STORED)",
		"a strict parent": `CREATE TABLE u (id text PRIMARY KEY CHECK (id ~ '^[A-Z]{2}[0-9]{3}$'), n int NOT NULL CHECK (n % 7 = 3 AND n > 900));
			CREATE TABLE t (a int PRIMARY KEY, b text NOT NULL REFERENCES u (id))`,
		"related columns": "CREATE TABLE t (a time PRIMARY KEY, b timestamp NOT NULL, c timestamp NOT NULL CHECK (c > b + interval '3 days'), d text NOT NULL CHECK (length(d) = 16))",
	} {
		s := open(t, definitions, dialect.Postgres)
		example := s.example(s.parse("SELECT b FROM t"), s.parse("SELECT DISTINCT b FROM t"))
		if example == nil || len(example.Expected) != 2 || s.engine.Violation(example.Database) != nil {
			t.Errorf("%s: %v", name, example)
		}
	}
}

func TestErrors(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	target := s.parse("SELECT id FROM product")
	var unsupported *engine.UnsupportedError
	beyond := s.parse("SELECT lag(id, id) OVER () FROM product")
	if _, err := s.Find(t.Context(), target, beyond, Quick, Leads{}); !errors.As(err, &unsupported) {
		t.Errorf("Find on a query that cannot be run = %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Find(ctx, target, target, Thorough, Leads{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Find after a cancel = %v", err)
	}
	endless := s.parse("WITH RECURSIVE r AS (SELECT 1 n UNION ALL SELECT n + 1 FROM r) SELECT max(n) FROM r")
	if outcome, err := s.Find(t.Context(), target, endless, Thorough, Leads{}); err != nil || !outcome.Found {
		t.Errorf("Find on a query that never ends = %v, %v", outcome, err)
	}
}

func TestAnAnswerInDoubtDoesNotAgree(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	db := s.data("INSERT INTO visit VALUES (1, 'Ann', 5), (1, 'Bo', 5)")
	target := s.parse("SELECT min(guest) FROM visit")
	for learner, want := range map[string]bool{
		"SELECT guest FROM visit ORDER BY guest LIMIT 1":   true,
		"SELECT guest FROM visit ORDER BY minutes LIMIT 1": false,
		"SELECT max(guest) FROM visit":                     false,
	} {
		if got, err := s.Compare(t.Context(), target, s.parse(learner), db); (got == Agree) != want || err != nil {
			t.Errorf("%s: %d, %v", learner, got, err)
		}
	}
}

func TestShrinkKeepsValuesNearTheirConstants(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	db := s.data(`INSERT INTO store VALUES (1, 'Acme', NULL, NULL);
		INSERT INTO clerk VALUES (1, 'Ex!17', 1, NULL, 29000.01, -70, '1001-01-01', NULL);`)
	const from = " FROM clerk WHERE salary > 29000 AND name LIKE 'E%' AND hired < '2007-01-01' AND bonus < 50"
	example, err := s.Shrink(t.Context(), s.parse("SELECT id"+from), s.parse("SELECT name"+from), db)
	if err != nil {
		t.Fatal(err)
	}
	const want = "'Elena', 1, NULL, 29250.00, 49, '2006-12-31'"
	if got := ddl.Inserts(s.schema, example.Database); !strings.Contains(got, want) {
		t.Errorf("%s is not in\n%s", want, got)
	}
}

func TestShrinkPrefersANullToNoRows(t *testing.T) {
	s := openShop(t, dialect.Postgres)
	for value, want := range map[string]string{"AVG(price)": "'toy', NULL", "AVG(price + weight)": "NULL"} {
		const from = " FROM product WHERE kind = 'toy'"
		example, err := s.Shrink(t.Context(), s.parse("SELECT COALESCE("+value+", 0)"+from), s.parse("SELECT "+value+from), s.data(""))
		if err != nil {
			t.Fatal(err)
		}
		if got := ddl.Inserts(s.schema, example.Database); countRows(example.Database) > 1 || !strings.Contains(got, want) {
			t.Errorf("%s is shown by\n%s", value, got)
		}
	}
}
