package stage

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/solver/repair"
)

// A joinChange is what a fix does to the equalities that USING or NATURAL implies.
type joinChange struct {
	dropped []*query.Expr
	added   []string
}

// editUnwritten changes an equality that USING or NATURAL implies.
func (m *marker) editUnwritten(e repair.Edit) {
	n := m.nodes[e.Site]
	if n.clause.Join == nil || e.Kind != repair.Drop && e.Kind != repair.Replace {
		m.finding.Unrenderable = true
		return
	}
	on := m.finding.joinChange(n.clause.Join)
	on.dropped = append(on.dropped, n.expr.Conjuncts()...)
	if e.Kind == repair.Replace && m.visible(n.clause, m.expr(e.Fix)) {
		on.added = append(on.added, m.phrase(m.unparser(n.clause.Owner, m.finding).Qualified(), e.Fix).Under(repair.And))
	} else if e.Kind == repair.Replace {
		m.append(e.Fix)
	}
}

func (f *Finding) joinChange(join *query.Join) *joinChange {
	if f.joins == nil {
		f.joins = map[*query.Join]*joinChange{}
	}
	if f.joins[join] == nil {
		f.joins[join] = &joinChange{}
	}
	return f.joins[join]
}

// rewriteUsingJoins writes the changed joins with ON. Their columns are then no longer merged, so the joins by
// name that follow must be written out too.
func (st whereStage) rewriteUsingJoins(f *Finding) {
	for _, owner := range st.Working.Selects() {
		following := false
		for _, join := range owner.Joins() {
			change := f.joins[join]
			if following = following || change != nil; !following || !join.Natural && join.Using == nil {
				continue
			}
			var on []string
			for _, e := range join.On.Conjuncts() {
				if change == nil || !slices.Contains(change.dropped, e) {
					on = append(on, st.Doc.Implied(e))
				}
			}
			if change != nil {
				on = append(on, change.added...)
			}
			st.rewriteUsingJoin(f, join, on, change != nil)
		}
	}
}

func (st whereStage) rewriteUsingJoin(f *Finding, join *query.Join, on []string, blamed bool) {
	changed := textedit.Replace(join.OnClause, st.Doc.Keyword("ON ")+cmp.Or(strings.Join(on, st.Doc.Keyword(" AND ")), st.Doc.Keyword("TRUE")))
	if on == nil && join.Kind == query.InnerJoin {
		changed = textedit.Replace(textedit.Between(join.KindSpan.Start, join.Span.End), st.Doc.Keyword("CROSS JOIN ")+join.Right.Span().Of(st.Doc.Text))
	} else if join.Natural {
		kind := textedit.TokensIn(st.Doc.Tokens, join.KindSpan)[1].Span.Start
		changed = textedit.Replace(textedit.Between(join.KindSpan.Start, join.Span.End), st.Doc.Text[kind:join.Span.End]+" "+changed.Text)
	}
	if blamed {
		f.Mark(changed.Span, changed.Text, mistake.NaturalJoin)
	} else {
		f.AddFollowUp(changed.Span, changed.Text)
	}
}
