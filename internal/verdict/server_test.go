package verdict

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/testdb"
	"qrhint/internal/witness"
)

// server is a real PostgreSQL.
type server struct {
	t    testing.TB
	conn *pgx.Conn
}

func startServer(t testing.TB) server {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	s := server{t, must(pgx.Connect(t.Context(), testdb.Postgres(t).DSN))(t)}
	t.Cleanup(func() { _ = s.conn.Close(context.Background()) })
	s.exec("SET statement_timeout = 1000; SET jit = off")
	return s
}

func (s server) exec(sql string) {
	s.t.Helper()
	if _, err := s.conn.Exec(s.t.Context(), sql); err != nil {
		s.t.Fatalf("%v in\n%.2000s", err, sql)
	}
}

func (s server) use(definitions string) {
	s.exec("DROP SCHEMA public CASCADE; CREATE SCHEMA public; " + definitions)
}

// holding makes the tables hold some rows until the returned function is called.
func (s server) holding(inserts string) (undo func()) {
	s.exec("BEGIN; " + inserts)
	return func() { s.exec("ROLLBACK") }
}

// rows spells a query's rows with numbers to nine places, or after a change those of every table. It is false if the
// statement fails.
func (s server) rows(sql string) ([]string, bool) {
	s.exec("SAVEPOINT run")
	defer s.exec("ROLLBACK TO run")
	results, err := s.conn.PgConn().Exec(s.t.Context(), sql).ReadAll()
	if err != nil {
		return nil, false
	}
	if tag := results[0].CommandTag; tag.Insert() || tag.Update() || tag.Delete() {
		var all string
		const everyRow = `SELECT string_agg(format('SELECT %L, t::text FROM %1$I t', tablename), ' UNION ALL ') FROM pg_tables WHERE schemaname = 'public'`
		if err := s.conn.QueryRow(s.t.Context(), everyRow).Scan(&all); err != nil {
			s.t.Fatal(err)
		}
		results = must(s.conn.PgConn().Exec(s.t.Context(), all).ReadAll())(s.t)
	}
	rows := []string{}
	for _, cells := range results[0].Rows {
		var row strings.Builder
		for _, cell := range cells {
			if n, err := strconv.ParseFloat(string(cell), 64); err == nil {
				cell = fmt.Appendf(nil, "%.9f", n)
			}
			fmt.Fprintf(&row, "%t%q", cell == nil, strings.TrimSuffix(strings.TrimRight(string(cell), " "), " 00:00:00"))
		}
		rows = append(rows, row.String())
	}
	return rows, true
}

// differ reports whether the target gives rows and the other query fails or gives others.
func (s server) differ(target, other string, ordered bool) bool {
	want, ok := s.rows(target)
	got, ran := s.rows(other)
	if !ordered {
		slices.Sort(want)
		slices.Sort(got)
	}
	return ok && (!ran || !slices.Equal(want, got))
}

var cut = regexp.MustCompile(`(?is)\s(limit|offset|fetch)\b[^()]*$|;?\s*$`)

// confirms replays an example: as loaded, with its rows reversed, and with the outermost tie broken each way.
func (s server) confirms(schema *query.Schema, target, learner string, example *witness.Counterexample) bool {
	statement := must(query.Parse(schema, learner))(s.t)
	ways := []string{learner}
	if example.OrderOnly || example.Tie != nil && example.Tie.Outermost {
		for _, direction := range []string{" ASC", " DESC"} {
			keys, at := " ORDER BY ", cut.FindStringIndex(learner)[0]
			if len(statement.Root.OrderBy) > 0 {
				keys = ", "
			}
			for i := range statement.Root.Columns {
				keys += strconv.Itoa(i+1) + direction + ", "
			}
			ways = append(ways, learner[:at]+strings.TrimSuffix(keys, ", ")+learner[at:])
		}
	}
	defer s.holding(ddl.Inserts(schema, example.Database))()
	if len(statement.Root.Columns) != len(must(query.Parse(schema, target))(s.t).Root.Columns) {
		return true
	}
	differs := func(way string) bool { return s.differ(target, way, example.OrderOnly) }
	if slices.ContainsFunc(ways, differs) || example.Tie == nil {
		return slices.ContainsFunc(ways, differs)
	}
	s.exec("SET LOCAL session_replication_role = replica")
	for _, t := range schema.Tables {
		s.exec(fmt.Sprintf("WITH gone AS (DELETE FROM %s AS old RETURNING old, ctid AS place) INSERT INTO %[1]s SELECT (old).* FROM gone ORDER BY place DESC", t.SQLName))
	}
	return differs(learner)
}
