package server_test

import (
	"encoding/json"
	"strings"
	"testing"

	"qrhint/internal/testterm"
	"qrhint/tutor"
)

func TestBoardShowsTheClassAndSetsTheLab(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	board := h.ssh("anyname", "staff")
	board.See("Nobody has enrolled")
	ada := h.begin("ada", nearMiss)
	board.See("1 of 1 online", heavy, nearMiss+"\n", " "+strings.Repeat("~", len("weight > 250")), "WHERE  ")
	desk, err := h.store().Desk(t.Context(), "ada", heavy)
	check(t, err)
	board.Send(testterm.Tab, testterm.Down)
	board.See("1 of 1  " + tutor.MistakeTitle(desk.Last.Sites[0].Mistake))

	ada.Send(ctrl('t'), ctrl('t'))
	ada.See("hint 2")
	board.Send("1")
	ada.See("hint 1")
	ada.Send(ctrl('t'), ctrl('t'), ctrl('t'), ctrl('f'))
	ada.See("turned off the fixes", "hint 1")
	contains(t, ada.Output(), "!>=")

	board.Send(" ")
	board.See("[ ] "+heavy, "[-] zoo", "highest hint: nudge")
	ada.See("closed that problem", listPage, "!Heavy animals")
	board.Send("a")
	ada.See("Heavy animals")
}

func TestHiddenSolutionNeverLeavesTheServer(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	term := h.begin("ada", nearMiss)
	term.Send(strings.Repeat(ctrl('t'), 4))
	term.See("hint 4")
	term.Send(ctrl('f'))
	term.See("✓ Correct")
	term.Send(ctrl('t'))
	term.See("keeps its solutions hidden")
	contains(t, term.Output(), "!hidden_alias", "!hidden_explanation")
}

func TestReport(t *testing.T) {
	t.Parallel()
	c := newClass(t)
	out, err := c.qrhint("report").CombinedOutput()
	if err == nil || !strings.Contains(string(out), "class.db") {
		t.Errorf("with no class: %v, %s", err, out)
	}
	h := c.serve()
	term := h.begin("ada", solution)
	term.See("✓ Correct")
	quit(term)
	quit(h.enrol("bob"))
	store := c.store()
	ada, err := store.Learner(t.Context(), "ada")
	check(t, err)
	ada.Visit("=cmd()")
	check(t, store.Flush(t.Context()))
	report := func(flags ...string) string {
		out, err := c.qrhint(append([]string{"report"}, flags...)...).Output()
		check(t, err)
		return string(out)
	}

	contains(t, strings.Join(strings.Fields(report()), " "), "ada 1 2 1 0 ", "bob 0 0 0 0")
	contains(t, report("--csv"), "ada,zoo/heavy,true,,1,0,0,20", "ada,'=cmd(),false", "bob,,")
	var students []struct {
		Student  string
		Problems []struct{ Solved bool }
	}
	check(t, json.Unmarshal([]byte(report("--json")), &students))
	if len(students) != 2 || students[0].Student != "ada" || !students[0].Problems[1].Solved {
		t.Errorf("the JSON holds %+v", students)
	}
}
