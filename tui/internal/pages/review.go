package pages

import (
	"fmt"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"qrhint/internal/mastery"
	"qrhint/problems"
	"qrhint/tui/internal/components"
	"qrhint/tui/internal/keymap"
)

// standing is how well the learner knows the open problems. Assigned work never comes back for review, since its
// draft is what is marked.
func (a *App) standing() mastery.Course {
	return mastery.Of(a.openProblems(), a.Progress.Records(), a.Progress.Now(), func(p *problems.Problem) bool { return a.terms(p).Assignment == "" })
}

// open goes to a problem: as a review if it is due, and by way of the lesson if its topic is new to the learner.
func (a *App) open(problem *problems.Problem) tea.Cmd {
	a.home() // first, so that the attempt in hand counts for the round that it was made in
	if e := a.standing().Find(problem); e.State == mastery.Due && !e.Record.Round().IsOpenReview() {
		a.Progress.Review(problem.ID, problem.Starter)
		a.practice = nil // or undo would bring the earlier answer back
	}
	due := !a.placing && a.lessonIsDue(problem) // before the visit, which is what marks the topic as met
	cmd := a.begin(problem)
	if due && a.practising() {
		return tea.Batch(cmd, a.showLesson(problem, true))
	}
	return cmd
}

// next is the problem to go to after one: during placement the next that is part of it, and after a review the
// next that is due.
func (a *App) next(after *problems.Problem) *problems.Problem {
	course := a.standing()
	var series mastery.Course
	switch {
	case a.placing:
		if series = course.Placement(); len(series) == 0 || len(series) == 1 && series[0].Problem == after {
			return course.Next(nil)
		}
	case course.Find(after).Record.Round().IsReview():
		series = course.Reviews(nil)
	}
	if next := following(series, after); next != nil {
		return next
	}
	return course.Next(after)
}

func following(series mastery.Course, after *problems.Problem) *problems.Problem {
	for i, e := range series {
		if e.Problem == after {
			series = append(series[i+1:len(series):len(series)], series[:i]...)
			break
		}
	}
	if len(series) == 0 {
		return nil
	}
	return series[0].Problem
}

func (a *App) goOn(after *problems.Problem) tea.Cmd {
	next := a.next(after)
	if next == nil {
		a.flash = "No other problem is left to solve."
		return nil
	}
	if a.placing && a.standing().Placement().Find(next).Problem == nil {
		a.placing, a.flash = false, placementResult(a.standing())
	}
	return a.open(next)
}

func placementResult(course mastery.Course) string {
	skipped := slices.DeleteFunc(course.Topics(), func(t mastery.Topic) bool { return !t.PlacedOut })
	if len(skipped) == 0 {
		return "Placement is over. The course starts here for you."
	}
	return "Placement is over. You skip " + components.Count(len(skipped), "topic") + ", which the list marks, and go on here."
}

// purpose says why an empty editor is empty, if the learner is here for a review or for placement.
func (p *practice) purpose() string {
	switch e := p.app.standing().Find(p.problem); {
	case e.Record.Round().IsOpenReview():
		return "Review: you solved this with hints. Try it again without. Your earlier answer is kept, and " +
			keymap.Hint.Name() + " shows it once you have solved this."
	case p.app.placing && e.State != mastery.Alone:
		tests := slices.DeleteFunc(p.app.standing(), func(e mastery.Entry) bool { return e.Problem.PlacesOut == nil })
		at := slices.IndexFunc(tests, func(e mastery.Entry) bool { return e.Problem == p.problem })
		return fmt.Sprintf("Placement, %d of %d: this tests %s. You skip a topic if you solve all its tests without a hint. %s goes on without it.",
			at+1, len(tests), strings.Join(p.problem.PlacesOut, ", "), keymap.Next.Name())
	}
	return ""
}
