// Package mastery says how well a learner knows each problem and topic, what is due for review, and which topics
// they have placed out of. It stores nothing: all follows from their records and the time.
package mastery

import (
	"cmp"
	"slices"
	"time"

	"qrhint/internal/progress"
	"qrhint/problems"
	"qrhint/tutor"
)

// State is how far a learner is with a problem.
type State string

// The states. A solved problem is in one of the last three.
const (
	New     State = "new"
	Started State = "started"
	Due     State = "due"    // for review, or under review
	Helped  State = "helped" // it will be due
	Alone   State = "alone"
)

// restDays is how long a problem rests, by the highest hint that it took. The more help, the sooner it is back.
var restDays = [...]int{tutor.RungNudge: 14, tutor.RungExample: 7, tutor.RungShape: 4, tutor.RungFix: 3}

// Entry is a learner's standing on one problem.
type Entry struct {
	Problem *problems.Problem
	Record  progress.Record
	State   State
	DueAt   time.Time // with Helped and Due, unless the problem never comes back
}

// Course is a learner's standing on some problems, in their order.
type Course []Entry

// Of works out a standing. Only a problem for which returns is true comes back for review.
func Of(course []*problems.Problem, records map[string]progress.Record, now time.Time, returns func(*problems.Problem) bool) Course {
	c := make(Course, len(course))
	for i, p := range course {
		e := Entry{Problem: p, Record: records[p.ID], State: New}
		switch round := e.Record.Round(); {
		case !e.Record.Solved() && e.Record.HasDraft():
			e.State = Started
		case !e.Record.Solved():
		case round.IsOpenReview():
			e.State, e.DueAt = Due, round.BegunAt
		case round.Rung == tutor.RungSites:
			e.State = Alone
		case !returns(p):
			e.State = Helped
		default:
			e.State, e.DueAt = Helped, cmp.Or(round.SolvedAt, e.Record.SolvedAt).AddDate(0, 0, restDays[min(round.Rung, tutor.RungFix)])
			if !now.Before(e.DueAt) {
				e.State = Due
			}
		}
		c[i] = e
	}
	return c
}

// Find returns the entry of a problem, or the zero Entry.
func (c Course) Find(p *problems.Problem) Entry {
	if i := slices.IndexFunc(c, func(e Entry) bool { return e.Problem == p }); i >= 0 {
		return c[i]
	}
	return Entry{}
}

// Reviews lists what is due: first what practises a mistake that recurs, and then what has waited longest.
func (c Course) Reviews(mistakes []progress.Mistake) Course {
	urgency := func(e Entry) int {
		if i := slices.IndexFunc(mistakes, func(m progress.Mistake) bool { return m.Recurs() && e.Problem.Remedies(m.Code) }); i >= 0 {
			return i
		}
		return len(mistakes)
	}
	due := slices.DeleteFunc(slices.Clone(c), func(e Entry) bool { return e.State != Due })
	slices.SortStableFunc(due, func(a, b Entry) int { return cmp.Or(urgency(a)-urgency(b), a.DueAt.Compare(b.DueAt)) })
	return due
}

// PlacedOut reports whether some problems place out of a topic, and the learner has solved them all alone.
func (c Course) PlacedOut(topic string) bool {
	tested := false
	for _, e := range c {
		if slices.Contains(e.Problem.PlacesOut, topic) {
			if tested = true; e.State != Alone {
				return false
			}
		}
	}
	return tested
}

// Placement lists the problems by which the learner can still place out of something: they are unsolved, have
// had no hint, and stand for a topic on which nothing else was begun.
func (c Course) Placement() Course {
	untouched := func(topic string) bool {
		return !slices.ContainsFunc(c, func(e Entry) bool { return e.Problem.Topic == topic && e.Problem.PlacesOut == nil && e.Record.Solved() })
	}
	return slices.DeleteFunc(slices.Clone(c), func(e Entry) bool {
		return e.Record.Solved() || e.Record.Rung > tutor.RungSites || !slices.ContainsFunc(e.Problem.PlacesOut, untouched)
	})
}

// Next finds the first unsolved problem after the given one, going round the end. Topics that the learner has
// placed out of come only when nothing else is left.
func (c Course) Next(after *problems.Problem) *problems.Problem {
	at := slices.IndexFunc(c, func(e Entry) bool { return e.Problem == after })
	var skipped *problems.Problem
	for _, e := range slices.Concat(c[at+1:], c[:max(at, 0)]) {
		switch {
		case e.Record.Solved():
		case c.PlacedOut(e.Problem.Topic):
			skipped = cmp.Or(skipped, e.Problem)
		default:
			return e.Problem
		}
	}
	return skipped
}
