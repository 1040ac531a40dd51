package worker

import (
	"os"
	"slices"
	"sync"
	"syscall"

	"qrhint/internal/fault"
)

// faultsPerRequest keeps a bug that a check meets at every step from flooding the log.
const faultsPerRequest = 8

// outbox holds a child's faults until a reply takes them to the parent.
type outbox struct {
	mu     sync.Mutex
	faults []fault.Fault
	count  int // of the request in hand
}

func (o *outbox) add(f fault.Fault) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.count++; o.count <= faultsPerRequest {
		o.faults = append(o.faults, f)
	}
}

func (o *outbox) take() (faults []fault.Fault) {
	o.mu.Lock()
	defer o.mu.Unlock()
	faults, o.faults = o.faults, nil
	return faults
}

func (o *outbox) nextRequest() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.count = 0
}

// forward hands a child's faults to the parent's handler.
func forward(faults []fault.Fault) {
	for _, f := range faults {
		fault.Forward(f)
	}
}

// isCrash tells a child that died of a bug from one that outgrew its memory or was told to end.
func isCrash(state *os.ProcessState) bool {
	if state == nil { // it could not be waited for
		return false
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return !slices.Contains([]syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP}, status.Signal())
	}
	return state.ExitCode() != exitMemory
}
