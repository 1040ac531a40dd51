package nudge

import (
	"slices"
	"strings"
	"time"

	"qrhint/internal/query"
	"qrhint/internal/slicex"
	"qrhint/internal/textedit"
)

// limitDropsTies takes the first row for the maximum, though several may share it:
//
//	SELECT name FROM product ORDER BY price DESC LIMIT 1
func (h *hint) limitDropsTies() *culprit {
	if h.target().Limit != nil && !h.target().WithTies {
		return nil
	}
	for _, block := range blocks(h.Learner.Root) {
		if block.Limit == nil || block.WithTies || block.Offset != nil || len(block.OrderBy) == 0 {
			continue
		}
		whole := *block
		whole.Limit = nil
		all, known := h.run(&whole)
		kept, ok := h.run(block)
		if n := len(kept.Rows); known && ok && 0 < n && n < len(all.Ranks) && all.Ranks[n-1] == all.Ranks[n] {
			return blame(textedit.Between(block.OrderClause.Start, block.LimitClause.End),
				"When rows tie on {}, {} keeps some and cuts off the others. Does the question want them all?", list(slicex.Map(block.OrderBy, h.keyName)), h.quote(block.LimitClause))
		}
	}
	return nil
}

// tieLeftOpen lets the server choose among rows that the question puts in order:
//
//	SELECT name FROM product ORDER BY price DESC LIMIT 3  -- equal prices by name
func (h *hint) tieLeftOpen() *culprit {
	const text = "When rows tie on {}, your query lets the server choose among them. What does the question say should decide?"
	at := h.Example.Tie.Span
	for _, e := range find(h.Learner.Root, func(e *query.Expr) bool { return e.Op == query.OpWindow && meet(e.Span, at) }) {
		if len(e.Window.OrderBy) > 0 {
			return blame(textedit.Place(e.Window.OrderBy[len(e.Window.OrderBy)-1].Span.End), text, list(slicex.Map(e.Window.OrderBy, h.keyName)))
		}
	}
	for _, block := range blocks(h.Learner.Root) {
		if len(block.OrderBy) > 0 && meet(textedit.Between(block.OrderClause.Start, block.LimitClause.End), at) {
			return blame(textedit.Place(block.OrderClause.End), text, list(slicex.Map(block.OrderBy, h.keyName)))
		}
	}
	return nil
}

// missingPartition runs a window over the whole table:
//
//	SELECT name, RANK() OVER (ORDER BY price) FROM product  -- within its category
func (h *hint) missingPartition() *culprit {
	whole := func(e *query.Expr) bool { return e.Op == query.OpWindow && len(e.Window.PartitionBy) == 0 }
	parted := func(e *query.Expr) bool { return e.Op == query.OpWindow && !whole(e) }
	if len(find(h.Fixed.Root, parted)) <= len(find(h.Learner.Root, parted)) {
		return nil
	}
	for _, e := range find(h.Learner.Root, whole) {
		for _, s := range h.Sites {
			if meet(s.Span, e.Window.Span) && strings.Contains(strings.ToLower(s.Text), "partition") {
				return blame(e.Window.Span, "Here {} runs over all the rows together. Should it start afresh somewhere?", h.call(e))
			}
		}
	}
	return nil
}

const day = 24 * time.Hour

// rowForDay takes the previous row to be the previous day:
//
//	SELECT id, level > LAG(level) OVER (ORDER BY day) FROM gauge  -- higher than the day before
func (h *hint) rowForDay() *culprit {
	countsDays := func(e *query.Expr) bool {
		return (isArithmetic(e) || e.Name == "timestampdiff") && slices.ContainsFunc(e.Args, func(arg *query.Expr) bool { return arg.Type.Kind.IsMoment() })
	}
	if find(h.Learner.Root, countsDays) != nil || find(h.target(), func(e *query.Expr) bool { return e.Op == query.OpEq && e.Find(countsDays) != nil }) == nil {
		return nil
	}
	for _, e := range find(h.Learner.Root, func(e *query.Expr) bool { return looksAround(e) && len(e.Window.OrderBy) == 1 }) {
		key := e.Window.OrderBy[0]
		if period := periodOf(key.Expr); period != "" {
			return blame(e.Span, "With {} you get the neighbouring row in the order of {}, however far away it is. What if a {} has no row?", h.call(e), h.keyName(key), period)
		}
		c, stored := storedColumn(key.Expr)
		if !stored || key.Expr.Type.Kind != query.Date {
			continue
		}
		days := slices.DeleteFunc(c.Values(h.Example.Database), query.Value.IsNull)
		slices.SortFunc(days, query.Value.Compare)
		for i := 1; i < len(days); i++ {
			if days[i].Instant().Sub(days[i-1].Instant()) > day {
				return blame(e.Span, "With {} you get the neighbouring row in the order of {}, however many days away it is. What if a day has no row?", h.call(e), h.keyName(key))
			}
		}
	}
	return nil
}

// periodOf is the unit, such as "month", that a value was rounded down to, here or in an earlier step.
func periodOf(e *query.Expr) string {
	c, isColumn := e.ColumnRef()
	switch {
	case isColumn && c.Source.Query != nil && c.Source.Query.Select != nil:
		return periodOf(c.Source.Query.Select.Items[c.Index].Expr)
	case e.Op == query.OpCast:
		return periodOf(e.Args[0])
	case e.Name == "date_trunc" && slices.Contains([]string{"day", "week", "month", "quarter", "year"}, operand(e, 0).Value.Text):
		return operand(e, 0).Value.Text
	}
	return ""
}

// timestampForDate compares a moment with a date, which stands for its midnight:
//
//	SELECT id FROM fee WHERE paid <= '2024-03-31'
func (h *hint) timestampForDate() *culprit {
	for _, test := range find(h.Learner.Root, func(e *query.Expr) bool { return isTest(e) && len(e.Args) > 1 }) {
		for _, moment := range slicex.Map(test.Args, (*query.Expr).StripImplicitCasts) {
			c, stored := storedColumn(moment)
			if !stored || moment.Type.Kind != query.Timestamp {
				continue
			}
			for i := range test.Args {
				// From midnight on, and before it, are tests that mean the same for a day as for its moments.
				op := test.Op
				if i == 0 {
					op = op.Mirror()
				}
				date := operand(test, i)
				if op != query.OpGe && op != query.OpLt && (op != query.OpBetween || i == 2) && h.hasLaterThatDay(c.Values(h.Example.Database), date) {
					return blame(test.Span, "The values of {} have a time of day, and {} stands for midnight. What happens to a row from later that day?", h.spell(moment), h.spell(date))
				}
			}
		}
	}
	return nil
}

// hasLaterThatDay reports whether one of some moments falls after midnight on a day that an expression gives.
func (h *hint) hasLaterThatDay(moments []query.Value, date *query.Expr) bool {
	var days []query.Value
	if c, stored := storedColumn(date); stored && date.Type.Kind == query.Date {
		days = c.Values(h.Example.Database)
	} else if isConstant(date) && !strings.Contains(h.spell(date), ":") {
		days = []query.Value{date.Value}
	}
	return slices.ContainsFunc(days, func(d query.Value) bool {
		return d.Kind.IsMoment() && slices.ContainsFunc(moments, func(m query.Value) bool {
			return !m.IsNull() && m.Instant().After(d.Instant()) && m.Instant().Sub(d.Instant()) < day
		})
	})
}
