package textfile

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// DateOrder says which of day and month comes first before a year, or is empty where that is not known.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// ErrDateOrder says that a date such as 03/04/2020 has two readings.
var ErrDateOrder = errors.New("either the day or the month may come first")

var (
	yearLast = regexp.MustCompile(`^(\d\d?)(?:[-/ ]|\. ?)(\d\d?)(?:[-/ ]|\. ?)(\d{4})(?:,?([ T].*))?$`)
	// clearDate starts with a long year, or has one after the name of a month.
	clearDate = regexp.MustCompile(`^(\d{4}\D|\d{8}($|\D)|[^:]*\pL{3}[^:]*\b\d{4}\b)`)
)

const months = 12

// orderOf returns the only order in which a date makes sense, if there is just one.
func orderOf(match []string) DateOrder {
	first, _ := strconv.Atoi(match[1])
	second, _ := strconv.Atoi(match[2])
	switch {
	case first > months:
		return DayFirst
	case second > months:
		return MonthFirst
	}
	return ""
}

// DateOrderOf returns the order on which the dates of a column agree, if any of them tells.
func DateOrderOf(dates []string) DateOrder {
	var order DateOrder
	for _, date := range dates {
		if match := yearLast.FindStringSubmatch(date); match != nil && orderOf(match) != "" {
			if order != "" && order != orderOf(match) {
				return ""
			}
			order = orderOf(match)
		}
	}
	return order
}

// PlainDate puts the year of a date in figures first, and keeps any time of day. It returns other dates as they
// are, unless they lack the century.
func PlainDate(text string, order DateOrder) (string, error) {
	match := yearLast.FindStringSubmatch(text)
	switch {
	case match == nil && !clearDate.MatchString(text):
		return "", fmt.Errorf("%.40q is not a date with a year of four digits; write it as YYYY-MM-DD", text)
	case match == nil:
		return text, nil
	}
	day, month := fmt.Sprintf("%02s", match[1]), fmt.Sprintf("%02s", match[2])
	switch own := orderOf(match); {
	case order != "" && own != "" && own != order:
		return "", fmt.Errorf("%q is not in the order %s", text, order)
	case order == "" && own == "" && day != month:
		return "", fmt.Errorf("%q is ambiguous: %w", text, ErrDateOrder)
	case order == MonthFirst || own == MonthFirst:
		day, month = month, day
	}
	return match[3] + "-" + month + "-" + day + match[4], nil
}
