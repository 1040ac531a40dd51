package stage

import (
	"slices"
	"strings"

	"qrhint/internal/logic"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
	"qrhint/solver"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

// assignmentStage is the SET of an UPDATE: each column must get the same value, where one that is not assigned keeps its own.
type assignmentStage struct{ *comparison }

func (st assignmentStage) run() *Finding {
	working, target := st.Working.Query.Change, st.Target.Query.Change
	if working.Kind != query.Update {
		return nil
	}
	f := st.newFinding(Set, Whole)
	if st.markAnds(f); len(f.Sites) > 0 {
		return f
	}
	var values []align.Clause
	for _, a := range working.Set {
		values = append(values, align.Clause{Expr: a.Value, Owner: st.Working.Top})
	}
	subqueries := st.PairSubqueries(values, st.Target.Outputs())
	f = st.newFinding(Set, Columns)
	u := st.unparser(st.Working.Top, f)
	st.markAssignments(f, st.differing(), assigner{
		spell: func(a *query.Assignment) string {
			f.Unrenderable = f.Unrenderable || a.Value.StripImplicitCasts().Op == query.OpScalar && a.Value.StripImplicitCasts().Implicit
			return u.Expr(a.Value)
		},
		mend: func(own, right *query.Assignment) []render.Site {
			f.ChangesApproach = f.ChangesApproach || own.Value.HasSubquery() != right.Value.HasSubquery()
			return u.Differences(own.Value.StripImplicitCasts(), right.Value)
		},
		target: target,
	})
	if f.orNil() != nil {
		return f
	}
	return st.descend(subqueries, Set, InColumnSubqueries, st.groupContext)
}

// differing lists the columns whose new values are not proved the same.
func (st assignmentStage) differing() []int {
	own, right := st.ResolveAll(st.Working.Outputs()), st.ResolveAll(st.Target.Outputs())
	var open, differing []int
	for i := range own {
		switch {
		case similarity.Fingerprint(own[i].StripImplicitCasts()) == similarity.Fingerprint(right[i].StripImplicitCasts()):
		case own[i].Type.ComparableWith(right[i].Type):
			open = append(open, i)
		default:
			differing = append(differing, i)
		}
	}
	if open == nil {
		return differing
	}
	s := st.groupContext()
	var claims []solver.Term
	for _, i := range open {
		claims = append(claims, logic.Identical(s.env, right[i], s.env, own[i]))
	}
	for n, proved := range s.proveEach(st.ctx, claims...) {
		if !proved {
			differing = append(differing, open[n])
		}
	}
	return differing
}

// markAnds finds SET a = 1 AND b = 2, where the solution assigns b.
func (w *walk) markAnds(f *Finding) {
	doc := w.task.Doc
	working, target := doc.Root.Change, w.task.Solution.Root.Change
	for _, a := range working.Set {
		and := a.Value.StripImplicitCasts()
		if and.Op != query.OpAnd || and.Outer != and.Span {
			continue
		}
		var commas []textedit.Edit
		for i, part := range and.Args[1:] {
			if part.Op != query.OpEq {
				continue
			}
			if c, ok := part.Args[0].ColumnRef(); ok && c.Source == working.Source && working.Assignment(c.Index) == nil && target.Assignment(c.Index) != nil {
				commas = append(commas, textedit.Replace(textedit.Between(and.Args[i].Outer.End, doc.Separator(and.Args[i].Outer, part.Outer).End), ","))
			}
		}
		if commas != nil {
			f.Mark(and.Span, textedit.ApplyWithin(doc.Text, and.Span, commas), mistake.AndInSet, w.columnName(a.Column))
		}
	}
}

// assigner writes the target's assignments in the learner's statement.
type assigner struct {
	target *query.Change
	spell  func(right *query.Assignment) string
	mend   func(own, right *query.Assignment) []render.Site
}

// markAssignments marks what must change in SET for some columns to get the target's values.
func (w *walk) markAssignments(f *Finding, columns []int, as assigner) {
	doc := w.task.Doc
	working := doc.Root.Change
	var missing, extra []*query.Assignment
	for _, column := range columns {
		switch own, right := working.Assignment(column), as.target.Assignment(column); {
		case own == nil:
			missing = append(missing, right)
		case right == nil:
			extra = append(extra, own)
		case own.Value.StripImplicitCasts().Implicit:
			f.Mark(own.Value.Span, as.spell(right), mistake.NewValue, w.columnName(column))
		default:
			for _, s := range as.mend(own, right) {
				if s.Mistake.IsCatchAll() || s.Mistake == mistake.WrongConstant {
					s.Mistake, s.Names = mistake.NewValue, []string{w.columnName(column)}
				}
				f.Sites = append(f.Sites, s)
			}
		}
	}
	for _, own := range extra {
		if slices.ContainsFunc(working.Set, func(other *query.Assignment) bool { return other != own && other.Span == own.Span }) {
			f.Unrenderable = true // it is one of a row
		}
		if len(missing) == 0 {
			f.MarkDropped(own.Span, mistake.ExtraAssignment, w.columnName(own.Column))
			continue
		}
		// The same value under another name was most likely meant for that column.
		written := own.Value.StripImplicitCasts().Span.Of(doc.Text)
		i := slices.IndexFunc(missing, func(right *query.Assignment) bool { return strings.EqualFold(as.spell(right), written) })
		if right := missing[max(i, 0)]; i >= 0 {
			f.Mark(own.NameSpan, w.assignedName(right.Column), mistake.FilledColumn, w.columnName(own.Column))
		} else {
			f.Mark(own.Span, w.assignedName(right.Column)+" = "+as.spell(right), mistake.ExtraAssignment, w.columnName(own.Column))
		}
		missing = slices.Delete(missing, max(i, 0), max(i, 0)+1)
	}
	for _, right := range missing {
		f.Mark(textedit.Place(working.SetClause.End), ", "+w.assignedName(right.Column)+" = "+as.spell(right), mistake.MissingAssignment, w.filled())
	}
}

// assignedName spells the left side of an assignment.
func (w *walk) assignedName(column int) string {
	doc := w.task.Doc
	if doc.Schema.Dialect.JoinedChanges && doc.Root.ChoosesRows() && len(doc.Root.Select.Sources()) > 1 {
		return doc.Qualifier(doc.Root.Change.Source) + "." + w.columnName(column)
	}
	return w.columnName(column)
}
