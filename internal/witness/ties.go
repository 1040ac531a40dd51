package witness

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/query/ddl"
)

const (
	scannedRows = 100 // the size up to which a database is cheap to join without indexes
	maxOrders   = 24
)

// tieTrial runs the learner's query with a tie broken in one way after another.
type tieTrial struct {
	*judge
	subject          subject
	expected, stored *answer
}

// examineTie judges a query that leaves a choice to the server on a database where the target leaves none. It
// is wrong if any way to choose gives other rows. But an example must show that on a real server, and there
// only two things can be steered: the order in which rows are stored, and further keys in the outermost ORDER BY.
// A tie that neither decides stays a doubt.
func (j *judge) examineTie(s subject, expected, stored *answer) finding {
	t := tieTrial{j, s, expected, stored}
	var byOrder []finding
	for _, db := range j.storageOrders(s.db) {
		byOrder = append(byOrder, t.storing(db))
	}
	up, down := t.run(variantKey{}, s), t.run(variantKey{descending: true}, s)
	findings := append(slices.Clip(byOrder), up, down)
	wrong := slices.IndexFunc(findings, finding.differs)
	switch {
	case wrong < 0 && slices.ContainsFunc(findings, func(f finding) bool { return f.difference == inconclusive }):
		return finding{}
	case wrong < 0 || findings[wrong].orderOnly:
		return findings[max(wrong, 0)]
	}
	byKeys := stored.Tie.Outermost && expected.Ranks != nil && !t.same(up, down)
	if t.layout.dialect.Embedded && t.learner.query.Change != nil {
		return t.replayedChange(findings)
	}
	if t.layout.dialect.Embedded {
		if shown, ok := t.replayed(byOrder); ok {
			return shown
		}
	}
	if byKeys || t.misnumbers() || !t.layout.dialect.Embedded && t.showsByStorage(byOrder) {
		return findings[wrong]
	}
	if stored.Tie.OneForAll {
		return finding{doubt: &Doubt{Kind: OpenChoice, Span: stored.Tie.Span}}
	}
	return finding{doubt: &Doubt{Kind: OpenTie, Span: stored.Tie.Span}}
}

// showsByStorage reports whether a server shows the first wrong finding, whichever way it reads the tables.
func (t tieTrial) showsByStorage(byOrder []finding) bool {
	wrong, site := slices.IndexFunc(byOrder, finding.differs), locateTie(t.learner.query, t.stored.Tie.Span)
	steered := slices.ContainsFunc(byOrder, func(f finding) bool { return !t.same(byOrder[0], f) })
	if wrong < 0 || !steered || site.followsHashing() {
		return false
	}
	db := byOrder[wrong].db
	if t.layout.dialect.StoresInKeyOrder {
		// Its rows cannot be stored backwards, so the example has one try.
		if wrong > 0 || !byOrder[1].differs() {
			return false
		}
		if !site.keepsOrderInMySQL() {
			return site.readsOneLongTable(db) && t.wrongInEveryOrder(db)
		}
	}
	return !slices.ContainsFunc(site.indexScans(), func(scan indexScan) bool {
		forwards := reordered(db, scan.table, sortBy(scan.key))
		return !t.storing(forwards).differs() || site.descends() && !t.storing(reordered(forwards, scan.table, slices.Reverse)).differs()
	})
}

// wrongInEveryOrder is false also for a database with too many orders to try.
func (t tieTrial) wrongInEveryOrder(db query.Database) bool {
	orders := []query.Database{db}
	for table, rows := range db {
		for last := 1; last < len(rows) && t.layout.tables[table].Given == nil; last++ {
			if len(orders)*(last+1) > maxOrders {
				return false
			}
			for _, order := range orders {
				for i := range last {
					orders = append(orders, reordered(order, table, func(rows []query.Row) { rows[i], rows[last] = rows[last], rows[i] }))
				}
			}
		}
	}
	return !slices.ContainsFunc(orders[1:], func(order query.Database) bool { return !t.storing(order).differs() })
}

