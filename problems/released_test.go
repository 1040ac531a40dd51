package problems

import (
	"fmt"
	"strings"
	"testing"

	"qrhint/tutor"
)

// The pack is as "qrhint pack new lab" of release 0.1.0 wrote it, in format 1. Never write it again.
func TestReleasedPackLoadsWhole(t *testing.T) {
	pack, err := Load("testdata/released/lab")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := pack.rows()
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(pack.ID, pack.Title, pack.Dialect, pack.HighestRung, pack.HideSolutions, pack.Warnings, pack.CheckData(), len(rows[0]), len(rows[1]))
	checker := tutor.NewChecker()
	defer checker.Close()
	for _, p := range pack.Problems {
		faults, _ := p.Check(t.Context(), checker)
		got += fmt.Sprintln(p.ID, p.Title, p.Topic, p.Difficulty, p.Points, p.Practises, len(p.Solutions), len(p.Wrong), p.Tutor().Given, faults)
		got += fmt.Sprintf("%.16q %.16q %.19q\n", p.Question, p.Starter, p.Explanation)
	}
	const want = `lab The library postgres 4 false [] <nil> 3 3
lab/long-books Long books Filtering easy 1 [boundary] 1 1 [] []
"Give the id and " "" "\"Or more\" includes "
lab/books-out Find the bug: books that are out Lending medium 2 [] 1 1 [] []
"This query shoul" "SELECT b.title, " "Without a condition"
`
	if got != want || !strings.Contains(pack.Lessons["Lending"], "loan") {
		t.Errorf("got\n%swith the lessons %q", got, pack.Lessons)
	}
}
