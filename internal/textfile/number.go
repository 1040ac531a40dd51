package textfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// DecimalMark is "." or ",", or empty where it is not known.
type DecimalMark string

// The decimal marks.
const (
	DecimalPoint DecimalMark = "."
	DecimalComma DecimalMark = ","
)

// ErrDecimalMark says that a number such as 1,234 has two readings.
var ErrDecimalMark = errors.New("the mark may stand before decimals or between thousands")

var (
	// Spaces and apostrophes only ever part thousands, so they all become one sign.
	numberSigns = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "$", "", "€", "", "£", "", "¥", "")
	numberForms = map[DecimalMark]*regexp.Regexp{
		DecimalPoint: regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}(([ ,]\d{3})+|(,\d\d)+,\d{3}))(\.\d*)?([eE][+-]?\d+)?$`),
		DecimalComma: regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([ .]\d{3})+)(,\d*)?([eE][+-]?\d+)?$`),
	}
	unmark = map[DecimalMark]*strings.Replacer{
		DecimalPoint: strings.NewReplacer(" ", "", ",", ""),
		DecimalComma: strings.NewReplacer(" ", "", ".", "", ",", "."),
	}
)

// readings returns the number as SQL spells it under each mark, or "" where it cannot be read with that mark.
func readings(text string) (point, comma string) {
	if strings.Trim(text, "0123456789") == "" {
		return text, text
	}
	text = strings.TrimSpace(numberSigns.Replace(text))
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") { // as accountants write a loss
		text = "-" + strings.TrimSpace(text[1:len(text)-1])
	}
	under := func(mark DecimalMark) string {
		if !numberForms[mark].MatchString(text) {
			return ""
		}
		return unmark[mark].Replace(text)
	}
	return under(DecimalPoint), under(DecimalComma)
}

// DecimalMarkOf returns the mark on which a file's numbers agree. If none of them tells, a comma as the separator
// of fields does, since a spreadsheet with decimal commas would not choose it.
func DecimalMarkOf(numbers []string, separator rune) DecimalMark {
	var points, commas, doubtfulCommas bool
	for _, number := range numbers {
		point, comma := readings(number)
		points, commas = points || comma == "" && point != "", commas || point == "" && comma != ""
		doubtfulCommas = doubtfulCommas || point != comma && strings.Contains(number, ",")
	}
	switch {
	case commas && !points:
		return DecimalComma
	case !commas && (points || separator == ',' && !doubtfulCommas):
		return DecimalPoint
	}
	return ""
}

// PlainNumber respells a spreadsheet's number as SQL does. It returns as it is what it does not take for a number.
// With whole, a reading with a fraction is ruled out.
func PlainNumber(text string, mark DecimalMark, whole bool) (string, error) {
	point, comma := readings(text)
	if whole {
		point, comma = withoutZeroFraction(point), withoutZeroFraction(comma)
	}
	switch {
	case point == "" && comma == "":
		return text, nil
	case point == "" || comma != "" && mark == DecimalComma:
		return comma, nil
	case comma == "" || mark == DecimalPoint || point == comma:
		return point, nil
	case whole && strings.Contains(point, "."):
		return comma, nil
	case whole && strings.Contains(comma, "."):
		return point, nil
	}
	return "", fmt.Errorf("%q is %s or %s: %w", text, point, comma, ErrDecimalMark)
}

func withoutZeroFraction(number string) string {
	if whole, fraction, _ := strings.Cut(number, "."); whole != "" && strings.Trim(fraction, "0") == "" {
		return whole
	}
	return number
}
