package diagnose

import (
	"strings"

	"qrhint/internal/query"
)

func (q *diagnoser) foreignToSQLite() *Diagnosis {
	i := q.at
	for j := i; j >= i-3; j-- {
		switch near := j >= i-1; {
		case j >= i-2 && q.is(j, "ALL", "ANY", "SOME") && q.is(j+1, "(") && q.is(j-1, "=", "<>", "!=", "<", "<=", ">", ">="):
			return q.quantifier(j)
		case near && q.is(j, "ILIKE"):
			return q.offer(q.foreign(q.one(j), "ILIKE", "LIKE already ignores case"), q.cased("LIKE"))
		case near && strings.HasPrefix(q.text[q.one(j).Start:], "::"):
			return q.foreign(q.one(j), "The cast ::", "write CAST(value AS type)")
		case j >= i-2 && q.is(j, "INTERVAL"):
			return q.foreign(q.one(j), "INTERVAL", sqliteShift.advice)
		case q.is(j, "EXTRACT") && q.is(j+1, "("):
			return q.foreign(q.one(j), "EXTRACT", sqlitePart.advice)
		case near && q.is(j, "FETCH") && q.is(j+1, "FIRST", "NEXT"):
			return q.foreign(q.span(j, j+1), "FETCH "+q.word(j+1), firstRows.advice)
		case j == i && q.is(j, "ISNULL") && q.is(j+1, "("):
			return q.foreign(q.one(j), "The function ISNULL", "use IFNULL, or IS NULL for a test")
		case j == i && q.is(j, "ALL") && q.is(j-1, "INTERSECT", "EXCEPT"):
			return q.offer(q.foreign(q.span(j-1, j), q.word(j-1)+" ALL", "only UNION can keep duplicates"), q.written(j-1))
		case j == i && q.is(j, "ON") && q.is(j-1, "DISTINCT"):
			return q.foreign(q.span(j-1, j), "DISTINCT ON", "number the rows with ROW_NUMBER in a subquery, and keep the first")
		case j == i && q.is(j, "(") && q.is(j+1, "SELECT") && (j == 0 || q.is(j-1, "UNION", "INTERSECT", "EXCEPT", "ALL")):
			return q.bracketedBranch(j)
		case j == i && q.is(j, "UNION", "INTERSECT", "EXCEPT") && q.is(j-1, ")"):
			for open, closer := range q.closers {
				if closer == j-1 && q.is(open+1, "SELECT") {
					return q.bracketedBranch(open)
				}
			}
		}
	}
	return nil
}

// quantifier explains the ALL or ANY at token i.
func (q *diagnoser) quantifier(i int) *Diagnosis {
	span, every := q.span(i-1, i), q.is(i, "ALL")
	switch {
	case !every && q.is(i-1, "="):
		return q.offer(q.foreign(span, "= "+q.word(i), "it is IN"), q.spaced(span, q.cased("IN")))
	case every && q.is(i-1, "<>", "!="):
		return q.offer(q.foreign(span, q.word(i-1)+" ALL", "it is NOT IN"), q.spaced(span, q.cased("NOT IN")))
	}
	return q.foreign(q.one(i), "Comparing with "+q.word(i), "compare with the subquery's MAX or MIN, or use EXISTS")
}

func (q *diagnoser) bracketedBranch(open int) *Diagnosis {
	const what, advice = "A whole query in parentheses", "it stands without them, also beside UNION, INTERSECT and EXCEPT"
	closer, closed := q.closers[open]
	if !closed {
		return nil
	}
	inside := query.Span{Start: q.one(open).End, End: q.one(closer).Start}
	return q.offer(q.foreign(q.span(open, closer), what, advice), q.spaced(q.span(open, closer), strings.TrimSpace(inside.Of(q.text))))
}

var (
	sqliteShift = translation{"shift a date as in DATE(day, '+3 days')", ""}
	sqlitePart  = translation{"use STRFTIME, as in STRFTIME('%Y', …)", ""}
)

// formatted keeps its format out of the template, whose letters follow the learner's case.
func formatted(format string) translation {
	return translation{"use STRFTIME('" + format + "', …), which gives text", ""}
}

var toSQLite = map[string]translation{
	"nvl": coalesce, "len": {"use LENGTH", "LENGTH($1)"}, "char_length": {"use LENGTH", "LENGTH($1)"},
	"now": now, "getdate": now, "sysdate": now, "curdate": {"use CURRENT_DATE", "CURRENT_DATE"}, "contains": textSearch, "top": firstRows,
	"year": formatted("%Y"), "month": formatted("%m"), "day": formatted("%d"), "hour": formatted("%H"), "minute": formatted("%M"),
	"datepart": sqlitePart, "date_part": sqlitePart, "date_format": sqlitePart, "to_char": sqlitePart,
	"dateadd": sqliteShift, "date_add": sqliteShift, "date_sub": sqliteShift, "adddate": sqliteShift, "subdate": sqliteShift,
	"date_trunc": {"write it like DATE(day, 'start of month')", ""}, "to_date": {"a date is text, written 'YYYY-MM-DD'", ""},
	"datediff": {"subtract one JULIANDAY from the other", "(JULIANDAY($1) - JULIANDAY($2))"}, "timestampdiff": {"subtract one JULIANDAY from the other", ""},
	"greatest": {"MAX takes several values", "MAX($1, $2)"}, "least": {"MIN takes several values", "MIN($1, $2)"},
	"left": {"use SUBSTR", "SUBSTR($1, 1, $2)"}, "right": {"use SUBSTR with a negative start", ""}, "strpos": {"use INSTR", "INSTR($1, $2)"},
	"rand": {"use RANDOM", "RANDOM()"}, "ucase": {"use UPPER", "UPPER($1)"}, "lcase": {"use LOWER", "LOWER($1)"},
}
