package testdb

import (
	"net"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"
)

// MySQL starts the server of Oracle's in $QRHINT_TEST_MYSQL, with an empty database named course in the default
// collation. Without that variable the test is skipped.
func MySQL(t testing.TB) *Server {
	t.Helper()
	daemon := filepath.Join(optional(t, "MySQL 8.4", "QRHINT_TEST_MYSQL"), "mysqld")
	s := newServer(t, "mysql")
	s.User, s.Socket = "root", filepath.Join(s.folder, "socket")
	s.DSN = "root@unix(" + s.Socket + ")/course?multiStatements=true&collation=utf8mb4_0900_ai_ci"
	// The server may come without a client, so it makes the database itself.
	script := filepath.Join(s.folder, "init.sql")
	if err := os.WriteFile(script, []byte("CREATE DATABASE IF NOT EXISTS course COLLATE utf8mb4_0900_ai_ci;\n"), 0o644); err != nil { //nolint:gosec // the server's account reads it
		t.Fatal(err)
	}
	common := []string{daemon, "--no-defaults", "--datadir=" + filepath.Join(s.folder, "data"), "--lower-case-table-names=1",
		"--innodb-redo-log-capacity=8M", "--innodb-doublewrite=OFF", "--skip-log-bin", "--performance-schema=OFF",
		"--character-set-server=utf8mb4", "--collation-server=utf8mb4_0900_ai_ci"} // some builds have another default
	s.serve = slices.Concat(common, []string{"--skip-networking", "--mysqlx=OFF", "--socket=" + s.Socket, "--init-file=" + script,
		"--innodb-flush-log-at-trx-commit=2"})
	s.answers, s.crash = s.greets, syscall.SIGKILL
	s.mustRun(append(common, "--initialize-insecure")...)
	s.Start()
	return s
}

// greets reports whether the server speaks first on its socket, as it does once its script has run.
func (s *Server) greets() bool {
	conn, err := net.Dial("unix", s.Socket)
	if err != nil {
		return false
	}
	defer func() { _ = conn.Close() }()
	if err = conn.SetDeadline(time.Now().Add(patience)); err == nil {
		_, err = conn.Read(make([]byte, 1))
	}
	return err == nil
}
