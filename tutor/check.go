// Package tutor checks a learner's query against a problem's solutions, and says where to look.
package tutor

import (
	"context"
	"errors"
)

// Checker holds a solver, an engine and what it has learnt of recent problems. It must be used by one
// goroutine at a time.
type Checker struct{}

// NewChecker makes a checker. It is slow to make and quick to use, so keep it.
func NewChecker() *Checker { return &Checker{} }

// Close frees the checker.
func (c *Checker) Close() {}

// Check judges text as an answer to the problem. A cancelled ctx ends it early, with Failed.
func (c *Checker) Check(_ context.Context, _ Problem, _ string) Report {
	return Report{Verdict: Failed, Message: "The stages are not built yet."}
}

// Run runs text on the problem's sample data. The error is worded for the learner.
func (c *Checker) Run(_ context.Context, _ Problem, _ string) (Table, error) {
	return Table{}, errors.New("the engine is not built yet")
}

// MistakeTitle names the kind of mistake with the given code in a few words.
func MistakeTitle(code string) string { return code }
