package query

import (
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"qrhint/internal/query/collation"
	"qrhint/internal/query/dialect"
	"qrhint/internal/query/syntax"
)

// Fold gives a key under which texts that a person would take for the same are equal: without case, accents or
// trailing spaces. What a server takes for equal is up to the Collation of a Type.
func Fold(text string) string { return collation.General.Key(text) }

// TextType is the type of text that no declaration or COLLATE bears on.
func TextType(d *dialect.Dialect) Type {
	return Type{Kind: Text, Collation: collation.Collation{Rules: d.Collation}}
}

// binaryType is the type of MySQL's BINARY x.
var binaryType = Type{Kind: Text, Collation: collation.Collation{Hold: collation.ByQuery}}

// CommonCollation is the collation under which the texts among the operands are compared.
func CommonCollation(operands ...*Expr) collation.Collation {
	var all Type
	for _, e := range operands {
		if e.Type.Kind == Text {
			all = merge(all, e.Type)
		}
	}
	return all.Collation
}

// collated binds x COLLATE name.
func (b *binder) collated(node *pg.CollateClause, sc *scope) *Expr {
	x, i := b.settle(b.expr(node.Arg, sc)), b.at(node.Location)
	name := lastName(node.Collname)
	rules, match := b.Dialect.CollationNamed(name)
	var usable bool
	if b.Dialect.CharacterSets { // the collation must be one of the text's character set, which we know only by default
		usable = strings.HasPrefix(strings.ToLower(name), "utf8mb4_") && x.Type.Collation.Hold == collation.ByDefault
	} else { // which of the others a server has depends on its system
		usable = name == "C" || name == "POSIX" || name == "ucs_basic" || name == "unicode" || strings.HasSuffix(name, "-x-icu")
	}
	if !b.Dialect.CollateClause || !usable || match != collation.Exact || len(node.Collname) > 1 || !isString(x) {
		panic(NotSupported(b.Span(i, i+1), "COLLATE "+strconv.Quote(name)))
	}
	t := x.Type
	t.Collation = collation.Collation{Rules: rules, Hold: collation.ByQuery}
	return b.place(&Expr{Op: OpCast, Type: t, Args: []*Expr{x}, OpSpan: b.Span(i, i)}, syntax.Spanning(x.Outer, b.Span(i, i+1)))
}

// checkCollations refuses texts that each have a claim to their own collation. Whether a server then picks one or
// fails depends on their character sets, and on the operation.
func (b *binder) checkCollations(span Span, operands ...*Expr) {
	common := CommonCollation(operands...)
	if b.Dialect.CharacterSets && common.Hold == collation.ByColumn && common.Rules <= collation.PaddedBytes {
		return // a binary collation prevails
	}
	for _, e := range operands {
		own := e.Type.Collation
		if e.Type.Kind != Text || own.Rules == common.Rules || common.Hold == collation.ByDefault {
			continue
		}
		isColumn := func(x *Expr) bool { return x.Op == OpColumn && x.Type.Kind == Text && x.Type.Collation == own }
		if own.Hold == common.Hold || b.Dialect.CharacterSets && common.Hold == collation.ByColumn && e.Find(isColumn) != nil {
			panic(NotSupported(span, "mixing texts of two collations"))
		}
	}
}
