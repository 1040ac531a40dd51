package tutor

import (
	"strings"
	"testing"
)

const scores = "CREATE TABLE score (id int PRIMARY KEY, name varchar(9) NOT NULL, points int NOT NULL)"

func TestASolutionThatOnlyMariaDBTakesStillWorks(t *testing.T) {
	checker := NewChecker()
	defer checker.Close()
	const older, current = "SELECT CAST(points AS INT) AS rank FROM score", "SELECT points FROM score"
	problem := Problem{Dialect: "mysql", Schema: scores, Solutions: []string{current, older}}
	report := checker.Check(t.Context(), problem, older)
	if !report.Verdict.Accepted() || len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "solution 2") || !strings.Contains(report.Warnings[0], "mariadb") {
		t.Errorf("got %+v", report)
	}
	if _, err := checker.Run(t.Context(), problem, older); err != nil {
		t.Error(err)
	}
	problem.Dialect = "mariadb"
	if report = checker.Check(t.Context(), problem, older); !report.Verdict.Accepted() || report.Warnings != nil {
		t.Errorf("in mariadb: %+v", report)
	}
	problem.Dialect, problem.Solutions = "mysql", []string{current}
	if report = checker.Check(t.Context(), problem, "SELECT points AS rank FROM score"); report.Verdict != Invalid || report.Sites[0].Mistake != "reserved-word" {
		t.Errorf("with a solution that MySQL takes: %+v", report)
	}
}

func TestAProblemChoosesItsCollation(t *testing.T) {
	checker := NewChecker()
	defer checker.Close()
	problem := Problem{Schema: scores, Solutions: []string{"SELECT id FROM score WHERE name LIKE 'A%'"}}
	for collation, want := range map[string]Verdict{"C": Correct, "": LikelyCorrect, "en-US": Incorrect, "klingon": Failed} {
		problem.Collation = collation
		if report := checker.Check(t.Context(), problem, "SELECT id FROM score WHERE name >= 'A' AND name < 'B'"); report.Verdict != want {
			t.Errorf("%q: got %s: %s", collation, report.Verdict, report.Message)
		}
	}
}

func TestExamplesSayWhenTheyNeedTheOrderOfBytes(t *testing.T) {
	checker := NewChecker()
	defer checker.Close()
	for _, c := range []struct {
		target, query string
		caveat        bool
	}{
		{"SELECT id FROM score WHERE name > 'M'", "SELECT id FROM score WHERE name > 'P'", false},
		{"SELECT name FROM score ORDER BY name", "SELECT name FROM score ORDER BY name DESC", false},
		{"SELECT id FROM score WHERE name < 'a' AND name < 'B'", "SELECT id FROM score WHERE name < 'a'", true},
	} {
		report := checker.Check(t.Context(), Problem{Schema: scores, Solutions: []string{c.target}}, c.query)
		if report.Example == nil || strings.Contains(report.Example.Caveat, "by bytes") != c.caveat {
			t.Errorf("%s: got %+v", c.query, report.Example)
		}
	}
}

func TestNewerConstructsGetANoteAndNoFixBringsOne(t *testing.T) {
	checker := NewChecker()
	defer checker.Close()
	problem := Problem{Schema: scores, Solutions: []string{"SELECT a.name FROM score a JOIN score b ON b.id = a.points WHERE b.points > 1000"}}
	const start = "SELECT name FROM score JOIN (SELECT id AS other, points FROM score) ON other = score.points WHERE "
	report := checker.Check(t.Context(), problem, "SELECT name FROM score, (SELECT id AS i FROM score WHERE points > 1_000) WHERE i = points")
	if !report.Verdict.Accepted() || len(report.Notes) != 2 || report.Notes[0].Mistake != "needs-newer-server" || !strings.Contains(report.Notes[1].Message, "PostgreSQL 16") {
		t.Errorf("got %+v", report)
	}
	// The fix needs a column that only a name for the subquery can reach.
	text := start + "score.points > 1000"
	for range 3 {
		if report = checker.Check(t.Context(), problem, text); report.Verdict == Incorrect {
			text = report.Fixed
		}
	}
	if !report.Verdict.Accepted() {
		t.Errorf("the fixes end in %q: %s", text, report.Message)
	}
	report = checker.Check(t.Context(), problem, "SELECT a.name FROM score a JOIN (SELECT id AS i FROM score) b ON i = a.points")
	if fixed := checker.Check(t.Context(), problem, report.Fixed); len(fixed.Notes) > 0 && fixed.Notes[0].Mistake == "needs-newer-server" {
		t.Errorf("the fix %q needs a newer server", report.Fixed)
	}
}
