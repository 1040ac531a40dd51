package query

import (
	"slices"
	"strings"
)

// SQLite types values and not expressions. There a Type says what an expression gives while the tables keep to
// their declared types: an Int is always an integer and a Float a real, a Numeric is either, a date or a time is
// text in its usual form, and AnyType is anything. The library computes, so only proofs and the search for examples
// lean on these types.

// AnyType is the type of a value that may be a number or text.
var AnyType = Type{Kind: Text, Named: &NamedType{Name: "any"}}

// Affinity is the class of value that SQLite prefers for a column, and for what is compared with it.
type Affinity uint8

// The affinities.
const (
	NoAffinity Affinity = iota
	BlobAffinity
	TextAffinity
	NumericAffinity
	IntegerAffinity
	RealAffinity

	unknownAffinity // of a column whose branches differ, on which versions disagree
)

// AffinityOf reads a declared type, which may be any words.
func AffinityOf(declared string) Affinity {
	has := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(strings.ToLower(declared), part) })
	}
	switch {
	case has("int"):
		return IntegerAffinity
	case has("char", "clob", "text"):
		return TextAffinity
	case has("blob") || declared == "":
		return BlobAffinity
	case has("real", "floa", "doub"): //nolint:misspell // SQLite looks for these four letters
		return RealAffinity
	}
	return NumericAffinity
}

// String is a type that has the affinity.
func (a Affinity) String() string {
	return [...]string{"", "BLOB", "TEXT", "NUMERIC", "INTEGER", "REAL"}[a]
}

func (a Affinity) isNumeric() bool { return NumericAffinity <= a && a <= RealAffinity }

// Conversion says which of SQLite's conversions an OpCast is.
type Conversion uint8

// The conversions. The query spells those up to Collate, and the library makes the others unasked.
const (
	CastToText    = Conversion(TextAffinity)
	CastToNumeric = Conversion(NumericAffinity)
	CastToInteger = Conversion(IntegerAffinity)
	CastToReal    = Conversion(RealAffinity)

	UnaryPlus Conversion = iota + Conversion(unknownAffinity) // only takes the affinity away
	Collate

	AsText
	AsNumber  // as arithmetic reads text: by its leading digits
	AsPattern // of LIKE, in which a backslash is no escape
	// AsItIs leaves the value alone. Only its place in the order of all values is given another type.
	AsItIs
	AsNumberIfAny  // the same, but text that spells a number becomes it
	AsTextIfNumber // the same, but a number becomes text
)

// IsWritten reports whether the query spells the conversion.
func (c Conversion) IsWritten() bool { return c != 0 && c <= Collate }

func affinityOf(e *Expr) Affinity {
	switch {
	case e.Op == OpColumn && e.Source.Table != nil:
		return e.Source.Table.Columns[e.Column].Affinity
	case e.Op == OpColumn && e.Source.Query == nil:
		return unknownAffinity
	case e.Op == OpColumn:
		return columnAffinity(e.Source.Query, e.Column)
	case e.Op == OpScalar && e.Query != nil:
		return columnAffinity(e.Query, 0)
	case e.Op != OpCast || e.Conversion == UnaryPlus:
		return NoAffinity
	case e.Conversion != 0 && e.Conversion <= CastToReal:
		return Affinity(e.Conversion)
	}
	return affinityOf(e.Args[0])
}

func columnAffinity(q *Query, i int) Affinity {
	switch {
	case q.Select != nil:
		return affinityOf(q.Select.Items[i].Expr)
	case q.Set != nil:
		if left, right := columnAffinity(q.Set.Left, i), columnAffinity(q.Set.Right, i); left == right || left.isNumeric() && right.isNumeric() {
			return left
		}
		return unknownAffinity
	}
	return NoAffinity
}
