package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
	"qrhint/internal/slicex"
)

// fillRounds is the number of scenarios tried in the place of an empty database.
const fillRounds = 4

// isEmpty reports whether the tables that the queries read have no rows.
func (s *shrinker) isEmpty(db query.Database) bool {
	return !slices.ContainsFunc(s.used, func(t *table) bool { return len(db[t.Index]) > 0 })
}

// fillEmpty looks for rows that show what an empty database shows. AVG gives NULL for no rows and for NULLs alike,
// and only the second is a case that the learner will meet.
func (s *shrinker) fillEmpty() {
	if len(s.used) == 0 || !s.isEmpty(s.db) {
		return
	}
	b := newBuilder(s.analysis, 0, s.judge.now)
	s.filled = true
	var plain []query.Database
	for range fillRounds {
		b.begin()
		b.addScenario(0)
		db := slices.Clone(b.db)
		if slices.ContainsFunc(s.withNulls(db), s.keep) {
			return
		}
		plain = append(plain, db)
	}
	s.filled = slices.ContainsFunc(plain, s.keep)
}

// withNulls gives a copy of db for each column that the queries aggregate, with only NULLs in that column.
func (s *shrinker) withNulls(db query.Database) []query.Database {
	var all []query.Database
	for _, c := range s.aggregatedColumns() {
		if c.NotNull || c.table.Given != nil {
			continue
		}
		other := slices.Clone(db)
		other[c.table.Index] = slicex.Map(db[c.table.Index], func(row query.Row) query.Row {
			row = slices.Clone(row)
			row[c.index] = query.Value{}
			ddl.Derive(c.table.Table, row)
			return row
		})
		all = append(all, other)
	}
	return all
}

func (s *shrinker) aggregatedColumns() []*column {
	var all []*column
	for _, q := range s.queries {
		q.WalkExprs(func(aggregate *query.Expr) {
			if aggregate.Op != query.OpAggregate {
				return
			}
			aggregate.Walk(func(e *query.Expr) bool {
				if c := s.base(e); c != nil && !slices.Contains(all, c) {
					all = append(all, c)
				}
				return true
			})
		})
	}
	return all
}
