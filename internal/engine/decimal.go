package engine

import (
	"bytes"
	"math/big"
	"strconv"
	"strings"

	"qrhint/internal/query"
)

// SQLite has no decimals, so it holds a Numeric as text whose bytes sort as the numbers do: a sign, the place
// of the point, and the digits up to the last that is not zero. A negative number has all these complemented.
// The zeros that fill the scale follow as spaces, so that under SQLite's own RTRIM 1.5 equals 1.50.
const (
	negativeMark, zeroMark, positiveMark = 'N', 'O', 'P'

	endOfNegative = '~' // puts -1.5 after -1.55
	placeDigit    = '!' // the zero of the two characters that hold the place
	placeBase     = 94
	middlePlace   = placeBase * placeBase / 2
)

func decimal(x *big.Rat, scale int) query.Value {
	return query.Value{Kind: query.Numeric, Num: x, Scale: int16(min(max(scale, 0), maxScale+1))}
}

// appendDigits writes |x| * 10^scale, for the least scale from the given one on at which that is whole.
func appendDigits(to []byte, x *big.Rat, scale int) ([]byte, int) {
	if x.IsInt() && x.Num().BitLen() < 64 {
		n := x.Num().Int64()
		to = strconv.AppendInt(to, max(n, -n), 10)
		for range scale {
			to = append(to, '0')
		}
		return to, scale
	}
	if x.Num().BitLen() < 32 && x.Denom().BitLen() < 32 {
		n, denominator := x.Num().Int64(), x.Denom().Int64()
		for s := scale; s <= 9; s++ {
			if unit := powersOfTen[s].Num().Int64(); unit%denominator == 0 {
				return strconv.AppendInt(to, max(n, -n)*(unit/denominator), 10), s
			}
		}
	}
	n, rest := new(big.Int).QuoRem(powerOfTen(scale).Num(), x.Denom(), new(big.Int))
	if rest.Sign() == 0 {
		return n.Abs(n.Mul(n, x.Num())).Append(to, 10), scale
	}
	needed, ends := x.FloatPrec()
	if !ends {
		needed = max(scale, quotientDigits)
	}
	return appendDigits(to, rounded(x, needed, halfAway), needed)
}

func encodeDecimal(v query.Value) string {
	var room [48]byte
	if v.Num.Sign() == 0 {
		return string(appendSpaces(append(room[:0], zeroMark), int(v.Scale)))
	}
	text, scale := appendDigits(append(room[:0], positiveMark, 0, 0), v.Num, int(v.Scale))
	place, length := middlePlace+len(text)-3-scale, len(text)
	text = text[:3+len(bytes.TrimRight(text[3:], "0"))]
	zeros := min(length-len(text), scale)
	if v.Num.Sign() < 0 {
		text[0], place = negativeMark, 2*middlePlace-place
		for i := 3; i < len(text); i++ {
			text[i] = '0' + '9' - text[i]
		}
		text = append(text, endOfNegative)
	}
	text[1], text[2] = byte(placeDigit+place/placeBase), byte(placeDigit+place%placeBase)
	return string(appendSpaces(text, zeros))
}

func appendSpaces(text []byte, n int) []byte {
	for range n {
		text = append(text, ' ')
	}
	return text
}

func decodeDecimal(text string) query.Value {
	key := strings.TrimRight(text, " ")
	zeros := len(text) - len(key)
	if key[0] == zeroMark {
		return decimal(ratOf(0), zeros)
	}
	var room [48]byte
	place, digits := int(key[1]-placeDigit)*placeBase+int(key[2]-placeDigit)-middlePlace, append(room[:0], key[3:]...)
	sign := int64(1)
	if key[0] == negativeMark {
		sign, place, digits = -1, -place, digits[:len(digits)-1]
		for i := range digits {
			digits[i] = '0' + '9' - digits[i]
		}
	}
	for len(digits) < place {
		digits = append(digits, '0')
	}
	scale := len(digits) - place
	if max(len(digits), scale) <= 18 {
		var n int64
		for _, digit := range digits {
			n = 10*n + int64(digit-'0')
		}
		return decimal(fraction(sign*n, powersOfTen[scale].Num().Int64()), scale+zeros)
	}
	n, _ := new(big.Int).SetString(string(digits), 10)
	if sign < 0 {
		n.Neg(n)
	}
	return decimal(new(big.Rat).SetFrac(n, powerOfTen(scale).Num()), scale+zeros)
}

// compareDecimals is RTRIM, for where one of several equal numbers will stand for them all.
func (m *machine) compareDecimals(a, b []byte) int {
	order := bytes.Compare(bytes.TrimRight(a, " "), bytes.TrimRight(b, " "))
	if order == 0 {
		m.mixScales(decodeDecimal(string(a)), decodeDecimal(string(b)))
	}
	return order
}

// mixScales sees two equal numbers of which the server keeps either, with its scale.
func (m *machine) mixScales(a, b query.Value) {
	if a.Scale != b.Scale && !m.dialect.FixedScale {
		m.mixedScale = max(m.mixedScale, int(a.Scale), int(b.Scale))
	}
}

// readScale notes a result that would be another if an operand's scale were above the given one.
func (m *machine) readScale(above int) { m.harmlessScale = min(m.harmlessScale, above) }
