package grade

import (
	"context"
	"path"

	"qrhint/internal/worker"
	"qrhint/tutor"
)

// missing is the verdict on an answer that was not handed in.
const missing tutor.Verdict = "missing"

// Entry is a line of the gradebook. docs/commands.md describes its fields, which are kept for good.
type Entry struct {
	Student  string        `json:"student"`
	Problem  string        `json:"problem"`
	File     string        `json:"file,omitempty"`
	Verdict  tutor.Verdict `json:"verdict"`
	Stage    tutor.Stage   `json:"stage,omitempty"`
	Score    *float64      `json:"score"` // nil where a person must decide
	MaxScore float64       `json:"max_score"`
	Feedback string        `json:"feedback"`

	title string
}

// Wording turns the report on a file's text into feedback.
type Wording func(file, text string, report tutor.Report) string

// Grade checks every answer, and calls progress, from one goroutine at a time, with the number that are done.
func (f *Folder) Grade(ctx context.Context, word Wording, progress func(done int)) Book {
	book := make(Book, len(f.Answers))
	students := len(f.Answers) / f.problems
	worker.Each(len(book), func(checker *worker.Student, n int) {
		// Taking the answers problem by problem lets a worker keep what it has learnt of each.
		i := n%students*f.problems + n/students
		book[i] = f.grade(ctx, checker, f.Answers[i], word)
	}, progress)
	return book
}

func (f *Folder) grade(ctx context.Context, checker *worker.Student, answer Answer, word Wording) Entry {
	problem := answer.Problem
	entry := Entry{Student: answer.Student, Problem: problem.ID, MaxScore: problem.Points, title: problem.Title}
	if answer.Stray != "" {
		entry.File, entry.Verdict = answer.Stray, tutor.Failed
		entry.Feedback = "The file's name does not say which problem it answers. For this one it should end in _" + path.Base(problem.ID) + ".sql."
		return entry
	}
	if len(answer.Files) == 0 {
		entry.Verdict, entry.Score = missing, new(0.0)
		entry.Feedback = "No file answers this problem. Its name should be " + path.Base(problem.ID) + ".sql."
		return entry
	}
	entry.File = answer.Files[0]
	text, err := f.read(answer)
	if err != nil {
		entry.Verdict, entry.Feedback = tutor.Failed, err.Error()
		return entry
	}
	report := checker.Check(ctx, problem.Tutor(), text)
	entry.Verdict, entry.Stage, entry.Feedback = report.Verdict, report.Stage, word(entry.File, text, report)
	switch {
	case report.Verdict.Accepted():
		entry.Score = new(problem.Points)
	case report.Verdict == tutor.Incorrect || report.Verdict == tutor.Invalid:
		entry.Score = new(0.0)
	}
	return entry
}
