package engine

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"qrhint/internal/engine/sqlite"
	"qrhint/internal/query"
	"qrhint/internal/query/collation"
)

// cellOf gives a value the form in which SQLite compares it rightly with others of its kind. A decimal and an
// interval are text under a collation, and a time counts microseconds.
func cellOf(v query.Value) sqlite.Cell {
	switch v.Kind {
	case query.Null:
		return sqlite.Cell{}
	case query.Text:
		return sqlite.Cell{Class: sqlite.Text, Text: v.Text}
	case query.Numeric:
		return sqlite.Cell{Class: sqlite.Text, Text: encodeDecimal(v)}
	case query.Interval:
		return sqlite.Cell{Class: sqlite.Text, Text: fmt.Sprintf("%d %d %s", v.Months, v.Days, v.Num.RatString())}
	case query.Timestamp, query.Time:
		seconds, rest := floorOf(v.Num)
		return sqlite.Cell{Class: sqlite.Integer, Int: seconds*microseconds + int64(math.Round(nearest(rest)*microseconds))}
	default:
		if v.Kind != query.Float && v.Num.IsInt() && v.Num.Num().IsInt64() {
			return sqlite.Cell{Class: sqlite.Integer, Int: v.Num.Num().Int64()}
		}
		return sqlite.Cell{Class: sqlite.Real, Real: nearest(v.Num)}
	}
}

const microseconds = 1_000_000

// encode is cellOf, and marks the run unstable on an integer that SQLite has too few bits for.
func (m *machine) encode(v query.Value) sqlite.Cell {
	cell := cellOf(v)
	m.markUnstable(cell.Class == sqlite.Real && v.Kind != query.Float)
	return cell
}

// stored is what a column or a constant of type t makes of a value that is written out in full.
func stored(v query.Value, t query.Type) query.Value {
	switch {
	case t.Padded:
		v.Text = strings.TrimRight(v.Text, " ")
	case !v.Kind.IsNumber():
	case t.Kind == query.Float:
		return query.Value{Kind: query.Float, Num: exactly(nearestIn(t, v.Num))}
	case t.Kind == query.Numeric:
		return decimal(v.Num, max(t.Scale, int(v.Scale)))
	case t.Kind == query.Int:
		v.Kind = query.Int
	}
	return v
}

func (m *machine) decode(cell sqlite.Cell, kind query.Kind) query.Value {
	switch {
	case m.dialect.Embedded:
		return m.decodeNative(cell)
	case cell.Class == sqlite.Null:
		return query.Value{}
	case cell.Class == sqlite.Integer && (kind == query.Timestamp || kind == query.Time):
		return query.Value{Kind: kind, Num: fraction(cell.Int, microseconds)}
	case cell.Class == sqlite.Integer:
		return whole(kind, cell.Int)
	case cell.Class == sqlite.Real:
		return query.Value{Kind: kind, Num: exactly(cell.Real)}
	case kind == query.Numeric:
		return decodeDecimal(cell.Text)
	case kind == query.Interval:
		return decodeInterval(cell.Text)
	}
	return query.TextValue(cell.Text)
}

func decodeInterval(text string) query.Value {
	fields := strings.Fields(text)
	months, _ := strconv.Atoi(fields[0])
	days, _ := strconv.Atoi(fields[1])
	seconds, _ := new(big.Rat).SetString(fields[2])
	return interval(int64(months), int64(days), seconds)
}

// smallNumbers spares most values an allocation. A Value's Num is never changed, so they can be shared.
var smallNumbers = func() (all [2048]big.Rat) {
	for i := range all {
		all[i].SetInt64(int64(i))
	}
	return all
}()

func ratOf(n int64) *big.Rat {
	if 0 <= n && n < int64(len(smallNumbers)) {
		return &smallNumbers[n]
	}
	return new(big.Rat).SetInt64(n)
}

func whole(kind query.Kind, n int64) query.Value { return query.Value{Kind: kind, Num: ratOf(n)} }

