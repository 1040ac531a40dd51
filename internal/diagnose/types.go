package diagnose

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query"
)

// kindOf names a type as a beginner would.
func kindOf(t query.Type) string {
	switch {
	case t.Kind == query.Int:
		return "a whole number"
	case t.Kind.IsNumber():
		return "a number"
	case t.Kind == query.Bool:
		return "a truth value"
	case t.Kind == query.Interval:
		return "an interval"
	case t.Kind == query.Null:
		return "NULL"
	case t.Kind != query.Text:
		return "a " + t.String()
	case t.String() == "text" || strings.Contains(t.String(), "char("):
		return "text"
	}
	return "a value of type " + brief(t.String())
}

var bareDate = regexp.MustCompile(`^\d{4}[-/]\d\d?[-/]\d\d?$`)

func (q *diagnoser) mismatch() *Diagnosis {
	e := q.err
	if len(e.Exprs) != 2 || len(e.Types) != 2 {
		return q.restate(typeMismatch)
	}
	a, b := e.Exprs[0], e.Exprs[1]
	if a.Op == query.OpConst && b.Op != query.OpConst {
		a, b = b, a
	}
	name, value := strings.ToUpper(e.Name), b.Span.Of(q.text)
	facts := fmt.Sprintf("%s is %s and %s is %s", q.quote(a.Span), kindOf(a.Type), q.quote(b.Span), kindOf(b.Type))
	switch {
	case a.Type.Kind.IsMoment() && bareDate.MatchString(value):
		return q.offer(state(unquotedValue, b.Span, "Without quotes, %s is arithmetic on numbers. A date goes in single quotes.", value), asText(value))
	case name == "LIKE":
		if a.Type.Kind == query.Text {
			a = b
		}
		return state(typeMismatch, e.Span, "LIKE works only on text, and %s is %s.", q.quote(a.Span), kindOf(a.Type))
	case name == "UNION" || name == "INTERSECT" || name == "EXCEPT":
		return state(typeMismatch, e.Span, "%s matches columns by position, and here it pairs %s with %s.", name, kindOf(e.Types[0]), kindOf(e.Types[1]))
	case name == "RECURSIVE":
		return state(typeMismatch, e.Span, "A column of a recursive query must keep the type and size that it has before UNION, and %s changes them. Cast both sides to one type.", q.quote(e.Exprs[1].Span))
	case name == "CASE" || name == "COALESCE":
		return state(typeMismatch, e.Span, "All the results of %s must be of one type, but %s.", name, facts)
	case name == "+" && (a.Type.Kind == query.Text || b.Type.Kind == query.Text):
		return state(typeMismatch, e.Span, "+ does not work on text. To join pieces of text, use ||.")
	case slices.Contains([]string{"+", "-", "*", "/", "%", "||"}, name):
		return state(typeMismatch, e.Span, "%s, and %s does not work on these.", facts, name)
	case a.Type.Kind == query.Text && b.Op == query.OpConst && b.Type.Kind.IsNumber():
		return q.offer(state(typeMismatch, b.Span, "%s, so they cannot be compared. Text goes in single quotes, even if it is all digits.", facts), asText(value))
	case a.Type.Kind.IsMoment() && b.Type.Kind == query.Int:
		return state(typeMismatch, e.Span, "%s, so they cannot be compared. %s", facts, dateAdvice)
	}
	return state(typeMismatch, e.Span, "%s, so they cannot be compared.", facts)
}

const dateAdvice = "Write a whole date as 'YYYY-MM-DD', or take its year with EXTRACT(YEAR FROM …)."

var dayFirst = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})$`)

func (q *diagnoser) literal() *Diagnosis {
	e := q.err
	if len(e.Types) == 0 {
		return q.restate(invalidValue)
	}
	t, written := e.Types[0], q.quote(e.Span)
	if t.Kind == query.Bool {
		if d := q.bareAlternative(); d != nil {
			return d
		}
	}
	if !t.Kind.IsMoment() {
		return state(invalidValue, e.Span, "%s is needed here, and %s cannot be read as one.", capital(kindOf(t)), written)
	}
	if m := dayFirst.FindStringSubmatch(e.Name); m != nil {
		const months = 12
		d := state(invalidValue, e.Span, "%s cannot read %s as a date, since it does not put the day first. Write every date as 'YYYY-MM-DD'.", q.dialect.Server, written)
		day, _ := strconv.Atoi(m[1])
		month, _ := strconv.Atoi(m[2])
		if day > months && q.guess(d, fmt.Sprintf("'%s-%02d-%02d'", m[3], month, day)) != nil {
			return d
		}
	}
	if bareDate.MatchString(e.Name) {
		return state(invalidValue, e.Span, "There is no such date as %s. The order is year, month, day.", written)
	}
	return state(invalidValue, e.Span, "%s is not a date. %s", written, dateAdvice)
}

func (q *diagnoser) arguments() *Diagnosis {
	e := q.err
	name := brief(q.word(q.at))
	if d := q.first((*diagnoser).foreignFunction, (*diagnoser).seriesOfMoments); d != nil {
		return d
	}
	aggregate := q.is(q.at, "COUNT", "SUM", "AVG", "MIN", "MAX")
	switch {
	case q.is(q.at+2, "*") && name != "COUNT":
		return state(misplacedStar, e.Span, "%s cannot take *. Only COUNT(*) works on whole rows.", name)
	case name == "COUNT" && q.is(q.at+2, ")"):
		return q.offer(state(wrongArguments, q.span(q.at, q.at+2), "COUNT needs something to count: a column, or * for rows."), q.written(q.at)+"(*)")
	case aggregate && len(e.Types) > 1:
		return state(wrongArguments, e.Span, "%s takes one column or expression, and here it has %d.", name, len(e.Types))
	case aggregate && len(e.Types) == 1 && e.Types[0].Kind == query.Bool:
		return state(wrongArguments, e.Span, "%s does not work on truth values, and %s is one. To count the rows where it is true, use COUNT(*) FILTER (WHERE …).", name, q.quote(e.Exprs[0].Span))
	case aggregate && len(e.Types) == 1:
		return state(wrongArguments, e.Span, "%s does not work on %s, which is %s.", name, q.quote(e.Exprs[0].Span), kindOf(e.Types[0]))
	case name == "ROUND" && len(e.Types) == 2 && e.Types[0].Kind == query.Float:
		value := e.Exprs[0].Span
		return q.offer(state(wrongArguments, value, "ROUND takes a number of digits only for the type numeric, and this is a float. Cast it first."), q.cased("CAST(")+value.Of(q.text)+q.cased(" AS ")+"numeric)")
	case len(e.Types) == 0 || len(e.Exprs) == 0:
		return q.restate(wrongArguments)
	}
	kinds := make([]string, len(e.Types))
	for i, t := range e.Types {
		kinds[i] = kindOf(t)
	}
	return state(wrongArguments, e.Span, "%s cannot be called with %s. Check how many arguments it takes, and of what types.", name, series(kinds, "and"))
}
