package query_test

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/testdb"
)

// TestRealServersAgreeWithTheExamples asks which examples are valid, and then runs their trees: a dialect's
// meaning shows nowhere else.
func TestRealServersAgreeWithTheExamples(t *testing.T) {
	for _, product := range testdb.Products {
		t.Run(product.Name, func(t *testing.T) {
			t.Parallel()
			db, d := shopServer(t, product), product.Dialect
			schema, examples := shop(t, d), examplesOf(t, d)
			for i := range examples {
				x := &examples[i]
				if statement, err := query.Parse(schema, x.text); err == nil && statement.Newer != nil {
					x.disputed = isOlder(t, db)
				}
				if _, err := serverRows(t, db, x.text); (err == nil) != x.accepted() {
					t.Errorf("%s: %s\nthe server says: %v", x.place, x.text, err)
				}
			}
			if compared := compareMeanings(t, db, product.Collated(), examples); compared < 40 {
				t.Errorf("only %d examples were compared", compared)
			}
		})
	}
}

// isOlder reports whether a PostgreSQL is too old for the constructs that a statement lists as newer.
func isOlder(t *testing.T, db *sql.DB) (older bool) {
	t.Helper()
	if err := db.QueryRowContext(t.Context(), "SELECT current_setting('server_version_num')::int < 160000").Scan(&older); err != nil {
		t.Fatal(err)
	}
	return older
}

func shopServer(t *testing.T, product testdb.Product) *sql.DB {
	t.Helper()
	if testing.Short() {
		t.Skip("starts a database server")
	}
	dsn := product.Start(t).DSN
	if product.Driver == "pgx" {
		dsn += "&default_query_exec_mode=simple_protocol&statement_timeout=20s"
	}
	db, err := sql.Open(product.Driver, dsn)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	if _, err := db.ExecContext(t.Context(), readFixture(t, "shop.sql")); err != nil {
		t.Fatal(err)
	}
	return db
}

// compareMeanings fills the tables, and counts the examples that have one answer there.
func compareMeanings(t *testing.T, db *sql.DB, d *dialect.Dialect, examples []example) (compared int) {
	t.Helper()
	inserts := readFixture(t, "shop_rows.sql")
	schema, err := ddl.ParseSchema(readFixture(t, "shop.sql"), d)
	if err != nil {
		t.Fatal(err)
	}
	ours, err := engine.New(schema)
	if err != nil {
		t.Fatal(err)
	}
	defer ours.Close()
	data, dataErr := ddl.ParseData(schema, inserts)
	_, serverErr := db.ExecContext(t.Context(), inserts)
	if err := errors.Join(dataErr, serverErr, ours.Load(data)); err != nil {
		t.Fatal(err)
	}
	for _, x := range examples {
		statement, err := query.Parse(schema, x.text)
		if err != nil || !x.accepted() {
			continue
		}
		got, stable, err := treeRows(t, ours, statement)
		want, serverErr := serverRows(t, db, x.text)
		switch {
		case (err == nil) != (serverErr == nil):
			t.Errorf("%s: %s\nwe say %v, and the server %v", x.place, x.text, err, serverErr)
		case stable && !slices.Equal(got, want):
			t.Errorf("%s: %s\ngot  %q\nwant %q", x.place, x.text, got, want)
		case stable:
			compared++
		}
	}
	return compared
}

func treeRows(t *testing.T, e *engine.Engine, statement *query.Statement) (rows []string, stable bool, err error) {
	plan, err := e.Prepare(statement.Root)
	if err != nil {
		return nil, false, err
	}
	defer plan.Close()
	result, err := plan.Run(t.Context(), engine.Limits{})
	for _, row := range result.Rows {
		line := ""
		for _, v := range row {
			line += plainCell(v.String())
		}
		rows = append(rows, line)
	}
	slices.Sort(rows)
	return rows, err == nil && !result.Unstable && !result.ReadsClock, err
}

// serverRows runs a text, and fails unless it yields columns.
func serverRows(t *testing.T, db *sql.DB, text string) ([]string, error) {
	result, err := db.QueryContext(t.Context(), text)
	if err != nil {
		return nil, err
	}
	defer func() { _ = result.Close() }()
	columns, err := result.Columns()
	var rows []string
	for err == nil && result.Next() {
		cells, places := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range cells {
			places[i] = &cells[i]
		}
		err = result.Scan(places...)
		line := ""
		for _, cell := range cells {
			if !cell.Valid {
				cell.String = "NULL"
			}
			line += plainCell(cell.String)
		}
		rows = append(rows, line)
	}
	if err = errors.Join(err, result.Err()); err == nil && len(columns) == 0 {
		return nil, errors.New("no columns")
	}
	slices.Sort(rows)
	return rows, err
}

// plainCell drops the differences of spelling between the drivers and us.
func plainCell(text string) string {
	if moment, ok := strings.CutSuffix(text, "Z"); ok {
		text = strings.Replace(moment, "T", " ", 1)
	}
	text = strings.NewReplacer("true", "1", "false", "0", " 00:00:00", "").Replace(strings.TrimRight(text, " "))
	if n, err := strconv.ParseFloat(text, 64); err == nil {
		text = strings.Replace(fmt.Sprintf("%.6f", n), "-0.000000", "0.000000", 1)
	}
	return text + "|"
}
