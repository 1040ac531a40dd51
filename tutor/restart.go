package tutor

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// restart is the last resort: the solution in the place of the whole query.
func (w *walk) restart(stage Stage) advice {
	mine, goal := w.learner.Root, w.solution.Root
	h := &hint{stage: stage, rewrite: true}
	h.mark(mine.Span, goal.Span.Of(w.solution.Text), otherApproach, approach(mine, goal))
	_, edits := h.render(w.learner)
	return advice{h, textedit.Apply(w.learner.Text, edits)}
}

// approach names the construct that most sets the solution apart from the learner's query.
func approach(mine, goal *query.Query) string {
	has := constructs(mine)
	for _, construct := range constructs(goal) {
		if !slices.Contains(has, construct) {
			return construct
		}
	}
	return "which rows each step of your query keeps"
}

// constructs lists the notable constructs of a query, the most notable first.
func constructs(q *query.Query) []string {
	names := []string{
		"a recursive query", "a window function", "a set operation", "an outer join", "a subquery that tests each row",
		"a step that is worked out first, in FROM", "grouping", "a join",
	}
	var found [8]bool
	q.WalkExprs(func(e *query.Expr) {
		found[1], found[4] = found[1] || e.Op == query.OpWindow, found[4] || e.Query != nil
	})
	q.Walk(func(inner *query.Query) {
		found[2] = found[2] || inner.Set != nil
		if s := inner.Select; s != nil {
			found[0] = found[0] || slices.ContainsFunc(s.Sources(), func(source *query.Source) bool { return source.CTE != nil && source.CTE.Recursive })
			found[3] = found[3] || slices.ContainsFunc(s.Joins(), func(join *query.Join) bool { return join.Kind != query.InnerJoin })
			found[5] = found[5] || slices.ContainsFunc(s.Sources(), func(source *query.Source) bool { return source.Query != nil })
			found[6], found[7] = found[6] || s.Grouped, found[7] || len(s.Sources()) > 1
		}
	})
	var all []string
	for i, name := range names {
		if found[i] {
			all = append(all, name)
		}
	}
	return all
}
