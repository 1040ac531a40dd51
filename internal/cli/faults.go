package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"qrhint/internal/fault"
	"qrhint/internal/progress"
	"qrhint/internal/textfile"
)

const (
	faultFile = "faults.log"
	// maxFaultFile is the size at which the file gives way to a new one, and replaces the one before it.
	maxFaultFile = 512 << 10
)

// faultLog keeps the faults of a local command in a file beside the saved progress, and off the terminal.
type faultLog struct {
	mu      sync.Mutex
	data    string // as --data gives it
	path    string // of the file, once it was written to
	failure error  // why a fault could not be written
}

func (l *faultLog) setFolder(data string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.data = data
}

func (l *faultLog) record(f fault.Fault) {
	l.mu.Lock()
	defer l.mu.Unlock()
	dir, err := progress.Dir(l.data)
	if err == nil {
		l.path = filepath.Join(dir, faultFile)
		entry := fmt.Sprintf("%s qrhint %s\n%s\n%s\n", time.Now().Format(time.RFC3339), version(), f.Cause, f.Stack)
		err = appendBounded(l.path, textfile.Clean(entry))
	}
	if err != nil {
		l.failure = fmt.Errorf("an internal error (%s) could not be logged: %w", oneLine(f.Cause), err)
	}
}

// mention says in one line that there were faults, if there were.
func (l *faultLog) mention() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.failure != nil {
		warn([]error{l.failure})
	} else if l.path != "" {
		warn([]error{fmt.Errorf("an internal error was logged in %s; please send that file with a bug report", l.path)})
	}
}

// appendBounded works under a lock on the folder, since several copies of the program may share the file.
func appendBounded(path, entry string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer func() { _ = folder.Close() }()
	_ = syscall.Flock(int(folder.Fd()), syscall.LOCK_EX) // a file system without locks still serves one copy

	if info, err := os.Stat(path); err == nil && info.Size()+int64(len(entry)) > maxFaultFile {
		if err := os.Rename(path, path+".1"); err != nil {
			return err
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(entry)
	return errors.Join(err, file.Close())
}
