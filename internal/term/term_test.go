package term

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"qrhint/tutor"
)

const (
	long, out = "lab/long-books", "lab/books-out"
	head      = "format = 1\nzone = \"Europe/Berlin\"\npacks = [\"lab\"]\n"
	homework  = "[[assignment]]\nid = \"hw\"\nproblems = [\"lab\"]\ndue = 2027-01-15 18:00\n"
	exam      = "[[assignment]]\nid = \"ex\"\nproblems = [\"lab\"]\nexam = true\nopens = 2027-02-01 10:00\ndue = 2027-02-01 11:00\n"
)

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func filesWith(t *testing.T, assignments string) Files {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "lab"), os.DirFS("../../problems/testdata/released/lab")); err != nil {
		t.Fatal(err)
	}
	return Files{
		Assignments: write(t, filepath.Join(dir, "term.toml"), assignments),
		Roster:      write(t, filepath.Join(dir, "roster.csv"), "login,section\nada,A\nbob,B\ncy,B\n"),
	}
}

func load(t *testing.T, assignments string) *Term {
	t.Helper()
	term, err := filesWith(t, assignments).Load()
	if err != nil {
		t.Fatal(err)
	}
	return term
}

// at is a time of the winter of 2027 in Berlin.
func at(text string) time.Time {
	t, _ := time.Parse("2006-01-02 15:04:05 -07", "2027-"+text+" +01")
	return t
}

