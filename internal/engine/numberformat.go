package engine

import (
	"math"
	"strconv"
	"strings"

	"qrhint/internal/query"
)

// numberFormat is a picture of PostgreSQL's TO_CHAR, such as FM$9,990.00, in an English locale.
type numberFormat struct {
	pieces        []numberPiece
	before, after int  // digits, on each side of the point
	firstZero     int  // the first digit before the point that shows even a leading zero
	keptAfter     int  // the digits after the point that FM does not drop
	point, fill   bool // FM turns fill off
	sign          signPlace
}

// numberPiece is a digit (9), the point (.), a separator (,), a sign (S or M), or else text.
type numberPiece struct {
	mark byte
	text string
}

type signPlace uint8

const (
	minusBefore signPlace = iota // the default: a minus or a space, just before the number
	signBefore                   // S, first: a minus or a plus there
	signWritten                  // S, last, or MI: where the piece stands
)

// otherNumberPatterns are those that we lack, and the ones whose first letter we would misread.
var otherNumberPatterns = []string{"EEEE", "PL", "PR", "RN", "SG", "SP", "TH", "B", "C", "L", "V", `\`}

func readNumberFormat(picture string) (f numberFormat, ok bool) {
	f.fill, f.firstZero = true, math.MaxInt
	for picture != "" {
		size, piece := 1, numberPiece{text: picture[:1]}
		// A pattern is all in capitals or all in small letters.
		starts := func(pattern string) bool {
			return strings.HasPrefix(picture, pattern) || strings.HasPrefix(picture, strings.ToLower(pattern))
		}
		for _, pattern := range otherNumberPatterns {
			if starts(pattern) {
				return f, false
			}
		}
		digit := starts("9") || starts("0")
		switch {
		case digit && f.sign == signWritten, f.point && (starts(".") || starts("D") || starts(",") || starts("G")):
			return f, false
		case digit:
			piece.mark = '9'
			f.addDigit(starts("0"))
		case starts(".") || starts("D"):
			piece.mark, f.point = '.', true
		case starts(",") || starts("G"):
			piece.mark = ','
		case starts("FM"):
			size, piece.text, f.fill = 2, "", false
		case (starts("S") || starts("MI")) && f.sign != minusBefore:
			return f, false
		case starts("S") && f.before == 0 && !f.point:
			piece.text, f.sign = "", signBefore
		case starts("S") && len(picture) == 1 && f.fill:
			piece.mark, f.sign = 'S', signWritten
		case starts("S"):
			return f, false
		case starts("MI"):
			size, piece.mark, f.sign = 2, 'M', signWritten
		case starts(`"`):
			piece.text, _, _ = strings.Cut(picture[1:], `"`)
			if size = min(len(piece.text)+2, len(picture)); strings.Contains(piece.text, `\`) {
				return f, false
			}
		}
		f.pieces, picture = append(f.pieces, piece), picture[size:]
	}
	return f, f.before > 0 && f.point == (f.after > 0)
}

func (f *numberFormat) addDigit(zero bool) {
	if f.point {
		if f.after++; zero {
			f.keptAfter = f.after
		}
		return
	}
	if zero {
		f.firstZero = min(f.firstZero, f.before)
	}
	f.before++
}

// formatNumber is TO_CHAR of a number.
func formatNumber(m *machine, e *query.Expr, args []query.Value) (query.Value, error) {
	f, ok := readNumberFormat(args[1].Text)
	if !ok {
		return query.Value{}, &UnsupportedError{"the number format " + strconv.Quote(args[1].Text)}
	}
	x := args[0].Num
	digits := rounded(x, f.after, halfAway).FloatString(f.after)
	if args[0].Kind == query.Float {
		digits = strconv.FormatFloat(nearest(x), 'f', f.after, 64)
		// The server leaves out the places that a float cannot hold.
		held := map[bool]int{true: singleDigits, false: doubleDigits}[isSingle(e.Args[0].Type)]
		m.markUnstable(len(strconv.FormatFloat(math.Abs(nearest(x)), 'f', 0, 64))+f.after > held || x.Sign() == 0 && m.negativeZero)
	}
	digits, negative := strings.CutPrefix(digits, "-")
	return query.TextValue(f.spell(f.slots(digits), negative)), nil
}

// slots gives one character for each digit of the picture and for its point. A space is a digit that does not show.
func (f numberFormat) slots(digits string) string {
	units, fraction, _ := strings.Cut(digits, ".")
	if len(units) > f.before {
		units, fraction = strings.Repeat("#", f.before), strings.Repeat("#", f.after)
	}
	if !f.fill {
		fraction = fraction[:max(f.keptAfter, len(strings.TrimRight(fraction, "0")))]
	}
	if units == "0" && fraction != "" {
		units = ""
	}
	units = strings.Repeat("0", max(0, f.before-len(units)-min(f.firstZero, f.before))) + units
	return strings.Repeat(" ", f.before-len(units)) + units + "." + fraction + strings.Repeat(" ", f.after-len(fraction))
}

func (f numberFormat) spell(slots string, negative bool) string {
	blank := ""
	if f.fill {
		blank = " "
	}
	sign := func(plus string) string {
		if negative {
			return "-"
		}
		return plus
	}
	var out strings.Builder
	begun := false
	for _, piece := range f.pieces {
		switch piece.mark {
		case '9', '.':
			slot := slots[:1]
			if slots = slots[1:]; slot == " " {
				slot = blank
			} else if !begun {
				begun = true
				out.WriteString([...]string{minusBefore: sign(blank), signBefore: sign("+"), signWritten: ""}[f.sign])
			}
			out.WriteString(slot)
		case ',':
			out.WriteString(map[bool]string{true: ",", false: blank}[begun])
		case 'S':
			out.WriteString(sign("+"))
		case 'M':
			out.WriteString(sign(blank))
		default:
			out.WriteString(piece.text)
		}
	}
	return out.String()
}
