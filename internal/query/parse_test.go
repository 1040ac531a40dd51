package query_test

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

// example is one line of testdata/postgres.txt or mysql.txt.
type example struct {
	place    string
	text     string
	code     query.Code // empty for a valid query
	span     query.Span
	disputed bool // the real server decides otherwise
}

// accepted reports whether the real server takes the query.
func (x example) accepted() bool {
	return (x.code == "" || x.code == query.CodeUnsupported) != x.disputed
}

func readFixture(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func examplesOf(t testing.TB, d *dialect.Dialect) []example {
	t.Helper()
	var all []example
	for n, line := range strings.Split(readFixture(t, d.Family.String()+".txt"), "\n") {
		line = strings.TrimPrefix(line, d.Name+": ")
		if first, _, _ := strings.Cut(line, " "); line == "" || line[0] == '#' || strings.HasSuffix(first, ":") {
			continue
		}
		outcome, text, _ := strings.Cut(line, " ")
		x := example{place: fmt.Sprintf("%s.txt:%d", d, n+1), text: text}
		if outcome, x.disputed = strings.CutSuffix(outcome, "!"); outcome != "ok" {
			before, rest, _ := strings.Cut(text, "⟦")
			marked, after, _ := strings.Cut(rest, "⟧")
			x.code, x.text, x.span = query.Code(outcome), before+marked+after, query.Span{Start: len(before), End: len(before + marked)}
		}
		all = append(all, x)
	}
	return all
}

func shop(t testing.TB, d *dialect.Dialect) *query.Schema {
	t.Helper()
	schema, err := ddl.ParseSchema(readFixture(t, "shop.sql"), d)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

// refusalOf is the error that Parse gives, or an empty one.
func refusalOf(schema *query.Schema, text string) *query.Error {
	refusal := &query.Error{}
	_, err := query.Parse(schema, text)
	errors.As(err, &refusal)
	return refusal
}

func TestExamplesHaveTheirOutcomes(t *testing.T) {
	for _, d := range dialect.All {
		schema := shop(t, d)
		for _, x := range examplesOf(t, d) {
			if got := refusalOf(schema, x.text); got.Code != x.code || got.Span != x.span {
				t.Errorf("%s: %s\ngot %q at %q (%v), want %q at %q", x.place, x.text, got.Code, got.Span.Of(x.text), got, x.code, x.span.Of(x.text))
			}
		}
	}
}

func TestPortableMeansThatMariaDBAgrees(t *testing.T) {
	schema := shop(t, dialect.MariaDB)
	for _, x := range examplesOf(t, dialect.MariaDB) {
		if statement, err := query.Parse(schema, x.text); err == nil && statement.Portable() == x.disputed {
			t.Errorf("%s: %s\nPortable is %t", x.place, x.text, x.disputed)
		}
	}
}

func TestEveryCodeHasAnExample(t *testing.T) {
	// The limits and the readers of schemas and data have tests of their own, and no text may raise CodeInternal.
	shown := map[query.Code]bool{query.CodeTooLarge: true, query.CodeDefinition: true, query.CodeData: true, query.CodeInternal: true}
	for _, d := range dialect.All {
		for _, x := range examplesOf(t, d) {
			shown[x.code] = true
		}
	}
	codes := regexp.MustCompile(`Code += "(.+?)"`).FindAllStringSubmatch(readFixture(t, "../errors.go"), -1)
	if len(codes) < len(shown)-1 {
		t.Fatalf("found only %d codes in errors.go", len(codes))
	}
	for _, code := range codes {
		if !shown[query.Code(code[1])] {
			t.Errorf("no example raises %s", code[1])
		}
	}
}

func TestErrorsCarryTheirFacts(t *testing.T) {
	schema := shop(t, dialect.Postgres)
	names := func(sources []*query.Source) (all []string) {
		for _, source := range sources {
			all = append(all, source.Name)
		}
		return all
	}
	for text, want := range map[string]string{
		"SELECT emp.id FROM emp e, dept":                               "emp SELECT scope=[e dept] beyond=[] candidates=[e] ctes=[] types=[] 0/0",
		"SELECT 1 FROM emp, log WHERE EXISTS (SELECT bad FROM dept)":   "bad SELECT scope=[dept emp log] beyond=[] candidates=[] ctes=[] types=[] 0/0",
		"SELECT 1 FROM emp e, dept JOIN log ON e.id = 1":               "e ON scope=[dept log] beyond=[e] candidates=[] ctes=[] types=[] 0/0",
		"SELECT 1 FROM emp, log, dept WHERE name = ''":                 "name WHERE scope=[emp log dept] beyond=[] candidates=[emp dept] ctes=[] types=[] 0/0",
		"WITH best AS (SELECT 1) SELECT 1 FROM bets":                   "bets FROM scope=[] beyond=[] candidates=[] ctes=[best] types=[] 0/0",
		"SELECT name, pay, count(*) FROM emp":                          "name  scope=[emp] beyond=[] candidates=[] ctes=[] types=[varchar(20) numeric(8,2)] 0/0",
		"SELECT 1 FROM emp WHERE hired < id":                           "<  scope=[] beyond=[] candidates=[] ctes=[] types=[date integer] 0/0",
		"SELECT 1 FROM emp WHERE id IN (SELECT id, city, 1 FROM dept)": "  scope=[] beyond=[] candidates=[] ctes=[] types=[] 1/3",
	} {
		e := refusalOf(schema, text)
		got := fmt.Sprintf("%s %s scope=%v beyond=%v candidates=%v ctes=%v types=%v %d/%d",
			e.Name, e.Clause, names(e.Scope), names(e.OutOfReach), names(e.Candidates), e.CTEs, e.Types, e.Want, e.Got)
		if got != want {
			t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestLimitsRefuseHugeQueries(t *testing.T) {
	doubling := "WITH t0 AS (SELECT 1 a)"
	for i := range 40 {
		doubling += fmt.Sprintf(", t%d AS (SELECT x.a FROM t%d x, t%d y)", i+1, i, i)
	}
	nested := func(before, after string, n int) string {
		return "SELECT " + strings.Repeat(before, n) + "1" + strings.Repeat(after, n)
	}
	for _, d := range dialect.All {
		schema := shop(t, d)
		for name, text := range map[string]string{
			"bytes":       "SELECT '" + strings.Repeat("a", query.MaxQueryBytes) + "'",
			"tokens":      "SELECT 1" + strings.Repeat(",1", query.MaxQueryTokens),
			"parentheses": nested("(", ")", query.MaxQueryDepth+1),
			"operators":   nested("1+", "", query.MaxQueryDepth+1),
			"negations":   nested("NOT ", "", query.MaxQueryDepth+1),
			"unions":      nested("1 UNION SELECT ", "", query.MaxQueryDepth+1),
			"copies":      doubling + " SELECT * FROM t40",
			"tested":      nested("CASE ", " WHEN 1 THEN 1 WHEN 2 THEN 2 END", 40),
		} {
			if got := refusalOf(schema, text); got.Class != query.TooLarge {
				t.Errorf("%s, too many %s: got %q", d, name, got)
			}
		}
		for name, text := range map[string]string{
			"parentheses": nested("(", ")", query.MaxQueryDepth),
			"conditions":  "SELECT 1 FROM emp WHERE id = 0" + strings.Repeat(" OR id = 1", 900),
			"items":       "SELECT 1 FROM emp WHERE id IN (0" + strings.Repeat(", -1", 1300) + ")",
		} {
			if got := refusalOf(schema, text); got.Code != "" {
				t.Errorf("%s, many %s: got %q", d, name, got)
			}
		}
	}
}

func TestBytesThatAreNoTextAreRefused(t *testing.T) {
	for _, d := range dialect.All {
		for _, text := range []string{"SELECT 'a\x00'", "SELECT 'a\xff'"} {
			if got := refusalOf(shop(t, d), text); got.Code != query.CodeSyntax || got.Span != (query.Span{Start: 9, End: 10}) {
				t.Errorf("%s, %q: got %q at %v", d, text, got, got.Span)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	schemas := map[bool]*query.Schema{false: shop(f, dialect.Postgres), true: shop(f, dialect.MariaDB)}
	for _, d := range dialect.All {
		for _, x := range examplesOf(f, d) {
			f.Add(x.text, d.Family == dialect.MySQLFamily)
		}
	}
	f.Fuzz(func(t *testing.T, text string, mysql bool) {
		if fault := parseFault(schemas[mysql], text); fault != "" {
			t.Fatal(fault)
		}
	})
}

// parseFault says what is wrong with the outcome of Parse, whatever the text.
func parseFault(schema *query.Schema, text string) string {
	statement, err := query.Parse(schema, text)
	var refusal *query.Error
	switch {
	case !errors.As(err, &refusal):
		return strings.Join(spanFaults(statement), "\n")
	case refusal.Code == query.CodeInternal:
		return fmt.Sprintf("%q: %s", text, refusal.Clause)
	case refusal.Span.Len() < 0 || !(query.Span{Start: 0, End: len(text)}).Contains(refusal.Span):
		return fmt.Sprintf("%q: %q at %v", text, refusal, refusal.Span)
	}
	return ""
}

func BenchmarkParse(b *testing.B) {
	const text = `SELECT d.name, COUNT(*), ROUND(AVG(e.pay), 2) FROM emp e JOIN dept d ON d.id = e.dept_id
		WHERE e.hired >= '2020-01-01' AND e.name LIKE 'A%' AND e.id NOT IN (SELECT emp_id FROM log WHERE value > 3)
		GROUP BY d.name HAVING COUNT(*) > 1 ORDER BY 2 DESC LIMIT 10`
	for _, d := range dialect.All {
		b.Run(d.Name, func(b *testing.B) {
			schema := shop(b, d)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := query.Parse(schema, text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
