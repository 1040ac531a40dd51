package tutor

import (
	"errors"
	"fmt"
	"slices"

	"qrhint/internal/engine"
	"qrhint/internal/query"
	"qrhint/internal/witness"
	"qrhint/solver"
)

// How much a Checker remembers.
const (
	schemasKept   = 12
	exercisesKept = 128
	witnessesKept = 8
	witnessRows   = 100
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

// A schema is a problem's DDL with the engines that run on it.
type schema struct {
	*query.Schema
	ddl    string
	finder *witness.Finder

	engine     *engine.Engine // made when first needed
	sample     query.Database // read from sampleData
	sampleData string
}

func (s *schema) close() {
	s.finder.Close()
	if s.engine != nil {
		s.engine.Close()
	}
}

type solution struct{ *query.Statement }

// An exercise is a Problem that has been read.
type exercise struct {
	z         *solver.Context
	schema    *schema
	solutions []solution
	rewritten []*variant // made when first needed
	// witnesses have shown earlier attempts wrong. They are tried last, so that an example does not depend
	// on what was checked before.
	witnesses []query.Database
}

func (x *exercise) target() *query.Query { return x.solutions[0].Root }

func (x *exercise) remember(db query.Database) {
	inserts := x.schema.Inserts(db)
	if len(slices.Concat(db...)) <= witnessRows && !slices.ContainsFunc(x.witnesses, func(known query.Database) bool { return x.schema.Inserts(known) == inserts }) {
		x.witnesses = slices.Insert(x.witnesses[:min(len(x.witnesses), witnessesKept-1)], 0, db)
	}
}

func (c *Checker) schema(problem Problem) (*schema, error) {
	dialect := query.Dialect(problem.Dialect)
	if dialect == "" {
		dialect = query.Postgres
	}
	if dialect != query.Postgres && dialect != query.MySQL {
		return nil, fmt.Errorf("the dialect %q is neither postgres nor mysql", problem.Dialect)
	}
	if s, ok := c.schemas.find(func(s *schema) bool { return s.Dialect == dialect && s.ddl == problem.Schema }); ok {
		return s, nil
	}
	parsed, err := query.ParseSchema(problem.Schema, dialect)
	if err != nil {
		return nil, fmt.Errorf("the schema cannot be read: %w", err)
	}
	finder, err := witness.NewFinder(parsed)
	if err != nil {
		return nil, fmt.Errorf("the schema cannot be loaded: %w", err)
	}
	if len(c.schemas) == schemasKept {
		oldest := c.schemas[schemasKept-1]
		oldest.close()
		c.schemas = c.schemas[:schemasKept-1]
		c.exercises = slices.DeleteFunc(c.exercises, func(x *exercise) bool { return x.schema == oldest })
	}
	c.schemas = slices.Insert(c.schemas, 0, &schema{Schema: parsed, ddl: problem.Schema, finder: finder})
	return c.schemas[0], nil
}

func (c *Checker) exercise(problem Problem) (*exercise, error) {
	s, err := c.schema(problem)
	if err != nil {
		return nil, err
	}
	if len(problem.Solutions) == 0 {
		return nil, errors.New("the problem has no target query")
	}
	if x, ok := c.exercises.find(func(x *exercise) bool {
		return x.schema == s && slices.EqualFunc(x.solutions, problem.Solutions, func(s solution, text string) bool { return s.Text == text })
	}); ok {
		return x, nil
	}
	x := &exercise{z: c.z, schema: s}
	for i, text := range problem.Solutions {
		statement, err := query.Parse(s.Schema, text)
		var fault *query.Error
		switch {
		case err == nil:
		case errors.As(err, &fault) && s.Dialect == query.MySQL && (fault.Code == query.CodeUngroupedColumn || fault.Code == query.CodeDistinctOrder):
			return nil, fmt.Errorf("%w: %w", errLooseGrouping, err)
		case i == 0:
			return nil, fmt.Errorf("the target query cannot be used: %w", err)
		default:
			return nil, fmt.Errorf("alternative %d cannot be used: %w", i, err)
		}
		x.solutions = append(x.solutions, solution{statement})
	}
	c.exercises = slices.Insert(c.exercises[:min(len(c.exercises), exercisesKept-1)], 0, x)
	return x, nil
}
