package server_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"qrhint/internal/server"
	"qrhint/internal/term"
	"qrhint/internal/testterm"
	"qrhint/internal/worker"
)

const (
	canvasRoster = "Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n" +
		"\"Ash, Ada\",101,s1,ada,Mon\n\"Birch, Bob\",102,s2,bob,Mon\n\"Cedar, Cy\",103,s3,cy,Tue\n\"Date, Dee\",104,s4,dee,Tue\n"
	assignments = `format = 1
zone = "Europe/Berlin"
packs = ["zoo"]

[[assignment]]
id = "hw"
title = "Homework 1"
problems = ["zoo/heavy"]
opens = 2027-01-11 09:00
due = 2027-01-15 18:00
late_penalty = 25
highest_rung = 2
hint_costs = [10, 20]

[[assignment]]
id = "quiz"
title = "The quiz"
problems = ["zoo"]
exam = true
partial = true
opens = 2027-02-01 10:00
due = 2027-02-01 11:00

[[extension]]
assignment = "quiz"
sections = ["Tue"]
opens = 2027-02-02 10:00
due = 2027-02-02 11:00
`
	extension = "\n[[extension]]\nassignment = \"hw\"\nstudents = [\"cy\"]\ndue = 2027-01-18 18:00\n"
	bipeds    = "SELECT name FROM animal WHERE legs = 2"

	left, right = "\x1b[D", "\x1b[C"
)

// clock stands still until it is set.
type clock struct{ atomic.Int64 }

func (c *clock) now() time.Time { return time.UnixMilli(c.Load()) }

// set takes a time of the winter of 2027 in Berlin.
func (c *clock) set(t *testing.T, text string) {
	at, err := time.Parse("2006-01-02 15:04 -07", "2027-"+text+" +01")
	check(t, err)
	c.Store(at.UnixMilli())
}

// ownPack gives the class a copy of the pack, which the test may change.
func (c *class) ownPack() string {
	check(c.t, os.CopyFS(c.path("zoo"), os.DirFS("testdata/pack")))
	return c.path("zoo")
}

// editProblems replaces a text in the problems of ownPack.
func (c *class) editProblems(old, text string) {
	entries, err := os.ReadDir(c.path("zoo/problems"))
	check(c.t, err)
	name := "zoo/problems/" + entries[0].Name()
	content, err := os.ReadFile(c.path(name))
	check(c.t, err)
	contains(c.t, string(content), old)
	c.write(name, strings.Replace(string(content), old, text, 1))
}

// serveAt runs a server in this process, since only there can it be given a clock.
func (c *class) serveAt(now func() time.Time, files term.Files) *host {
	t, err := files.Load()
	check(c.t, err)
	pool := worker.NewPool(worker.Options{})
	c.t.Cleanup(pool.Close)
	return c.serveHere(server.Config{Term: t, Now: now, Pool: pool, Instructors: c.path("instructors")}, func(*server.Server) {})
}

func (c *class) serveHere(config server.Config, prepare func(*server.Server)) *host {
	config.Store, config.HostKey, config.Log = c.store(), c.path("host_key"), slog.New(slog.DiscardHandler)
	s, err := server.New(c.t.Context(), config)
	check(c.t, err)
	prepare(s)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(c.t, err)
	served := make(chan error)
	go func() { served <- s.Serve(c.t.Context(), listener) }()
	c.t.Cleanup(func() { check(c.t, <-served) })
	h := &host{class: c}
	_, h.port, _ = net.SplitHostPort(listener.Addr().String())
	return h
}

func (c *class) output(args ...string) string {
	c.t.Helper()
	cmd, complaints := c.qrhint(args...), new(strings.Builder)
	cmd.Stderr = complaints
	out, err := cmd.Output()
	if err != nil {
		c.t.Fatalf("%v: %v\n%s%s", args, err, out, complaints)
	}
	return string(out)
}

func retype(screen *testterm.Terminal, text string) { screen.Send(ctrl('a'), testterm.Pasted(text)) }

