package tutor

import (
	"context"
	"errors"
	"fmt"

	"qrhint/internal/engine"
	"qrhint/internal/fault"
	"qrhint/internal/query"
)

// rowsShown bounds the result of Run.
const rowsShown = 1000

// Run runs text on the problem's sample data. The error is worded for the learner.
func (c *Checker) Run(ctx context.Context, problem Problem, text string) (_ Table, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New("qrhint could not run this query, through a fault of its own")
			fault.Report(cause)
		}
	}()
	s, err := c.schema(problem)
	if err != nil {
		return Table{}, err
	}
	learner, err := query.Parse(s.Schema, text)
	if err != nil {
		return Table{}, errors.New(unreadable(s.Schema, text, err).Message)
	}
	if s.sample == nil || s.sampleData != problem.Data {
		sample, err := query.ParseData(s.Schema, problem.Data)
		if err != nil {
			return Table{}, fmt.Errorf("the sample data cannot be loaded: %w", err)
		}
		s.sample, s.sampleData = sample, problem.Data
	}
	rows, err := s.run(ctx, s.sample, learner, engine.Limits{Rows: rowsShown})
	if err != nil {
		return Table{}, err
	}
	result := table("", learner.Root.Columns, rows.Rows)
	result.More = rows.More
	return result, nil
}

func (s *schema) run(ctx context.Context, db query.Database, q *query.Statement, limits engine.Limits) (_ engine.Result, err error) {
	if s.engine == nil {
		if s.engine, err = engine.New(s.Schema); err != nil {
			return engine.Result{}, err
		}
	}
	if err := s.engine.Load(db); err != nil {
		return engine.Result{}, err
	}
	plan, err := s.engine.Prepare(q.Root)
	if err != nil {
		return engine.Result{}, err
	}
	defer plan.Close()
	return plan.Run(ctx, limits)
}
