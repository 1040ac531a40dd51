package diagnose

import (
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/dialect"
)

// foreignHabits gives what learners bring from other dialects to this one: syntax, and functions.
func (q *diagnoser) foreignHabits() (syntax func() *Diagnosis, functions map[string]translation) {
	switch q.dialect.Family {
	case dialect.PostgresFamily:
		return q.foreignToPostgres, toPostgres
	case dialect.MySQLFamily:
		return q.foreignToMySQL, toMySQL
	case dialect.SQLiteFamily:
		return q.foreignToSQLite, toSQLite
	}
	panic("no advice for " + q.dialect.Name)
}

// foreign reports another dialect's way of saying something.
func (q *diagnoser) foreign(span query.Span, what, advice string) *Diagnosis {
	return state(otherDialect, span, "%s belongs to another dialect of SQL. In %s, %s.", what, q.dialect.Server, advice)
}

// foreignClauses lists clauses that neither server has. The parser takes the first word for an alias.
var foreignClauses = map[string]string{
	"QUALIFY":     "select the window function in a subquery, and test it in the WHERE outside",
	"CONNECT BY":  "follow a hierarchy with WITH RECURSIVE",
	"START WITH":  "follow a hierarchy with WITH RECURSIVE",
	"CROSS APPLY": "join a subquery, or put one in SELECT",
	"OUTER APPLY": "use LEFT JOIN with a subquery, or put one in SELECT",
	"PIVOT":       "make each column with an aggregate of a CASE",
	"UNPIVOT":     "write one query for each column, and combine them with UNION ALL",
}

func (q *diagnoser) foreignClause(i int) *Diagnosis {
	if !q.endsValue(i-1) && !q.is(i-1, "ASC", "DESC") || q.is(q.clause(i), "SELECT") || q.qualifies(q.word(i)) {
		return nil
	}
	for last, words := range []string{q.word(i), q.word(i) + " " + q.word(i+1)} {
		if advice := foreignClauses[words]; advice != "" && q.beginsValue(i+last+1) {
			return q.foreign(q.span(i, i+last), words, advice)
		}
	}
	return nil
}

func (q *diagnoser) foreignSyntax() *Diagnosis {
	i := q.at
	for j := i; j >= i-2; j-- {
		if d := q.foreignClause(j); d != nil {
			return d
		}
		switch {
		case q.is(j, "TOP") && (q.isKind(j+1, query.TokenNumber) || q.is(j+1, "(")):
			return q.top(j)
		case q.is(j, "MINUS") && j >= i-1 && q.is(j+1, "SELECT", "("):
			return q.offer(q.foreign(q.one(j), "MINUS", "it is called EXCEPT"), q.cased("EXCEPT"))
		case q.is(j, "[") && q.isName(j+1) && q.is(j+2, "]"):
			return q.offer(q.foreign(q.span(j, j+2), "A name in square brackets", "write it without them"), q.spell(q.folded(j+1)))
		}
	}
	explain, _ := q.foreignHabits()
	return explain()
}

func (q *diagnoser) top(i int) *Diagnosis {
	d := q.foreign(q.span(i, q.next(i+1)-1), "TOP", "end the query with LIMIT and the number of rows")
	if !q.has(i + 2) {
		return q.offer(d, q.cased("LIMIT ")+q.written(i+1))
	}
	return d
}

