package worker

import (
	"os"
	"syscall"
	"time"
)

// While checks wait for the quick lane, the other lanes are held still for brakeOn and then run for brakeOff.
// Priority alone is not enough: a kernel may leave them a whole core while quick work queues for the other.
const (
	brakeOn  = 200 * time.Millisecond
	brakeOff = 30 * time.Millisecond
)

// brake acts on Pool.crowded until the pool closes. If this process dies while workers are held, the kernel ends
// them, since each is then a stopped process group without a parent.
func (p *Pool) brake() {
	for {
		select {
		case <-p.closed:
			return
		case <-p.crowded:
		}
		held := p.lowProcesses()
		signalAll(held, syscall.SIGSTOP)
		time.Sleep(brakeOn)
		signalAll(held, syscall.SIGCONT)
		time.Sleep(brakeOff)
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
	for _, s := range p.seats {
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
