package stage

import (
	"fmt"
	"slices"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// subtotals is the stage for blocks of which one has ROLLUP, CUBE or GROUPING SETS: both must have the same sets.
func (st groupByStage) subtotals() *Finding {
	working, target := st.Working.Core, st.Target.Core
	keys := slices.Concat(working.GroupBy, target.GroupBy)
	c := st.rowPair(st.Working.Keys(), st.Target.Keys())
	// Keys that make the same groups go by the first of them.
	first := map[*query.GroupKey]int{}
	for i, key := range keys {
		first[key] = slices.IndexFunc(keys, func(other *query.GroupKey) bool {
			return other == keys[i] || st.Alike(other.Expr, key.Expr) ||
				c.determine([]*query.Expr{other.Expr}, key.Expr) && c.determine([]*query.Expr{key.Expr}, other.Expr)
		})
	}
	own, wanted := setsOf(working, first), setsOf(target, first)
	if slices.Equal(own, wanted) {
		return nil
	}
	f := st.newFinding(GroupBy, Whole)
	if len(target.GroupBy) == 0 {
		st.ungroup(f)
		return f
	}
	u := st.unparser(working, f)
	var spellings []textedit.Edit
	kind := mistake.SubtotalLevels
	for _, key := range target.GroupBy {
		if first[key] < len(working.GroupBy) {
			spellings = append(spellings, textedit.Replace(bareKey(key), bareKey(keys[first[key]]).Of(st.Doc.Text)))
		} else {
			spellings, kind = append(spellings, textedit.Replace(bareKey(key), u.Expr(key.Expr))), mistake.WrongGrouping
		}
	}
	text := u.Tokens(textedit.KeyList(st.Solution.Tokens, target), spellings)
	switch {
	case len(working.GroupBy) == 0:
		f.Mark(working.GroupClause, st.Doc.ClauseGap(working)+st.Doc.Keyword("GROUP BY ")+text, mistake.MissingGrouping)
		return f
	case kind == mistake.WrongGrouping:
	case len(own) == 1:
		kind = mistake.MissingSubtotals
	case len(wanted) == 1:
		kind = mistake.ExtraSubtotals
	}
	f.Mark(textedit.KeyList(st.Doc.Tokens, working), text, kind)
	return f
}

// bareKey is a key as it is written in GROUP BY, without parentheses.
func bareKey(key *query.GroupKey) query.Span {
	if key.Span.Contains(key.Expr.Span) {
		return key.Expr.Span
	}
	return key.Span
}

// setsOf describes a block's grouping sets by the numbers of their keys, in an order that ignores how they are written.
func setsOf(s *query.Select, numbers map[*query.GroupKey]int) []string {
	var sets []string
	for set := range max(1, s.GroupingSets()) {
		var members []int
		for _, key := range s.GroupBy {
			if key.IsIn(set) {
				members = append(members, numbers[key])
			}
		}
		slices.Sort(members)
		sets = append(sets, fmt.Sprint(slices.Compact(members)))
	}
	slices.Sort(sets)
	return sets
}
