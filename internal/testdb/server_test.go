package testdb

import (
	"database/sql"
	"testing"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"
)

func TestCommittedRowsOutliveACrash(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	for _, product := range Products {
		t.Run(product.Name, func(t *testing.T) {
			t.Parallel()
			server := product.Start(t)
			db, err := sql.Open(product.Driver, server.DSN)
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = db.Close() }()
			db.SetMaxIdleConns(0)
			if _, err := db.Exec("CREATE TABLE kept AS SELECT 7 AS n"); err != nil {
				t.Fatal(err)
			}
			server.Kill()
			if db.Ping() == nil {
				t.Fatal("a killed server still answers")
			}
			server.Start()
			var n int
			if err := db.QueryRow("SELECT n FROM kept").Scan(&n); err != nil || n != 7 {
				t.Fatalf("after the restart: %d, %v", n, err)
			}
		})
	}
}
