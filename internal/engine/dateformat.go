package engine

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"qrhint/internal/query"
)

// datePart is what one field of a date format stands for.
type datePart uint8

const (
	partLiteral datePart = iota
	partUnknown          // a field of the dialect's that the engine lacks
	partYear
	partShortYear
	partMonth
	partDay
	partHour
	partHour12
	partMinute
	partSecond
	partMilli
	partMicro
	partDayOfYear
	partWeekday // Sunday is 0
	partWeekdayFromOne
	partISOWeekday
	partISOWeek
	partISOYear
	partWeekOfYear
	partWeekOfMonth
	partSundayWeek     // days before the year's first Sunday are in week 0
	partMondayWeek     // days before the year's first ISO week are in week 0
	partFullSundayWeek // as partSundayWeek, but week 0 is the last of the year before
	partSundayWeekYear
	partQuarter
	partOrdinal // the suffix of the number before it
	partMonthName
	partDayName
	partMeridiem
)

// dateField is one piece of a format.
type dateField struct {
	part  datePart
	width int    // digits of a number, or letters of a name; 0 for as many as it takes
	fill  bool   // pad a number with zeros, or a name with spaces
	text  string // as the format spells it, which for a name gives the case
}

// postgresPatterns has longer patterns before those that they start with.
var postgresPatterns = []dateField{
	{partUnknown, 0, false, "SSSS"}, {partUnknown, 0, false, "Y,YYY"}, {partUnknown, 0, false, "IDDD"},
	{partYear, 4, true, "YYYY"}, {partUnknown, 0, false, "YYY"}, {partShortYear, 2, true, "YY"}, {partISOYear, 4, true, "IYYY"},
	{partMonthName, 0, true, "MONTH"}, {partMonthName, 3, false, "MON"}, {partMonth, 2, true, "MM"},
	{partDayName, 0, true, "DAY"}, {partDayName, 3, false, "DY"}, {partDayOfYear, 3, true, "DDD"}, {partDay, 2, true, "DD"},
	{partHour, 2, true, "HH24"}, {partHour12, 2, true, "HH12"}, {partHour12, 2, true, "HH"}, {partMinute, 2, true, "MI"},
	{partSecond, 2, true, "SS"}, {partMilli, 3, true, "MS"}, {partMicro, 6, true, "US"},
	{partMeridiem, 0, false, "AM"}, {partMeridiem, 0, false, "PM"}, {partISOWeek, 2, true, "IW"}, {partISOWeekday, 1, true, "ID"},
	{partWeekOfYear, 2, true, "WW"}, {partWeekOfMonth, 1, true, "W"}, {partQuarter, 1, true, "Q"}, {partOrdinal, 0, false, "TH"},
	{partWeekdayFromOne, 1, true, "D"},
}

func postgresFields(format string) (fields []dateField) {
	for format != "" {
		tight := len(format) > 2 && strings.EqualFold(format[:2], "FM")
		if tight {
			format = format[2:]
		}
		field := dateField{text: format[:1]}
		if unicode.IsLetter(rune(format[0])) && format[0] < 0x80 && !strings.HasPrefix(format, "T") ||
			strings.HasPrefix(format, "TZ") || strings.HasPrefix(format, "TM") {
			field.part = partUnknown
		}
		for _, pattern := range postgresPatterns {
			if n := len(pattern.text); len(format) >= n && strings.EqualFold(format[:n], pattern.text) {
				field = dateField{pattern.part, pattern.width, pattern.fill && !tight, format[:n]}
				break
			}
		}
		format = format[len(field.text):]
		if field.text == `"` {
			field.text, format, _ = strings.Cut(format, `"`)
		}
		fields = append(fields, field)
	}
	return fields
}

