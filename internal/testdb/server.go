// Package testdb starts throwaway PostgreSQL, MySQL and MariaDB servers for tests. Each listens only on a Unix
// socket in a private folder, and is gone when the test ends. The package links no driver.
package testdb

import (
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"
)

const patience = 2 * time.Minute

// Server is one real database server.
type Server struct {
	// DSN is the connection string: a postgres:// URL for pgx and libpq, or go-sql-driver's form for the others.
	DSN string
	// Socket is the path of the Unix socket, and User the account that needs no password.
	Socket, User string

	t       testing.TB
	folder  string
	owner   *syscall.Credential // set when the tests run as root, which no server accepts
	serve   []string
	answers func() bool
	crash   syscall.Signal // ends the server and its children without a checkpoint
	process *exec.Cmd
	ended   chan struct{}
}

func newServer(t testing.TB, account string) *Server {
	t.Helper()
	// A socket's path holds about 100 bytes, which t.TempDir and macOS's TMPDIR can pass.
	folder, err := os.MkdirTemp("/tmp", "qrhint-db-")
	if err != nil {
		t.Fatal(err)
	}
	s := &Server{t: t, folder: folder}
	t.Cleanup(func() {
		s.Kill()
		if err := os.RemoveAll(folder); err != nil {
			t.Error(err)
		}
	})
	if os.Geteuid() == 0 {
		if s.owner, err = credential(account); err == nil {
			err = os.Chown(folder, int(s.owner.Uid), int(s.owner.Gid))
		}
		if err != nil {
			t.Fatalf("finding an account for the server to run as: %v", err)
		}
	}
	return s
}

func credential(account string) (*syscall.Credential, error) {
	found, err := user.Lookup(account)
	if err != nil {
		if found, err = user.Lookup("nobody"); err != nil {
			return nil, err
		}
	}
	uid, err := strconv.ParseInt(found.Uid, 10, 64)
	if err != nil {
		return nil, err
	}
	gid, err := strconv.ParseInt(found.Gid, 10, 64)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, err
}

// locate finds a program in the last folder that matches each pattern in turn, and then on the PATH.
func locate(t testing.TB, product, program string, patterns ...string) string {
	t.Helper()
	for _, pattern := range patterns {
		if found, _ := filepath.Glob(filepath.Join(pattern, program)); found != nil {
			return slices.Max(found)
		}
	}
	path, err := exec.LookPath(program)
	if err != nil {
		t.Fatalf("this test needs a real %s, and %s was not found: `make test` installs it", product, program)
	}
	return path
}

// optional gives the folder of programs that an environment variable names, and skips the test without it.
func optional(t testing.TB, product, variable string) string {
	t.Helper()
	folder := os.Getenv(variable)
	if folder == "" {
		t.Skipf("set %s to the bin folder of %s to test against it", variable, product)
	}
	return folder
}

func (s *Server) command(argv ...string) *exec.Cmd {
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir = s.folder
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + s.folder, "LC_ALL=C"}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner}
	return cmd
}

// succeeds makes a probe of a command.
func (s *Server) succeeds(argv ...string) func() bool {
	return func() bool { return s.command(argv...).Run() == nil }
}

func (s *Server) mustRun(argv ...string) {
	s.t.Helper()
	if output, err := s.command(argv...).CombinedOutput(); err != nil {
		s.t.Fatalf("%s: %v\n%s", argv[0], err, output)
	}
}

// Start starts a stopped server again, on the same socket and with its data, and waits until it answers.
func (s *Server) Start() {
	s.t.Helper()
	if err := s.start(); err != nil {
		log, _ := os.ReadFile(filepath.Join(s.folder, "log"))
		s.t.Fatalf("%s: %v\n%s", s.serve[0], err, log)
	}
}

func (s *Server) start() error {
	if s.process != nil {
		return nil
	}
	log, err := os.Create(filepath.Join(s.folder, "log"))
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	process, ended := s.command(s.serve...), make(chan struct{})
	process.Stdout, process.Stderr = log, log
	if err := process.Start(); err != nil {
		return err
	}
	s.process, s.ended = process, ended
	go func() {
		_ = process.Wait() // a killed server has a bad status
		close(ended)
	}()
	deadline := time.After(patience)
	for !s.answers() {
		select {
		case <-ended:
			return fmt.Errorf("ended as it started (%v)", process.ProcessState)
		case <-deadline:
			return fmt.Errorf("no answer after %v", patience)
		case <-time.After(50 * time.Millisecond):
		}
	}
	return nil
}

// Kill ends the server as a crash would, and waits until it is gone. What was committed is kept.
func (s *Server) Kill() {
	if s.process == nil {
		return
	}
	_ = s.process.Process.Signal(s.crash) // fails only if it has ended already
	<-s.ended
	s.process = nil
}
