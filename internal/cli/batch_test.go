package cli

import (
	"strings"
	"testing"

	"qrhint/internal/query/dialect"
	"qrhint/tutor"
)

func TestBatchGoesOnAfterALineThatIsTooLongOrNotText(t *testing.T) {
	const good = `{"id": 1, "schema": "CREATE TABLE t (a int)", "target": "SELECT a FROM t", "query": "SELECT a FROM t"}`
	in := strings.NewReader(strings.Repeat("x", maxRequest+1) + "\n\"caf\xe9\"\r\n\ufeff" + good)
	var out strings.Builder
	if err := serveBatch(t.Context(), in, &out, dialect.Postgres, tutor.RungFix); err != nil {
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

func TestBatchHandsDataAndGivenTablesToTheChecker(t *testing.T) {
	const ddl, dump = "CREATE TABLE t (a int)", "CREATE TABLE t (a int); INSERT INTO t VALUES (1)"
	var last setting
	for _, c := range []struct{ schema, more, data, given string }{
		{ddl, `, "data": "INSERT INTO t VALUES (2)", "given": ["T"]`, ddl + "\n;\nINSERT INTO t VALUES (2)", "t"},
		{ddl, `, "data": "INSERT INTO t VALUES (2)"`, ddl + "\n;\nINSERT INTO t VALUES (2)", ""},
		{ddl, `, "data": null, "given": null`, ddl, ""},
		{dump, `, "given": ["t"]`, dump, "t"},
		{dump, `, "data": "` + dump + `"`, dump, ""},
	} {
		r, err := parseRequest([]byte(`{"target": "", "query": "", "schema": "`+c.schema+`"`+c.more+"}"), dialect.Postgres)
		if err != nil {
			t.Fatal(err)
		}
		if problem, err := last.problemOf(r); err != nil || problem.Data != c.data || strings.Join(problem.Given, ",") != c.given {
			t.Errorf("%s: got %+v, %v", c.more, problem, err)
		}
	}
}
