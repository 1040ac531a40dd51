package handin

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"qrhint/internal/roster"
	"qrhint/problems"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// setOf makes a pack. A problem whose id starts with "!" is in it, but not set.
func setOf(ids string) (set []*problems.Problem) {
	pack := &problems.Pack{}
	for id := range strings.FieldsSeq(ids) {
		p := &problems.Problem{Pack: pack, ID: "lab/" + strings.TrimPrefix(id, "!")}
		if pack.Problems = append(pack.Problems, p); id[0] != '!' {
			set = append(set, p)
		}
	}
	return set
}

// filesOf gives each name a text of its own. A · stands for a space.
func filesOf(names string) (files [][2]string) {
	for i, name := range strings.Fields(names) {
		files = append(files, [2]string{strings.ReplaceAll(name, "·", " "), fmt.Sprint("SELECT ", i)})
	}
	return files
}

func inFolder(t testing.TB, files [][2]string) string {
	dir := filepath.Join(t.TempDir(), "class")
	for _, f := range files {
		check(t, os.MkdirAll(filepath.Join(dir, path.Dir(f[0])), 0o777))
		check(t, os.WriteFile(filepath.Join(dir, f[0]), []byte(f[1]), 0o666))
	}
	return dir
}

func zipped(t testing.TB, files [][2]string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, f := range files {
		w, err := archive.Create(f[0])
		check(t, err)
		_, err = w.Write([]byte(f[1]))
		check(t, err)
	}
	check(t, archive.Close())
	return out.String()
}

func inZip(t testing.TB, files [][2]string) string {
	return filepath.Join(inFolder(t, [][2]string{{"class.zip", zipped(t, files)}}), "class.zip")
}

// outcome spells each student's answers: the number in its text, - if it is missing, and ? if it is left open.
func outcome(t testing.TB, source, ids string, options Options) (string, *Class) {
	t.Helper()
	class, err := Collect(source, setOf(ids), options)
	check(t, err)
	var students []string
	for _, s := range class.Students {
		var answers []string
		for _, a := range s.Answers {
			if a.Doubt != nil {
				a.Text = "?"
			}
			answers = append(answers, cmp.Or(strings.ReplaceAll(strings.Join(strings.Fields(a.Text), " "), "SELECT ", ""), "-"))
		}
		students = append(students, s.Name+":"+strings.Join(answers, ","))
	}
	return strings.Join(students, " "), class
}