func (q *diagnoser) foreignToMySQL() *Diagnosis {
	for j := q.at - 1; j <= q.at; j++ {
		switch {
		case q.is(j, "FULL") && q.is(j+1, "JOIN", "OUTER"):
			return q.foreign(q.span(j, j+1), "FULL JOIN", "combine a LEFT JOIN and a RIGHT JOIN with UNION")
		case q.is(j, "ILIKE"):
			return q.offer(q.foreign(q.one(j), "ILIKE", "LIKE already ignores case"), q.cased("LIKE"))
		case strings.HasPrefix(q.text[q.one(j).Start:], "::"):
			return q.foreign(q.one(j), "The cast ::", "write CAST(value AS type)")
		case q.is(j, "FETCH") && q.is(j+1, "FIRST", "NEXT") && !q.dialect.FetchFirst:
			return q.foreign(q.span(j, j+1), "FETCH "+q.word(j+1), firstRows.advice)
		case q.is(j, "OFFSET") && q.isKind(j+1, query.TokenNumber) && !q.is(j-2, "LIMIT") && !q.dialect.FetchFirst:
			return q.foreign(q.one(j), "OFFSET without LIMIT", "write LIMIT and the number of rows before it")
		case q.is(j, "ASC", "DESC") && j == q.at && q.is(q.clause(j), "GROUP") && !q.dialect.GroupDirections:
			return q.foreign(q.one(j), q.word(j)+" in GROUP BY", "only ORDER BY sorts")
		case q.is(j, "NULLS") && q.is(j+1, "FIRST", "LAST"):
			return q.foreign(q.span(j, j+1), "NULLS "+q.word(j+1), "sort first by whether the value IS NULL")
		}
	}
	return nil
}

func (q *diagnoser) foreignToPostgres() *Diagnosis {
	i := q.at
	for j := range min(i+1, len(q.list)) {
		if start := q.one(j).Start + strings.IndexByte(q.word(j), '`'); q.isKind(j, query.TokenSymbol) && strings.Contains(q.word(j), "`") {
			name, _, closed := strings.Cut(q.text[start+1:], "`")
			if !closed {
				return nil
			}
			d := q.foreign(query.Span{Start: start, End: start + len(name) + 2}, "Quoting with backticks", "a name needs no quotes and text takes single quotes")
			if name = strings.ToLower(name); q.owners(name) == nil && q.schema.Table(name) == nil {
				return d
			}
			return q.withFix(d, q.spell(name))
		}
	}
	switch limit := q.clause(i + 1); {
	case q.is(limit, "LIMIT") && q.is(limit+2, ",") && q.isKind(limit+3, query.TokenNumber):
		d := q.foreign(q.span(limit+1, limit+3), "LIMIT with two numbers", "the rows to skip go after OFFSET")
		return q.offer(d, q.written(limit+3)+q.cased(" OFFSET ")+q.written(limit+1))
	case q.is(i, "<=>"):
		return q.offer(q.foreign(q.one(i), "<=>", "it is IS NOT DISTINCT FROM"), q.spaced(q.one(i), q.cased("IS NOT DISTINCT FROM")))
	case q.is(i, "REGEXP", "RLIKE"):
		return q.offer(q.foreign(q.one(i), q.word(i), "the operator is ~, or ~* to ignore case"), "~*")
	case q.is(i, "DIV", "MOD") && q.endsValue(i-1):
		return q.foreign(q.one(i), q.word(i), "/ divides whole numbers and % gives the remainder")
	}
	for j := i; j >= i-3; j-- {
		amount := j + 1
		if q.is(amount, "-") {
			amount++
		}
		if q.is(j, "INTERVAL") && q.isKind(amount, query.TokenNumber) && q.isName(amount+1) {
			span := q.span(j+1, amount+1)
			return q.offer(q.foreign(span, "An INTERVAL without quotes", "write it like INTERVAL '3 days'"), asText(span.Of(q.text)))
		}
	}
	return nil
}

// translation is what to write for another dialect's function. In the template, 1, 2 and 3 after a dollar
// stand for the arguments; there is none where the arguments would have to change.
type translation struct{ advice, template string }

var (
	coalesce   = translation{"use COALESCE", "COALESCE($1, $2)"}
	length     = translation{"use CHAR_LENGTH", "CHAR_LENGTH($1)"}
	now        = translation{"use CURRENT_TIMESTAMP", "CURRENT_TIMESTAMP"}
	choice     = translation{"use CASE WHEN … THEN … ELSE … END", "CASE WHEN $1 THEN $2 ELSE $3 END"}
	shift      = translation{"add or subtract an INTERVAL", ""}
	extract    = translation{"use EXTRACT, as in EXTRACT(YEAR FROM …)", ""}
	textSearch = translation{"look for text inside a column with LIKE and % around the text", ""}
	firstRows  = translation{"end the query with LIMIT and the number of rows", ""}
)

func part(field string) translation {
	return translation{"use EXTRACT(" + field + " FROM …)", "EXTRACT(" + field + " FROM $1)"}
}

