package render

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
	"qrhint/tutor/internal/align"
)

// maxFixUps bounds the faults mended in one fix, each of which takes a parse.
const maxFixUps = 40

// A Setting is what the fix-ups must know of the place and the stage of a fix.
type Setting struct {
	Pair         *align.Pair // the blocks that the fix belongs to; nil if it spans several
	FixedWidth   bool        // the query around them counts on their number of columns
	KeysInRepair bool        // the fix is one of GROUP BY, so it alone decides the keys
	KeysCleared  bool        // GROUP BY is already right, so the groups must stay as they are
}

// A fixer adds to a fix the small edits that keep the query valid. A fix often breaks what belongs to
// later stages: a new table makes a name ambiguous, a dropped key leaves a column ungrouped.
type fixer struct {
	*Fix
	Setting
	doc      textedit.Document
	tried    map[query.Span]bool // the columns and outputs that were already rewritten
	refilled map[query.Span]int  // how often a piece was given another value
	// substitutes holds the columns that were put into each piece.
	substitutes map[query.Span][]query.ColumnRef
}

// ApplyAndFixUp returns the query with the fix applied, or nil if no fix-ups make that valid.
func (f *Fix) ApplyAndFixUp(doc textedit.Document, setting Setting) *query.Statement {
	m := fixer{f, setting, doc, map[query.Span]bool{}, map[query.Span]int{}, map[query.Span][]query.ColumnRef{}}
	for _, output := range f.Vacated {
		if !m.dropPiece(output.Start) {
			return nil
		}
	}
	f.Vacated = nil
	for range maxFixUps {
		if f.Unrenderable {
			return nil
		}
		_, edits := f.Render(doc)
		text := textedit.Apply(doc.Text, edits)
		fixed, err := query.Parse(doc.Schema, text)
		if err == nil {
			return fixed
		}
		var fault *query.Error
		if !errors.As(err, &fault) || !m.fixUp(fault, edits, text) {
			return nil
		}
	}
	return nil
}

func (m fixer) fixUp(fault *query.Error, edits []textedit.Edit, text string) bool {
	if fault.Class != query.Invalid || fault.Code == query.CodeSyntax {
		return false
	}
	offset, author := textedit.Origin(edits, fault.Span.Start)
	if fault.Code == query.CodeUngroupedColumn &&
		(m.addKey(fault, edits, text, author != nil) || m.regroup(offset, fault.Span.Of(text))) {
		return true
	}
	if author != nil && !slices.Contains(m.FollowUps, *author) {
		return false
	}
	if e := m.columnAt(offset); e != nil && !m.tried[e.Span] && author == nil {
		m.tried[e.Span] = true
		if name, ok := m.otherName(e, fault); ok {
			m.AddFollowUp(e.Span, name)
			return true
		}
	}
	return m.dropPiece(offset)
}

// addKey groups by a column too. Before GROUP BY is cleared that is the learner's to sort out; after it,
// a fix uses only columns that are constant in a group, so that the groups stay as they are.
func (m fixer) addKey(fault *query.Error, edits []textedit.Edit, text string, inFix bool) bool {
	name := fault.Span.Of(text)
	if m.KeysInRepair || !inFix && m.KeysCleared ||
		fault.Select == nil || fault.Select.GroupClause.Empty() || name[len(name)-1] == '*' {
		return false
	}
	last, author := textedit.Origin(edits, fault.Select.GroupClause.End-1)
	at := textedit.Place(last + 1)
	if author != nil {
		at = textedit.Place(author.Span.End)
	}
	key := textedit.Replace(at, ", "+name)
	if slices.Contains(m.FollowUps, key) {
		return false
	}
	m.FollowUps = append(m.FollowUps, key)
	return true
}

func (m fixer) columnAt(offset int) *query.Expr {
	var found *query.Expr
	m.doc.Root.WalkExprs(func(e *query.Expr) {
		if e.Op == query.OpColumn && !e.Implicit && e.Span.Start <= offset && offset < e.Span.End {
			found = e
		}
	})
	return found
}

// otherName finds another way to say what a column said.
func (m fixer) otherName(e *query.Expr, fault *query.Error) (string, bool) {
	c := query.ColumnRef{Source: e.Source, Index: e.Column}
	if fault.Code == query.CodeAmbiguousColumn && !slices.Contains(m.RemovedSources, e.Source) {
		return m.doc.Qualifier(c.Source) + "." + e.Span.Of(m.doc.Text), true
	}
	lost := fault.Code == query.CodeUnknownColumn || fault.Code == query.CodeUnknownQualifier || fault.Code == query.CodeAmbiguousColumn
	around, ok := textedit.PieceAt(m.doc.Root, e.Span.Start)
	if m.Pair == nil || !ok || around.Block == nil || !lost && fault.Code != query.CodeUngroupedColumn {
		return "", false
	}
	scratch := &Fix{SourceNames: m.SourceNames, exposed: maps.Clone(m.exposed)}
	s := NewUnparser(m.Pair, m.Pair.Working.Top, scratch)
	if m.Pair.Working.Owns(around.Block) {
		s.at = around.Block
	} else {
		s.nested = true
	}
	if c, ok = m.Pair.Resolve(e).ColumnRef(); !ok {
		return "", false
	}
	// A test of a table that goes is not carried over to another copy of that table, nor a test for a missing match.
	filter := slices.ContainsFunc(m.Pair.Working.Conditions(), func(c align.Clause) bool { return c.Expr.Outer.Contains(e.Span) })
	if filter && m.Pair.NullExtended(c.Source) && len(m.SourceNames) == 0 {
		return "", false
	}
	for _, other := range substitutesFor(m.Pair, c, m.Fix, lost) {
		copied := filter && other.Source.Table == c.Source.Table && !m.Pair.Equalities(m.Pair.Working).Same(c, other)
		if !copied && (!filter || !m.mentions(around.Span, other)) {
			name := s.column(other)
			m.substitutes[around.Span] = append(m.substitutes[around.Span], other)
			if !scratch.Unrenderable {
				m.FollowUps, m.SourceNames, m.exposed = append(m.FollowUps, scratch.FollowUps...), scratch.SourceNames, scratch.exposed
			}
			return name, !scratch.Unrenderable
		}
	}
	return "", false
}

