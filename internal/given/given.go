// Package given holds the rules for given tables, whose rows are the sample's in every database. Packs and batch
// requests share them.
package given

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/query"
)

// maxRows bounds the given tables together, since every database that a check tries holds them whole.
const maxRows = 2000

// Error says why one of the names cannot be given.
type Error struct {
	Item    int // its index in the list
	Message string
}

func (e *Error) Error() string { return e.Message }

// Resolve checks a list of given tables, and returns each once, named as the schema names it. Every error is an *Error.
func Resolve(schema *query.Schema, sample query.Database, names []string) ([]string, error) {
	tables := make([]*query.Table, len(names))
	for i, name := range names {
		if tables[i] = schema.Table(name); tables[i] == nil {
			return nil, &Error{i, fmt.Sprintf("the given table %q is not a table of the schema, which has %s", name, tableList(schema))}
		}
	}
	var resolved []string
	rows := 0
	for i, table := range tables {
		if slices.Contains(resolved, table.Name) {
			continue
		}
		if len(sample[table.Index]) == 0 {
			return nil, &Error{i, fmt.Sprintf("the given table %q has no rows in the sample data", table.Name)}
		}
		for _, key := range table.ForeignKeys {
			if !slices.Contains(tables, key.Parent) {
				return nil, &Error{i, fmt.Sprintf("the given table %q has a foreign key to %q, which must then be given too", table.Name, key.Parent.Name)}
			}
		}
		if rows += len(sample[table.Index]); rows > maxRows {
			return nil, &Error{i, fmt.Sprintf("with %q the given tables have %d rows, and the limit is %d in all", table.Name, rows, maxRows)}
		}
		resolved = append(resolved, table.Name)
	}
	return resolved, nil
}

func tableList(schema *query.Schema) string {
	const shown = 12
	var names []string
	for _, table := range schema.Tables {
		names = append(names, table.Name)
	}
	switch {
	case len(names) == 0:
		return "none"
	case len(names) > shown:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
