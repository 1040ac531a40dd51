package stage

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/render"
)

// conflictStage is the SET stage of an INSERT: what it does with a row whose key is taken. If the target does not deal
// with that, the learner's may do as it likes, since the target then fails.
func (w *walk) conflictStage() *Finding {
	doc, solution := w.task.Doc, w.task.Solution
	working, target := doc.Root.Change, solution.Root.Change
	own, right := working.Conflict, target.Conflict
	if right.Action == query.Refuse {
		return nil
	}
	f := w.task.NewFinding(Position{{Stage: Set}}, "")
	table := working.Source.NameSpan.Of(doc.Text)
	if own.Action != right.Action || !slices.EqualFunc(own.Keys, right.Keys, slices.Equal) {
		if !own.Span.Empty() || !right.Span.Empty() {
			text := w.inLearnersNames(right.Span, target.ConflictExprs()...)
			if own.Span.Empty() {
				text = doc.GapBefore(doc.Root.Span.Start) + text
			}
			f.Mark(own.Span, text, mistake.KeyConflict, table)
		}
		if verb := target.VerbSpan.Of(solution.Text); !strings.EqualFold(verb, working.VerbSpan.Of(doc.Text)) {
			f.Mark(working.VerbSpan, doc.Keyword(verb), mistake.KeyConflict, table)
		}
		return f
	}
	if own.Action != query.Merge {
		return nil
	}
	if w.markAnds(f); len(f.Sites) > 0 {
		return f
	}
	f = w.task.NewFinding(Position{{Stage: Set, Phase: Columns}}, "")
	var differing []int
	for column := range working.Table().Columns {
		a, b := working.Assignment(column), target.Assignment(column)
		if (a == nil) != (b == nil) || a != nil && !w.sameOnConflict(a.Value, b.Value) {
			differing = append(differing, column)
		}
	}
	spell := func(a *query.Assignment) string { return w.inLearnersNames(a.Value.Span, a.Value) }
	w.markAssignments(f, differing, assigner{target: target, spell: spell, mend: func(own, right *query.Assignment) []render.Site {
		return []render.Site{{Edit: textedit.Replace(own.Value.Span, spell(right)), Mistake: mistake.WrongOutput}}
	}})
	switch {
	case own.Where == nil && right.Where != nil:
		f.Mark(textedit.Place(own.Span.End), doc.Keyword(" WHERE ")+w.inLearnersNames(right.Where.Span, right.Where), mistake.KeyConflict, table)
	case own.Where != nil && right.Where == nil:
		f.Mark(textedit.Between(working.SetClause.End, own.Span.End), "", mistake.KeyConflict, table)
	case own.Where != nil && !w.sameOnConflict(own.Where, right.Where):
		f.Mark(own.Where.Span, w.inLearnersNames(right.Where.Span, right.Where), mistake.KeyConflict, table)
	}
	return f.orNil()
}

// sameOnConflict reports whether two expressions over the row in the way and the proposed one read alike.
func (w *walk) sameOnConflict(own, right *query.Expr) bool {
	working, target := w.task.Doc.Root.Change, w.task.Solution.Root.Change
	own, right = own.StripImplicitCasts(), right.StripImplicitCasts()
	if own.Query != nil || right.Query != nil {
		return slices.Equal(w.task.Doc.Words(own.Span.Of(w.task.Doc.Text)).Folded, w.task.Doc.Words(w.inLearnersNames(right.Span, right)).Folded)
	}
	if own.Op != right.Op || own.Name != right.Name || own.Negated != right.Negated || own.Column != right.Column || own.Value.Compare(right.Value) != 0 ||
		(own.Source == working.Source) != (right.Source == target.Source) || own.Op == query.OpCast && own.Type != right.Type {
		return false
	}
	commutes := own.Op == query.OpAdd || own.Op == query.OpMul || own.Op == query.OpEq || own.Op == query.OpNe
	return slices.EqualFunc(own.Args, right.Args, w.sameOnConflict) ||
		commutes && w.sameOnConflict(own.Args[0], right.Args[1]) && w.sameOnConflict(own.Args[1], right.Args[0])
}

// inLearnersNames spells a span of the target's ON CONFLICT, in which the given expressions stand.
func (w *walk) inLearnersNames(span query.Span, exprs ...*query.Expr) string {
	doc := w.task.Doc
	working, target := doc.Root.Change, w.task.Solution.Root.Change
	var edits []textedit.Edit
	for _, root := range exprs {
		root.WalkDeep(func(e *query.Expr) {
			switch {
			case e.Op != query.OpColumn || e.Implicit:
			case e.Source == target.Source && !e.Qualifier.Empty():
				edits = append(edits, textedit.Replace(e.Qualifier, doc.Qualifier(working.Source)))
			case e.Source == target.Conflict.Proposed && doc.Schema.Dialect.OnDuplicateKey:
				text := doc.Keyword("VALUES(") + w.columnName(e.Column) + ")"
				if alias := cmp.Or(working.Conflict.Proposed, &query.Source{}).AliasSpan; !alias.Empty() {
					text = alias.Of(doc.Text) + "." + w.columnName(e.Column)
				}
				edits = append(edits, textedit.Replace(e.Span, text))
			}
		})
	}
	return w.plainUnparser(&render.Fix{}).Tokens(span, edits)
}

// plainUnparser writes parts of the target that read no table of a block around them.
func (w *walk) plainUnparser(fix *render.Fix) *render.Unparser {
	return render.NewUnparser(w.task.scope(role{}).EmptyPair(), &query.Select{}, fix)
}
