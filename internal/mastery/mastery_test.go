package mastery

import (
	"testing"
	"time"
	"unicode/utf8"

	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tutor"
)

func solve(l *progress.Learner, p *problems.Problem, rung tutor.Rung) {
	if rung > tutor.RungSites {
		l.UseRung(p.ID, rung)
	}
	l.Attempt(p.ID, "right", tutor.Report{Verdict: tutor.Correct})
}

func after(days int, l *progress.Learner, course ...*problems.Problem) Course {
	return Of(course, l.Records(), time.Now().Add(time.Minute).AddDate(0, 0, days), func(p *problems.Problem) bool { return p.ID != "assigned" })
}

func TestMoreHelpBringsAProblemBackSooner(t *testing.T) {
	l, p := progress.InMemory(), &problems.Problem{ID: "p"}
	for _, round := range []struct {
		rung tutor.Rung
		days int
	}{{tutor.RungFix, 3}, {tutor.RungExample, 7}, {tutor.RungNudge, 14}} {
		solve(l, p, round.rung)
		if before, then := after(round.days-1, l, p)[0].State, after(round.days, l, p)[0].State; before != Helped || then != Due {
			t.Errorf("rung %d: %s, and then %s", round.rung, before, then)
		}
		if l.Review(p.ID, ""); after(0, l, p)[0].State != Due {
			t.Errorf("a review that is begun is %s", after(0, l, p)[0].State)
		}
	}
	if solve(l, p, tutor.RungSites); after(1000, l, p)[0].State != Alone {
		t.Errorf("solved alone, it is %s", after(1000, l, p)[0].State)
	}
	assigned := &problems.Problem{ID: "assigned"}
	if solve(l, assigned, tutor.RungFix); after(1000, l, assigned)[0].State != Helped {
		t.Error("an assigned problem comes back")
	}
}

func TestReviewsBeginWithTheMistakeThatRecurs(t *testing.T) {
	l, old, apt := progress.InMemory(), &problems.Problem{ID: "old"}, &problems.Problem{ID: "apt", Practises: []string{"boundary"}}
	solve(l, old, tutor.RungFix)
	solve(l, apt, tutor.RungNudge)
	course := after(20, l, apt, old)
	if got := course.Reviews(nil)[0].Problem; got != old {
		t.Errorf("%s comes before the one that has waited longest", got.ID)
	}
	if got := course.Reviews([]progress.Mistake{{Code: "boundary", Times: 2}})[0].Problem; got != apt {
		t.Errorf("%s comes before the one that practises the mistake", got.ID)
	}
}

func TestPlacementTakesEveryProblemAlone(t *testing.T) {
	l := progress.InMemory()
	a, b, c := &problems.Problem{ID: "a", Topic: "A"}, &problems.Problem{ID: "b", Topic: "B"}, &problems.Problem{ID: "c", Topic: "C"}
	one, two := &problems.Problem{ID: "1", Topic: "B", PlacesOut: []string{"A", "B"}}, &problems.Problem{ID: "2", Topic: "B", PlacesOut: []string{"B"}}
	solve(l, one, tutor.RungSites)
	if course := after(0, l, a, b, one, two, c); course.Next(nil) != b || len(course.Placement()) != 1 {
		t.Errorf("next is %s, with %d to place by", course.Next(nil).ID, len(course.Placement()))
	}
	solve(l, two, tutor.RungNudge)
	solve(l, c, tutor.RungSites)
	solve(l, b, tutor.RungSites)
	if course := after(0, l, a, b, one, two, c); course.PlacedOut("B") || course.PlacedOut("C") || course.Next(c) != a {
		t.Errorf("got %+v", course.Topics())
	}
}

func TestBarShowsEveryState(t *testing.T) {
	if got := (Topic{Problems: 7, Alone: 3, Helped: 1, Due: 1}).Bar().String(); got != "███▒!··" {
		t.Errorf("got %s", got)
	}
	if got := (Topic{Problems: 500, Alone: 497, Helped: 1, Due: 1}).Bar().String(); utf8.RuneCountInString(got) != BarWidth || got[len(got)-len("█▒!·"):] != "█▒!·" {
		t.Errorf("got %s", got)
	}
}
