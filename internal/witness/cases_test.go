package witness

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

// shop is a Finder on the schema of testdata/shop.sql.
type shop struct {
	*Finder
	t           testing.TB
	definitions string
	schema      *query.Schema
}

func read(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// tickets is a further table of the shop, in each dialect's own types.
var tickets = map[*dialect.Dialect]string{
	dialect.Postgres: `CREATE TYPE urgency AS ENUM ('low', 'mid', 'high');
		CREATE TABLE ticket (id int PRIMARY KEY, level urgency, fee money NOT NULL, origin inet NOT NULL, tags int[] NOT NULL);`,
	dialect.MariaDB: "CREATE TABLE ticket (id int PRIMARY KEY, level enum('low', 'mid', 'high'));",
}

func openShop(t testing.TB, d *dialect.Dialect) *shop {
	t.Helper()
	return open(t, read(t, "shop.sql")+tickets[d], d)
}

func open(t testing.TB, definitions string, d *dialect.Dialect) *shop {
	t.Helper()
	schema, err := ddl.ParseSchema(definitions, d)
	if err != nil {
		t.Fatal(err)
	}
	finder, err := NewFinder(schema)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(finder.Close)
	return &shop{finder, t, definitions, schema}
}

func (s *shop) parse(text string) *query.Query {
	s.t.Helper()
	statement, err := query.Parse(s.schema, text)
	if err != nil {
		s.t.Fatalf("%s: %v", text, err)
	}
	return statement.Root
}

func (s *shop) data(inserts string) query.Database {
	s.t.Helper()
	db, err := ddl.ParseData(s.schema, inserts)
	if err != nil {
		s.t.Fatal(err)
	}
	return db
}

// example searches as the tutor does, and returns nil if it finds nothing.
func (s *shop) example(target, learner *query.Query) *Counterexample {
	s.t.Helper()
	for _, effort := range []Effort{Quick, Thorough} {
		outcome, err := s.Find(s.t.Context(), target, learner, effort, Leads{})
		if err != nil {
			s.t.Fatal(err)
		}
		if outcome.Found {
			example, err := s.Shrink(s.t.Context(), target, learner, outcome.Database)
			if err != nil {
				s.t.Fatal(err)
			}
			return example
		}
	}
	return nil
}

func (s *shop) separates(target, learner *query.Query, db query.Database) bool {
	s.t.Helper()
	comparison, err := s.Compare(s.t.Context(), target, learner, db)
	if err != nil {
		s.t.Fatal(err)
	}
	return comparison == Differ
}

// pair is one learner's line of a file of cases.
type pair struct {
	place, target, learner string
	differs                bool
	mostRows               int
}

func readPairs(t testing.TB, d *dialect.Dialect) []pair {
	t.Helper()
	var pairs []pair
	name, target := d.Family.String()+".txt", ""
	for n, line := range strings.Split(read(t, name), "\n") {
		switch {
		case line == "" || line[0] == '#':
			target = ""
		case target == "":
			target = line
		default:
			want, learner, _ := strings.Cut(line, " ")
			rows, err := strconv.Atoi(want)
			if err != nil && want != "none" {
				t.Fatalf("%s:%d: %v", name, n+1, err)
			}
			pairs = append(pairs, pair{fmt.Sprintf("%s:%d", name, n+1), target, strings.TrimSpace(learner), err == nil, rows})
		}
	}
	return pairs
}
