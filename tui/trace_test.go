package tui_test

import (
	"strings"
	"sync/atomic"
	"testing"

	"qrhint/internal/testterm"
	"qrhint/problems"
	"qrhint/tui"
	"qrhint/tutor"
)

func TestStepsAndSubqueries(t *testing.T) {
	t.Parallel()
	term := show(t, sampled(t))
	term.Send(testterm.Ctrl('s')).See("Type a query first")
	term.Send(testterm.Pasted("SELECT a FROM t o WHERE EXISTS (SELECT 1 FROM t WHERE a > o.a)"), testterm.Ctrl('s')).See("on the sample data", "[FROM]")
	term.Send("\x1b[C", "\x1b[B").See("[WHERE]", "› 2", "into the subquery for this row")
	term.Send("\r", "\x1b[C").See("In the subquery, for o.a = 2", "[WHERE]", "a > o.a")
	term.Send("\x1b").See("› 2", "EXISTS (SELECT 1 …)")
	// One who pressed the key to save, and types on, loses no letter.
	term.Send(" OR a").See("o.a) OR a", "○ ORDER BY")
}

func TestExampleIsSteppedThroughOnlyWhereTheRungAllows(t *testing.T) {
	t.Parallel()
	var highest atomic.Int32
	highest.Store(int32(tutor.RungFix))
	config := sampled(t)
	config.Policy = func(*problems.Problem) (bool, tutor.Rung) { return true, tutor.Rung(highest.Load()) }
	term := show(t, config)
	term.Send(testterm.Pasted("SELECT a FROM t WHERE a > 7"), testterm.Ctrl('t')).See("hint 1 of 4")
	if screen := term.Send(testterm.Ctrl('s')).See("on the sample data", "[FROM]"); strings.Contains(screen, "example") {
		t.Errorf("the example is offered before its rung:\n%s", screen)
	}
	term.Send(testterm.Ctrl('t')).See("hint 2 of 4", "step through")
	term.Send(testterm.Ctrl('s')).See("on the example", "[WHERE]", "› 1")
	term.Send(testterm.Ctrl('r')).See("on the sample data")
	term.Send(testterm.Ctrl('r')).See("on the example")
	highest.Store(int32(tutor.RungNudge))
	term.See("on the sample data")
}

func TestCheckerThatCannotTrace(t *testing.T) {
	t.Parallel()
	host(t, tui.Config{Start: "p/one"}).Send("x", testterm.Ctrl('s')).See("cannot be stepped through here")
}