// mentions reports whether a condition already uses a column, so that putting it in would say x = x.
func (m fixer) mentions(span query.Span, c query.ColumnRef) bool {
	return slices.Contains(m.substitutes[span], c) || slices.ContainsFunc(align.Conjuncts(m.Pair.Working.Conditions()), func(e *query.Expr) bool {
		return e.Outer == span && m.Pair.Resolve(e).Find(func(x *query.Expr) bool {
			return x.Op == query.OpColumn && (query.ColumnRef{Source: x.Source, Index: x.Column}) == c
		}) != nil
	})
}

// substitutesFor lists the columns that could take the place of one that is lost or no longer grouped.
func substitutesFor(p *align.Pair, c query.ColumnRef, f *Fix, lost bool) []query.ColumnRef {
	equal := p.Equalities(p.Working)
	var found []query.ColumnRef
	if !lost {
		for _, key := range p.ResolveAll(p.Target.Keys()) {
			if other, ok := key.ColumnRef(); ok && other != c && equal.Same(c, other) {
				found = append(found, other)
			}
		}
		return found
	}
	for _, other := range equal.Class(c) {
		if p.Working.Relation(other.Source) != nil && !slices.Contains(f.RemovedSources, other.Source) {
			found = append(found, other)
		}
	}
	// A table that the fix brings in can take over a join's condition, where the equal column is the other side.
	equated := len(found) > 0
	for _, r := range p.Target.Relations {
		source := p.Sources[r.Source]
		if source == nil && f.SourceNames[r.Source] != "" {
			source = r.Source
		} else if equated {
			continue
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
func (m fixer) dropPiece(offset int) bool {
	around, ok := textedit.PieceAt(m.doc.Root, offset)
	if !ok || slices.Contains(m.Dropped, around.Span) {
		return false
	}
	m.FollowUps = slices.DeleteFunc(m.FollowUps, func(e textedit.Edit) bool { return !e.Span.Empty() && around.Span.Contains(e.Span) && m.tried[e.Span] })
	if around.Item < 0 {
		m.Dropped = append(m.Dropped, around.Span)
		m.rejoin(around.Block, around.Span)
		return true
	}
	dropped := m.DroppedPieces()
	others := slices.ContainsFunc(around.Block.Items, func(item *query.Item) bool {
		return item.Span != around.Span && !slices.Contains(dropped, item.Span)
	})
	own := m.Pair != nil && around.Block == m.Pair.Working.Top
	drop := others && (!own || !m.FixedWidth)
	m.doc.Root.Walk(func(q *query.Query) {
		if q.Select == around.Block {
			PinKeys(m.doc, m.Fix, q, func(item int, numbered, _ bool) bool {
				return item == around.Item || drop && numbered && item > around.Item
			})
		}
	})
	if drop {
		m.Dropped = append(m.Dropped, around.Span)
		return true
	}
	return m.refill(around)
}

// PinKeys spells out the keys of GROUP BY and ORDER BY that name an output by position or alias, for the
// outputs whose change would otherwise change the key.
func PinKeys(doc textedit.Document, f *Fix, q *query.Query, affected func(item int, numbered, grouping bool) bool) {
	pin := func(span query.Span, e *query.Expr, grouping bool) {
		item := slices.IndexFunc(q.Select.Items, func(item *query.Item) bool { return item.Expr == e })
		text := span.Of(doc.Text)
		if item < 0 || e.Outer == span || !affected(item, strings.Trim(text, "()0123456789") == "", grouping) ||
			slices.ContainsFunc(f.Sites, func(other Site) bool { return other.Span == span }) {
			return
		}
		if e = e.StripImplicitCasts(); e.Implicit {
			f.AddFollowUp(span, doc.Implied(e))
		} else if e.Op != query.OpConst {
			f.AddFollowUp(span, e.Span.Of(doc.Text))
		}
	}
	for _, key := range q.Select.GroupBy {
		pin(key.Span, key.Expr, true)
	}
	for _, key := range q.OrderBy {
		pin(key.KeySpan, key.Expr, false)
	}
}
