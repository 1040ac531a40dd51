package witness

import (
	"context"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// A search for a repair tries hundreds of queries, and wants to know of each only how near it comes.

// How many databases Contrast returns of each sort, and how many it builds to find them.
const (
	contrastDiffering = 4
	contrastAgreeing  = 3
	contrastRounds    = 32
)

// Contrast returns small databases on which a wrong query differs from the target, and others on which both give
// the same rows. A repair must mend the first and keep the second.
func (f *Finder) Contrast(ctx context.Context, target, learner *query.Query) (differing, agreeing []query.Database, err error) {
	j, err := f.newJudge(ctx, target, learner)
	if err != nil {
		return nil, nil, err
	}
	s := newSearch(j, analyse(f.layout, target, learner), Quick)
	for round := 0; round < contrastRounds && len(s.used) > 0 && j.err == nil; round++ {
		s.begin()
		// Rows planted for the target show what is missing, whatever else is wrong with the query.
		if round%2 == 0 {
			p := s.newScenario()
			p.plantQuery(target, nil)
			p.commit()
		}
		s.addScenario(0)
		s.suitChanges()
		subject := j.newSubject(s.withoutViolations(s.db))
		switch found := j.examine(subject); {
		case found.difference > agreement && len(differing) < contrastDiffering && (hasContent(found.expected.Rows) || len(differing)%2 == 1 || round >= contrastRounds/2):
			differing = append(differing, found.db)
		case found.difference == agreement && len(agreeing) < contrastAgreeing && hasContent(found.expected.Rows):
			agreeing = append(agreeing, subject.db)
		case len(differing) == contrastDiffering && (len(agreeing) == contrastAgreeing || round >= contrastRounds/2):
			return differing, agreeing, j.err
		}
	}
	return differing, agreeing, j.err
}

// Score says how near each candidate comes to the target on the databases: it is their number if it agrees on all,
// and each on which it differs gives up to a half. A candidate is dropped, with a score of -1, as soon as it cannot
// get above floor, or if it cannot be run.
func (f *Finder) Score(ctx context.Context, target *query.Query, candidates []*query.Query, databases []query.Database, floor float64) ([]float64, error) {
	reference, err := f.runnerFor(target)
	if err != nil {
		return nil, err
	}
	scores, runners := make([]float64, len(candidates)), make([]*runner, len(candidates))
	for i, q := range candidates {
		scores[i] = -1
		if plan, err := f.engine.Prepare(q); err == nil {
			scores[i], runners[i] = 0, &runner{query: q, plan: plan}
			defer runners[i].close()
		}
	}
	// Loading costs more than running, so each database serves all candidates in turn.
	for n, db := range databases {
		s := f.newSubject(db)
		expected, err := f.answer(ctx, reference, s)
		if err != nil {
			return nil, err
		}
		for i, r := range runners {
			if scores[i] < 0 {
				continue
			}
			actual, err := f.execute(ctx, r, r.plan, s)
			if err == nil {
				scores[i] += nearness(target, r.query, expected, actual)
			}
			if err != nil || scores[i]+float64(len(databases)-n-1) <= floor {
				scores[i] = -1
			}
		}
	}
	return scores, ctx.Err()
}

// nearness is 1 for an answer that agrees, and else half the share of values that its columns have right.
func nearness(target, candidate *query.Query, expected, actual *answer) float64 {
	const leftToChance = 0.5
	switch found := compare(target, candidate, expected, actual); {
	case found.difference == agreement, expected.certainty != sure && found.difference == inconclusive:
		return 1
	case actual.Tie != nil, found.orderOnly:
		return leftToChance
	case found.difference == inconclusive && actual.Unstable:
		return 1 // the full verdict will tell
	}
	balance, values := map[uint64]int{}, 0
	for sign, rows := range [][]query.Row{expected.Rows, actual.Rows} {
		for _, row := range rows {
			for i, v := range row {
				balance[mix(uint64(i), hashValue(v, collation.Bytes))] += 1 - 2*sign
				values++
			}
		}
	}
	unmatched := 0
	for _, n := range balance {
		unmatched += max(n, -n)
	}
	if values == 0 || actual.failure != "" || actual.mayFail != "" {
		return 0
	}
	return leftToChance * float64(values-unmatched) / float64(values)
}
