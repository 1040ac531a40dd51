package term

import (
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"qrhint/internal/textfile"
)

// packFiles are the extensions that a pack's files have. A log or the class's database that lies among them is no change.
var packFiles = []string{".toml", ".sql", ".csv", ".tsv", ".txt", ".md", ".db", ".db3", ".sqlite", ".sqlite3"}

// Stamp is a number that changes when one of the files does, or a file is added to a pack or taken from it.
func (t *Term) Stamp() uint64 {
	const packDepth = 2 // its files lie in it, or in a folder of it
	hash := fnv.New64a()
	for _, path := range t.paths {
		stamp(hash, path, packDepth, true)
	}
	return hash.Sum64()
}

// stamp leaves out what cannot be read, which is a change too.
func stamp(hash io.Writer, path string, depth int, named bool) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case info.IsDir() && depth > 0:
		entries, _ := os.ReadDir(path)
		for _, entry := range entries {
			if !textfile.IsLitter(entry.Name()) {
				stamp(hash, filepath.Join(path, entry.Name()), depth-1, false)
			}
		}
	case named || info.Name() != "class.db" && slices.Contains(packFiles, strings.ToLower(filepath.Ext(path))):
		fmt.Fprintln(hash, path, info.Size(), info.Mode(), info.ModTime().UnixNano())
	}
}
