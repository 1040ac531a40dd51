package worker

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
	"unsafe"

	"qrhint/internal/trace"
	"qrhint/tutor"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == Command {
		if Serve(os.Stdin, os.Stdout, &actor{}) != nil {
			os.Exit(1)
		}
		return
	}
	os.Exit(m.Run())
}

// actor misbehaves on request, in the ways in which a real checker does only by accident. The server's tests
// run the pool with the real one.
type actor struct {
	served int
	hoard  [][]byte
	kept   string
}

func (a *actor) Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	a.served++
	switch text {
	case "wait":
		<-ctx.Done()
	case "spin":
		for ctx.Err() == nil {
			processorTime()
		}
	case "long":
		for began := processorTime(); ctx.Err() == nil && processorTime()-began < 2*slice; {
			processorTime()
		}
	case "hang":
		time.Sleep(time.Hour)
	case "panic":
		panic("on request")
	case "stumble":
		stumble(ctx)
	case "stumble often":
		for range 10 * faultsPerRequest {
			stumble(ctx)
		}
	case "stumble and hang":
		stumble(ctx)
		time.Sleep(time.Hour)
	case "keep":
		if unsafe.StringData(a.kept) == unsafe.StringData(problem.Data) {
			return tutor.Report{Message: "same string"}
		}
		a.kept = problem.Data
		return tutor.Report{Message: "new string"}
	case "grow":
		for {
			a.hoard = append(a.hoard, slices.Repeat([]byte{1}, 1<<20))
		}
	}

	return tutor.Report{Verdict: tutor.Correct, Message: problem.Schema + problem.Data + strings.Join(problem.Given, ",") + text, Tried: a.served}
}

func (a *actor) Run(_ context.Context, problem tutor.Problem, text string) (tutor.Table, error) {
	if text == "fail" {
		return tutor.Table{}, errors.New("division by zero")
	}
	return tutor.Table{Name: problem.Data}, nil
}

func newPool(t *testing.T, options Options) *Pool {
	p := NewPool(options)
	t.Cleanup(p.Close)
	return p
}

// poolWithWaster has one slot in each lane, and a student on trial who has just sent the text.
func poolWithWaster(t *testing.T, text string) (*Pool, *Student) {
	p := newPool(t, Options{Workers: 1, SlowWorkers: 1, Time: time.Hour})
	greedy := p.Student("greedy")
	greedy.waste = usage{time.Hour, time.Now()}
	later(t.Context(), greedy, text)
	return p, greedy
}

func await(t *testing.T, p *Pool, what string, holds func(Stats) bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(p.Stats()); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s: %+v", what, p.Stats())
		}
	}
}

func later(ctx context.Context, s *Student, text string) <-chan tutor.Report {
	report := make(chan tutor.Report, 1)
	go func() { report <- s.Check(ctx, tutor.Problem{}, text) }()
	return report
}

func says(t *testing.T, report tutor.Report, want string) {
	t.Helper()
	if report.Message != want {
		t.Errorf("got %q, want %q", report.Message, want)
	}
}

func busy(s Stats) bool { return s.Busy > 0 && len(s.PIDs) > 0 }

func TestFailedRunGivesItsError(t *testing.T) {
	ada := newPool(t, Options{}).Student("ada")
	if _, err := ada.Run(t.Context(), tutor.Problem{}, "fail"); err == nil || err.Error() != "division by zero" {
		t.Errorf("a failed run: %v", err)
	}
}

func TestCancellingKeepsTheWorker(t *testing.T) {
	p := newPool(t, Options{})
	ada := p.Student("ada")
	ctx, cancel := context.WithCancel(t.Context())
	cancelled := later(ctx, ada, "wait")
	await(t, p, "the check starts", busy)
	cancel()
	says(t, <-cancelled, saidCancelled)
	if report := ada.Check(t.Context(), tutor.Problem{}, "next"); report.Tried != 2 {
		t.Errorf("the next check was not the same worker's second: %+v", report)
	}
}

func TestNewestEditWins(t *testing.T) {
	p := newPool(t, Options{})
	running := later(t.Context(), p.Student("ada"), "wait")
	await(t, p, "the check starts", busy)
	queued := later(t.Context(), p.Student("bob"), "older")
	await(t, p, "the check is queued", func(s Stats) bool { return s.Waiting == 1 })
	newer := later(t.Context(), p.Student("bob"), "newer")
	says(t, <-queued, saidCancelled)
	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, "newest"), "newest")
	says(t, <-running, saidCancelled)
	says(t, <-newer, "newer")
}

