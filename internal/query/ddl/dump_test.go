package ddl_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/testdb"
)

// runClient runs a database's own command-line program.
func runClient(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	var complaint bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s\nfrom\n%s", program, err, &complaint, input)
	}
	return string(out)
}

func dumpSource(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "dump", name+".sql"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// sameScript checks that a dump holds the tables, constraints and rows of the script that it was made from.
func sameScript(t *testing.T, dump, source string, d *dialect.Dialect) {
	t.Helper()
	if got, want := describeScript(t, dump, d), describeScript(t, source, d); got != want {
		t.Errorf("the dump gives\n%s\nbut its source gives\n%s", got, want)
	}
}

func TestPgDump(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	t.Parallel()
	server, source := testdb.Postgres(t), dumpSource(t, "postgres")
	psql := func(script string) { runClient(t, script, "psql", "-X", "-v", "ON_ERROR_STOP=1", server.DSN) }
	psql(source)
	for _, option := range []string{"--no-comments", "--inserts", "--column-inserts", "--clean", "--create", "--quote-all-identifiers"} {
		t.Run(option, func(t *testing.T) {
			sameScript(t, runClient(t, "", "pg_dump", option, server.DSN), source, dialect.Postgres)
		})
	}

	// The rows refer to each other in cycles, and have identity and generated columns.
	schema, db := readScript(t, source, dialect.Postgres)
	psql(`TRUNCATE team, "Person", shop.sale;` + ddl.Inserts(schema, db))
	sameScript(t, runClient(t, "", "pg_dump", server.DSN), source, dialect.Postgres)

	psql(`CREATE TABLE log (id uuid, at date, note jsonb) PARTITION BY RANGE (at);
		CREATE TABLE old_log PARTITION OF log FOR VALUES FROM (MINVALUE) TO ('2000-01-01');`)
	schema, _ = readScript(t, runClient(t, "", "pg_dump", "-t", "*log", server.DSN), dialect.Postgres)
	psql(ddl.Inserts(schema, query.Database{{{query.TextValue("a"), query.WholeValue(query.Date, 0), query.TextValue("b")}}}))
	if _, db = readScript(t, runClient(t, "", "pg_dump", "-t", "*log", server.DSN), dialect.Postgres); len(db) != 1 || len(db[0]) != 1 {
		t.Errorf("a partition's row should go to its parent, got %v", db)
	}
}

func TestMysqldump(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	t.Parallel()
	server, source := testdb.MariaDB(t), dumpSource(t, "mysql")
	client := func(input, program string, options ...string) string {
		login := []string{"--no-defaults", "--default-character-set=utf8mb4", "-S", server.Socket, "-u", server.User}
		return runClient(t, input, program, append(append(login, options...), "course")...)
	}
	client(source, "mariadb")
	for _, option := range []string{"--routines", "--skip-extended-insert", "--complete-insert", "--compact", "--databases"} {
		t.Run(option, func(t *testing.T) { sameScript(t, client("", "mariadb-dump", option), source, dialect.MariaDB) })
	}

	source += "INSERT INTO team VALUES (0, 'Zero', NULL);"
	schema, db := readScript(t, source, dialect.MariaDB)
	client("SET foreign_key_checks = 0; TRUNCATE team; TRUNCATE person; SET foreign_key_checks = 1;"+ddl.Inserts(schema, db), "mariadb")
	sameScript(t, client("", "mariadb-dump"), source, dialect.MariaDB)

	client("CREATE TRIGGER audit BEFORE INSERT ON team FOR EACH ROW SET NEW.name = upper(NEW.name)", "mariadb")
	dump := client("", "mariadb-dump")
	if schema, _ = readScript(t, dump, dialect.MariaDB); len(schema.Warnings) != 1 || !strings.Contains(schema.Warnings[0], "trigger audit") {
		t.Errorf("want a warning of the trigger, got %q", schema.Warnings)
	}
	if _, err := ddl.ParseSchema(dump, dialect.Postgres); err == nil || !strings.Contains(err.Error(), "dialect mysql") {
		t.Errorf("in the wrong dialect: got %v", err)
	}
}

func TestSQLiteDump(t *testing.T) {
	t.Parallel()
	dump := runClient(t, dumpSource(t, "sqlite")+".dump\n", "sqlite3", "-bail", "-init", os.DevNull, ":memory:")
	want := `"album track" checks 2
"album track" column id bigint not null, artist bigint not null, title text, price float, sold boolean, made timestamp, twice float
"album track" key [0 1]
"album track" references [1] artist [0]
"album track" row 5000000000, 2, 'Untitled', 2.2, true, '2020-03-04 05:06:07', 4.4
artist column artistid bigint not null, name varchar(20) not null
artist key [0]
artist key [1]
artist row 1, 'O''Neil [live]'
artist row 2, 'a` + "\r\n" + `b\n'
view names [name]
warning the trigger keep is not applied`
	if got := describeScript(t, dump, dialect.Postgres); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestPgDumpOfTheCurrentVersion(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	t.Parallel()
	server, source := testdb.CurrentPostgres(t), dumpSource(t, "postgres")
	tools := os.Getenv("QRHINT_TEST_POSTGRES")
	runClient(t, source, filepath.Join(tools, "psql"), "-X", "-v", "ON_ERROR_STOP=1", server.DSN)
	for _, option := range []string{"--no-comments", "--clean", "--create", "--statistics"} {
		t.Run(option, func(t *testing.T) {
			sameScript(t, runClient(t, "", filepath.Join(tools, "pg_dump"), option, server.DSN), source, dialect.Postgres)
		})
	}
}
