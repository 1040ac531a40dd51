package repair

import (
	"fmt"
	"runtime"
	"syscall"
	"testing"
	"time"
)

// BenchmarkRepair runs both algorithms on the same seeded exercises.
func BenchmarkRepair(b *testing.B) {
	const exercises = 8
	// The most mistakes with which the paper's algorithm takes seconds and not minutes, by the number of atoms.
	paperMistakes := map[int]int{6: 4, 9: 3, 13: 1}
	l := newLanguage(b)
	for _, atoms := range []int{6, 9, 13, 20, 40} {
		for mistakes := 1; mistakes <= 4; mistakes++ {
			var set []exercise
			run := func(name string, repair func(Task) []Edit) {
				b.Run(fmt.Sprintf("atoms=%d/mistakes=%d/%s", atoms, mistakes, name), func(b *testing.B) {
					for seed := len(set); seed < exercises; seed++ {
						set = append(set, newAuthor(seed).exercise(l, atoms, mistakes))
					}
					measure(b, l, set, repair)
				})
			}
			run("Search", func(task Task) []Edit { return Search(b.Context(), l.z, task) })
			if mistakes <= paperMistakes[atoms] {
				run("RepairWhere", func(task Task) []Edit { return paperAlone(b.Context(), l.z, task, mistakes) })
			}
		}
	}
}

// processorTime is what the repairs are timed by, since other work on the machine hardly changes it.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// measure goes through the whole set in each round, so that both algorithms are averaged over the same work.
func measure(b *testing.B, l *language, set []exercise, repair func(Task) []Edit) {
	var total, slowest time.Duration
	var allocated uint64
	var before, after runtime.MemStats
	checks, repairs := l.z.Checks(), 0.0
	for b.Loop() {
		for _, e := range set {
			task := l.taskOf(e.given, e.target, "")
			runtime.ReadMemStats(&before)
			began := processorTime(b)
			edits := repair(task)
			took := processorTime(b) - began
			runtime.ReadMemStats(&after)
			if edits == nil {
				b.Fatalf("no repair of %s", e.given)
			}
			total, slowest = total+took, max(slowest, took)
			allocated, repairs = allocated+after.TotalAlloc-before.TotalAlloc, repairs+1
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(total.Seconds()*1000/repairs, "cpu-ms/repair")
	b.ReportMetric(slowest.Seconds()*1000, "cpu-ms-slowest")
	b.ReportMetric(float64(l.z.Checks()-checks)/repairs, "checks/repair")
	b.ReportMetric(float64(allocated)/1024/repairs, "Go-KiB/repair")
}
