package problems

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// files is the files of a pack that differ from those of smallPack. Empty text stands for no file.
type files map[string]string

const oneProblem = "[[problem]]\nid = \"all\"\nquestion = \"List them.\"\nsolutions = [\"SELECT id FROM item\"]\n"

var smallPack = files{
	"pack.toml": "format = 1\nid = \"lab\"\n",
	"schema.sql": "CREATE TABLE item (\n  id serial PRIMARY KEY,\n  name varchar(20),\n" +
		"  price numeric(9,3) CHECK (price > 0),\n  sold date\n)",
	"problems/a.toml": oneProblem,
}

func (changed files) load() (*Pack, error) {
	all, tree := maps.Clone(smallPack), fstest.MapFS{}
	maps.Copy(all, changed)
	for name, text := range all {
		if text != "" {
			tree[name] = &fstest.MapFile{Data: []byte(text)}
		}
	}
	return folder{files: tree, dir: "lab"}.load()
}

func (changed files) mustLoad(t testing.TB) *Pack {
	t.Helper()
	pack, err := changed.load()
	if err != nil {
		t.Fatal(err)
	}
	return pack
}

func wantFault(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(filepath.ToSlash(err.Error()), want) {
		t.Errorf("got the error %v, want %s", err, want)
	}
}

func TestDefaults(t *testing.T) {
	pack := files{}.mustLoad(t)
	p := pack.Problems[0]
	got := fmt.Sprintln(pack.Title, pack.Dialect, pack.HighestRung, pack.HideSolutions, p.ID, p.Title, p.Topic, p.Difficulty, p.Points)
	if want := "lab postgres 4 false lab/all all lab medium 1\n"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestFaultsNameFileAndLine(t *testing.T) {
	manifest := func(line string) files { return files{"pack.toml": smallPack["pack.toml"] + line} }
	problem := func(lines string) files { return files{"problems/a.toml": oneProblem + lines} }
	for want, changed := range map[string]files{
		"lab/pack.toml:1: the pack must state its format":                     {"pack.toml": `id = "lab"`},
		"lab/pack.toml:2: the pack has format 7":                              {"pack.toml": "new_key = 1\nformat = 7"},
		"lab/pack.toml:2: id must be up to 64":                                {"pack.toml": "format = 1\nid = \"My Lab\""},
		`lab/pack.toml:3: unknown key "hide_solution"`:                        manifest("hide_solution = true"),
		"lab/pack.toml:3: this value must be true or false":                   manifest(`hide_solutions = "yes"`),
		"lab/pack.toml:3: this value must be text":                            manifest("dialect = 8"),
		"lab/pack.toml:3: dialect must be":                                    manifest(`dialect = "oracle"`),
		"lab/pack.toml:3: highest_rung must be":                               manifest("highest_rung = 5"),
		"lab/pack.toml:3: date_order must be":                                 manifest(`date_order = "british"`),
		"lab/pack.toml:3: decimal_mark must be":                               manifest(`decimal_mark = ";"`),
		"lab/pack.toml:3: a curly quote":                                      manifest("title = “Lab”"),
		"lab/pack.toml:3: a no-break space":                                   manifest("title =\u00a0'Lab'"),
		"lab/schema.sql: the schema has no CREATE TABLE":                      {"schema.sql": "-- to do"},
		"lab/schema.sql: file does not exist":                                 {"schema.sql": ""},
		"lab/schema.sql:2: ":                                                  {"schema.sql": "CREATE TABLE item (\nid int REFERENCES nowhere)"},
		"lab/problems: the pack has no problems":                              {"problems/a.toml": ""},
		"lab/problems/a.toml:5: the quote on this line is":                    problem(`title = "open`),
		"lab/problems/a.toml:6: the quote on this line is":                    problem("\ntitle = 'two\nlines'"),
		`lab/problems/a.toml:5: the text that starts here has no closing """`: problem("title = \"\"\"\nopen\n\n"),
		"lab/problems/a.toml:5: this value must be a list":                    problem(`wrong = "SELECT 1"`),
		"lab/problems/a.toml:5: this value must be a num":                     problem(`points = "two"`),
		"lab/problems/a.toml:5: points must be":                               problem("points = nan"),
		"lab/problems/a.toml:5: difficulty must be":                           problem(`difficulty = "tough"`),
		"lab/problems/a.toml:6: lab/b has no question":                        problem("\n[[problem]]\nid = \"b\""),
		"lab/problems/a.toml:5: lab/b has no solutions":                       problem("[[problem]]\nid = \"b\"\nquestion = \"?\""),
		"lab/problems/a.toml:1: this value must be a table":                   {"problems/a.toml": "problem = 1"},
		`lab/problems/b.toml:2: the id "all" is taken by`:                     {"problems/b.toml": oneProblem},
		"lab/lessons/a.md:1: a lesson starts with":                            {"lessons/a.md": "Joins are easy."},
	} {
		_, err := changed.load()
		wantFault(t, err, want)
	}
}

func TestWhatIsSkippedOrMisspeltGetsAWarning(t *testing.T) {
	topics := func(names ...string) files {
		var text string
		for i, name := range names {
			text += strings.Replace(oneProblem, "all", fmt.Sprint(i), 1) + fmt.Sprintf("topic = %q\n", name)
		}
		return files{"problems/a.toml": text}
	}
	for want, changed := range map[string]files{
		"lab/problems/b.toml.txt: this is skipped: problems are": {"problems/b.toml.txt": oneProblem},
		"lab/problems/week2: this is skipped: problems are":      {"problems/week2/b.toml": oneProblem},
		"lab/b.toml: this is skipped: problems are":              {"b.toml": oneProblem},
		"lab/lessons/a.docx: this is skipped: lessons are":       {"lessons/a.docx": "text"},
		"lab/lesson: this is skipped: lessons are":               {"lesson/a.md": "# lab"},
		"lab/item.csv: this is skipped: rows are":                {"item.csv": "id\n1"},
		`lab/problems/a.toml:5: "Subquerys" and "Subqueries"`:    topics("Subquerys"),
		`lab/problems/a.toml:10: "Veiws" and "Views"`:            topics("Views", "Veiws"),
		`lab/problems/a.toml:5: "Outer-joins" and "Outer joins"`: topics("Outer-joins"),
	} {
		if warnings := changed.mustLoad(t).Warnings; len(warnings) != 1 {
			t.Errorf("got %v, want %s", warnings, want)
		} else {
			wantFault(t, warnings[0], want)
		}
	}
	for _, changed := range []files{
		{"README.md": "x", "grades.csv": "x", "problems/README.md": "x", "problems/a.toml~": "x", "data/Thumbs.db": "x", "handed-in/a.sql": "x"},
		topics("Week 1", "Week 2", "Lab10", "Lab11", "Part II", "Part III", "Inner joins", "Outer joins", "outer JOINS"),
	} {
		if warnings := changed.mustLoad(t).Warnings; warnings != nil {
			t.Error(warnings)
		}
	}
	if _, err := (files{"problems/a.toml": "", "a.toml": oneProblem}).load(); err == nil || !strings.Contains(err.Error(), "a.toml: this is skipped") {
		t.Errorf("with no other problem, got %v", err)
	}
}

func TestProseIsUnwrappedAndCleaned(t *testing.T) {
	pack := files{
		"problems/a.toml": oneProblem + "topic = \"joins\"\ntitle = \"A\\u001b[2J\\ttitle\"\n" +
			"explanation = \"\"\"\nOne\nparagraph.\n\n    SELECT 1\n    FROM t\n- an\nitem\n- another\n\"\"\"\n" +
			strings.Replace(oneProblem, "all", "own", 1) + `topic = "Own"`,
		"problems/.#a.toml": "an editor's lock",
		"lessons/own.md":    "# own\n\nIts\ntext.\n",
	}.mustLoad(t)
	p := pack.Problems[0]
	if want := "One paragraph.\n\n    SELECT 1\n    FROM t\n- an item\n- another"; p.Explanation != want || p.Title != "A title" {
		t.Errorf("got %q and %q", p.Title, p.Explanation)
	}
	if pack.Lessons["Own"] != "Its text." || pack.Lessons["joins"] != Builtin()[0].Lessons["Joins"] {
		t.Errorf("got the lessons %q", pack.Lessons)
	}
}

func TestOnePackKeepsItsOrderAndSeveralMerge(t *testing.T) {
	pack := func(id string, problems ...string) *Pack {
		var text string
		for i, p := range problems {
			topic, difficulty, _ := strings.Cut(p, " ")
			text += strings.Replace(oneProblem, "all", fmt.Sprint(i), 1) + fmt.Sprintf("topic = %q\ndifficulty = %q\n", topic, difficulty)
		}
		return files{"pack.toml": fmt.Sprintf("format = 1\nid = %q", id), "problems/a.toml": text}.mustLoad(t)
	}
	a, b := pack("a", "X hard", "Y easy", "X easy"), pack("b", "Y easy", "X medium")
	for want, packs := range map[string][]*Pack{"a/0 a/1 a/2": {a}, "a/2 b/1 a/0 a/1 b/0": {a, b}} {
		var ids []string
		for _, p := range Course(packs) {
			ids = append(ids, p.ID)
		}
		if !slices.Equal(ids, strings.Fields(want)) {
			t.Errorf("got %v, want %s", ids, want)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(smallPack["pack.toml"], oneProblem, "id;name;price;sold\n1;\"a\nb\";1.234,5;13.04.2020\n")
	f.Add("format = 1\nid = 'x'\ndialect = 'mysql'\ndate_order = 'dmy'", "problem = [{id = 'a'}]", "name,price\nit's \\,(3)\n")
	f.Fuzz(func(t *testing.T, manifest, problems, csv string) {
		pack, err := files{"pack.toml": manifest, "problems/a.toml": problems, "data/item.csv": csv}.load()
		if err == nil {
			err = pack.CheckData()
		}
		if err != nil && !strings.HasPrefix(err.Error(), "lab") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}

func TestRightRowsShowUnlessHidden(t *testing.T) {
	hiding := files{"pack.toml": smallPack["pack.toml"] + "hide_right_rows = true\n"}
	if (files{}).mustLoad(t).HideRightRows || !hiding.mustLoad(t).HideRightRows {
		t.Error("HideRightRows does not follow hide_right_rows")
	}
}
