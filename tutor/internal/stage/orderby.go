package stage

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/logic"
	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver"
	"qrhint/tutor/internal/render"
)

// An ordering is the ORDER BY and LIMIT of a query of the learner's beside the target's.
type ordering struct {
	*comparison
	working, target *query.Query
	same            func(working, target *query.SortKey) bool
	neverNull       func(target *query.SortKey) bool
	spell           func(target *query.SortKey) string
}

// orderByStage checks ORDER BY and LIMIT, which the paper leaves out.
type orderByStage struct{ *comparison }

func (st orderByStage) run() *Finding {
	f := st.newFinding(OrderBy, Whole)
	o := ordering{comparison: st.comparison, working: st.Working.Query, target: st.Target.Query}
	if st.role.sorted(o.target) {
		proved := func(claim func(*logic.Env) solver.Term) bool {
			s := st.groupContext()
			return s.proveEach(st.ctx, claim(s.env))[0]
		}
		o.same = func(working, target *query.SortKey) bool {
			return st.Alike(working.Expr, target.Expr) || working.Expr.Type.ComparableWith(target.Expr.Type) && proved(func(env *logic.Env) solver.Term {
				return logic.Same(env, st.Resolve(working.Expr), env, st.Resolve(target.Expr))
			})
		}
		o.neverNull = func(target *query.SortKey) bool {
			return proved(func(env *logic.Env) solver.Term {
				return env.False(&query.Expr{Op: query.OpIsNull, Type: query.Type{Kind: query.Bool}, Args: []*query.Expr{st.Resolve(target.Expr)}})
			})
		}
		o.spell = func(target *query.SortKey) string { return st.sortKey(f, target) }
		o.fixKeys(f)
	}
	o.fixLimit(f)
	return f.orNil()
}

// sortKey spells a key by the learner's own column for it, where there is one.
func (st orderByStage) sortKey(f *Finding, target *query.SortKey) string {
	for t, w := range st.matched {
		if w < 0 || !st.Alike(st.Target.Top.Items[t].Expr, target.Expr) || st.Working.Top.Items[w].Star {
			continue
		}
		item := st.Working.Top.Items[w]
		if alias := textedit.TokensIn(st.Doc.Tokens, textedit.Between(item.Expr.Outer.End, item.Span.End)); len(alias) > 0 && alias[len(alias)-1].Kind != query.TokenString {
			return alias[len(alias)-1].Span.Of(st.Doc.Text)
		}
		return item.Expr.Span.Of(st.Doc.Text)
	}
	return st.unparser(st.Working.Top, f).Expr(target.Expr)
}

// setOrdering sorts the result of a set operation, where keys can only name outputs.
func (st setStage) setOrdering(working, target *query.Query) ordering {
	return ordering{
		comparison: st.comparison, working: working, target: target,
		same:      func(working, target *query.SortKey) bool { return working.Output == target.Output },
		neverNull: func(*query.SortKey) bool { return false },
		spell:     func(target *query.SortKey) string { return strconv.Itoa(target.Output + 1) },
	}
}

// fixKeys makes the learner's keys begin with the target's. Further keys only break ties, which is fine.
func (o ordering) fixKeys(f *Finding) {
	working := o.working.OrderBy
	for t, target := range o.target.OrderBy {
		switch {
		case len(working) == 0:
			o.appendKeys(f, o.target.OrderBy[t:])
			return
		case o.same(working[0], target):
			key := working[0].KeySpan.Of(o.Doc.Text) + o.direction(target)
			if working[0].Desc != target.Desc {
				f.Mark(working[0].Span, key, mistake.SortDirection)
			} else if working[0].NullsFirst != target.NullsFirst && !o.neverNull(target) {
				f.Mark(working[0].Span, key, mistake.SortNulls)
			}
		case slices.ContainsFunc(o.target.OrderBy[t+1:], func(later *query.SortKey) bool { return o.same(working[0], later) }) &&
			!slices.ContainsFunc(working[1:], func(later *query.SortKey) bool { return o.same(later, target) }):
			f.Mark(textedit.Place(working[0].Span.Start), o.key(target)+", ", mistake.WrongSortKey)
			continue
		default:
			f.Mark(working[0].Span, o.key(target), mistake.WrongSortKey)
		}
		working = working[1:]
	}
}

func (o ordering) appendKeys(f *Finding, keys []*query.SortKey) {
	text, at := strings.Join(slicex.Map(keys, o.key), ", "), textedit.Place(o.working.OrderClause.End)
	if len(o.working.OrderBy) > 0 {
		f.Mark(at, ", "+text, mistake.MissingTie)
	} else {
		f.Mark(at, o.Doc.ClauseGap(o.working.Select)+o.Doc.Keyword("ORDER BY ")+text, mistake.MissingOrder)
	}
}

func (o ordering) key(target *query.SortKey) string { return o.spell(target) + o.direction(target) }

func (o ordering) direction(target *query.SortKey) string {
	words := ""
	if target.Desc {
		words = " DESC"
	}
	// Only a dialect that can say so has a key with another order of NULLs than its own.
	if unusual := target.NullsFirst != (target.Desc != o.Doc.Schema.Dialect.NullsFirst); unusual && target.NullsFirst {
		words += " NULLS FIRST"
	} else if unusual {
		words += " NULLS LAST"
	}
	return o.Doc.Keyword(words)
}

func (o ordering) fixLimit(f *Finding) {
	working, target := o.working, o.target
	same := similarity.Fingerprint(working.Limit) == similarity.Fingerprint(target.Limit) && similarity.Fingerprint(working.Offset) == similarity.Fingerprint(target.Offset) && working.WithTies == target.WithTies
	if same || o.role.use == asTest && working.Offset == nil && target.Offset == nil {
		return
	}
	text := render.NewUnparser(o.EmptyPair(), nil, &f.Fix).Tokens(target.LimitClause, nil)
	if working.LimitClause.Empty() {
		f.Mark(working.LimitClause, o.Doc.ClauseGap(working.Select)+text, mistake.MissingLimit)
	} else {
		f.Mark(working.LimitClause, text, mistake.WrongLimit)
	}
}
