package cli

import (
	"errors"
	"fmt"
	"slices"

	"qrhint/internal/given"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
	"qrhint/internal/textfile"
	"qrhint/tutor"
)

// setting is the part of a batch's request that the next one mostly has too, and what came of reading it.
type setting struct {
	dialect, schema, data string
	given                 []string

	problem  tutor.Problem // without solutions
	warnings []string
	err      error
}

// problemOf makes the problem of a request. It reads the schema and the data only if they are not the last request's.
func (s *setting) problemOf(r request) (tutor.Problem, error) {
	if s.dialect != r.Dialect || s.schema != *r.Schema || s.data != r.Data || !slices.Equal(s.given, r.Given) {
		*s = setting{dialect: r.Dialect, schema: *r.Schema, data: r.Data, given: r.Given}
		s.err = s.read()
	}
	problem := s.problem
	problem.Collation = r.Collation
	problem.Solutions = append([]string{*r.Target}, r.Alternatives...)
	problem.Rules = tutor.Rules{Require: r.Require, Forbid: r.Forbid, Columns: r.Columns}
	return problem, s.err
}

func (s *setting) read() error {
	// As in a pack, the rows of a dump are the start of the sample data.
	s.problem = tutor.Problem{Dialect: s.dialect, Schema: s.schema, Data: s.schema}
	if s.data != "" && s.data != s.schema {
		s.problem.Data += "\n;\n" + s.data
	}
	schema, err := ddl.ParseSchema(s.schema, dialect.OrDefault(s.dialect))
	if err != nil {
		return nil //nolint:nilerr // the checker has the verdict for such a schema
	}
	s.warnings = schema.Warnings
	if s.data == "" && len(s.given) == 0 {
		return nil
	}
	sample, err := ddl.ParseData(schema, s.problem.Data)
	if err != nil {
		return s.place(err)
	}
	s.problem.Given, err = given.Resolve(schema, sample, s.given)
	return err
}

// place names the field and the line of an error in the sample data.
func (s *setting) place(err error) error {
	unread, ok := errors.AsType[*query.Error](err)
	if !ok {
		return err
	}
	field, text, offset := "schema", s.schema, unread.Span.Start
	if start := len(s.problem.Data) - len(s.data); s.data != "" && offset >= start {
		field, text, offset = "data", s.data, offset-start
	}
	return fmt.Errorf("in line %d of %q: %s", textfile.LineAt(text, offset), field, unread.Message)
}