func TestWhoseAnswerToWhat(t *testing.T) {
	for _, c := range []struct {
		ids, files, want string
		warnings         int
	}{
		{"q1 q11", "ada/q1.sql ada/lab/Q11.TXT bob/q11.sql", "ada:0,1 bob:-,2", 0},
		{"a b", "gus_a·(1).sql gus_b(2).sql.txt hal_a·-·Copy.sql hal_b.sql·(1).txt", "gus:0,1 hal:2,3", 0},
		{"a", "gus·(1).sql hal_a.sql hal_a·(1).sql", "gus:0 hal:?", 0},
		{"a !unset", "ada/a.sql ada/unset.sql gus_unset.sql", "ada:0 gus:-", 0},
		{"a b", "ada_a.sql ada.txt gus_hw.pdf grades.csv", "ada:0,? gus_hw:?,?", 3},
		{"a b", "gus_a.sql gus_hw.pdf", "gus:0,? gus_hw:?,?", 1},
		{"rank top-rank", "ada_top_rank.sql ada-rank.sql.txt frank.sql", "ada:1,0 frank:?,?", 1},
		{"rank", "frank.sql a.b.sql cy/answer.sql cy/me.png", "a.b:1 cy:2 frank:0", 1},
		{"a b", "a.sql", "class:0,-", 0},
		{"a b", "ada/a.sql ada/a.png ada/b.docx bob/b.sql", "ada:0,2 bob:-,3", 1},
		{"a", "ada/.git/a.sql ada/a.sql~ ada/Thumbs.db __MACOSX/a.sql .DS_Store ada/a.sql", "ada:5", 0},

		// Loose names.
		{"q1 q2 q3", "ada/Question·3.sql ada/1.sql ada/q02.sql bob/Q1_final.sql bob/hw1q2.sql bob/question-3.sql", "ada:1,2,0 bob:3,4,5", 0},
		{"long short", "ada_Q2.sql ada_long_v2.sql q1_bob.sql bob_exercise_2_final.sql", "ada:1,0 bob:2,3", 0},
		{"q2 q3a q3b", "ada/2.sql ada/3a.sql ada/Q3_b.sql bob/3.sql", "ada:0,1,2 bob:?,?,?", 1},
		{"01-joins 02-sums", "ada/q2.sql bob/1.sql", "ada:-,0 bob:1,-", 0},
		{"3-way long", "ada/q1.sql bob/q3.sql", "ada:0,- bob:?,?", 1},
		{"q1 q2", "ada/q1_q2.sql bob/q1_2.sql cy/hw1.sql dan/q1.sql dan/q1_final.sql", "ada:?,? bob:?,? cy:?,? dan:?,-", 3},
		{"rank", "1.sql 2.sql student-1.sql student-2.sql", "1:0 2:1 student-1:2 student-2:3", 0},
		{"!a b", "ada/q1.sql ada/q2.sql bob/q1.sql", "ada:1 bob:2", 0},
		{"!a !b c d", "ada/q1.sql ada/q2.sql bob/q1.sql bob/q3.sql", "ada:?,? bob:3,-", 2},

		// Canvas and Moodle.
		{"q1 q2 q3", "name_1001_55501_q1.sql name_1001_55502_q3.sql", "name:0,-,1", 0},
		{"q1 q2", "ada_7_999_q1.sql ada_LATE_7_1002_q1-1.sql ada_7_1003_q2-2.sql bob_8_1004_q1-1.sql", "ada:1,2 bob:3,-", 1},
		{"q1 q2", "lee_7_501_q1.sql lee_8_502_q2.sql lee_8_503_essay.pdf", "lee_7:0,- lee_8:?,1", 1},
		{"q1 q1-1", "ada_7_501_q1.sql ada_7_502_q1-1.sql", "ada:0,1", 0},
		{"rank", "ada_7_501_mine.sql ada_7_502_mine-1.sql", "ada:1", 1},
		{"q1 q2", "ada_2026_01_q1.sql bob_2026_01_q1.sql", "ada_2026_01:0,- bob_2026_01:1,-", 0},
		{"q1 q2", "Ada·King_12_assignsubmission_file_/q1.sql Bo_13_assignsubmission_file/q2.sql Ada·King_12_assignsubmission_file_q2.sql", "Ada King:0,2 Bo:-,1", 0},
	} {
		for _, source := range []string{inFolder(t, filesOf(c.files)), inZip(t, filesOf(c.files))} {
			if got, class := outcome(t, source, c.ids, Options{}); got != c.want || len(class.Warnings) != c.warnings {
				t.Errorf("%s in %s: got %s, want %s; warnings %v", c.files, filepath.Base(source), got, c.want, class.Warnings)
			}
		}
	}
	if got, _ := outcome(t, inFolder(t, filesOf("x/a.sql y_b.sql")), "a b", Options{Alone: true}); got != "class:0,1" {
		t.Errorf("alone: %s", got)
	}
}

