package stage

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/tutor/internal/render"
)

// ReplaceQuery is the last resort: the solution in the place of the whole query, blamed on the given stage.
// Its Edited text is always valid.
func (t Task) ReplaceQuery(stage Stage) *Finding {
	working, target := t.Doc.Root, t.Solution.Root
	f := t.NewFinding(Position{{Stage: stage}}, "")
	f.Rewrite = true
	own, wanted := working.Span, target.Span
	if working.Change != nil || slices.ContainsFunc(slices.Concat(working.AllSources(), target.AllSources()), func(s *query.Source) bool { return s.CTE != nil && s.CTE.View }) {
		// Views go with the query that reads them, and cannot stand inside another.
		own, wanted = t.Doc.Script, t.Solution.Script
	}
	f.Mark(own, wanted.Of(t.Solution.Text), mistake.OtherApproach, approach(working, target))
	return f
}

// ReplaceBlock puts the target's query in the place of h.Enclosing[i]. The result keeps the position of f.
func (f *Finding) ReplaceBlock(i int) *Finding {
	l := f.Enclosing[i]
	whole := &Finding{Task: f.Task, Stage: l.Stage, Block: l.Label, Position: f.Position, Enclosing: f.Enclosing[i:], Rewrite: true}
	text := render.NewUnparser(f.Task.scope(l.role).EmptyPair(), &query.Select{}, &whole.Fix).Query(l.Target)
	whole.Mark(l.Working.Span, text, mistake.OtherApproach, approach(l.Working, l.Target))
	return whole
}

// approach names the construct that most sets the target apart from the learner's query.
func approach(working, target *query.Query) string {
	has := constructs(working)
	for _, construct := range constructs(target) {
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
