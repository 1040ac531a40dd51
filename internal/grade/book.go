package grade

import (
	"fmt"
	"strconv"
	"strings"

	"qrhint/tutor"
)

// bookVersion is the format of the gradebook as JSON.
const bookVersion = 1

// Book is the entries of a class, by student.
type Book []Entry

// Rows returns the book as a table with a header.
func (b Book) Rows() [][]string {
	rows := [][]string{{"student", "problem", "file", "verdict", "stage", "score", "max_score", "feedback"}}
	for _, e := range b {
		score := ""
		if e.Score != nil {
			score = number(*e.Score)
		}
		rows = append(rows, []string{e.Student, e.Problem, e.File, string(e.Verdict), string(e.Stage), score, number(e.MaxScore), e.Feedback})
	}
	return rows
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Document is the book as JSON.
type Document struct {
	Format  int     `json:"format"`
	Entries []Entry `json:"entries"`
}

// Document returns the book with its format's version.
func (b Book) Document() Document { return Document{bookVersion, b} }

// Results is Gradescope's results.json.
type Results struct {
	Score float64 `json:"score"`
	Tests []Test  `json:"tests"`
}

// Test is one problem of Results.
type Test struct {
	Name       string  `json:"name"`
	Score      float64 `json:"score"`
	MaxScore   float64 `json:"max_score"`
	Status     string  `json:"status"`
	Output     string  `json:"output"`
	Visibility string  `json:"visibility"`
}

// Visibilities lists when Gradescope may show a test to the student.
var Visibilities = []string{"visible", "after_due_date", "after_published", "hidden"}

// Gradescope returns the book of one student. Gradescope needs a score for each test, so one that a person must
// decide gets 0, and says so.
func (b Book) Gradescope(visibility string) Results {
	var results Results
	for _, e := range b {
		test := Test{Name: e.title + " (" + e.Problem + ")", MaxScore: e.MaxScore, Status: "failed", Output: e.Feedback, Visibility: visibility}
		if e.Verdict.Accepted() {
			test.Status = "passed"
		}
		if e.Score != nil {
			test.Score = *e.Score
		} else {
			test.Output += "\n\nThis answer could not be checked, so it may be right. It has no points until your instructor has looked at it."
		}
		results.Score = rounded(results.Score + test.Score)
		results.Tests = append(results.Tests, test)
	}
	return results
}

// Summary counts the verdicts in a sentence.
func (b Book) Summary() string {
	counts, undecided, estimated := map[tutor.Verdict]int{}, 0, 0
	for _, e := range b {
		if e.Score == nil {
			undecided++
		} else {
			counts[e.Verdict]++
		}
		if e.Estimated {
			estimated++
		}
	}
	var parts []string
	for _, verdict := range []tutor.Verdict{tutor.Correct, tutor.LikelyCorrect, tutor.BreaksRule, tutor.Incorrect, tutor.Invalid, missing} {
		if counts[verdict] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[verdict], strings.ReplaceAll(string(verdict), "_", " ")))
		}
	}
	if undecided > 0 {
		parts = append(parts, fmt.Sprintf("%d not checked and left for you to score", undecided))
	}
	summary := "Graded: " + strings.Join(parts, ", ") + "."
	if estimated > 0 {
		summary += fmt.Sprintf(" Marks that are only estimates: %d.", estimated)
	}
	return summary
}
