package diagnose

import (
	"os"
	"strings"
	"testing"
	"unicode"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

const company = `
CREATE TABLE department (id int PRIMARY KEY, name varchar(30), city varchar(30));
CREATE TABLE employee (
  id int PRIMARY KEY, name varchar(40), job varchar(20), salary int, hired date, department_id int REFERENCES department
);`

// shop has names that are near keywords, for the cases of testdata.
const shop = `
CREATE TABLE orders (id int PRIMARY KEY, descr varchar(30));
CREATE TABLE order_line (id int PRIMARY KEY);`

func companySchema(t testing.TB, d *dialect.Dialect) *query.Schema {
	t.Helper()
	schema, err := ddl.ParseSchema(company+shop, d)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

// explain reports false for a text that is not invalid, and checks what must hold of every diagnosis.
func explain(t testing.TB, schema *query.Schema, text string) (Diagnosis, bool) {
	t.Helper()
	err := parseError(schema, text)
	if err == nil || err.Class != query.Invalid {
		return Diagnosis{}, false
	}
	d := Explain(schema, text, err)
	_, listed := Title(d.Code)
	switch s := d.Span; {
	case !listed:
		t.Fatalf("%q: the code %q is not in the catalogue", text, d.Code)
	case s.Start < 0 || s.Start > s.End || s.End > len(text):
		t.Fatalf("%q: the span %v is outside the text", text, s)
	case d.Message == "" || strings.ContainsFunc(d.Message, unicode.IsControl) || strings.Contains(d.Message, "%!") && !strings.Contains(text, "%"):
		t.Fatalf("%q: the message is %q", text, d.Message)
	case d.Fixed == text && text != "" || d.Fixed != "" && d.Fixed != text[:s.Start]+d.Fix+text[s.End:]:
		t.Fatalf("%q: the fix %q at %v gives %q", text, d.Fix, s, d.Fixed)
	}
	return d, true
}

func TestCatalogueExamples(t *testing.T) {
	postgres, mysql := companySchema(t, dialect.Postgres), companySchema(t, dialect.MySQL)
	seen := map[string]bool{}
	for _, c := range Catalogue() {
		schema := postgres
		if c.Code == string(missingAlias) {
			schema = mysql
		}
		if c.Code == string(notChange) {
			continue // its example is valid, but for a problem that changes data
		}
		if d, _ := explain(t, schema, c.Example); d.Code != c.Code || seen[c.Code] {
			t.Errorf("%s: its example gives %q: %s", c.Code, d.Code, d.Message)
		}
		seen[c.Code] = true
	}
	if _, found := Title("no such code"); found {
		t.Error("an unknown code has a title")
	}
}

// TestCases reads testdata/dialect.txt. A case is a query with its span between « and », the code and the
// message, and the fixed query if there is one. Set REWRITE=1 to write what Explain gives, then read the diff.
func TestCases(t *testing.T) {
	for _, spoken := range []*dialect.Dialect{dialect.Postgres, dialect.MariaDB, dialect.SQLite} {
		schema, path := companySchema(t, spoken), "testdata/"+spoken.Family.String()+".txt"
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var all []string
		for want := range strings.SplitSeq(strings.TrimSpace(string(content)), "\n\n") {
			marked, _, _ := strings.Cut(want, "\n")
			text := strings.NewReplacer("«", "", "»", "").Replace(marked)
			d, invalid := explain(t, schema, text)
			if !invalid {
				t.Errorf("%s is not invalid", text)
			}
			got := text[:d.Span.Start] + "«" + d.Span.Of(text) + "»" + text[d.Span.End:] + "\n" + d.Code + ": " + d.Message
			if d.Fixed != "" {
				got += "\n" + d.Fixed
			}
			if all = append(all, got); got != want && os.Getenv("REWRITE") == "" {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		}
		if os.Getenv("REWRITE") != "" {
			if err := os.WriteFile(path, []byte(strings.Join(all, "\n\n")+"\n"), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}

var validQueries = []string{
	`WITH pay AS (SELECT department_id, avg(salary) AS mean FROM employee GROUP BY department_id HAVING count(*) > 1)
	SELECT DISTINCT d.name, CASE WHEN p.mean > 10 THEN 'high' ELSE 'low' END FROM department d LEFT JOIN pay p ON p.department_id = d.id
	WHERE d.city IN ('Oslo', 'San José') AND NOT EXISTS (SELECT * FROM employee e WHERE e.job LIKE 'A%' OR e.hired IS NULL)
	ORDER BY 1 DESC LIMIT 3;`,
	`SELECT job, rank() OVER (ORDER BY salary) FROM employee JOIN (SELECT id FROM department) AS t USING (id)
	WHERE hired BETWEEN '2020-01-01' AND '2021-01-01' UNION SELECT name, coalesce(id, 0) * 2 FROM department`,
}

// TestWhileTyping explains every prefix of a query, and every way of losing one of its tokens.
func TestWhileTyping(t *testing.T) {
	for _, spoken := range []*dialect.Dialect{dialect.Postgres, dialect.MariaDB, dialect.SQLite} {
		schema := companySchema(t, spoken)
		var texts []string
		for _, text := range validQueries {
			for end := range len(text) {
				texts = append(texts, text[:end])
			}
			for _, token := range query.Scan(text, spoken) {
				texts = append(texts, text[:token.Span.Start]+" "+text[token.Span.End:])
			}
		}
		invalid, vague := 0, 0
		for _, text := range texts {
			d, ok := explain(t, schema, text)
			if ok {
				invalid++
			}
			if d.Code == string(otherSyntax) {
				vague++
			}
		}
		if vague*20 > invalid {
			t.Errorf("%s: %d of %d invalid texts get no cause", spoken, vague, invalid)
		}
	}
}

func FuzzExplain(f *testing.F) {
	for i, c := range Catalogue() {
		f.Add(c.Example, i%2 == 0)
	}
	schemas := map[bool]*query.Schema{false: companySchema(f, dialect.Postgres), true: companySchema(f, dialect.MariaDB)}
	f.Fuzz(func(t *testing.T, text string, mysql bool) { explain(t, schemas[mysql], text) })
}

func BenchmarkExplain(b *testing.B) {
	schema := companySchema(b, dialect.Postgres)
	var examples []string
	for _, c := range Catalogue() {
		examples = append(examples, c.Example)
	}
	for name, texts := range map[string][]string{
		"catalogue": examples,
		"long":      {strings.Replace(validQueries[0], "AND NOT", "NOT", 1)},
		"largest":   {"SELECT id FROM employee WHERE " + strings.Repeat("salary > 100 AND ", 990) + "id = 1 ann orr 2"},
	} {
		errs := make([]*query.Error, len(texts))
		for i, text := range texts {
			errs[i] = parseError(schema, text)
		}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i = (i + 1) % len(texts) {
				Explain(schema, texts[i], errs[i])
			}
		})
	}
}
