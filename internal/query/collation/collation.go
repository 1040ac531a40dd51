// Package collation says how text compares and sorts. The engine, the witnesses and the prover all go by Rules.Key.
package collation

import "strings"

// Rules is one way to compare text.
type Rules uint8

// The rules. Of two that are held equally firmly, the earlier prevails.
const (
	Bytes         Rules = iota
	PaddedBytes         // bytes, without trailing spaces: utf8mb4_bin
	Language            // as a dictionary sorts, and then by bytes: PostgreSQL's en-US
	Cased               // as a dictionary sorts: utf8mb4_0900_as_cs
	Accented            // and ignoring case: utf8mb4_0900_as_ci
	Unicode             // and accents: utf8mb4_0900_ai_ci
	PaddedUnicode       // and trailing spaces: utf8mb4_unicode_ci
	General             // by capitals without accents or trailing spaces: utf8mb4_general_ci
	Swedish             // the same, but Å, Ä and Ö follow Z: latin1_swedish_ci
	NoCase              // bytes, ignoring the case of ASCII letters: SQLite's NOCASE

	// Count is the number of rules.
	Count = iota
)

// Hold is how firmly a text keeps its rules beside another.
type Hold uint8

// The holds.
const (
	ByDefault Hold = iota
	ByColumn       // the schema declares them
	ByQuery        // COLLATE or BINARY asks for them
)

// Collation is the rules of a text type. The zero value compares bytes.
type Collation struct {
	Rules
	Hold Hold
}

// Common is the collation under which two texts are compared or combined.
func Common(a, b Collation) Collation {
	if a.Hold > b.Hold || a.Hold == b.Hold && a.Rules <= b.Rules {
		return a
	}
	return b
}

// Or gives the rules of c, unless nothing has chosen any: then they are the guess, which by default is bytes too.
func (c Collation) Or(guess Rules) Rules {
	if c == (Collation{}) {
		return guess
	}
	return c.Rules
}

// Folds reports whether texts that are spelled differently can be equal.
func (r Rules) Folds() bool { return r != Bytes && r != Language }

// EquatesAs reports whether the same texts are equal under both rules.
func (r Rules) EquatesAs(other Rules) bool { return r == other || !r.Folds() && !other.Folds() }

// IgnoresCase reports whether 'a' equals 'A'.
func (r Rules) IgnoresCase() bool { return r >= Accented }

// Pads reports whether 'a' equals 'a '.
func (r Rules) Pads() bool {
	return r == PaddedBytes || r == PaddedUnicode || r == General || r == Swedish
}

// Key gives bytes that compare as the text does. They need not be readable.
func (r Rules) Key(text string) string {
	if r.Pads() {
		text = strings.TrimRight(text, " ")
	}
	return r.UnpaddedKey(text)
}

// UnpaddedKey is Key for a part of a text, as LIKE and LOCATE compare it: trailing spaces count.
func (r Rules) UnpaddedKey(text string) string {
	switch r {
	case Bytes, PaddedBytes:
		return text
	case General:
		return capitals(text, generalWeight)
	case Swedish:
		return capitals(text, swedishWeight)
	case NoCase:
		return strings.Map(lowerASCII, text)
	case Unicode:
		return primaryKey(text)
	case PaddedUnicode:
		return primaryKey(oldWeights.Replace(text))
	case Accented:
		return accented.key(text)
	case Cased:
		return cased.key(text)
	default:
		return cased.key(text) + "\x00\x00" + text
	}
}

// Identity gives bytes that are equal just when the texts are. It is quicker than Key where only spellings count.
func (r Rules) Identity(text string) string {
	if r.Folds() {
		return r.Key(text)
	}
	return text
}

// Compare orders two texts.
func (r Rules) Compare(a, b string) int { return strings.Compare(r.Key(a), r.Key(b)) }
