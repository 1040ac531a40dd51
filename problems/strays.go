package problems

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"qrhint/internal/diagnose"
	"qrhint/internal/textfile"
)

// shelf is a subfolder of a pack, with the extensions of the files that are read from it.
type shelf struct {
	dir        string
	extensions []string
	rule       string
}

var (
	problemShelf = shelf{"problems", []string{".toml"}, "problems are read from problems/*.toml"}
	lessonShelf  = shelf{"lessons", []string{".md", ".txt"}, "lessons are read from lessons/*.md"}
	// A spreadsheet is listed too, so that it is refused and not passed over.
	dataShelf = shelf{
		"data", []string{".sql", ".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"}, "rows are read from data.sql, data/*.sql and data/TABLE.csv",
	}
	shelves = []shelf{problemShelf, lessonShelf, dataShelf}
)

func (s shelf) holds(name string) bool {
	return slices.Contains(s.extensions, strings.ToLower(path.Ext(name)))
}

// strays names what looks meant for the pack, but has a name or a place from which it is not read. A folder that
// cannot be listed has none: reading the pack reports it.
func (f folder) strays(pack *Pack) []error {
	var found []error
	report := func(file string, s shelf) {
		found = append(found, textfile.Errorf(f.name(file), 0, "this is skipped: %s", s.rule))
	}
	for _, s := range shelves {
		entries, _ := fs.ReadDir(f.files, s.dir)
		for _, entry := range entries {
			if name := entry.Name(); !s.holds(name) && !textfile.IsLitter(name) && !strings.HasPrefix(strings.ToLower(name), "readme") {
				report(path.Join(s.dir, name), s)
			}
		}
	}
	entries, _ := fs.ReadDir(f.files, ".")
	for _, entry := range entries {
		if s, ok := f.meantFor(pack, entry); ok && !textfile.IsLitter(entry.Name()) {
			report(entry.Name(), s)
		}
	}
	return found
}

// meantFor guesses the shelf of an entry of the pack's own folder, where an author may keep other things too.
func (f folder) meantFor(pack *Pack, entry fs.DirEntry) (shelf, bool) {
	name := strings.ToLower(entry.Name())
	stem, extension, _ := strings.Cut(name, ".")
	switch {
	case entry.IsDir():
		for _, s := range shelves {
			// Where case does not count in names, "Lessons" is read, and so the shelf is found.
			if _, err := fs.Stat(f.files, s.dir); diagnose.Near(name, s.dir) && (name != s.dir || err != nil) {
				return s, true
			}
		}
	case strings.Contains(name, ".toml"):
		return problemShelf, stem != "pack"
	case extension == "csv" || extension == "tsv":
		return dataShelf, pack.schema.Table(stem) != nil
	}
	return shelf{}, false
}