var mysqlPatterns = map[byte]dateField{
	'Y': {partYear, 4, true, ""}, 'y': {partShortYear, 2, true, ""}, 'm': {partMonth, 2, true, ""}, 'c': {partMonth, 2, false, ""},
	'd': {partDay, 2, true, ""}, 'e': {partDay, 2, false, ""}, 'D': {partOrdinal, 0, false, "th"}, 'j': {partDayOfYear, 3, true, ""},
	'H': {partHour, 2, true, ""}, 'k': {partHour, 2, false, ""}, 'h': {partHour12, 2, true, ""}, 'I': {partHour12, 2, true, ""},
	'l': {partHour12, 2, false, ""}, 'i': {partMinute, 2, true, ""}, 's': {partSecond, 2, true, ""}, 'S': {partSecond, 2, true, ""},
	'f': {partMicro, 6, true, ""}, 'p': {partMeridiem, 0, false, "AM"}, 'w': {partWeekday, 1, true, ""},
	'M': {partMonthName, 0, false, "Month"}, 'b': {partMonthName, 3, false, "Mon"},
	'W': {partDayName, 0, false, "Day"}, 'a': {partDayName, 3, false, "Dy"},
	'v': {partISOWeek, 2, true, ""}, 'x': {partISOYear, 4, true, ""},
	'U': {partSundayWeek, 2, true, ""}, 'u': {partMondayWeek, 2, true, ""},
	'V': {partFullSundayWeek, 2, true, ""}, 'X': {partSundayWeekYear, 4, true, ""},
}

var mysqlShorthands = strings.NewReplacer("%%", "%%", "%D", "%e%D", "%T", "%H:%i:%s", "%r", "%h:%i:%s %p")

func mysqlFields(format string) (fields []dateField) {
	format = mysqlShorthands.Replace(format)
	for i := 0; i < len(format); i++ {
		if format[i] == '%' && i+1 < len(format) {
			i++
			if field, ok := mysqlPatterns[format[i]]; ok {
				fields = append(fields, field)
				continue
			}
		}
		fields = append(fields, dateField{text: format[i : i+1]})
	}
	return fields
}

func unknownField(format string) error {
	return &UnsupportedError{fmt.Sprintf("the date format %q", format)}
}

func formatDate(split func(string) []dateField) scalarFunc {
	return func(_ *machine, _ *query.Expr, args []query.Value) (query.Value, error) {
		if args[1].Text == "" {
			return query.Value{}, nil
		}
		var text strings.Builder
		var before dateField
		for _, field := range split(args[1].Text) {
			if field.part == partUnknown || field.part == partOrdinal && (before.part == partLiteral || before.part >= partOrdinal) {
				return query.Value{}, unknownField(args[1].Text)
			}
			text.WriteString(field.write(timeOf(args[0]), before))
			before = field
		}
		return query.TextValue(text.String()), nil
	}
}

func (f dateField) write(t time.Time, before dateField) string {
	var name string
	switch f.part {
	case partLiteral:
		return f.text
	case partOrdinal:
		name = "th"
		if n := before.number(t); 1 <= n%10 && n%10 <= 3 && n%100/10 != 1 {
			name = []string{"st", "nd", "rd"}[n%10-1]
		}
	case partMonthName:
		name = t.Month().String()
	case partDayName:
		name = t.Weekday().String()
	case partMeridiem:
		name = t.Format("PM")
	default:
		if f.fill {
			return fmt.Sprintf("%0*d", f.width, f.number(t))
		}
		return strconv.Itoa(f.number(t))
	}
	if f.width > 0 {
		name = name[:f.width]
	} else if f.fill {
		name = fmt.Sprintf("%-9s", name)
	}
	switch f.text {
	case strings.ToUpper(f.text):
		return strings.ToUpper(name)
	case strings.ToLower(f.text):
		return strings.ToLower(name)
	}
	return name
}

