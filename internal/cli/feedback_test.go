package cli

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"qrhint/tutor"
)

// marked returns the feedback on a query in which « and » enclose the site, without its first lines.
func marked(query string) string {
	start, end := strings.Index(query, "«"), strings.Index(query, "»")-len("«")
	text := strings.NewReplacer("«", "", "»", "").Replace(query)
	report := tutor.Report{Verdict: tutor.Incorrect, Sites: []tutor.Site{{Start: start, End: end}}}
	_, excerpt, _ := strings.Cut(ansi.Strip(submission{"f", text}.feedback(report, tutor.RungSites)), "\n\n")
	return excerpt
}

func TestMarksStandUnderTheirText(t *testing.T) {
	for query, want := range map[string]string{
		"\t'日本' = «a»":       "f:1:9:\n   1 |     '日本' = a\n     |              ^\n",
		"'\x1b[2J' = «a»":    "f:1:10:\n   1 | '' = a\n     |      ^\n",
		"FROM t\n\n«»":       "f:1:7:\n   1 | FROM t\n     |       ^ here\n",
		"x\na = «1 OR\n  b»": "f:2:5:\n   2 | a = 1 OR\n     |     ^^^^\n   3 |   b\n     |   ^\n",
		"«»":                 "f:1:1:\n   1 |\n     | ^ here\n",
	} {
		if got := marked(query); got != want {
			t.Errorf("%q: got\n%swant\n%s", query, got, want)
		}
	}
}

func TestLongSitesAndLinesAreCut(t *testing.T) {
	long := strings.Repeat("word ", 100)
	for _, query := range []string{long + "«here»" + long, "a «" + long + "» b", "«" + strings.Repeat("line\n", 100) + "end»"} {
		lines := strings.Split(marked(query), "\n")
		for _, line := range lines {
			if ansi.StringWidth(line) > 80 || len(lines) > 2*excerptLines+2 {
				t.Fatalf("got\n%s", marked(query))
			}
		}
	}
	if lines := strings.Split(marked(long+"«HERE»"+long), "\n"); ansi.Cut(lines[1], strings.Index(lines[2], "^"), len(lines[2])) != "HERE" {
		t.Errorf("the marks are not under the site:\n%s\n%s", lines[1], lines[2])
	}
}

func TestRowsThatDifferSurviveTheCut(t *testing.T) {
	table := tutor.Table{Rows: make([]tutor.Row, 1000)}
	for i := range table.Rows {
		table.Rows[i].Cells = []tutor.Cell{{Text: "same"}, {Null: true}}
	}
	table.Rows[999] = tutor.Row{Cells: []tutor.Cell{{Text: "NULL"}, {}}, Differs: true}
	var out strings.Builder
	writeTable(&out, table)
	want := strings.Repeat("    same   | NULL\n", exampleRows-1) + "  ! 'NULL' | ''\n    … 1000 rows in all\n"
	if got := ansi.Strip(out.String()); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestUnnamedColumnsAreNumbered(t *testing.T) {
	var out strings.Builder
	writeTable(&out, tutor.Table{Columns: []string{"", ""}, Rows: []tutor.Row{{Cells: []tutor.Cell{{Text: "pen"}, {Text: "2", Number: true}}}}})
	if want := "    #1  | #2\n    pen |  2\n"; out.String() != want {
		t.Errorf("got\n%s", &out)
	}
}
