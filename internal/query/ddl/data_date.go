package ddl

import (
	"regexp"
	"strings"

	"qrhint/internal/query"
	"qrhint/internal/query/syntax"
)

// dateOrder is how a script says that 03/04/2020 is to be read.
type dateOrder uint8

const (
	orderUnsaid dateOrder = iota
	monthFirst
	dayFirst
)

// readDateOrder reads SET DateStyle, if that is the statement.
func readDateOrder(c *syntax.Cursor) (dateOrder, bool) {
	if c.Word(0) != "set" || c.LocateWords("datestyle") < 0 {
		return orderUnsaid, false
	}
	setting := strings.ToLower(c.Cover(c.All()).Of(c.Text))
	if strings.Contains(setting, "dmy") || strings.Contains(setting, "euro") && !strings.Contains(setting, "noneuro") || strings.Contains(setting, "german") {
		return dayFirst, true
	}
	return monthFirst, strings.Contains(setting, "mdy") || strings.Contains(setting, "us")
}

var yearLast = regexp.MustCompile(`^\s*(\d\d?)[-/.](\d\d?)([-/.]\d\d.*)$`)

// monthFirst respells a date whose year comes last, so that its month leads.
func (o dateOrder) monthFirst(text string, span query.Span) string {
	const longestDay = len("31/")
	if len(text) > longestDay && syntax.RunOf(text, syntax.IsDigit) >= longestDay {
		return text
	}
	m := yearLast.FindStringSubmatch(text)
	switch {
	case m == nil:
	case o == dayFirst:
		return m[2] + "/" + m[1] + m[3]
	case o == orderUnsaid && syntax.Atoi(m[1]) != syntax.Atoi(m[2]) && max(syntax.Atoi(m[1]), syntax.Atoi(m[2])) <= 12:
		panic(query.Invalidf(query.CodeData, span, "%q may have the day or the month first: write it as YYYY-MM-DD, or begin with SET DateStyle = DMY or MDY", syntax.Abridge(text)))
	}
	return text
}