func TestTimesAsPeopleWriteThem(t *testing.T) {
	for spelling, want := range map[string]string{
		`2027-01-15 18:00`: "18:00:00", `2027-01-15T18:00:30`: "18:00:30", `"2027-01-15  18:00"`: "18:00:00",
		`2027-01-15T17:00:00Z`: "18:00:00", `'2027-01-15 12:00 -05:00'`: "18:00:00", `2027-01-15 # Friday`: "23:59:59",
	} {
		due := load(t, head+strings.Replace(homework, "2027-01-15 18:00", spelling, 1)).Assignments[0].dates.Due
		if !due.Truncate(time.Second).Equal(at("01-15 "+want)) || !strings.HasSuffix(When(due), "CET") {
			t.Errorf("%s is %v", spelling, due)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	const extension = "[[extension]]\nassignment = \"hw\"\n"
	due := func(text string) string { return head + strings.Replace(homework, "2027-01-15 18:00", text, 1) }
	for text, want := range map[string]string{
		"":                    ":1: the file must state its format",
		"format = 2\nnew = 1": ":1: the file has format 2",
		"format = 1\n":        ":1: the file must name its packs",
		head + "[assignment]": ":4: id must be",
		"format = 1\npacks = [\"lab\",\n\"none\"]":                             ":3: ",
		strings.Replace(head, "Europe/Berlin", "Berlin", 1):                    `:2: "Berlin" is not a zone`,
		"format = 1\npacks = [\"lab\"]\n" + homework:                           ":6: this time has no zone",
		due(`"01/02/2027"`):                                                    `:7: "01/02/2027" is not a time`,
		due(`"2027-01-15 6:00 pm"`):                                            ":7: \"2027-01-15 6:00 pm\" is not a time",
		due("2027-02-30"):                                                      ":7: ",
		due("2027-03-28 02:30"):                                                ":7: the clocks of Europe/Berlin change",
		due("2027-10-31 02:30"):                                                ":7: the clocks of Europe/Berlin change",
		head + homework + "opens = 2027-01-16":                                 ":7: hw is due before it opens",
		head + homework + "deadline = 1":                                       `:8: unknown key "deadline"`,
		head + homework + "late_penalty = 0.1":                                 ":8: late_penalty is a percent",
		head + homework + "late_penalty = nan":                                 ":8: late_penalty is a percent",
		head + homework + "hint_costs = [5, 10]":                               ":8: hint_costs needs a percent for each",
		head + homework + "hint_costs = [5, 20, 50, 100]":                      ":8: the costs of hints add up",
		head + homework + "hint_costs = 5":                                     ":8: this value must be a list of numbers",
		head + homework + "sections = [\"C\"]":                                 `:8: the roster has no section "C"; it has: A, B`,
		head + homework + homework:                                             `:9: an earlier assignment has the id "hw"`,
		head + homework + strings.Replace(homework, "hw", "hw2", 1):            ":10: lab/long-books is in hw too",
		head + strings.Replace(homework, `"lab"`, `"long-books"`, 1):           ":6: no problem has the id \"long-books\"; did you mean lab/long-books?",
		head + exam + "hint_costs = [1]":                                       ":10: an exam has no hints",
		head + exam + "reopens = 2027-02-01 10:30":                             ":10: ex would reopen before it has ended",
		head + exam + strings.Replace(exam, `"ex"`, `"ex2"`, 1):                ":14: ada would sit ex and ex2 at once",
		head + exam + extension:                                                `:11: no assignment has the id "hw"`,
		head + homework + extension + "students = [\"eda\"]\ndue = 2027-01-20": ":10: eda is not on the roster",
		head + homework + extension + "sections = [\"b\"]\nopens = 2027-01-20": ":8: with this, hw is due before it opens for bob",
	} {
		if _, err := filesWith(t, text).Load(); err == nil || !strings.Contains(err.Error(), "term.toml"+want) {
			t.Errorf("got %v, want %s, for\n%s", err, want, text)
		}
	}
}

func TestTerms(t *testing.T) {
	term := load(t, head+`
[[assignment]]
id = "hw"
problems = ["lab/long-books"]
opens = 2027-01-08
due = 2027-01-15 18:00
late_penalty = 10
late_days = 2
highest_rung = 2

[[extension]]
assignment = "hw"
students = ["Cy"]
due = 2027-01-20 18:00

[[extension]]
assignment = "hw"
sections = ["b"]
opens = 2027-01-09
due = 2027-01-16 18:00

[[assignment]]
id = "ex"
problems = ["lab/books-out"]
sections = ["A"]
exam = true
opens = 2027-02-01 10:00
due = 2027-02-01 11:00
reopens = 2027-02-08
`)
	for _, c := range []struct{ name, problem, now, want string }{
		{"ada", long, "01-07 23:59:59", "closed"},
		{"ada", long, "01-08 00:00:00", "hw due 15 rung 2 late 0"},
		{"cy", long, "01-08 00:00:00", "closed"},
		{"ada", long, "01-15 18:00:00", "hw due 15 rung 2 late 0"},
		{"ada", long, "01-15 18:00:01", "hw due 15 rung 2 late 10"},
		{"ada", long, "01-17 18:00:00", "hw due 15 rung 2 late 20"},
		{"ada", long, "01-17 18:00:01", "hw over"},
		{"bob", long, "01-17 18:00:00", "hw due 16 rung 2 late 10"},
		{"cy", long, "01-17 18:00:00", "hw due 20 rung 2 late 0"},
		{"ada", out, "02-01 09:59:59", "closed"},
		{"ada", out, "02-01 10:00:30", "ex 1h0m0s left"},
		{"ada", long, "02-01 10:00:30", "closed"},
		{"ada", "other", "02-01 10:00:30", "closed"},
		{"bob", "other", "02-01 10:00:30", "practice"},
		{"bob", out, "02-01 10:00:30", "closed"},
		{"ada", out, "02-01 11:00:01", "closed"},
		{"ada", out, "02-08 00:00:00", "practice"},
	} {
		terms := term.Terms(term.Person(c.name), c.problem, at(c.now))
		got := fmt.Sprint(terms.Assignment, " due ", terms.Due.Day(), " rung ", terms.Highest, " late ", terms.Late)
		switch {
		case terms.Closed:
			got = "closed"
		case terms.Exam:
			got = fmt.Sprint(terms.Assignment, " ", terms.Left, " left")
		case terms.Over:
			got = terms.Assignment + " over"
		case terms == Terms{}:
			got = "practice"
		}
		if got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

// byText judges a text by what it says.
type byText struct{}

func (byText) Verdict(text string) tutor.Verdict {
	if text == "near" {
		return tutor.Incorrect
	}
	return tutor.Verdict(text)
}

func (byText) Share(text string) (float64, bool) { return map[string]float64{"near": 0.9}[text], true }

func TestScore(t *testing.T) {
	const (
		costly                    = homework + "late_penalty = 25\nhint_costs = [5, 10, 15, 50]\n"
		partial                   = "partial = true\n"
		early, due, late, tooLate = "01-10 12:00:00", "01-15 18:00:00", "01-16 18:00:01", "01-18 18:00:01"
	)
	for _, c := range []struct {
		assignment, want string
		events           []string
	}{
		{costly, "0", nil},
		{costly, "2", []string{due, "correct", late, "incorrect"}},
		{costly, "1", []string{early, "near", late, "likely_correct"}},
		{costly, "0", []string{tooLate, "correct"}},
		{homework, "0", []string{"01-15 18:00:01", "correct"}},
		{homework + "late_days = 2\n", "2", []string{late, "correct"}},
		{costly, "1.7", []string{early, "1", early, "2", early, "correct", due, "4"}},
		{costly, "0.2", []string{early, "4", late, "correct"}},
		{costly + partial, "1.8", []string{early, "near", due, "4", late, "correct"}},
		{costly + partial, "0.9", []string{early, "invalid", late, "near"}},
		{costly, "open", []string{early, "unsupported"}},
		{costly, "open", []string{early, "error", due, "near"}},
		{costly, "open", []string{early, "unsupported", late, "correct"}},
		{costly, "2", []string{early, "unsupported", due, "correct"}},
		{exam, "0", []string{"02-01 10:10:00", "correct", "02-01 10:20:00", "near"}},
		{exam, "0", []string{"02-01 10:10:00", "correct", "02-01 10:20:00", " "}},
		{exam + partial, "1.8", []string{"02-01 11:00:00", "near", "02-01 11:00:02", "correct"}},
	} {
		term, h := load(t, head+c.assignment), History{RungAt: map[tutor.Rung]time.Time{}}
		for i := 0; i < len(c.events); i += 2 {
			if when, what := at(c.events[i]), c.events[i+1]; "1" <= what && what <= "4" {
				h.RungAt[tutor.Rung(what[0]-'0')] = when
			} else {
				h.Answers = append(h.Answers, Answer{when, what})
			}
		}
		a, got := term.Assignments[0], "open"
		if score := a.Score(term.Person("ada"), a.Problems[1], h, byText{}); score.Points != nil {
			got = fmt.Sprint(*score.Points)
		}
		if got != c.want {
			t.Errorf("%q earn %s, not %s, under\n%s", c.events, got, c.want, c.assignment)
		}
	}
}

func TestPaperHoldsNothingOfTheSolutions(t *testing.T) {
	for _, p := range load(t, head+exam).Assignments[0].Paper()[0].Problems {
		if all := fmt.Sprint(*p, *p.Pack); strings.Contains(all, ">= 300") || strings.Contains(all, "JOIN") || strings.Contains(all, "boundary") || p.Question == "" {
			t.Error(all)
		}
	}
}

func TestStampFollowsEveryFile(t *testing.T) {
	files := filesWith(t, head+homework)
	files.Packs = []string{filepath.Join(filepath.Dir(files.Assignments), "lab")}
	term, err := files.Load()
	if err != nil || len(term.Packs) != 1 {
		t.Fatal(err, term.Packs)
	}
	for name, counts := range map[string]bool{
		"term.toml": true, "roster.csv": true, "lab/problems/new.toml": true, "lab/schema.sql": true, "lab/class.db": false, "lab/.schema.sql.swp": false,
	} {
		before := term.Stamp()
		write(t, filepath.Join(filepath.Dir(files.Assignments), name), "changed")
		if changed := term.Stamp() != before; changed != counts {
			t.Errorf("%s changes the stamp: %t", name, changed)
		}
	}
}

func TestExampleOfTheDocs(t *testing.T) {
	page, err := os.ReadFile("../../docs/assignments.md")
	if err != nil {
		t.Fatal(err)
	}
	_, example, _ := strings.Cut(string(page), "```toml\n")
	example, _, _ = strings.Cut(example, "```")
	term := load(t, strings.ReplaceAll(example, "Tuesday", "B"))
	if exam := term.Sitting(term.Person("bob"), at("02-16 11:00:00")); exam == nil || exam.ID != "midterm" {
		t.Errorf("bob sits %v", exam)
	}
}
