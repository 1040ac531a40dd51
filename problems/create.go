package problems

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"qrhint/internal/textfile"
)

//go:embed template
var templateFiles embed.FS

var notInID = regexp.MustCompile(`[^a-z0-9]+`)

// Create writes a small working pack into a folder that is new or empty. Its id comes from the folder's name.
// An empty dialect is "postgres".
func Create(dir, dialect string) error {
	known, err := knownDialect(dialect)
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return textfile.Unreadable(dir, err)
	}
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
		return fmt.Errorf("%s is not empty; a new pack needs a folder of its own", dir)
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	id := strings.Trim(notInID.ReplaceAllString(strings.ToLower(filepath.Base(absolute)), "-"), "-")
	id = cmp.Or(id[:min(len(id), maxID)], "pack")
	template := must(fs.Sub(templateFiles, "template"))
	manifest := strings.NewReplacer("PACK_ID", id, "DIALECT", known.Name).Replace(string(must(fs.ReadFile(template, manifestFile))))
	if err = os.CopyFS(dir, template); err == nil {
		err = os.WriteFile(filepath.Join(dir, manifestFile), []byte(manifest), 0o666)
	}
	if err != nil {
		return textfile.Unreadable(dir, err)
	}
	return nil
}
