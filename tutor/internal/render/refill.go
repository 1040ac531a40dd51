package render

import (
	"maps"
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// refill gives another value to an output that its list cannot do without. Each call for one output tries the next:
// the target's output at that place, a column that the block still has, and the number of rows.
func (m fixer) refill(output textedit.Piece) bool {
	for _, value := range []func(textedit.Piece) (string, bool){m.targetOutput, m.remainingColumn, m.rowCount}[m.refilled[output.Span]:] {
		m.refilled[output.Span]++
		if text, ok := value(output); ok {
			m.overwrite(valueOf(output), text)
			return true
		}
	}
	return false
}

// valueOf leaves out an output's alias, which the query around it may use.
func valueOf(output textedit.Piece) query.Span {
	if item := output.Block.Items[output.Item]; !item.Star {
		return item.Expr.Outer
	}
	return output.Span
}

func (m fixer) targetOutput(output textedit.Piece) (string, bool) {
	if m.Pair == nil || output.Block != m.Pair.Working.Top {
		return "", false
	}
	items := m.Pair.Target.Top.Items
	return m.spell(output.Block, func(u *Unparser) string { return u.Expr(items[min(output.Item, len(items)-1)].Expr) })
}

// remainingColumn prefers a key of GROUP BY, and then a column of the output's type, which a test around the block may need.
func (m fixer) remainingColumn(output textedit.Piece) (string, bool) {
	var columns []query.ColumnRef
	for _, key := range output.Block.GroupBy {
		if c, ok := key.Expr.ColumnRef(); ok {
			columns = append(columns, c)
		}
	}
	for _, source := range output.Block.Sources() {
		for i := range source.Columns {
			columns = append(columns, query.ColumnRef{Source: source, Index: i})
		}
	}
	columns = slices.DeleteFunc(columns, func(c query.ColumnRef) bool { return slices.Contains(m.RemovedSources, c.Source) })
	if len(columns) == 0 {
		return "", false
	}
	wanted := output.Block.Items[output.Item].Expr.Type
	alike := slices.IndexFunc(columns, func(c query.ColumnRef) bool { return c.Expr().Type.ComparableWith(wanted) })
	c := columns[max(alike, 0)]
	if len(output.Block.Sources()) == 1 && !m.doc.Qualifies {
		return m.doc.ColumnName(c), true
	}
	return m.doc.Implied(c.Expr()), true
}

func (m fixer) rowCount(textedit.Piece) (string, bool) { return m.doc.Keyword("COUNT(*)"), true }

// regroup keeps a GROUP BY that has lost all its keys with their table, by grouping by the output that needs it.
func (m fixer) regroup(offset int, name string) bool {
	around, ok := textedit.PieceAt(m.doc.Root, offset)
	if !ok || around.Item < 0 || m.KeysInRepair || len(around.Block.GroupBy) == 0 ||
		slices.ContainsFunc(around.Block.GroupBy, func(key *query.GroupKey) bool { return !slices.Contains(m.Dropped, key.Span) }) {
		return false
	}
	first := around.Block.GroupBy[0].Span
	if m.refilled[first]++; m.refilled[first] > 1 {
		return false
	}
	m.Dropped = slices.DeleteFunc(m.Dropped, func(span query.Span) bool { return span == first })
	m.overwrite(first, name)
	return true
}

// overwrite puts text in the place of a piece. It is taken out again if the piece has to go after all.
func (m fixer) overwrite(piece query.Span, text string) {
	m.tried[piece] = true
	m.AddFollowUp(piece, text)
}

// spell writes something of the target's for a block, and keeps the edits that the text relies on only if it can be written.
func (m fixer) spell(block *query.Select, write func(*Unparser) string) (string, bool) {
	scratch := &Fix{SourceNames: m.SourceNames, exposed: maps.Clone(m.exposed)}
	text := write(NewUnparser(m.Pair, block, scratch))
	if scratch.Unrenderable || text == "" {
		return "", false
	}
	m.FollowUps, m.exposed = append(m.FollowUps, scratch.FollowUps...), scratch.exposed
	return text, true
}
