package witness

import (
	"math"
	"math/big"
	"strings"
	"unicode"
	"unicode/utf8"

	"qrhint/internal/query"
	"qrhint/internal/query/collation"
	"qrhint/internal/query/dialect"
)

// Dates stay where every server accepts them; so do the moments of MySQL's TIMESTAMP.
const (
	firstDay        = -354285 // 1000-01-01
	lastDay         = 2932896 // 9999-12-31
	firstMySQLStamp = 2 * query.SecondsPerDay
	lastMySQLStamp  = math.MaxInt32 - 2*query.SecondsPerDay
	finestScale     = 6 // of a number whose type sets no bound
)

func intValue(n int64) query.Value { return query.WholeValue(query.Int, n) }

// whole is the value as an integer, if it is a small one.
func whole(v query.Value) (int64, bool) {
	if v.Num == nil || !v.Num.IsInt() || !v.Num.Num().IsInt64() {
		return 0, false
	}
	return v.Num.Num().Int64(), true
}

func float(v query.Value) float64 {
	if n, ok := whole(v); ok {
		return float64(n)
	}
	f, _ := v.Num.Float64()
	return f
}

// fits reports whether a column of type t holds v exactly as it is.
func fits(v query.Value, t query.Type, d *dialect.Dialect) bool {
	if v.Kind != t.Kind {
		return v.IsNull()
	}
	n, isWhole := whole(v)
	switch t.Kind {
	case query.Text:
		return textFits(v.Text, t)
	case query.Bool:
		return isWhole && (n == 0 || n == 1)
	case query.Int:
		bits := t.Precision
		if bits == 0 {
			bits = 32
		}
		if t.Unsigned {
			return isWhole && n >= 0 && n>>bits == 0
		}
		return isWhole && (n>>(bits-1) == 0 || n>>(bits-1) == -1)
	case query.Numeric, query.Float:
		return fractionFits(v, t)
	case query.Date:
		return isWhole && firstDay <= n && n <= lastDay
	}
	seconds, held := float(v), isWhole || holdsFraction(v, d)
	held = held && t.ToTick(v).Compare(v) == 0
	switch {
	case t.Kind == query.Timestamp && d.UnixTimestamps:
		return held && firstMySQLStamp <= seconds && seconds <= lastMySQLStamp
	case t.Kind == query.Timestamp:
		return held && firstDay <= seconds/query.SecondsPerDay && seconds/query.SecondsPerDay < lastDay
	case t.Kind == query.Time:
		return held && 0 <= seconds && seconds < query.SecondsPerDay
	}
	return held
}

// holdsFraction reports whether a time can have the digits of v after the second. MySQL's and SQLite's have none by default.
func holdsFraction(v query.Value, d *dialect.Dialect) bool {
	digits, exact := v.Num.FloatPrec()
	return exact && digits <= 6 && !d.UnixTimestamps && !d.Affinities
}

func textFits(s string, t query.Type) bool {
	if t.Length > 0 && len(s) > t.Length && utf8.RuneCountInString(s) > t.Length {
		return false
	}
	if t.Padded && strings.HasSuffix(s, " ") {
		return false
	}
	return utf8.ValidString(s) && !strings.ContainsFunc(s, unicode.IsControl)
}

func fractionFits(v query.Value, t query.Type) bool {
	f := float(v)
	if t.Unsigned && f < 0 || math.Abs(f) >= 1e13 {
		return false
	}
	if t.Kind == query.Float {
		// A float of four bytes gives back any decimal of six digits.
		digits, exact := v.Num.FloatPrec()
		return exact && math.Abs(f)*math.Pow10(digits) < 1e6
	}
	if t.Precision > 0 && math.Abs(f) >= math.Pow10(t.Precision-max(t.Scale, 0)) {
		return false
	}
	return v.Num.IsInt() || new(big.Rat).Quo(v.Num, grain(t, finestScale)).IsInt()
}

// grain is the gap between neighbouring values of a type, taking an unbounded one to have the given scale.
func grain(t query.Type, scale int) *big.Rat {
	switch {
	case t.Kind == query.Float:
	case t.Kind != query.Numeric:
		scale = 0
	case t.Scale != query.AnyScale:
		scale = min(t.Scale, finestScale)
	}
	return big.NewRat(1, int64(math.Pow10(scale)))
}

