package results

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"qrhint/internal/grade"
	"qrhint/internal/progress"
	"qrhint/internal/roster"
	"qrhint/internal/term"
	"qrhint/internal/worker"
	"qrhint/problems"
	"qrhint/tutor"
)

// Sheet is the points of one assignment.
type Sheet struct {
	Assignment *term.Assignment
	Problems   []*problems.Problem
	Lines      []Line // one for each student whom it is set for
}

// Line is a student's points on a Sheet.
type Line struct {
	Student roster.Person
	Due     time.Time
	Marks   []Mark // one for each problem
	Notes   []string
}

// Mark is a score with the deductions behind a partial one.
type Mark struct {
	term.Score
	Feedback string
}

// Sheets marks assignments for every student of the roster and every account, on the problems that wanted allows.
func Sheets(ctx context.Context, store *progress.Store, t *term.Term, assignments []*term.Assignment, wanted func(*problems.Problem) bool, report Progress) ([]Sheet, error) {
	names, err := store.Students(ctx)
	if err != nil {
		return nil, err
	}
	var sheets []Sheet
	var jobs []func(*worker.Student)
	for _, a := range assignments {
		sheet := Sheet{Assignment: a, Lines: lines(t, a, names)}
		for _, problem := range a.Problems {
			if wanted(problem) {
				sheet.Problems = append(sheet.Problems, problem)
			}
		}
		for i := range sheet.Lines {
			sheet.Lines[i].Marks = make([]Mark, len(sheet.Problems))
		}
		for i, problem := range sheet.Problems {
			histories, err := store.Histories(ctx, problem.ID)
			if err != nil {
				return nil, err
			}
			for _, line := range sheet.Lines {
				if h := historyIn(a, line.Student.Login, histories); h != nil {
					jobs = append(jobs, func(checker *worker.Student) {
						line.Marks[i] = mark(a, line.Student, problem, h, newJudge(ctx, checker, problem, verdictsOf(a, h)))
					})
				} else {
					line.Marks[i].Points = new(0.0)
				}
			}
		}
		if sheet.Problems != nil {
			sheets = append(sheets, sheet)
		}
	}
	worker.Each(len(jobs), func(checker *worker.Student, n int) { jobs[n](checker) }, report(len(jobs)))
	return sheets, ctx.Err()
}

// lines lists the roster in its order, and then the other accounts.
func lines(t *term.Term, a *term.Assignment, accounts []string) []Line {
	var all []Line
	for _, person := range t.Roster {
		if all = append(all, Line{Student: person}); !slices.Contains(accounts, person.Login) {
			all[len(all)-1].Notes = []string{"never signed in"}
		}
	}
	for _, name := range accounts {
		if _, listed := t.Roster.Find(name); !listed {
			if all = append(all, Line{Student: t.Person(name)}); t.Roster != nil {
				all[len(all)-1].Notes = []string{"not on the roster"}
			}
		}
	}
	for i := range all {
		all[i].Due = a.Dates(all[i].Student).Due
	}
	return slices.DeleteFunc(all, func(l Line) bool { return !a.For(l.Student) })
}

func historyIn(a *term.Assignment, student string, histories map[string]*progress.History) *progress.History {
	if a.Exam {
		return histories[progress.ExamLearner(student, a.ID)]
	}
	return histories[student]
}

// verdictsOf gives the attempts that have a verdict, as an exam's have not.
func verdictsOf(a *term.Assignment, h *progress.History) []progress.Judged {
	if a.Exam {
		return nil
	}
	return h.Attempts
}

// answers lists what may be marked. In an exam the draft counts too, and the attempts before it serve if its end is
// brought forward afterwards.
func answers(a *term.Assignment, h *progress.History) []term.Answer {
	var all []term.Answer
	for _, attempt := range h.Attempts {
		all = append(all, term.Answer{At: attempt.At, Text: attempt.Query})
	}
	if a.Exam && !h.DraftAt.IsZero() {
		all = slices.DeleteFunc(all, func(answer term.Answer) bool { return answer.At.After(h.DraftAt) })
		all = append(all, term.Answer{At: h.DraftAt, Text: h.Draft})
	}
	return all
}

func mark(a *term.Assignment, student roster.Person, problem *problems.Problem, h *progress.History, j *judge) Mark {
	score := a.Score(student, problem, term.History{Answers: answers(a, h), RungAt: h.RungAt}, j)
	return Mark{score, j.marks[score.Text].Explain()}
}

// Note says why a mark is not simply all or nothing.
func (m Mark) Note() string {
	var parts []string
	switch {
	case m.Points == nil:
		return "could not be checked"
	case m.TooLate:
		return "too late"
	case m.Share == 0:
		return ""
	case m.Share < 1:
		parts = append(parts, fmt.Sprintf("%.0f%% right", 100*m.Share))
	}
	if m.HintCost > 0 {
		parts = append(parts, fmt.Sprintf("hints -%.4g%%", m.HintCost))
	}
	if m.DaysLate > 0 {
		parts = append(parts, fmt.Sprintf("late -%.4g%%", m.Late))
	}
	return strings.Join(parts, ", ")
}

// Missing is the verdict of a problem that has no answer in time.
const Missing tutor.Verdict = "missing"

// Table lays the sheet out as a gradebook.
func (s Sheet) Table() grade.Table {
	table := grade.Table{Title: s.Assignment.Title}
	for _, problem := range s.Problems {
		table.Columns = append(table.Columns, grade.Column{Name: problem.ID, Points: problem.Points})
	}
	for _, line := range s.Lines {
		row := grade.Row{Student: line.Student, Notes: slices.Clone(line.Notes)}
		var feedback []string
		for i, m := range line.Marks {
			row.Scores = append(row.Scores, m.Points)
			if note := m.Note(); note != "" {
				row.Notes = append(row.Notes, s.Problems[i].ID+": "+note)
				feedback = append(feedback, strings.TrimSpace(s.Problems[i].Title+": "+note+"\n"+m.Feedback))
			}
		}
		row.Feedback = strings.Join(feedback, "\n\n")
		table.Rows = append(table.Rows, row)
	}
	return table
}
