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
)

// cellOf gives a value the form in which SQLite compares it rightly: text as text, an interval as text
// under a collation, a whole Num as an integer, and any other as the nearest double.
func cellOf(v query.Value) sqlite.Cell {
	switch {
	case v.IsNull():
		return sqlite.Cell{}
	case v.Kind == query.Text:
		return sqlite.Cell{Class: sqlite.Text, Text: v.Text}
	case v.Kind == query.Interval:
		return sqlite.Cell{Class: sqlite.Text, Text: fmt.Sprintf("%d %d %s", v.Months, v.Days, v.Num.RatString())}
	case v.Num.IsInt() && v.Num.Num().IsInt64():
		return sqlite.Cell{Class: sqlite.Integer, Int: v.Num.Num().Int64()}
	}
	return sqlite.Cell{Class: sqlite.Real, Real: nearest(v.Num)}
}

func nearest(x *big.Rat) float64 {
	if x.IsInt() && x.Num().BitLen() <= 53 {
		return float64(x.Num().Int64())
	}
	if x.Num().BitLen() <= 53 && x.Denom().BitLen() <= 53 {
		return float64(x.Num().Int64()) / float64(x.Denom().Int64())
	}
	f, _ := x.Float64()
	return f
}

// encode is cellOf, and remembers the exact number that a double stands for. SQLite only ever compares
// these doubles, and rounding keeps order, so all is exact unless two numbers share a double. That takes
// a difference in the sixteenth digit, where a real server's answer is a matter of rounding too.
func (m *machine) encode(v query.Value) sqlite.Cell {
	cell := cellOf(v)
	if cell.Class != sqlite.Real {
		return cell
	}
	if known, ok := m.fractions[cell.Real]; ok {
		m.doubt(known != v.Num && !sameNumber(known, v.Num))
		return cell
	}
	m.doubt(cell.Real == math.Trunc(cell.Real) && !v.Num.IsInt())
	m.fractions[cell.Real] = v.Num
	if m.ctx != nil {
		m.runFractions = append(m.runFractions, cell.Real)
		m.memory -= 128 + v.Num.Num().BitLen()/4
	}
	return cell
}

func (m *machine) decode(cell sqlite.Cell, kind query.Kind) query.Value {
	switch {
	case cell.Class == sqlite.Null:
		return query.Value{}
	case cell.Class == sqlite.Integer:
		return whole(kind, cell.Int)
	case cell.Class == sqlite.Real:
		return query.Value{Kind: kind, Num: m.fractions[cell.Real]}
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

// The collations. Merge is fold for where equal values become one, and the server picks the spelling.
const (
	collateFold = iota
	collateMerge
	collateInterval
)

var collationNames = [...]string{collateFold: "fold", collateMerge: "merge", collateInterval: "span"}

// Compare serves the collations.
func (m *machine) Compare(collation int, a, b []byte) int {
	if bytes.Equal(a, b) {
		return 0
	}
	m.steps -= 2 + (len(a)+len(b))/8
	if collation == collateInterval {
		m.steps -= 4 * callSteps
		return decodeInterval(string(a)).Compare(decodeInterval(string(b)))
	}
	order := cmp.Compare(m.foldBytes(a), m.foldBytes(b))
	m.choose(order == 0 && collation == collateMerge)
	return order
}

func (m *machine) foldBytes(text []byte) string {
	if key, ok := m.foldKey[string(text)]; ok {
		return key
	}
	return m.fold(string(text))
}

func (m *machine) fold(text string) string {
	key, ok := m.foldKey[text]
	if !ok {
		key = query.Fold(text)
		if len(m.foldKey) >= 1<<13 {
			clear(m.foldKey)
		}
		if len(text) <= 256 {
			m.foldKey[text] = key
		}
	}
	return key
}

// compare orders two values as their type does, with NULL last.
func (m *machine) compare(a, b query.Value, fold bool) int {
	if fold && a.Kind == query.Text && b.Kind == query.Text {
		return cmp.Compare(m.fold(a.Text), m.fold(b.Text))
	}
	order := a.Compare(b)
	m.doubt(order == 0 && a.Kind.IsNumber() && m.isNoisy(a.Num))
	return order
}

// appendKey adds to a map key bytes that are the same exactly for values that compare as equal.
func (m *machine) appendKey(key []byte, v query.Value, t query.Type) []byte {
	switch {
	case v.IsNull():
		key = append(key, 'n')
	case v.Kind == query.Text:
		text := v.Text
		if t.Fold {
			text = m.fold(text)
		} else if t.Padded {
			text = strings.TrimRight(text, " ")
		}
		key = append(append(strconv.AppendInt(key, int64(len(text)), 10), ':'), text...)
	case v.Kind == query.Interval:
		key = append(key, v.Seconds().RatString()...)
	case v.Num.IsInt() && v.Num.Num().IsInt64():
		key = strconv.AppendInt(key, v.Num.Num().Int64(), 10)
	default:
		key = append(key, v.Num.RatString()...)
	}
	return append(key, ';')
}
