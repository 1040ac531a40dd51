package textfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile gives a file its new content whole, or leaves it as it was: the content goes to a file beside it, which
// takes its place once it is on the disk. The file keeps its permissions, and a link to it stays a link.
func WriteFile(name string, content []byte) error {
	target, old := destination(name)
	if old != nil && !old.Mode().IsRegular() { // such as /dev/stdout, which must not be replaced
		return named(name, os.WriteFile(name, content, 0o666))
	}
	draft, err := draftOf(target, old)
	if err != nil {
		return named(name, err)
	}
	_, err = draft.Write(content)
	if err = cmp.Or(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return named(name, err)
}

// CheckWritable finds out, before long work and without leaving a trace, whether WriteFile may write a file.
func CheckWritable(name string) error {
	target, old := destination(name)
	if old != nil && !old.Mode().IsRegular() && !old.IsDir() {
		return nil // to open and close a pipe would end its reader
	}
	draft, err := draftOf(target, old)
	if err == nil {
		err = cmp.Or(draft.Close(), os.Remove(draft.Name()))
	}
	return named(name, err)
}

// destination follows links. Its info is nil if there is no such file yet.
func destination(name string) (string, fs.FileInfo) {
	info, err := os.Stat(name)
	if err != nil {
		return name, nil
	}
	target, _ := filepath.EvalSymlinks(name)
	return cmp.Or(target, name), info
}

// draftOf makes an empty hidden file beside the target.
func draftOf(target string, old fs.FileInfo) (*os.File, error) {
	mode := fs.FileMode(0o666)
	if old != nil {
		// A rename would not ask whether the file is write-protected.
		file, err := os.OpenFile(target, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		_ = file.Close()
		mode = old.Mode().Perm()
	}
	draft, err := os.OpenFile(filepath.Join(filepath.Dir(target), ".qrhint-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil && old != nil {
		_ = draft.Chmod(mode) // undoes the umask, where the file system has modes
	}
	return draft, err
}

func named(name string, err error) error {
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	if err == nil {
		return nil
	}
	return Unreadable(name, err)
}
