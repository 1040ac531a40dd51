package verdict

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"qrhint/internal/engine"
	"qrhint/internal/mutate"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textedit"
)

var (
	seed  = flag.Uint64("verdict.seed", 1, "the seed of the mutations and the random databases")
	pairs = flag.Int("verdict.pairs", 60, "how many pairs of mutated queries to judge on each schema")
)

// family is a set of queries that are meant to be near each other.
type family []string

// TestVerdictsHoldOnPostgreSQL mutates queries and has a real server check each verdict. An accepted query must
// agree with its target on random databases, which share no code with the search. An example must replay.
func TestVerdictsHoldOnPostgreSQL(t *testing.T) {
	own := map[string]family{}
	for _, p := range readPairs(t) {
		own[p.target] = append(own[p.target], p.target, p.learner)
	}
	schemas := map[string][]family{"testdata": nil}
	for _, target := range slices.Sorted(maps.Keys(own)) {
		schemas["testdata"] = append(schemas["testdata"], own[target])
	}
	for _, file := range must(filepath.Glob("../../problems/builtin/*/problems/*.toml"))(t) {
		var content struct {
			Problem []struct{ Solutions []string }
		}
		if err := toml.Unmarshal(must(os.ReadFile(file))(t), &content); err != nil {
			t.Fatal(err)
		}
		for _, p := range content.Problem {
			dir := filepath.Dir(filepath.Dir(file))
			schemas[dir] = append(schemas[dir], p.Solutions)
		}
	}
	for dir, families := range schemas {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			t.Parallel()
			definitions := string(must(os.ReadFile(filepath.Join(dir, "schema.sql")))(t))
			d := differential{fixture: open(t, definitions, ""), server: startServer(t), Rand: rand.New(rand.NewPCG(*seed, uint64(len(dir))))}
			d.server.use(definitions + insertIfLegal)
			counts := map[Kind]int{}
			for range *pairs {
				counts[d.try(families[d.IntN(len(families))])]++
			}
			t.Logf("proved %d, likely %d, refuted %d, undecided %d", counts[Proved], counts[Likely], counts[Refuted], counts[Undecided])
			if counts[Proved]+counts[Likely] < *pairs/10 || counts[Refuted] < *pairs/10 {
				t.Error("too few verdicts of one kind were checked")
			}
		})
	}
}

type differential struct {
	fixture
	server server
	*rand.Rand
}

func (d differential) mutated(text string, times int) string {
	for tries := 0; times > 0 && tries < 20; tries++ {
		doc := textedit.NewDocument(d.parse(text))
		all := mutate.Mutants(doc)
		changed := mutate.Apply(doc, all[d.IntN(len(all))])
		if _, err := query.Parse(d.Schema.Schema, changed); err == nil {
			text, times = changed, times-1
		}
	}
	return text
}

func (d differential) try(f family) Kind {
	t := d.t
	target := f[d.IntN(len(f))]
	learner := f[d.IntN(len(f))]
	if d.IntN(3) == 0 {
		target = d.mutated(target, 1)
		learner = target
	}
	j := d.judge(target)
	// Most mutants are plainly wrong. Those that are accepted are the ones to doubt, so a few are drawn.
	var decision Decision
	text := learner
	for range 3 {
		defer d.z.Release()
		text = d.mutated(learner, 1+d.IntN(5)/4)
		var err error
		if decision, err = j.Decide(t.Context(), d.parse(text)); err != nil {
			if !strings.Contains(err.Error(), "not supported") {
				t.Errorf("%s\n%s\n%v", target, text, err)
			}
			return Undecided
		}
		if decision.Kind != Refuted {
			break
		}
		example := must(j.Shrink(t.Context(), d.parse(text), decision.Database))(t)
		if !d.server.confirms(d.Schema.Schema, target, text, example) {
			t.Errorf("PostgreSQL shows no difference between\n%s\n%s\non\n%s", target, text, ddl.Inserts(d.Schema.Schema, example.Database))
		}
	}
	if decision.Kind.Accepted() {
		d.attack(target, text)
	}
	return decision.Kind
}

