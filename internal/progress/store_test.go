package progress

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"qrhint/internal/testdb"
	"qrhint/tutor"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func refused(t testing.TB, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func open(t testing.TB, location string) *Store {
	t.Helper()
	s, err := Open(t.Context(), location)
	check(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func learner(t testing.TB, s *Store, name string) *Learner {
	t.Helper()
	l, err := s.Learner(t.Context(), name)
	check(t, err)
	return l
}

func wrong(stage tutor.Stage, mistakes ...string) tutor.Report {
	report := tutor.Report{Verdict: tutor.Incorrect, Stage: stage}
	for i, mistake := range mistakes {
		report.Sites = append(report.Sites, tutor.Site{Start: i, End: i + 1, Mistake: mistake, Fix: "secret"})
	}
	return report
}

var right = tutor.Report{Verdict: tutor.Correct}

func TestStore(t *testing.T) {
	tests := map[string]func(*testing.T, string){
		"work": testWork, "two_servers": testTwoServers, "batch_sent_twice": testBatchSentTwice, "any_bytes": testAnyBytes,
		"accounts": testAccounts, "claims_race": testClaimsRace, "lab": testLab, "class": testClass, "newer": testNewer,
		"history": testHistory, "regrade": testRegrade, "new_problems": testNewProblems,
	}
	for name, test := range tests {
		t.Run("SQLite/"+name, func(t *testing.T) { test(t, filepath.Join(t.TempDir(), "odd ?#% name", "class.db")) })
	}
	if testing.Short() {
		return // the rest starts a database server
	}
	server := testdb.Postgres(t)
	admin := open(t, server.DSN)
	for name, test := range tests {
		t.Run("PostgreSQL/"+name, func(t *testing.T) {
			_, err := admin.db.Exec("CREATE SCHEMA t_" + name)
			check(t, err)
			test(t, server.DSN+"&search_path=t_"+name)
		})
	}
	t.Run("PostgreSQL/outage", func(t *testing.T) { testOutage(t, server) })
}

func testWork(t *testing.T, location string) {
	s := open(t, location)
	ada := learner(t, s, "ada")
	equal(t, "first run", ada.FirstRun(), true)
	ada.Welcome()
	ada.Visit("p")
	ada.SaveDraft("p", "SELECT 'é'")
	ada.Attempt("p", "a", wrong(tutor.Where, "boundary"))
	ada.Attempt("p", "a", wrong(tutor.Where, "boundary"))      // the same text
	ada.Attempt("p", "b", tutor.Report{Verdict: tutor.Failed}) // not the learner's doing
	ada.UseRung("p", tutor.RungExample)
	check(t, s.Flush(t.Context()))
	ada.Attempt("p", "c", tutor.Report{Verdict: tutor.Invalid})
	ada.Attempt("p", "d", wrong(tutor.Where, "boundary", "null")) // the boundary has stayed
	ada.Attempt("p", "e", wrong(tutor.From))
	ada.Attempt("p", "f", wrong(tutor.Where, "boundary")) // and is back
	ada.UseRung("p", tutor.RungNudge)
	ada.Attempt("q", "g", wrong(tutor.Select, "null"))
	ada.Attempt("q", "h", right)
	ada.Attempt("q", "i", wrong(tutor.From))
	ada.SaveDraft("q", "")
	check(t, s.Flush(t.Context()))

	other := open(t, location)
	again := learner(t, other, "ada")
	equal(t, "the records, stored and in memory", again.Records(), ada.Records())
	p, q := again.Record("p"), again.Record("q")
	equal(t, "p", fmt.Sprintln(p.Draft, p.Attempts, p.Rung, p.Hints, p.Solved(), p.Stage()), "SELECT 'é' 5 2 2 false WHERE\n")
	equal(t, "q is solved and has an empty draft", q.Solved() && q.HasDraft(), true)
	equal(t, "mistakes", Mistakes(again.Records()), []Mistake{{"null", 2, 2}, {"boundary", 2, 1}})
	equal(t, "last problem", again.LastProblem(), "p")
	equal(t, "first run", again.FirstRun(), false)
	equal(t, "another's records", len(learner(t, other, "bob").Records()), 0)
}

func testTwoServers(t *testing.T, location string) {
	var stores [2]*Store
	var errs [2]error
	var opening sync.WaitGroup
	for i := range stores {
		opening.Go(func() { stores[i], errs[i] = Open(t.Context(), location) })
	}
	opening.Wait()
	check(t, errors.Join(errs[:]...))
	here, there := learner(t, stores[0], "ada"), learner(t, stores[1], "ada")
	here.Attempt("p", "a", right)
	here.SaveDraft("p", "older")
	there.Attempt("p", "b", wrong(tutor.From))
	eventually(t, "the clock moves", func() bool { return time.Since(here.Record("p").DraftAt) > 2*time.Millisecond })
	there.SaveDraft("p", "newer")
	check(t, stores[1].Close())
	check(t, stores[0].Close())

	p := learner(t, open(t, location), "ada").Record("p")
	equal(t, "the merged record", fmt.Sprintln(p.Draft, p.Attempts, p.Solved()), "newer 2 true\n")
}

func testBatchSentTwice(t *testing.T, location string) {
	s, b := open(t, location), newBatch()
	b.work[workKey{"ada", "p"}] = Record{Attempts: 1, Mistakes: map[string]int{"null": 1}}
	for _, number := range []int64{1, 1, 2} {
		check(t, s.write(t.Context(), b, number))
	}
	p := learner(t, s, "ada").Record("p")
	equal(t, "attempts and mistakes", []int{p.Attempts, p.Mistakes["null"]}, []int{2, 2})
}

func testAnyBytes(t *testing.T, location string) {
	s := open(t, location)
	ada := learner(t, s, "ada")
	const text = "'); DROP TABLE work; --\x00\xff\r\n\t\ufffd$1"
	ada.SaveDraft("p", text)
	ada.Attempt("p", text, wrong(tutor.From))
	check(t, s.Flush(t.Context()))
	desk, err := s.Desk(t.Context(), "ada", "p")
	check(t, err)
	const kept = "'); DROP TABLE work; --??\r\n\t\ufffd$1"
	equal(t, "draft and query", []string{desk.Draft, desk.Last.Query}, []string{kept, kept})
}

func testAccounts(t *testing.T, location string) {
	s, ctx := open(t, location), t.Context()
	account := func() Account {
		a, err := s.Account(ctx, "ada")
		check(t, err)
		return a
	}
	check(t, s.Enrol(ctx, "ada", Credential{Key: "k1"}))
	refused(t, "a taken name", s.Enrol(ctx, "ada", Credential{Passphrase: "h"}), ErrNameTaken)
	refused(t, "a taken key", s.Enrol(ctx, "bob", Credential{Key: "k1"}), ErrKeyTaken)
	_, err := s.Account(ctx, "bob")
	refused(t, "the half-made account", err, ErrNoAccount)

	until := time.UnixMilli(4e12)
	check(t, s.AddCredential(ctx, account(), Credential{Passphrase: "hash"}))
	check(t, s.SetTicket(ctx, account(), "ticket", until))
	ticketed := account()
	check(t, s.AddCredential(ctx, ticketed, Credential{Key: "k2"}))
	refused(t, "a code used twice", s.AddCredential(ctx, ticketed, Credential{Key: "k3"}), ErrStale)
	before := account()
	equal(t, "keys, passphrase and code", fmt.Sprint(len(before.Keys), before.Passphrase, before.Ticket), "2hash")

	check(t, s.Reset(ctx, "ada", "fresh", until))
	equal(t, "after a reset", account(), Account{Name: "ada", Ticket: "fresh", TicketUntil: until, Resets: 1})
	refused(t, "a key from before the reset", s.AddCredential(ctx, before, Credential{Key: "k4"}), ErrStale)
	refused(t, "a code from before the reset", s.SetTicket(ctx, before, "mine", until), ErrStale)
	refused(t, "resetting nobody", s.Reset(ctx, "bob", "", until), ErrNoAccount)
	owner, err := s.KeyOwner(ctx, "k1")
	check(t, err)
	equal(t, "the old key's owner", owner, "")
	resets, err := s.Resets(ctx)
	check(t, err)
	equal(t, "resets", resets, map[string]int{"ada": 1})
}

func testClaimsRace(t *testing.T, location string) {
	stores := []*Store{open(t, location), open(t, location)}
	errs := make([]error, 8)
	var claiming sync.WaitGroup
	for i := range errs {
		claiming.Go(func() { errs[i] = stores[i%2].Enrol(t.Context(), "ada", Credential{Key: fmt.Sprint(i)}) })
	}
	claiming.Wait()
	var winners []string
	for i, err := range errs {
		if err == nil {
			winners = append(winners, fmt.Sprint(i))
		} else {
			refused(t, "a later claim", err, ErrNameTaken)
		}
	}
	account, err := stores[0].Account(t.Context(), "ada")
	check(t, err)
	equal(t, "winners", len(winners), 1)
	equal(t, "keys", account.Keys, winners)
}

func testLab(t *testing.T, location string) {
	s, ctx := open(t, location), t.Context()
	lab, err := s.Lab(ctx)
	check(t, err)
	equal(t, "at first", lab, Lab{HighestRung: tutor.RungFix})
	check(t, s.SetOpen(ctx, []string{"c", "a", "b"}, false))
	check(t, s.SetOpen(ctx, []string{"a"}, false))
	check(t, s.SetOpen(ctx, []string{"b"}, true))
	check(t, s.SetHighestRung(ctx, tutor.RungShape))
	check(t, s.SetHighestRung(ctx, tutor.RungSites))
	lab, err = open(t, location).Lab(ctx)
	check(t, err)
	equal(t, "on another server", lab, Lab{tutor.RungSites, []string{"a", "c"}})
	equal(t, "open", []bool{lab.Open("a"), lab.Open("b")}, []bool{false, true})
}

func testClass(t *testing.T, location string) {
	s, ctx := open(t, location), t.Context()
	for _, name := range []string{"bob", "ada", "cy"} {
		check(t, s.Enrol(ctx, name, Credential{Key: name}))
	}
	ada, bob := learner(t, s, "ada"), learner(t, s, "bob")
	ada.Visit("p")
	ada.Attempt("p", "one", wrong(tutor.Where, "null", "boundary"))
	advanced := ada.Record("p").advancedAt
	ada.Attempt("p", "two", wrong(tutor.From, "null"))
	ada.SaveDraft("p", "two and")
	bob.Visit("p")
	bob.Attempt("p", "one", wrong(tutor.Where, "null"))
	bob.Attempt("p", "two", right)
	s.review()
	check(t, bob.Close())
	check(t, s.Flush(ctx))

	standings, err := s.Standings(ctx)
	check(t, err)
	equal(t, "standings", standings, []Standing{
		{Name: "ada", Online: true, Problem: "p", Verdict: tutor.Incorrect, Stage: tutor.From, Attempts: 2, AdvancedAt: advanced},
		{Name: "bob", Solved: 1, Problem: "p", Verdict: tutor.Correct, Done: true, Attempts: 2, AdvancedAt: bob.Record("p").SolvedAt},
		{Name: "cy"},
	})
	desk, err := s.Desk(ctx, "ada", "p")
	check(t, err)
	equal(t, "desk", desk, Desk{"two and", Attempt{ada.Record("p").attemptAt, "two", tutor.Incorrect, tutor.From, []Site{{0, 1, "null"}}}})
	tallies, err := s.Tallies(ctx)
	check(t, err)
	equal(t, "tallies", tallies, map[string]Tally{"p": {2, 1, []Shared{{"null", 2}, {"boundary", 1}}}})
	book, err := s.Gradebook(ctx)
	check(t, err)
	equal(t, "gradebook", fmt.Sprint(len(book), len(book["cy"]), book["ada"]["p"].Attempts, book["bob"]["p"].Solved()), "3 0 2 true")
}

func testNewer(t *testing.T, location string) {
	s := open(t, location)
	var version int
	check(t, s.db.QueryRow(`SELECT max(version_id) FROM `+versionTable).Scan(&version))
	equal(t, "the last migration", version, formatVersion)
	_, err := s.db.Exec(`INSERT INTO ` + versionTable + ` (version_id, is_applied) VALUES (99, true)`)
	check(t, err)
	_, err = Open(t.Context(), location)
	refused(t, "a newer format", err, errNewer)
}

func testOutage(t *testing.T, server *testdb.Server) {
	s := open(t, server.DSN)
	ada := learner(t, s, "ada")
	ada.Attempt("p", "before", wrong(tutor.From))
	check(t, s.Flush(t.Context()))

	server.Kill()
	ada.Attempt("p", "during", wrong(tutor.Where))
	eventually(t, "there is a warning", func() bool { return strings.Contains(ada.Warning(), "away") })
	ada.SaveDraft("p", "typed while away")
	ada.Attempt("p", "later", right)
	check(t, ada.Close())
	ada = learner(t, s, "ada")
	equal(t, "the draft on coming back", ada.Record("p").Draft, "typed while away")
	if _, err := s.Learner(t.Context(), "bob"); err == nil {
		t.Error("a learner who could not be read was given an empty record")
	}

	server.Start()
	eventually(t, "the warning goes", func() bool { return ada.Warning() == "" })
	check(t, s.Flush(t.Context()))
	p := learner(t, open(t, server.DSN), "ada").Record("p")
	equal(t, "what was saved", fmt.Sprintln(p.Draft, p.Attempts, p.Solved()), "typed while away 3 true\n")
}
