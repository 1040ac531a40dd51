package change_test

import (
	"database/sql"
	"errors"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite"

	"qrhint/internal/engine"
	"qrhint/internal/fault"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/testdb"
	"qrhint/internal/verdict"
	"qrhint/tutor"
)

func TestMain(m *testing.M) {
	fault.SetHandler(func(f fault.Fault) { panic(f.Cause + "\n" + f.Stack) })
	m.Run()
}

func TestOnSQLite(t *testing.T) {
	newLibrary(t, dialect.SQLite, "sqlite", ":memory:?_pragma=foreign_keys(1)").checkPairs()
}

func TestOnServers(t *testing.T) {
	if testing.Short() {
		t.Skip("starts database servers")
	}
	for _, p := range testdb.Products {
		t.Run(p.Name, func(t *testing.T) { newLibrary(t, p.Dialect, p.Driver, p.Start(t).DSN).checkPairs() })
	}
}

// library is the tables of testdata, here and on a real server.
type library struct {
	*testing.T
	*verdict.Schema
	server  *sql.DB
	checker *tutor.Checker
	problem tutor.Problem
}

func read(t *testing.T, name string) string {
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func newLibrary(t *testing.T, d *dialect.Dialect, driver, dsn string) *library {
	numbered := map[string]string{"pgx": "serial PRIMARY KEY", "mysql": "int AUTO_INCREMENT PRIMARY KEY", "sqlite": "INTEGER PRIMARY KEY"}[driver]
	l := &library{T: t, checker: tutor.NewChecker()}
	l.problem = tutor.Problem{Dialect: d.Name, Schema: strings.Replace(read(t, "library.sql"), "NUMBERED", numbered, 1), Data: read(t, "rows.sql")}
	t.Cleanup(l.checker.Close)
	var err error
	if l.Schema, err = verdict.OpenSchema(d, l.problem.Schema, l.problem.Data, nil); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(l.Close)
	if l.server, err = sql.Open(driver, dsn); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.server.Close() })
	l.server.SetMaxOpenConns(1)
	if _, err := l.server.Exec(l.problem.Schema); err != nil {
		t.Fatal(err)
	}
	return l
}

// checkPairs goes through the lines of pairs.txt that are for the dialect.
func (l *library) checkPairs() {
	letter := map[string]string{"postgres": "p", "mysql": "y", "mariadb": "m", "sqlite": "s"}[l.Dialect.Name]
	for line := range strings.Lines(read(l.T, "pairs.txt")) {
		head, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		if head == "" || head[0] == '#' || len(head) > 1 && !strings.Contains(head, letter) {
			continue
		}
		if head[0] == '=' {
			l.problem.Solutions = []string{text}
		}
		want := map[byte][]tutor.Verdict{
			'=': {tutor.Correct}, '+': {tutor.Correct}, '~': {tutor.Correct, tutor.LikelyCorrect}, '-': {tutor.Incorrect}, '!': {tutor.Invalid}, '?': {tutor.Unsupported},
		}[head[0]]
		report := l.checker.Check(l.Context(), l.problem, text)
		switch {
		case !slices.Contains(want, report.Verdict):
			l.Errorf("%s: %s: %s", text, report.Verdict, report.Message)
		case report.Verdict == tutor.Invalid:
			if _, err := l.after(l.problem.Data, text); err == nil {
				l.Errorf("%s: the server takes it: %s", text, report.Message)
			}
		case report.Verdict == tutor.Incorrect:
			l.follow(text, report)
		case report.Verdict.Accepted():
			l.agrees(l.problem.Data, text, 0)
		}
	}
}

// follow takes each fix in turn. The server must bear out each example, and no hint may return to a cleared stage.
func (l *library) follow(text string, report tutor.Report) {
	reached := map[string]int{}
	for step := 0; report.Verdict == tutor.Incorrect && step < 10; step++ {
		stage := slices.Index(tutor.ChangeStages(), report.Stage)
		if stage < reached[report.Block] {
			l.Errorf("%s: back to %s", text, report.Stage)
		}
		reached[report.Block] = stage
		l.agrees(l.problem.Data, text, 0)
		l.agrees(report.Example.SQL, text, 1)
		want, err := l.after(report.Example.SQL, l.problem.Solutions[0])
		got, failure := l.after(report.Example.SQL, text)
		if err != nil || failure == nil && slices.Equal(want, got) || (failure != nil) != (report.Example.Failure != "") {
			l.Errorf("%s: the solution leaves %q (%v), and this %q (%v), on\n%s", text, want, err, got, failure, report.Example.SQL)
		}
		text = report.Fixed
		report = l.checker.Check(l.Context(), l.problem, text)
	}
	if !report.Verdict.Accepted() {
		l.Errorf("the fixes end in %s: %s: %s", text, report.Verdict, report.Message)
	}
}

