package worker

import (
	"context"
	"strings"
	"syscall"
	"testing"
	"time"

	"qrhint/internal/fault"
	"qrhint/tutor"
)

// stumble has the real checker panic and recover, for want of a receiver.
func stumble(ctx context.Context) { _, _ = (*tutor.Checker)(nil).Run(ctx, tutor.Problem{}, "") }

// caught gathers the faults that reach this process. The handler is shared, so the test must not be parallel.
func caught(t *testing.T) chan fault.Fault {
	faults := make(chan fault.Fault, 100)
	t.Cleanup(fault.SetHandler(func(f fault.Fault) { faults <- f }))
	return faults
}

func wantFaults(t *testing.T, faults chan fault.Fault, count int, cause, frame string) {
	t.Helper()
	if len(faults) != count {
		t.Errorf("got %d faults, want %d", len(faults), count)
	}
	for len(faults) > 0 {
		if f := <-faults; !strings.Contains(f.Cause, cause) || !strings.Contains(f.Stack, frame) {
			t.Errorf("want %q at %q, got %s\n%s", cause, frame, f.Cause, f.Stack)
		}
	}
}

func TestFaultsOfAChildReachTheParent(t *testing.T) {
	faults, p := caught(t), newPool(t, Options{})
	for _, step := range []struct {
		text   string
		faults int
	}{{"stumble", 1}, {"sound", 0}, {"stumble often", faultsPerRequest}, {"stumble", 1}} {
		says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, step.text), step.text)
		wantFaults(t, faults, step.faults, "nil pointer", "tutor.(*Checker).Run(")
	}
	if replaced := p.Stats().Replaced; replaced != 0 {
		t.Errorf("%d workers were replaced", replaced)
	}
}

func TestFaultOfACheckThatNeverEndsReachesTheParent(t *testing.T) {
	faults, p := caught(t), newPool(t, Options{Time: time.Hour})
	later(t.Context(), p.Student("ada"), "stumble and hang")
	await(t, p, "the fault comes", func(Stats) bool { return len(faults) > 0 })
	wantFaults(t, faults, 1, "nil pointer", "tutor.(*Checker).Run(")
}

func TestOnlyACrashOfAWorkerIsAFault(t *testing.T) {
	faults, p := caught(t), newPool(t, Options{Memory: 200 << 20})
	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, "panic"), saidCrashed)
	wantFaults(t, faults, 1, "a worker crashed (exit status 2) panic: on request", "worker.(*actor).Check(")

	says(t, p.Student("ada").Check(t.Context(), tutor.Problem{}, "grow"), saidMemory)
	await(t, p, "the next worker starts", func(s Stats) bool { return len(s.PIDs) == 1 })
	if err := syscall.Kill(p.Stats().PIDs[0], syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	await(t, p, "it is missed", func(s Stats) bool { return s.Replaced == 3 })
	wantFaults(t, faults, 0, "", "")
}