func (f dateField) number(t time.Time) int {
	isoYear, isoWeek := t.ISOWeek()
	weekday := int(t.Weekday())
	sunday := t.AddDate(0, 0, -weekday)
	return [...]int{
		partWeekOfMonth: (t.Day() + 6) / 7, partSundayWeek: (t.YearDay() + 6 - weekday) / 7,
		partMondayWeek:     (t.YearDay() + 9 - (weekday+6)%7) / 7,
		partFullSundayWeek: (sunday.YearDay() + 6) / 7, partSundayWeekYear: sunday.Year(),
		partYear: t.Year(), partShortYear: t.Year() % 100, partMonth: int(t.Month()), partDay: t.Day(),
		partHour: t.Hour(), partHour12: (t.Hour()+11)%12 + 1, partMinute: t.Minute(), partSecond: t.Second(),
		partMilli: t.Nanosecond() / 1e6, partMicro: t.Nanosecond() / 1e3, partDayOfYear: t.YearDay(),
		partWeekday: weekday, partWeekdayFromOne: weekday + 1, partISOWeekday: (weekday+6)%7 + 1,
		partISOWeek: isoWeek, partISOYear: isoYear, partWeekOfYear: (t.YearDay() + 6) / 7, partQuarter: (int(t.Month()) + 2) / 3,
	}[f.part]
}

// parseDate reads text that follows its format closely. Servers forgive more, each in its own way, so
// anything else makes the run unstable.
func parseDate(split func(string) []dateField) scalarFunc {
	return func(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
		text, read := args[0].Text, map[datePart]int{}
		for _, field := range split(args[1].Text) {
			if field.part == partUnknown || partMilli <= field.part && field.part <= partOrdinal {
				return query.Value{}, unknownField(args[1].Text)
			}
			n, rest, ok := field.read(text)
			if !ok {
				m.markUnstable(!m.dialect.Lenient || field.mayForgive(text))
				return query.Value{}, nil
			}
			read[field.part], text = n, rest
		}
		if short, ok := read[partShortYear]; ok {
			read[partYear] = 1970 + (short+30)%100
		}
		month, hour := read[partMonth]+read[partMonthName], read[partHour]+read[partHour12]%12+12*read[partMeridiem]
		if !m.dialect.Lenient {
			month, read[partDay] = max(month, 1), max(read[partDay], 1)
		}
		if text != "" || read[partYear] < 100 || month == 0 || read[partDay] == 0 || hour > 23 || read[partMinute] > 59 || read[partSecond] > 59 {
			m.markUnstable(true)
			return query.Value{}, nil
		}
		date, err := validDate(read[partYear], month, read[partDay])
		if err != nil {
			return query.Value{}, err
		}
		return momentAt(e.Type.Kind, date.Add(time.Duration(hour*3600+read[partMinute]*60+read[partSecond])*time.Second))
	}
}

// mayForgive reports whether MySQL might go on where the field does not match the start of text.
func (f dateField) mayForgive(text string) bool {
	return text == "" || strings.TrimSpace(f.text) == "" && f.part == partLiteral || strings.ContainsAny(text[:1], " \t\r\n+-") ||
		f.part >= partMonthName && unicode.IsLetter(rune(text[0]))
}

// read takes the field from the start of text.
func (f dateField) read(text string) (n int, rest string, ok bool) {
	var names []string // by the number that each stands for
	switch f.part {
	case partLiteral:
		rest, ok = strings.CutPrefix(text, f.text)
		return 0, rest, ok
	case partMeridiem:
		names = []string{"AM", "PM"}
	case partMonthName:
		names = []string{""}
		for month := time.January; month <= time.December; month++ {
			names = append(names, month.String())
		}
	case partDayName:
		for weekday := time.Sunday; weekday <= time.Saturday; weekday++ {
			names = append(names, weekday.String())
		}
	default:
		digits := min(len(text)-len(strings.TrimLeft(text, "0123456789")), f.width)
		n, err := strconv.Atoi(text[:digits])
		return n, text[digits:], err == nil
	}
	for i, name := range names {
		if f.width > 0 {
			name = slice(name, 0, f.width)
		}
		if name != "" && len(text) >= len(name) && strings.EqualFold(text[:len(name)], name) {
			return i, text[len(name):], true
		}
	}
	return 0, text, false
}
