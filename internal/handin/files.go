package handin

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"qrhint/internal/textfile"
)

const (
	maxText     = 1 << 20  // of one file
	maxInnerZip = 32 << 20 // of a zip that a student handed in
)

// limits bounds the files of a zip, and the bytes that are read from them. Nothing is ever unpacked to the disk.
type limits struct{ files, bytes int }

var (
	classLimits   = limits{50_000, 512 << 20}
	studentLimits = limits{500, 16 << 20}
)

// A file is something that was handed in.
type file struct {
	path string // below the folder or zip, with slashes; it goes on through a student's own zip
	text string
	err  error // why it has no text
}

// A tree is all that a folder or a zip holds, without litter.
type tree struct {
	files   []file
	folders []string
	faults  []error // of folders that cannot be listed
	read    int     // bytes
	zipped  bool
}

func readTree(source string) (*tree, error) {
	t := &tree{}
	info, err := os.Stat(source)
	switch {
	case err != nil:
	case info.IsDir():
		if _, err = os.ReadDir(source); err == nil {
			t.addFolder(source)
		}
	case !info.Mode().IsRegular():
		err = errors.New("this is neither a folder nor a zip")
	default:
		var archive *os.File
		if archive, err = os.Open(source); err == nil {
			defer func() { _ = archive.Close() }()
			t.zipped = true
			err = t.addZip("", archive, info.Size(), classLimits)
		}
	}
	if err != nil {
		return nil, textfile.Unreadable(source, err)
	}
	slices.SortStableFunc(t.files, func(a, b file) int { return cmp.Compare(a.path, b.path) })
	return t, nil
}

func (t *tree) addFolder(dir string) {
	files := os.DirFS(dir)
	_ = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error { // errors are kept, and the walk goes on
		switch {
		case err != nil:
			t.faults = append(t.faults, textfile.Unreadable(filepath.Join(dir, name), err))
			t.files = append(t.files, file{path: name + "/…", err: textfile.Unreadable(name, err)})
		case name == ".":
		case textfile.IsLitter(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case textfile.IsLitter(entry.Name()):
		case entry.IsDir():
			t.folders = append(t.folders, name)
		default:
			t.add(name, entry.Type(), true, func() (io.ReadCloser, error) { return files.Open(name) })
		}
		return nil
	})
}

var outside = regexp.MustCompile(`^/|^[A-Za-z]:/|(^|/)\.\.(/|$)`)

// addZip adds the files of a zip. Its own name is empty for the class's.
func (t *tree) addZip(own string, content io.ReaderAt, size int64, most limits) error {
	archive, err := zip.NewReader(content, size)
	switch {
	case errors.Is(err, zip.ErrFormat):
		return errors.New("this is neither a folder nor a whole zip")
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return err
	case len(archive.File) > most.files:
		return fmt.Errorf("the zip has %d files, and the limit is %d", len(archive.File), most.files)
	}
	for _, entry := range archive.File {
		name := entryName(entry)
		if outside.MatchString(name) {
			return fmt.Errorf("the zip has a path that leads outside it, %.80q", name)
		}
		isFolder := strings.HasSuffix(name, "/")
		if name = path.Clean(name); slices.ContainsFunc(strings.Split(name, "/"), textfile.IsLitter) {
			continue
		}
		if name = path.Join(own, name); isFolder {
			t.folders = append(t.folders, name)
			continue
		}
		t.add(name, entry.Mode(), own == "", func() (io.ReadCloser, error) {
			if entry.Flags&1 != 0 {
				return nil, errors.New("the file is locked with a password")
			}
			return entry.Open()
		})
		if t.read > most.bytes {
			return fmt.Errorf("the zip unpacks to more than the limit of %d MiB", most.bytes>>20)
		}
	}
	return nil
}

// entryName undoes the habits of archivers: Windows' backslashes and code page, and macOS's separate accents.
func entryName(entry *zip.File) string {
	name := entry.Name
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte has a meaning
	}
	return norm.NFC.String(strings.ReplaceAll(name, `\`, "/"))
}

// add reads a file. With unpack, a zip gives way to the files in it.
func (t *tree) add(name string, mode fs.FileMode, unpack bool, open func() (io.ReadCloser, error)) {
	f := file{path: name}
	// A link could lead to the solution or to another's work, and a pipe would never end.
	if !mode.IsRegular() {
		f.err = textfile.Errorf(name, 0, "this is a link or a device, not a plain file")
		t.files = append(t.files, f)
		return
	}
	most := maxText
	if unpack = unpack && strings.EqualFold(path.Ext(name), ".zip"); unpack {
		most = maxInnerZip
	}
	content, err := readUpTo(open, most+1)
	t.read += len(content)
	switch {
	case err != nil:
		f.err = textfile.Unreadable(name, err)
	case len(content) > most:
		f.err = textfile.Errorf(name, 0, "the file is over the limit of %d MiB", most>>20)
	case unpack:
		inner := &tree{}
		if err := inner.addZip(name, bytes.NewReader(content), int64(len(content)), studentLimits); err != nil {
			f.err = textfile.Unreadable(name, err)
		} else if t.read += inner.read; len(inner.files) > 0 {
			t.files = append(t.files, inner.files...)
			return
		}
	default:
		f.text, f.err = textfile.Decode(name, content)
	}
	t.files = append(t.files, f)
}

func readUpTo(open func() (io.ReadCloser, error), most int) ([]byte, error) {
	content, err := open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	return io.ReadAll(io.LimitReader(content, int64(most)))
}

// wrapper is the one folder that holds everything, as when a folder was zipped; or else empty.
func (t *tree) wrapper() string {
	if len(t.files) == 0 {
		return ""
	}
	top, _, _ := strings.Cut(t.files[0].path, "/")
	if slices.ContainsFunc(t.files, func(f file) bool { return !strings.HasPrefix(f.path, top+"/") }) ||
		slices.ContainsFunc(t.folders, func(folder string) bool { return !strings.HasPrefix(folder+"/", top+"/") }) {
		return ""
	}
	return top
}
