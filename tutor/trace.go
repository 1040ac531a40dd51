package tutor

import (
	"context"
	"errors"
	"fmt"

	"qrhint/internal/fault"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/trace"
	"qrhint/internal/verdict"
	"qrhint/internal/witness"
)

// Trace runs text a step at a time, on the problem's sample data or on an example. It reads no solution, and
// the error is worded for the learner. It serves qrhint's own screens and commands: other programs have
// "qrhint trace --json".
func (c *Checker) Trace(ctx context.Context, problem Problem, text string, request trace.Request) (_ trace.Trace, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New("qrhint could not trace this query, through a fault of its own")
			fault.Report(cause)
		}
	}()
	if err := c.lock(ctx); err != nil {
		return trace.Trace{}, err
	}
	defer c.unlock()
	s, err := c.schema(problem)
	if err != nil {
		return trace.Trace{}, err
	}
	db, err := tracedRows(s, request.Example)
	if err != nil {
		return trace.Trace{}, err
	}
	run, err := s.Load(db)
	if err != nil {
		return trace.Trace{}, err
	}
	of := func(text string) (trace.Trace, error) {
		statement, err := query.Parse(s.Schema, text)
		if err != nil {
			return trace.Trace{}, errors.New(unreadable(s.Schema, text, err).Message)
		}
		if statement.Root.Change != nil {
			ahead := int64(0)
			if request.Example != nil {
				ahead = witness.SequenceLead
			}
			outcome, failure := s.Apply(ctx, db, statement.Root, ahead)
			return trace.OfChange(ctx, run, statement, outcome, failure, request.Path)
		}
		return trace.Of(ctx, run, statement, request.Path)
	}
	steps, err := of(text)
	if example := request.Example; err == nil && example != nil {
		fixed, _ := of(example.Fixed) // without it, the row is found by its values alone
		steps.Focus(example, fixed, len(request.Path) == 0)
	}
	return steps, err
}

func tracedRows(s *verdict.Schema, example *trace.Example) (query.Database, error) {
	if example == nil {
		return s.Sample()
	}
	db, err := ddl.ParseData(s.Schema, example.SQL)
	if err != nil {
		return nil, fmt.Errorf("the example cannot be loaded: %w", err)
	}
	return db, nil
}
