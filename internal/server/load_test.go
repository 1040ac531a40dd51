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

	"qrhint/problems"
)

var (
	loadStudents = flag.Int("students", 350, "students in BenchmarkLoad")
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

// This keeps the benchmark's students in step with what the screen says.
func TestLoadStudentGetsHints(t *testing.T) {
	t.Parallel()
	p := newClass(t).start("--workers", "1").enrolAt("ada", problems.Course(problems.Builtin())[0])
	if p.work(t, time.Now(), 2); len(p.waits) != 2 {
		t.Errorf("%d hints arrived for two edits", len(p.waits))
	}
}

func holdClass(b *testing.B, students, costly int) {
	h := newClass(b).start()
	// A pupil knows a right answer by the stages of a query.
	course := slices.DeleteFunc(problems.Course(problems.Builtin()), func(p *problems.Problem) bool { return p.Tutor().Changes() })
	empty := h.metric("process_resident_memory_bytes")
	class := make([]*pupil, students+costly)
	for i := range class {
		problem := course[i%labProblems*len(course)/labProblems]
		if i >= students {
			problem = course[slices.IndexFunc(course, func(p *problems.Problem) bool { return p.ID == costlyProblem })]
		}
		class[i] = h.enrolAt(fmt.Sprint("s", i), problem)
	}
	h.screen("staff").See(fmt.Sprintf("%d of %[1]d online", len(class)))

	ctx, stop := context.WithCancel(b.Context())
	var working, hogging sync.WaitGroup
	began, before := time.Now(), h.usage()
	for i, p := range class[:students] {
		working.Go(func() { p.work(b, began.Add(editEvery*time.Duration(i)/time.Duration(students)), *loadEdits) })
	}
	for i, p := range class[students:] {
		hogging.Go(func() { p.hog(ctx, i) })
	}
	working.Wait()
	after, full := h.usage(), h.metric("process_resident_memory_bytes")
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
	for unit, seconds := range map[string]float64{
		"server-cpu-ms/edit":   after.server - before.server,
		"worker-cpu-ms/edit":   after.workers - before.workers,
		"terminal-cpu-ms/edit": after.terminals - before.terminals,
	} {
		b.ReportMetric(seconds*1000/float64(len(waits)), unit)
	}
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