// attack looks for a random database on which the server tells two queries apart.
func (d differential) attack(target, learner string) {
	const databases = 12
	var constants []query.Value
	for _, text := range []string{target, learner} {
		d.parse(text).Root.WalkExprs(func(e *query.Expr) {
			if e.Op == query.OpConst {
				constants = append(constants, e.Value)
			}
		})
	}
	for range databases {
		undo := d.server.holding(d.randomRows(constants))
		if d.server.differ(target, learner, false) {
			if inserts := d.heldRows(); d.isSettled(target, inserts) {
				d.t.Errorf("accepted, but PostgreSQL tells apart\n%s\n%s\non\n%s", target, learner, inserts)
			}
		}
		undo()
	}
}

// insertIfLegal lets the server keep the rows that honour the constraints.
const insertIfLegal = `;CREATE FUNCTION attempt(statement text) RETURNS void LANGUAGE plpgsql AS
	$$BEGIN EXECUTE statement; EXCEPTION WHEN integrity_constraint_violation OR data_exception THEN NULL; END$$`

func (d differential) randomRows(constants []query.Value) string {
	var sql strings.Builder
	width := 2 + d.IntN(3)
	for _, table := range d.Tables {
		for range d.IntN(12) {
			var cells []string
			for _, c := range table.Columns {
				cells = append(cells, d.randomCell(c, constants, width))
			}
			fmt.Fprintf(&sql, "SELECT attempt($$INSERT INTO %s VALUES (%s)$$);", table.SQLName, strings.Join(cells, ", "))
		}
	}
	return sql.String()
}

func (d differential) randomCell(c query.Column, constants []query.Value, width int) string {
	kind, n := c.Type.Kind, d.IntN(width)+1
	related := slices.DeleteFunc(slices.Clone(constants), func(v query.Value) bool {
		return !v.Kind.SameFamily(kind) && (!v.Kind.IsMoment() || !kind.IsMoment())
	})
	switch {
	case !c.NotNull && d.IntN(6) == 0:
		return "NULL"
	case len(related) > 0 && d.IntN(5) < 2:
		literal := related[d.IntN(len(related))].Literal(query.Type{}, dialect.Postgres)
		switch step := d.IntN(3) - 1; {
		case kind.IsNumber():
			return fmt.Sprintf("%s + %d", literal, step)
		case kind.IsMoment():
			return fmt.Sprintf("timestamp %s + interval '%d days'", literal, step)
		}
		return strings.ReplaceAll(literal, "%", []string{"", "a"}[n%2])
	case kind == query.Text:
		return []string{"'a'", "'Ann'", "'ann '", "''", "'É b'"}[n]
	case kind.IsMoment():
		return fmt.Sprintf("%s - interval '%d hours'", []string{"now()", "timestamp '2024-03-01'"}[d.IntN(2)], n*[]int{24, 24, 500, 9000}[d.IntN(4)])
	case kind == query.Bool:
		return fmt.Sprint(n%2 == 0)
	case kind != query.Int && d.IntN(2) == 0:
		return fmt.Sprintf("%d.%02d", n, d.IntN(100))
	}
	return fmt.Sprint(n * []int{1, 1, 1, 1, 1, 20, 0}[d.IntN(7)])
}

// heldRows spells what the server's tables hold.
func (d differential) heldRows() string {
	var sql strings.Builder
	for _, table := range d.Tables {
		var cells []string
		for _, c := range table.Columns {
			cells = append(cells, "quote_nullable("+c.SQLName+")")
		}
		var inserts string
		text := fmt.Sprintf(`SELECT coalesce(string_agg('INSERT INTO %s VALUES (' || concat_ws(', ', %s) || E');\n', ''), '') FROM %[1]s`, table.SQLName, strings.Join(cells, ", "))
		if err := d.server.conn.QueryRow(d.t.Context(), text).Scan(&inserts); err != nil {
			d.t.Fatal(err)
		}
		sql.WriteString(inserts)
	}
	return sql.String()
}

// isSettled is false where the target leaves its own rows to the server, so that a right answer may give others.
func (d differential) isSettled(target, inserts string) bool {
	t := d.t
	result, err := d.Run(t.Context(), must(ddl.ParseData(d.Schema.Schema, inserts))(t), d.parse(target).Root, engine.Limits{})
	return err != nil || !result.ByChoice && !strings.Contains(target, "RANDOM")
}
