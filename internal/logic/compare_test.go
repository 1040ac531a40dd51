package logic

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/witness"
	"qrhint/solver"
)

// fixture decides pairs of queries over testdata/schema.sql, by proof and by running them.
type fixture struct {
	z      *solver.Context
	schema *query.Schema
	finder *witness.Finder
}

func newFixture(tb testing.TB, d *dialect.Dialect) fixture {
	tb.Helper()
	definitions, err := os.ReadFile("testdata/schema.sql")
	if err != nil {
		tb.Fatal(err)
	}
	schema, err := ddl.ParseSchema(string(definitions), d)
	if err != nil {
		tb.Fatal(err)
	}
	finder, err := witness.NewFinder(schema)
	if err != nil {
		tb.Fatal(err)
	}
	c := fixture{solver.New(), schema, finder}
	tb.Cleanup(c.z.Close)
	tb.Cleanup(finder.Close)
	return c
}

func (c fixture) parse(tb testing.TB, text string) *query.Query {
	tb.Helper()
	statement, err := query.Parse(c.schema, text)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	return statement.Root
}

func (c fixture) compare(ctx context.Context, target, learner *query.Query, effort Effort) Outcome {
	defer c.z.Release()
	return Compare(ctx, c.z, c.schema, target, learner, effort)
}

func (c fixture) proves(ctx context.Context, target, learner *query.Query) bool {
	defer c.z.Release()
	return Proves(ctx, c.z, c.schema, target, learner, Quick) || Proves(ctx, c.z, c.schema, target, learner, Thorough)
}

// refutation gives the INSERTs of a database on which the engine finds the queries to differ.
func (c fixture) refutation(tb testing.TB, target, learner *query.Query, efforts ...witness.Effort) (string, bool) {
	tb.Helper()
	for _, effort := range efforts {
		outcome, err := c.finder.Find(tb.Context(), target, learner, effort, witness.Leads{})
		if err != nil {
			tb.Fatal(err)
		}
		if outcome.Found {
			return ddl.Inserts(c.schema, outcome.Database), true
		}
	}
	return "", false
}

// claim is a line of a file in testdata. After a "target", a query is "proved", or "wrong" as the engine shows,
// or "open": not always right on a real server, though the engine cannot show it.
type claim struct {
	place, kind     string
	target, learner string
}

func readClaims(tb testing.TB, d *dialect.Dialect) []claim {
	tb.Helper()
	files, _ := filepath.Glob(filepath.Join("testdata", d.Family.String(), "*.txt"))
	var claims []claim
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			tb.Fatal(err)
		}
		target := ""
		for i, line := range strings.Split(string(text), "\n") {
			kind, sql, _ := strings.Cut(line, " ")
			switch sql = strings.TrimSpace(sql); kind {
			case "", "#":
			case "target":
				target = sql
			case "proved", "wrong", "open":
				claims = append(claims, claim{fmt.Sprint(filepath.Base(file), ":", i+1), kind, target, sql})
			default:
				tb.Fatalf("%s:%d: unknown kind %q", file, i+1, kind)
			}
		}
	}
	if len(claims) == 0 {
		tb.Fatalf("no claims in %s", d)
	}
	return claims
}

var dialects = []*dialect.Dialect{dialect.Postgres, dialect.MariaDB}

func TestProofsAndNearMisses(t *testing.T) {
	for _, d := range dialects {
		c := newFixture(t, d)
		for _, claim := range readClaims(t, d) {
			t.Run(claim.place, func(t *testing.T) {
				target, learner := c.parse(t, claim.target), c.parse(t, claim.learner)
				if got := c.proves(t.Context(), target, learner); got != (claim.kind == "proved") {
					t.Errorf("proved is %v\n%s\n%s", got, claim.target, claim.learner)
				}
				if claim.kind != "wrong" {
					if db, found := c.refutation(t, target, learner, witness.Quick); found && claim.kind == "proved" {
						t.Errorf("the queries differ on\n%s", db)
					}
				} else if _, found := c.refutation(t, target, learner, witness.Quick, witness.Thorough); !found {
					t.Errorf("the near miss is not shown to be wrong\n%s\n%s", claim.target, claim.learner)
				}
			})
		}
	}
}

// turnAround reverses everything in a query whose order has no meaning. That of sources has, if one is lateral.
func turnAround(q *query.Query) *query.Query {
	q.Walk(func(q *query.Query) {
		if q.Set != nil && q.Set.Kind == query.Intersect && !q.Set.All {
			q.Set.Left, q.Set.Right = q.Set.Right, q.Set.Left
		}
		lateral := func(source *query.Source) bool { return source.Query != nil && source.Query.Correlated() }
		if s := q.Select; s != nil && !slices.ContainsFunc(s.Sources(), lateral) {
			slices.Reverse(s.From)
			slices.Reverse(s.GroupBy)
			for _, join := range s.Joins() {
				join.Left, join.Right = join.Right, join.Left
				join.Kind = [...]query.JoinKind{query.InnerJoin, query.RightJoin, query.LeftJoin, query.FullJoin}[join.Kind]
			}
		}
	})
	q.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpAnd || e.Op == query.OpOr || e.Op.IsComparison() {
			e.Op = e.Op.Mirror()
			slices.Reverse(e.Args)
		}
	})
	return q
}

func TestEveryQueryIsItself(t *testing.T) {
	for _, d := range dialects {
		c := newFixture(t, d)
		for _, claim := range readClaims(t, d) {
			for _, text := range []string{claim.target, claim.learner} {
				if !c.compare(t.Context(), c.parse(t, text), c.parse(t, text), Quick).Proved {
					t.Errorf("%s: not proved equal to itself: %s", claim.place, text)
				}
			}
			if !c.proves(t.Context(), c.parse(t, claim.target), turnAround(c.parse(t, claim.target))) {
				t.Errorf("%s: not proved equal to itself in another order: %s", claim.place, claim.target)
			}
		}
	}
}

func TestCancelledComparisonProvesNothing(t *testing.T) {
	c := newFixture(t, dialect.Postgres)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if q := c.parse(t, "SELECT id FROM item"); c.proves(ctx, q, q) {
		t.Error("proved")
	}
}
