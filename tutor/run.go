package tutor

import (
	"context"
	"errors"

	"qrhint/internal/engine"
	"qrhint/internal/fault"
	"qrhint/internal/query"
)

// rowsShown bounds the result of Run.
const rowsShown = 1000

// Run runs text on the problem's sample data. Of a change it gives the rows that would change, and changes none.
// The error is worded for the learner.
func (c *Checker) Run(ctx context.Context, problem Problem, text string) (_ Table, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New("qrhint could not run this query, through a fault of its own")
			fault.Report(cause)
		}
	}()
	if err := c.lock(ctx); err != nil {
		return Table{}, err
	}
	defer c.unlock()
	s, err := c.schema(problem)
	if err != nil {
		return Table{}, err
	}
	learner, err := query.Parse(s.Schema, text)
	if err != nil {
		return Table{}, errors.New(unreadable(s.Schema, text, err).Message)
	}
	sample, err := s.Sample()
	if err != nil {
		return Table{}, err
	}
	if learner.Root.Change != nil {
		return runChange(ctx, s, sample, learner.Root)
	}
	rows, err := s.Run(ctx, sample, learner.Root, engine.Limits{Rows: rowsShown})
	if err != nil {
		return Table{}, err
	}
	result := table("", learner.Root.Columns, rows.Rows)
	result.More = rows.More
	return result, nil
}
