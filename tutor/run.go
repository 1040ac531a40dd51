package tutor

import (
	"context"
	"errors"
	"fmt"

	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// rowsShown bounds the result of Run.
const rowsShown = 1000

// Run runs text on the problem's sample data. The error is worded for the learner.
func (c *Checker) Run(ctx context.Context, problem Problem, text string) (_ Table, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New("qrhint could not run this query, through a fault of its own")
			onFault(cause)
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
	return s.run(ctx, problem.Data, learner)
}

func (s *schema) run(ctx context.Context, data string, learner *query.Statement) (Table, error) {
	if err := s.loadSample(data); err != nil {
		return Table{}, fmt.Errorf("the sample data cannot be loaded: %w", err)
	}
	plan, err := s.sample.Prepare(learner.Root)
	if err != nil {
		return Table{}, err
	}
	defer plan.Close()
	rows, err := plan.Run(ctx, engine.Limits{Rows: rowsShown})
	if err != nil {
		return Table{}, err
	}
	result := table("", learner.Root.Columns, rows.Rows)
	result.More = rows.More
	return result, nil
}

func (s *schema) loadSample(data string) error {
	if s.sample != nil && s.sampleData == data {
		return nil
	}
	db, err := query.ParseData(s.Schema, data)
	if err != nil {
		return err
	}
	loaded, err := engine.New(s.Schema)
	if err != nil {
		return err
	}
	if err := loaded.Load(db); err != nil {
		loaded.Close()
		return err
	}
	if s.sample != nil {
		s.sample.Close()
	}
	s.sample, s.sampleData = loaded, data
	return nil
}
