package worker

import (
	"os"
	"strings"
	"time"

	"qrhint/internal/fault"
)

const (
	// grace is how long a child may take to obey a cancellation before it counts as hung.
	grace = 3 * time.Second
	// wallFactor turns the cap on processor time into one on the clock, for a child that makes no progress.
	wallFactor = 3
	// restartPause keeps a child that cannot start from being restarted in a busy loop.
	restartPause = time.Second
)

// slot is a place in the pool, held by one child after another.
type slot struct {
	pool       *Pool
	lane       lane
	jobs       chan *job
	interrupts chan struct{}
	child      *process // belongs to serve's goroutine

	job  *job // guarded by pool.mu, as is live
	live *os.Process
}

func (s *slot) interrupt() { nudge(s.interrupts) }

// nudge leaves a signal in a channel that holds one, unless one is there.
func nudge(signals chan<- struct{}) {
	select {
	case signals <- struct{}{}:
	default:
	}
}

func (s *slot) serve() {
	restart := time.NewTimer(0)
	for {
		var exited chan reply
		if s.child != nil {
			exited = s.child.replies
		}
		select {
		case <-s.pool.closed:
			if s.child != nil {
				s.child.stop()
			}
			return
		case <-restart.C:
			_ = s.ensureChild() // the next job tries again, and reports the cause
		case <-exited:
			s.discard("it ended while idle")
			restart.Reset(restartPause)
		case j := <-s.jobs:
			s.pool.finish(s, s.work(j))
			if s.child == nil {
				restart.Reset(0)
			}
		}
	}
}

func (s *slot) ensureChild() (err error) {
	if s.child != nil {
		return nil
	}
	if s.child, err = startProcess(s.lane != quickLane); err != nil {
		s.pool.options.Log.Error("worker could not start", "error", err)
		return err
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.live = s.child.cmd.Process
	return nil
}

// discard ends a child that has failed, and returns its exit code.
func (s *slot) discard(cause string) int {
	state := s.child.stop()
	log, stderr := s.pool.options.Log.With("cause", cause, "state", state.String()), s.child.stderr.String()
	if isCrash(state) {
		first, _, _ := strings.Cut(stderr, "\n")
		fault.Forward(fault.Fault{Cause: strings.TrimSpace("a worker crashed (" + state.String() + ") " + first), Stack: stderr})
	} else {
		log = log.With("stderr", stderr)
	}
	log.Warn("worker replaced")
	s.child = nil
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.live = nil
	s.pool.replaced++
	return state.ExitCode()
}

func (s *slot) work(j *job) reply {
	if err := s.ensureChild(); err != nil {
		return reply{Failure: saidNoStart + err.Error()}
	}
	began := time.Now()
	crashed := func() reply {
		result := reply{Failure: saidCrashed, Used: time.Since(began)}
		if s.discard("it failed at work") == exitMemory {
			result.Failure = saidMemory
		}
		return result
	}
	if s.child.send(j.request, grace) != nil {
		return crashed()
	}
	deadline := time.NewTimer(wallFactor * j.request.Time)
	defer deadline.Stop()
	for cancelled := false; ; {
		select {
		case result, alive := <-s.child.replies:
			if !alive {
				return crashed()
			}
			forward(result.Faults)
			if !result.Interim {
				return result
			}
			if result.Long {
				s.pool.markLong(j)
			}
			continue
		case <-s.pool.closed:
			return reply{Failure: saidClosed}
		case <-s.interrupts:
		case <-deadline.C:
			if cancelled {
				s.discard("it hung")
				return reply{Failure: saidTime, Used: time.Since(began)}
			}
		}
		if !cancelled {
			cancelled = true
			deadline.Reset(grace)
			if s.child.send(request{Task: taskCancel}, grace) != nil {
				return crashed()
			}
		}
	}
}
