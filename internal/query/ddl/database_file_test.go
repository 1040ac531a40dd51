package ddl_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

func makeDatabase(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a b?#%.db")
	runClient(t, script, "sqlite3", "-bail", "-init", os.DevNull, path)
	return path
}

func TestLargeDatabaseIsSampledWithItsParents(t *testing.T) {
	t.Parallel()
	export, err := ddl.ReadDatabaseFile(makeDatabase(t, `CREATE TABLE person (id INTEGER PRIMARY KEY);
		CREATE TABLE star (person INT REFERENCES person);
		INSERT INTO person SELECT value FROM generate_series(1, 120000);
		INSERT INTO star VALUES (119999), (7);`))
	if err != nil {
		t.Fatal(err)
	}
	if len(export.Warnings) != 1 || !strings.Contains(export.Warnings[0], "only the first 50000 rows") {
		t.Errorf("got the warnings %q", export.Warnings)
	}
	if !strings.Contains(export.Inserts, "(119999);") || strings.Contains(export.Inserts, "(119998)") {
		t.Error("want the star's person, and no other beyond the first rows")
	}
}

func TestDamagedDatabaseIsRefused(t *testing.T) {
	t.Parallel()
	path := makeDatabase(t, "CREATE TABLE t (a); INSERT INTO t SELECT value FROM generate_series(1, 5000);")
	if err := os.Truncate(path, 9000); err != nil {
		t.Fatal(err)
	}
	if _, err := ddl.ReadDatabaseFile(path); err == nil || !strings.Contains(err.Error(), "malformed") {
		t.Errorf("got %v", err)
	}
}

func TestSQLiteColumnsTakeTheirKindFromTheSample(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		column, values string
		want           query.Kind
	}{
		{"a FLOATING POINT", "('x')", query.Int},
		{"a DATE", "(NULL)", query.Date},
		{"a DATE", "('2020-01-02 03:04:05')", query.Timestamp},
		{"a DATE", "('2 May')", query.Text},
		{"a TEXT", "('2020-01-02'), ('')", query.Date},
		{"a TEXT", "(1)", query.Text},
		{"a NUMERIC", "(1)", query.Numeric},
		{"due_date NUMERIC", "(NULL)", query.Date},
		{"a", "(1), (2)", query.Int},
		{"a", "(1), (2.5)", query.Numeric},
	} {
		schema, err := ddl.ParseSchemaFor("CREATE TABLE t ("+c.column+")", "INSERT INTO t VALUES "+c.values, dialect.SQLite)
		if err != nil {
			t.Fatal(err)
		}
		if got := schema.Tables[0].Columns[0].Type.Kind; got != c.want {
			t.Errorf("%s with %s: got %v, want %v", c.column, c.values, got, c.want)
		}
	}
}
