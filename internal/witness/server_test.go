package witness

import (
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/testdb"
)

func TestCasesOnPostgres(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	replayCases(t, dialect.Postgres, "pgx", testdb.Postgres(t).DSN)
}

func TestCasesOnMariaDB(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	replayCases(t, dialect.MariaDB, "mysql", testdb.MariaDB(t).DSN)
}

// replayCases wants a small counterexample for each wrong query, which a real server loads and confirms.
func replayCases(t *testing.T, d *dialect.Dialect, driver, dsn string) {
	s := openShop(t, d)
	server, err := sql.Open(driver, dsn)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Close() })
	if _, err := server.Exec(s.definitions); err != nil {
		t.Fatal(err)
	}
	for _, p := range readPairs(t, d) {
		target, learner := s.parse(p.target), s.parse(p.learner)
		example := s.example(target, learner)
		if example == nil {
			if p.differs {
				t.Errorf("%s: no counterexample", p.place)
			}
			continue
		}
		inserts := ddl.Inserts(s.schema, example.Database)
		if rows := countRows(example.Database); !p.differs || rows > p.mostRows {
			t.Errorf("%s: a counterexample of %d rows:\n%.2000s", p.place, rows, inserts)
		}
		if err := replay(server, p, inserts, example); err != nil {
			t.Errorf("%s: %v, on\n%.2000s", p.place, err, inserts)
		}
		if t, row, found := spareRow(s, target, learner, example.Database); found {
			s.t.Errorf("%s: row %d of %s could go:\n%.2000s", p.place, row+1, t.Name, inserts)
		}
	}
}

// spareRow finds a row without which the difference is as plain.
func spareRow(s *shop, target, learner *query.Query, db query.Database) (*table, int, bool) {
	j, err := s.newJudge(s.t.Context(), target, learner)
	if err != nil {
		s.t.Fatal(err)
	}
	difference := j.try(db).difference
	for _, t := range s.layout.tables {
		rows := len(db[t.Index])
		for row := 0; row < rows; row += 1 + rows/40 {
			if j.try(s.layout.without(db, t.Index, func(i int) bool { return i == row })).difference >= difference {
				return t, row, true
			}
		}
	}
	return nil, 0, false
}

func replay(server *sql.DB, p pair, inserts string, example *Counterexample) error {
	tx, err := server.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if inserts != "" {
		if _, err := tx.Exec(inserts); err != nil {
			return err
		}
	}
	expected, err := fetch(tx, p.target)
	if err != nil {
		return fmt.Errorf("the target fails: %w", err)
	}
	actual, err := fetch(tx, p.learner)
	switch {
	case example.Failure != "" && err != nil:
		return nil
	case err != nil:
		return fmt.Errorf("the learner's query fails: %w", err)
	case example.Failure != "" || len(expected) != len(example.Expected) || len(actual) != len(example.Actual):
		return fmt.Errorf("the server gives %q and %q, against %v", expected, actual, example)
	case slices.Equal(expected, actual) && example.OrderOnly && fmt.Sprint(example.Expected) == fmt.Sprint(example.Actual):
		return fmt.Errorf("no wrong order is shown for %q", actual)
	case slices.Equal(slices.Sorted(slices.Values(expected)), slices.Sorted(slices.Values(actual))) != example.OrderOnly:
		return fmt.Errorf("the server gives %q and %q, and OrderOnly is %t", expected, actual, example.OrderOnly)
	}
	return nil
}

// fetch spells each row, with text quoted and numbers in one form.
func fetch(tx *sql.Tx, text string) ([]string, error) {
	rows, err := tx.Query(text)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	types, err := rows.ColumnTypes()
	if err != nil {
		return nil, err
	}
	cells, targets := make([]sql.NullString, len(types)), make([]any, len(types))
	for i := range cells {
		targets[i] = &cells[i]
	}
	var all []string
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		var line strings.Builder
		for i, cell := range cells {
			if number, err := strconv.ParseFloat(cell.String, 64); err == nil && types[i].DatabaseTypeName() != "TEXT" {
				fmt.Fprintf(&line, "%.9f ", number)
			} else {
				fmt.Fprintf(&line, "%t%q ", cell.Valid, cell.String)
			}
		}
		all = append(all, line.String())
	}
	return all, rows.Err()
}