func TestASmallTerm(t *testing.T) {
	t.Parallel()
	c, now := newClass(t), new(clock)
	c.ownPack()
	files := term.Files{Roster: c.write("roster.csv", canvasRoster), Assignments: c.write("term.toml", assignments)}
	command := func(args ...string) string {
		return c.output(append(args, "--roster", files.Roster, "--assignments", files.Assignments)...)
	}
	now.set(t, "01-10 12:00")
	h := c.serveAt(now.now, files)
	board := h.ssh("instructor", "staff")
	arrive := func(name string) *testterm.Terminal {
		screen := answer(h.ssh(name, name), "[Y/n]", "")
		screen.See("No problem is open", "Homework 1 opens Mon 11 Jan 09:00 CET")
		return screen
	}
	ada, bob, cy := arrive("ada"), arrive("bob"), arrive("cy")

	t.Log("Homework opens. A hint is quoted before it is shown, and its cost outlasts the connection.")
	now.set(t, "01-11 09:00")
	for _, screen := range []*testterm.Terminal{ada, bob, cy} {
		screen.See("Heavy animals", "due Fri 15 Jan 18:00 CET", "!Bipeds")
		screen.Send(enter, testterm.Pasted(nearMiss))
		screen.See("● WHERE", "hint (−10%)")
	}
	ada.Send(ctrl('r'))
	ada.See("Result on the sample data", "!Right rows")
	ada.Send(ctrl('t'), ctrl('t'))
	ada.See("The nudge costs 10%", "!hint 1")
	ada.Send(ctrl('t'))
	ada.See("hint 1", "next hint (−20%)")
	ada = h.ssh("ada", "ada")
	ada.See(nearMiss, "hints −10%")
	retype(ada, solution)
	ada.See("✓ Correct", "solved in time")

	t.Log("The deadline passes, and one student is given longer.")
	now.set(t, "01-16 12:00")
	bob.See("late −25%")
	cy.See("late −25%")
	c.write("term.toml", assignments+extension)
	cy.See("due Mon 18 Jan", "!late", nearMiss)
	for _, screen := range []*testterm.Terminal{bob, cy} {
		retype(screen, solution)
		screen.See("✓ Correct")
	}

	t.Log("One section sits the exam, which shows nothing of the homework that it repeats.")
	now.set(t, "02-01 10:00")
	ada.See("Exam: 0 of 2 problems begun", "60 min left", "!✓", "!solved")
	before := len(ada.Output())
	ada.Send(enter)
	ada.See("Type your query", "!"+solution)
	retype(ada, "SELECT nam FROM animal")
	ada.See("Not valid SQL")
	for _, text := range []string{nearMiss, solution} {
		retype(ada, text)
		ada.Send(ctrl('r'))
		ada.See(text, "Result on the sample data")
		ada.Send(ctrl('t'))
		ada.See("This is valid SQL")
		ada.Send(ctrl('t'))
		ada.See("no hints in an exam")
	}
	ada.Send(ctrl('n'), testterm.Pasted(strings.Replace(bipeds, "=", ">", 1)))
	ada.See("two legs", "This is valid SQL")
	contains(t, ada.Output()[before:], "!Correct", "!✓", "!GROUP BY", "!Right rows", "!place", "!hidden_", "!Filtering")
	board.Send("/ada", enter) // it stays on whoever it listed first
	board.See("in an exam", "legs > 2")
	cy.See("✓ Correct")

	now.set(t, "02-01 11:01")
	retype(ada, bipeds)
	ada.See("The quiz has ended")
	ada.Send(testterm.Escape)
	ada.See("Heavy animals", "!Bipeds")

	now.set(t, "02-02 10:30")
	cy.See("30 min left")
	cy.Send(testterm.Down, enter, testterm.Pasted(bipeds))
	cy.See("This is valid SQL")
	quit(cy)

	book := command("report", "--csv")
	contains(t, book,
		"student,name,section,hw zoo/heavy,hw total,quiz zoo/heavy,quiz zoo/bipeds,quiz total,total,max_total,notes\n",
		"ada,\"Ash, Ada\",Mon,0.9,0.9,1,0.", "hw zoo/heavy: hints -10%; quiz zoo/bipeds: ",
		"bob,\"Birch, Bob\",Mon,0.75,0.75,0,0,0,0.75,3,hw zoo/heavy: late -25%\n",
		"cy,\"Cedar, Cy\",Tue,1,1,0,1,1,2,3,\n",
		"dee,\"Date, Dee\",Tue,0,0,0,0,0,0,3,never signed in\n")
	contains(t, command("answers", "bipeds", "--exam", "quiz"), "(students: 1, ", "legs > 2", "!ada")

	t.Log("The homework's solution changes, so that the near miss was right all along.")
	bob.Send(enter)
	bob.See("✓ Correct", "✓ solved")
	c.editProblems("weight >= 250", "weight > 250")
	bob.See("has changed this problem", "● WHERE", solution, "!solved")
	contains(t, command("regrade", "--dry-run"), "bob: solved at 2027-01-11", "Nothing was stored")
	contains(t, command("regrade"), "zoo/heavy: ", "ada: solved at", "bob: solved at 2027-01-11", "cy: solved at")
	bob.See("solved in time")
	contains(t, command("regrade"), "Nothing to judge again")
	contains(t, command("report", "--assignment", "hw", "--for", "canvas"), "Homework 1\n", "\"Ash, Ada\",101,s1,ada,Mon,1\n", "bob,Mon,1\n", "dee,Tue,0\n")

	var document struct {
		Assignments []struct {
			Students []struct {
				Problems []struct{ Verdict, Query string }
			}
		}
	}
	check(t, json.Unmarshal([]byte(command("report", "--json", "--assignment", "quiz")), &document))
	contains(t, fmt.Sprint(document), "[{incorrect "+solution+"} {incorrect SELECT name FROM animal WHERE legs > 2}]", "[{missing } {correct "+bipeds+"}]")
}

