package stage

import "qrhint/internal/query"

// fromStage is section 4 of the paper: both blocks must read the same multiset of tables. Package align
// has found the table mapping (appendix B.1) and the tables that make no difference.
//
// Beyond the paper, it goes on into the derived tables that cannot be inlined, and ends with the kinds of join.
type fromStage struct{ *comparison }

func (st fromStage) run() *Finding {
	st.SimplifyTargetJoins()
	missing, extra := st.Unmatched()
	if f := st.unwrapDerivedTable(missing, extra); f != nil {
		return f
	}
	switch {
	case len(missing) > 0:
		return st.addTables(missing, extra)
	case len(extra) > 0:
		return st.removeTables(extra)
	}
	for i, r := range st.Working.Relations {
		if target := st.TargetRelation(r.Source); target != nil && r.Source.Query != nil && !r.Source.View {
			if f := st.compareSource(r.Source, target.Source); f != nil {
				return f.under(From, InDerivedTables, i)
			}
		}
	}
	return st.joinKinds()
}

func (st fromStage) compareSource(working, target *query.Source) *Finding {
	if working.Query.Series() != nil && target.Query.Series() != nil {
		st.Columns[query.ColumnRef{Source: target}] = query.ColumnRef{Source: working}
		return st.compareSeries(working.Query, target.Query)
	}
	r := role{
		use: asSource, named: true, label: Label(SourceLabel(working), st.role.label), outer: st.Outer, host: st.role.host,
		read: make([]bool, len(target.Columns)), columns: make([]int, len(target.Columns)),
	}
	for i := range r.columns {
		r.columns[i] = min(i, len(working.Columns)-1)
	}
	st.Target.Query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && e.Source == target {
			r.read[e.Column] = true
		}
	})
	f := st.compare(working.Query, target.Query, r)
	for i, to := range r.columns {
		if f == nil && to >= 0 {
			st.Columns[query.ColumnRef{Source: target, Index: i}] = query.ColumnRef{Source: working, Index: to}
		}
	}
	return f
}
