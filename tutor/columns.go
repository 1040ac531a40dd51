package tutor

import (
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// replaceColumn marks where one of the learner's outputs differs from the solution's.
func (p *pair) replaceColumn(s *speller, m int, goal *query.Expr) {
	item := p.mine.top.Items[m]
	mine := item.Expr.StripImplicitCasts()
	for _, d := range s.differences(mine, goal) {
		s.hint.mark(d.Span, d.Text, d.mistake)
	}
	if p.role.named && item.Span.End == mine.Outer.End && textedit.IsPlainName(item.Name) {
		s.hint.closing = append(s.hint.closing, textedit.Insert(item.Span.End, p.learner.Keyword(" AS ")+p.learner.Identifier(item.Name)))
	}
	s.hint.detour = s.hint.detour || mine.HasSubquery() != goal.HasSubquery()
	pinKeys(p.learner, s.hint, p.mine.query, func(item int, _, grouping bool) bool { return grouping && item == m })
}

// addColumn puts an output after the one that it follows in the solution, and returns its position.
func (p *pair) addColumn(s *speller, g int, planned []int) int {
	items, goal := p.mine.top.Items, p.goal.top.Items[g]
	text := s.expr(goal.Expr) + p.aliasFor(goal)
	if m := p.swallowed(goal.Expr); m >= 0 && (g > 0 && planned[g-1] == m || p.role.use == asSource) {
		s.hint.mark(items[m].Span, items[m].Expr.Outer.Of(p.learner.Text)+", "+text, swallowedColumn)
		return m + 1
	}
	if p.role.use == asSource {
		s.hint.mark(textedit.Place(items[len(items)-1].Span.End), ", "+text, missingColumn)
		return len(items)
	}
	for _, m := range slices.Backward(planned[:g]) {
		if m >= 0 {
			s.hint.mark(textedit.Place(items[m].Span.End), ", "+text, missingColumn)
			return m + 1
		}
	}
	s.hint.mark(textedit.Place(items[0].Span.Start), text+", ", missingColumn)
	return 0
}

// swallowed finds the output whose alias, written without AS, is the name of a missing column, or gives -1.
func (p *pair) swallowed(missing *query.Expr) int {
	c, ok := p.resolve(missing).ColumnRef()
	return slices.IndexFunc(p.mine.top.Items, func(item *query.Item) bool {
		return ok && !item.Star && strings.EqualFold(item.Name, c.Name()) && len(textedit.TokensIn(p.learner.Tokens, textedit.Between(item.Expr.Outer.End, item.Span.End))) == 1
	})
}

// aliasFor names a new column of a subquery in FROM, unless it has a name that is free.
func (p *pair) aliasFor(goal *query.Item) string {
	if !p.role.named {
		return ""
	}
	name := goal.Name
	if !textedit.IsPlainName(name) || name != strings.ToLower(name) && p.learner.Schema.Dialect == query.Postgres {
		name = "amount"
	}
	for slices.ContainsFunc(p.mine.top.Items, func(item *query.Item) bool { return strings.EqualFold(item.Name, name) }) {
		name += "_2"
	}
	if c, ok := p.resolve(goal.Expr).ColumnRef(); ok && c.Name() == name {
		return ""
	}
	return p.learner.Keyword(" AS ") + p.learner.Identifier(name)
}

// replaceColumns writes the whole list anew, keeping the text of the columns that are right.
func (p *pair) replaceColumns(h *hint, kind mistake) {
	items := p.mine.top.Items
	p.replaceRun(h, 0, len(items)-1, 0, len(p.matched)-1, kind)
}

// replaceRun puts a run of the solution's outputs in the place of a run of the learner's.
func (p *pair) replaceRun(h *hint, first, last, goalFirst, goalLast int, kind mistake) {
	items, s := p.mine.top.Items, p.speller(p.mine.top, h)
	var texts []string
	for g := goalFirst; g <= goalLast; g++ {
		if m := p.matched[g]; m >= 0 && !items[m].Star {
			texts = append(texts, items[m].Span.Of(p.learner.Text))
		} else {
			texts = append(texts, s.expr(p.goal.top.Items[g].Expr)+p.aliasFor(p.goal.top.Items[g]))
		}
	}
	h.mark(textedit.Between(items[first].Span.Start, items[last].Span.End), strings.Join(texts, ", "), kind)
	pinKeys(p.learner, h, p.mine.query, func(item int, numbered, _ bool) bool {
		return first <= item && item <= last && (numbered || !slices.Contains(p.matched, item))
	})
}

// pinKeys spells out the keys of GROUP BY and ORDER BY that name an output by position or alias, for the
// outputs whose change would otherwise change the key.
func pinKeys(s textedit.Document, h *hint, q *query.Query, affected func(item int, numbered, grouping bool) bool) {
	pin := func(span query.Span, e *query.Expr, grouping bool) {
		item := slices.IndexFunc(q.Select.Items, func(item *query.Item) bool { return item.Expr == e })
		text := span.Of(s.Text)
		if item < 0 || e.Outer == span || !affected(item, strings.Trim(text, "()0123456789") == "", grouping) ||
			slices.ContainsFunc(h.sites, func(other site) bool { return other.Span == span }) {
			return
		}
		if e = e.StripImplicitCasts(); e.Implicit {
			h.accompany(span, s.Implied(e))
		} else if e.Op != query.OpConst {
			h.accompany(span, e.Span.Of(s.Text))
		}
	}
	for _, key := range q.Select.GroupBy {
		pin(key.Span, key.Expr, true)
	}
	for _, key := range q.OrderBy {
		pin(key.KeySpan, key.Expr, false)
	}
}
