package syntax

import (
	"slices"
	"strings"
	"testing"

	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/tui/internal/editor"
)

func beers(t *testing.T, d *dialect.Dialect) SQL {
	schema, err := ddl.ParseSchema(`CREATE TABLE likes (drinker text, beer text);
		CREATE TABLE serves (bar text, beer text, price int, name text);`, d)
	if err != nil {
		t.Fatal(err)
	}
	return SQL{Dialect: d, Schema: schema}
}

func TestComplete(t *testing.T) {
	sql := beers(t, dialect.Postgres)
	for text, want := range map[string]string{
		"SEL|":                                       "SELECT",
		"sel|":                                       "select",
		"SELECT * fr|":                               "FROM",
		"select * from likes gro|":                   "group by",
		"SELECT * FROM se|":                          "serves,SELECT",
		"SELECT * FROM likes l, ser|":                "serves",
		"SELECT * FROM likes JOIN ser|":              "serves",
		"SELECT pr|":                                 "price",
		"SELECT pr| FROM likes":                      "",
		"SELECT s.| FROM serves AS s":                "bar,beer,price,name",
		"SELECT S.b| FROM likes l, serves s":         "bar,beer",
		"SELECT likes.| FROM likes":                  "drinker,beer",
		"SELECT mi| FROM likes mine":                 "mine,MIN(",
		"SELECT beer| FROM likes":                    "",
		"SELECT be|er FROM likes":                    "",
		"SELECT beer AS pr|":                         "",
		"SELECT 1.|":                                 "",
		"SELECT 'a pr|":                              "",
		"SELECT 'a pr|' FROM serves":                 "",
		"SELECT -- pr|":                              "",
		"SELECT /* x */ pr| FROM serves":             "price",
		"WITH cheap AS (SELECT 1) SELECT * FROM ch|": "cheap",
		"SELECT * FROM likes x WHERE EXISTS (SELECT x.| FROM serves x)":        "bar,beer,price,name",
		"SELECT * FROM likes x WHERE EXISTS (SELECT 1 FROM serves x) AND x.|":  "drinker,beer",
		"SELECT * FROM likes l WHERE EXISTS (SELECT 1 FROM serves WHERE l.d|)": "drinker",
		"SELECT 1 FROM likes x UNION SELECT x.| FROM serves x":                 "bar,beer,price,name",
	} {
		before, after, _ := strings.Cut(text, "|")
		_, candidates := sql.Complete(before+after, len(before), false)
		var got []string
		for _, c := range candidates {
			got = append(got, c.Text)
		}
		if strings.Join(got, ",") != want {
			t.Errorf("%s: got %q, want %s", text, got, want)
		}
	}
}

func TestColumnNamesAllItsTables(t *testing.T) {
	_, got := beers(t, dialect.Postgres).Complete("SELECT be", len("SELECT be"), false)
	if want := (editor.Candidate{Text: "beer", Detail: "in likes, serves"}); len(got) == 0 || got[0] != want {
		t.Errorf("got %v", got)
	}
}

func TestHighlight(t *testing.T) {
	for _, c := range []struct {
		dialect *dialect.Dialect
		text    string
		want    []string
	}{
		{dialect.Postgres, `SELECT name, "é", 1.5 -- why` + "\nFROM serves WHERE bar = 'half", []string{"K SELECT", "N 1.5", "C -- why", "K FROM", "K WHERE", "S 'half"}},
		{dialect.MySQL, "select `from`, \"text\" # why", []string{"K select", `S "text"`, "C # why"}},
	} {
		var got []string
		for _, run := range beers(t, c.dialect).Highlight(c.text) {
			letter := map[editor.Role]string{editor.Keyword: "K", editor.Number: "N", editor.Comment: "C", editor.String: "S"}[run.Role]
			got = append(got, letter+" "+c.text[run.Start:run.End])
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q", c.text, got)
		}
	}
}
