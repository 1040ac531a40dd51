package tutor

import (
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/logic"
	"qrhint/internal/query"
	"qrhint/internal/similarity"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
	"qrhint/solver"
)

// An ordering is the ORDER BY and LIMIT of a query of the learner's beside the solution's.
type ordering struct {
	*walk
	mine, goal *query.Query
	same       func(mine, goal *query.SortKey) bool
	neverNull  func(goal *query.SortKey) bool
	spell      func(goal *query.SortKey) string
}

// sorted reports whether the order of the solution's rows matters.
func (r role) sorted(goal *query.Query) bool {
	return len(goal.OrderBy) > 0 && (r.use == asResult || goal.Picks())
}

func (p *pair) orderBy() *hint {
	h := p.newHint(OrderBy)
	o := ordering{walk: p.walk, mine: p.mine.query, goal: p.goal.query}
	if p.role.sorted(o.goal) {
		proved := func(claim func(*logic.Env) solver.Term) bool {
			s := p.groupScene()
			return s.certain(p.ctx, claim(s.env))[0]
		}
		o.same = func(mine, goal *query.SortKey) bool {
			return p.alike(mine.Expr, goal.Expr) || mine.Expr.Type.ComparableWith(goal.Expr.Type) && proved(func(env *logic.Env) solver.Term {
				return logic.Same(env, p.resolve(mine.Expr), env, p.resolve(goal.Expr))
			})
		}
		o.neverNull = func(goal *query.SortKey) bool {
			return proved(func(env *logic.Env) solver.Term {
				return env.False(&query.Expr{Op: query.OpIsNull, Type: query.Type{Kind: query.Bool}, Args: []*query.Expr{p.resolve(goal.Expr)}})
			})
		}
		o.spell = func(goal *query.SortKey) string { return p.sortKey(h, goal) }
		o.fixKeys(h)
	}
	o.fixLimit(h, p.role)
	return h.orNil()
}

// sortKey spells a key by the learner's own column for it, where there is one.
func (p *pair) sortKey(h *hint, goal *query.SortKey) string {
	for g, m := range p.matched {
		if m < 0 || !p.alike(p.goal.top.Items[g].Expr, goal.Expr) || p.mine.top.Items[m].Star {
			continue
		}
		item := p.mine.top.Items[m]
		if alias := textedit.TokensIn(p.learner.Tokens, textedit.Between(item.Expr.Outer.End, item.Span.End)); len(alias) > 0 && alias[len(alias)-1].Kind != query.TokenString {
			return alias[len(alias)-1].Span.Of(p.learner.Text)
		}
		return item.Expr.Span.Of(p.learner.Text)
	}
	return p.speller(p.mine.top, h).expr(goal.Expr)
}

// setOrdering sorts the result of a set operation, where keys can only name outputs.
func (w *walk) setOrdering(mine, goal *query.Query) ordering {
	return ordering{
		walk: w, mine: mine, goal: goal,
		same:      func(mine, goal *query.SortKey) bool { return mine.Output == goal.Output },
		neverNull: func(*query.SortKey) bool { return false },
		spell:     func(goal *query.SortKey) string { return strconv.Itoa(goal.Output + 1) },
	}
}

// fixKeys makes the learner's keys begin with the solution's. Further keys only break ties, which is fine.
func (o ordering) fixKeys(h *hint) {
	mine := o.mine.OrderBy
	for g, goal := range o.goal.OrderBy {
		switch {
		case len(mine) == 0:
			o.appendKeys(h, o.goal.OrderBy[g:])
			return
		case o.same(mine[0], goal):
			key := mine[0].KeySpan.Of(o.learner.Text) + o.direction(goal)
			if mine[0].Desc != goal.Desc {
				h.mark(mine[0].Span, key, sortDirection)
			} else if mine[0].NullsFirst != goal.NullsFirst && !o.neverNull(goal) {
				h.mark(mine[0].Span, key, sortNulls)
			}
		case slices.ContainsFunc(o.goal.OrderBy[g+1:], func(later *query.SortKey) bool { return o.same(mine[0], later) }) &&
			!slices.ContainsFunc(mine[1:], func(later *query.SortKey) bool { return o.same(later, goal) }):
			h.mark(textedit.Place(mine[0].Span.Start), o.key(goal)+", ", wrongSortKey)
			continue
		default:
			h.mark(mine[0].Span, o.key(goal), wrongSortKey)
		}
		mine = mine[1:]
	}
}

func (o ordering) appendKeys(h *hint, keys []*query.SortKey) {
	text, at := strings.Join(slicex.Map(keys, o.key), ", "), textedit.Place(o.mine.OrderClause.End)
	if len(o.mine.OrderBy) > 0 {
		h.mark(at, ", "+text, missingTie)
	} else {
		h.mark(at, o.learner.ClauseGap(o.mine.Select)+o.learner.Keyword("ORDER BY ")+text, missingOrder)
	}
}

func (o ordering) key(goal *query.SortKey) string { return o.spell(goal) + o.direction(goal) }

func (o ordering) direction(goal *query.SortKey) string {
	words := ""
	if goal.Desc {
		words = " DESC"
	}
	if o.learner.Schema.Dialect == query.Postgres && goal.NullsFirst && !goal.Desc {
		words += " NULLS FIRST"
	} else if o.learner.Schema.Dialect == query.Postgres && !goal.NullsFirst && goal.Desc {
		words += " NULLS LAST"
	}
	return o.learner.Keyword(words)
}

func (o ordering) fixLimit(h *hint, r role) {
	mine, goal := o.mine, o.goal
	same := similarity.Fingerprint(mine.Limit) == similarity.Fingerprint(goal.Limit) && similarity.Fingerprint(mine.Offset) == similarity.Fingerprint(goal.Offset) && mine.WithTies == goal.WithTies
	if same || r.use == asTest && mine.Offset == nil && goal.Offset == nil {
		return
	}
	text := o.wholly(r).speller(nil, h).tokens(goal.LimitClause, nil)
	if mine.LimitClause.Empty() {
		h.mark(mine.LimitClause, o.learner.ClauseGap(mine.Select)+text, missingLimit)
	} else {
		h.mark(mine.LimitClause, text, wrongLimit)
	}
}