func boolean(b bool) query.Value {
	if b {
		return whole(query.Bool, 1)
	}
	return whole(query.Bool, 0)
}

func sameNumber(a, b *big.Rat) bool {
	if a.IsInt() || b.IsInt() {
		return a.IsInt() == b.IsInt() && a.Num().Cmp(b.Num()) == 0
	}
	return a.Num().Cmp(b.Num()) == 0 && a.Denom().Cmp(b.Denom()) == 0
}

// sameRow reports whether a person would see no difference between two rows.
func sameRow(a, b query.Row) bool {
	return slices.EqualFunc(a, b, func(v, w query.Value) bool { return v.Compare(w) == 0 })
}

// The collations. Each of the rules for text has two from collateText on: the second is for where equal values become
// one, and the server picks the spelling.
const (
	collateInterval = iota
	collateDecimal
	collateText
	collations = collateText + 2*collation.Count
)

func collate(sql string, id int) string { return sql + " COLLATE " + collationName(id) }

func collationName(id int) string { return "k" + strconv.Itoa(id) }

// Compare serves the collations.
func (m *machine) Compare(id int, a, b []byte) int {
	if bytes.Equal(a, b) {
		return 0
	}
	m.steps -= 2 + (len(a)+len(b))/8
	if id == collateDecimal {
		return m.compareDecimals(a, b)
	}
	if id == collateInterval {
		m.steps -= 4 * callSteps
		return decodeInterval(string(a)).Compare(decodeInterval(string(b)))
	}
	rules, merges := collation.Rules((id-collateText)/2), (id-collateText)%2 == 1
	order := cmp.Compare(m.keyOfBytes(rules, a), m.keyOfBytes(rules, b))
	m.choose(order == 0 && merges)
	return order
}

func (m *machine) keyOfBytes(rules collation.Rules, text []byte) string {
	if key, ok := m.textKeys[rules][string(text)]; ok {
		return key
	}
	return m.textKey(rules, string(text))
}

// textKey is rules.Key, remembered.
func (m *machine) textKey(rules collation.Rules, text string) string {
	key, ok := m.textKeys[rules][text]
	if !ok {
		key = rules.Key(text)
		if m.textKeys[rules] == nil || len(m.textKeys[rules]) >= 1<<13 {
			m.textKeys[rules] = map[string]string{}
		}
		if len(text) <= 256 {
			m.textKeys[rules][text] = key
		}
	}
	return key
}

// compare orders two values as their type does, with NULL last.
func (m *machine) compare(a, b query.Value, c collation.Collation) int {
	if rules := c.Or(m.guess); rules != collation.Bytes && a.Kind == query.Text && b.Kind == query.Text {
		return cmp.Compare(m.textKey(rules, a.Text), m.textKey(rules, b.Text))
	}
	order := a.Compare(b)
	if order == 0 {
		m.mixScales(a, b)
	}
	m.checkOverlap(a, b)
	return order
}

// appendKey adds to a map key bytes that are the same exactly for values that compare as equal.
func (m *machine) appendKey(key []byte, v query.Value, t query.Type) []byte {
	switch {
	case v.IsNull():
		key = append(key, 'n')
	case v.Kind == query.Text:
		text := v.Text
		if t.Collation.Folds() {
			text = m.textKey(t.Collation.Rules, text)
		} else if t.Padded {
			text = strings.TrimRight(text, " ")
		}
		key = append(append(strconv.AppendInt(key, int64(len(text)), 10), ':'), text...)
	case v.Kind == query.Interval:
		key = append(key, v.Seconds().RatString()...)
	case t.Kind == query.Float:
		key = strconv.AppendFloat(key, nearestIn(t, v.Num), 'b', -1, 64)
	case v.Num.IsInt() && v.Num.Num().IsInt64():
		key = strconv.AppendInt(key, v.Num.Num().Int64(), 10)
	default:
		key = append(key, v.Num.RatString()...)
	}
	return append(key, ';')
}
