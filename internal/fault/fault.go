// Package fault carries each panic that qrhint survives to one handler for the whole process, so that none is silent.
package fault

import (
	"fmt"
	"log/slog"
	"runtime/debug"
	"sync/atomic"
)

// Fault is a bug of qrhint's that has shown itself. It is plain data, so that it can cross from a worker.
type Fault struct {
	Cause string // may hold users' text
	Stack string
}

// Handler hears of faults, from any goroutine.
type Handler func(Fault)

var handler atomic.Pointer[Handler]

// SetHandler replaces the process's handler, which at first is Log. It returns a function that puts the last one back.
func SetHandler(h Handler) (restore func()) {
	last := handler.Swap(&h)
	return func() { handler.Store(last) }
}

// Report hands the value of recover to the handler. Call it from the deferred function, while the stack still shows
// where the panic began.
func Report(cause any) {
	const causeRunes = 2000
	Forward(Fault{Cause: fmt.Sprintf("%.*s", causeRunes, fmt.Sprint(cause)), Stack: string(debug.Stack())})
}

// Forward hands the handler a fault that happened in another process.
func Forward(f Fault) {
	if h := handler.Load(); h != nil {
		(*h)(f)
	} else {
		Log(f)
	}
}

// Log is the handler that writes to slog's default logger.
func Log(f Fault) { f.LogTo(slog.Default()) }

// LogTo writes the fault as one entry.
func (f Fault) LogTo(log *slog.Logger) { log.Error("fault", "cause", f.Cause, "stack", f.Stack) }
