package tutor

import (
	"cmp"
	"slices"
	"strings"

	"qrhint/internal/bipartite"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// The steps of the FROM stage, in order.
const (
	stepMissingTables = iota
	stepExtraTables
	stepSources
	stepJoinKinds
)

// from is the paper's multiset check, less the tables that make no difference. It goes on into the
// subqueries in FROM that cannot be inlined, and ends with the kinds of join.
func (p *pair) from() *hint {
	p.dissolveGoalJoins()
	missing, extra := p.unmatched()
	if h := p.unwrap(missing, extra); h != nil {
		return h
	}
	switch {
	case len(missing) > 0:
		return p.addTables(missing, extra)
	case len(extra) > 0:
		return p.removeTables(extra)
	}
	for i, l := range p.mine.leaves {
		if goal := p.goalLeaf(l.source); goal != nil && l.source.Query != nil && !l.source.View {
			if h := p.compareSource(l.source, goal.source); h != nil {
				return h.under(From, stepSources, i)
			}
		}
	}
	return p.joinKinds()
}

func sourceLabel(source *query.Source) string {
	if source.CTE != nil {
		return "WITH " + source.CTE.Name
	}
	return "subquery " + source.Name
}

func (p *pair) compareSource(mine, goal *query.Source) *hint {
	r := role{
		use: asSource, named: true, label: p.role.inside(sourceLabel(mine)), outer: p.outer, at: p.role.at,
		wanted: make([]bool, len(goal.Columns)), columns: make([]int, len(goal.Columns)),
	}
	for i := range r.columns {
		r.columns[i] = min(i, len(mine.Columns)-1)
	}
	p.goal.query.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && e.Source == goal {
			r.wanted[e.Column] = true
		}
	})
	h := p.compare(mine.Query, goal.Query, r)
	for i, to := range r.columns {
		if h == nil && to >= 0 {
			p.columns[query.ColumnRef{Source: goal, Index: i}] = query.ColumnRef{Source: mine, Index: to}
		}
	}
	return h
}

