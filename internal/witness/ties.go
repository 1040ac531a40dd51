package witness

import (
	"slices"

	"qrhint/internal/query"
)

// examineTie judges a query that leaves a choice to the server on a database where the target leaves none. It
// is wrong if any way to choose gives other rows. But an example must show that on a real server, and there
// only two things can be steered: the order in which rows are stored, and further keys in the outermost ORDER BY.
// A tie among the groups of a subquery falls as the server's hash function has it, and so stays a doubt.
func (j *judge) examineTie(s subject, expected, stored *answer) finding {
	try := func(db query.Database, a *answer) finding {
		if !a.ByChoice && a.certainty != sure {
			return finding{}
		}
		chosen := *a
		chosen.certainty = sure
		f := compare(j.target.query, j.learner.query, expected, &chosen)
		f.db, f.tie, f.difference = db, stored.Tie, min(f.difference, weak)
		return f
	}
	findings := []finding{try(s.db, stored)}
	for _, db := range j.otherOrders(s.db) {
		turned := j.newSubject(db)
		turned.at = s.at
		j.charge(turned)
		findings = append(findings, try(turned.db, j.run(j.learner, turned)))
	}
	orders := len(findings)
	for _, descending := range []bool{false, true} {
		findings = append(findings, try(s.db, j.runBreakingTies(s, descending)))
	}
	wrong := slices.IndexFunc(findings, func(f finding) bool { return f.difference > agreement })
	switch {
	case wrong < 0 && slices.ContainsFunc(findings, func(f finding) bool { return f.difference == inconclusive }):
		return finding{}
	case wrong < 0 || findings[wrong].orderOnly:
		return findings[max(wrong, 0)]
	}
	same := func(a, b finding) bool {
		return a.actual == nil || b.actual == nil || len(a.actual.Rows) == len(b.actual.Rows) &&
			comparerFor(j.learner.query).compareBags(a.actual.Rows, b.actual.Rows) == agreement
	}
	byKeys := stored.Tie.Outermost && expected.Ranks != nil && !same(findings[orders], findings[orders+1])
	byStorage := wrong < orders && slices.ContainsFunc(findings[1:orders], func(f finding) bool { return !same(findings[0], f) })
	// MySQL stores a table in the order of its key, however it is loaded.
	byStorage = byStorage && (!j.layout.dialect.StoresInKeyOrder || wrong == 0 && j.inKeyOrder(s.db))
	if byKeys || byStorage {
		return findings[wrong]
	}
	return finding{doubt: &Doubt{Kind: OpenTie, Span: stored.Tie.Span}}
}

func (j *judge) runBreakingTies(s subject, descending bool) *answer {
	plan, err := j.learner.variant(variantKey{descending: descending}, j.engine)
	if err != nil || j.err != nil {
		return &answer{}
	}
	a, err := j.execute(j.ctx, j.learner, plan, s)
	if j.err = err; err != nil {
		return &answer{}
	}
	j.work += a.Steps
	return a
}

// otherOrders stores the rows of db backwards. Where only one table has several, a server reads them in the
// order of storage whatever its plan, and so two more orders can be shown.
func (f *Finder) otherOrders(db query.Database) []query.Database {
	arranged := func(arrange func(*table, []query.Row)) query.Database {
		other := slices.Clone(db)
		for _, t := range f.layout.tables {
			other[t.Index] = slices.Clone(db[t.Index])
			arrange(t, other[t.Index])
		}
		return other
	}
	orders := []query.Database{arranged(func(_ *table, rows []query.Row) { slices.Reverse(rows) })}
	long := slices.DeleteFunc(slices.Clone(db), func(rows []query.Row) bool { return len(rows) < 2 })
	if len(long) == 1 && len(long[0]) > 2 {
		orders = append(orders,
			arranged(func(t *table, rows []query.Row) { slices.SortStableFunc(rows, t.compareKeys) }),
			arranged(func(_ *table, rows []query.Row) { slices.Reverse(rows[min(len(rows), 1):]) }))
	}
	return orders
}

func (f *Finder) inKeyOrder(db query.Database) bool {
	return !slices.ContainsFunc(f.layout.tables, func(t *table) bool { return !slices.IsSortedFunc(db[t.Index], t.compareKeys) })
}

// compareKeys orders rows by the table's first key.
func (t *table) compareKeys(a, b query.Row) int {
	if len(t.Keys) == 0 {
		return 0
	}
	for _, i := range t.Keys[0] {
		if order := a[i].Compare(b[i]); order != 0 {
			return order
		}
	}
	return 0
}
