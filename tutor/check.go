// Package tutor checks a learner's query against a problem's solutions, and says where to look.
//
// A check reads the text (internal/query), decides whether it is right (internal/verdict), and for a wrong query
// searches for a hint (tutor/internal/search) and words it. docs/architecture.md follows one from text to hint.
package tutor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"qrhint/internal/diagnose"
	"qrhint/internal/engine"
	"qrhint/internal/fault"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/remark"
	"qrhint/internal/rules"
	"qrhint/internal/slicex"
	"qrhint/internal/verdict"
	"qrhint/solver"
)

// Checker holds a solver, an engine and what it has learnt of recent problems. It is safe for concurrent use,
// but serves one call at a time: to check in parallel, make several.
type Checker struct {
	// turn is the lock of the other fields. It is a channel, so that a waiting call can obey its context.
	turn      chan struct{}
	z         *solver.Context // nil once closed
	schemas   recent[schema]
	exercises recent[*exercise]
}

// NewChecker makes a checker. It is slow to make and quick to use, so keep it.
func NewChecker() *Checker { return &Checker{turn: make(chan struct{}, 1), z: solver.New()} }

var (
	errClosed = errors.New("the checker is closed")
	errNotNew = errors.New("the checker was not made by NewChecker")
)

// lock waits for the caller's turn. Unless it fails, unlock must follow.
func (c *Checker) lock(ctx context.Context) error {
	if c.turn == nil {
		return errNotNew
	}
	select {
	case c.turn <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	if c.z == nil {
		c.unlock()
		return errClosed
	}
	return nil
}

func (c *Checker) unlock() { <-c.turn }

// Close waits for the call under way, and frees the checker. After that, Check gives Failed, Run gives an error,
// and Close does nothing.
func (c *Checker) Close() {
	if c.lock(context.Background()) != nil {
		return
	}
	defer c.unlock()
	for _, s := range c.schemas {
		s.Close()
	}
	c.schemas, c.exercises = nil, nil
	c.z.Close()
	c.z = nil
}

// Check judges text as an answer to the problem. A cancelled ctx ends it early, with Failed.
func (c *Checker) Check(ctx context.Context, problem Problem, text string) (report Report) {
	defer func() {
		if cause := recover(); cause != nil {
			report = Report{Verdict: Failed, Message: "qrhint could not check this query, through a fault of its own."}
			fault.Report(cause)
		}
		if ctx.Err() != nil {
			report = Report{Verdict: Failed, Message: "The check was stopped before it ended."}
		}
	}()
	if err := c.lock(ctx); err != nil {
		return refusal(err)
	}
	defer c.unlock()
	defer c.z.Release()
	x, err := c.exercise(problem)
	if err == nil {
		err = x.obey(problem.Rules)
	}
	if err != nil {
		return refusal(err)
	}
	report = x.underRules(ctx, text, x.check(ctx, text))
	report.Warnings = x.warnings
	return report
}

// check judges the rows that a text gives.
func (x *exercise) check(ctx context.Context, text string) (report Report) {
	if report, wrong := x.wrongKind(text); wrong {
		return report
	}
	if x.Target().Change != nil {
		defer func() { report.Message = aboutChange.Replace(report.Message) }()
	}
	learner, err := query.Parse(x.Schema.Schema, text)
	if err != nil {
		return unreadable(x.Schema.Schema, text, err)
	}
	x.Schema.Finder.SetClock(time.Now())
	d, err := x.Decide(ctx, learner)
	switch {
	case err != nil:
		return refusal(err)
	case d.Kind == verdict.Proved:
		return Report{Verdict: Correct, Message: "Correct. It is proved to give the right rows on every database.", Notes: notes(x.Notes(ctx, learner))}
	case d.Kind == verdict.Likely:
		message := fmt.Sprintf("No difference found on %d databases. That counts as solved, though it is not a proof.", d.Tried)
		return Report{Verdict: LikelyCorrect, Message: message, Tried: d.Tried, Notes: notes(x.Notes(ctx, learner))}
	case d.Kind == verdict.Undecided:
		return undecided(d)
	}
	example, err := x.Shrink(ctx, learner, d.Database)
	if err != nil {
		return refusal(err)
	}
	report = x.hintReport(ctx, x.hints.Find(ctx, learner, d.Database), example)
	report.Example = x.example(learner, report.Sites, example)
	return report
}

func notes(remarks []remark.Note) []Note {
	return slicex.Map(remarks, func(n remark.Note) Note { return Note{n.Span.Start, n.Span.End, n.Code, n.Message} })
}

// undecided reports on a query that is neither accepted nor shown wrong.
func undecided(d verdict.Decision) Report {
	r := Report{Verdict: Unsupported, Message: "qrhint cannot call this query solved: " + d.Reason + "."}
	if !d.Span.Empty() {
		r.Sites = []Site{{Start: d.Span.Start, End: d.Span.End}}
	}
	return r
}

// refusal reports a fault that is not the learner's.
func refusal(err error) Report {
	var unread *query.Error
	var unrun *engine.UnsupportedError
	if errors.As(err, &unread) && unread.Class == query.Unsupported || errors.As(err, &unrun) || errors.Is(err, errLooseGrouping) {
		return Report{Verdict: Unsupported, Message: sentence(err.Error())}
	}
	return Report{Verdict: Failed, Message: sentence(err.Error())}
}

// unreadable reports on a text that did not bind.
func unreadable(s *query.Schema, text string, err error) Report {
	var fault *query.Error
	if !errors.As(err, &fault) || fault.Class == query.TooLarge {
		return refusal(err)
	}
	at := Site{Start: fault.Span.Start, End: fault.Span.End}
	if fault.Class == query.Unsupported {
		return Report{Verdict: Unsupported, Message: "qrhint cannot check this yet: " + fault.Message + ".", Sites: []Site{at}}
	}
	d := diagnose.Explain(s, text, fault)
	at = Site{Start: d.Span.Start, End: d.Span.End, Mistake: d.Code, Fix: d.Fix}
	return Report{Verdict: Invalid, Message: d.Message, Sites: []Site{at}, Fixed: d.Fixed}
}

// MistakeTitle names the kind of mistake with the given code in a few words.
func MistakeTitle(code string) string {
	if e, ok := mistake.Kind(code).Entry(); ok {
		return e.Title
	}
	if title, ok := diagnose.Title(code); ok {
		return title
	}
	if title, ok := rules.Title(code); ok {
		return title
	}
	if title, ok := remark.Title(code); ok {
		return title
	}
	return code
}
