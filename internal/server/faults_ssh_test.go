package server_test

import (
	"context"
	"os"
	"strings"
	"testing"

	"qrhint/internal/testterm"
	"qrhint/tutor"
)

// buggy is the real checker, with bugs that a comment in the query sets off.
type buggy struct{ *tutor.Checker }

func (b buggy) Check(ctx context.Context, problem tutor.Problem, text string) tutor.Report {
	switch {
	case strings.HasSuffix(text, "-- stumble"):
		_, _ = (*tutor.Checker)(nil).Run(ctx, problem, text) // panics for want of a receiver, and recovers
	case strings.HasSuffix(text, "-- crash"):
		panic("on request")
	}
	return b.Checker.Check(ctx, problem, text)
}

func TestFaultsAreLoggedAndCountedAndNeverShown(t *testing.T) {
	t.Parallel()
	c := newClass(t)
	c.env = []string{"BE_BUGGY=1"}
	h := c.serve()
	term := h.begin("ada", nearMiss)
	term.See("● WHERE")
	if count := h.metric("qrhint_faults_total"); count != 0 {
		t.Errorf("%v faults before any bug", count)
	}

	term.Send(ctrl('a'), testterm.Pasted(solution+" -- stumble"))
	term.See("✓ Correct")
	contains(t, h.log(), `"level":"ERROR","msg":"fault","cause":"runtime error: invalid memory`, "tutor.(*Checker).Run(")
	survived := h.metric("qrhint_faults_total")

	term.Send(ctrl('a'), testterm.Pasted(nearMiss+" -- crash"))
	term.See("stopped unexpectedly")
	contains(t, h.log(), `"msg":"fault","cause":"a worker crashed (exit status 2) panic: on request"`, "buggy.Check(", "worker replaced")
	if all := h.metric("qrhint_faults_total"); survived < 1 || all != survived+1 {
		t.Errorf("counted %v faults, and %v after the crash", survived, all)
	}
	contains(t, term.Output(), "!goroutine", "!nil pointer")
	if _, err := os.Stat(c.path("faults.log")); err == nil {
		t.Error("the server wrote the file of the local commands")
	}
}
