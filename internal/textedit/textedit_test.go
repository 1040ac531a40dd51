package textedit

import (
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

func TestApply(t *testing.T) {
	const text = "a AND b"
	for _, c := range []struct {
		name  string
		edits []Edit
		want  string
	}{
		{"in any order", []Edit{Replace(Between(6, 7), "y"), Replace(Between(0, 1), "x")}, "x AND y"},
		{"the outer of two wins", []Edit{Replace(Between(2, 5), "OR"), Delete(Between(1, 7))}, "a"},
		{"insertions keep their order", []Edit{Insert(7, ")"), Insert(7, " OR c")}, "a AND b) OR c"},
		{"a repeat is made once", []Edit{Insert(0, "NOT "), Insert(0, "NOT ")}, "NOT a AND b"},
		{"an insertion precedes a replacement", []Edit{Replace(Between(0, 1), "x"), Insert(0, "NOT ")}, "NOT x AND b"},
	} {
		if got := Apply(text, c.edits); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestOrigin(t *testing.T) {
	edits := []Edit{Replace(Between(2, 5), "OR")} // a AND b becomes a OR b
	if at, by := Origin(edits, 3); at != 2 || by == nil {
		t.Errorf("the R of OR comes from %d, by %v", at, by)
	}
	if at, by := Origin(edits, 5); at != 6 || by != nil {
		t.Errorf("b comes from %d, by %v", at, by)
	}
}

func TestDeletions(t *testing.T) {
	schema, err := ddl.ParseSchema("CREATE TABLE t (a int, b int)", dialect.Postgres)
	if err != nil {
		t.Fatal(err)
	}
	const text = "select u.a, u.b from t u join t v on u.a = v.a where v.a = 1 and v.b = 2"
	statement, err := query.Parse(schema, text)
	if err != nil {
		t.Fatal(err)
	}
	d := NewDocument(statement)
	for want, pieces := range map[string][]string{
		"select u.b from t u join t v on u.a = v.a where v.a = 1 and v.b = 2": {"u.a"},
		"select u.a, u.b from t u join t v on u.a = v.a where v.a = 1":        {"v.b = 2"},
		"select u.a, u.b from t u join t v on u.a = v.a":                      {"v.a = 1", "v.b = 2"},
		"select u.a, u.b from t u cross join t v where v.a = 1 and v.b = 2":   {"u.a = v.a"},
	} {
		var spans []query.Span
		for _, piece := range pieces {
			start := strings.Index(text, piece)
			spans = append(spans, Between(start, start+len(piece)))
		}
		if got := strings.Join(strings.Fields(Apply(text, d.Deletions(spans))), " "); got != want {
			t.Errorf("without %q: got %q, want %q", pieces, got, want)
		}
	}
}
