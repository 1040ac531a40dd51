package verdict

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/testdb"
	"qrhint/solver"
)

// TestVerdictsHoldOnEachServer has each kind of server check the verdicts on testdata/dialects.txt, and on mutants of
// its queries. An accepted query must agree with its target on random databases, and an example must replay.
func TestVerdictsHoldOnEachServer(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	kinds := map[string][]Kind{"proved": {Proved}, "likely": {Likely}, "right": {Proved, Likely}, "wrong": {Refuted}, "open": {Likely, Undecided}}
	for _, product := range testdb.Products {
		t.Run(product.Name, func(t *testing.T) {
			t.Parallel()
			r := replay{differential: differential{Rand: rand.New(rand.NewPCG(*seed, 5))}, db: must(sql.Open(product.Driver, product.Start(t).DSN))(t)}
			defer func() { _ = r.db.Close() }()
			var definitions, opened, target string
			applies := false
			for line := range strings.Lines(string(must(os.ReadFile("testdata/dialects.txt"))(t))) {
				switch word, rest, _ := strings.Cut(strings.TrimSpace(line), " "); {
				case word == "schema":
					definitions = rest
				case word == "on":
					applies = slices.Contains(strings.Fields(rest), product.Name)
				case word == "target":
					target = rest
				case applies && kinds[word] != nil:
					if opened != definitions {
						opened = definitions
						r.open(t, product, definitions)
					}
					if got := r.check(target, rest); !slices.Contains(kinds[word], got) {
						t.Errorf("%s\n%s\nis not %s, but of the kind %d", target, rest, word, got)
					}
					for range *pairs / 30 {
						r.check(target, r.mutated(rest, 1))
					}
				}
			}
		})
	}
}

// replay judges queries on a schema of one table, which a real server has too.
type replay struct {
	differential
	db *sql.DB
}

func (r *replay) open(t *testing.T, product testdb.Product, definitions string) {
	f := fixture{must(OpenSchema(product.Collated(), definitions, "", nil))(t), t, solver.New()}
	t.Cleanup(func() {
		f.Close()
		f.z.Close()
	})
	r.fixture = f
	r.exec(definitions)
}

func (r *replay) exec(statements string) {
	if _, err := r.db.ExecContext(r.t.Context(), statements); err != nil {
		r.t.Fatalf("%v in\n%s", err, statements)
	}
}

func (r *replay) check(target, learner string) Kind {
	t, j := r.t, r.judge(target)
	defer r.z.Release()
	decision, err := j.Decide(t.Context(), r.parse(learner))
	switch {
	case err != nil && !strings.Contains(err.Error(), "not supported"):
		t.Errorf("%s\n%s\n%v", target, learner, err)
	case decision.Kind == Refuted:
		example := must(j.Shrink(t.Context(), r.parse(learner), decision.Database))(t)
		if inserts := ddl.Inserts(r.Schema.Schema, example.Database); !r.differ(target, learner, inserts) && example.Tie == nil && !example.OrderOnly {
			t.Errorf("the server shows no difference between\n%s\n%s\non\n%s", target, learner, inserts)
		}
	case decision.Kind.Accepted():
		for range 6 {
			if db := r.randomDatabase(); r.settles(target, db) && r.settles(learner, db) && r.differ(target, learner, ddl.Inserts(r.Schema.Schema, db)) {
				t.Errorf("accepted, but the server tells apart\n%s\n%s\non\n%s", target, learner, ddl.Inserts(r.Schema.Schema, db))
			}
		}
	}
	return decision.Kind
}

// settles is false where the engine does not vouch for the rows, as when the server may pick among spellings.
func (r *replay) settles(text string, db query.Database) bool {
	result, err := r.Run(r.t.Context(), db, r.parse(text).Root, engine.Limits{})
	return err == nil && !result.Unstable
}

var awkwardTexts = []string{"", " ", "a", "A", "a ", "á", "ä", "Ab", "aB", "Ann", "b", "B", "c", "e", "É", "k", "Z", "ß", "ss", "_", "0", "1"}

func (r *replay) randomDatabase() query.Database {
	var rows []query.Row
	for id := range 3 + r.IntN(12) {
		row := query.Row{query.WholeValue(query.Int, int64(id))}
		for _, c := range r.Tables[0].Columns[1:] {
			switch text := awkwardTexts[r.IntN(len(awkwardTexts))]; {
			case c.Type.Kind == query.Text:
				row = append(row, must(query.ParseValue(text, c.Type, r.Dialect))(r.t))
			case c.Type.IsYear():
				row = append(row, query.WholeValue(query.Int, int64(1998+r.IntN(3))))
			default:
				row = append(row, query.WholeValue(query.Int, int64(1+r.IntN(7))))
			}
		}
		rows = append(rows, row)
	}
	return query.Database{rows}
}

// differ reports whether the server gives other bags of rows for the two queries, or fails on the second.
func (r *replay) differ(target, learner, inserts string) bool {
	r.exec("DELETE FROM " + r.Tables[0].SQLName + "; " + inserts)
	want, err := r.rows(target)
	if err != nil {
		r.t.Fatalf("%s: %v", target, err)
	}
	got, err := r.rows(learner)
	return err != nil || !slices.Equal(want, got)
}

func (r *replay) rows(text string) (all []string, err error) {
	rows, err := r.db.QueryContext(r.t.Context(), text)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	columns := must(rows.Columns())(r.t)
	all = []string{fmt.Sprint(len(columns), " columns")}
	for rows.Next() {
		cells, places := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range cells {
			places[i] = &cells[i]
		}
		if err := rows.Scan(places...); err != nil {
			return nil, err
		}
		for i, cell := range cells {
			if n, err := strconv.ParseFloat(cell.String, 64); err == nil {
				cells[i].String = fmt.Sprintf("%.9f", n)
			}
		}
		all = append(all, fmt.Sprint(cells))
	}
	slices.Sort(all)
	return all, rows.Err()
}
