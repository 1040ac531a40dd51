package query

import (
	"strings"

	"qrhint/internal/query/dialect"
	"qrhint/internal/query/wordset"
)

// queryWords holds the words that are keywords in a query, though they may also be names.
var queryWords = wordset.Of(`any between by cast coalesce current delete end escape exists extract filter first
	following groups insert interval last materialized next nullif nulls offset over partition preceding range
	recursive row rows some ties unbounded unknown update values window within`)

func isKeyword(word string, d *dialect.Dialect) bool { return d.Reserved[word] || queryWords[word] }

// QuoteName spells a folded name so that the dialect reads it back, with quotes only where it needs them.
func QuoteName(name string, d *dialect.Dialect) string {
	lower := strings.ToLower(name)
	plain := name != "" && isLetter(name[0]) && runOf(name, isWordByte) == len(name)
	if plain && !d.Reserved[lower] && !d.HalfReserved[lower] && (d.CaselessNames || name == lowerASCII(name)) {
		return name
	}
	return d.Quote(name)
}
