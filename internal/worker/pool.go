// Package worker runs checks in child processes, under caps on time and memory, and shares them fairly among
// students. queue.go decides who goes next, throttle.go holds back costly work, slot.go keeps one child alive and busy,
// and child.go is the child. The faults of a child, and its crash, go to the fault handler of the parent.
package worker

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"qrhint/internal/trace"
	"qrhint/tutor"
)

// The default caps on one check or run.
const (
	DefaultTime   = 10 * time.Second
	DefaultMemory = 512 << 20
)

// Options size a pool. The zero value suits one learner.
type Options struct {
	Workers int // at least 1
	// SlowWorkers is the size of each of two further sets, of low priority: one to which a long check moves when
	// the others are wanted, and one for the students who have lately sent such checks.
	SlowWorkers int
	Time        time.Duration // processor time for one check or run
	Memory      int64         // resident bytes of one worker
	Log         *slog.Logger  // hears of workers that had to be replaced
}

// Pool is a bounded set of worker processes.
type Pool struct {
	options Options
	closed  chan struct{}
	crowded chan struct{} // hears that a job waits for the quick lane while other lanes work
	close   sync.Once
	running sync.WaitGroup

	mu       sync.Mutex
	slots    []*slot
	students map[string]*Student
	waiting  []*job
	replaced int
	used     time.Duration
}

// NewPool returns at once; the workers start in the background.
func NewPool(options Options) *Pool {
	options.Workers = max(options.Workers, 1)
	options.Time = cmp.Or(options.Time, DefaultTime)
	options.Memory = cmp.Or(options.Memory, DefaultMemory)
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	p := &Pool{options: options, closed: make(chan struct{}), crowded: make(chan struct{}, 1), students: map[string]*Student{}}
	for l, count := range [lanes]int{quickLane: options.Workers, trialLane: options.SlowWorkers, slowLane: options.SlowWorkers} {
		for range count {
			s := &slot{pool: p, lane: lane(l), jobs: make(chan *job, 1), interrupts: make(chan struct{}, 1)}
			p.slots = append(p.slots, s)
			p.running.Go(s.serve)
		}
	}
	p.running.Go(p.throttle)
	return p
}

// Close ends the workers. Checks that are under way fail.
func (p *Pool) Close() {
	p.close.Do(func() { close(p.closed) })
	p.running.Wait()
}

// Stats is the state of a pool at one moment.
type Stats struct {
	Waiting, Busy int
	Replaced      int           // workers that crashed, hung or outgrew their memory
	Used          time.Duration // processor time of all checks and runs so far
	PIDs          []int         // of the live workers
}

// Stats describes the pool.
func (p *Pool) Stats() Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	stats := Stats{Waiting: len(p.waiting), Replaced: p.replaced, Used: p.used}
	for _, s := range p.slots {
		if s.job != nil {
			stats.Busy++
		}
		if s.live != nil {
			stats.PIDs = append(stats.PIDs, s.live.Pid)
		}
	}
	return stats
}

// Student is one person's share of the pool. It is safe for concurrent use. A student holds at most one worker,
// and a new Check, Run or Trace ends their earlier one of the same kind.
type Student struct {
	pool *Pool
	// The rest is guarded by pool.mu.
	usage  usage
	waste  usage // spent on jobs that had to be moved to the slow lane
	newest [tasksOfStudent]*job
	slot   *slot // the one that serves them now, or did last
}

// Student returns the share of the named student, the same for all their connections.
func (p *Pool) Student(name string) *Student {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.students[name] == nil {
		p.students[name] = &Student{pool: p}
	}
	return p.students[name]
}

// Check is tutor.Checker's Check, in a worker. Whatever goes wrong gives a Failed report with a plain message.
func (s *Student) Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	return s.report(ctx, request{Task: taskCheck, Problem: problem, Text: text})
}

// Validate is tutor.Checker's Validate, in a worker, and fails as Check does.
func (s *Student) Validate(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	return s.report(ctx, request{Task: taskValidate, Problem: problem, Text: text})
}

func (s *Student) report(ctx context.Context, r request) tutor.Report {
	result := s.await(ctx, r)
	if result.Failure != "" {
		return tutor.Report{Verdict: tutor.Failed, Message: result.Failure}
	}
	return result.Report
}

// Run is tutor.Checker's Run, in a worker. The error is worded for the learner.
func (s *Student) Run(ctx context.Context, problem tutor.Problem, text string) (tutor.Table, error) {
	result := s.await(ctx, request{Task: taskRun, Problem: problem, Text: text})
	if result.Failure != "" {
		return tutor.Table{}, errors.New(result.Failure)
	}
	return result.Table, nil
}

// Trace is tutor.Checker's Trace, in a worker. The error is worded for the learner.
func (s *Student) Trace(ctx context.Context, problem tutor.Problem, text string, r trace.Request) (trace.Trace, error) {
	result := s.await(ctx, request{Task: taskTrace, Problem: problem, Text: text, Trace: r})
	if result.Failure != "" {
		return trace.Trace{}, errors.New(result.Failure)
	}
	return result.Trace, nil
}

// Queued reports whether the student's check has been waiting for a worker for longer than they would expect.
func (s *Student) Queued() bool {
	const noticeable = time.Second
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	j := s.newest[taskCheck]
	return j != nil && time.Since(j.asked) > noticeable && slices.Contains(s.pool.waiting, j)
}

// What is said when there is no result: on a screen, in a gradebook, or to the author of a pack.
const (
	saidCancelled = "The check was cancelled."
	saidClosed    = "The tutor is shutting down."
	saidCrashed   = "The checker stopped unexpectedly and has been restarted."
	saidTime      = "This query takes too long to check."
	saidMemory    = "This query takes too much memory to check."
	saidNoStart   = "The checker could not be started: "
)

func (s *Student) await(ctx context.Context, r request) reply {
	p := s.pool
	r.Time, r.Memory = p.options.Time, p.options.Memory
	j := &job{student: s, request: r, asked: time.Now(), result: make(chan reply, 1)}
	p.mu.Lock()
	// Asked under the lock, or an edit that has been overtaken could come late and displace the newer one.
	if ctx.Err() != nil {
		p.mu.Unlock()
		return reply{Failure: saidCancelled}
	}
	if earlier := s.newest[r.Task]; earlier != nil {
		p.withdraw(earlier)
	}
	s.newest[r.Task] = j
	p.waiting = append(p.waiting, j)
	p.dispatch()
	p.mu.Unlock()

	select {
	case result := <-j.result:
		return result
	case <-p.closed:
		return reply{Failure: saidClosed}
	case <-ctx.Done():
		p.mu.Lock()
		defer p.mu.Unlock()
		p.withdraw(j)
		return reply{Failure: saidCancelled}
	}
}

// withdraw takes a job out of the queue, or off its worker.
func (p *Pool) withdraw(j *job) {
	j.answer(reply{Failure: saidCancelled})
	p.waiting = slices.DeleteFunc(p.waiting, func(other *job) bool { return other == j })
	if s := j.student.slot; s != nil && s.job == j {
		s.interrupt()
	}
}
