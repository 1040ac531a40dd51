package query

import "qrhint/internal/query/syntax"

// layout is where the parts of a query stand. The parser's tree has no places for them.
type layout struct {
	span  Span
	with  syntax.Range
	body  syntax.Range // the block, the set operation or VALUES
	order syntax.Range
	limit syntax.Range
}

// layoutOf peels parentheses, WITH, ORDER BY and LIMIT off r. They may come in several layers, as in
// (SELECT … ORDER BY a) LIMIT 1, which the parser gives as one query.
func (s *parsed) layoutOf(r syntax.Range) layout {
	var l layout
	tail := 0
	for {
		for s.Word(r.Lo) == "(" && s.Partner[r.Lo] == r.Hi-1 {
			r = s.Inside(r.Lo)
		}
		if tail == 0 {
			l.span, tail = s.Cover(r), r.Hi
		}
		if s.Word(r.Lo) == "with" {
			l.with = syntax.Range{Lo: r.Lo, Hi: s.endOfWith(r)}
			r.Lo = l.with.Hi
		}
		if limit := s.Find(r, "limit", "offset", "fetch", "for"); limit < r.Hi && s.startsLimit(limit) {
			l.limit, r.Hi = syntax.Range{Lo: limit, Hi: r.Hi}, limit
		}
		if order := s.Find(r, "order"); order < r.Hi {
			l.order, r.Hi = syntax.Range{Lo: order, Hi: r.Hi}, order
		}
		if l.order.Hi == 0 && (s.Word(r.Lo) != "(" || s.Partner[r.Lo] != r.Hi-1) {
			l.order = syntax.Range{Lo: tail, Hi: tail}
			if l.limit.Hi != 0 {
				l.order = syntax.Range{Lo: l.limit.Lo, Hi: l.limit.Lo}
			}
		}
		if s.Word(r.Lo) != "(" || s.Partner[r.Lo] != r.Hi-1 {
			break
		}
	}
	if l.limit.Hi == 0 {
		l.limit = syntax.Range{Lo: tail, Hi: tail}
	}
	l.body = r
	return l
}

// startsLimit tells a clause from a MySQL column named offset.
func (s *parsed) startsLimit(i int) bool {
	return s.Dialect.Reserved["offset"] || s.Word(i) != "offset" || s.Get(i+1).Kind == syntax.Number && (s.Word(i-2) == "limit" || s.Is(i+2, "row", "rows"))
}

func (s *parsed) endOfWith(r syntax.Range) int {
	for {
		r.Lo = s.Skip(s.cteBody(r))
		if s.Word(r.Lo) != "," {
			return r.Lo
		}
	}
}

// cteBody is the parenthesis that opens the query of the first WITH entry in r.
func (s *parsed) cteBody(r syntax.Range) int {
	return s.Find(syntax.Range{Lo: s.Find(r, "as"), Hi: r.Hi}, "(")
}

// setOperator finds the operator that is applied last.
func (s *parsed) setOperator(r syntax.Range) int {
	found := -1
	for i := r.Lo; i < r.Hi; i = s.Skip(i) {
		switch s.Keyword(i) {
		case "union", "except":
			found = i
		case "intersect":
			if found < 0 || s.Word(found) == "intersect" || s.Dialect.FlatJoins {
				found = i
			}
		}
	}
	return found
}

// clauses is where the clauses of a block stand, each with its keyword.
type clauses struct{ items, from, where, group, having, window syntax.Range }

func (s *parsed) clausesOf(r syntax.Range) clauses {
	var c clauses
	cut := func(starts func(int) bool) syntax.Range {
		for i := r.Lo; i < r.Hi; i = s.Skip(i) {
			if starts(i) {
				clause := syntax.Range{Lo: i, Hi: r.Hi}
				r.Hi = i
				return clause
			}
		}
		return syntax.Range{Lo: r.Hi, Hi: r.Hi}
	}
	c.window = cut(func(i int) bool { return s.Keyword(i) == "window" && s.Word(i+2) == "as" })
	c.having = cut(func(i int) bool { return s.Keyword(i) == "having" })
	c.group = cut(func(i int) bool { return s.Keyword(i) == "group" && s.Word(i+1) == "by" })
	c.where = cut(func(i int) bool { return s.Keyword(i) == "where" })
	c.from = cut(func(i int) bool {
		return s.Keyword(i) == "from" && (s.Word(i-1) != "distinct" || !s.Is(i-2, "is", "not"))
	})
	c.items = r
	return c
}

// opensQuery tells the parenthesis of a subquery from that of a join or an expression.
func (s *parsed) opensQuery(i int) bool {
	if s.Word(i) != "(" {
		return false
	}
	return s.Is(i+1, "select", "with", "table") || s.Word(i+1) == "values" && s.Is(i+2, "(", "row") ||
		s.Is(s.Skip(i+1), ")", "union", "intersect", "except", "order", "limit", "offset", "fetch", "for") && s.opensQuery(i+1)
}
