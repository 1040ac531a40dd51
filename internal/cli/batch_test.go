package cli

import (
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/tutor"
)

func TestBatchGoesOnAfterALineThatIsTooLongOrNotText(t *testing.T) {
	const good = `{"id": 1, "schema": "CREATE TABLE t (a int)", "target": "SELECT a FROM t", "query": "SELECT a FROM t"}`
	in := strings.NewReader(strings.Repeat("x", maxRequest+1) + "\n\"caf\xe9\"\r\n\ufeff" + good)
	var out strings.Builder
	if err := serveBatch(t.Context(), in, &out, query.Postgres, tutor.RungFix); err != nil {
		t.Fatal(err)
	}
	wants := []string{"line 1: the request is over the limit", "line 2: the request is not UTF-8", `{"id":1,"verdict":"correct"`}
	answers := strings.Split(strings.TrimSpace(out.String()), "\n")
	for i, want := range wants {
		if len(answers) != len(wants) || !strings.Contains(answers[i], want) {
			t.Fatalf("got\n%s", &out)
		}
	}
}
