package server_test

import (
	"net/http"
	"syscall"
	"testing"

	"github.com/charmbracelet/x/vt"

	"qrhint/internal/testdb"
	"qrhint/internal/testterm"
)

func TestDroppedConnectionResumes(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	h.begin("ada", nearMiss).Kill()
	second := h.ssh("ada", "ada")
	second.See(nearMiss, "● WHERE")

	// One that the server has not seen drop gives way.
	second.Send(" AND 1")
	second.See(nearMiss + " AND 1")
	h.ssh("ada", "ada").See(nearMiss + " AND 1")
	second.See("connected from somewhere else")
}

func TestWorkerIsKilledInTheMiddleOfACheck(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	term := h.begin("ada", nearMiss)
	term.See("● WHERE")
	workers := h.workers()
	signalAll := func(signal syscall.Signal) {
		for _, pid := range workers {
			check(t, syscall.Kill(pid, signal))
		}
	}
	signalAll(syscall.SIGSTOP)
	defer signalOnFailure(t, signalAll)
	term.Send(ctrl('a'), testterm.Pasted(solution))
	eventually(t, "the check is with a worker", func() bool { return h.metric("qrhint_workers_busy") == 1 })
	signalAll(syscall.SIGKILL)
	term.See(solution, "stopped unexpectedly")
	term.Send(";")
	term.See(solution+";", "✓ Correct")
	eventually(t, "all are replaced", func() bool { return len(h.workers()) == len(workers) })
}

// signalOnFailure keeps a failed test from leaving stopped processes behind.
func signalOnFailure(t *testing.T, signalAll func(syscall.Signal)) {
	if t.Failed() {
		signalAll(syscall.SIGCONT)
	}
}

func TestServerIsKilled(t *testing.T) {
	t.Parallel()
	c := newClass(t)
	h := c.serve()
	term := h.begin("ada", nearMiss)
	c.awaitSaved("ada", nearMiss)
	h.stop(syscall.SIGKILL)
	term.Wait()
	c.serve().ssh("ada", "ada").See(nearMiss)
}

func TestSIGTERMSavesAndTellsEveryone(t *testing.T) {
	t.Parallel()
	c := newClass(t)
	h := c.serve()
	terms := map[string]*testterm.Terminal{"ada": h.begin("ada", "SELECT 1"), "bob": h.begin("bob", "SELECT 1")}
	for name, term := range terms {
		term.Send(" -- ", name)
		term.See("-- " + name)
	}
	if code := h.stop(syscall.SIGTERM); code != 0 {
		t.Errorf("the server exited with %d", code)
	}
	for name, term := range terms {
		term.See("The server is shutting down.", "Your work is saved.", "!GROUP BY")
		term.Inspect(func(e *vt.Emulator) {
			if e.IsAltScreen() || e.CursorHidden() {
				t.Error("the normal screen, with its cursor, is not back")
			}
		})
		c.awaitSaved(name, "SELECT 1 -- "+name)
	}
}

func TestTwoServersSharePostgreSQL(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	t.Parallel()
	c, postgres := newClass(t), testdb.Postgres(t)
	c.db = postgres.DSN
	one, two := c.serve(), c.serve()

	// A student starts on one server, which dies, and goes on at the other.
	one.begin("ada", nearMiss)
	bob := two.begin("bob", "SELECT legs")
	board := two.ssh("instructor", "staff")
	board.See("2 of 2 online", nearMiss)
	one.stop(syscall.SIGKILL)
	ada := two.ssh("ada", "ada")
	ada.See(nearMiss)

	// The database goes away in the middle of work.
	postgres.Kill()
	ada.Send(ctrl('a'), testterm.Pasted(solution))
	ada.See("✓ Correct", "database is away")
	board.See("not live")
	ada.Kill()
	ada = two.ssh("ada", "ada")
	ada.See(solution)
	two.ssh("cy", "cy").See("database is away")
	eventually(t, "/readyz notices", func() bool {
		status, _ := two.get("/readyz")
		return status == http.StatusServiceUnavailable
	})
	if status, _ := two.get("/healthz"); status != http.StatusOK {
		t.Errorf("/healthz gives %d while students work", status)
	}

	postgres.Start()
	ada.See(solution, "!database is away")
	c.awaitSaved("ada", solution)
	board.See("solved", "!not live")
	eventually(t, "the server is ready", func() bool { status, _ := two.get("/readyz"); return status == http.StatusOK })

	// With nowhere to save at shutdown, the draft goes to its owner.
	postgres.Kill()
	bob.Send(" FROM nowhere")
	bob.See("SELECT legs FROM nowhere")
	if two.stop(syscall.SIGTERM) == 0 {
		t.Error("the server exited as if all were saved")
	}
	bob.See("NOT saved", "SELECT legs FROM nowhere", "!GROUP BY")
}
