package stage

import (
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

// classifyMissing names the lack of a resolved conjunct, with the tables that it leaves unconnected.
func (c *predicate) classifyMissing(fix *query.Expr, stage Stage) (mistake.Kind, []string) {
	sources := fix.FreeSources()
	name := func(source *query.Source) string { return describe(c.Doc, source) }
	switch {
	case stage == Having:
		return mistake.MissingHaving, nil
	case c.Correlates(fix) && !slices.ContainsFunc(c.ResolveAll(align.Conjuncts(c.Working.Conditions())), c.Correlates):
		return mistake.MissingCorrelation, nil
	case fix.Op == query.OpIsNull && fix.Negated && c.role.underNotIn && c.Alike(fix.Args[0], c.Working.Top.Items[0].Expr):
		return mistake.NotInNull, nil
	case fix.Op == query.OpIsNull && fix.Negated && slices.ContainsFunc(c.Working.Outputs(), func(e *query.Expr) bool { return c.Alike(e, fix.Args[0]) }):
		return mistake.ForgottenNull, nil
	case fix.Op != query.OpEq || len(sources) != 2 || c.Correlates(fix) || fix.HasSubquery():
	case c.connected(sources[0], sources[1]):
		return mistake.LooseJoin, slicex.Map(sources, name)
	default:
		return mistake.MissingJoin, slicex.Map(sources, name)
	}
	return mistake.MissingCondition, nil
}

// connected reports whether the learner's conditions lead from one source to another.
func (c *predicate) connected(from, to *query.Source) bool {
	return slices.Contains(query.Reachable(from, slicex.Map(c.ResolveAll(align.Conjuncts(c.Working.Conditions())), (*query.Expr).FreeSources)), to)
}

func (c *predicate) classifyExtra(working *query.Expr) mistake.Kind {
	if mistake.ComparesWithNull(working) {
		return mistake.EqualsNull
	}
	summed := func(e *query.Expr) bool {
		return e.Find(func(x *query.Expr) bool {
			return x.Op == query.OpAggregate && len(x.FreeSources()) > 0 && len(working.FreeSources()) > 0 && mistake.ShareColumn(x, working)
		}) != nil
	}
	if !working.Has(query.OpAggregate) && slices.ContainsFunc(c.ResolveAll(align.Conjuncts(c.Target.Having)), summed) &&
		!slices.ContainsFunc(c.ResolveAll(align.Conjuncts(c.Working.Having)), summed) {
		return mistake.RowsForGroups
	}
	return mistake.ExtraCondition
}

// blameContradiction renames a lone mistake of a general kind, if no row can meet the learner's condition.
func (c *predicate) blameContradiction(sites []render.Site, facts []solver.Term) {
	if len(sites) != 1 || !slices.Contains([]mistake.Kind{mistake.AndForOr, mistake.WrongCondition, mistake.OtherSubject, mistake.ExtraCondition}, sites[0].Mistake) {
		return
	}
	checker := c.z.NewSolver()
	checker.Assert(facts...)
	if checker.Check(c.ctx, c.term(c.root, true)) == solver.Unsat {
		sites[0].Mistake = mistake.Contradiction
	}
}

func (st selectStage) classifyExtraColumn(m int) mistake.Kind {
	items := st.Working.Top.Items
	switch {
	case items[m].Expr.StripImplicitCasts().Op == query.OpConst:
		return mistake.ConstantColumn
	case slices.ContainsFunc(items, func(other *query.Item) bool { return other != items[m] && st.Alike(other.Expr, items[m].Expr) }):
		return mistake.RepeatedColumn
	}
	return mistake.ExtraColumn
}

// describe names a source of the learner's for a nudge.
func describe(doc textedit.Document, source *query.Source) string {
	if source.Query.Series() != nil {
		return "the series " + doc.Qualifier(source)
	}
	if source.Table == nil && source.CTE == nil && !source.View {
		return "the subquery " + doc.Qualifier(source)
	}
	if name := source.NameSpan.Of(doc.Text); !source.AliasSpan.Empty() {
		return name + " " + doc.Qualifier(source)
	}
	return doc.Qualifier(source)
}
