package lessons

import (
	"slices"
	"testing"
)

func TestSteps(t *testing.T) {
	for text, want := range map[string][]Step{
		"":           nil,
		"Just text.": {{Before: "Just text."}},
		"One.\n\n    SELECT 1\n      FROM t\n\nSee.\n---\nTwo.\n---\n---": {{"One.", "SELECT 1\n  FROM t", "See."}, {Before: "Two."}},
		"One.\n\n\tselect 1\n\nTwo.\n\n\t-- why\n\tDELETE FROM t\n\nEnd.": {{Before: "One.", Example: "select 1"}, {"Two.", "-- why\nDELETE FROM t", "End."}},
		"A part:\n\n    WHERE a > 1\n\nof a query.":                       {{Before: "A part:\n\n    WHERE a > 1\n\nof a query."}},
	} {
		if got := Steps(text); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
