package term

import (
	"slices"
	"time"

	"qrhint/internal/roster"
	"qrhint/problems"
	"qrhint/tutor"
)

// Valid is what an exam says of a query in place of a verdict: it is SQL over the problem's tables.
const Valid tutor.Verdict = "valid"

// Costs holds for each rung the percent of a problem's points that its first use takes.
type Costs [tutor.RungFix + 1]float64

// UpTo is the cost of having reached a rung, which shows what those below it show.
func (c Costs) UpTo(rung tutor.Rung) (percent float64) {
	for _, cost := range c[:min(max(rung, 0), tutor.RungFix)+1] {
		percent += cost
	}
	return percent
}

// Terms is what holds for one student and problem at one time. The zero Terms are those of a problem that is in no
// assignment.
type Terms struct {
	Assignment string // its title
	Closed     bool
	Highest    tutor.Rung // with an Assignment
	Exam       bool
	Due        time.Time
	Left       time.Duration // of an exam, rounded up to minutes
	Late       float64       // the percent that an answer now loses
	Over       bool          // an answer now earns nothing
	Costs      Costs
}

// Seat is what a screen knows of one student's term. It is asked often, and from several goroutines.
type Seat interface {
	// Packs returns the same packs until they have been read again.
	Packs() []*problems.Pack
	Terms(problem *problems.Problem) Terms
	// Notice is a line for the list of problems, or empty.
	Notice() string
}

// Sitting is the exam that a student is in, or nil.
func (t *Term) Sitting(student roster.Person, now time.Time) *Assignment {
	for _, a := range t.Assignments {
		if !a.Exam || !a.For(student) {
			continue
		}
		if d := a.Dates(student); !now.Before(d.Opens) && !now.After(d.Due) {
			return a
		}
	}
	return nil
}

// Terms says what holds for a problem. While a student sits an exam, nothing else is open to them.
func (t *Term) Terms(student roster.Person, problem string, now time.Time) Terms {
	assigned := t.assigned[problem]
	if exam := t.Sitting(student, now); exam != nil {
		due := exam.Dates(student).Due
		left := (due.Sub(now) + time.Minute - 1).Truncate(time.Minute)
		return Terms{Assignment: exam.Title, Closed: !slices.Contains(assigned, exam), Exam: true, Due: due, Left: left}
	}
	for _, a := range assigned {
		if a.Exam || !a.For(student) {
			continue
		}
		d := a.Dates(student)
		late, counts := a.lateness(d.Due, now)
		return Terms{Assignment: a.Title, Closed: now.Before(d.Opens), Highest: a.highest, Due: d.Due, Late: late, Over: !counts, Costs: a.costs}
	}
	withheld := func(a *Assignment) bool { return a.reopens.IsZero() || now.Before(a.reopens) }
	return Terms{Closed: slices.ContainsFunc(assigned, withheld)}
}

// lateness is the percent that an answer loses at a time, if it still counts.
func (a *Assignment) lateness(due, at time.Time) (percent float64, counts bool) {
	days := daysLate(due, at)
	if percent = float64(days) * a.latePenalty; days > a.lateDays || percent >= 100 {
		return 0, false
	}
	return percent, true
}

// daysLate counts each 24 hours that have begun.
func daysLate(due, at time.Time) int {
	if !at.After(due) {
		return 0
	}
	return 1 + int((at.Sub(due)-1)/(24*time.Hour))
}

// Notice tells a student of the exam that has just ended, or else of the assignment that opens next.
func (t *Term) Notice(student roster.Person, now time.Time) string {
	const justNow = 3 * time.Hour
	var notice string
	var next time.Time
	for _, a := range t.Assignments {
		switch d := a.Dates(student); {
		case !a.For(student):
		case a.Exam && now.After(d.Due) && now.Sub(d.Due) < justNow:
			return a.Title + " has ended. Your answers count as they stood at " + d.Due.Format("15:04") + "."
		case now.Before(d.Opens) && (next.IsZero() || d.Opens.Before(next)):
			notice, next = a.Title+" opens "+When(d.Opens)+".", d.Opens
		}
	}
	return notice
}

// When spells a time for people, in the zone that the file gave it.
func When(t time.Time) string { return t.Format("Mon 2 Jan 15:04 MST") }

// Paper returns an exam's problems without anything that tells of their solutions, in one pack for each schema.
func (a *Assignment) Paper() []*problems.Pack {
	var packs []*problems.Pack
	copies := map[*problems.Pack]*problems.Pack{}
	for _, original := range a.Problems {
		pack := copies[original.Pack]
		if pack == nil {
			pack = new(*original.Pack)
			pack.Problems, pack.Lessons = nil, nil
			pack.HighestRung, pack.HideSolutions, pack.HideRightRows = tutor.RungSites, true, true
			copies[original.Pack], packs = pack, append(packs, pack)
		}
		// A topic such as "Outer joins" would be a hint.
		pack.Problems = append(pack.Problems, &problems.Problem{
			Pack: pack, ID: original.ID, Title: original.Title, Topic: a.Title, Question: original.Question,
			Starter: original.Starter, Solutions: []string{""}, Points: original.Points,
		})
	}
	return packs
}
