package diagnose

import "qrhint/internal/query"

// listAfterAny explains x = ANY (1, 2), where a list stands for an array.
func (q *diagnoser) listAfterAny() *Diagnosis {
	open := q.opener[q.at]
	if !q.is(q.at, ",") || open < 0 || !q.is(open-1, "ANY", "SOME", "ALL") || q.is(open+1, "SELECT") {
		return nil
	}
	d := state(misplacedList, q.span(open-2, open-1), "%s takes a subquery or an array, not a list. To test for one of several values, use IN.", q.word(open-1))
	switch every := q.is(open-1, "ALL"); {
	case q.is(open-2, "=") && !every:
		return q.offer(d, q.spaced(d.Span, q.cased("IN")))
	case q.is(open-2, "<>", "!=") && every:
		return q.offer(d, q.spaced(d.Span, q.cased("NOT IN")))
	}
	return state(misplacedList, q.one(open-1), "%s takes a subquery or an array, not a list. Test each value by itself, and join the tests with AND or OR.", q.word(open-1))
}

// overlapsWithoutPeriods explains OVERLAPS between single values.
func (q *diagnoser) overlapsWithoutPeriods() *Diagnosis {
	for _, i := range []int{q.at, q.at - 1} {
		if q.is(i, "OVERLAPS") && q.dialect.RowValues && q.endsValue(i-1) {
			return state(wrongArguments, q.one(i), "OVERLAPS compares two periods, each a start and an end in parentheses: (a, b) OVERLAPS (c, d).")
		}
	}
	return nil
}

// seriesOfMoments explains the two ways in which a series of dates is often called wrongly.
func (q *diagnoser) seriesOfMoments() *Diagnosis {
	switch e := q.err; {
	case e.Name != "generate_series" || len(e.Types) < 2 || len(e.Types) > 3:
		return nil
	case e.Types[0].Kind.IsMoment() && (len(e.Types) == 2 || e.Types[2].Kind.IsNumber()):
		return state(wrongArguments, e.Span, "A series of dates needs its step as an interval, after its two ends, such as INTERVAL '1 day'.")
	case e.Types[0].Kind == query.Text && e.Exprs[0].Op == query.OpConst:
		return state(wrongArguments, e.Exprs[0].Span, "GENERATE_SERIES cannot tell what kind of value is in these quotes. For a date, put DATE before them, and give a step too.")
	}
	return nil
}
