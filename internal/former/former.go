// Package former keeps problems working that were written for a dialect before it was split in two. A solution in
// mysql that only MariaDB takes is read as mariadb, and so are the answers to it.
package former

import (
	"fmt"
	"slices"

	"qrhint/internal/query"
)

// Need says that a problem must be read in the former dialect.
type Need struct {
	Solution int // the first that the dialect refuses
	Warning  string
}

// Needed gives nil unless the schema's dialect refuses a solution and its former dialect takes them all. Only then is
// read called, to give the same schema in the former dialect, or nil if it cannot be read.
func Needed(schema *query.Schema, solutions []string, read func() *query.Schema) *Need {
	d := schema.Dialect
	if d.Former == "" {
		return nil
	}
	for i, text := range solutions {
		_, err := query.Parse(schema, text)
		if err == nil {
			continue
		}
		older := read()
		if older == nil || slices.ContainsFunc(solutions, func(text string) bool { _, err := query.Parse(older, text); return err != nil }) {
			return nil
		}
		return &Need{i, fmt.Sprintf("%s would not take solution %d (%v), so the problem is read as %[4]s: mend the solution, or set the dialect to %[4]s",
			d.Server, i+1, err, d.Former)}
	}
	return nil
}
