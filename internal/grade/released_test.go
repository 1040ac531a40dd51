package grade

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"
)

// The gradebook is as release 0.1.0 wrote it, in format 1. Never write it again.
func TestGradebookKeepsEveryReleasedField(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	released, err := os.ReadFile("testdata/released/gradebook.json")
	must(err)
	var document Document
	must(json.Unmarshal(released, &document))
	today, err := json.Marshal(Book(document.Entries).Document())
	must(err)

	var was, is struct {
		Format  int
		Entries []map[string]json.RawMessage
	}
	must(json.Unmarshal(released, &was))
	must(json.Unmarshal(today, &is))
	if is.Format != was.Format || len(is.Entries) != 6 {
		t.Fatalf("today's gradebook is %s", today)
	}
	for i, entry := range was.Entries {
		for field, value := range entry {
			var want bytes.Buffer
			json.HTMLEscape(&want, value) // as Marshal does
			if got := is.Entries[i][field]; !bytes.Equal(got, want.Bytes()) {
				t.Errorf("%q of entry %d was %s, and is %s", field, i, value, got)
			}
		}
	}
}
