package rules

import (
	"os"
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textedit"
)

func parse(t *testing.T, dialectName, text string) *query.Statement {
	t.Helper()
	schema, err := ddl.ParseSchema(`CREATE TABLE t (a int, b varchar(9)); CREATE TABLE u (a int UNIQUE);
		CREATE VIEW v AS SELECT DISTINCT t.a FROM t JOIN u ON t.a = u.a WHERE t.a IN (SELECT max(a) FROM u)`, dialect.OrDefault(dialectName))
	if err != nil {
		t.Fatal(err)
	}
	s, err := query.Parse(schema, text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s
}

func TestEachConstructIsFoundAndNoOther(t *testing.T) {
	for _, c := range []struct{ dialect, text, uses string }{
		{"", "SELECT a AS \"join\" FROM v WHERE 'exists' > '' -- distinct", ""},
		{"", "SELECT * FROM t, u", "join comma-join star"},
		{"", "SELECT b FROM t LEFT JOIN u USING (a)", "join explicit-join outer-join"},
		{"", "SELECT b FROM t NATURAL JOIN u", "join explicit-join natural-join"},
		{"", "SELECT a FROM t WHERE NOT EXISTS (SELECT * FROM u WHERE u.a = t.a)", "subquery correlated-subquery exists"},
		{"", "SELECT a FROM t WHERE a NOT IN (SELECT a FROM u)", "subquery in"},
		{"", "SELECT a FROM t WHERE a IN (1, 2) AND b ILIKE 'x' AND a BETWEEN 1 AND 2", "in like between"},
		{"", "SELECT a FROM t WHERE a = ANY (SELECT a FROM u) OR a > ALL (SELECT a FROM u)", "subquery any all"},
		{"", "SELECT a FROM (SELECT a FROM t) s ORDER BY a FETCH FIRST 1 ROW ONLY", "subquery order-by limit"},
		{"", "WITH w AS (SELECT a FROM t) SELECT a FROM w", "with"},
		{"", "WITH w AS (SELECT a FROM t) SELECT a FROM t", ""},
		{"", "WITH RECURSIVE w(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM w WHERE n < 3) SELECT n FROM w", "with recursion set-operation union"},
		{"", "SELECT a FROM t EXCEPT SELECT DISTINCT a FROM u INTERSECT SELECT 1", "set-operation intersect except distinct"},
		{"", "SELECT count(DISTINCT a) FROM t GROUP BY b HAVING b > ''", "distinct aggregate group-by having"},
		{"", "SELECT CASE a WHEN 1 THEN sum(a) OVER () END FROM t", "window case"},
		{"mysql", "SELECT IF(a > 1, 1, 2), NULLIF(a, 1) FROM t LIMIT 1, 2", "limit"},
		{"", "UPDATE t SET a = 1 WHERE b = 'x'", ""},
		{"", "DELETE FROM t WHERE a IN (SELECT a FROM u)", "subquery in"},
		{"", "INSERT INTO u VALUES (1), (2)", ""},
		{"", "INSERT INTO u VALUES (1) ON CONFLICT (a) DO UPDATE SET a = CASE WHEN u.a > 1 THEN 2 ELSE 3 END", "case"},
		{"sqlite", "SELECT IIF(a > 1, 1, 2) FROM t WHERE a IN (1, 2) LIMIT 1", "in limit"},
		{"", "INSERT INTO u SELECT DISTINCT a FROM t", "distinct"},
		{"", "UPDATE t SET a = 1 FROM u WHERE u.a = t.a", "join"},
		{"", "SELECT n FROM generate_series(1, 3) n", ""},
		{"", "SELECT generate_series(1, max(a)) FROM t WHERE b LIKE ANY (ARRAY['a', 'b'])", "any aggregate like"},
	} {
		s := parse(t, c.dialect, c.text)
		var uses []string
		for _, k := range constructs {
			if len(k.uses(s)) > 0 {
				uses = append(uses, k.name)
			}
		}
		if got := strings.Join(uses, " "); got != c.uses {
			t.Errorf("%s uses %q, not %q", c.text, got, c.uses)
		}
	}
}

func TestFunctionsUnderAnySpelling(t *testing.T) {
	for _, c := range []struct{ dialect, name, text, at string }{
		{"", "MAX()", "SELECT Max(a) FROM t", "Max"},
		{"", "max", "SELECT a AS max FROM v", ""},
		{"", "mod()", "SELECT mod(a, 2) FROM t", "mod"},
		{"", "coalesce()", "SELECT a FROM t FULL JOIN u USING (a)", ""},
		{"mysql", "coalesce()", "SELECT IFNULL(a, 1) FROM t", "IFNULL"},
		{"mysql", "upper()", "SELECT UCASE(b) FROM t", "UCASE"},
		{"mysql", "if()", "SELECT IF(a > 1, 1, 2) FROM t", "IF"},
	} {
		s := parse(t, c.dialect, c.text)
		set, err := New(s.Schema, nil, []string{c.name}, nil)
		at := ""
		for _, b := range set.Breaches(s) {
			at = b.Span.Of(c.text)
		}
		if err != nil || at != c.at {
			t.Errorf("%s in %s: at %q, %v", c.name, c.text, at, err)
		}
	}
}

func TestBadRulesAreRefused(t *testing.T) {
	schema := parse(t, "", "SELECT 1").Schema
	for name, says := range map[string]string{"subqery": `nearest is "subquery"`, "maxx()": "no function", "loops": "one of join", "Group by": "required too"} {
		if _, err := New(schema, []string{"group-by"}, []string{name}, nil); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRenamings(t *testing.T) {
	for _, c := range []struct{ dialect, text, want string }{
		{"", "select b, count(*) n from t group by b order by n", `select b, count(*) as "In all" from t group by b order by "In all"`},
		{"mysql", "SELECT b, (a) FROM t UNION SELECT b, a FROM t", "SELECT b, (a) AS `In all` FROM t UNION SELECT b, a FROM t"},
		{"", `SELECT b, a AS "in ALL" FROM t`, `SELECT b, a AS "in ALL" FROM t`},
	} {
		s := parse(t, c.dialect, c.text)
		if got := textedit.Apply(c.text, (Set{columns: []string{"", "In all"}}).Renamings(s)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestManualListsEveryConstruct(t *testing.T) {
	page, err := os.ReadFile("../../docs/packs.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range constructs {
		if !strings.Contains(string(page), "`"+c.name+"`") {
			t.Errorf("%s is not in the manual", c.name)
		}
	}
}
