package server_test

import (
	"context"
	"database/sql"
	"flag"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/progress"
	"qrhint/internal/testterm"
	"qrhint/problems"
)

var (
	loadStudents = flag.Int("students", 200, "students in BenchmarkLoad")
	loadEdits    = flag.Int("edits", 20, "edits that each of them makes")
)

const (
	editEvery   = 3 * time.Second
	keyEvery    = 120 * time.Millisecond
	labProblems = 12
)

// BenchmarkLoad holds a class on one real server, with an instructor at the board. The students' terminals are
// emulated on the same machine, and a hint has arrived when it is on the screen.
func BenchmarkLoad(b *testing.B) {
	for _, costly := range []int{0, 5} {
		b.Run(fmt.Sprintf("students=%d/costly=%d", *loadStudents, costly), func(b *testing.B) {
			for b.Loop() {
				holdClass(b, *loadStudents-costly, costly)
			}
		})
	}
}

func holdClass(b *testing.B, students, costly int) {
	h := newClass(b).start()
	course := problems.Course(problems.Builtin())
	empty := h.metric("process_resident_memory_bytes")
	class := make([]*pupil, students+costly)
	for i := range class {
		problem := course[i%labProblems*len(course)/labProblems]
		if i >= students {
			problem = course[slices.IndexFunc(course, func(p *problems.Problem) bool { return p.ID == costlyProblem })]
		}
		class[i] = h.seat(fmt.Sprint("s", i), problem)
	}
	h.screen("staff").See(fmt.Sprintf("%d of %[1]d online", len(class)))

	ctx, stop := context.WithCancel(b.Context())
	var working, hogging sync.WaitGroup
	began, before := time.Now(), h.usage()
	for i, p := range class[:students] {
		working.Go(func() { p.work(b, began.Add(editEvery*time.Duration(i)/time.Duration(students))) })
	}
	for i, p := range class[students:] {
		hogging.Go(func() { p.hog(ctx, i) })
	}
	working.Wait()
	took, after := time.Since(began), h.usage()
	full := h.metric("process_resident_memory_bytes")
	stop()
	hogging.Wait()
	if code := h.stop(syscall.SIGTERM); code != 0 {
		b.Errorf("the server exited with %d", code)
	}

	var waits []time.Duration
	for _, p := range class {
		waits = append(waits, p.waits...)
	}
	if slices.Sort(waits); len(waits) == 0 {
		b.Fatal("no hint arrived")
	}
	lost := h.countLost(class)
	if lost > 0 {
		b.Errorf("%d attempts were lost", lost)
	}
	const megabyte = 1e6
	b.ReportMetric(0, "ns/op")
	for unit, percent := range map[string]int{"p50-ms": 50, "p95-ms": 95, "p99-ms": 99} {
		b.ReportMetric(waits[len(waits)*percent/100].Seconds()*1000, unit)
	}
	b.ReportMetric(float64(len(waits)), "edits")
	b.ReportMetric(float64(lost), "lost")
	b.ReportMetric((full-empty)/megabyte/float64(len(class)), "MB/connection")
	b.ReportMetric(after.workerBytes/megabyte, "workers-MB")
	b.ReportMetric((after.server-before.server)/took.Seconds(), "server-cores")
	b.ReportMetric((after.workers-before.workers)/took.Seconds(), "worker-cores")
	b.ReportMetric((after.terminals-before.terminals)/took.Seconds(), "terminal-cores")
}

// usage is processor seconds so far, and the workers' resident memory.
type usage struct{ server, workers, terminals, workerBytes float64 }

func (h *host) usage() usage {
	var own syscall.Rusage
	check(h.t, syscall.Getrusage(syscall.RUSAGE_SELF, &own))
	u := usage{
		server: h.metric("process_cpu_seconds_total"), workers: h.metric("qrhint_worker_seconds_total"),
		terminals: time.Duration(own.Utime.Nano() + own.Stime.Nano()).Seconds(),
	}
	for _, pid := range h.workers() {
		out, _ := exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(pid)).Output() // it may have just been replaced
		kibibytes, _ := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
		u.workerBytes += kibibytes * 1024
	}
	return u
}