func TestSeveralAnswersInOneFile(t *testing.T) {
	for _, c := range []struct{ ids, name, text, want string }{
		{"q1 q2 q3a", "hw", "-- Ada\nUSE db;\n-- Q1\nSELECT 1;\n/* Question 2 */ SELECT 2\n####\n# 3a\n# my try\nSELECT 3", "1;,2,3"},
		{"a b c", "hw", "----- Q1 -----\nSELECT 'open\n/*\n * Problem 2: list them (5 points)\n */\nselct (2\n--3) All\nSELECT 3", "'open,selct (2,3"},
		{"long-books b", "hw", "-- b\nSELECT 2\n-- Long books:\nSELECT 1", "1,2"},
		{"a b", "hw", "Question 1\nSELECT 1\nQ2: SELECT 2", "1,2"},
		{"a b", "hw", "1. SELECT 1\n2) SELECT 2", "1,2"},
		{"a b", "hw", "-- Q1\n\n-- Q2\nSELECT 2", "-,2"},
		// Comments that only look like headings.
		{"a b", "hw", "-- Q1\nSELECT 1;\n-- 2 rows\n-- Q2\n-- Q1 helped here\nSELECT 2", "1;,2"},
		{"a b", "hw", "-- Q1\nWITH x AS (y)\n-- 2. the rest\nSELECT 1\n-- Q2\nSELECT 2", "WITH x AS (y) -- 2. the rest 1,2"},
		{"a b", "hw", "-- 1\nSELECT 1 UNION\n-- 2. the others\nSELECT 3", "1 UNION -- 2. the others 3,-"},
		{"a b", "a", "-- 1. first\nWITH x AS (y)\n-- 2. then\nSELECT 1", "-- 1. first WITH x AS (y) -- 2. then 1,-"},
		{"!q1 q2", "hw", "-- 1. first\nWITH x AS (select)\n-- 2. then\nSELECT 1", "WITH x AS (select) -- 2. then 1"},
		{"a b", "b", "-- Q1\nSELECT 2", "-,-- Q1 2"},
		{"a b", "a", "# Q1\nSELECT 1", "1,-"},
		{"a b", "q1", "SELECT 1;\n-- Q2\nSELECT 2", "1;,2"},
		// What is in doubt is left open.
		{"a b", "hw", "SELECT 1;\n-- Q2\nSELECT 2", "?,2"},
		{"a b", "hw", "-- Q1\nSELECT 1;\n-- Q7\nSELECT 2", "1;,?"},
		{"a b", "hw", "-- Q1\nSELECT 1;\n-- Q1\nSELECT 2", "?,-"},
		{"a b", "hw", "-- Q1.1\nSELECT 1;\n-- Q1.2\nSELECT 2", "?,?"},
		{"q1-1 q1-2", "hw", "-- Q1.1\nSELECT 1;\n-- Q1.2\nSELECT 2", "1;,2"},
		{"a b", "hw", "SELECT 1;\nSELECT 2;", "?,?"},
	} {
		if got, _ := outcome(t, inFolder(t, [][2]string{{"ada/" + c.name + ".sql", c.text}}), c.ids, Options{}); got != "ada:"+c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
	_, class := outcome(t, inFolder(t, [][2]string{{"ada.sql", "-- Q1\nSELECT 1\n-- Q2\nSELECT 2"}}), "a b", Options{})
	if got := class.Students[0].Answers[1].Text; got != "\n\n\nSELECT 2" {
		t.Errorf("the answer has left its line: %q", got)
	}
}

func TestZips(t *testing.T) {
	big := strings.Repeat(" ", maxText)
	var bomb [][2]string
	for i := range 20 {
		bomb = append(bomb, [2]string{fmt.Sprintf("%d.sql", i), big})
	}
	for want, files := range map[string][][2]string{
		"ada:0,- bob:-,1":    filesOf("handed-in/ada/a.sql handed-in/bob_b.sql"),
		"ada:0,1":            filesOf(`ada\a.sql ./ada/b.sql`),
		"Zoë:0,- Åsa:1,-":    filesOf("Zoe\u0308/a.sql \x8fsa/a.sql"),
		"ada:0,1 bob:0,-":    {{"ada_7_501_hw.zip", zipped(t, filesOf("hw/a.sql hw/b.sql"))}, {"bob.zip", zipped(t, filesOf("a.sql"))}},
		"ada:?,? bob:1,-":    {{"ada.zip", zipped(t, bomb)}, {"bob_a.sql", "SELECT 1"}},
		"ada:?,? bob:?,-":    {{"ada.zip", zipped(t, filesOf("../bob/a.sql"))}, {"bob_a.sql", big + "x"}},
		"ada:1 < 2,2 bo:-,-": {{"ada_7_text.html", "<head><title>1</title></head><h1>Ada</h1><p>-- Q1<br>SELECT&nbsp;1 &lt; 2</p><p>-- Q2</p><p>SELECT <b>2</b></p>"}, {"bo/", ""}},
	} {
		if got, class := outcome(t, inZip(t, files), "a b", Options{}); got != want {
			t.Errorf("got %s, want %s; warnings %v", got, want, class.Warnings)
		}
	}
	whole := zipped(t, filesOf("ada/a.sql"))
	for content, says := range map[string]string{
		zipped(t, filesOf("../a.sql")):     "leads outside",
		zipped(t, filesOf("/etc/a.sql")):   "leads outside",
		zipped(t, filesOf(`a\..\..\.sql`)): "leads outside",
		whole[:len(whole)-30]:              "nor a whole zip",
	} {
		source := filepath.Join(inFolder(t, [][2]string{{"x.zip", content}}), "x.zip")
		if _, err := Collect(source, setOf("a"), Options{}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: %v", says, err)
		}
	}
	three := zipped(t, filesOf("a b c"))
	if err := new(tree).addZip("", strings.NewReader(three), int64(len(three)), limits{2, 100}); err == nil || !strings.Contains(err.Error(), "3 files") {
		t.Errorf("too many files: %v", err)
	}
}

func TestRosterNamesTheStudents(t *testing.T) {
	people := roster.Roster{
		{Login: "al", Name: "Lovelace, Ada", ID: "7"}, {Login: "zo@x.edu", Name: "Zoë Ray"},
		{Login: "l1", Name: "Bo Lee", ID: "8"}, {Login: "l2", Name: "Bo Lee", ID: "9"},
	}
	for files, want := range map[string]string{
		"lovelaceada_7_501_a.sql leebo_9_502_a.sql rayzoe_3_503_a.sql": "al:0 l1:- l2:1 zo@x.edu:2",
		"Zoë·Ray_55_assignsubmission_file_a.sql al_hw1.sql":            "al:1 l1:- l2:- zo@x.edu:0",
		"zo/a.sql L1_a.sql": "al:- l1:1 l2:- zo@x.edu:0",
		// Work that fits nobody, or two, may be that of anyone who has none.
		"Bo·Lee_55_assignsubmission_file_a.sql al_a.sql": "Bo Lee:0 al:1 l1:? l2:? zo@x.edu:?",
		"lovelaceada_70_501_a.sql":                       "al:? l1:? l2:? lovelaceada:0 zo@x.edu:?",
	} {
		if got, _ := outcome(t, inFolder(t, filesOf(files)), "a", Options{Roster: people}); got != want {
			t.Errorf("%s: got %s, want %s", files, got, want)
		}
	}
}

func FuzzNamesAndHeadings(f *testing.F) {
	f.Add("ada_7_501_Q1_final-1.sql", "-- Q1\nSELECT 1\n/* 2a) */ x\n# long-books")
	f.Fuzz(func(t *testing.T, name, text string) {
		set := setOf("q1 q2a long-books")
		c := collector{catalogue: newCatalogue(set[0].Pack), set: set, piles: map[sender]*pile{}}
		c.take(file{path: name, text: text})
		for _, s := range c.class().Students {
			for _, a := range s.Answers {
				if o, _ := originOf(name); !o.typed && !strings.Contains(text, strings.TrimLeft(a.Text, "\n")) {
					t.Errorf("%q is not in the file", a.Text)
				}
			}
		}
	})
}
