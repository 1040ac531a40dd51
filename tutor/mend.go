package tutor

import (
	"errors"
	"maps"
	"slices"

	"qrhint/internal/query"
)

// mendRounds bounds the faults mended in one fix, each of which takes a parse.
const mendRounds = 40

// A mender adds to a hint the small edits that keep the query valid. A fix often breaks what belongs to
// later stages: a new table makes a name ambiguous, a dropped key leaves a column ungrouped.
type mender struct {
	*hint
	learner style
	tried   map[query.Span]bool // the columns and items that were already respelled once
}

// settle returns the query with the hint's fixes applied, or nil if they cannot be made to leave it valid.
func (h *hint) settle(learner style) *query.Statement {
	m := mender{h, learner, map[query.Span]bool{}}
	for range mendRounds {
		if h.broken {
			return nil
		}
		_, edits := h.render(learner)
		fixed, err := query.Parse(learner.Schema, apply(learner.Text, edits))
		if err == nil {
			return fixed
		}
		var fault *query.Error
		if !errors.As(err, &fault) || !m.mend(fault, edits, apply(learner.Text, edits)) {
			return nil
		}
	}
	return nil
}

func (m mender) mend(fault *query.Error, edits []edit, text string) bool {
	if fault.Class != query.Invalid || fault.Code == query.CodeSyntax {
		return false
	}
	offset, author := origin(edits, fault.Span.Start)
	if fault.Code == query.CodeUngroupedColumn && m.addKey(fault, edits, text, author != nil) {
		return true
	}
	if author != nil && !slices.Contains(m.also, *author) {
		return false
	}
	if e := m.columnAt(offset); e != nil && !m.tried[e.Span] && author == nil {
		m.tried[e.Span] = true
		if name, ok := m.respell(e, fault); ok {
			m.accompany(e.Span, name)
			return true
		}
	}
	return m.dropPiece(offset)
}

// addKey groups by a column too. Before GROUP BY is cleared that is the learner's to sort out; after it,
// a fix uses only columns that are constant in a group, so that the groups stay as they are.
func (m mender) addKey(fault *query.Error, edits []edit, text string, inFix bool) bool {
	name := fault.Span.Of(text)
	if m.stage == GroupBy && !m.amongGroups(edits, fault.Span.Start) || !inFix && stageIndex(m.stage) > stageIndex(GroupBy) ||
		fault.Select == nil || fault.Select.GroupClause.Empty() || name[len(name)-1] == '*' {
		return false
	}
	last, author := origin(edits, fault.Select.GroupClause.End-1)
	at := place(last + 1)
	if author != nil {
		at = place(author.span.End)
	}
	// The key goes after a new GROUP BY, and before a new HAVING.
	list := &m.also
	if m.stage == GroupBy {
		list = &m.closing
	}
	if slices.Contains(*list, edit{at, ", " + name}) {
		return false
	}
	*list = append(*list, edit{at, ", " + name})
	return true
}

// amongGroups reports whether the learner's column at an offset of the edited text is a key of the solution's.
func (m mender) amongGroups(edits []edit, offset int) bool {
	offset, _ = origin(edits, offset)
	e := m.columnAt(offset)
	return e != nil && slices.ContainsFunc(m.groups, func(key *query.Expr) bool { return m.pair.alike(e, key) })
}

func (m mender) columnAt(offset int) *query.Expr {
	var found *query.Expr
	m.learner.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && !e.Implicit && e.Span.Start <= offset && offset < e.Span.End {
			found = e
		}
	})
	return found
}

// respell finds another way to say what a column said.
func (m mender) respell(e *query.Expr, fault *query.Error) (string, bool) {
	c := column{e.Source, e.Column}
	if fault.Code == query.CodeAmbiguousColumn && !slices.Contains(m.gone, e.Source) {
		return m.learner.qualifier(c.source) + "." + e.Span.Of(m.learner.Text), true
	}
	lost := fault.Code == query.CodeUnknownColumn || fault.Code == query.CodeUnknownQualifier || fault.Code == query.CodeAmbiguousColumn
	around, ok := pieceAt(m.learner.Root, e.Span.Start)
	if m.pair == nil || !ok || around.block == nil || !lost && fault.Code != query.CodeUngroupedColumn {
		return "", false
	}
	scratch := &hint{added: m.added, exposed: maps.Clone(m.exposed)}
	s := m.pair.speller(m.pair.mine.top, scratch)
	if m.pair.mine.owns(around.block) {
		s.at = around.block
	} else {
		s.nested = true
	}
	if c, ok = columnOf(m.pair.resolve(e)); !ok {
		return "", false
	}
	// A test of a table that goes is not carried over to another copy of that table, nor one for padding.
	filter := slices.ContainsFunc(m.pair.mine.conditions(), func(c clause) bool { return c.expr.Outer.Contains(e.Span) })
	if l := m.pair.mine.leaf(c.source); filter && l != nil && l.side != nil && len(m.added) == 0 {
		return "", false
	}
	for _, other := range m.pair.standInsFor(c, m.hint, lost) {
		copied := filter && other.source.Table == c.source.Table && !m.pair.equalities(m.pair.mine).same(c, other)
		if !copied && !m.mentions(around.span, other) {
			name := s.column(other)
			if !scratch.broken {
				m.also, m.added, m.exposed = append(m.also, scratch.also...), scratch.added, scratch.exposed
			}
			return name, !scratch.broken
		}
	}
	return "", false
}

