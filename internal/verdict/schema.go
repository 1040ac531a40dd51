package verdict

import (
	"context"
	"fmt"

	"qrhint/internal/engine"
	"qrhint/internal/given"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/witness"
)

// maxSampleRows bounds the sample data that a search tries as one more database.
const maxSampleRows = 20_000

// Schema is a problem's tables and sample data, with the engines that run on them. It must be closed.
type Schema struct {
	*query.Schema
	Finder *witness.Finder

	engine *engine.Engine
	data   string
	sample *sample // read when first needed
}

type sample struct {
	rows   query.Database
	err    error
	usable bool // as evidence: it has rows, not too many, and they honour the constraints
}

// OpenSchema reads DDL. The tables that givenTables names have their rows of data in every database.
func OpenSchema(d *dialect.Dialect, definitions, data string, givenTables []string) (*Schema, error) {
	parsed, err := ddl.ParseSchemaFor(definitions, data, d)
	if err != nil {
		return nil, fmt.Errorf("the schema cannot be read: %w", err)
	}
	s := &Schema{Schema: parsed, data: data}
	if s.engine, err = engine.New(parsed); err != nil {
		return nil, fmt.Errorf("the schema cannot be loaded: %w", err)
	}
	if err = s.give(givenTables); err == nil {
		s.Finder, err = witness.NewFinder(parsed)
	}
	if err != nil {
		s.engine.Close()
		return nil, err
	}
	return s, nil
}

func (s *Schema) give(names []string) error {
	if len(names) == 0 {
		return nil
	}
	rows, err := s.Sample()
	if err != nil {
		return err
	}
	if names, err = given.Resolve(s.Schema, rows, names); err != nil {
		return err
	}
	alone := make(query.Database, len(s.Tables))
	for _, name := range names {
		alone[s.Table(name).Index] = rows[s.Table(name).Index]
	}
	if err := s.engine.Violation(alone); err != nil {
		return fmt.Errorf("the given rows break a constraint: %w", err)
	}
	for _, name := range names {
		s.Table(name).Give(alone[s.Table(name).Index])
	}
	return nil
}

// Close frees the engines.
func (s *Schema) Close() {
	s.Finder.Close()
	s.engine.Close()
}

// Sample returns the sample data.
func (s *Schema) Sample() (query.Database, error) {
	if s.sample == nil {
		rows, err := ddl.ParseData(s.Schema, s.data)
		if err != nil {
			err = fmt.Errorf("the sample data cannot be loaded: %w", err)
		}
		count := 0
		for _, table := range rows {
			count += len(table)
		}
		s.sample = &sample{rows, err, err == nil && 0 < count && count <= maxSampleRows && s.engine.Violation(rows) == nil}
	}
	return s.sample.rows, s.sample.err
}

// evidence is the sample data, if a search can use it.
func (s *Schema) evidence() []query.Database {
	if rows, _ := s.Sample(); s.sample.usable {
		return []query.Database{rows}
	}
	return nil
}

// Run runs a query on a database.
func (s *Schema) Run(ctx context.Context, db query.Database, q *query.Query, limits engine.Limits) (engine.Result, error) {
	run, err := s.Load(db)
	if err != nil {
		return engine.Result{}, err
	}
	return run(ctx, q, limits)
}

// Load returns a function that runs queries on a database, until the next Load or Run.
func (s *Schema) Load(db query.Database) (func(context.Context, *query.Query, engine.Limits) (engine.Result, error), error) {
	return s.runLoaded, s.engine.Load(db)
}

func (s *Schema) runLoaded(ctx context.Context, q *query.Query, limits engine.Limits) (engine.Result, error) {
	plan, err := s.engine.Prepare(q)
	if err != nil {
		return engine.Result{}, err
	}
	defer plan.Close()
	return plan.Run(ctx, limits)
}
