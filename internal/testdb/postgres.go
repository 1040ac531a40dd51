package testdb

import (
	"path/filepath"
	"syscall"
	"testing"
)

// Postgres starts an empty PostgreSQL that orders text by bytes. Its database is named postgres.
func Postgres(t testing.TB) *Server {
	t.Helper()
	initdb := locate(t, "PostgreSQL", "initdb", "/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin",
		"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin")
	return startPostgres(t, filepath.Dir(initdb))
}

// CurrentPostgres is Postgres for the version in $QRHINT_TEST_POSTGRES, which orders text as American English does.
// Without that variable the test is skipped.
func CurrentPostgres(t testing.TB) *Server {
	t.Helper()
	return startPostgres(t, optional(t, "PostgreSQL 18", "QRHINT_TEST_POSTGRES"), "--locale-provider=icu", "--icu-locale=en-US")
}

func startPostgres(t testing.TB, tools string, locale ...string) *Server {
	t.Helper()
	s := newServer(t, "postgres")
	data := filepath.Join(s.folder, "data")
	s.User, s.Socket = "qrhint", filepath.Join(s.folder, ".s.PGSQL.5432")
	s.DSN = "postgres:///postgres?user=qrhint&port=5432&sslmode=disable&host=" + s.folder
	s.serve = []string{filepath.Join(tools, "postgres"), "-D", data, "-k", s.folder, "--port=5432",
		"--listen_addresses=", "--fsync=off", "--jit=off", "--timezone=UTC", "--shared_buffers=16MB"}
	s.answers = s.succeeds(filepath.Join(tools, "pg_isready"), "-d", s.DSN)
	s.crash = syscall.SIGQUIT
	s.mustRun(append([]string{filepath.Join(tools, "initdb"), "-N", "-A", "trust", "-U", s.User, "--locale=C", "-E", "UTF8", "-D", data}, locale...)...)
	s.Start()
	return s
}
