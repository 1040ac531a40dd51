package results

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"qrhint/internal/grade"
	"qrhint/internal/progress"
	"qrhint/internal/roster"
	"qrhint/internal/term"
	"qrhint/problems"
	"qrhint/tutor"
)

var problem = &problems.Problem{Pack: &problems.Pack{}, ID: "p/q", Points: 2, Solutions: []string{"SELECT a FROM t WHERE a >= 1"}}

func attempt(query string, mistakes ...string) progress.Judged {
	a := progress.Judged{Attempt: progress.Attempt{Query: query, Verdict: tutor.Correct}}
	for _, mistake := range mistakes {
		a.Verdict, a.Sites = tutor.Incorrect, append(a.Sites, progress.Site{Mistake: mistake})
	}
	return a
}

func history(attempts ...progress.Judged) *progress.History {
	return &progress.History{Attempts: attempts}
}

func TestGroupsCountStudentsAndPickACleanExample(t *testing.T) {
	old := attempt("old", "null")
	old.Against = "another version"
	groups, outdated := Groups(problem, map[string]*progress.History{
		"ada": history(attempt("both", "boundary", "null"), attempt("a > 1 -- Ada", "boundary"), attempt("right")),
		"bob": history(attempt("both", "boundary", "null"), attempt("a > 1 AND 1 = 1", "boundary"), attempt("A>1 and 1=1;", "boundary")),
		"cy":  history(attempt("both", "boundary", "null"), old),
		"dee": history(attempt("a > 1 -- Ada", "boundary")),
	})
	var got []string
	for _, g := range groups {
		got = append(got, fmt.Sprint(g.Mistake, g.Students, len(g.Answers), g.Answers[0].Students, g.Answers[0].Query))
	}
	if got, want := strings.Join(got, "; "), "boundary[ada bob cy dee] 3 [bob]a > 1 AND 1 = 1; null[ada bob cy] 1 [ada bob cy]both"; got != want || outdated != 1 {
		t.Errorf("got %s, and %d outdated", got, outdated)
	}
}

func TestLeadsNeedSomethingThatNobodyElseWrote(t *testing.T) {
	const odd = "SELECT zz.a FROM t zz WHERE NOT (zz.a < 1)"
	class := func(size int, answers ...string) map[string]*progress.History {
		histories := map[string]*progress.History{}
		for i := range size {
			histories[fmt.Sprint(i)] = history(attempt(append(answers, make([]string, size)...)[i]))
		}
		return histories
	}
	triedToo, fixed := class(9, odd, odd), class(9, odd, odd)
	triedToo["8"] = history(attempt(odd), attempt("later"))
	fixed["1"].RungAt = map[tutor.Rung]time.Time{tutor.RungFix: time.Now()}
	for name, c := range map[string]struct {
		histories map[string]*progress.History
		want      string
	}{
		"an odd answer":         {class(9, odd, strings.ToLower(odd)+";"), "[0 1]"},
		"the reference":         {class(9, problem.Solutions[0], problem.Solutions[0]), ""},
		"one common slip":       {class(9, "SELECT a FROM t WHERE a > 1", "SELECT a FROM t WHERE a > 1"), ""},
		"too small a class":     {class(4, odd, odd), ""},
		"another tried it too":  {triedToo, ""},
		"the tutor's fix":       {fixed, ""},
		"most of the class has": {class(12, odd, odd, odd, odd, odd, odd, odd), ""},
	} {
		got := ""
		for _, lead := range Leads(problem, c.histories) {
			got += fmt.Sprint(lead.Students)
		}
		if got != c.want {
			t.Errorf("%s: leads on %q", name, got)
		}
	}
}

func TestGradebookLeavesOpenWhatAPersonMustDecide(t *testing.T) {
	line := func(name string, points *float64) Line {
		return Line{Student: roster.Person{Login: name}, Marks: []Mark{{Score: term.Score{Points: points}}}}
	}
	sheet := func(id string, lines ...Line) Sheet {
		return Sheet{&term.Assignment{ID: id}, []*problems.Problem{problem}, lines}
	}
	sheets := []Sheet{sheet("one", line("ada", nil), line("bob", new(2.0))), sheet("two", line("ada", new(1.0)))}
	want := `[["ada" "" "" "" "" "1" "1" "" "4" "one p/q: could not be checked"] ["bob" "" "" "2" "2" "" "" "2" "2" ""]]`
	if got := fmt.Sprintf("%q", Gradebook(sheets)[1:]); got != want || len(sheets[0].Table().Warnings(grade.Canvas)) != 1 {
		t.Errorf("got %s", got)
	}
}