// pupil is a student of the load benchmark.
type pupil struct {
	*testterm.Screen
	name    string
	problem *problems.Problem
	sent    []string
	waits   []time.Duration // from the last key of each edit to its hint
}

// screen opens a session of Go's client on an emulator.
func (h *host) screen(name string) *testterm.Screen {
	const width, height = 100, 30
	session, err := h.dial(name).NewSession()
	check(h.t, err)
	keys, err := session.StdinPipe()
	check(h.t, err)
	screen := testterm.NewScreen(h.t, keys, width, height)
	session.Stdout = screen
	check(h.t, session.RequestPty("xterm-256color", height, width, nil))
	check(h.t, session.Shell())
	return screen
}

// seat enrols a student who was last at the problem, and so resumes there.
func (h *host) seat(name string, problem *problems.Problem) *pupil {
	store, err := progress.Open(h.t.Context(), h.path("class.db"))
	check(h.t, err)
	check(h.t, store.Enrol(h.t.Context(), name, progress.Credential{Key: gossh.FingerprintSHA256(h.key(name).PublicKey())}))
	learner, err := store.Learner(h.t.Context(), name)
	check(h.t, err)
	learner.Visit(problem.ID)
	learner.SaveDraft(problem.ID, "")
	check(h.t, store.Close())
	p := &pupil{Screen: h.screen(name), name: name, problem: problem}
	p.See("GROUP BY")
	return p
}

// work goes through the problem's wrong and right queries in turn, so that each hint differs from the one before.
// An edit is a paste and four keys, each of which is checked. The keys close a comment: no text is ever sent
// twice, and no answer to a half-typed one can pass for the hint.
func (p *pupil) work(b *testing.B, first time.Time) {
	for edit := range *loadEdits {
		time.Sleep(time.Until(first.Add(editEvery * time.Duration(edit))))
		queries, hint := p.problem.Wrong, []string{"● ", "!Next: "}
		if edit%2 == 1 {
			queries, hint = p.problem.Solutions, []string{"Next: "}
		}
		pasted := fmt.Sprintf("%s /* %s %d", strings.TrimSpace(queries[edit/2%len(queries)]), p.name, edit)
		const typed = ". */"
		p.Send(ctrl('a'), testterm.Pasted(pasted))
		for _, key := range typed {
			time.Sleep(keyEvery)
			p.Send(string(key))
		}
		finished := time.Now()
		p.sent = append(p.sent, pasted+typed)
		if _, err := p.Await(hint...); err != nil {
			b.Errorf("%s at %s: %v", p.name, p.problem.ID, err)
			return
		}
		p.waits = append(p.waits, time.Since(finished))
		// A wrong query is an attempt only once the student has stopped typing.
		time.Sleep(time.Until(finished.Add(editEvery / 2)))
	}
}

// hog sends one costly query after another, to be checked and run, and waits for no answer.
func (p *pupil) hog(ctx context.Context, turn int) {
	queries := costlyQueries()
	for ; ctx.Err() == nil; turn++ {
		p.Send(ctrl('a'), testterm.Pasted(queries[turn%len(queries)]), ctrl('r'))
		select {
		case <-ctx.Done():
		case <-time.After(editEvery):
		}
	}
}

// countLost counts the finished edits that the database does not hold as attempts.
func (h *host) countLost(class []*pupil) (lost int) {
	db, err := sql.Open("sqlite", h.path("class.db"))
	check(h.t, err)
	defer func() { _ = db.Close() }()
	for _, p := range class {
		for _, text := range p.sent {
			var kept bool
			check(h.t, db.QueryRow(`SELECT count(*) > 0 FROM attempts WHERE learner = $1 AND query = $2`, p.name, text).Scan(&kept))
			if !kept {
				lost++
			}
		}
	}
	return lost
}
