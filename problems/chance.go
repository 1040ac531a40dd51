package problems

import (
	"context"

	"qrhint/internal/change"
	"qrhint/internal/engine"
	"qrhint/internal/query"
)

// CheckChance finds the solutions whose rows a server may choose as it likes. The checker counts no difference on
// a database where that is so, and would accept answers that contradict each other. Data that cannot be loaded and
// solutions that do not run are left to CheckData and Check.
func (p *Pack) CheckChance(ctx context.Context) (faults, remarks []error) {
	p, err := p.parsed()
	if err != nil {
		return nil, nil
	}
	db, err := p.rows()
	if err != nil {
		return nil, nil
	}
	sample, err := engine.New(p.schema)
	if err != nil {
		return nil, nil
	}
	defer sample.Close()
	if sample.Load(db) != nil {
		return nil, nil
	}
	for _, problem := range p.Problems {
		for i, text := range problem.Solutions {
			switch solution, err := query.Parse(p.schema, text); {
			case err != nil:
			case solution.Root.Change != nil && chooses(ctx, sample, solution, db):
				faults = append(faults, problem.place.errorf("solutions", i,
					"%s: solution %d leaves the tables to chance on the sample data, since several rows compete for one; let only one through", problem.ID, i+1))
			case chooses(ctx, sample, solution, db):
				faults = append(faults, problem.place.errorf("solutions", i,
					"%s: solution %d leaves its rows to chance on the sample data, as a tie under LIMIT does; add ORDER BY keys until no rows tie", problem.ID, i+1))
			case solution.Root.Limit != nil && len(solution.Root.OrderBy) == 0:
				remarks = append(remarks, problem.place.errorf("solutions", i,
					"%s: solution %d has LIMIT without ORDER BY, so on more data any choice of rows may be accepted", problem.ID, i+1))
			}
		}
	}
	return faults, remarks
}

func chooses(ctx context.Context, sample *engine.Engine, solution *query.Statement, db query.Database) bool {
	plan, err := sample.Prepare(solution.Root)
	if err != nil {
		return false
	}
	defer plan.Close()
	result, err := plan.Run(ctx, engine.Limits{})
	if err != nil || solution.Root.Change == nil {
		return err == nil && result.ByChoice
	}
	runner := change.NewRunner(sample, solution.Schema, solution.Root)
	defer runner.Close()
	outcome, err := runner.Run(ctx, engine.Limits{}, db, result)
	return err == nil && outcome.ByChance()
}
