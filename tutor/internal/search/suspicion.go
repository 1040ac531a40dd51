package search

import (
	"fmt"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/tutor/internal/render"
)

// Most of a wrong query is right, and most edits that could be made are edits of those parts. A test or an output
// that a solution has too is seldom the mistake, so its edits are tried last.

// confirmedParts lists the learner's tests, outputs and grouping keys that some solution has as well.
func (a *attempt) confirmedParts() []query.Span {
	known := map[string]bool{}
	for _, s := range a.judge.Solutions {
		eachPart(s.Root, func(_ *query.Expr, form string) { known[form] = true })
	}
	var spans []query.Span
	eachPart(a.doc.Root, func(e *query.Expr, form string) {
		if known[form] && !e.Implicit {
			spans = append(spans, e.Outer)
		}
	})
	return spans
}

// eachPart visits those parts with a form that is the same in any query, whatever its aliases.
func eachPart(root *query.Query, visit func(e *query.Expr, form string)) {
	part := func(role string, e *query.Expr) {
		if form := baseForm(e); !strings.Contains(form, unknownForm) {
			visit(e, role+form)
		}
	}
	root.WalkExprs(func(e *query.Expr) {
		if e.Type.Kind == query.Bool && e.Op > query.OpNot {
			part("test ", e)
		}
	})
	root.Walk(func(q *query.Query) {
		for i := 0; q.Select != nil && i < len(q.Select.GroupBy); i++ {
			part("key ", q.Select.GroupBy[i].Expr)
		}
	})
	for _, branch := range root.SetChain().Branches {
		for i := 0; branch.Select != nil && i < len(branch.Select.Items); i++ {
			part(fmt.Sprint("output ", i), branch.Select.Items[i].Expr)
		}
	}
}

const unknownForm = "\x00"

func baseForm(e *query.Expr) string {
	switch e = e.StripImplicitCasts(); {
	case e.Op == query.OpConst:
		return fmt.Sprintf("%q", e.Value.String())
	case e.Op == query.OpColumn && e.BaseColumn() != "":
		return e.BaseColumn()
	case e.Op == query.OpColumn || e.Query != nil || e.Window != nil || e.Filter != nil:
		return unknownForm
	}
	op, args := e.Op, slicex.Map(e.Args, baseForm)
	if op.IsComparison() && args[0] > args[1] {
		op, args = op.Mirror(), []string{args[1], args[0]}
	}
	return fmt.Sprint(op, e.Name, e.Negated, e.Distinct, args)
}

// isUnlikely reports whether an edit changes only confirmed parts. Which use of a table a part means is not confirmed.
func (e *edit) isUnlikely(confirmed []query.Span) bool {
	return !e.isOfStages() && !slices.ContainsFunc(e.Sites, func(s render.Site) bool {
		inside := func(span query.Span) bool {
			return span.Contains(s.Span) && (!s.Span.Empty() || span.Start < s.Span.Start && s.Span.End < span.End)
		}
		return s.Mistake == mistake.WrongRole || !slices.ContainsFunc(confirmed, inside)
	})
}
