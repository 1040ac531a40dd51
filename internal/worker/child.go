package worker

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"

	"qrhint/internal/fault"
	"qrhint/internal/trace/tracing"
	"qrhint/tutor"
)

// Command is the hidden command under which the program must call Serve.
const Command = "worker"

// Checker is what a child does its work with: a *tutor.Checker.
type Checker interface {
	Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report
	Run(ctx context.Context, problem tutor.Problem, text string) (tutor.Table, error)
	Validate(ctx context.Context, problem tutor.Problem, text string) tutor.Report
	tracing.Tracer
}

const watchEvery = 10 * time.Millisecond

// CollectLessOften is for a process that does little but check. A checker keeps a few megabytes and makes as much
// garbage in a check, so by default it would collect in most.
func CollectLessOften() { debug.SetGCPercent(400) }

// Serve is the life of a child process. It answers requests until in ends, as it does when the parent dies, and
// then returns even if the checker is still busy. A fault that the checker survives goes to the parent. Any other
// panic is left to end the process: the pool reports and replaces it.
func Serve(in io.Reader, out io.Writer, checker Checker) error {
	// Under memory pressure the kernel should take a worker, never the process that holds the drafts.
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
	CollectLessOften()
	// There is one job at a time, and handing it between goroutines then wakes no other thread.
	runtime.GOMAXPROCS(1)

	requests, ended := make(chan request), make(chan error, 1)
	go func() { ended <- decodeEach(in, requests) }()
	var (
		encoder = gob.NewEncoder(out)
		results = make(chan reply)
		watch   = time.NewTicker(watchEvery)
		current request
		texts   heldTexts
		faults  outbox
		began   time.Duration
		long    bool
		cancel  = context.CancelFunc(func() {})
	)
	watch.Stop()
	defer fault.SetHandler(faults.add)()
	defer func() { cancel() }()
	for {
		var err error
		select {
		case err = <-ended:
			if errors.Is(err, io.EOF) {
				return nil
			}
		case next := <-requests:
			cancel()
			if next.Task == taskCancel {
				continue
			}
			next.Problem.Schema = texts.resolve(next.Schema)
			next.Problem.Data = texts.resolve(next.Data)
			faults.nextRequest()
			if next.Memory != current.Memory {
				debug.SetMemoryLimit(next.Memory / 2) // garbage must not take a worker over its cap
			}
			current, began, long = next, processorTime(), false
			cancel = begin(checker, next, results)
			watch.Reset(watchEvery)
		case <-watch.C:
			exitIfOver(current.Memory)
			used := processorTime() - began
			if used > current.Time {
				cancel()
			}
			// Faults do not wait for the final reply, which a check that has gone wrong may never reach.
			news := reply{Interim: true, Long: !long && used > slice, Faults: faults.take()}
			if news.Long || len(news.Faults) > 0 {
				long = long || news.Long
				err = encoder.Encode(news)
			}
		case result := <-results:
			watch.Stop()
			result.Used, result.Faults = processorTime()-began, faults.take()
			err = encoder.Encode(result)
		}
		if err != nil {
			return fmt.Errorf("talking to the parent process: %w", err)
		}
	}
}

func begin(checker Checker, r request, results chan<- reply) context.CancelFunc {
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		var result reply
		var err error
		switch r.Task {
		case taskRun:
			result.Table, err = checker.Run(ctx, r.Problem, r.Text)
		case taskTrace:
			result.Trace, err = checker.Trace(ctx, r.Problem, r.Text, r.Trace)
		case taskValidate:
			result.Report = checker.Validate(ctx, r.Problem, r.Text)
		default:
			result.Report = checker.Check(ctx, r.Problem, r.Text)
		}
		if err != nil {
			result.Failure = err.Error()
		}
		result.Stopped = ctx.Err() != nil
		results <- result
	}()
	return cancel
}

// decodeEach sends on each message of a stream, and returns the error that ends it.
func decodeEach[T request | reply](in io.Reader, messages chan<- T) error {
	decoder := gob.NewDecoder(in)
	for {
		var message T
		if err := decoder.Decode(&message); err != nil {
			return err
		}
		messages <- message
	}
}

func ownUsage() syscall.Rusage {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on a bad argument
	return usage
}

func processorTime() time.Duration {
	usage := ownUsage()
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// exitIfOver ends the process at once, since a checker that is asked to stop may go on growing.
func exitIfOver(memory int64) {
	if residentBytes() > memory {
		os.Exit(exitMemory)
	}
}

// residentBytes counts Z3's and SQLite's memory too, which Go's own limit does not see.
func residentBytes() int64 {
	statm, _ := os.ReadFile("/proc/self/statm")
	if fields := strings.Fields(string(statm)); len(fields) > 1 {
		pages, _ := strconv.ParseInt(fields[1], 10, 64)
		return pages * int64(os.Getpagesize())
	}
	return ownUsage().Maxrss // macOS has no /proc, and counts this in bytes
}
