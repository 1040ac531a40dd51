package textfile

import (
	"slices"
	"strings"
)

// IsLitter knows the names of what editors, file managers and archivers leave behind.
func IsLitter(name string) bool {
	return strings.ContainsAny(name[:1], ".~") || strings.HasSuffix(name, "~") ||
		slices.Contains([]string{"__macosx", "thumbs.db", "desktop.ini"}, strings.ToLower(name))
}
