package problems

import (
	"context"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/verdict"
	"qrhint/solver"
)

// CheckMutants makes small changes to each problem's reference, and names those that no database tells from it and
// no proof shows harmless, unless the problem says why they are. An answer with such a change could be accepted
// although it is wrong. Solutions that do not run are left to Check.
func (p *Pack) CheckMutants(ctx context.Context) (remarks []error) {
	dialect, err := p.spoken()
	if err != nil {
		return nil
	}
	schema, err := verdict.OpenSchema(dialect, p.Schema, p.Data, p.given)
	if err != nil {
		return nil
	}
	defer schema.Close()
	z := solver.New()
	defer z.Close()
	for _, problem := range p.Problems {
		if len(problem.Solutions) == 0 {
			continue
		}
		reference, err := query.Parse(schema.Schema, problem.Solutions[0])
		if err != nil {
			continue
		}
		survivors, _ := verdict.NewJudge(z, schema, []*query.Statement{reference}).Survivors(ctx)
		z.Release()
		for _, s := range survivors {
			if strings.TrimSpace(problem.harmless[s.New]) != "" {
				continue
			}
			remarks = append(remarks, problem.place.errorf("solutions", 0,
				"%s: with %q for %q, the solution is neither told apart by any database nor proved the same", problem.ID, s.New, s.Old))
		}
	}
	return remarks
}
