package worker

import (
	"encoding/gob"
	"errors"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"
)

// slowNice is the priority outside the quick lane: about a tenth of a contested core, and all of a free one.
const slowNice = 10

// process is the parent's end of one child.
type process struct {
	cmd      *exec.Cmd
	requests *os.File
	encoder  *gob.Encoder
	replies  chan reply // closed once the child has exited
	texts    sentTexts
	stderr   firstBytes
}

// ownCommand starts this very program, even if an upgrade has replaced its file.
func ownCommand() (*exec.Cmd, error) {
	path := "/proc/self/exe"
	if _, err := os.Stat(path); err != nil {
		if path, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	return &exec.Cmd{Path: path, Args: []string{os.Args[0], Command}}, nil
}

func startProcess(slow bool) (*process, error) {
	cmd, err := ownCommand()
	if err != nil {
		return nil, err
	}
	childEnd, requests, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = childEnd.Close() }()
	p := &process{cmd: cmd, requests: requests, encoder: gob.NewEncoder(requests), replies: make(chan reply)}
	cmd.Stdin, cmd.Stderr = childEnd, &p.stderr
	// A group of its own keeps the terminal's signals from the child, and lets one call reach all its threads.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = startSlack(cmd)
	}
	if err != nil {
		return nil, errors.Join(err, requests.Close())
	}
	if slow {
		_ = syscall.Setpriority(syscall.PRIO_PGRP, cmd.Process.Pid, slowNice) // refused if we are lower already
	}
	go func() {
		_ = decodeEach(stdout, p.replies) // however the stream ends, the child is of no more use
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		close(p.replies)
	}()
	return p, nil
}

// send gives up after patience, since a child that hangs does not drain its pipe.
func (p *process) send(r request, patience time.Duration) error {
	r.Schema, r.Data = p.texts.refer(r.Problem.Schema), p.texts.refer(r.Problem.Data)
	r.Problem.Schema, r.Problem.Data = "", ""
	_ = p.requests.SetWriteDeadline(time.Now().Add(patience))
	return p.encoder.Encode(r)
}

// stop ends the child and waits for it.
func (p *process) stop() *os.ProcessState {
	_ = p.cmd.Process.Kill()
	_ = p.requests.Close()
	for unread := range p.replies {
		forward(unread.Faults)
	}
	return p.cmd.ProcessState
}

// firstBytes keeps the start of what is written to it, which is where a crash names its cause.
type firstBytes struct {
	mu   sync.Mutex
	kept []byte
}

func (f *firstBytes) Write(b []byte) (int, error) {
	const keep = 16 << 10
	f.mu.Lock()
	defer f.mu.Unlock()
	f.kept = append(f.kept, b[:min(len(b), keep-len(f.kept))]...)
	return len(b), nil
}

func (f *firstBytes) String() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return string(f.kept)
}
