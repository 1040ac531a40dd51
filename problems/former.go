package problems

import (
	"sync"

	"qrhint/internal/former"
	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/query/dialect"
)

// formerSchema gives a function that reads the pack's schema in the former dialect of its own, at most once.
func (p *Pack) formerSchema() func() *query.Schema {
	return sync.OnceValue(func() *query.Schema {
		schema, _ := ddl.ParseSchema(p.Schema, dialect.OrDefault(p.schema.Dialect.Former))
		return schema
	})
}

// warnOfFormerDialect marks the problems that the checker will read in the former dialect.
func (p *Pack) warnOfFormerDialect() {
	read := p.formerSchema()
	for _, problem := range p.Problems {
		if need := former.Needed(p.schema, problem.Solutions, read); need != nil {
			problem.former = p.schema.Dialect.Former
			p.Warnings = append(p.Warnings, problem.place.errorf("solutions", need.Solution, "%s: %s", problem.ID, need.Warning))
		}
	}
}
