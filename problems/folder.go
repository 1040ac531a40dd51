package problems

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"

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

// list returns the files of a shelf, by name. A missing subfolder has none.
func (f folder) list(s shelf) ([]string, error) {
	entries, err := fs.ReadDir(f.files, s.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, textfile.Unreadable(f.name(s.dir), err)
	}
	var files []string
	for _, entry := range entries {
		if s.holds(entry.Name()) && !textfile.IsLitter(entry.Name()) {
			files = append(files, path.Join(s.dir, entry.Name()))
		}
	}
	return files, nil
}