func (p *pair) addTables(missing, extra []*leaf) *hint {
	h := p.newHint(From, stepMissingTables)
	s := p.speller(p.mine.core, h)
	h.nested = slices.ContainsFunc(missing, func(l *leaf) bool { return l.source.Table != nil && p.mine.readsInside(l.source.Table) })
	h.detour = h.nested || len(extra) > 0 || slices.ContainsFunc(missing, func(l *leaf) bool { return l.source.Table == nil })
	swaps := bipartite.Greedy(len(missing), len(extra), func(m, e int) float64 { return p.swappable(missing[m], extra[e]) })
	var appended []*leaf
	for i, l := range missing {
		if swaps[i] < 0 {
			appended = append(appended, l)
			continue
		}
		wrong := extra[swaps[i]].source
		h.gone = append(h.gone, wrong)
		if wrong.AliasSpan.Empty() {
			h.mark(wrong.NameSpan, s.introduce(l.source, false), wrongTable, describe(p.learner, wrong))
		} else {
			h.nameSource(l.source, p.learner.Qualifier(wrong))
			h.mark(wrong.NameSpan, s.source(l.source), wrongTable, describe(p.learner, wrong))
		}
	}
	// A padded table's condition can name the others, so they come first.
	slices.SortStableFunc(appended, func(a, b *leaf) int { return cmp.Compare(truth(b.side == nil), truth(a.side == nil)) })
	for _, l := range appended {
		mistake := missingTable
		switch table := l.source.Table; {
		case table == nil:
			mistake = missingSubquery
		case p.mine.count(table) > 0:
			mistake = missingRole
		case p.mine.readsInside(table) && !p.goal.readsInside(table):
			mistake = hiddenTable
		case len(p.mine.leaves) == 0:
			mistake = noTable
		}
		h.mark(textedit.Place(p.mine.core.FromClause.End), s.appendTable(l), mistake, l.source.TableName())
	}
	return h
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// readsInside reports whether a subquery of the block reads a table.
func (b *block) readsInside(table *query.Table) bool {
	return slices.ContainsFunc(b.query.AllSources(), func(source *query.Source) bool {
		return source.Table == table && b.leaf(source) == nil
	})
}

// swappable rates a table of the learner's as the one that they took for a missing one.
func (p *pair) swappable(missing, extra *leaf) float64 {
	if missing.source.Table == nil || extra.source.Table == nil || missing.side != nil && extra.side == nil ||
		slices.ContainsFunc(extra.owner.Joins(), func(join *query.Join) bool { return join.Natural || join.Using != nil }) {
		return 0
	}
	score := 0.1
	for _, field := range extra.source.Columns {
		score += truth(missing.source.ColumnNamed(field.Name) >= 0)
	}
	return score
}

// introduce spells a new FROM entry, and records the name that its columns go by.
func (s *speller) introduce(source *query.Source, alias bool) string {
	text := s.source(source)
	taken := slices.ContainsFunc(s.learner.Root.AllSources(), func(other *query.Source) bool {
		return other.Name == source.TableName()
	})
	for _, name := range s.hint.added {
		taken = taken || name == text
	}
	if source.Table != nil && !taken && !alias {
		s.hint.nameSource(source, text)
		return text
	}
	stem := "t"
	if source.Table != nil {
		stem = source.Table.Name[:1]
	}
	s.hint.nameSource(source, s.freshName(stem))
	return text + " " + s.hint.added[source]
}

// appendTable spells a table for the end of FROM. A learner who writes JOIN gets a JOIN, which needs its
// condition at once; otherwise that is left to the WHERE stage.
func (s *speller) appendTable(l *leaf) string {
	core := s.mine.core
	first := len(core.From) == 0 && len(s.hint.sites) == 0
	entry := s.introduce(l.source, s.learner.Aliases)
	if first {
		return s.learner.Keyword(" FROM ") + entry
	}
	kind, conditions := "JOIN ", s.goalConditions()
	if l.side != nil && l.side.join.Kind != query.FullJoin {
		kind, conditions = "LEFT JOIN ", conjunctsOf(l.side.filters)
	} else if len(core.From) != 1 || core.From[0].Join == nil {
		return ", " + entry
	}
	conditions = slices.DeleteFunc(conditions, func(e *query.Expr) bool {
		used := s.resolve(e).FreeSources()
		return len(used) < 2 || !slices.Contains(used, l.source) || e.HasSubquery() || slices.ContainsFunc(used, func(source *query.Source) bool {
			return s.mine.leaf(source) == nil && s.hint.added[source] == ""
		})
	})
	if len(conditions) == 0 || slices.ContainsFunc(s.hint.sites, func(other site) bool { return strings.HasPrefix(other.Text, ",") }) {
		return ", " + entry
	}
	gap := " "
	if joins := core.Joins(); len(joins) > 0 {
		gap = s.learner.GapBefore(joins[len(joins)-1].KindSpan.Start)
	}
	crossCommas(s.learner, core, len(core.From), s.hint)
	return gap + s.learner.Keyword(kind) + entry + s.learner.Keyword(" ON ") + s.conjunction(conditions)
}

// crossCommas joins the first n entries of FROM, since an ON cannot see past a comma.
func crossCommas(s textedit.Document, block *query.Select, n int, h *hint) {
	for i := 1; i < n; i++ {
		h.accompany(s.Separator(block.From[i-1].Span(), block.From[i].Span()), s.Keyword(" CROSS JOIN")+s.SpaceBefore(block.From[i].Span().Start))
	}
}

// describe names a source of the learner's for a nudge.
func describe(s textedit.Document, source *query.Source) string {
	if source.Table == nil && source.CTE == nil && !source.View {
		return "the subquery " + s.Qualifier(source)
	}
	if name := source.NameSpan.Of(s.Text); !source.AliasSpan.Empty() {
		return name + " " + s.Qualifier(source)
	}
	return s.Qualifier(source)
}
