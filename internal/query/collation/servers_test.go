package collation_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	_ "github.com/go-sql-driver/mysql"
	_ "github.com/jackc/pgx/v5/stdlib"

	"qrhint/internal/query/collation"
	"qrhint/internal/testdb"
)

func characters(first, last rune) (all []string) {
	for r := first; r <= last; r++ {
		all = append(all, string(r))
	}
	return all
}

// texts has each character of ASCII and each letter of Latin-1, some words, and unless narrow, other scripts.
func texts(narrow bool) []string {
	all := append(characters(' ', '~'), "", "a ", " a", "A  ", "a b", "ab", "a-b", "aB", "Ab", "áb", "ac", "ss", "ae", "az", "oz", "10", "9", "Zoë", "zoe")
	for _, letter := range characters('À', 'ÿ') {
		if letter != "×" && letter != "÷" {
			all = append(all, letter)
		}
	}
	if narrow {
		return all
	}
	return append(all, strings.Fields("ő Š č ę ş ğ ł đ ạ ế Ω ά α β я Я а б ж е ё и й ия йа 中 文 あ か")...)
}

// TestServersSortAlike has each server rank texts under each of its collations.
func TestServersSortAlike(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a database server")
	}
	shared := "utf8mb4_general_ci utf8mb4_unicode_ci utf8mb4_bin latin1_swedish_ci "
	names := map[string]string{
		"mariadb": shared, "mysql": shared + "utf8mb4_0900_ai_ci utf8mb4_0900_as_ci utf8mb4_0900_as_cs utf8mb4_0900_bin",
		"postgres": "C en-US-x-icu", "postgres18": "C ucs_basic unicode de-x-icu",
	}
	for _, product := range testdb.Products {
		t.Run(product.Name, func(t *testing.T) {
			t.Parallel()
			db, err := sql.Open(product.Driver, product.Start(t).DSN)
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = db.Close() }()
			for name := range strings.FieldsSeq(names[product.Name]) {
				compareRanks(t, db, product, name)
			}
		})
	}
}

func compareRanks(t *testing.T, db *sql.DB, product testdb.Product, name string) {
	d := product.Dialect
	rules, match := d.CollationNamed(name)
	if match != collation.Exact {
		t.Errorf("%s is not known", name)
	}
	var values []string
	for _, text := range texts(rules == collation.Swedish) {
		values = append(values, "("+d.QuoteString(text)+")")
	}
	for _, statement := range []string{
		"DROP TABLE IF EXISTS t", fmt.Sprintf("CREATE TABLE t (s varchar(9) COLLATE %s)", d.Quote(name)), "INSERT INTO t VALUES " + strings.Join(values, ", "),
	} {
		if _, err := db.ExecContext(t.Context(), statement); err != nil {
			t.Fatal(err)
		}
	}
	rows, err := db.QueryContext(t.Context(), "SELECT s, (SELECT count(*) FROM t u WHERE u.s < t.s) FROM t ORDER BY 2 -- "+name)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	var before, text string
	for earlier, rank := 0, 0; rows.Next(); before, earlier = text, rank {
		if err := rows.Scan(&text, &rank); err != nil {
			t.Fatal(err)
		}
		if got, want := rules.Compare(text, before), min(rank-earlier, 1); got != want {
			t.Errorf("%s: %q against %q is %d, and on the server %d", name, text, before, got, want)
		}
	}
	if err := rows.Err(); err != nil {
		t.Fatal(err)
	}
}
