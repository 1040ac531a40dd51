package remark

import (
	"fmt"

	"qrhint/internal/query"
)

// newerConstructs notes the first use of each construct that older servers refuse. They need no proof.
func newerConstructs(st *query.Statement) []Note {
	var notes []Note
	seen := map[string]bool{}
	for _, n := range st.Newer {
		if !seen[n.Construct] {
			message := fmt.Sprintf("%s needs %s or later: an older server refuses this query.", n.Construct, n.Server)
			seen[n.Construct], notes = true, append(notes, Note{n.Span, newerServer, message})
		}
	}
	return notes
}
