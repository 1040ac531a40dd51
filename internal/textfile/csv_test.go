package textfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

var beerColumns = []string{"beer", "unit_price"}

func spell(table *CSV) string {
	var rows []string
	for _, record := range table.Records {
		rows = append(rows, record.Cells[0].Text+"|"+record.Cells[1].Text)
	}
	return strings.Join(rows, " / ")
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	for name, text := range map[string]string{
		"clean":               "beer,unit_price\n\"Ale, dark\",3\nPils,\n",
		"no last newline":     "beer,unit_price\n\"Ale, dark\",3\nPils,",
		"semicolons":          "beer;unit_price\nAle, dark;3\nPils;\n",
		"Excel's hint":        "sep=;\nbeer;unit_price\nAle, dark;3\nPils;\n",
		"tabs":                "beer\tunit_price\nAle, dark\t3\nPils\t\n",
		"title":               "Beer prices, March\nbeer\n\nbeer,unit_price\n\"Ale, dark\",3\nPils,\n",
		"empty rows":          ",\nbeer,unit_price\n\n\"Ale, dark\",3\n,\n  \nPils,\n,\n",
		"comments":            "# prices\nbeer,unit_price\n# on tap\n\"Ale, dark\",3\nPils,\n",
		"case and order":      "Unit Price,BEER\n3,\"Ale, dark\"\n,Pils\n",
		"spaces":              "beer , unit_price\n\"Ale, dark\", 3 \n Pils , \n",
		"all quoted":          "\"beer\",\"unit_price\"\n\"Ale, dark\",\"3\"\n\"Pils\",\"\"\n",
		"trailing separators": "beer,unit_price,,\n\"Ale, dark\",3,,\nPils,,,\n",
		"an index column":     ",beer,unit_price\n0,\"Ale, dark\",3\n1,Pils,\n",
	} {
		table, err := ParseCSV("f", text, beerColumns)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := spell(table); got != "Ale, dark|3 / Pils|" || table.Others != nil {
			t.Errorf("%s: got %q and the other columns %q", name, got, table.Others)
		}
	}
}

func TestCSVKeepsLinesAndChosenQuotes(t *testing.T) {
	table, err := ParseCSV("f", "title\nbeer,unit_price,note\n\"two\nlines\",\"\",x\n\n12\" glass,,y\n#1 Ale,2,z\n", beerColumns)
	if err != nil {
		t.Fatal(err)
	}
	want := `[{3 [{"two\nlines" true} {"" true}]} {6 [{"12\" glass" false} {"" false}]} {7 [{"#1 Ale" false} {"2" false}]}]`
	var records []string
	for _, r := range table.Records {
		records = append(records, fmt.Sprintf("{%d [{%q %t} {%q %t}]}", r.Line, r.Cells[0].Text, r.Cells[0].Quoted, r.Cells[1].Text, r.Cells[1].Quoted))
	}
	if got := fmt.Sprint(records); got != want || !slices.Equal(table.Others, []string{"note"}) {
		t.Errorf("got %s and the other columns %q", got, table.Others)
	}
}

func TestFaultyCSVNamesTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"Ale,3\n":                               "f:1: no header",
		"title\nbeer,Beer\n":                    `f:2: the header names "beer" twice`,
		"beer,unit_price\nAle,3\nPils,2,50\n":   "f:3: 3 fields, but the header has 2",
		"beer,unit_price\n\nAle\n":              "f:3: 1 of the header's 2 fields",
		"beer,unit_price\nAle,3\n\"Pils,2\nx,1": "f:3: a quote is not closed",
	} {
		_, err := ParseCSV("f", text, beerColumns)
		wantError(t, err, want)
		if errors.Is(err, ErrNoHeader) != strings.Contains(want, "no header") {
			t.Errorf("%v: wrongly is or is not ErrNoHeader", err)
		}
	}
}

func TestWrittenCellsStayText(t *testing.T) {
	var out strings.Builder
	err := WriteCSV(&out, [][]string{{"=1+1", "+1", "-1", "@a", "\t=b", "\x1b[31m=c", "a=b", "x,\"y\""}})
	if want := "'=1+1,'+1,'-1,'@a,'\t=b,'=c,a=b,\"x,\"\"y\"\"\"\n"; out.String() != want || err != nil {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func FuzzParseCSV(f *testing.F) {
	f.Add("beer,unit_price\n\"Ale\nx\",3\n12\" glass,\n")
	f.Add("title\nunit price;beer;\n# note\n1;\"\";\n")
	f.Add("sep=\t\nbeer\tunit_price\n\" a \"\"b\"\"\"\t\n")
	f.Fuzz(func(t *testing.T, data string) {
		text, err := Decode("f", []byte(data))
		if err != nil {
			return
		}
		table, err := ParseCSV("f", text, beerColumns)
		if err != nil {
			if fault, ok := errors.AsType[*Error](err); !ok || fault.Line < 1 || fault.Line > LineAt(text, len(text)) {
				t.Errorf("the error names no line of the text: %v", err)
			}
			return
		}
		line := table.HeaderLine
		for _, record := range table.Records {
			if record.Line <= line || len(record.Cells) != len(beerColumns) {
				t.Errorf("after line %d comes %+v", line, record)
			}
			line = record.Line
		}
		checkReadBack(t, table)
	})
}

// checkReadBack writes the records with each cell in quotes, and asks that they are read as they were.
func checkReadBack(t *testing.T, table *CSV) {
	quote := func(cell Cell) string { return `"` + strings.ReplaceAll(cell.Text, `"`, `""`) + `"` }
	text := "beer,unit_price\n"
	// A record may be empty in the wanted columns, and then reads as an empty row.
	table.Records = slices.DeleteFunc(table.Records, func(r Record) bool { return r.Cells[0].Text+r.Cells[1].Text == "" })
	for _, record := range table.Records {
		text += quote(record.Cells[0]) + "," + quote(record.Cells[1]) + "\n"
	}
	if again, err := ParseCSV("f", text, beerColumns); err != nil || spell(again) != spell(table) {
		t.Errorf("%q is read back as %+v (%v)", text, again, err)
	}
}

func TestBlanksInsideQuotesAreKept(t *testing.T) {
	for name, text := range map[string]string{
		"a bare quote": "beer,unit_price\n\" Ale \", 3\" \n",
		"all quoted":   "\"beer\",\"unit_price\"\n\" Ale \",\"3\"\"\"\n",
		"some quoted":  "beer,unit_price\n\" Ale \",\"3\"\"\"\n",
	} {
		if table, err := ParseCSV("f", text, beerColumns); err != nil || spell(table) != ` Ale |3"` {
			t.Errorf("%s: got %+v, %v", name, table, err)
		}
	}
}
