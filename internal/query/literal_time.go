package query

import (
	"cmp"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
	"qrhint/internal/query/wordset"
)

const zoneName = `z|utc|gmt|msk|[a-z]{1,2}[sd]?t|[a-z]+/[a-z0-9_/+-]+`

var (
	// clockPattern matches a time of day at the end of a text. A zone is read past: moments are kept as written.
	clockPattern = regexp.MustCompile(`(?:^|[ t])(\d{1,2}):(\d{1,2})(?::(\d{1,2})(\.\d*)?)? *(am|pm)? *(?:` + zoneName + `|[+-]\d{1,2}(?::?\d\d){0,2})?$`)
	// zonedDay matches a date that has a zone but no time of day.
	zonedDay = regexp.MustCompile(`^([^:]*\d)(?: *(?:` + zoneName + `)|(?: *\+| +-)(?:0?\d|1[0-5])(?::?\d\d)?)$`)
	// compactClock matches a time of day without colons, alone or after a date.
	compactClock = regexp.MustCompile(`^((?:\d{8}|\d{4}-\d\d?-\d\d?)[ t]|)(\d\d)(\d\d)(\d\d)?(z|[+-][\d:]+)?$`)
	// yearAfterClock matches the end of "Wed Dec 17 07:37:16 1997".
	yearAfterClock = regexp.MustCompile(`( \d+:[\d:.]+(?: [a-z]+)?)( \d{4})\b`)
	// farOrOrdinal matches a year after 9999, or a year with the number of a day in it.
	farOrOrdinal = regexp.MustCompile(`^(\d{5,7}-\d\d?-\d\d?|\d{4}[-.][0-3]\d\d)$`)
	datePart     = regexp.MustCompile(`\d+|[a-z]+`)

	specialMoments = wordset.Of("now today tomorrow yesterday epoch infinity -infinity allballs")
)

// parseMoment reads a Date, Timestamp or Time.
func parseMoment(text string, kind Kind, d *dialect.Dialect) (Value, *Error) {
	day := strings.ToLower(strings.TrimSpace(text))
	if !d.YearFirstDates && (specialMoments[day] || farOrOrdinal.MatchString(day) || strings.HasSuffix(day, " bc")) || d.YearFirstDates && strings.HasPrefix(day, "0000-00-00") {
		return Value{}, NotSupported(Span{}, "the date "+strconv.Quote(syntax.Abridge(text)))
	}
	if d.YearFirstDates && len(day) == len("20000101000000") && syntax.RunOf(day, syntax.IsDigit) == len(day) {
		day = day[:8] + " " + day[8:10] + ":" + day[10:12] + ":" + day[12:]
	}
	if !d.YearFirstDates {
		day = plainMoment(day, kind)
	}
	seconds, timed := new(big.Rat), strings.Contains(day, ":")
	if timed {
		match := clockPattern.FindStringSubmatch(day)
		if match == nil || !readClock(match, seconds) {
			return Value{}, badLiteral(text, Type{Kind: kind})
		}
		day = day[:len(day)-len(match[0])]
	}
	if kind == Time && timed && day == "" {
		return Value{Kind: Time, Num: seconds}, nil
	}
	days, ok := parseDay(day, d)
	switch {
	case !ok || kind == Time && !timed:
		return Value{}, badLiteral(text, Type{Kind: kind})
	case kind == Date:
		return WholeValue(Date, days), nil
	case kind == Timestamp:
		seconds.Add(seconds, big.NewRat(days*SecondsPerDay, 1))
	}
	return Value{Kind: kind, Num: seconds}, nil
}

// plainMoment respells PostgreSQL's rarer forms of a moment as a date and then a time of day with colons.
func plainMoment(text string, kind Kind) string {
	if _, err := time.Parse(time.DateOnly, text); err == nil {
		return text
	}
	text = strings.TrimSuffix(text, " ad")
	if m := compactClock.FindStringSubmatch(text); m != nil && (m[1] != "" || kind == Time) {
		return m[1] + m[2] + ":" + m[3] + ":" + cmp.Or(m[4], "00")
	}
	if m := zonedDay.FindStringSubmatch(text); m != nil {
		if _, complete := parseDay(m[1], dialect.Default); complete {
			return m[1]
		}
	}
	return yearAfterClock.ReplaceAllString(text, "$2$1")
}

func readClock(match []string, seconds *big.Rat) bool {
	hour, minute, second := syntax.Atoi(match[1]), syntax.Atoi(match[2]), syntax.Atoi(match[3])
	if match[5] != "" {
		if hour > 12 {
			return false
		}
		if hour %= 12; match[5] == "pm" {
			hour += 12
		}
	}
	whole := (hour*60+minute)*60 + second
	seconds.SetInt64(int64(whole))
	if fraction, ok := ParseDecimal(match[4]); ok {
		seconds.Add(seconds, FitNumber(fraction, numericType(6)).Num)
	}
	return minute < 60 && second <= 60 && whole <= SecondsPerDay
}

// parseDay reads a date as days since 1970. PostgreSQL takes the month first unless a long year leads;
// MySQL always takes the year first.
func parseDay(text string, d *dialect.Dialect) (int64, bool) {
	if t, err := time.Parse(time.DateOnly, text); err == nil {
		return t.Unix() / SecondsPerDay, t.Year() > 0
	}
	if d.YearFirstDates && strings.IndexAny(text, "0123456789") != 0 {
		return 0, false
	}
	var numbers []string
	month := 0
	for _, part := range datePart.FindAllString(text, 6) {
		switch named := monthNamed(part); {
		case syntax.IsDigit(part[0]):
			numbers = append(numbers, part)
		case !d.YearFirstDates && named > 0 && month == 0:
			month = named
		case d.YearFirstDates || !isWeekday(part):
			return 0, false
		}
	}
	if n := len(text); len(numbers) == 1 && numbers[0] == text && (n == 8 || n == 6) {
		return civilDay(text[:n-4], syntax.Atoi(text[n-4:n-2]), syntax.Atoi(text[n-2:]))
	}
	switch {
	case month > 0 && len(numbers) == 2 && len(numbers[0]) > 2:
		return civilDay(numbers[0], month, syntax.Atoi(numbers[1]))
	case month > 0 && len(numbers) == 2:
		return civilDay(numbers[1], month, syntax.Atoi(numbers[0]))
	case month > 0 || len(numbers) != 3:
	case d.YearFirstDates || len(numbers[0]) > 2:
		return civilDay(numbers[0], syntax.Atoi(numbers[1]), syntax.Atoi(numbers[2]))
	default:
		return civilDay(numbers[2], syntax.Atoi(numbers[0]), syntax.Atoi(numbers[1]))
	}
	return 0, false
}

func civilDay(yearText string, month, day int) (int64, bool) {
	year := syntax.Atoi(yearText)
	if len(yearText) <= 2 {
		year = 1970 + (year+30)%100
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t.Unix() / SecondsPerDay, 1 <= year && year <= 9999 && int(t.Month()) == month && t.Day() == day
}

func abbreviates(word, name string) bool {
	name = strings.ToLower(name)
	return word == name || word == name[:3]
}

func monthNamed(word string) int {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) || word == "sept" && month == time.September {
			return int(month)
		}
	}
	return 0
}

func isWeekday(word string) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return false
}
