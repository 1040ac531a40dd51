package mutate

import (
	"strings"

	"qrhint/internal/mistake"
	"qrhint/internal/query"
	"qrhint/internal/textedit"
)

// windowText holds the spans of the parts of a window. That of an absent part is empty.
type windowText struct{ partition, order, frame query.Span }

// windowTextOf is false for a window that is written elsewhere, under a name.
func (g *generator) windowTextOf(e *query.Expr) (windowText, bool) {
	if e.Op != query.OpWindow {
		return windowText{}, false
	}
	tokens := textedit.TokensIn(g.Tokens, e.Window.Span)
	if len(tokens) < 2 {
		return windowText{}, false
	}
	var w windowText
	var part *query.Span
	depth := 0
	for _, token := range tokens[1 : len(tokens)-1] {
		word := strings.ToLower(token.Span.Of(g.Text))
		starts := map[string]*query.Span{"partition": &w.partition, "order": &w.order, "rows": &w.frame, "range": &w.frame, "groups": &w.frame}[word]
		if depth == 0 && starts != nil && token.Kind == query.TokenKeyword {
			part, starts.Start = starts, token.Span.Start
		}
		if part == nil {
			return windowText{}, false
		}
		part.End = token.Span.End
		depth += strings.Count("(", word) - strings.Count(")", word)
	}
	return w, true
}

func changeWindow(g *generator, e *query.Expr) {
	if e.Op != query.OpWindow {
		return
	}
	var partition, order []query.Span
	for _, key := range e.Window.PartitionBy {
		partition = append(partition, key.Outer)
	}
	for _, key := range e.Window.OrderBy {
		order = append(order, key.Span)
		g.reverse(mistake.SortDirection, key)
	}
	if w, ok := g.windowTextOf(e); ok {
		g.dropEach(partition, w.partition)
		g.dropEach(order, w.order)
	}
}

// dropEach drops each entry of a list with its comma, and the whole clause for an only one.
func (g *generator) dropEach(entries []query.Span, clause query.Span) {
	for i, entry := range entries {
		switch {
		case len(entries) == 1:
			g.edit(mistake.WindowDefinition, textedit.Delete(clause))
		case i == 0:
			g.edit(mistake.WindowDefinition, textedit.Delete(textedit.Between(entry.Start, entries[1].Start)))
		default:
			g.edit(mistake.WindowDefinition, textedit.Delete(textedit.Between(entries[i-1].End, entry.End)))
		}
	}
}

func changeFrame(g *generator, e *query.Expr) {
	w, ok := g.windowTextOf(e)
	if !ok || w.frame.Empty() {
		return
	}
	g.edit(mistake.WindowDefinition, textedit.Delete(w.frame))
	for _, bound := range []query.FrameBound{e.Window.Start, e.Window.End} {
		if bound.Offset != nil {
			nudgeConstant(g, bound.Offset.StripImplicitCasts())
		}
	}
}