func TestPacksReloadUnderAClass(t *testing.T) {
	t.Parallel()
	c := newClass(t)
	pack := c.ownPack()
	c.editProblems("legs = 2", "wings = 2")
	h := c.start("--pack", pack, "--workers", "1")
	board, ada := h.ssh("instructor", "staff"), h.begin("ada", nearMiss)
	board.See("Cannot be checked: zoo/bipeds")
	contains(t, h.log(), `"msg":"problem cannot be checked","problem":"zoo/bipeds"`, "wings")
	board.Send(testterm.Tab, testterm.Down, testterm.Down, " ")
	board.See("[ ] zoo/bipeds")

	for _, broken := range [][3]string{{"title =", "titel =", `unknown key "titel"`}, {".weight >=", ".wait >=", "could no longer be checked"}} {
		c.editProblems(broken[0], broken[1])
		board.See("Not reloaded")
		eventually(t, "the log says why", func() bool { return strings.Contains(strings.ReplaceAll(h.log(), `\`, ""), broken[2]) })
		retype(ada, solution)
		ada.See("✓ Correct")
		c.editProblems(broken[1], broken[0])
		board.See("!Not reloaded")
	}

	ada.Send(left)
	c.write("zoo/problems/more.toml", "[[problem]]\nid = \"all\"\ntitle = \"Everyone\"\nquestion = \"Names?\"\nsolutions = [\"SELECT name FROM animal\"]\n")
	c.editProblems("250 or more", "at least 250")
	board.See("[ ] zoo/all")
	ada.See("at least 250", "✓ solved")
	ada.Send("9")
	ada.See("weight >= 2590")
	ada.Send(testterm.Escape)
	ada.See("1 of 1 problem solved")
	board.Send("a")
	ada.See("Everyone")

	c.editProblems("weight >= 250", "weight >= 1")
	ada.See("0 of 3 problems solved")
	contains(t, c.output("regrade", "--pack", pack), "ada: no longer solved")
	contains(t, c.output("report", "--pack", pack, "--csv", "--roster", c.write("roster", "bob")), "ada,zoo/heavy,false,WHERE", "bob,zoo/all,false")
}

func TestBoardStepsThroughAttemptsAndGroupsWrongAnswers(t *testing.T) {
	t.Parallel()
	c := newClass(t)
	h := c.serve()
	ada := h.begin("ada", nearMiss)
	ada.Send(ctrl('t'))
	ada.See("hint 1")
	retype(ada, solution)
	ada.See("✓ Correct")
	quit(ada)
	bob := h.begin("bob", strings.ToLower(nearMiss))
	bob.See("● WHERE")
	quit(bob)

	board := h.ssh("instructor", "staff")
	board.See("> ada")
	board.Send("h")
	board.See("attempt 1 of 2", "incorrect WHERE", nearMiss, "~~~", "!hints so far")
	board.Send(right)
	board.See("attempt 2 of 2", "correct · hints so far: nudge", solution)
	board.Send(testterm.Escape)
	board.See("NAME")
	board.Send(testterm.Tab, testterm.Down, "i")
	board.See("No students share")
	board.Send("w")
	board.See("Answer 1 of 1, given by 2", nearMiss, "!ada")
	contains(t, c.output("answers", "heavy", "--pack", "testdata/pack", "--csv"), "boundary,", ",true,2,ada bob,"+nearMiss)
}

func TestExamTakesAChangeOfData(t *testing.T) {
	t.Parallel()
	const answered = "DELETE FROM animal WHERE 2 = legs"
	c, now := newClass(t), new(clock)
	c.ownPack()
	c.editProblems(bipeds, "DELETE FROM animal WHERE legs = 2")
	file := c.write("term.toml", "format = 1\npacks = [\"zoo\"]\n[[assignment]]\nid = \"final\"\nproblems = [\"zoo/bipeds\"]\n"+
		"exam = true\nopens = 2027-02-01 10:00:00+01:00\ndue = 2027-02-01 11:00:00+01:00\n")
	now.set(t, "02-01 10:00")
	h := c.serveAt(now.now, term.Files{Assignments: file})
	ada := h.enrol("ada")
	ada.Send(enter, testterm.Pasted(answered))
	ada.See("This is valid SQL")
	ada.Send(ctrl('r'))
	ada.See("deleted", "!Right rows")

	// More time, given after the end, brings the answer back.
	now.set(t, "02-01 11:05")
	ada.See("final has ended")
	content, err := os.ReadFile(file)
	check(t, err)
	c.write("term.toml", string(content)+"[[extension]]\nassignment = \"final\"\nstudents = [\"ada\"]\ndue = 2027-02-01 11:30:00+01:00\n")
	ada.See("25 min left")
	ada.Send(enter)
	ada.See(answered)
	quit(ada)
	contains(t, c.output("report", "--assignments", file, "--csv"), "ada,,,1,1,1,1,\n")
}
