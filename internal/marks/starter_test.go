package marks

import (
	"strings"
	"testing"

	"qrhint/tutor"
)

func TestStartingQueryEarnsNothing(t *testing.T) {
	const starter, halfway = "SELECT a FROM t WHERE a > 1 AND b < 5", "SELECT a FROM t WHERE a >= 1 AND b < 5"
	problem := tutor.Problem{Schema: "CREATE TABLE t (a int, b int)", Solutions: []string{"SELECT a FROM t WHERE a >= 1 AND b <= 5"}}
	checker := tutor.NewChecker()
	defer checker.Close()
	mark := func(text string) Mark { return AssessFrom(t.Context(), checker, problem, starter, text) }
	if m := mark(starter + " "); m.Share != 0 || !strings.Contains(m.Explain(), "starting query") {
		t.Errorf("unchanged: %s", m.Explain())
	}
	if m := mark(halfway); m.Share < 0.3 || m.Share > 0.7 {
		t.Errorf("half mended: %s", m.Explain())
	}
	if m := mark(problem.Solutions[0]); m.Share != 1 {
		t.Errorf("mended: %s", m.Explain())
	}
}
