package pages

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"qrhint/internal/query/dialect"
	"qrhint/tutor"
)

func TestRespacedReportIsWhatACheckWouldGive(t *testing.T) {
	checker, random := tutor.NewChecker(), rand.New(rand.NewPCG(1, 2))
	defer checker.Close()
	problem := tutor.Problem{Schema: "CREATE TABLE t (a int PRIMARY KEY, b text)", Solutions: []string{"SELECT a FROM t WHERE a >= 2 AND b = 'x y'"}}
	spared := 0
	for _, text := range []string{
		"SELECT a FROM t WHERE a > 2 AND b = 'x y' ", "SELECT a FROM t WHERE a >= 2", "SELECT DISTINCT a FROM t WHERE a >= 2 AND b = 'x y'",
	} {
		h := newHint(checker.Check(t.Context(), problem, text), text)
		for range 150 {
			at := min(random.IntN(len(text)+8), len(text))
			edited := text[:at] + []string{" ", "\n", " -- why\n", " /*", " --", "\t"}[random.IntN(6)] + text[min(at+random.IntN(2), len(text)):]
			got, ok := h.respaced(edited, dialect.Postgres)
			if !ok {
				continue
			}
			spared++
			want := checker.Check(t.Context(), problem, edited)
			places := func(r tutor.Report) (all []int) {
				for _, s := range r.Sites {
					all = append(all, s.Start, s.End)
				}
				for _, n := range r.Notes {
					all = append(all, n.Start, n.End)
				}
				return all
			}
			if got.Verdict != want.Verdict || !reflect.DeepEqual(places(got), places(want)) {
				t.Errorf("%q: got %+v, want %+v", edited, got, want)
			}
			if got.Fixed != "" && !checker.Check(t.Context(), problem, got.Fixed).Verdict.Accepted() {
				t.Errorf("%q is fixed as %q", edited, got.Fixed)
			}
		}
	}
	if spared < 50 {
		t.Errorf("only %d checks were spared", spared)
	}
}
