package witness

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"qrhint/internal/query"
)

// A slip in a formula often shows for one value in hundreds: a leap day, a cent that rounds the other way, a
// trailing blank. A sweep puts many such values into one database.

const (
	sweepRows     = 24
	maxTextLength = 300
)

// sweep adds copies of a row that differ in one column.
func (b *builder) sweep() {
	t, at, ok := b.someRow(b.db)
	if !ok {
		return
	}
	c, row := b.someColumn(t), b.db[t.Index][at]
	if len(b.runTogether) > 0 && b.chance(50) {
		pair := pick(b.random, b.runTogether)
		b.recut(pair[0], pair[1])
		return
	}
	b.copyRow(c, row, sweepRows, func() query.Value { return b.unusual(c, row[c.index]) })
}

// recut adds rows whose two cells spell the same text when joined, such as (1, 150) and (11, 50).
func (b *builder) recut(left, right *column) {
	rows := b.db[left.table.Index]
	if len(rows) == 0 {
		return
	}
	part := b.newPart(placed{left.table, slices.Clone(pick(b.random, rows))}, []int{left.index, right.index})
	if part.row[left.index].IsNull() || part.row[right.index].IsNull() {
		return
	}
	joined, p := []rune(part.row[left.index].String()+"1"+part.row[right.index].String()), b.newScenario()
	part.linked = []int{left.index}
	for cut := 1; cut < min(len(joined), sweepRows); cut++ {
		head, headOK := convert(query.TextValue(string(joined[:cut])), left.Type.Kind)
		tail, tailOK := convert(query.TextValue(string(joined[cut:])), right.Type.Kind)
		if headOK && tailOK {
			part.row[right.index] = tail
			p.copyPart(part, head, true)
		}
	}
	p.commit()
}

// unusual is a value from anywhere in a column's range, often related to like or to the queries' constants.
func (b *builder) unusual(c *column, like query.Value) query.Value {
	if d := b.domains[c.id]; d != nil && len(d.constants)+len(d.patterns) > 0 && b.chance(50) {
		like = b.hinted(c, d, b.random.IntN(len(d.constants)+len(d.patterns)))
	}
	if like.Kind != c.Type.Kind {
		like = b.sample(c, b.random.IntN(4))
	}
	literal := like
	if len(b.literals) > 0 {
		literal = pick(b.random, b.literals)
	}
	switch kind := c.Type.Kind; {
	case kind == query.Text:
		return query.TextValue(b.oddText(like.Text))
	case kind.IsNumber():
		return b.unusualNumber(c.Type, literal)
	case literal.Kind == query.Time && (kind == query.Timestamp || kind == query.Time) && b.chance(70):
		midnight, _ := periodEdge(like, "day", -1)
		seconds := int64(float(midnight)+float(literal)) - b.random.Int64N(2)
		return b.withFraction(query.WholeValue(kind, seconds))
	case kind.IsMoment():
		if literal.Kind.IsMoment() && b.chance(50) {
			like, _ = beside(literal, c.Type, 0)
		} else if b.chance(20) {
			like = b.today(kind)
		}
		return b.withFraction(b.unusualMoment(like))
	case kind == query.Time || kind == query.Interval:
		seconds := pick(b.random, []int64{0, query.SecondsPerDay - 1, b.random.Int64N(48) * 1800, b.random.Int64N(query.SecondsPerDay)})
		return b.withFraction(query.WholeValue(kind, seconds))
	}
	return b.oddity(c, nil)
}

func (b *builder) unusualNumber(t query.Type, literal query.Value) query.Value {
	if literal.Kind.IsNumber() && b.chance(30) {
		v, _ := beside(literal, t, b.random.IntN(3)-1)
		return v
	}
	units := b.random.Int64N(int64(math.Pow10(1 + b.random.IntN(7))))
	if b.chance(20) {
		units = units/10*10 + 5 // half way, where roundings part
	}
	if b.chance(20) {
		units = -units
	}
	unit := grain(t, b.random.IntN(4))
	return query.Value{Kind: t.Kind, Num: unit.Mul(unit, big.NewRat(units, 1))}
}

// unusualMoment is an anniversary of v, the edge of a month, a leap day, or a day beside one of those.
func (b *builder) unusualMoment(v query.Value) query.Value {
	years := pick(b.random, []int{0, 0, 0, -1, 1, -100, -b.random.IntN(5), -b.random.IntN(40), -b.random.IntN(200)})
	v, _ = advanced(v, "year", float64(years))
	switch b.random.IntN(6) {
	case 0:
		v, _ = advanced(v, "month", float64(b.random.IntN(12)))
		v, _ = periodEdge(v, "month", b.random.IntN(3)-1)
	case 1:
		v, _ = periodEdge(v, pick(b.random, []string{"year", "month", "week", "day"}), pick(b.random, []int{-1, 1}))
	case 2:
		v, _ = convert(dayValue(v.Instant().Year()/4*4, 2, 29), v.Kind)
	case 3:
		v, _ = advanced(v, "day", float64(b.random.IntN(730)-365))
	}
	v, _ = advanced(v, "day", pick(b.random, []float64{0, 0, 0, 1, -1, 2, -3}))
	return v
}

// withFraction sometimes adds a fraction of a second to a time.
func (b *builder) withFraction(v query.Value) query.Value {
	if v.Kind >= query.Timestamp && b.chance(30) {
		v.Num = new(big.Rat).Add(v.Num, big.NewRat(pick(b.random, []int64{500_000, 500_000, 999_999}), 1e6))
	}
	return v
}

// oddText is text as people really enter it: empty, padded, in any case, long, or with letters of several bytes.
func (b *builder) oddText(like string) string {
	switch b.random.IntN(14) {
	case 0:
		return ""
	case 1, 2:
		return otherCase(like)
	case 3:
		return strings.Map(func(r rune) rune { return pick(b.random, []rune{unicode.ToLower(r), unicode.ToUpper(r)}) }, like)
	case 4:
		return pick(b.random, []string{" ", " ", "0"}) + like
	case 5:
		return like + " "
	case 6:
		return like + pick(b.random, []string{" Jr", " van Dijk", "  Jr", "-Lee", ".", "7", "_", "%", "'s"})
	case 7:
		return "É" + like
	case 8:
		return like + like
	case 9:
		return nearMiss(like, b.random)
	case 10, 11:
		if letters := []rune(like); len(letters) > 0 {
			letters[pick(b.random, []int{len(letters) - 1, b.random.IntN(len(letters))})] = pick(b.random, []rune("éé_% "))
			return string(letters)
		}
	}
	length := pick(b.random, []int{1, 12, 20, 30})
	if len(b.literals) > 0 && b.chance(60) {
		if n, ok := whole(pick(b.random, b.literals)); ok && 0 < n && n < maxTextLength {
			length = int(n) + b.random.IntN(4)
		}
	}
	return withLength(like, length)
}

// withLength cuts or pads text to so many letters.
func withLength(like string, length int) string {
	return string([]rune(like + strings.Repeat("abcdefghij", length/10+1))[:length])
}
