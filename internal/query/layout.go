package query

// layout is where the parts of a query stand. The parser's tree has no places for them.
type layout struct {
	span  Span
	with  stretch
	body  stretch // the block, the set operation or VALUES
	order stretch
	limit stretch
}

// layoutOf peels parentheses, WITH, ORDER BY and LIMIT off r. They may come in several layers, as in
// (SELECT … ORDER BY a) LIMIT 1, which the parser gives as one query.
func (s *syntax) layoutOf(r stretch) layout {
	var l layout
	tail := 0
	for {
		for s.word(r.lo) == "(" && s.partner[r.lo] == r.hi-1 {
			r = s.inside(r.lo)
		}
		if tail == 0 {
			l.span, tail = s.cover(r), r.hi
		}
		if s.word(r.lo) == "with" {
			l.with = stretch{r.lo, s.endOfWith(r)}
			r.lo = l.with.hi
		}
		if limit := s.find(r, "limit", "offset", "fetch", "for"); limit < r.hi && s.startsLimit(limit) {
			l.limit, r.hi = stretch{limit, r.hi}, limit
		}
		if order := s.find(r, "order"); order < r.hi {
			l.order, r.hi = stretch{order, r.hi}, order
		}
		if l.order.hi == 0 && (s.word(r.lo) != "(" || s.partner[r.lo] != r.hi-1) {
			l.order = stretch{tail, tail}
			if l.limit.hi != 0 {
				l.order = stretch{l.limit.lo, l.limit.lo}
			}
		}
		if s.word(r.lo) != "(" || s.partner[r.lo] != r.hi-1 {
			break
		}
	}
	if l.limit.hi == 0 {
		l.limit = stretch{tail, tail}
	}
	l.body = r
	return l
}

// startsLimit tells a clause from a MySQL column named offset.
func (s *syntax) startsLimit(i int) bool {
	return s.dialect.Reserved["offset"] || s.word(i) != "offset" || s.get(i+1).kind == lexNumber && (s.word(i-2) == "limit" || s.is(i+2, "row", "rows"))
}

func (s *syntax) endOfWith(r stretch) int {
	for {
		r.lo = s.skip(s.cteBody(r))
		if s.word(r.lo) != "," {
			return r.lo
		}
	}
}

// cteBody is the parenthesis that opens the query of the first WITH entry in r.
func (s *syntax) cteBody(r stretch) int { return s.find(stretch{s.find(r, "as"), r.hi}, "(") }

// setOperator finds the operator that is applied last.
func (s *syntax) setOperator(r stretch) int {
	found := -1
	for i := r.lo; i < r.hi; i = s.skip(i) {
		switch s.keyword(i) {
		case "union", "except":
			found = i
		case "intersect":
			if found < 0 || s.word(found) == "intersect" {
				found = i
			}
		}
	}
	return found
}

// clauses is where the clauses of a block stand, each with its keyword.
type clauses struct{ items, from, where, group, having, window stretch }

func (s *syntax) clausesOf(r stretch) clauses {
	var c clauses
	cut := func(starts func(int) bool) stretch {
		for i := r.lo; i < r.hi; i = s.skip(i) {
			if starts(i) {
				clause := stretch{i, r.hi}
				r.hi = i
				return clause
			}
		}
		return stretch{r.hi, r.hi}
	}
	c.window = cut(func(i int) bool { return s.keyword(i) == "window" && s.word(i+2) == "as" })
	c.having = cut(func(i int) bool { return s.keyword(i) == "having" })
	c.group = cut(func(i int) bool { return s.keyword(i) == "group" && s.word(i+1) == "by" })
	c.where = cut(func(i int) bool { return s.keyword(i) == "where" })
	c.from = cut(func(i int) bool {
		return s.keyword(i) == "from" && (s.word(i-1) != "distinct" || !s.is(i-2, "is", "not"))
	})
	c.items = r
	return c
}

// opensQuery tells the parenthesis of a subquery from that of a join or an expression.
func (s *syntax) opensQuery(i int) bool {
	if s.word(i) != "(" {
		return false
	}
	return s.is(i+1, "select", "with", "table") || s.word(i+1) == "values" && s.is(i+2, "(", "row") ||
		s.is(s.skip(i+1), ")", "union", "intersect", "except", "order", "limit", "offset", "fetch", "for") && s.opensQuery(i+1)
}
