package problems

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"qrhint/internal/textfile"
)

// folder is the files of a pack.
type folder struct {
	files fs.FS
	dir   string // as the user named it
}

// name is how messages name a file of the pack.
func (f folder) name(file string) string { return filepath.Join(f.dir, filepath.FromSlash(file)) }

func (f folder) read(file string) (string, error) {
	return textfile.ReadFS(f.files, file, f.name(file))
}

// list returns the files of a subfolder that have one of the extensions, by name, without the hidden and lock
// files that editors leave. A missing subfolder has none.
func (f folder) list(dir string, extensions ...string) ([]string, error) {
	entries, err := fs.ReadDir(f.files, dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, textfile.Unreadable(f.name(dir), err)
	}
	var files []string
	for _, entry := range entries {
		for _, extension := range extensions {
			if strings.EqualFold(path.Ext(entry.Name()), extension) && !strings.ContainsAny(entry.Name()[:1], ".~") {
				files = append(files, path.Join(dir, entry.Name()))
			}
		}
	}
	return files, nil
}
