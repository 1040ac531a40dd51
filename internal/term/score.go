package term

import (
	"math"
	"strings"
	"time"

	"qrhint/internal/roster"
	"qrhint/problems"
	"qrhint/tutor"
)

// Answer is a text that a student had at some time.
type Answer struct {
	At   time.Time
	Text string
}

// History is a student's work on one problem of an assignment.
type History struct {
	Answers []Answer // the oldest first
	RungAt  map[tutor.Rung]time.Time
}

// Judge marks the texts of one problem.
type Judge interface {
	Verdict(text string) tutor.Verdict
	// Share is the part of the points that a text earns though it is not accepted, unless a person must decide.
	Share(text string) (share float64, decided bool)
}

// Score is what a student has earned on a problem, and by which answer. With no answer, Verdict is empty.
type Score struct {
	Answer
	Verdict  tutor.Verdict
	Points   *float64 // nil where a person must decide
	Share    float64  // of the points, before what is taken off
	HintCost float64  // percent
	Late     float64  // percent
	DaysLate int
	TooLate  bool // there are answers, but none in time
}

// saveSlack allows for an exam's last key, which is let in by the deadline and saved a moment later.
const saveSlack = time.Second

// Score gives the points for a history. In an exam the last text counts. In homework the first accepted one does,
// or with partial marks the last text before the deadline or in the late days, if that earns more.
func (a *Assignment) Score(student roster.Person, problem *problems.Problem, h History, judge Judge) Score {
	due := a.Dates(student).Due
	if a.Exam {
		due = due.Add(saveSlack)
	}
	var failed, solving, lastInTime, lastLate *Answer
	for i, answer := range h.Answers {
		if _, counts := a.lateness(due, answer.At); !counts {
			break
		}
		if !a.Exam && judge.Verdict(answer.Text).Accepted() {
			solving = &h.Answers[i]
			break
		}
		if !a.Exam && failed == nil && judge.Verdict(answer.Text) == tutor.Failed { // it may have been the one that solves
			failed = &h.Answers[i]
		}
		if answer.At.After(due) {
			lastLate = &h.Answers[i]
		} else {
			lastInTime = &h.Answers[i]
		}
	}
	best := Score{Points: new(0.0), TooLate: len(h.Answers) > 0 && solving == nil && lastInTime == nil && lastLate == nil}
	var open Score
	for _, answer := range []*Answer{failed, lastInTime, lastLate, solving} {
		if answer == nil || strings.TrimSpace(answer.Text) == "" {
			continue
		}
		switch s := a.score(*answer, due, problem.Points, h, judge); {
		case s.Points == nil && open.Verdict == "":
			open = s
		case s.Points != nil && *s.Points >= *best.Points:
			best = s
		}
	}
	// An answer that could not be judged may be right. It matters unless the student went on to solve it in time.
	if open.Verdict != "" && (solving == nil || daysLate(due, solving.At) > open.DaysLate) {
		return open
	}
	return best
}

func (a *Assignment) score(answer Answer, due time.Time, full float64, h History, judge Judge) Score {
	s := Score{Answer: answer, Verdict: judge.Verdict(answer.Text), DaysLate: daysLate(due, answer.At)}
	s.Late, _ = a.lateness(due, answer.At)
	for rung, at := range h.RungAt {
		if !at.After(answer.At) {
			s.HintCost = max(s.HintCost, a.costs.UpTo(rung))
		}
	}
	decided := s.Verdict != tutor.Unsupported && s.Verdict != tutor.Failed
	if s.Verdict.Accepted() {
		s.Share = 1
	} else if decided && a.Partial {
		s.Share, decided = judge.Share(answer.Text)
	}
	if kept := s.Share * (1 - s.HintCost/100) * (1 - s.Late/100); decided && kept == 1 {
		s.Points = &full
	} else if decided {
		const noise = 1e-9
		s.Points = new(math.Floor(100*kept*full+noise) / 100) // down, so that only a whole answer has all the points
	}
	return s
}
