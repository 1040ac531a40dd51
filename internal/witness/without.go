package witness

import (
	"context"
	"slices"

	"qrhint/internal/query"
)

// A Column is a column of a base table.
type Column struct {
	Table *query.Table
	Index int
}

// A Feature is something special about a database. A database has it if any one field applies.
type Feature struct {
	Empty []*query.Table // one of these has no rows
	Null  []Column       // one of these holds a NULL
	Equal []Column       // one of these holds a value twice
	Tie   bool           // the learner's query sorts rows that tie
}

const (
	withoutBudget = 120_000
	// exampleRounds start from the example, since a difference that does not need the feature is likeliest there.
	exampleRounds = 8
	fewestJudged  = 8 // databases, below which finding nothing says nothing
)

// OnlyWith reports whether the queries seem to differ only on databases with a feature: the example has it, and a
// quick search of those without it judged enough, saw the target give rows, and found no difference. It is no proof.
func (f *Finder) OnlyWith(ctx context.Context, target, learner *query.Query, feature Feature, example query.Database, leads Leads) (bool, error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil || !j.has(feature, example) {
		return false, err
	}
	s := newSearch(j, analyse(f.layout, target, learner), Quick)
	try := func(db query.Database) {
		if j.has(feature, db) {
			j.work += databaseWork
		} else {
			s.test(db)
		}
	}
	for _, db := range leads.Databases {
		try(db)
	}
	s.budget = j.work + withoutBudget
	for round := 0; !s.done() && s.best <= agreement && len(s.used) > 0; round++ {
		switch {
		case round >= exampleRounds:
			s.compose(round, nil)
		case feature.Empty != nil:
			s.resume(example)
			s.addScenario(0)
		default:
			s.mutate(example)
		}
		try(s.withoutViolations(s.db))
	}
	return j.err == nil && s.best <= agreement && s.doubt == nil && s.tried >= fewestJudged && len(s.seeds) > 0, j.err
}

func (j *judge) has(feature Feature, db query.Database) bool {
	s := j.newSubject(db)
	empty := func(t *query.Table) bool { return len(s.db[t.Index]) == 0 }
	null := func(c Column) bool { return slices.ContainsFunc(c.Values(s.db), query.Value.IsNull) }
	equal := func(c Column) bool {
		values := c.Values(s.db)
		slices.SortFunc(values, query.Value.Compare)
		return len(slices.CompactFunc(values, func(v, w query.Value) bool { return v.Compare(w) == 0 })) < len(values)
	}
	if slices.ContainsFunc(feature.Empty, empty) || slices.ContainsFunc(feature.Null, null) || slices.ContainsFunc(feature.Equal, equal) {
		return true
	}
	if !feature.Tie {
		return false
	}
	a := j.run(j.learner, s)
	return a.Tie != nil || len(slices.Compact(slices.Clone(a.Ranks))) < len(a.Ranks)
}

// Values lists what the column holds in a database.
func (c Column) Values(db query.Database) []query.Value {
	values := make([]query.Value, len(db[c.Table.Index]))
	for i, row := range db[c.Table.Index] {
		values[i] = row[c.Index]
	}
	return values
}
