package testdb

import (
	"testing"

	"qrhint/internal/query/dialect"
)

// Product is a kind of server, with the dialect that must agree with it.
type Product struct {
	Name      string
	Dialect   *dialect.Dialect
	Driver    string // for database/sql
	Start     func(testing.TB) *Server
	collation string // where the dialect would otherwise guess
}

// Collated is the dialect as a pack that names the server's collation gets it.
func (p Product) Collated() *dialect.Dialect {
	d, err := p.Dialect.Collated(p.collation)
	if err != nil {
		panic(err)
	}
	return d
}

// Products lists the servers for tests that ask each in turn. The last two skip a test where they are not installed.
var Products = []Product{
	{"postgres", dialect.Postgres, "pgx", Postgres, ""},
	{"mariadb", dialect.MariaDB, "mysql", MariaDB, ""},
	{"mysql", dialect.MySQL, "mysql", MySQL, ""},
	{"postgres18", dialect.Postgres, "pgx", CurrentPostgres, "en-US"},
}
