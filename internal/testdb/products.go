package testdb

import (
	"testing"

	"qrhint/internal/query/dialect"
)

// Product is a kind of server, with the dialect that must agree with it.
type Product struct {
	Name    string
	Dialect *dialect.Dialect
	Driver  string // for database/sql
	Start   func(testing.TB) *Server
}

// Products lists the servers for tests that ask each in turn. The last two skip a test where they are not installed.
var Products = []Product{
	{"postgres", dialect.Postgres, "pgx", Postgres},
	{"mariadb", dialect.MariaDB, "mysql", MariaDB},
	{"mysql", dialect.MySQL, "mysql", MySQL},
	{"postgres18", dialect.Postgres, "pgx", CurrentPostgres},
}