// agrees sees that the server does with a statement what we say that it does, or one of the things that we say it may.
func (l *library) agrees(inserts, text string, ahead int64) {
	db, err := ddl.ParseData(l.Schema.Schema, inserts)
	if err != nil {
		l.Fatal(err)
	}
	statement, err := query.Parse(l.Schema.Schema, text)
	if err != nil {
		l.Fatal(err)
	}
	outcome, err := l.Apply(l.Context(), db, statement.Root, ahead)
	got, failure := l.after(inserts, text)
	switch refusal, refused := errors.AsType[*engine.RuntimeError](err); {
	case refused && (failure != nil || refusal.Avoidable):
	case err != nil || failure != nil:
		l.Errorf("%s: we say %v, and the server %v, on\n%s", text, err, failure, inserts)
	case outcome.Unstable || outcome.Tied || outcome.OpenNumbers:
	default:
		var ways [][]string
		for _, way := range outcome.Ways {
			ways = append(ways, l.spell(way.After))
		}
		if !slices.ContainsFunc(ways, func(way []string) bool { return slices.Equal(way, got) }) {
			l.Errorf("%s: we say %q, and the server %q", text, ways, got)
		}
	}
}

func (l *library) spell(db query.Database) (rows []string) {
	for _, t := range l.Tables {
		for _, row := range db[t.Index] {
			cells := []string{t.Name}
			for _, v := range row {
				cells = append(cells, plain(v.String(), v.IsNull()))
			}
			rows = append(rows, strings.Join(cells, "|"))
		}
	}
	slices.Sort(rows)
	return rows
}

// plain spells a value alike for all drivers.
func plain(text string, null bool) string {
	if null {
		return "NULL"
	}
	if n, ok := new(big.Rat).SetString(text); ok {
		return n.FloatString(6)
	}
	if day, err := time.Parse(time.RFC3339, text); err == nil {
		return day.Format(time.DateOnly)
	}
	return text
}

// after loads rows into the server, and gives all that its tables hold after a statement. It then undoes both.
func (l *library) after(inserts, text string) (rows []string, err error) {
	if l.Dialect.AutoIncrement && strings.Contains(text, "INSERT INTO ticket") {
		if _, err := l.server.Exec("ALTER TABLE ticket AUTO_INCREMENT = 1"); err != nil {
			l.Fatal(err)
		}
	}
	if l.Dialect.HitsOnce && !strings.Contains(inserts, "setval") {
		inserts += "SELECT setval('ticket_id_seq', MAX(id)) FROM ticket"
	}
	tx, err := l.server.Begin()
	if err != nil {
		l.Fatal(err)
	}
	defer func() { _ = tx.Rollback() }()
	if _, err := tx.Exec(inserts); err != nil && inserts != "" {
		l.Fatalf("%v, in\n%s", err, inserts)
	}
	if _, err := tx.Exec(text); err != nil {
		return nil, err
	}
	for _, t := range l.Tables {
		rows = append(rows, l.rowsOf(tx, t)...)
	}
	slices.Sort(rows)
	return rows, nil
}

func (l *library) rowsOf(tx *sql.Tx, t *query.Table) (rows []string) {
	result, err := tx.Query("SELECT * FROM " + t.Name)
	if err != nil {
		l.Fatal(err)
	}
	defer func() { _ = result.Close() }()
	values := make([]sql.NullString, len(t.Columns))
	places := make([]any, len(values))
	for i := range values {
		places[i] = &values[i]
	}
	for result.Next() {
		if err := result.Scan(places...); err != nil {
			l.Fatal(err)
		}
		row := t.Name
		for _, v := range values {
			row = fmt.Sprint(row, "|", plain(v.String, !v.Valid))
		}
		rows = append(rows, row)
	}
	if err := result.Err(); err != nil {
		l.Fatal(err)
	}
	return rows
}