// convert carries a value into another kind, as a cast would but without rounding.
func convert(v query.Value, kind query.Kind) (query.Value, bool) {
	switch {
	case v.IsNull() || v.Kind == kind:
		return v, true
	case kind == query.Text:
		return query.TextValue(v.String()), true
	case v.Kind == query.Text:
		parsed, err := query.ParseValue(v.Text, query.Type{Kind: kind, Scale: query.AnyScale}, dialect.Default)
		return parsed, err == nil && parsed.Kind == kind
	case counts(v.Kind) && counts(kind):
		return query.Value{Kind: kind, Num: v.Num}, true
	case v.Kind == query.Date && kind == query.Timestamp:
		return query.Value{Kind: kind, Num: new(big.Rat).Mul(v.Num, big.NewRat(query.SecondsPerDay, 1))}, true
	case v.Kind == query.Timestamp && kind == query.Date:
		return query.Value{Kind: kind, Num: new(big.Rat).Quo(v.Num, big.NewRat(query.SecondsPerDay, 1))}, true
	}
	return query.Value{}, false
}

// beside is the value of type t that lies so many steps above v, or below it. No steps give v itself,
// rounded down if t cannot hold it. The result need not fit t.
func beside(v query.Value, t query.Type, steps int) (query.Value, bool) {
	v, ok := convert(v, t.Kind)
	if !ok || v.IsNull() {
		return v, false
	}
	if t.Kind == query.Text {
		return query.TextValue(textBeside(v.Text, t, steps)), true
	}
	n, isWhole := whole(v)
	coarse := t.Kind != query.Float && (t.Kind != query.Numeric || t.Scale == 0)
	if isWhole && steps == 0 {
		return v, true
	}
	if isWhole && coarse {
		v.Num = new(big.Rat).SetInt64(n + int64(steps))
		return v, true
	}
	digits, _ := v.Num.FloatPrec()
	unit := grain(t, min(max(digits+1, 2), finestScale))
	units := new(big.Rat).Quo(v.Num, unit)
	if steps < 0 && !units.IsInt() {
		steps++
	}
	floor := new(big.Int).Div(units.Num(), units.Denom())
	v.Num = units.SetInt(floor.Add(floor, big.NewInt(int64(steps)))).Mul(units, unit)
	return v, true
}

// textBeside keeps to letters and digits, on whose order the collations agree.
func textBeside(s string, t query.Type, steps int) string {
	letters := []rune(s)
	last := len(letters) - 1
	switch {
	case steps == 0:
		return s
	case last >= 0 && sameAlphabet(letters[last], letters[last]+rune(steps)):
		if full := t.Length > 0 && len(letters) >= t.Length; full || steps < 0 || unicode.IsDigit(letters[last]) {
			letters[last] += rune(steps)
			return string(letters)
		}
	case steps < 0:
		return strings.TrimRight(string(letters[:max(last, 0)]), " ")
	}
	return s + string(rune('a'+(steps-1)%26))
}

func sameAlphabet(a, b rune) bool {
	within := func(low, high rune) bool { return low <= min(a, b) && max(a, b) <= high }
	return within('a', 'z') || within('A', 'Z') || within('0', '9')
}

// otherCase respells text in a case that it does not have.
func otherCase(s string) string {
	if lower := strings.ToLower(s); lower != s {
		return lower
	}
	return strings.ToUpper(s)
}

func mix(h, x uint64) uint64 {
	h = (h*0x9e3779b97f4a7c15 + 1) ^ x
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return h ^ h>>29
}

func hashText(s string) uint64 {
	h := uint64(len(s)) + 7
	for i := range len(s) {
		h = mix(h, uint64(s[i]))
	}
	return h
}

// hashValue is equal for values that are equal under the rules for text.
func hashValue(v query.Value, rules collation.Rules) uint64 {
	switch {
	case v.IsNull():
		return 0x51ed270b
	case v.Kind == query.Text:
		return hashText(rules.Identity(v.Text))
	case v.Kind == query.Interval:
		v.Num = v.Seconds()
	}
	if n, ok := whole(v); ok {
		return mix(1, uint64(n))
	}
	return mix(mix(2, v.Num.Num().Uint64()+uint64(v.Num.Sign())<<62), v.Num.Denom().Uint64())
}

// hashRow is equal for rows that hold the same values in the same kinds.
func hashRow(row query.Row) uint64 {
	h := uint64(9)
	for _, v := range row {
		h = mix(h, hashValue(v, collation.Bytes)+uint64(v.Kind)<<56+uint64(v.Months)<<32)
	}
	return h
}

func countRows(db query.Database) int {
	n := 0
	for _, rows := range db {
		n += len(rows)
	}
	return n
}
