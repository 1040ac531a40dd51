package stage

import (
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/align"
)

// removeTables takes out the tables that the target does without, each with its join.
func (st fromStage) removeTables(extra []*align.Relation) *Finding {
	f := st.newFinding(From, ExtraTables)
	f.RemovedSources = slicex.Map(extra, func(r *align.Relation) *query.Source { return r.Source })
	f.ChangesApproach = slices.ContainsFunc(f.RemovedSources, st.mayBeIntended)
	st.removeFrom(st.Working.Core, f)
	return f
}

func (st fromStage) used(source *query.Source) bool {
	found := false
	st.Working.Query.WalkExprs(func(e *query.Expr) { found = found || e.Op == query.OpColumn && e.Source == source })
	return found
}

// mayBeIntended reports whether an extra source may be the learner's way to something that the target does.
// One that is only joined, and that the target never reads, is not.
func (st fromStage) mayBeIntended(source *query.Source) bool {
	uses := 0
	st.Working.Query.WalkExprs(func(e *query.Expr) {
		if a, b, ok := e.ColumnEquality(); ok && (a.Source == source) != (b.Source == source) {
			uses--
		} else if e.Op == query.OpColumn && e.Source == source {
			uses++
		}
	})
	return uses > 0 || st.used(source) && (source.Table == nil || st.Target.ReadsInside(source.Table))
}

func (st fromStage) allGone(from *query.From, f *Finding) bool {
	return !slices.ContainsFunc(from.Sources(), func(source *query.Source) bool {
		if st.Working.Inlined[source] == nil {
			return !slices.Contains(f.RemovedSources, source)
		}
		return slices.ContainsFunc(source.Query.Select.From, func(inner *query.From) bool { return !st.allGone(inner, f) })
	})
}

func (st fromStage) removeFrom(block *query.Select, f *Finding) {
	for _, from := range block.From {
		if st.allGone(from, f) {
			kind, name := st.blameTable(from)
			f.MarkDropped(from.Span(), kind, name)
		} else {
			st.removeWithin(block, from, f)
		}
	}
}

func (st fromStage) removeWithin(block *query.Select, from *query.From, f *Finding) {
	join := from.Join
	if join == nil {
		if st.Working.Inlined[from.Source] != nil {
			st.removeFrom(from.Source.Query.Select, f)
		}
		return
	}
	kept := join.Left
	switch {
	case st.allGone(join.Right, f):
		kind, name := st.blameTable(join.Right)
		end := st.keepUnrelatedConditions(block, join, f)
		f.Mark(textedit.Between(join.KindSpan.Start, end), "", kind, name)
	case st.allGone(join.Left, f):
		kind, name := st.blameTable(join.Left)
		f.Mark(textedit.Between(join.Span.Start, join.KindSpan.End), "", kind, name)
		f.AddFollowUp(join.OnClause, "")
		kept = join.Right
	default:
		st.removeWithin(block, join.Left, f)
		st.removeWithin(block, join.Right, f)
		return
	}
	if join.Outer != join.Span && strings.HasSuffix(join.Outer.Of(st.Doc.Text), ")") {
		f.AddFollowUp(textedit.Between(join.Outer.Start, join.Span.Start), "")
		f.AddFollowUp(textedit.Between(join.Span.End, join.Outer.End), "")
	}
	st.removeWithin(block, kept, f)
}

// keepUnrelatedConditions moves to WHERE the conditions that end the ON of a removed inner join and say nothing
// about the removed tables. It returns where the rest of the join ends.
func (st fromStage) keepUnrelatedConditions(block *query.Select, join *query.Join, f *Finding) (end int) {
	conjuncts := join.On.Conjuncts()
	first := len(conjuncts)
	for first > 0 && !slices.ContainsFunc(conjuncts[first-1].FreeSources(), func(s *query.Source) bool {
		return slices.Contains(f.RemovedSources, s) || slices.Contains(join.Right.Sources(), s)
	}) {
		first--
	}
	// Only the last join can have its conditions run on into WHERE, and only if no parenthesis encloses them.
	if join.Kind != query.InnerJoin || first == 0 || first == len(conjuncts) || join.Span.End != block.FromClause.End ||
		!slices.Equal(conjuncts, join.On.Args) || join.On.Outer != join.On.Span || block.Where != nil && block.Where.Op == query.OpOr {
		return join.Span.End
	}
	end = conjuncts[first-1].Outer.End
	f.AddFollowUp(st.Doc.Separator(conjuncts[first-1].Outer, conjuncts[first].Outer), st.Doc.Keyword("WHERE"))
	if block.Where != nil {
		f.AddFollowUp(textedit.Between(block.WhereClause.Start, block.Where.Outer.Start), st.Doc.Keyword("AND "))
	}
	return end
}

func (st fromStage) blameTable(from *query.From) (mistake.Kind, string) {
	source := from.Sources()[0]
	name := describe(st.Doc, source)
	if !st.used(source) {
		return mistake.UnusedTable, name
	}
	tested := false
	for _, e := range st.TargetConditions() {
		tested = tested || e.Op == query.OpExists || e.Op == query.OpAny && !e.Negated
		if tested && slices.ContainsFunc(e.SubquerySources(), func(other *query.Source) bool { return other.Table == source.Table }) &&
			!st.Working.Top.Distinct && !st.Working.Core.Grouped {
			return mistake.RepeatingJoin, name
		}
	}
	if source.Table == nil || slices.ContainsFunc(st.Target.Query.AllSources(), func(other *query.Source) bool {
		return other.Table == source.Table && st.Sources[other] == nil
	}) {
		return mistake.MisplacedTable, name
	}
	return mistake.ExtraTable, name
}
