package query

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strings"
	"time"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/dialect"
)

// Kind is the kind of a type or a value.
type Kind uint8

// The kinds. Int, Numeric and Float are one family; every other kind is a family of its own.
const (
	Null Kind = iota // the value NULL, and the type of a NULL that nothing gave a type
	Bool
	Int
	Numeric
	Float
	Text
	Date
	Timestamp
	Time
	Interval
)

// IsNumber reports whether the kind is Int, Numeric or Float.
func (k Kind) IsNumber() bool { return Int <= k && k <= Float }

// IsMoment reports whether the kind is Date or Timestamp.
func (k Kind) IsMoment() bool { return k == Date || k == Timestamp }

// SameFamily reports whether values of the two kinds compare without a cast.
func (k Kind) SameFamily(other Kind) bool { return k == other || k.IsNumber() && other.IsNumber() }

// AnyScale is the Scale of a Numeric whose digits after the point are not bounded.
const AnyScale = -1

// Type is the type of a column or an expression.
type Type struct {
	Kind Kind
	// Scale says that every Numeric value is a whole number of 10^-Scale units, unless it is AnyScale.
	// An OpDiv or an AVG with a Scale rounds to it, as in MySQL.
	Scale     int
	Precision int  // most digits of a Numeric, 0 for any; bits of an Int; 24 for a Float of four bytes
	Unsigned  bool // never negative
	Unrounded bool // nothing enforces the Scale, so a value is shown with its own digits
	Length    int  // most characters of a Text, 0 for any
	Padded    bool // CHAR(n): trailing spaces do not count, and values are held without them
	Varying   bool // VARCHAR: unlike TEXT, it loses its trailing spaces when compared with a CHAR
	// Collation is how a Text compares, groups and sorts.
	Collation collation.Collation
	// Tick is the step between the values of a Timestamp, Time or Interval, if it is more than a microsecond.
	Tick time.Duration

	Named *NamedType // set on Text that stands in for another type
}

// Value is one SQL value. The zero Value is NULL. Num is shared and must never be changed.
type Value struct {
	Kind Kind
	// Scale is the fewest digits after the point that PostgreSQL shows of a Numeric. It is no part of the value.
	Scale int16
	// Num is the number; 0 or 1 for a Bool; days since 1970 for a Date; seconds since 1970 for a
	// Timestamp; and seconds for a Time and for the time part of an Interval.
	Num          *big.Rat
	Text         string
	Months, Days int32 // of an Interval
}

// SecondsPerDay converts between a Date's and a Timestamp's Num.
const SecondsPerDay = 24 * 60 * 60

// WholeValue makes a value of any kind but Text from a whole Num.
func WholeValue(kind Kind, n int64) Value { return Value{Kind: kind, Num: new(big.Rat).SetInt64(n)} }

// TextValue makes a Text value.
func TextValue(s string) Value { return Value{Kind: Text, Text: s} }

// BoolValue makes a Bool value.
func BoolValue(b bool) Value {
	if b {
		return WholeValue(Bool, 1)
	}
	return WholeValue(Bool, 0)
}

// IsNull reports whether v is NULL.
func (v Value) IsNull() bool { return v.Kind == Null }

// Compare orders two values of one family, text by bytes, with NULL after all others.
func (v Value) Compare(w Value) int {
	switch {
	case v.IsNull() && w.IsNull():
		return 0
	case v.IsNull():
		return 1
	case w.IsNull():
		return -1
	case v.Kind == Text && w.Kind == Text:
		return strings.Compare(v.Text, w.Text)
	case v.Kind == Text || w.Kind == Text:
		return cmp.Compare(v.Kind, w.Kind)
	case v.Kind == Interval && w.Kind == Interval:
		return v.Seconds().Cmp(w.Seconds())
	case v.Num.IsInt() && w.Num.IsInt():
		return v.Num.Num().Cmp(w.Num.Num())
	}
	return v.Num.Cmp(w.Num)
}

// Seconds is the length of an Interval as comparison sees it, with 30 days to a month.
func (v Value) Seconds() *big.Rat {
	days := new(big.Rat).SetInt64((int64(v.Months)*30 + int64(v.Days)) * SecondsPerDay)
	return days.Add(days, v.Num)
}

// Instant is the moment of a Date, Timestamp or Time, in UTC.
func (v Value) Instant() time.Time {
	seconds, _ := v.Num.Float64()
	if v.Kind == Date {
		seconds *= SecondsPerDay
	}
	whole := math.Floor(seconds)
	return time.Unix(int64(whole), int64(math.Round((seconds-whole)*1e6))*1000).UTC()
}

// String spells the value for a person.
func (v Value) String() string {
	switch v.Kind {
	case Null:
		return "NULL"
	case Bool:
		return fmt.Sprint(v.Num.Sign() != 0)
	case Text:
		return v.Text
	case Date:
		return v.Instant().Format(time.DateOnly)
	case Timestamp:
		return v.Instant().Format("2006-01-02 15:04:05.999999")
	case Time:
		return v.Instant().Format("15:04:05.999999")
	case Interval:
		return v.intervalString()
	default:
		if digits, exact := v.Num.FloatPrec(); exact && digits <= 20 {
			return v.Num.FloatString(digits)
		}
		return strings.TrimSuffix(strings.TrimRight(v.Num.FloatString(16), "0"), ".")
	}
}

func (v Value) intervalString() string {
	var parts []string
	add := func(n int32, unit string) {
		if n == 1 {
			parts = append(parts, "1 "+unit)
		} else if n != 0 {
			parts = append(parts, fmt.Sprintf("%d %ss", n, unit))
		}
	}
	add(v.Months/12, "year")
	add(v.Months%12, "mon")
	add(v.Days, "day")
	if v.Num.Sign() != 0 || parts == nil {
		clock := Value{Kind: Time, Num: new(big.Rat).Abs(v.Num)}.Instant()
		sign := ""
		if v.Num.Sign() < 0 {
			sign = "-"
		}
		parts = append(parts, fmt.Sprintf("%s%02d:%s", sign, clock.Unix()/3600, clock.Format("04:05.999999")))
	}
	return strings.Join(parts, " ")
}

// Format spells the value as a column of type t shows it: a numeric with all the digits of its scale.
func (v Value) Format(t Type) string {
	if v.Kind.IsNumber() && t.Kind == Numeric && t.Scale > 0 && !t.Unrounded {
		return v.Num.FloatString(t.Scale)
	}
	return v.String()
}

// Literal spells the value for an INSERT into a column of type t.
func (v Value) Literal(t Type, d *dialect.Dialect) string {
	text := v.Format(t)
	if v.IsNull() || v.Kind == Bool || v.Kind.IsNumber() {
		return text
	}
	return d.QuoteString(text)
}
