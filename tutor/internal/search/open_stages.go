package search

import (
	"fmt"
	"slices"

	"qrhint/internal/mutate"
	"qrhint/internal/query"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/stage"
)

// openBlock is a block of the learner's, with the stages in it that no hint can have cleared yet.
type openBlock struct {
	label  string
	within stage.Position // the stages of the blocks around it
	from   stage.Stage    // the first open stage
}

const noStage = stage.Values + 1

// openBlocks finds the open stages of each block, by its span, given where the stages stopped.
func openBlocks(at *stage.Finding, root *query.Query) map[query.Span]openBlock {
	all := map[query.Span]openBlock{}
	var visit func(q *query.Query, b openBlock, inlined map[*query.Source]*query.Select)
	visit = func(q *query.Query, b openBlock, inlined map[*query.Source]*query.Select) {
		deeper := b.from // the first stage whose inner blocks are open
		if i := slices.IndexFunc(at.Enclosing, func(l stage.Level) bool { return l.Working == q }); i >= 0 {
			b.label, b.from = at.Enclosing[i].Label, at.Enclosing[i].Stage
			deeper = b.from
			switch {
			case i > 0 || at.InnerBlocksChecked:
				deeper++
			case b.from == stage.Where && at.Position[len(at.Position)-1].Phase == stage.Conditions:
				b.from = stage.From // no hint has been given in WHERE yet
			}
		}
		// Of two uses of a WITH entry, the one that the stages have been further through counts.
		if old, seen := all[q.Span]; !seen || old.from < b.from {
			all[q.Span] = b
		}
		inner := func(sub *query.Query, label string, st stage.Stage) {
			from := stage.From
			if st < deeper {
				from = noStage
			}
			visit(sub, openBlock{stage.Label(label, b.label), append(slices.Clip(b.within), stage.Step{Stage: st}), from}, nil)
		}
		if q.Select == nil {
			for i, branch := range q.SetChain().Branches {
				if branch != q {
					inner(branch, fmt.Sprintf("branch %d", i+1), stage.From)
				}
			}
			for left := q; left.Set != nil; left = left.Set.Left {
				all[left.Span] = b
			}
			return
		}
		if inlined == nil {
			inlined = align.Flatten(q).Inlined
		}
		for _, source := range q.Select.Sources() {
			if inlined[source] != nil {
				visit(source.Query, b, inlined)
			} else if source.Query != nil && !source.View {
				inner(source.Query, stage.SourceLabel(source), stage.From)
			}
		}
		mutate.EachClause(q, func(clause mutate.Clause, e *query.Expr) {
			for _, x := range e.Subqueries() {
				inner(x.Query, "subquery in "+stage.Stage(clause).String(), stage.Stage(clause))
			}
		})
	}
	visit(root, openBlock{}, nil)
	return all
}
