package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// rejects reports whether a condition cannot be true when every column of the padded sources is NULL.
func rejects(e *query.Expr, padded func(*query.Source) bool) bool {
	switch e.Op {
	case query.OpAnd:
		return slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return rejects(arg, padded) })
	case query.OpOr:
		return !slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return !rejects(arg, padded) })
	case query.OpIsNull:
		return e.Negated && nulled(e.Args[0], padded)
	case query.OpAny:
		return !e.Negated && nulled(e.Args[0], padded)
	default:
		return nulled(e, padded)
	}
}

func nulled(e *query.Expr, padded func(*query.Source) bool) bool {
	switch {
	case e.Op == query.OpColumn:
		return padded(e.Source)
	case e.Op == query.OpIn || e.Op == query.OpBetween:
		return nulled(e.Args[0], padded)
	case e.Op.IsComparison() || e.Op == query.OpNot || e.Op == query.OpLike || e.Op == query.OpCast ||
		query.OpAdd <= e.Op && e.Op <= query.OpConcat || e.Name == "extract":
		return slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return nulled(arg, padded) })
	}
	return false
}

// members lists the learner's sources for the leaves of a side of either block.
func (p *pair) members(b *block, s *side) []*query.Source {
	var all []*query.Source
	for _, l := range b.leaves {
		if source := p.sources[l.source]; l.within(s) && source != nil {
			all = append(all, source)
		} else if l.within(s) {
			all = append(all, l.source)
		}
	}
	return all
}

// unpadded reports whether one of the conditions throws away every row in which a side is padded.
func (p *pair) unpadded(b *block, s *side, conditions []*query.Expr) bool {
	members := p.members(b, s)
	return s.join.Kind != query.FullJoin && s.parent == nil && slices.ContainsFunc(p.resolveAll(conditions), func(e *query.Expr) bool {
		return rejects(e, func(source *query.Source) bool {
			return slices.Contains(members, source) || slices.Contains(members, p.sources[source])
		})
	})
}

// alwaysMatched reports whether a side is one table joined along a NOT NULL foreign key and nothing else.
func (p *pair) alwaysMatched(b *block, s *side) bool {
	i := slices.IndexFunc(b.leaves, func(l *leaf) bool { return l.side == s })
	if i < 0 || s.join.Kind == query.FullJoin || len(p.members(b, s)) != 1 {
		return false
	}
	links := p.lookup(b, b.leaves[i], nil)
	return links != nil && len(links) == len(conjunctsOf(s.filters))
}

// dissolveWhile reads outer joins as inner ones for as long as the test finds one.
func dissolveWhile(b *block, inner func(*side) bool) {
	for i := slices.IndexFunc(b.sides, inner); i >= 0; i = slices.IndexFunc(b.sides, inner) {
		b.dissolve(b.sides[i])
	}
}

func (p *pair) dissolveGoalJoins() {
	dissolveWhile(p.goal, func(s *side) bool {
		return p.unpadded(p.goal, s, conjunctsOf(p.goal.filters)) || p.alwaysMatched(p.goal, s)
	})
}

// goalLeaf is the solution's leaf for a source of the learner's.
func (p *pair) goalLeaf(source *query.Source) *leaf {
	for _, l := range p.goal.leaves {
		if p.sources[l.source] == source {
			return l
		}
	}
	return nil
}

// shape lists the members of a side that both blocks have.
func (p *pair) shape(b *block, s *side) []*query.Source {
	members := p.members(b, s)
	var shared []*query.Source
	for _, l := range p.mine.leaves {
		if slices.Contains(members, l.source) && p.goalLeaf(l.source) != nil {
			shared = append(shared, l.source)
		}
	}
	return shared
}

func (p *pair) twin(s *side) *side {
	for _, other := range p.goal.sides {
		if (other.join.Kind == query.FullJoin) == (s.join.Kind == query.FullJoin) && slices.Equal(p.shape(p.goal, other), p.shape(p.mine, s)) {
			return other
		}
	}
	return nil
}

// joinKinds checks that both blocks pad the same tables. An outer join that pads nothing in the end is
// as good as an inner one.
func (p *pair) joinKinds() *hint {
	dissolveWhile(p.mine, func(s *side) bool {
		return !p.strict && p.twin(s) == nil && len(p.shape(p.mine, s)) > 0 &&
			(p.unpadded(p.mine, s, conjunctsOf(p.mine.filters)) || p.alwaysMatched(p.mine, s))
	})
	agree := true
	for _, s := range p.mine.sides {
		if twin := p.twin(s); twin != nil {
			p.twins[s] = twin
		} else if len(p.shape(p.mine, s)) > 0 {
			agree = false
		}
	}
	if agree && len(p.twins) == len(p.goal.sides) {
		return nil
	}
	h := p.newHint(From, stepJoinKinds)
	if !p.changeKinds(h) {
		h = p.newHint(From, stepJoinKinds)
		p.replaceFrom(h)
	}
	h.entered = true
	return h
}

