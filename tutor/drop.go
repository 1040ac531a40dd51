package tutor

import (
	"slices"

	"qrhint/internal/query"
)

// A piece is something that can be taken out of a query with its separator: a condition beside AND or OR,
// a whole condition, an entry of FROM, an output column, a grouping key or a sort key.
type piece struct {
	span  query.Span
	block *query.Select
	item  int // its index among the output columns, or -1
}

func pieces(root *query.Query) []piece {
	var all []piece
	root.Walk(func(q *query.Query) {
		add := func(span query.Span) { all = append(all, piece{span, q.Select, -1}) }
		var condition func(e *query.Expr)
		condition = func(e *query.Expr) {
			if e == nil || !hasText(e) {
				return
			}
			add(e.Outer)
			if e.Op == query.OpAnd || e.Op == query.OpOr {
				for _, arg := range e.Args {
					condition(arg)
				}
			}
		}
		for _, key := range q.OrderBy {
			add(key.Span)
		}
		if s := q.Select; s != nil {
			for i, item := range s.Items {
				all = append(all, piece{item.Span, s, i})
			}
			for _, key := range s.GroupBy {
				add(key.Span)
			}
			for _, join := range s.Joins() {
				condition(join.On)
			}
			condition(s.Where)
			condition(s.Having)
		}
	})
	return all
}

// pieceAt is the smallest piece around an offset.
func pieceAt(root *query.Query, offset int) (piece, bool) {
	var best piece
	for _, p := range pieces(root) {
		if p.span.Start <= offset && offset < p.span.End && (best.span.Empty() || p.span.Len() < best.span.Len()) {
			best = p
		}
	}
	return best, !best.span.Empty()
}

// A cutter turns dropped pieces into edits. A list that loses all its pieces goes with its clause.
type cutter struct {
	style
	dropped []query.Span
	cuts    []edit
}

func (s style) cuts(dropped []query.Span) []edit {
	if len(dropped) == 0 {
		return nil
	}
	c := &cutter{style: s, dropped: dropped}
	s.Root.Walk(c.query)
	return c.cuts
}

func (c *cutter) query(q *query.Query) {
	c.list(mapped(q.OrderBy, func(key *query.SortKey) query.Span { return key.Span }), q.OrderClause)
	s := q.Select
	if s == nil {
		return
	}
	items := slices.Compact(mapped(s.Items, func(item *query.Item) query.Span { return item.Span }))
	c.list(items, place(0))
	c.list(mapped(s.From, (*query.From).Span), s.FromClause)
	c.list(mapped(s.GroupBy, func(key *query.GroupKey) query.Span { return key.Span }), s.GroupClause)
	if c.condition(s.Where) {
		c.cut(s.WhereClause)
	}
	if c.condition(s.Having) {
		c.cut(s.HavingClause)
	}
	for _, join := range s.Joins() {
		switch {
		case !c.condition(join.On):
		case join.Kind == query.InnerJoin:
			c.cuts = append(c.cuts, edit{join.KindSpan, c.word("CROSS JOIN")})
			c.cut(join.OnClause)
		default:
			c.cuts = append(c.cuts, edit{join.On.Outer, c.word("TRUE")})
		}
	}
}

func (c *cutter) cut(span query.Span) { c.cuts = append(c.cuts, edit{span: span}) }

// gone reports whether nothing of a condition is left.
func gone(e *query.Expr, dropped []query.Span) bool {
	if slices.Contains(dropped, e.Outer) {
		return true
	}
	return (e.Op == query.OpAnd || e.Op == query.OpOr) &&
		!slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return !gone(arg, dropped) })
}

// condition cuts what is dropped from a condition, or reports that all of it must go.
func (c *cutter) condition(e *query.Expr) bool {
	if e == nil || !hasText(e) {
		return false
	}
	if gone(e, c.dropped) {
		return true
	}
	if e.Op == query.OpAnd || e.Op == query.OpOr || e.Op == query.OpNot {
		for _, arg := range e.Args {
			if c.condition(arg) {
				c.dropped = append(slices.Clip(c.dropped), arg.Outer)
			}
		}
		c.list(mapped(e.Args, func(arg *query.Expr) query.Span { return arg.Outer }), place(0))
	}
	return false
}

func (c *cutter) list(spans []query.Span, clause query.Span) {
	firstKept := slices.IndexFunc(spans, func(span query.Span) bool { return !slices.Contains(c.dropped, span) })
	if firstKept < 0 {
		if len(spans) > 0 && !clause.Empty() {
			c.cut(clause)
		}
		return
	}
	for i, span := range spans {
		switch {
		case !slices.Contains(c.dropped, span):
		case i < firstKept:
			c.cut(between(span.Start, c.separator(span, spans[i+1]).End))
		default:
			c.cut(between(c.separator(spans[i-1], span).Start, span.End))
		}
	}
}

// separator is the comma, AND or OR between two neighbours.
func (s style) separator(left, right query.Span) query.Span {
	if tokens := tokensIn(s.Tokens, between(left.End, right.Start)); len(tokens) > 0 {
		return tokens[0].Span
	}
	return place(left.End)
}

// tidy removes the white space that a deletion would leave hanging. It leaves comments alone.
func (s style) tidy(deleted query.Span) edit {
	space := func(b byte) bool { return b == ' ' || b == '\t' || b == '\n' || b == '\r' }
	tokens := tokensIn(s.Tokens, deleted)
	if len(tokens) == 0 {
		return edit{span: place(deleted.End)}
	}
	if last := tokens[len(tokens)-1]; last.Kind == query.TokenKeyword && isSeparator(last.Span.Of(s.Text)) || last.Span.Of(s.Text) == "," {
		end := deleted.End
		for (deleted.Start == 0 || space(s.Text[deleted.Start-1]) || s.Text[deleted.Start-1] == '(') && end < len(s.Text) && space(s.Text[end]) {
			end++
		}
		return edit{span: between(deleted.End, end)}
	}
	start := deleted.Start
	for start > 0 && space(s.Text[start-1]) {
		start--
	}
	follows := slices.ContainsFunc(s.Tokens, func(t query.Token) bool { return t.Span.End == start })
	if !follows || deleted.End < len(s.Text) && !space(s.Text[deleted.End]) && s.Text[deleted.End] != ')' && s.Text[deleted.End] != ';' && s.Text[deleted.End] != ',' {
		start = deleted.Start
	}
	return edit{span: between(start, deleted.Start)}
}

func isSeparator(word string) bool {
	return equalASCIIFold(word, "and") || equalASCIIFold(word, "or") || equalASCIIFold(word, "join")
}
