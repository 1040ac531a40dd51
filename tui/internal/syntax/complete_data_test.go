package syntax

import (
	"strings"
	"testing"

	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

func offers(t *testing.T, d *dialect.Dialect, cases map[string]string) {
	schema, err := ddl.ParseSchema(`CREATE TABLE bar (name varchar(9) PRIMARY KEY, owner varchar(9), FOREIGN KEY (owner) REFERENCES bar (name));
		CREATE TABLE serves (bar varchar(9), beer varchar(9), PRIMARY KEY (bar, beer), FOREIGN KEY (bar) REFERENCES bar (name));
		CREATE TABLE sale (bar varchar(9), beer varchar(9), FOREIGN KEY (bar, beer) REFERENCES serves (bar, beer));`, d)
	if err != nil {
		t.Fatal(err)
	}
	sql := SQL{d, schema, Values{{0, 0}: {"Edge", "Joe's"}, {1, 1}: {`5%\`}}}
	for text, want := range cases {
		before, after, _ := strings.Cut(text, "|")
		start, candidates := sql.Complete(before+after, len(before), false)
		var got []string
		for _, c := range candidates {
			got = append(got, c.Text)
			if !strings.HasPrefix(strings.ToLower(c.Text), strings.ToLower(before[start:])) {
				t.Errorf("%s: %q would replace %q", text, c.Text, before[start:])
			}
		}
		if strings.Join(got, ";") != want {
			t.Errorf("%s: got %q, want %s", text, got, want)
		}
	}
}

func TestJoinConditions(t *testing.T) {
	offers(t, dialect.Postgres, map[string]string{
		"SELECT * FROM bar b JOIN serves s ON |":                       "s.bar = b.name",
		"SELECT * FROM bar b JOIN serves s ON b|":                      "b.name = s.bar",
		"SELECT * FROM serves LEFT JOIN bar AS \"B\" ON |\nWHERE true": `"B".name = serves.bar`,
		"select * from serves s join sale x on |":                      "x.bar = s.bar and x.beer = s.beer",
		"SELECT * FROM bar a JOIN bar b ON |":                          "b.owner = a.name;b.name = a.owner",
		"SELECT * FROM bar a JOIN sale b ON |":                         "",
		"SELECT * FROM bar b JOIN serves s ON | s.bar = b.name":        "",
		"SELECT * FROM bar b JOIN serves s -- ON |":                    "",
		"SELECT * FROM bar b JOIN serves s ON s.|":                     "bar;beer",
		"SELECT (SELECT 1 FROM sale x JOIN serves s ON |) FROM bar":    "s.bar = x.bar AND s.beer = x.beer",
	})
}

func TestValues(t *testing.T) {
	offers(t, dialect.Postgres, map[string]string{
		"SELECT * FROM bar WHERE name = '|":                 "'Edge';'Joe''s'",
		"SELECT * FROM bar b, serves WHERE b.name <> 'j|":   "'Joe''s'",
		"SELECT * FROM bar WHERE name = 'e|' AND true":      "'Edge",
		"SELECT * FROM bar WHERE name NOT IN ('Edge', 'J|)": "'Joe''s'",
		"SELECT name = 'E| FROM bar":                        "'Edge'",
		"SELECT * FROM serves WHERE beer LIKE '|":           `'5\%\\'`,
		"SELECT * FROM bar WHERE name = 'Joe'|":             "",
		"SELECT * FROM bar WHERE name = 'Edge|'":            "",
		"SELECT * FROM bar WHERE owner = '|":                "",
		"SELECT * FROM bar -- name = '|":                    "",
		"SELECT name = 'a', '| FROM bar":                    "",
		"'|":                                                "",
	})
	offers(t, dialect.MySQL, map[string]string{"SELECT * FROM serves WHERE beer = '|": `'5%\\'`})
}
