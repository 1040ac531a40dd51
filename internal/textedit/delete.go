package textedit

import (
	"slices"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
)

// A Piece is something that can be taken out of a query with its separator: a condition beside AND or OR,
// a whole condition, an entry of FROM, an output column, a grouping key or a sort key.
type Piece struct {
	Span  query.Span
	Block *query.Select
	Item  int // its index among the output columns, or -1
}

func pieces(root *query.Query) []Piece {
	var all []Piece
	root.Walk(func(q *query.Query) {
		add := func(span query.Span) { all = append(all, Piece{span, q.Select, -1}) }
		var condition func(e *query.Expr)
		condition = func(e *query.Expr) {
			if e == nil || !e.HasText() {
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
				all = append(all, Piece{item.Span, s, i})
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

// PieceAt is the smallest piece around an offset.
func PieceAt(root *query.Query, offset int) (Piece, bool) {
	var best Piece
	for _, p := range pieces(root) {
		if p.Span.Start <= offset && offset < p.Span.End && (best.Span.Empty() || p.Span.Len() < best.Span.Len()) {
			best = p
		}
	}
	return best, !best.Span.Empty()
}

// A deleter gathers the edits of Deletions.
type deleter struct {
	Document
	dropped []query.Span
	edits   []Edit
}

// Deletions returns the edits that take out the pieces with the given spans, each with its separator.
// Deleting b = 2 from WHERE a = 1 AND b = 2 takes the AND along, and deleting both takes the WHERE.
func (d Document) Deletions(dropped []query.Span) []Edit {
	if len(dropped) == 0 {
		return nil
	}
	c := &deleter{Document: d, dropped: dropped}
	d.Root.Walk(c.query)
	return c.edits
}

func (c *deleter) query(q *query.Query) {
	c.list(slicex.Map(q.OrderBy, func(key *query.SortKey) query.Span { return key.Span }), q.OrderClause)
	if change := q.Change; change != nil {
		c.list(slices.Compact(slicex.Map(change.Set, func(a *query.Assignment) query.Span { return a.Span })), Place(0))
		c.list(change.RowSpans, Place(0))
	}
	s := q.Select
	if s == nil {
		return
	}
	if !q.ChoosesRows() {
		c.list(slices.Compact(slicex.Map(s.Items, func(item *query.Item) query.Span { return item.Span })), Place(0))
	}
	from := s.From
	if q.ChoosesRows() && !q.Change.OthersClause.Empty() {
		from = from[1:] // the changed table is not in that list
	}
	c.list(slicex.Map(from, (*query.From).Span), s.FromClause)
	c.list(slicex.Map(s.GroupBy, func(key *query.GroupKey) query.Span { return key.Span }), s.GroupClause)
	if c.condition(s.Where) {
		c.remove(s.WhereClause)
	}
	if c.condition(s.Having) {
		c.remove(s.HavingClause)
	}
	for _, join := range s.Joins() {
		switch {
		case !c.condition(join.On):
		case join.Kind == query.InnerJoin:
			c.edits = append(c.edits, Edit{join.KindSpan, c.Keyword("CROSS JOIN")})
			c.remove(join.OnClause)
		default:
			c.edits = append(c.edits, Edit{join.On.Outer, c.Keyword("TRUE")})
		}
	}
}

func (c *deleter) remove(span query.Span) { c.edits = append(c.edits, Edit{Span: span}) }

// AllDeleted reports whether nothing of a condition is left.
func AllDeleted(e *query.Expr, dropped []query.Span) bool {
	if slices.Contains(dropped, e.Outer) {
		return true
	}
	return (e.Op == query.OpAnd || e.Op == query.OpOr) &&
		!slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return !AllDeleted(arg, dropped) })
}

// condition cuts what is dropped from a condition, or reports that all of it must go.
func (c *deleter) condition(e *query.Expr) bool {
	if e == nil || !e.HasText() {
		return false
	}
	if AllDeleted(e, c.dropped) {
		return true
	}
	if e.Op == query.OpAnd || e.Op == query.OpOr || e.Op == query.OpNot {
		for _, arg := range e.Args {
			if c.condition(arg) {
				c.dropped = append(slices.Clip(c.dropped), arg.Outer)
			}
		}
		c.list(slicex.Map(e.Args, func(arg *query.Expr) query.Span { return arg.Outer }), Place(0))
	}
	return false
}

func (c *deleter) list(spans []query.Span, clause query.Span) {
	firstKept := slices.IndexFunc(spans, func(span query.Span) bool { return !slices.Contains(c.dropped, span) })
	if firstKept < 0 {
		if len(spans) > 0 && !clause.Empty() {
			c.remove(clause)
		}
		return
	}
	for i, span := range spans {
		switch {
		case !slices.Contains(c.dropped, span):
		case i < firstKept:
			c.remove(Between(span.Start, c.Separator(span, spans[i+1]).End))
		default:
			c.remove(Between(c.Separator(spans[i-1], span).Start, span.End))
		}
	}
}

// TrailingSpace removes the white space that a deletion would leave hanging. It leaves comments alone.
func (d Document) TrailingSpace(deleted query.Span) Edit {
	space := func(b byte) bool { return b == ' ' || b == '\t' || b == '\n' || b == '\r' }
	tokens := TokensIn(d.Tokens, deleted)
	if len(tokens) == 0 {
		return Edit{Span: Place(deleted.End)}
	}
	if last := tokens[len(tokens)-1]; last.Kind == query.TokenKeyword && isSeparator(last.Span.Of(d.Text)) || last.Span.Of(d.Text) == "," {
		end := deleted.End
		for (deleted.Start == 0 || space(d.Text[deleted.Start-1]) || d.Text[deleted.Start-1] == '(') && end < len(d.Text) && space(d.Text[end]) {
			end++
		}
		return Edit{Span: Between(deleted.End, end)}
	}
	start := deleted.Start
	for start > 0 && space(d.Text[start-1]) {
		start--
	}
	follows := slices.ContainsFunc(d.Tokens, func(t query.Token) bool { return t.Span.End == start })
	if !follows || deleted.End < len(d.Text) && !space(d.Text[deleted.End]) && d.Text[deleted.End] != ')' && d.Text[deleted.End] != ';' && d.Text[deleted.End] != ',' {
		start = deleted.Start
	}
	return Edit{Span: Between(start, deleted.Start)}
}

func isSeparator(word string) bool {
	return EqualASCIIFold(word, "and") || EqualASCIIFold(word, "or") || EqualASCIIFold(word, "join")
}