var toPostgres = map[string]translation{
	"ifnull": coalesce, "nvl": coalesce, "isnull": {"use COALESCE, or IS NULL for a test", coalesce.template},
	"len": length, "getdate": now, "sysdate": now, "if": choice, "iif": choice, "contains": textSearch, "top": firstRows,
	"year": part("YEAR"), "month": part("MONTH"), "day": part("DAY"), "hour": part("HOUR"), "minute": part("MINUTE"), "quarter": part("QUARTER"),
	"datepart": extract, "strftime": extract, "dateadd": shift, "date_add": shift, "date_sub": shift, "adddate": shift, "subdate": shift,
	"curdate": {"use CURRENT_DATE", "CURRENT_DATE"}, "datediff": {"subtract one date from the other", "($1 - $2)"},
	"timestampdiff": {"subtract one moment from the other", ""}, "date_format": {"use TO_CHAR", ""}, "str_to_date": {"use TO_DATE", ""},
	"group_concat": {"use STRING_AGG", ""}, "instr": {"use STRPOS", "STRPOS($1, $2)"}, "rand": {"use RANDOM", "RANDOM()"},
	"median": {"use PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY …)", "PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY $1)"},
	"ucase":  {"use UPPER", "UPPER($1)"}, "lcase": {"use LOWER", "LOWER($1)"}, "truncate": {"use TRUNC", "TRUNC($1, $2)"},
}

var toMySQL = map[string]translation{
	"nvl": coalesce, "len": length, "getdate": now, "iif": choice, "contains": textSearch, "top": firstRows,
	"datepart": extract, "date_part": extract, "strftime": extract, "dateadd": shift,
	"to_char": {"use DATE_FORMAT", ""}, "date_trunc": {"use DATE_FORMAT", ""}, "to_date": {"use STR_TO_DATE", ""},
	"string_agg": {"use GROUP_CONCAT", ""}, "strpos": {"use INSTR", "INSTR($1, $2)"}, "random": {"use RAND", "RAND()"},
}

var commonFunctions = strings.Fields(`count sum avg min max round abs floor ceil coalesce nullif lower upper length
	substring concat trim replace extract rank dense_rank row_number lag lead greatest least`)

var nearFunctions = map[string]string{"average": "avg", "mean": "avg", "maximum": "max", "minimum": "min", "total": "sum", "cnt": "count"}

func (q *diagnoser) function() *Diagnosis {
	name := q.err.Name
	if d := q.foreignFunction(); d != nil {
		return d
	}
	if d := q.misspelt(q.at); d != nil {
		return d
	}
	if q.isColumn(q.at) && q.inCondition(q.at) {
		return state(missingOperator, q.span(q.at, q.at+1), "%s is a column, not a function. An operator, such as IN or =, seems to be missing after it.", q.show(q.at))
	}
	d := state(unknownFunction, q.err.Span, "%s has no function %s.", q.dialect.Server, q.quote(q.err.Span))
	near := closest(name, commonFunctions)
	if known, found := nearFunctions[name]; found {
		near = []string{known}
	}
	if len(near) != 1 || near[0] == name {
		return d
	}
	d.Message += " Did you mean " + strings.ToUpper(near[0]) + "?"
	return q.offer(d, q.cased(strings.ToUpper(near[0])))
}

func (q *diagnoser) foreignFunction() *Diagnosis {
	i := q.at
	_, translations := q.foreignHabits()
	t, found := translations[q.err.Name]
	last, closed := q.closers[i+1]
	if !found || !closed {
		return nil
	}
	d := q.foreign(q.span(i, last), strings.ToUpper(q.err.Name), t.advice)
	var pairs []string
	for first, j := i+2, i+2; j <= last && i+2 < last; j = q.next(j) {
		if q.is(j, ",") || j == last {
			pairs, first = append(pairs, "$"+string(rune('1'+len(pairs)/2)), q.span(first, j-1).Of(q.text)), j+1
		}
	}
	if t.template == "" || len(pairs)/2 != strings.Count(t.template, "$") {
		return d
	}
	return q.offer(d, strings.NewReplacer(pairs...).Replace(q.cased(t.template)))
}
