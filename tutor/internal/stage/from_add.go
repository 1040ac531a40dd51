package stage

import (
	"slices"
	"strings"

	"qrhint/internal/bipartite"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/align"
	"qrhint/tutor/internal/render"
)

func (st fromStage) addTables(missing, extra []*align.Relation) *Finding {
	f := st.newFinding(From, MissingTables)
	u := st.unparser(st.Working.Core, f)
	f.TableInSubquery = slices.ContainsFunc(missing, func(r *align.Relation) bool { return r.Source.Table != nil && st.Working.ReadsInside(r.Source.Table) })
	f.ChangesApproach = f.TableInSubquery || len(extra) > 0 || slices.ContainsFunc(missing, func(r *align.Relation) bool { return r.Source.Table == nil })
	swaps := bipartite.Greedy(len(missing), len(extra), func(m, e int) float64 { return st.swappable(missing[m], extra[e]) })
	var appended []*align.Relation
	for i, r := range missing {
		if swaps[i] < 0 {
			appended = append(appended, r)
			continue
		}
		wrong := extra[swaps[i]].Source
		f.RemovedSources = append(f.RemovedSources, wrong)
		if wrong.AliasSpan.Empty() {
			f.Mark(wrong.NameSpan, u.Introduce(r.Source, false), mistake.WrongTable, describe(st.Doc, wrong))
		} else {
			f.NameSource(r.Source, st.Doc.Qualifier(wrong))
			f.Mark(wrong.NameSpan, u.Source(r.Source), mistake.WrongTable, describe(st.Doc, wrong))
		}
	}
	// An outer-joined table's condition can name the others, so they come first.
	inner := slices.DeleteFunc(slices.Clone(appended), func(r *align.Relation) bool { return r.Side != nil })
	outer := slices.DeleteFunc(appended, func(r *align.Relation) bool { return r.Side == nil })
	for _, r := range slices.Concat(inner, outer) {
		kind := mistake.MissingTable
		switch table := r.Source.Table; {
		case r.Source.Query.Series() != nil && r.Source.Query.Series().Name == "generate_series":
			kind = mistake.MissingSeries
		case table == nil:
			kind = mistake.MissingSubquery
		case st.Working.Count(table) > 0:
			kind = mistake.MissingRole
		case st.Working.ReadsInside(table) && !st.Target.ReadsInside(table):
			kind = mistake.HiddenTable
		case len(st.Working.Relations) == 0:
			kind = mistake.NoTable
		}
		f.Mark(textedit.Place(st.Working.Core.FromClause.End), st.appendTable(f, u, r), kind, r.Source.TableName())
	}
	return f
}

// anyTableScore lets an extra table give way to a missing one even if they share no column name: one
// exchange asks less than adding a table and then removing another.
const anyTableScore = 0.1

// swappable rates a table of the learner's as the one that they took for a missing one, by the column names
// that the two share.
func (st fromStage) swappable(missing, extra *align.Relation) float64 {
	if missing.Source.Table == nil || extra.Source.Table == nil || missing.Side != nil && extra.Side == nil ||
		slices.ContainsFunc(extra.Owner.Joins(), func(join *query.Join) bool { return join.Natural || join.Using != nil }) {
		return 0
	}
	score := anyTableScore
	for _, field := range extra.Source.Columns {
		score += similarity.Bonus(missing.Source.ColumnNamed(field.Name) >= 0, 1)
	}
	return score
}

// appendTable spells a table for the end of FROM. A learner who writes JOIN gets a JOIN, which needs its
// condition at once; otherwise that is left to the WHERE stage.
func (st fromStage) appendTable(f *Finding, u *render.Unparser, r *align.Relation) string {
	core := st.Working.Core
	first := len(core.From) == 0 && len(f.Sites) == 0
	entry := u.Introduce(r.Source, st.Doc.Aliases)
	if first {
		return st.Doc.Keyword(" FROM ") + entry
	}
	kind, conditions := "JOIN ", st.TargetConditions()
	if r.Side != nil && r.Side.Join.Kind != query.FullJoin {
		kind, conditions = "LEFT JOIN ", align.Conjuncts(r.Side.Filters)
	} else if len(core.From) != 1 || core.From[0].Join == nil {
		return ", " + entry
	}
	conditions = slices.DeleteFunc(conditions, func(e *query.Expr) bool {
		used := st.Resolve(e).FreeSources()
		return len(used) < 2 || !slices.Contains(used, r.Source) || e.HasSubquery() || slices.ContainsFunc(used, func(source *query.Source) bool {
			return st.Working.Relation(source) == nil && f.SourceNames[source] == ""
		})
	})
	if len(conditions) == 0 || slices.ContainsFunc(f.Sites, func(other render.Site) bool { return strings.HasPrefix(other.Text, ",") }) {
		return ", " + entry
	}
	gap := " "
	if joins := core.Joins(); len(joins) > 0 {
		gap = st.Doc.GapBefore(joins[len(joins)-1].KindSpan.Start)
	}
	crossCommas(st.Doc, core, len(core.From), f)
	return gap + st.Doc.Keyword(kind) + entry + st.Doc.Keyword(" ON ") + u.Conjunction(conditions)
}
