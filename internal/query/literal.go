package query

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// MaxDigits bounds the length and the exponent of a number, since its value is held exactly.
const MaxDigits = 1000

// ParseValue reads the text of a quoted literal or a CSV cell as a value of type t, as the dialect's server
// would store it: a numeric is rounded to its scale. The error is an *Error.
func ParseValue(text string, t Type, d *dialect.Dialect) (Value, error) {
	v, err := parseValue(text, t, d)
	if err != nil {
		return Value{}, err
	}
	return v, nil
}

func badLiteral(text string, t Type) *Error {
	err := Invalidf(CodeBadLiteral, Span{}, "%q is not a valid %s", syntax.Abridge(text), t).named(text)
	err.Types = []Type{t}
	return err
}

func parseValue(text string, t Type, d *dialect.Dialect) (Value, *Error) {
	trimmed := strings.TrimSpace(text)
	switch t.Kind {
	case Text, Null:
		if t.Padded {
			text = strings.TrimRight(text, " ")
		}
		if n := t.Named; n != nil && n.Labels != nil {
			i := slices.IndexFunc(n.Labels, func(label string) bool {
				return label == text || t.Collation.Folds() && t.Collation.Compare(label, strings.TrimRight(text, " ")) == 0
			})
			if i < 0 {
				return Value{}, badLiteral(text, t)
			}
			text = n.Labels[i]
		}
		return TextValue(text), nil
	case Bool:
		if v, ok := parseBool(trimmed); ok {
			return v, nil
		}
	case Int, Numeric, Float:
		return parseNumber(trimmed, t, d)
	case Interval:
		v, err := parseInterval(trimmed)
		return t.ToTick(v), err
	default:
		v, err := parseMoment(trimmed, t.Kind, d)
		return t.ToTick(v), err
	}
	return Value{}, badLiteral(text, t)
}

func parseBool(text string) (Value, bool) {
	text = strings.ToLower(text)
	for i, word := range [...]string{"false", "true", "no", "yes", "off", "on", "0", "1"} {
		if text != "" && text != "o" && strings.HasPrefix(word, text) {
			return BoolValue(i%2 == 1), true
		}
	}
	return Value{}, false
}

func parseNumber(text string, t Type, d *dialect.Dialect) (Value, *Error) {
	n, ok := ParseDecimal(text)
	if !ok {
		word := strings.ToLower(strings.TrimLeft(text, "+-"))
		if t.Kind != Int && !d.DoubleMath && (word == "nan" || word == "inf" || word == "infinity") {
			return Value{}, NotSupported(Span{}, "the number "+text)
		}
		if v, isBool := parseBool(text); isBool && d.SizedNumbers && t.Precision == 8 && len(text) > 3 {
			return Value{Kind: Int, Num: v.Num}, nil // BOOLEAN is TINYINT
		}
		return Value{}, badLiteral(text, t)
	}
	v := FitNumber(n, t)
	if t.IsYear() {
		v = fullYear(v)
	}
	if t.Kind == Int && (!d.Coerces && strings.ContainsAny(text, ".eE") || !fitsBits(v.Num.Num(), t)) {
		return Value{}, badLiteral(text, t)
	}
	if t.Kind == Numeric && t.Scale == AnyScale {
		v.Scale = writtenScale(text)
	}
	return v, nil
}

// writtenScale is the digits after the point of a valid number, once its exponent has moved the point.
func writtenScale(text string) int16 {
	mantissa, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	shift, _ := strconv.Atoi(exponent)
	return int16(max(len(fraction)-shift, 0))
}

func fitsBits(n *big.Int, t Type) bool {
	switch {
	case t.Precision == 0:
		return true
	case t.Unsigned:
		return n.Sign() >= 0 && n.BitLen() <= t.Precision
	case n.Sign() < 0:
		return new(big.Int).Not(n).BitLen() < t.Precision
	}
	return n.BitLen() < t.Precision
}

// FitNumber rounds n, half away from zero, to what the type holds.
func FitNumber(n *big.Rat, t Type) Value {
	if t.Kind != Float && t.Scale != AnyScale && !n.IsInt() {
		if digits, exact := n.FloatPrec(); !exact || digits > t.Scale {
			n, _ = new(big.Rat).SetString(n.FloatString(t.Scale))
		}
	}
	return Value{Kind: t.Kind, Num: n}
}

// ParseDecimal reads a number exactly. It reports false for other text, and beyond MaxDigits.
func ParseDecimal(text string) (*big.Rat, bool) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return new(big.Rat).SetInt64(n), true
	}
	digits := strings.TrimLeft(text, "+-")
	if digits == "" || len(text) > min(len(digits)+1, MaxDigits) || syntax.NumberLength(digits) != len(digits) {
		return nil, false
	}
	if i := strings.IndexAny(digits, "eE"); i >= 0 {
		if exponent, err := strconv.Atoi(digits[i+1:]); err != nil || max(exponent, -exponent) > MaxDigits {
			return nil, false
		}
	}
	return new(big.Rat).SetString(text)
}

// numberLiteral reads an unquoted number, with the type that its spelling gives it.
func numberLiteral(text string, span Span, d *dialect.Dialect) (Value, Type) {
	n, ok := ParseDecimal(text)
	if !ok {
		panic(NotSupported(span, "the number "+syntax.Abridge(text)))
	}
	_, fraction, pointed := strings.Cut(text, ".")
	t := numericType(len(fraction))
	switch scientific := strings.ContainsAny(text, "eE"); {
	case scientific && d.DoubleMath:
		t = floatType
	case scientific:
		t.Scale, _ = n.FloatPrec()
	case !pointed && fitsBits(n.Num(), intType):
		t = intType
	case !pointed && n.Num().IsInt64():
		t = bigintType
	}
	v := Value{Kind: t.Kind, Num: n}
	if t.Kind == Numeric {
		v.Scale = writtenScale(text)
	}
	return v, t
}
