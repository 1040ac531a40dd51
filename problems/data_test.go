package problems

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"qrhint/internal/query/dialect"
)

func spellRows(t *testing.T, pack *Pack) string {
	t.Helper()
	db, err := pack.rows()
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, row := range db[0] {
		var cells []string
		for i, value := range row {
			cells = append(cells, value.Literal(pack.schema.Tables[0].Columns[i].Type, dialect.Postgres))
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	return strings.Join(rows, " / ")
}

func TestDataInEveryFormGivesTheSameRows(t *testing.T) {
	const (
		want   = `1 'it''s é\' 1234.500 '2020-04-03' / 2 '' 2.250 '2020-04-13' / 3 NULL NULL NULL`
		first  = `INSERT INTO item VALUES (1, 'it''s é\', 1234.5, '2020-04-03')`
		second = `INSERT INTO item VALUES (2, '', 2.25, '2020-04-13'), (3, NULL, NULL, NULL)`
		csv    = "id,name,price,sold\n1,it's é\\,1234.5,2020-04-03\n2,\"\",2.25,2020-04-13\n3,,,\n"
	)
	for name, changed := range map[string]files{
		"data.sql":      {"data.sql": first + ";" + second},
		"in the schema": {"schema.sql": smallPack["schema.sql"] + ";" + first + ";" + second},
		"several files": {"data.sql": first + " -- no semicolon", "data/more.sql": second},
		"CSV":           {"data/item.csv": csv},
		"CSV for MySQL": {"data/item.csv": csv, "pack.toml": smallPack["pack.toml"] + `dialect = "MySQL"`},
		"German Excel": {"data/Item.CSV": "Artikel;;;\r\n;;;\r\nSold;Price;Name;ID\r\n" +
			"03.04.2020;1.234,500;it's \xe9\\;1\r\n13.04.2020;2,250;\"\";2\r\n;;;3\r\n;;;"},
		"American, with the ids left to serial": {"data/item.tsv": "\ufeffname\tprice\tsold\n" +
			"it's é\\\t$1,234.50\t4/3/2020\n\"\"\t2.250\t4/13/2020\nNULL\tN/A\t\\N"},
	} {
		t.Run(name, func(t *testing.T) {
			pack := changed.mustLoad(t)
			if got := spellRows(t, pack); got != want || pack.Warnings != nil {
				t.Errorf("got %s and the warnings %v", got, pack.Warnings)
			}
		})
	}
}

func TestManifestSettlesWhatTheFileLeavesOpen(t *testing.T) {
	for settings, want := range map[string]string{
		"date_order = 'dmy'\ndecimal_mark = ','": "1 NULL 1.250 '2020-04-03'",
		"date_order = 'mdy'\ndecimal_mark = '.'": "1 NULL 1250.000 '2020-03-04'",
	} {
		pack := files{"pack.toml": smallPack["pack.toml"] + settings, "data/item.csv": "price;sold\n1,250;03/04/2020"}.mustLoad(t)
		if got := spellRows(t, pack); got != want {
			t.Errorf("with %s: got %s", settings, got)
		}
	}
}

func TestFaultyDataNamesFileAndLine(t *testing.T) {
	const row = "INSERT INTO item VALUES\n(1, 'two\nlines', 1, NULL)"
	for want, changed := range map[string]files{
		`lab/data/item.csv:3: sold: "03/04/2020" is ambiguous`: {"data/item.csv": "sold\n2020-01-01\n03/04/2020"},
		`lab/data/item.csv:2: price: "1.250" is 1.250 or 1250`: {"data/item.csv": "id;price\n1;1.250"},
		`lab/data/item.csv:2: id: "one" is not a valid`:        {"data/item.csv": "id\none"},
		`lab/data/item.csv:1: item has no column "label"`:      {"data/item.csv": "id,label\n1,a"},
		"lab/data/items.csv: name the file after its table":    {"data/items.csv": "id\n1"},
		"lab/data/item.xlsx: ":                                 {"data/item.xlsx": "PK\x03\x04"},
		"lab/data.sql:4: ":                                     {"data.sql": row + ",\n(2, 'b', 'dear', NULL)"},
		`lab/data.sql:4: "03/04/2020" may have`:                {"data.sql": row + ",\n(2, 'b', 1, '03/04/2020')"},
		"lab/data.sql:4: item: (price) = (0.000) breaks":       {"data.sql": row + ",\n(2, 'b', 0, NULL)", "data/item.csv": "id\n3"},
		"lab/data/item.csv:6: item: the key (id) = (1)":        {"data.sql": row, "data/item.csv": "title\nid,name\n2,\"a\nb\"\n\n1,c\n3,d"},
	} {
		pack, err := changed.load()
		if err == nil {
			err = pack.CheckData()
		}
		wantFault(t, err, want)
	}
}

func TestWhatIsLeftOutIsSaid(t *testing.T) {
	for want, changed := range map[string]files{
		"lab/schema.sql:2: ": {"schema.sql": "CREATE TABLE item (id int,\nEXCLUDE USING gist (id WITH <>))"},
		"lab/data/item.csv:1: left out, since item has no such column: note":                    {"data/item.csv": "id,name,price,sold,note\n1,,,,a"},
		"lab/data/item.csv:1: not in the header, and so NULL or the default in every row: sold": {"data/item.csv": "name,price\na,1"},
		"lab/data/item.csv:1: there are no rows":                                                {"data/item.csv": "id,name,price,sold\n"},
		"lab/data.sql: the file is empty":                                                       {"data.sql": "\n"},
		`lab/lessons/a.md:1: no problem has the topic "Jions"`:                                  {"lessons/a.md": "# Jions"},
	} {
		wantFault(t, errors.Join(changed.mustLoad(t).Warnings...), want)
	}
}

// BenchmarkLoadCSV shows that ten times the rows cost about ten times as much.
func BenchmarkLoadCSV(b *testing.B) {
	for _, rows := range []int{1000, 10_000, 100_000} {
		var csv strings.Builder
		csv.WriteString("id;name;price;sold\n")
		for i := range rows {
			fmt.Fprintf(&csv, "%d;item %d;%d,50;%d.04.2020\n", i, i, i%900, 1+i%30)
		}
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				files{"data/item.csv": csv.String()}.mustLoad(b)
			}
		})
	}
}
