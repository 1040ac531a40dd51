package progress

import (
	"fmt"
	"testing"
	"time"

	"qrhint/tutor"
)

var (
	noon           = time.UnixMilli(1800000000000)
	first, amended = tutor.Problem{Solutions: []string{"SELECT 1"}}, tutor.Problem{Solutions: []string{"SELECT 2"}}
)

func setClock(s *Store, minutes time.Duration) {
	s.SetClock(func() time.Time { return noon.Add(minutes * time.Minute) })
}

func publish(t *testing.T, s *Store, versions Versions) News {
	t.Helper()
	news, err := s.Publish(t.Context(), versions)
	check(t, err)
	return news
}

func testHistory(t *testing.T, location string) {
	here, there, ctx := open(t, location), open(t, location), t.Context()
	check(t, here.Enrol(ctx, "ada", Credential{Key: "k"}))
	ada, again := learner(t, here, "ada"), learner(t, there, "ada")
	setClock(here, 0)
	ada.Against("p", first)
	ada.Visit("p")
	ada.Attempt("p", "a", right)
	ada.UseRung("p", tutor.RungNudge)
	setClock(here, 9)
	ada.UseRung("p", tutor.RungExample)
	check(t, here.Flush(ctx))
	setClock(there, 5)
	again.UseRung("p", tutor.RungNudge)
	again.UseRung("p", tutor.RungExample)
	check(t, there.Flush(ctx))
	setClock(here, 20)
	sitter := learner(t, here, ExamLearner("ada", "final"))
	sitter.Visit("q")
	sitter.Attempt("q", "b", wrong(tutor.Where, "null"))
	check(t, here.Flush(ctx))

	h, err := here.History(ctx, "ada", "p")
	check(t, err)
	equal(t, "the history", h, History{
		SolvedAt: noon, Attempts: []Judged{{Attempt{At: noon, Query: "a", Verdict: tutor.Correct, Sites: []Site{}}, Version(first)}},
		RungAt: map[tutor.Rung]time.Time{tutor.RungNudge: noon.Add(time.Millisecond), tutor.RungExample: noon.Add(5 * time.Minute)},
	})
	worked, err := here.WorkedOn(ctx, "ada")
	check(t, err)
	equal(t, "worked on", worked, []Worked{{"ada/final", "q"}, {"ada", "p"}})
	standings, err := here.Standings(ctx)
	check(t, err)
	equal(t, "in the exam", fmt.Sprintln(len(standings), standings[0].Learner(), standings[0].Problem, standings[0].Solved), "1 ada/final q 1\n")
	tallies, err := here.Tallies(ctx)
	check(t, err)
	equal(t, "tallies", tallies, map[string]Tally{"p": {Tried: 1, Solved: 1}})
}

func testRegrade(t *testing.T, location string) {
	s, ctx := open(t, location), t.Context()
	publish(t, s, Versions{"p": Version(first)})
	class := map[string]*Learner{}
	for _, name := range []string{"ada", "bob", "cy"} {
		check(t, s.Enrol(ctx, name, Credential{Key: name}))
		class[name] = learner(t, s, name)
		class[name].Against("p", first)
		class[name].Visit("p")
		class[name].Attempt("p", name, right)
	}
	solvers := func(want string) {
		t.Helper()
		check(t, s.Flush(ctx))
		book, err := s.Gradebook(ctx)
		check(t, err)
		standings, err := s.Standings(ctx)
		check(t, err)
		var got string
		for _, st := range standings {
			solved := class[st.Name].Record("p").Solved()
			equal(t, st.Name+" everywhere", []bool{book[st.Name]["p"].Solved(), st.Done, st.Solved == 1}, []bool{solved, solved, solved})
			if solved {
				got += st.Name
			}
		}
		equal(t, "solved by", got, want)
	}
	solvers("adabobcy")
	equal(t, "the news", publish(t, s, Versions{"p": Version(amended)}), News{Changed: []string{"p"}})
	solvers("")

	other := open(t, location)
	histories, err := other.Histories(ctx, "p")
	check(t, err)
	class["cy"].Against("p", amended) // while the regrade is under way
	class["cy"].Attempt("p", "cy", right)
	solvers("cy")
	histories["ada"].Attempts[0].Rejudge(right, Version(amended))
	histories["bob"].Attempts[0].Rejudge(wrong(tutor.Where, "null"), Version(amended))
	histories["cy"].Attempts[0].Rejudge(wrong(tutor.Where), Version(amended))
	check(t, other.Regrade(ctx, "p", Version(amended), histories))
	check(t, s.FollowRegrades(ctx))
	solvers("adacy")
	equal(t, "bob's stage", class["bob"].Record("p").Stage(), tutor.Where)
	desk, err := s.Desk(ctx, "bob", "p")
	check(t, err)
	equal(t, "bob's sites", desk.Last.Sites, []Site{{0, 1, "null"}})
}

func testNewProblems(t *testing.T, location string) {
	s, ctx := open(t, location), t.Context()
	check(t, s.SetOpen(ctx, []string{"a"}, false))
	equal(t, "with none known", publish(t, s, Versions{"a": "1", "b": "1"}), News{})
	equal(t, "in a lab with closed ones", publish(t, s, Versions{"a": "1", "b": "1", "c": "1"}), News{Closed: []string{"c"}})
	check(t, s.SetOpen(ctx, []string{"c"}, true))
	equal(t, "on another server", publish(t, open(t, location), Versions{"a": "1", "b": "1", "c": "1"}), News{})
	check(t, s.SetOpen(ctx, []string{"a"}, true))
	equal(t, "in an open lab", publish(t, s, Versions{"d": "1"}), News{})
}
