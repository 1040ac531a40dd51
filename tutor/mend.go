package tutor

import (
	"errors"
	"maps"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// mendRounds bounds the faults mended in one fix, each of which takes a parse.
const mendRounds = 40

// A mender adds to a hint the small edits that keep the query valid. A fix often breaks what belongs to
// later stages: a new table makes a name ambiguous, a dropped key leaves a column ungrouped.
type mender struct {
	*hint
	learner textedit.Document
	tried   map[query.Span]bool // the columns and items that were already respelled once
}

// settle returns the query with the hint's fixes applied, or nil if they cannot be made to leave it valid.
func (h *hint) settle(learner textedit.Document) *query.Statement {
	m := mender{h, learner, map[query.Span]bool{}}
	for range mendRounds {
		if h.broken {
			return nil
		}
		_, edits := h.render(learner)
		fixed, err := query.Parse(learner.Schema, textedit.Apply(learner.Text, edits))
		if err == nil {
			return fixed
		}
		var fault *query.Error
		if !errors.As(err, &fault) || !m.mend(fault, edits, textedit.Apply(learner.Text, edits)) {
			return nil
		}
	}
	return nil
}

func (m mender) mend(fault *query.Error, edits []textedit.Edit, text string) bool {
	if fault.Class != query.Invalid || fault.Code == query.CodeSyntax {
		return false
	}
	offset, author := textedit.Origin(edits, fault.Span.Start)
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
func (m mender) addKey(fault *query.Error, edits []textedit.Edit, text string, inFix bool) bool {
	name := fault.Span.Of(text)
	if m.stage == GroupBy && !m.amongGroups(edits, fault.Span.Start) || !inFix && stageIndex(m.stage) > stageIndex(GroupBy) ||
		fault.Select == nil || fault.Select.GroupClause.Empty() || name[len(name)-1] == '*' {
		return false
	}
	last, author := textedit.Origin(edits, fault.Select.GroupClause.End-1)
	at := textedit.Place(last + 1)
	if author != nil {
		at = textedit.Place(author.Span.End)
	}
	// The key goes after a new GROUP BY, and before a new HAVING.
	list := &m.also
	if m.stage == GroupBy {
		list = &m.closing
	}
	if slices.Contains(*list, textedit.Replace(at, ", "+name)) {
		return false
	}
	*list = append(*list, textedit.Replace(at, ", "+name))
	return true
}

// amongGroups reports whether the learner's column at an offset of the edited text is a key of the solution's.
func (m mender) amongGroups(edits []textedit.Edit, offset int) bool {
	offset, _ = textedit.Origin(edits, offset)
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
	c := query.ColumnRef{Source: e.Source, Index: e.Column}
	if fault.Code == query.CodeAmbiguousColumn && !slices.Contains(m.gone, e.Source) {
		return m.learner.Qualifier(c.Source) + "." + e.Span.Of(m.learner.Text), true
	}
	lost := fault.Code == query.CodeUnknownColumn || fault.Code == query.CodeUnknownQualifier || fault.Code == query.CodeAmbiguousColumn
	around, ok := textedit.PieceAt(m.learner.Root, e.Span.Start)
	if m.pair == nil || !ok || around.Block == nil || !lost && fault.Code != query.CodeUngroupedColumn {
		return "", false
	}
	scratch := &hint{added: m.added, exposed: maps.Clone(m.exposed)}
	s := m.pair.speller(m.pair.mine.top, scratch)
	if m.pair.mine.owns(around.Block) {
		s.at = around.Block
	} else {
		s.nested = true
	}
	if c, ok = m.pair.resolve(e).ColumnRef(); !ok {
		return "", false
	}
	// A test of a table that goes is not carried over to another copy of that table, nor one for padding.
	filter := slices.ContainsFunc(m.pair.mine.conditions(), func(c clause) bool { return c.expr.Outer.Contains(e.Span) })
	if l := m.pair.mine.leaf(c.Source); filter && l != nil && l.side != nil && len(m.added) == 0 {
		return "", false
	}
	for _, other := range m.pair.standInsFor(c, m.hint, lost) {
		copied := filter && other.Source.Table == c.Source.Table && !m.pair.equalities(m.pair.mine).same(c, other)
		if !copied && !m.mentions(around.Span, other) {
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
func (m mender) mentions(span query.Span, c query.ColumnRef) bool {
	return slices.ContainsFunc(conjunctsOf(m.pair.mine.conditions()), func(e *query.Expr) bool {
		return e.Outer == span && m.pair.resolve(e).Find(func(x *query.Expr) bool {
			return x.Op == query.OpColumn && (query.ColumnRef{Source: x.Source, Index: x.Column}) == c
		}) !=
			nil
	})
}

// standInsFor lists the columns that could take the place of one that is lost or no longer grouped.
func (p *pair) standInsFor(c query.ColumnRef, h *hint, lost bool) []query.ColumnRef {
	equal := p.equalities(p.mine)
	var found []query.ColumnRef
	if !lost {
		for _, key := range p.resolveAll(p.goal.keys()) {
			if other, ok := key.ColumnRef(); ok && other != c && equal.same(c, other) {
				found = append(found, other)
			}
		}
		return found
	}
	for _, other := range equal.class(c) {
		if p.mine.leaf(other.Source) != nil && !slices.Contains(h.gone, other.Source) {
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
			if i := source.ColumnNamed(c.Name()); i >= 0 && source.Columns[i].Type.ComparableWith(c.Expr().Type) {
				found = append(found, query.ColumnRef{Source: source, Index: i})
			}
		}
	}
	return found
}

// dropPiece takes out what a later stage will have to put right anyway.
func (m mender) dropPiece(offset int) bool {
	around, ok := textedit.PieceAt(m.learner.Root, offset)
	if !ok || slices.Contains(m.dropped, around.Span) {
		return false
	}
	m.also = slices.DeleteFunc(m.also, func(e textedit.Edit) bool { return !e.Span.Empty() && around.Span.Contains(e.Span) && m.tried[e.Span] })
	if around.Item < 0 {
		m.dropped = append(m.dropped, around.Span)
		return true
	}
	dropped := m.droppedPieces()
	others := slices.ContainsFunc(around.Block.Items, func(item *query.Item) bool {
		return item.Span != around.Span && !slices.Contains(dropped, item.Span)
	})
	own := m.pair != nil && around.Block == m.pair.mine.top
	drop := others && (!own || !m.pair.role.use.fixedWidth())
	m.learner.Root.Walk(func(q *query.Query) {
		if q.Select == around.Block {
			pinKeys(m.learner, m.hint, q, func(item int, numbered, _ bool) bool {
				return item == around.Item || drop && numbered && item > around.Item
			})
		}
	})
	if drop {
		m.dropped = append(m.dropped, around.Span)
		return true
	}
	// The list cannot do without this place, so it gets the solution's item, and failing that a constant.
	second := textedit.Between(around.Span.Start, around.Span.Start-1)
	text := m.learner.Keyword("NULL")
	if m.tried[second] {
		third := textedit.Between(around.Span.Start, around.Span.Start-2)
		if m.tried[third] {
			return false
		}
		m.tried[third] = true
	} else if own {
		items, scratch := m.pair.goal.top.Items, &hint{added: m.added, exposed: maps.Clone(m.exposed)}
		if spelled := m.pair.speller(around.Block, scratch).expr(items[min(around.Item, len(items)-1)].Expr); !scratch.broken {
			text, m.also, m.exposed = spelled, append(m.also, scratch.also...), scratch.exposed
		}
	}
	m.tried[second], m.tried[around.Span] = true, true
	m.accompany(around.Span, text)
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
