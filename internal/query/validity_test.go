package query

import (
	"database/sql"
	"errors"
	"testing"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"

	"qrhint/internal/testdb"
)

func TestRealServersAgreeOnWhatIsValid(t *testing.T) {
	for d, connect := range map[Dialect]func(*testing.T) (*sql.DB, error){
		Postgres: func(t *testing.T) (*sql.DB, error) {
			return sql.Open("pgx", testdb.Postgres(t).DSN+"&default_query_exec_mode=simple_protocol")
		},
		MySQL: func(t *testing.T) (*sql.DB, error) { return sql.Open("mysql", testdb.MariaDB(t).DSN) },
	} {
		t.Run(string(d), func(t *testing.T) {
			t.Parallel()
			db, err := connect(t)
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = db.Close() }()
			if _, err := db.ExecContext(t.Context(), readFixture(t, "shop.sql")); err != nil {
				t.Fatal(err)
			}
			for _, x := range examplesOf(t, d) {
				valid := x.code == "" || x.code == CodeUnsupported
				if err := askServer(t, db, x.text); (err == nil) != (valid != x.disputed) {
					t.Errorf("%s: %s\nthe server says: %v", x.place, x.text, err)
				}
			}
		})
	}
}

// askServer runs a text, and fails unless it yields columns.
func askServer(t *testing.T, db *sql.DB, text string) error {
	rows, err := db.QueryContext(t.Context(), text)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	rows.Next()
	if err = errors.Join(err, rows.Err()); err == nil && len(columns) == 0 {
		return errors.New("no columns")
	}
	return err
}
