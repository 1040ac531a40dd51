package witness

import "qrhint/internal/query/ddl"

// replayWork is what it costs to make the real tables and load them, in steps of the engine.
const replayWork = 20_000

// replayed is the first order of storage on which the embedded library itself gives the learner's text wrong rows.
func (t tieTrial) replayed(byOrder []finding) (finding, bool) {
	for _, order := range byOrder {
		if order.db == nil || t.learner.query.Text == "" || t.stored.ReadsClock {
			continue
		}
		t.work += replayWork
		rows, err := t.engine.Replay(ddl.Inserts(t.layout.schema, order.db), t.learner.query.Text, t.subject.limits())
		if err != nil {
			continue
		}
		actual := *t.stored
		if actual.Rows = rows; len(rows) != len(actual.Ranks) {
			actual.Ranks = nil
		}
		if f := t.assess(order.db, &actual); f.differs() && !f.orderOnly {
			return f, true
		}
	}
	return finding{}, false
}
