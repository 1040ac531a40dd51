package mutate

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// joinForNeighbour is for LAG or LEAD where any earlier or later row is meant. The window's partition and order
// become the condition of a self-join, so the block keeps its columns and the blocks around it stay as they are.
func joinForNeighbour(g *generator, q *query.Query) {
	calls := g.neighbourCalls(q)
	if len(calls) == 0 || g.donors.callsAny("lag", "lead") {
		return
	}
	source, window := q.Select.From[0].Source, calls[0].Window
	own, other := g.Qualifier(source), g.Identifier("later")
	if calls[0].Name == "lag" != window.OrderBy[0].Desc {
		other = g.Identifier("earlier")
	}
	of := func(role string, e *query.Expr) string {
		c, _ := e.ColumnRef()
		return role + "." + g.ColumnName(c)
	}
	m := Mutation{Mistake: mistake.NeighbourForAny, Structural: true}
	for _, call := range calls {
		end := g.closingParenthesis(call.Args[len(call.Args)-1])
		m.Edits = append(m.Edits, textedit.Replace(textedit.Between(call.Span.Start, end), of(other, call.Args[0])))
		m.FollowUps = append(m.FollowUps, textedit.Delete(textedit.Between(end, call.Span.End)))
	}
	m.FollowUps = append(m.FollowUps, g.qualified(q, source, calls)...)

	var on []string
	for _, key := range window.PartitionBy {
		on = append(on, of(other, key)+" = "+of(own, key))
	}
	order, key := " >", window.OrderBy[0].Expr
	if strings.EqualFold(other, "earlier") {
		order = " <"
	}
	g.clause = From
	// A row that ties in the window's order may or may not count as another one.
	for _, symbol := range []string{order + "= ", order + " "} {
		condition := strings.Join(append(slices.Clip(on), of(other, key)+symbol+of(own, key)), g.Keyword(" AND "))
		join := g.Keyword(" JOIN ") + source.NameSpan.Of(g.Text) + " " + other + g.Keyword(" ON ") + condition
		joined := m
		joined.FollowUps = append(slices.Clip(m.FollowUps), textedit.Insert(source.Span.End, join))
		g.add(joined)
	}
}

// neighbourCalls lists the windows of a block over one named source, if all read a column of the same neighbour.
func (g *generator) neighbourCalls(q *query.Query) (calls []*query.Expr) {
	s := q.Select
	if s == nil || s.Grouped || len(s.Sources()) != 1 || s.From[0].Source.Table == nil && s.From[0].Source.CTE == nil {
		return nil
	}
	for _, item := range s.Items {
		item.Expr.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpWindow {
				calls = append(calls, e)
			}
			return true
		})
	}
	isComputed := func(e *query.Expr) bool { _, ok := e.ColumnRef(); return !ok }
	for _, e := range calls {
		if e.Name != "lag" && e.Name != "lead" || e.Name != calls[0].Name || len(e.Window.OrderBy) == 0 ||
			!slices.Equal(g.Words(e.Window.Span.Of(g.Text)).Folded, g.Words(calls[0].Window.Span.Of(g.Text)).Folded) ||
			isComputed(e.Args[0]) || isComputed(e.Window.OrderBy[0].Expr) || slices.ContainsFunc(e.Window.PartitionBy, isComputed) {
			return nil
		}
	}
	return calls
}

// closingParenthesis is the offset at which a call's list of arguments ends, given the last of them.
func (g *generator) closingParenthesis(last *query.Expr) int {
	return last.Outer.End + strings.IndexByte(g.Text[last.Outer.End:], ')') + 1
}

// qualified names the source in each use of its columns in a block, outside some expressions that are replaced.
func (g *generator) qualified(q *query.Query, source *query.Source, replaced []*query.Expr) (edits []textedit.Edit) {
	qualify := func(offset int) {
		if edit := textedit.Insert(offset, g.Qualifier(source)+"."); !slices.Contains(edits, edit) {
			edits = append(edits, edit)
		}
	}
	for _, item := range q.Select.Items {
		if item.Span.Of(g.Text) == "*" {
			qualify(item.Span.Start)
		}
	}
	EachClause(q, func(_ Clause, root *query.Expr) {
		root.Walk(func(e *query.Expr) bool {
			if e.Op == query.OpColumn && e.Source == source && !e.Implicit && e.Qualifier.Empty() {
				qualify(e.Span.Start)
			}
			return !slices.Contains(replaced, e)
		})
	})
	return edits
}
