// Package syntax tells the editor how to colour and complete SQL.
package syntax

import (
	"qrhint/internal/query"
	"qrhint/tui/internal/editor"
)

// SQL is the editor's language for one schema.
type SQL struct {
	Dialect query.Dialect
	Schema  *query.Schema // may be nil
}

// Highlight finds the spans to colour.
func (SQL) Highlight(string) []editor.Run { return nil }

// Complete offers names for the word before the cursor.
func (SQL) Complete(_ string, cursor int, _ bool) (int, []editor.Candidate) { return cursor, nil }
