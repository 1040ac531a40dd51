package testdb

import (
	"path/filepath"
	"slices"
	"syscall"
	"testing"
)

// MariaDB starts a MariaDB with an empty utf8mb4 database named course.
func MariaDB(t testing.TB) *Server {
	t.Helper()
	find := func(program string) string {
		t.Helper()
		return locate(t, "MariaDB", program, "/usr/sbin", "/usr/libexec",
			"/opt/homebrew/opt/mariadb*/bin", "/usr/local/opt/mariadb*/bin")
	}
	install, daemon, client := find("mariadb-install-db"), find("mariadbd"), find("mariadb")
	s := newServer(t, "mysql")
	s.User, s.Socket = "root", filepath.Join(s.folder, "socket")
	s.DSN = "root@unix(" + s.Socket + ")/course?multiStatements=true"
	common := []string{"--no-defaults", "--datadir=" + filepath.Join(s.folder, "data"),
		"--lower-case-table-names=1", "--innodb-log-file-size=8M"}
	s.serve = slices.Concat([]string{daemon}, common, []string{"--skip-networking", "--socket=" + s.Socket,
		"--character-set-server=utf8mb4", "--innodb-flush-log-at-trx-commit=2"})
	s.answers = s.succeeds(client, "--no-defaults", "--protocol=socket", "--socket="+s.Socket, "--user="+s.User,
		"--execute=CREATE DATABASE IF NOT EXISTS course")
	s.crash = syscall.SIGKILL
	s.mustRun(slices.Concat([]string{install}, common, []string{"--auth-root-authentication-method=normal", "--skip-test-db"})...)
	s.Start()
	return s
}
