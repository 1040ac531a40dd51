package stage

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/align"
)

// joinKinds checks that both blocks null-extend the same tables. It changes the kinds of the learner's joins
// if that is enough, and else joins their tables anew.
func (st fromStage) joinKinds() *Finding {
	if st.MatchSides(st.task.Strict) {
		return nil
	}
	f := st.newFinding(From, JoinKinds)
	if !st.changeKinds(f) {
		f = st.newFinding(From, JoinKinds)
		st.replaceFrom(f)
	}
	f.InnerBlocksChecked = true
	return f
}

// changeKinds gives each of the learner's joins the kind that the target's sides call for, and reports
// whether that accounts for all of them.
func (st fromStage) changeKinds(f *Finding) bool {
	placed := map[*align.Side]bool{}
	isSide := func(from *query.From) bool {
		for _, s := range st.Target.Sides {
			if !placed[s] && slices.Equal(st.SharedMembers(st.Target, s), st.sharedUnder(from)) {
				placed[s] = true
				return true
			}
		}
		return false
	}
	for _, owner := range st.Working.Selects() {
		for _, join := range owner.Joins() {
			if len(st.sharedUnder(join.Left)) == 0 || len(st.sharedUnder(join.Right)) == 0 {
				continue
			}
			kind := query.InnerJoin
			switch right, left := isSide(join.Right), isSide(join.Left); {
			case left && right:
				kind = query.FullJoin
			case left:
				kind = query.RightJoin
			case right:
				kind = query.LeftJoin
			}
			standing := slices.ContainsFunc(st.Working.Sides, func(s *align.Side) bool { return s.Join == join })
			if kind != join.Kind && (kind != query.InnerJoin || standing) {
				st.changeKind(owner, join, kind, f)
			}
		}
		for i, from := range owner.From {
			if i > 0 && from.Source != nil && isSide(from) {
				st.commaToOuterJoin(owner, i, f)
			}
		}
	}
	return len(placed) == len(st.Target.Sides) && len(f.Sites) > 0
}

func (st fromStage) sharedUnder(from *query.From) []*query.Source {
	var all []*query.Source
	for _, source := range from.Sources() {
		if st.Working.Inlined[source] != nil {
			for _, inner := range source.Query.Select.From {
				all = append(all, st.sharedUnder(inner)...)
			}
		} else if st.TargetRelation(source) != nil {
			all = append(all, source)
		}
	}
	return all
}

func (st fromStage) changeKind(owner *query.Select, join *query.Join, kind query.JoinKind, f *Finding) {
	words := [...]string{"JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"}[kind]
	if join.Natural {
		words = "NATURAL " + words
	} else if join.On == nil {
		f.AddFollowUp(join.OnClause, st.newOn(owner, join.Left.Sources(), join.Right.Sources(), f))
	}
	blame := mistake.JoinSide
	if join.Kind == query.InnerJoin || kind == query.FullJoin {
		blame = mistake.LostRows
	} else if kind == query.InnerJoin || join.Kind == query.FullJoin {
		blame = mistake.PaddedRows
	}
	f.Mark(join.KindSpan, st.Doc.Keyword(words), blame)
}

// commaToOuterJoin turns the comma before an entry of FROM into an outer join, and moves the conditions that
// tie it to the earlier entries from WHERE to ON.
func (st fromStage) commaToOuterJoin(owner *query.Select, i int, f *Finding) {
	entry := owner.From[i]
	var on []string
	for _, e := range owner.Where.Conjuncts() {
		used := e.FreeSources()
		later := slices.ContainsFunc(owner.From[i+1:], func(from *query.From) bool {
			return slices.ContainsFunc(from.Sources(), func(source *query.Source) bool { return slices.Contains(used, source) })
		})
		if len(used) > 1 && slices.Contains(used, entry.Source) && !later && (e.Op != query.OpOr || e.Outer != e.Span) {
			on = append(on, e.Outer.Of(st.Doc.Text))
			f.Dropped = append(f.Dropped, e.Outer)
		}
	}
	clause := st.Doc.Keyword(" ON ") + strings.Join(on, st.Doc.Keyword(" AND "))
	if on == nil {
		clause = st.newOn(owner, slices.Concat(slicex.Map(owner.From[:i], (*query.From).Sources)...), entry.Sources(), f)
	}
	crossCommas(st.Doc, owner, i, f)
	comma := st.Doc.Separator(owner.From[i-1].Span(), entry.Span())
	f.Mark(comma, st.Doc.Keyword(" LEFT JOIN")+st.Doc.SpaceBefore(entry.Span().Start), mistake.LostRows)
	f.AddFollowUp(textedit.Place(entry.Span().End), clause)
}

// newOn spells the ON of an outer join for which the learner has no condition. TRUE is left for one that has
// none in the target either.
func (st fromStage) newOn(owner *query.Select, left, right []*query.Source, f *Finding) string {
	u := st.unparser(owner, f)
	return st.Doc.Keyword(" ON ") + cmp.Or(u.JoinCondition(left, right), u.JoinCondition(nil, right), st.Doc.Keyword("TRUE"))
}

// replaceFrom joins the learner's own sources as the target does.
func (st fromStage) replaceFrom(f *Finding) {
	core := st.Working.Core
	u := st.unparser(core, f).Qualified()
	var spell func(within *align.Side) string
	spell = func(within *align.Side) string {
		var parts []string
		for _, r := range st.Target.Relations {
			if source := st.Sources[r.Source]; r.Side == within && source != nil {
				parts = append(parts, source.Span.Of(st.Doc.Text))
			}
		}
		text := strings.Join(parts, st.Doc.Keyword(" CROSS JOIN "))
		for _, inner := range st.Target.Sides {
			if inner.Parent != within {
				continue
			}
			right, on := spell(inner), u.Conjunction(align.Conjuncts(inner.Filters))
			if len(st.Members(st.Target, inner)) > 1 {
				right = "(" + right + ")"
			}
			switch {
			case text == "":
				text = right
			case inner.Join.Kind == query.FullJoin:
				text += st.Doc.Keyword(" FULL JOIN ") + right + st.Doc.Keyword(" ON ") + on
			default:
				text += st.Doc.Keyword(" LEFT JOIN ") + right + st.Doc.Keyword(" ON ") + on
			}
		}
		return text
	}
	for _, r := range st.Working.Relations {
		if st.TargetRelation(r.Source) == nil {
			f.RemovedSources = append(f.RemovedSources, r.Source)
		}
	}
	f.ChangesApproach, f.Unrenderable = true, len(st.Working.Selects()) > 1 || len(core.From) == 0
	if !f.Unrenderable {
		f.Mark(textedit.Between(core.From[0].Span().Start, core.FromClause.End), spell(nil), mistake.JoinShape)
	}
}

// crossCommas joins the first n entries of FROM, since an ON cannot see past a comma.
func crossCommas(doc textedit.Document, block *query.Select, n int, f *Finding) {
	for i := 1; i < n; i++ {
		f.AddFollowUp(doc.Separator(block.From[i-1].Span(), block.From[i].Span()), doc.Keyword(" CROSS JOIN")+doc.SpaceBefore(block.From[i].Span().Start))
	}
}
