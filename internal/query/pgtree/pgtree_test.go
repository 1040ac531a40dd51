package pgtree

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v6"
	"google.golang.org/protobuf/proto"
)

// FuzzSameTreeAsTheLibrary starts from every line of the binder's and the engine's cases.
func FuzzSameTreeAsTheLibrary(f *testing.F) {
	for _, text := range []string{
		"", ";", `SELECT -5, 0, -0.5, '', '"\', E'\n\t\001é😀', "a""b", B'01', true, false, NULL, $1`, "SELECT DISTINCT a FROM t; SELECT 2",
		"SELECT a[1:], b[:2], (c).* FROM ROWS FROM (f(1), g()) x FOR UPDATE", "CREATE TABLE t (a int GENERATED ALWAYS AS IDENTITY)",
		"WITH x AS (DELETE FROM t RETURNING *) INSERT INTO t VALUES (DEFAULT) ON CONFLICT (a) DO UPDATE SET (a, b) = (1, 2)", "FETCH ALL c",
	} {
		f.Add(text)
	}
	for _, pattern := range []string{"../testdata/*.txt", "../../engine/testdata/*.txt"} {
		files, _ := filepath.Glob(pattern)
		if len(files) == 0 {
			f.Fatal("there is no " + pattern)
		}
		for _, file := range files {
			content, err := os.ReadFile(file)
			if err != nil {
				f.Fatal(err)
			}
			for line := range strings.Lines(string(content)) {
				if at := strings.Index(strings.ToUpper(line), "SELECT"); at >= 0 {
					f.Add(line[at:])
				}
			}
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 1000 || !utf8.ValidString(text) { // the callers refuse bad bytes, and what nests deeply
			return
		}
		want, wantErr := pg.Parse(text)
		if got, err := Parse(text); (err == nil) != (wantErr == nil) || err == nil && !proto.Equal(got, want) {
			t.Errorf("%s:\ngot  %v, %v\nwant %v, %v", text, got, err, want, wantErr)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	const text = `SELECT c.name, COUNT(*) FROM customer c LEFT JOIN sale s ON s.customer = c.id AND s.day > '2020-01-01'
		WHERE NOT EXISTS (SELECT 1 FROM refund r WHERE r.sale = s.id) GROUP BY c.id HAVING SUM(s.amount) > 5 ORDER BY 2 DESC`
	for name, parse := range map[string]func(string) (*pg.ParseResult, error){"library": pg.Parse, "json": Parse} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := parse(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