// mentions reports whether a condition already uses a column, so that putting it in would say x = x.
func (m mender) mentions(span query.Span, c column) bool {
	return slices.ContainsFunc(conjunctsOf(m.pair.mine.conditions()), func(e *query.Expr) bool {
		return e.Outer == span && m.pair.resolve(e).Find(func(x *query.Expr) bool {
			return x.Op == query.OpColumn && (column{x.Source, x.Column}) == c
		}) !=
			nil
	})
}

// standInsFor lists the columns that could take the place of one that is lost or no longer grouped.
func (p *pair) standInsFor(c column, h *hint, lost bool) []column {
	equal := p.equalities(p.mine)
	var found []column
	if !lost {
		for _, key := range p.resolveAll(p.goal.keys()) {
			if other, ok := columnOf(key); ok && other != c && equal.same(c, other) {
				found = append(found, other)
			}
		}
		return found
	}
	for _, other := range equal.class(c) {
		if p.mine.leaf(other.source) != nil && !slices.Contains(h.gone, other.source) {
			found = append(found, other)
		}
	}
	if len(found) > 0 {
		return found
	}
	for _, l := range p.goal.leaves {
		source := p.sources[l.source]
		if source == nil && h.added[l.source] != "" {
			source = l.source
		}
		if source != nil {
			if i := columnNamed(source, c.name()); i >= 0 && related(source.Columns[i].Type, c.expr().Type) {
				found = append(found, column{source, i})
			}
		}
	}
	return found
}

// dropPiece takes out what a later stage will have to put right anyway.
func (m mender) dropPiece(offset int) bool {
	around, ok := pieceAt(m.learner.Root, offset)
	if !ok || slices.Contains(m.dropped, around.span) {
		return false
	}
	m.also = slices.DeleteFunc(m.also, func(e edit) bool { return !e.span.Empty() && around.span.Contains(e.span) && m.tried[e.span] })
	if around.item < 0 {
		m.dropped = append(m.dropped, around.span)
		return true
	}
	dropped := m.droppedPieces()
	others := slices.ContainsFunc(around.block.Items, func(item *query.Item) bool {
		return item.Span != around.span && !slices.Contains(dropped, item.Span)
	})
	own := m.pair != nil && around.block == m.pair.mine.top
	drop := others && (!own || !m.pair.role.use.fixedWidth())
	m.learner.Root.Walk(func(q *query.Query) {
		if q.Select == around.block {
			m.learner.pinKeys(m.hint, q, func(item int, numbered, _ bool) bool {
				return item == around.item || drop && numbered && item > around.item
			})
		}
	})
	if drop {
		m.dropped = append(m.dropped, around.span)
		return true
	}
	// The list cannot do without this place, so it gets the solution's item, and failing that a constant.
	second := between(around.span.Start, around.span.Start-1)
	text := m.learner.word("NULL")
	if m.tried[second] {
		third := between(around.span.Start, around.span.Start-2)
		if m.tried[third] {
			return false
		}
		m.tried[third] = true
	} else if own {
		items, scratch := m.pair.goal.top.Items, &hint{added: m.added, exposed: maps.Clone(m.exposed)}
		if spelled := m.pair.speller(around.block, scratch).expr(items[min(around.item, len(items)-1)].Expr); !scratch.broken {
			text, m.also, m.exposed = spelled, append(m.also, scratch.also...), scratch.exposed
		}
	}
	m.tried[second], m.tried[around.span] = true, true
	m.accompany(around.span, text)
	return true
}

func (b *block) owns(s *query.Select) bool {
	for view := range b.views {
		if view.Query.Select == s {
			return true
		}
	}
	return s == b.top
}
