package engine

import (
	"cmp"

	"qrhint/internal/query"
)

// Tie is a place at which a query leaves it to the server to order rows that its keys do not tell apart.
type Tie struct {
	Span      query.Span // an ORDER BY, LIMIT, DISTINCT ON, window or STRING_AGG
	Outermost bool       // all ties are at the cut of the statement's own result
	// OneForAll says that one of several rows stands for them all: Span is a bare column, or a subquery that is taken for a value.
	OneForAll bool
}

// PrepareBreakingTies is Prepare for a server that breaks each tie by the tied rows' values. The two
// directions are two more of the results that the query allows.
func (e *Engine) PrepareBreakingTies(q *query.Query, descending bool) (*Plan, error) {
	return e.prepare(q, variant{breaksTies: true, descending: descending})
}

// PrepareScanning is Prepare for a server that builds no index to join by, and so meets rows in their stored order.
func (e *Engine) PrepareScanning(q *query.Query) (*Plan, error) {
	return e.prepare(q, variant{scanning: true})
}

// noteTie keeps the first tie of a run, which is an inner one if there is any.
func (m *machine) noteTie(when bool, at Tie) {
	if when && m.tie == nil {
		m.tie = &at
	}
}

// watchCut prepares the layout of a query that may keep only some of its rows.
func (p *printer) watchCut(q *query.Query, l *layout) {
	if !q.Picks() {
		return
	}
	l.tiebreak = p.tiebreak(l.width)
	switch {
	case len(q.OrderBy) > 0:
		l.place.Span = q.OrderClause
	case q.Limit != nil || q.Offset != nil:
		l.place.Span = q.LimitClause
	default:
		l.place.Span = q.Select.DistinctSpan
	}
	if p.probed && cmp.Or(q.Limit, q.Offset) != nil {
		p.register(Probe{Span: l.place.Span, Kind: ProbeCut})
	}
}

// tiebreak sorts by the first so many columns, in a plan that breaks ties.
func (p *printer) tiebreak(columns int) []sortKey {
	var keys []sortKey
	for i := 0; p.breaksTies && i < columns; i++ {
		keys = append(keys, sortKey{column: i, desc: p.descending, nullsFirst: p.descending})
	}
	return keys
}

// windowTiebreak prints further keys for a window whose frames stay the same whatever the order of peers.
func (p *printer) windowTiebreak(e *query.Expr) string {
	w := e.Window
	if !p.breaksTies || hasRangeOffset(w) || !countsRows(e) && (e.Name != "first_value" || w.Start.Kind != query.UnboundedPreceding) {
		return ""
	}
	used, _ := p.usedOfRow(w)
	keys := p.exprs(used)
	for i := range keys {
		if p.descending {
			keys[i] += " DESC"
		}
	}
	switch {
	case len(keys) == 0:
		return ""
	case len(w.OrderBy) == 0:
		return " ORDER BY " + list(keys)
	}
	return ", " + list(keys)
}