// misnumbers reports whether a column of ROW_NUMBER holds other numbers than the target's, as it does in place
// of RANK. The numbers are the same whichever rows get them.
func (t tieTrial) misnumbers() bool {
	q := t.learner.query
	if q.Select == nil || q.Picks() || !t.stored.ByChoice || !t.learner.steadyCount || len(t.stored.Rows) != len(t.expected.Rows) {
		return false
	}
	column := func(a *answer, i int) []query.Row {
		cells := make([]query.Row, len(a.Rows))
		for n, row := range a.Rows {
			cells[n] = row[i : i+1]
		}
		return cells
	}
	for i, item := range q.Select.Items[:min(len(q.Columns), len(t.target.query.Columns))] {
		if hasSteadyNumbers(q, item.Expr) && comparerFor(q).compareBags(column(t.expected, i), column(t.stored, i)) > agreement {
			return true
		}
	}
	return false
}

// storing runs the query on the rows of db in their order.
func (t tieTrial) storing(db query.Database) finding {
	s := t.newSubject(db)
	s.at = t.subject.at
	t.charge(s)
	if s.rows+s.givenRows > scannedRows {
		return t.assess(s.db, t.judge.run(t.learner, s))
	}
	return t.run(variantKey{scanning: true}, s)
}

func (t tieTrial) run(key variantKey, s subject) finding {
	plan, err := t.learner.variant(key, t.engine)
	if err != nil || t.err != nil {
		return finding{}
	}
	a, err := t.execute(t.ctx, t.learner, plan, s)
	if t.err = err; err != nil {
		return finding{}
	}
	t.work += a.Steps
	return t.assess(s.db, a)
}

// assess takes one result that the query allows for the result.
func (t tieTrial) assess(db query.Database, a *answer) finding {
	if !a.ByChoice && a.certainty != sure {
		return finding{}
	}
	chosen := *a
	chosen.certainty = sure
	f := compare(t.target.query, t.learner.query, t.expected, &chosen)
	f.db, f.tie, f.difference = db, t.stored.Tie, min(f.difference, weak)
	return f
}

func (t tieTrial) same(a, b finding) bool {
	return a.actual == nil || b.actual == nil || len(a.actual.Rows) == len(b.actual.Rows) &&
		comparerFor(t.learner.query).compareBags(a.actual.Rows, b.actual.Rows) == agreement
}

// storageOrders gives the rows of db as a server stores them, and then backwards. Where only one table has
// several, PostgreSQL reads them in the order of storage whatever its joins, and so two more orders can be shown.
func (f *Finder) storageOrders(db query.Database) []query.Database {
	byKey := db
	for _, t := range f.layout.tables {
		byKey = reordered(byKey, t.Index, sortBy(t.firstKey()))
	}
	each := func(db query.Database, arrange func([]query.Row)) query.Database {
		for i := range db {
			db = reordered(db, i, arrange)
		}
		return db
	}
	// Such a server keeps the order of the key, however a table is loaded.
	if f.layout.dialect.StoresInKeyOrder {
		return []query.Database{byKey, each(byKey, slices.Reverse)}
	}
	orders := []query.Database{db, each(db, slices.Reverse)}
	if countLongTables(db) == 1 && slices.ContainsFunc(db, func(rows []query.Row) bool { return len(rows) > 2 }) {
		orders = append(orders, byKey, each(db, func(rows []query.Row) { slices.Reverse(rows[min(len(rows), 1):]) }))
	}
	// A row that refers to another of its table is loaded after it, so not every order can be had.
	for i, order := range orders {
		orders[i] = ddl.InLoadOrder(f.layout.schema, order)
	}
	return orders
}

func countLongTables(db query.Database) int {
	return len(slices.DeleteFunc(slices.Clone(db), func(rows []query.Row) bool { return len(rows) < 2 }))
}

// reordered is db with the rows of one table arranged anew.
func reordered(db query.Database, table int, arrange func([]query.Row)) query.Database {
	other := slices.Clone(db)
	other[table] = slices.Clone(db[table])
	arrange(other[table])
	return other
}

// byColumns orders rows by some of their columns.
func byColumns(columns []int) func(a, b query.Row) int {
	return func(a, b query.Row) int {
		for _, i := range columns {
			if order := a[i].Compare(b[i]); order != 0 {
				return order
			}
		}
		return 0
	}
}

func sortBy(columns []int) func([]query.Row) {
	return func(rows []query.Row) { slices.SortStableFunc(rows, byColumns(columns)) }
}

// firstKey is the primary key, if there is one, and nil for a table without keys.
func (t *table) firstKey() []int {
	if len(t.Keys) == 0 {
		return nil
	}
	return t.Keys[0]
}