func TestWorkerThatFailsIsReplaced(t *testing.T) {
	for text, want := range map[string]struct {
		options  Options
		message  string
		replaced int
	}{
		"panic": {Options{}, saidCrashed, 1},
		"grow":  {Options{Memory: 200 << 20}, saidMemory, 1},
		"hang":  {Options{Time: 500 * time.Millisecond}, saidTime, 1},
		"spin":  {Options{Time: 500 * time.Millisecond}, saidTime, 0},
	} {
		t.Run(text, func(t *testing.T) {
			t.Parallel()
			p := newPool(t, want.options)
			ada := p.Student("ada")
			report := ada.Check(t.Context(), tutor.Problem{}, text)
			if says(t, report, want.message); report.Verdict != tutor.Failed || p.Stats().Replaced != want.replaced {
				t.Errorf("verdict %s, %d replaced", report.Verdict, p.Stats().Replaced)
			}
			says(t, ada.Check(t.Context(), tutor.Problem{}, "next"), "next")
		})
	}
}

func TestStoppedWorkerThatDoesNotDrainItsPipeIsReplaced(t *testing.T) {
	t.Parallel()
	p := newPool(t, Options{})
	await(t, p, "the worker starts", func(s Stats) bool { return len(s.PIDs) == 1 })
	if err := syscall.Kill(p.Stats().PIDs[0], syscall.SIGSTOP); err != nil {
		t.Fatal(err)
	}
	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, strings.Repeat("x", 4<<20)), saidCrashed)
	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, "next"), "next")
}

func TestWorkerKilledWhileIdleIsReplacedUnnoticed(t *testing.T) {
	p := newPool(t, Options{})
	await(t, p, "the worker starts", func(s Stats) bool { return len(s.PIDs) == 1 })
	if err := syscall.Kill(p.Stats().PIDs[0], syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	await(t, p, "it is missed", func(s Stats) bool { return s.Replaced == 1 })
	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, "next"), "next")
}

func TestWhoeverHasUsedLeastGoesFirst(t *testing.T) {
	p := newPool(t, Options{})
	says(t, p.Student("greedy").Check(t.Context(), tutor.Problem{}, "long"), "long")
	p.Student("greedy").usage.used *= 1000 // more than any wait here could make up for
	ctx, release := context.WithCancel(t.Context())
	later(ctx, p.Student("holder"), "wait")
	await(t, p, "the worker is held", busy)
	greedy := later(t.Context(), p.Student("greedy"), "first to ask")
	await(t, p, "one waits", func(s Stats) bool { return s.Waiting == 1 })
	modest := later(t.Context(), p.Student("modest"), "second to ask")
	await(t, p, "two wait", func(s Stats) bool { return s.Waiting == 2 })
	release()
	if m, g := <-modest, <-greedy; m.Tried == 0 || m.Tried > g.Tried {
		t.Errorf("the modest student was served as number %d, the greedy one as %d", m.Tried, g.Tried)
	}
}

func TestWaitingMakesUpForSomeUsage(t *testing.T) {
	now := time.Now()
	modest := &job{student: &Student{}, asked: now}
	busy := &job{student: &Student{usage: usage{time.Second, now}}}
	p := &Pool{waiting: []*job{modest, busy}}
	for waited, want := range map[time.Duration]*job{time.Second: modest, 3 * time.Second: busy} {
		if busy.asked = now.Add(-waited); p.next(quickLane, now) != want {
			t.Errorf("after a wait of %v, the wrong one goes first", waited)
		}
	}
}

func TestCostlyChecksAreHeldWhileOthersWait(t *testing.T) {
	p, greedy := poolWithWaster(t, "spin")
	await(t, p, "the costly check starts", func(s Stats) bool { return s.Busy == 1 && len(s.PIDs) == 3 })
	held := func(s Stats) bool {
		state, err := exec.Command("ps", "-o", "state=", "-p", strconv.Itoa(s.PIDs[trialLane])).Output()
		return err == nil && state[0] == 'T'
	}
	ctx, release := context.WithCancel(t.Context())
	later(ctx, p.Student("holder"), "wait")
	await(t, p, "the quick lane is full", func(s Stats) bool { return s.Busy == 2 })
	if held(p.Stats()) {
		t.Error("it is held though nobody waits")
	}
	await(t, p, "it is held", func(s Stats) bool {
		later(ctx, p.Student("ada"), "cheap")
		return held(s)
	})
	release()
	await(t, p, "it goes on", func(s Stats) bool { return !held(s) })
	says(t, greedy.Check(t.Context(), tutor.Problem{}, "next"), "next")
}

