package query

import (
	"regexp"
	"strings"
)

// dateOrder is how a script says that 03/04/2020 is to be read.
type dateOrder uint8

const (
	orderUnsaid dateOrder = iota
	monthFirst
	dayFirst
)

// dateOrder reads SET DateStyle, if that is the statement.
func (c *cursor) dateOrder() (dateOrder, bool) {
	if c.word(0) != "set" || c.locateWords("datestyle") < 0 {
		return orderUnsaid, false
	}
	setting := strings.ToLower(c.cover(c.all()).Of(c.text))
	if strings.Contains(setting, "dmy") || strings.Contains(setting, "euro") && !strings.Contains(setting, "noneuro") || strings.Contains(setting, "german") {
		return dayFirst, true
	}
	return monthFirst, strings.Contains(setting, "mdy") || strings.Contains(setting, "us")
}

var yearLast = regexp.MustCompile(`^\s*(\d\d?)[-/.](\d\d?)([-/.]\d\d.*)$`)

// monthFirst respells a date whose year comes last, so that its month leads.
func (o dateOrder) monthFirst(text string, span Span) string {
	const longestDay = len("31/")
	if len(text) > longestDay && runOf(text, isDigit) >= longestDay {
		return text
	}
	m := yearLast.FindStringSubmatch(text)
	switch {
	case m == nil:
	case o == dayFirst:
		return m[2] + "/" + m[1] + m[3]
	case o == orderUnsaid && atoi(m[1]) != atoi(m[2]) && max(atoi(m[1]), atoi(m[2])) <= 12:
		panic(invalid(CodeData, span, "%q may have the day or the month first: write it as YYYY-MM-DD, or begin with SET DateStyle = DMY or MDY", abridge(text)))
	}
	return text
}
