package worker

import (
	"os"
	"syscall"
	"time"
)

// While checks wait for the quick lane, the other lanes are held still for throttleOn and then run for throttleOff.
// Priority alone is not enough: a kernel may leave them a whole core while quick work queues for the other.
const (
	throttleOn  = 200 * time.Millisecond
	throttleOff = 30 * time.Millisecond
)

// throttle acts on Pool.crowded until the pool closes. If this process dies while workers are held, the kernel ends
// them, since each is then a stopped process group without a parent.
func (p *Pool) throttle() {
	for {
		select {
		case <-p.closed:
			return
		case <-p.crowded:
		}
		held := p.lowProcesses()
		signalAll(held, syscall.SIGSTOP)
		time.Sleep(throttleOn)
		signalAll(held, syscall.SIGCONT)
		time.Sleep(throttleOff)
		select {
		case <-p.crowded: // may be out of date
		default:
		}
	}
}

func (p *Pool) lowProcesses() []*os.Process {
	p.mu.Lock()
	defer p.mu.Unlock()
	var low []*os.Process
	for _, s := range p.slots {
		if s.lane != quickLane && s.live != nil {
			low = append(low, s.live)
		}
	}
	return low
}

func signalAll(processes []*os.Process, signal os.Signal) {
	for _, process := range processes {
		_ = process.Signal(signal) // fails only for one that has ended
	}
}
