package engine

import (
	_ "embed"
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/testdb"
)

//go:embed testdata/queries.txt
var written string

//go:embed testdata/edges.txt
var edges string

var (
	seed    = flag.Uint64("engine.seed", 1, "the seed of the generated queries and databases")
	queries = flag.Int("engine.queries", 1200, "how many queries to generate for each server")
)

func TestAgreesWithARealServer(t *testing.T) {
	for _, product := range testdb.Products {
		t.Run(product.Name, func(t *testing.T) {
			t.Parallel()
			s := startServer(t, product)
			// The indexes give the server other plans to choose from.
			s.exec(sampleSchema(s.dialect) + "CREATE INDEX ti ON t (i); CREATE INDEX uj ON u (j);")
			compareWritten(t, s)
			compareEdges(t, s)
			compareGenerated(t, s)
		})
	}
}

// loadSample gives the engine and the server the same random rows, and returns them as SQL.
func loadSample(t *testing.T, e *Engine, s *server, random *rand.Rand) string {
	db := sampleDatabase(t, e.schema, random)
	inserts := ddl.Inserts(e.schema, db)
	for _, rows := range db {
		slices.Reverse(rows) // so that a result that hangs on the order of the rows cannot agree by luck
	}
	if err := e.Load(db); err != nil {
		t.Fatal(err)
	}
	s.exec("DELETE FROM t; DELETE FROM u; " + inserts)
	return inserts
}

// compareWritten runs the forms that the generator does not make.
func compareWritten(t *testing.T, s *server) {
	e := open(t, s.dialect, sampleSchema(s.dialect), "")
	plans, compared := map[string]*Plan{}, map[string]int{}
	for line := range strings.Lines(written) {
		if d, sql, _ := strings.Cut(strings.TrimSpace(line), " "); d == "both" || d == s.dialect.Family.String() || d == s.dialect.Name+":" {
			plans[sql] = prepare(t, e, sql)
		}
	}
	databases := *queries / 60
	random := rand.New(rand.NewPCG(*seed, 2))
	for range databases {
		inserts := loadSample(t, e, s, random)
		for sql, plan := range plans {
			switch verdict, detail := s.judge(sql, plan); verdict {
			case agreed, bothFailed:
				compared[sql]++
			case disagreed:
				t.Errorf("%s\n%s\n%s", sql, detail, inserts)
				delete(plans, sql)
			default:
			}
		}
	}
	for sql := range plans {
		if compared[sql] < databases/3 {
			t.Errorf("%s\nwas compared on only %d databases", sql, compared[sql])
		}
	}
}

// compareEdges runs queries that sit on an edge of rounding, scale or padding. None may be unstable.
func compareEdges(t *testing.T, s *server) {
	lines := strings.Split(edges, "\n")
	definitions, inserts := lines[1], lines[2]
	s.exec(definitions + inserts)
	e := open(t, s.dialect, definitions, inserts)
	for _, line := range lines[3:] {
		if d, sql, _ := strings.Cut(strings.TrimSpace(line), " "); d == "both" || d == s.dialect.Family.String() {
			if verdict, detail := s.judge(sql, prepare(t, e, sql)); verdict != agreed {
				t.Errorf("%s\n%s: %s", sql, verdict, detail)
			}
		}
	}
}

func compareGenerated(t *testing.T, s *server) {
	const queriesPerDatabase = 10
	g := newGenerator(s.dialect, *seed)
	e := open(t, s.dialect, sampleSchema(s.dialect), "")
	counts, inserts := map[outcome]int{}, ""
	for n := range *queries {
		if n%queriesPerDatabase == 0 {
			inserts = loadSample(t, e, s, g.Rand)
		}
		sql := g.statement()
		statement, err := query.Parse(e.schema, sql)
		if err != nil {
			counts["not bound"]++
			continue
		}
		plan, err := e.Prepare(statement.Root)
		if err != nil {
			t.Errorf("%s\n%v", sql, err)
			continue
		}
		verdict, detail := s.judge(sql, plan)
		plan.Close()
		if counts[verdict]++; verdict == disagreed {
			t.Errorf("%s\n%s\n%s", sql, detail, inserts)
		}
	}
	t.Log(counts)
	// An engine that calls every run unstable would never disagree.
	if counts[agreed] < *queries*7/10 {
		t.Errorf("too few queries were compared: %v", counts)
	}
}
