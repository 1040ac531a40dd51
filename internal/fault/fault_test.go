package fault

import (
	"log"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func stumble(cause string) {
	defer func() { Report(recover()) }()
	trip(cause)
}

func trip(cause string) { panic(cause) }

func TestHandlerGetsCauseAndStackAndThenTheLogDoesAgain(t *testing.T) {
	var logged strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged) // where slog's default logger writes

	var got Fault
	restore := SetHandler(func(f Fault) { got = f })
	stumble(strings.Repeat("é", 1<<20))
	restore()
	if got.Cause != strings.Repeat("é", 2000) || !strings.Contains(got.Stack, "fault.trip(") || logged.Len() > 0 {
		t.Errorf("got a cause of %d bytes, the log %.100q and the stack\n%s", len(got.Cause), &logged, got.Stack)
	}

	stumble("second")
	if text := logged.String(); !strings.Contains(text, "ERROR fault cause=second") || !strings.Contains(text, "fault.trip(") {
		t.Errorf("the log has %s", text)
	}
}

func TestNoFaultIsLostWhileTheHandlerChanges(t *testing.T) {
	var heard atomic.Int64
	count := func(Fault) { heard.Add(1) }
	defer SetHandler(count)()
	var all sync.WaitGroup
	for range 50 {
		all.Go(func() { stumble("at once") })
		all.Go(func() { SetHandler(count) })
	}
	if all.Wait(); heard.Load() != 50 {
		t.Errorf("heard of %d", heard.Load())
	}
}
