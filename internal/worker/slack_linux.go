package worker

import (
	"os/exec"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// startSlack starts a process whose timers may ring a millisecond late. During calls of C, Go's monitor thread wakes
// every 20 µs, which would take a tenth of a worker's time. A process inherits its slack from the thread that starts it.
func startSlack(cmd *exec.Cmd) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	const usual = 0
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(time.Millisecond), 0, 0, 0) // where it is refused, only time is lost
	defer func() { _ = unix.Prctl(unix.PR_SET_TIMERSLACK, usual, 0, 0, 0) }()
	return cmd.Start()
}