func TestCostlyChecksHoldUpNobodyElse(t *testing.T) {
	p := newPool(t, Options{Workers: 1, SlowWorkers: 1, Time: time.Hour})
	ctx, cancel := context.WithCancel(t.Context())
	var flooding sync.WaitGroup
	defer flooding.Wait()
	defer cancel()
	for i := range 3 {
		greedy := p.Student(fmt.Sprint("greedy", i))
		greedy.usage = usage{time.Hour, time.Now()}
		flooding.Go(func() { says(t, greedy.Check(ctx, tutor.Problem{}, "spin"), saidCancelled) })
	}
	await(t, p, "the endless checks are in the slow lane", func(s Stats) bool { return s.Busy == 1 && s.Waiting == 2 })

	cheap := p.Student("ada").Check(ctx, tutor.Problem{}, "cheap")
	says(t, cheap, "cheap")
	says(t, p.Student("greedy3").Check(ctx, tutor.Problem{}, "cheap"), "cheap")
	long := p.Student("bob").Check(ctx, tutor.Problem{}, "long")
	says(t, long, "long")
}

func TestWhoeverWastesTheQuickLaneIsKeptOutOfItForAWhile(t *testing.T) {
	p := &Pool{}
	ada, quick := &Student{pool: p}, &slot{jobs: make(chan *job, 1)}
	nextLane := func() lane { return (&job{student: ada}).lane(time.Now()) }
	for _, evicted := range []bool{false, true} {
		j := &job{student: ada, result: make(chan reply, 1)}
		p.start(j, quick, time.Now())
		<-quick.jobs
		j.evicted = evicted
		p.finish(quick, reply{Stopped: evicted, Used: 3 * slice / 2})
		if got := nextLane(); (got == trialLane) != evicted {
			t.Errorf("after a long job (moved: %t), the next is for lane %d", evicted, got)
		}
	}
	ada.waste.asOf = ada.waste.asOf.Add(-halfLife)
	if got := nextLane(); got != quickLane {
		t.Errorf("some time later the next job is for lane %d", got)
	}
}

func TestWastersCheckHoldsUpNobodyEvenIfItHangs(t *testing.T) {
	p, _ := poolWithWaster(t, "hang")
	await(t, p, "the check starts", busy)
	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, "cheap"), "cheap")
	if stats := p.Stats(); stats.Busy != 1 || stats.Replaced != 0 {
		t.Errorf("the cheap check waited for the other's end: %+v", stats)
	}
}

func TestCloseEndsChecksAndWorkers(t *testing.T) {
	p := NewPool(Options{})
	hung := later(t.Context(), p.Student("ada"), "hang")
	await(t, p, "the check starts", busy)
	pid := p.Stats().PIDs[0]
	p.Close()
	says(t, <-hung, saidClosed)
	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, "late"), saidClosed)
	if err := syscall.Kill(pid, 0); !errors.Is(err, syscall.ESRCH) {
		t.Errorf("the worker is still there: %v", err)
	}
}

// A screen starts each check in a goroutine of its own, so they may reach the pool in either order.
func TestOvertakenEditNeverDisplacesTheNewer(t *testing.T) {
	ada := newPool(t, Options{}).Student("ada")
	for range 500 {
		ctx, cancel := context.WithCancel(t.Context())
		older := later(ctx, ada, "older")
		runtime.Gosched()
		cancel()
		says(t, ada.Check(t.Context(), tutor.Problem{}, "newer"), "newer")
		<-older
	}
}

func (a *actor) Validate(context.Context, tutor.Problem, string) tutor.Report { return tutor.Report{} }

func (a *actor) Trace(_ context.Context, _ tutor.Problem, text string, request trace.Request) (trace.Trace, error) {
	return trace.Trace{Title: text, Start: request.Path[0]}, nil
}

func TestTraceCrossesToAWorker(t *testing.T) {
	entry := trace.Entry{Step: 1, Row: 2, Subquery: 3}
	got, err := newPool(t, Options{}).Student("a").Trace(t.Context(), tutor.Problem{}, "text", trace.Request{Path: []trace.Entry{entry}})
	if err != nil || got.Title != "text" || got.Start != entry {
		t.Errorf("got %+v, %v", got, err)
	}
}
