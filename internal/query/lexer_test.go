package query_test

import (
	"strings"
	"testing"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// spellTokens writes each token after a letter for its kind.
func spellTokens(text string, tokens []query.Token) string {
	var parts []string
	for _, token := range tokens {
		parts = append(parts, string("kn#s."[token.Kind])+":"+token.Span.Of(text))
	}
	return strings.Join(parts, " ")
}

func TestScan(t *testing.T) {
	for _, c := range []struct {
		dialect    *dialect.Dialect
		text, want string
	}{
		{dialect.Postgres, `Select t.from, "a""b" -- c`, `k:Select n:t .:. n:from .:, n:"a""b"`},
		{dialect.Postgres, `a>=-1.5e3::int/* x /* y */ */é`, `n:a .:>= .:- #:1.5e3 .::: n:int n:é`},
		{dialect.Postgres, `'it''s' E'\'' $q$ ' $q$ $1`, `s:'it''s' s:E'\'' s:$q$ ' $q$ .:$ #:1`},
		{dialect.Postgres, "'a'\n'b' 'c'", "s:'a'\n'b' s:'c'"},
		{dialect.Postgres, `WHERE a = 'open, b`, `k:WHERE n:a .:= s:'open, b`},
		{dialect.Postgres, `a /* open`, `n:a`},
		{dialect.MySQL, "SELECT `a b`, \"it\\\"s\" # c", "k:SELECT n:`a b` .:, s:\"it\\\"s\""},
		{dialect.MySQL, `a<=>1&&!b||c--1 -- d`, `n:a .:<=> #:1 .:&& .:! n:b .:|| n:c .:- .:- #:1`},
		{dialect.MySQL, `1st N'é' città /*!50000 DIV */ user`, `n:1st s:N'é' n:città k:DIV n:user`},
		{dialect.MySQL, `/**/*!1`, `.:* .:! #:1`},
		{dialect.MySQL, "a = `open", "n:a .:= s:`open"},
	} {
		if got := spellTokens(c.text, query.Scan(c.text, c.dialect)); got != c.want {
			t.Errorf("%s: %s\ngot  %s\nwant %s", c.dialect, c.text, got, c.want)
		}
	}
}

func TestBindingTellsNamesFromKeywords(t *testing.T) {
	const text = "SELECT id AS first FROM emp last ORDER BY first NULLS LAST"
	statement, err := query.Parse(shop(t, dialect.Postgres), text)
	if err != nil {
		t.Fatal(err)
	}
	const want = "k:SELECT n:id k:AS n:first k:FROM n:emp n:last k:ORDER k:BY n:first k:NULLS k:LAST"
	if got := spellTokens(text, statement.Tokens); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestQuotedNamesAreReadBack(t *testing.T) {
	for _, d := range dialect.All {
		schema := shop(t, d)
		for _, name := range []string{"plain", "order", "user", "rank", "two words", "1st", "città", "a`b", `a"b`} {
			text := "SELECT " + query.QuoteName(name, d) + " FROM (SELECT 1 AS " + query.QuoteName(name, d) + ") t"
			if statement, err := query.Parse(schema, text); err != nil || statement.Root.Columns[0].Name != name {
				t.Errorf("%s: %s does not yield %q (%v)", d, text, name, err)
			}
		}
	}
}