// changeKinds gives each of the learner's joins the kind that the solution's sides call for, and reports
// whether that accounts for all of them.
func (p *pair) changeKinds(h *hint) bool {
	placed := map[*side]bool{}
	pads := func(from *query.From) bool {
		for _, s := range p.goal.sides {
			if !placed[s] && slices.Equal(p.shape(p.goal, s), p.sharedUnder(from)) {
				placed[s] = true
				return true
			}
		}
		return false
	}
	for _, owner := range p.mine.blocks() {
		for _, join := range owner.Joins() {
			if len(p.sharedUnder(join.Left)) == 0 || len(p.sharedUnder(join.Right)) == 0 {
				continue
			}
			kind := query.InnerJoin
			switch right, left := pads(join.Right), pads(join.Left); {
			case left && right:
				kind = query.FullJoin
			case left:
				kind = query.RightJoin
			case right:
				kind = query.LeftJoin
			}
			standing := slices.ContainsFunc(p.mine.sides, func(s *side) bool { return s.join == join })
			if kind != join.Kind && (kind != query.InnerJoin || standing) {
				p.changeKind(join, kind, h)
			}
		}
		for i, from := range owner.From {
			if i > 0 && from.Source != nil && pads(from) {
				p.padEntry(owner, i, h)
			}
		}
	}
	return len(placed) == len(p.goal.sides) && len(h.sites) > 0
}

// blocks lists the learner's blocks whose FROM clauses make up this one, in the order of the text.
func (b *block) blocks() []*query.Select {
	all := []*query.Select{b.core}
	for i := 0; i < len(all); i++ {
		for _, source := range all[i].Sources() {
			if b.views[source] != nil {
				all = append(all, source.Query.Select)
			}
		}
	}
	return all
}

func (p *pair) sharedUnder(from *query.From) []*query.Source {
	var all []*query.Source
	for _, source := range from.Sources() {
		if p.mine.views[source] != nil {
			for _, inner := range source.Query.Select.From {
				all = append(all, p.sharedUnder(inner)...)
			}
		} else if p.goalLeaf(source) != nil {
			all = append(all, source)
		}
	}
	return all
}

func (p *pair) changeKind(join *query.Join, kind query.JoinKind, h *hint) {
	words := [...]string{"JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"}[kind]
	if join.Natural {
		words = "NATURAL " + words
	} else if join.On == nil {
		h.accompany(join.OnClause, p.learner.Keyword(" ON TRUE"))
	}
	mistake := joinSide
	if join.Kind == query.InnerJoin || kind == query.FullJoin {
		mistake = lostRows
	} else if kind == query.InnerJoin || join.Kind == query.FullJoin {
		mistake = paddedRows
	}
	h.mark(join.KindSpan, p.learner.Keyword(words), mistake)
}

// padEntry turns the comma before an entry of FROM into an outer join, and moves the conditions that
// tie it to the earlier entries from WHERE to ON.
func (p *pair) padEntry(owner *query.Select, i int, h *hint) {
	entry := owner.From[i]
	var on []string
	for _, e := range owner.Where.Conjuncts() {
		used := e.FreeSources()
		later := slices.ContainsFunc(owner.From[i+1:], func(from *query.From) bool {
			return slices.ContainsFunc(from.Sources(), func(source *query.Source) bool { return slices.Contains(used, source) })
		})
		if len(used) > 1 && slices.Contains(used, entry.Source) && !later && (e.Op != query.OpOr || e.Outer != e.Span) {
			on = append(on, e.Outer.Of(p.learner.Text))
			h.dropped = append(h.dropped, e.Outer)
		}
	}
	if on == nil {
		on = []string{p.learner.Keyword("TRUE")}
	}
	crossCommas(p.learner, owner, i, h)
	comma := p.learner.Separator(owner.From[i-1].Span(), entry.Span())
	h.mark(comma, p.learner.Keyword(" LEFT JOIN")+p.learner.SpaceBefore(entry.Span().Start), lostRows)
	h.accompany(textedit.Place(entry.Span().End), p.learner.Keyword(" ON ")+strings.Join(on, p.learner.Keyword(" AND ")))
}

// replaceFrom joins the learner's own sources as the solution does.
func (p *pair) replaceFrom(h *hint) {
	core := p.mine.core
	s := p.speller(core, h)
	s.nested = true
	var spell func(within *side) string
	spell = func(within *side) string {
		var parts []string
		for _, l := range p.goal.leaves {
			if source := p.sources[l.source]; l.side == within && source != nil {
				parts = append(parts, source.Span.Of(p.learner.Text))
			}
		}
		text := strings.Join(parts, p.learner.Keyword(" CROSS JOIN "))
		for _, inner := range p.goal.sides {
			if inner.parent != within {
				continue
			}
			right, on := spell(inner), s.conjunction(conjunctsOf(inner.filters))
			if len(p.members(p.goal, inner)) > 1 {
				right = "(" + right + ")"
			}
			switch {
			case text == "":
				text = right
			case inner.join.Kind == query.FullJoin:
				text += p.learner.Keyword(" FULL JOIN ") + right + p.learner.Keyword(" ON ") + on
			default:
				text += p.learner.Keyword(" LEFT JOIN ") + right + p.learner.Keyword(" ON ") + on
			}
		}
		return text
	}
	for _, l := range p.mine.leaves {
		if p.goalLeaf(l.source) == nil {
			h.gone = append(h.gone, l.source)
		}
	}
	h.detour, h.broken = true, len(p.mine.blocks()) > 1 || len(core.From) == 0
	if !h.broken {
		h.mark(textedit.Between(core.From[0].Span().Start, core.FromClause.End), spell(nil), joinShape)
	}
}
