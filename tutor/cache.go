package tutor

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"qrhint/internal/former"
	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
	"qrhint/internal/rules"
	"qrhint/internal/verdict"
	"qrhint/tutor/internal/search"
)

// How much a Checker remembers.
const (
	schemasKept   = 12
	exercisesKept = 128
)

// errLooseGrouping is for a solution that some servers accept, and answer as they please.
var errLooseGrouping = errors.New("a solution needs ONLY_FULL_GROUP_BY to be off, which is not supported")

// recent is a list with the latest used first.
type recent[T any] []T

func (r recent[T]) find(is func(T) bool) (found T, ok bool) {
	i := slices.IndexFunc(r, is)
	if i < 0 {
		return found, false
	}
	found = r[i]
	copy(r[1:], r[:i])
	r[0] = found
	return found, true
}

// A schema is the tables and data of some problems, read.
type schema struct {
	*verdict.Schema
	source Problem // without its solutions
}

// An exercise is a Problem that has been read.
type exercise struct {
	*verdict.Judge
	hints    *search.Searcher
	warnings []string  // of the check in hand
	rules    rules.Set // of the check in hand
}

func (c *Checker) schema(problem Problem) (*verdict.Schema, error) {
	s, _, err := c.schemaAndWarnings(problem)
	return s, err
}

// schemaAndWarnings reads a problem's tables in its dialect, or in the former one if the problem needs that.
func (c *Checker) schemaAndWarnings(problem Problem) (*verdict.Schema, []string, error) {
	d, err := dialect.Named(cmp.Or(problem.Dialect, dialect.Default.Name))
	if err != nil {
		return nil, nil, err
	}
	s, err := c.schemaIn(d, problem)
	if err != nil {
		return nil, nil, err
	}
	var older *verdict.Schema
	need := former.Needed(s.Schema, problem.Solutions, func() *query.Schema {
		if older, _ = c.schemaIn(dialect.OrDefault(d.Former), problem); older == nil {
			return nil
		}
		return older.Schema
	})
	if need != nil {
		return older, []string{need.Warning}, nil
	}
	return s, nil, nil
}

func (c *Checker) schemaIn(d *dialect.Dialect, problem Problem) (*verdict.Schema, error) {
	d, err := d.Collated(problem.Collation)
	if err != nil {
		return nil, err
	}
	if s, ok := c.schemas.find(func(s schema) bool {
		return s.Dialect == d && s.source.Schema == problem.Schema && s.source.Data == problem.Data && slices.Equal(s.source.Given, problem.Given)
	}); ok {
		return s.Schema, nil
	}
	opened, err := verdict.OpenSchema(d, problem.Schema, problem.Data, problem.Given)
	if err != nil {
		return nil, err
	}
	if len(c.schemas) == schemasKept {
		oldest := c.schemas[schemasKept-1]
		oldest.Close()
		c.schemas = c.schemas[:schemasKept-1]
		c.exercises = slices.DeleteFunc(c.exercises, func(x *exercise) bool { return x.Schema == oldest.Schema })
	}
	c.schemas = slices.Insert(c.schemas, 0, schema{opened, Problem{Schema: problem.Schema, Data: problem.Data, Given: slices.Clone(problem.Given)}})
	return opened, nil
}

func (c *Checker) exercise(problem Problem) (*exercise, error) {
	s, warnings, err := c.schemaAndWarnings(problem)
	if err != nil {
		return nil, err
	}
	if len(problem.Solutions) == 0 {
		return nil, errors.New("the problem has no target query")
	}
	if x, ok := c.exercises.find(func(x *exercise) bool {
		return x.Schema == s && slices.EqualFunc(x.Solutions, problem.Solutions, func(s *query.Statement, text string) bool { return s.Text == text })
	}); ok {
		x.warnings = warnings
		return x, nil
	}
	var solutions []*query.Statement
	for i, text := range problem.Solutions {
		statement, err := query.Parse(s.Schema, text)
		var fault *query.Error
		switch {
		case err == nil:
		case errors.As(err, &fault) && s.Dialect.BareColumns && (fault.Code == query.CodeUngroupedColumn || fault.Code == query.CodeDistinctOrder):
			return nil, fmt.Errorf("%w: %w", errLooseGrouping, err)
		case i == 0:
			return nil, fmt.Errorf("the target query cannot be used: %w", err)
		default:
			return nil, fmt.Errorf("alternative %d cannot be used: %w", i, err)
		}
		if i > 0 && (statement.Root.Change == nil) != (solutions[0].Root.Change == nil) {
			return nil, errMixedSolutions
		}
		solutions = append(solutions, statement)
	}
	judge := verdict.NewJudge(c.z, s, solutions)
	x := &exercise{Judge: judge, hints: search.New(c.z, judge), warnings: warnings}
	c.exercises = slices.Insert(c.exercises[:min(len(c.exercises), exercisesKept-1)], 0, x)
	return x, nil
}
