// Package grade checks the answers that a class has handed in, and lays out the gradebook.
package grade

import (
	"context"
	"path"
	"slices"
	"strings"

	"qrhint/internal/handin"
	"qrhint/internal/marks"
	"qrhint/internal/worker"
	"qrhint/tutor"
)

// missing is the verdict on an answer that was not handed in.
const missing tutor.Verdict = "missing"

// Entry is a line of the gradebook. docs/grading.md describes its fields, which are kept for good.
type Entry struct {
	Student  string        `json:"student"`
	Problem  string        `json:"problem"`
	File     string        `json:"file,omitempty"`
	Verdict  tutor.Verdict `json:"verdict"`
	Stage    tutor.Stage   `json:"stage,omitempty"`
	Score    *float64      `json:"score"` // nil where a person must decide
	MaxScore float64       `json:"max_score"`
	Feedback string        `json:"feedback"`
	// Only partial marks have these.
	Deductions []marks.Deduction `json:"deductions,omitempty"`
	Estimated  bool              `json:"estimated,omitempty"`

	title string
}

// Grader says how answers are marked.
type Grader struct {
	Partial bool
	// Word turns the report on a file's text into feedback.
	Word func(file, text string, report tutor.Report) string
}

// Grade checks every answer, and calls progress, from one goroutine at a time, with the number that are done.
func (g Grader) Grade(ctx context.Context, class []handin.Student, progress func(done int)) Book {
	if len(class) == 0 {
		return nil
	}
	problems := len(class[0].Answers)
	book := make(Book, len(class)*problems)
	worker.Each(len(book), func(checker *worker.Student, n int) {
		// Taking the answers problem by problem lets a worker keep what it has learnt of each.
		student, problem := n%len(class), n/len(class)
		book[student*problems+problem] = g.grade(ctx, checker, class[student].Name, class[student].Answers[problem])
	}, progress)
	return book
}

func (g Grader) grade(ctx context.Context, checker marks.Checker, student string, answer handin.Answer) Entry {
	problem := answer.Problem
	entry := Entry{Student: student, Problem: problem.ID, File: answer.File, MaxScore: problem.Points, title: problem.Title}
	switch {
	case answer.Doubt != nil:
		entry.Verdict, entry.Feedback = tutor.Failed, answer.Doubt.Error()
	case answer.File == "":
		entry.Verdict, entry.Score = missing, new(0.0)
		entry.Feedback = "No file answers this problem. Its name should be " + path.Base(problem.ID) + ".sql."
	case g.Partial:
		mark := marks.AssessIn(ctx, checker, problem, answer.Text)
		entry.Verdict, entry.Stage, entry.Feedback = mark.Report.Verdict, mark.Report.Stage, g.Word(answer.File, answer.Text, mark.Report)
		entry.Score, entry.Deductions, entry.Estimated = mark.Points(problem.Points), mark.Deductions, mark.Estimated
		if mark.Explain() != "" && mark.Unjudged != mark.Report.Message {
			entry.Feedback += "\n\n" + mark.Explain()
		}
	default:
		report := checker.Check(ctx, problem.Tutor(), answer.Text)
		entry.Verdict, entry.Stage, entry.Feedback = report.Verdict, report.Stage, g.Word(answer.File, answer.Text, report)
		if report.Verdict.Accepted() {
			entry.Score = new(problem.Points)
		} else if slices.Contains([]tutor.Verdict{tutor.Incorrect, tutor.Invalid, tutor.BreaksRule}, report.Verdict) {
			entry.Score = new(0.0)
		}
	}
	return entry
}

// Table has a row for each student of the class that the book was made from.
func (b Book) Table(title string, class []handin.Student) Table {
	t := Table{Title: title}
	for i, student := range class {
		row := Row{Student: student.Person, Notes: slices.Clone(student.Notes)}
		var feedback []string
		for j, answer := range student.Answers {
			e, name := b[i*len(student.Answers)+j], path.Base(answer.Problem.ID)
			if i == 0 {
				t.Columns = append(t.Columns, Column{name, e.MaxScore})
			}
			row.Scores = append(row.Scores, e.Score)
			why, _, _ := strings.Cut(e.Feedback, "\n")
			switch {
			case e.Estimated:
				row.Notes = append(row.Notes, name+": the mark is an estimate")
			case e.Score != nil:
			case answer.Placed:
				row.Notes = append(row.Notes, name+": "+why)
			case e.File == "" && !slices.Contains(row.Notes, why): // the student's notes name any file
				row.Notes = append(row.Notes, why)
			}
			if e.Score != nil {
				feedback = append(feedback, e.title+": "+number(*e.Score)+" of "+number(e.MaxScore)+"\n"+e.Feedback)
			}
		}
		row.Feedback = strings.Join(feedback, "\n\n")
		t.Rows = append(t.Rows, row)
	}
	return t
}
